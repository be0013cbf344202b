"""The house's trial balance. It reads the accounts, the period's postings and the open nets, and no agreement."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, fields
from decimal import Decimal
from typing import NamedTuple

from ...domain import Register
from ...domain.journal.cut import Cut
from ...domain.lookups.nets import open_nets
from ...domain.lookups.tranches import open_tranches
from ...domain.model.cash_register import COLLATERAL, FUND_CONTRIBUTION
from ...domain.model.clearing.fees import FEE_KINDS
from ...domain.model.clearing.security import is_cash
from ...domain.model.clearing.tranche import OBLIGATION_TYPES
from ...domain.model.tca import Tca
from ...domain.services.session import cash_first
from ...domain.values.clock import DAY, YEARS, Day, Instant, day_of, end_of, in_utc
from ...domain.values.money import ZERO, negated, plus, trimmed
from ..reports.basis import When
from ..reports.movements import Movement, Posted, amount_of, cash_movements, holding_movements
from .journals import Journals

_OWNER_BY_TCA_TYPE = {"p": "own", "e": "own", "c": "clients", "m": "clients", "x": "clients", "g": "default_fund"}
_FEES_ASIDE = OBLIGATION_TYPES.keys() - FEE_KINDS.keys()


@dataclass(frozen=True, slots=True)
class BookRow:
    """One asset, summed over every member's TCAs. `settled`, `other` and `open` are in the members' favour.

    opening + paid_in - paid_out + settled - fees + other = closing = own + clients + default_fund - debts
    """

    asset: str
    opening: Decimal
    paid_in: Decimal
    paid_out: Decimal
    settled: Decimal
    fees: Decimal
    other: Decimal
    closing: Decimal
    own: Decimal
    clients: Decimal
    default_fund: Decimal
    debts: Decimal
    open: Decimal

    @property
    def balanced(self) -> bool:
        """Whether sessions gave what they took, and the open obligations come to nothing."""
        return not self.settled and not self.open


@dataclass(frozen=True, slots=True)
class HouseBook:
    """The period runs from the start of `since` to `moment`, which is on `day`. It is `balanced` if every row is."""

    since: Day
    day: Day
    moment: Instant
    balanced: bool
    rows: tuple[BookRow, ...]


def house_book(register: Register, day: When = None, *, since: dt.date | None = None) -> HouseBook:
    """The trial balance of a day, or of the days from `since` on. `day` is a date, an aware datetime, or None."""
    return book_of(Journals(register, day), since)


class _Figure(NamedTuple):
    """An amount to add to one field of an asset's row."""

    asset: str
    field: str
    amount: Decimal


def book_of(journals: Journals, since: dt.date | None) -> HouseBook:
    since = _first_day(since, journals.day)
    nothing = {field.name: ZERO for field in fields(BookRow) if field.name != "asset"}
    totals = defaultdict[str, dict[str, Decimal]](nothing.copy)
    for cut in journals:
        for asset, field, amount in _figures(cut, cut.until(end_of(since - DAY))):
            totals[asset][field] = plus(totals[asset][field], amount)
    rows = tuple(_row(asset, totals[asset]) for asset in sorted(totals, key=cash_first))
    balanced = all(row.balanced for row in rows)
    return HouseBook(since=since, day=journals.day, moment=journals.moment, balanced=balanced, rows=rows)


def _first_day(since: dt.date | None, last: dt.date) -> dt.date:
    if since is None:
        return last
    first = day_of(in_utc(since)) if isinstance(since, dt.datetime) else since
    if first > last:
        raise ValueError(f"since is {first}, which is after the day shown, {last}. Give that day or an earlier one.")
    return max(first, dt.date(YEARS[0], 1, 2))  # nothing is dated earlier, and this day still has an eve


def _figures(cut: Cut, start: Cut) -> Iterator[_Figure]:
    """One member's part of the book."""
    tranches = open_tranches(cut, since=start)
    sessions = {tranche.settled.document_no for tranche in tranches if tranche.settled}
    owners = {tca.code: _OWNER_BY_TCA_TYPE[tca.type] for tca in cut.scan(Tca)}
    for cash in cash_movements(cut, start):
        yield from _of_account(cash, owners[cash.tca], sessions)
    for tca, owner in owners.items():
        for holding in holding_movements(cut, start, tca):
            yield from _of_account(holding, owner, sessions)
    for tranche in tranches:
        if tranche.is_open:
            for key, amount in open_nets(cut.afresh(), tranche.number, among=_FEES_ASIDE):
                yield _Figure(key.asset, "open", amount)


def _of_account(account: Movement, owner: str, sessions: set[str]) -> Iterator[_Figure]:
    """An account that stayed empty gives nothing, and so no row."""
    asset = account.asset
    if account.opening:
        yield _Figure(asset, "opening", account.opening)
    for posted in account.postings:
        yield _of_posting(asset, posted, sessions)
    if account.closing:
        yield _Figure(asset, "closing", account.closing)
        yield _Figure(asset, owner if account.closing > 0 else "debts", account.closing.copy_abs())


def _of_posting(asset: str, posted: Posted, sessions: set[str]) -> _Figure:
    """The platform may post under a session's operations too, so only the document tells what a session settled."""
    amount = amount_of(posted)
    if posted.operation in (COLLATERAL, FUND_CONTRIBUTION):
        return _Figure(asset, "paid_in" if amount > 0 else "paid_out", amount.copy_abs())
    if posted.operation in FEE_KINDS:
        return _Figure(asset, "fees", negated(amount))
    return _Figure(asset, "settled" if posted.document_no in sessions else "other", amount)


def _row(asset: str, totals: dict[str, Decimal]) -> BookRow:
    """Nothing is rounded: a deposit may have left a fraction of a yen."""
    return BookRow(asset, **{field: total if is_cash(asset) else trimmed(total) for field, total in totals.items()})
