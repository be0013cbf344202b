"""A tranche: the obligations of one TCA, pool and due date, which one session performs together.

    open      from its first obligation, also when it is overdue or its nets are zero
    settled   by a session. Obligations that come later open a new tranche.
    emptied   when every obligation in it has been cancelled

An agreement names its tranches, and is performed when they are. So a session writes nothing for each agreement.
"""

import datetime as dt
from collections.abc import Iterable

from ...events.clearing.obligations import (
    TrancheEmptied,
    TrancheOpened,
    TrancheSettled,
)
from ...journal.aggregate import Aggregate, Event
from ...journal.books import Books
from ...journal.cut import Cut
from ...journal.roster import Roster, RosterNoted, enrol, strike_off

POOLS = ("A", "C", "D")
MAIN_POOL = "C"

# The operations under which obligations are posted, in the order of posting, and what CLR23 calls each.
AGREEMENTS, INCOME, CORPORATE_ACTION, EXCHANGE_FEE, CLEARING_FEE, LICENCE_FEE = 5, 8, 28, 10, 11, 12
OBLIGATION_TYPES = {
    AGREEMENTS: "TRADE",
    INCOME: "DIVIDEND",
    CORPORATE_ACTION: "ADDITIONAL",
    EXCHANGE_FEE: "FEE",
    CLEARING_FEE: "FEE",
    LICENCE_FEE: "FEE",
}

_OPEN = "tranches"


class Tranche(Aggregate):
    stream = "tranche"

    terms: TrancheOpened
    settled: TrancheSettled | None = None
    is_open: bool = False

    @property
    def number(self) -> int:
        return self.terms.tranche

    def settle(self, books: Books, document_no: str) -> None:
        self.record(books.now, TrancheSettled, tranche=self.number, tca=self.terms.tca, document_no=document_no)
        strike_off(books, _OPEN, self.key)

    def empty(self, books: Books) -> None:
        self.record(books.now, TrancheEmptied, tranche=self.number, tca=self.terms.tca)
        strike_off(books, _OPEN, self.key)

    def apply(self, event: Event) -> None:
        match event:
            case TrancheOpened():
                self.terms, self.is_open = event, True
            case TrancheSettled():
                self.settled, self.is_open = event, False
            case TrancheEmptied():
                self.is_open = False
            case _:
                super().apply(event)


def open_tranche(books: Books, tca: str, pool: str, due: dt.date, due_on_acceptance: bool) -> Tranche:
    number = books.version_of(RosterNoted, _OPEN) + 1  # each opening changes the roster, so no number comes twice
    tranche = books.create(Tranche, str(number))
    tranche.record(
        books.now, TrancheOpened, tranche=number, tca=tca, pool=pool, due=due, due_on_acceptance=due_on_acceptance
    )
    enrol(books, _OPEN, tranche.key)
    return tranche


def tranche_numbered(cut: Cut, number: int) -> Tranche:
    return cut.load(Tranche, str(number))


def tranches_numbered(cut: Cut, numbers: Iterable[int | str]) -> list[Tranche]:
    return cut.load_all(Tranche, [str(number) for number in sorted(map(int, numbers))])


def open_tranches(cut: Cut, since: Cut | None = None) -> list[Tranche]:
    """Those that are open, or have been at any time since an earlier cut, the oldest first."""
    roster = Roster(cut, _OPEN)
    return tranches_numbered(cut, roster.listed_since(since) if since else roster.listed())
