"""A tranche: the obligations of one TCA, pool and due date, which one session performs together.

    open      from its first obligation, also when it is overdue or its nets are zero
    settled   by a session. Obligations that come later open a new tranche.
    emptied   when every obligation in it has been cancelled or has lapsed

An agreement names its tranches, and is performed when they are. So a session writes nothing for each agreement.
"""

import datetime as dt
from collections.abc import Iterable

from ...events.clearing.obligations import TrancheEmptied, TrancheOpened, TrancheSettled
from ...journal.aggregate import Aggregate, Event, Now
from ...journal.cut import Cut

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


class Tranche(Aggregate):
    stream = "tranche"

    terms: TrancheOpened
    settled: TrancheSettled | None = None
    is_open: bool = False

    @property
    def number(self) -> int:
        return self.terms.tranche

    def open(self, now: Now, tca: str, pool: str, due: dt.date, due_on_acceptance: bool) -> None:
        number = int(self.key)
        self.record(
            now, TrancheOpened, tranche=number, tca=tca, pool=pool, due=due, due_on_acceptance=due_on_acceptance
        )

    def settle(self, now: Now, document_no: str) -> None:
        self.record(now, TrancheSettled, tranche=self.number, tca=self.terms.tca, document_no=document_no)

    def empty(self, now: Now) -> None:
        self.record(now, TrancheEmptied, tranche=self.number, tca=self.terms.tca)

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


def tranche_numbered(cut: Cut, number: int) -> Tranche:
    return cut.load(Tranche, str(number))


def tranches_numbered(cut: Cut, numbers: Iterable[int | str]) -> list[Tranche]:
    return cut.load_all(Tranche, [str(number) for number in sorted(map(int, numbers))])
