"""Which rows of a journal are the history of one thing.

An aggregate's events are found through the table at the end. An event that stands alone needs no entry there: it is
found by what it says it concerns.
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain

from ...domain.events import (
    CollateralPriceSet,
    LimitSet,
    MarginCallSet,
    ObligationsSet,
    SecurityRegistered,
    TrancheSettled,
)
from ...domain.journal.aggregate import EVENT_TYPES, Event, Note, hashed, in_capitals
from ...domain.journal.cut import Cut, Kind
from ...domain.journal.recorder import StoredRow
from ...domain.model.cash_register import CashRegister
from ...domain.model.clearing.agreement import Agreement, agreement_key
from ...domain.model.clearing.sides import BUY, SELL
from ...domain.model.clearing.tranche import Tranche
from ...domain.model.holding import Holding
from ...domain.model.member_transfer import MemberTransfer
from ...domain.model.short_code import ShortCode
from ...domain.model.tca import Tca
from ...domain.model.withdrawal_account import WithdrawalAccount
from ...domain.model.withdrawal_order import WithdrawalOrder
from ...domain.values.told import Thing

# These may be very many, and their keys say what they concern, so they are not searched.
_READ_BY_KEY = (CollateralPriceSet, LimitSet, MarginCallSet, ObligationsSet, SecurityRegistered)


def rows_of(cut: Cut, thing: Thing) -> list[StoredRow]:
    """In commit order."""
    return sorted({*_ROWS_OF[thing.kind](cut, thing.key), *_search(cut, _notes_with_words(), thing)})


def _notes_with_words() -> Iterable[Kind]:
    """One for each kind of stream."""
    notes = (kind for kind in EVENT_TYPES.values() if issubclass(kind, Note) and kind not in _READ_BY_KEY)
    return {kind.stream: kind for kind in notes if kind._told is not Event._told}.values()


def _search(cut: Cut, kinds: Iterable[Kind], thing: Thing) -> Iterator[StoredRow]:
    for kind in kinds:
        for row in cut.rows_under(kind):
            told = cut.decode(row)._told()
            if told and told.concerns(thing):
                yield row


def _of_tca(cut: Cut, code: str) -> Iterator[StoredRow]:
    for kind in (Tca, ObligationsSet, MarginCallSet):
        yield from cut.rows(kind, code)
    for kind in (LimitSet, CashRegister, Holding):
        yield from cut.rows_under(kind, f"{code}/")
    yield from _search(cut, (WithdrawalAccount, Agreement, Tranche), Thing("tca", code))


def _of_trade(cut: Cut, trade_no: str) -> Iterator[StoredRow]:
    """Both sides, if the member has both."""
    sides = cut.load_all(Agreement, [agreement_key(int(trade_no), side) for side in (BUY, SELL)])
    return _of_agreements(cut, (agreement for agreement in sides if agreement.version))


def _of_client(cut: Cut, code: str) -> Iterator[StoredRow]:
    yield from cut.rows(ShortCode, code)
    yield from _of_agreements(cut, (each for each in cut.scan(Agreement) if _is_for(each, code)))


def _is_for(agreement: Agreement, short_code: str) -> bool:
    client = agreement.terms.client
    return client is not None and in_capitals(client) == short_code


def _of_agreements(cut: Cut, agreements: Iterable[Agreement]) -> Iterator[StoredRow]:
    """With the sessions that performed them."""
    tranches = set[int]()
    for agreement in agreements:
        yield from cut.rows(Agreement, agreement.key)
        tranches.update(agreement.tranches())
    for tranche in tranches:
        yield from (row for row in cut.rows(Tranche, str(tranche)) if row.topic == TrancheSettled.topic)


def _of_security(cut: Cut, code: str) -> Iterator[StoredRow]:
    """The house has its terms and prices, and a member its postings."""
    yield from chain(cut.rows(SecurityRegistered, code), cut.rows(CollateralPriceSet, code))
    for tca in cut.scan(Tca):
        yield from cut.rows(Holding, f"{tca.code}/{code}")


_ROWS_OF: dict[str, Callable[[Cut, str], Iterable[StoredRow]]] = {
    "tca": _of_tca,
    "account": lambda cut, code: cut.rows(WithdrawalAccount, hashed(code)),
    "order": lambda cut, number: chain(cut.rows(WithdrawalOrder, number), cut.rows(MemberTransfer, number)),
    "short_code": _of_client,
    "trade_no": _of_trade,
    "security": _of_security,
}
