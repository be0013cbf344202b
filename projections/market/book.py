"""The house's trial balance. It reads the accounts, the period's postings and the open nets, and no agreement."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields
from decimal import Decimal
from typing import NamedTuple

from ...domain import Register
from ...domain.events import CashPosted
from ...domain.journal.cut import Cut
from ...domain.lookups.nets import open_nets
from ...domain.lookups.tranches import open_tranches
from ...domain.model.cash_register import COLLATERAL, FUND_CONTRIBUTION, reversal_behind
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
_PAYMENTS = (COLLATERAL, FUND_CONTRIBUTION)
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


@dataclass(frozen=True, slots=True)
class Payment:
    """A posting behind one of the book's `paid_in` and `paid_out`. The figure of a reversal is negative."""

    member: str
    tca: str
    asset: str
    posted_at: Instant
    paid_in: Decimal | None
    paid_out: Decimal | None
    operation: int
    document_no: str
    reference: str | None
    client: str | None
    purpose: str | None


def payments_of(journals: Journals, since: dt.date | None) -> Iterator[Payment]:
    """Member by member and account by account, read as they are iterated."""
    eve = end_of(_first_day(since, journals.day) - DAY)
    return (
        _payment(cut, account.asset, posted)
        for cut in journals
        for account in _accounts(cut, cut.until(eve), (tca.code for tca in cut.scan(Tca)))
        for posted in account.postings
        if posted.operation in _PAYMENTS
    )


def _payment(cut: Cut, asset: str, posted: Posted) -> Payment:
    _, field, amount = _paid(cut, asset, posted)
    return Payment(
        member=cut.journal,
        tca=posted.tca,
        asset=asset,
        posted_at=posted.timestamp,
        paid_in=amount if field == "paid_in" else None,
        paid_out=amount if field == "paid_out" else None,
        operation=posted.operation,
        document_no=posted.document_no,
        reference=posted.reference,
        client=posted.client,
        purpose=posted.purpose,
    )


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
    for account in _accounts(cut, start, owners):
        yield from _of_account(cut, account, owners[account.tca], sessions)
    for tranche in tranches:
        if tranche.is_open:
            for key, amount in open_nets(cut.afresh(), tranche.number, among=_FEES_ASIDE):
                yield _Figure(key.asset, "open", amount)


def _accounts(cut: Cut, start: Cut, tcas: Iterable[str]) -> Iterator[Movement]:
    yield from cash_movements(cut, start)
    for tca in tcas:
        yield from holding_movements(cut, start, tca)


def _of_account(cut: Cut, account: Movement, owner: str, sessions: set[str]) -> Iterator[_Figure]:
    """An account that stayed empty gives nothing, and so no row."""
    asset = account.asset
    if account.opening:
        yield _Figure(asset, "opening", account.opening)
    for posted in account.postings:
        yield _of_posting(cut, asset, posted, sessions)
    if account.closing:
        yield _Figure(asset, "closing", account.closing)
        yield _Figure(asset, owner if account.closing > 0 else "debts", account.closing.copy_abs())


def _of_posting(cut: Cut, asset: str, posted: Posted, sessions: set[str]) -> _Figure:
    """The platform may post under a session's operations too, so only the document tells what a session settled."""
    amount = amount_of(posted)
    if posted.operation in _PAYMENTS:
        return _paid(cut, asset, posted)
    if posted.operation in FEE_KINDS:
        return _Figure(asset, "fees", negated(amount))
    return _Figure(asset, "settled" if posted.document_no in sessions else "other", amount)


def _paid(cut: Cut, asset: str, posted: Posted) -> _Figure:
    """A reversal moved no money, so it comes off the figure that it undoes."""
    amount = amount_of(posted)
    undone = reversal_behind(cut, posted) if isinstance(posted, CashPosted) else None
    came_in = (undone.amount if undone else amount) > 0
    return _Figure(asset, "paid_in", amount) if came_in else _Figure(asset, "paid_out", negated(amount))


def _row(asset: str, totals: dict[str, Decimal]) -> BookRow:
    """Nothing is rounded: a deposit may have left a fraction of a yen."""
    return BookRow(asset, **{field: total if is_cash(asset) else trimmed(total) for field, total in totals.items()})
