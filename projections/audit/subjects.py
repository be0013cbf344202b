"""Which rows of a journal are the history of one thing."""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain

from ...domain.events import (
    CollateralPriceSet,
    CorporateActionApplied,
    EntryReversed,
    FeeCharged,
    LimitSet,
    MarginCallSet,
    ObligationsSet,
    SecurityRegistered,
    SessionHeld,
    TrancheSettled,
)
from ...domain.events.cash import ReplacementDecided
from ...domain.journal.aggregate import hashed
from ...domain.journal.cut import Cut, Kind
from ...domain.journal.recorder import Row
from ...domain.model.cash_register import CashRegister
from ...domain.model.clearing.agreement import BUY, SELL, Agreement, agreement_key
from ...domain.model.clearing.holding import Holding
from ...domain.model.clearing.tranche import Tranche
from ...domain.model.member_transfer import MemberTransfer
from ...domain.model.short_code import ShortCode
from ...domain.model.tca import Tca
from ...domain.model.withdrawal_account import WithdrawalAccount
from ...domain.model.withdrawal_order import WithdrawalOrder

_NAMING_A_TCA: tuple[Kind, ...] = (
    WithdrawalAccount,
    ReplacementDecided,
    EntryReversed,
    Agreement,
    Tranche,
    SessionHeld,
    FeeCharged,
)


def _of_tca(cut: Cut, code: str) -> Iterator[Row]:
    for kind in (Tca, ObligationsSet, MarginCallSet):
        yield from cut.rows(kind, code)
    for kind in (LimitSet, CashRegister, Holding):
        yield from cut.rows_under(kind, f"{code}/")
    for kind in _NAMING_A_TCA:
        yield from (row for row in cut.rows_under(kind) if getattr(cut.decode(row), "tca", None) == code)


def _of_trade(cut: Cut, trade_no: str) -> set[Row]:
    """Both sides, if the member has both, and the sessions that performed them."""
    rows: set[Row] = set()
    for agreement in cut.load_all(Agreement, [agreement_key(int(trade_no), side) for side in (BUY, SELL)]):
        if agreement.version:
            rows.update(cut.rows(Agreement, agreement.key))
            for tranche in agreement.tranches():
                rows.update(row for row in cut.rows(Tranche, str(tranche)) if row[3] == TrancheSettled.topic)
    return rows


def _of_security(cut: Cut, code: str) -> Iterator[Row]:
    """The house has its terms and prices, and a member its postings and corporate actions."""
    yield from chain(cut.rows(SecurityRegistered, code), cut.rows(CollateralPriceSet, code))
    for tca in cut.scan(Tca):
        yield from cut.rows(Holding, f"{tca.code}/{code}")
    for row in cut.rows_under(CorporateActionApplied):
        action = cut.decode(row)
        if isinstance(action, CorporateActionApplied) and code in (action.terms.security, action.terms.new_security):
            yield row


ROWS_OF: dict[str, Callable[[Cut, str], Iterable[Row]]] = {
    "tca": _of_tca,
    "account": lambda cut, code: cut.rows(WithdrawalAccount, hashed(code)),
    "order": lambda cut, number: chain(cut.rows(WithdrawalOrder, number), cut.rows(MemberTransfer, number)),
    "short_code": lambda cut, code: cut.rows(ShortCode, code),
    "trade_no": _of_trade,
    "security": _of_security,
}
