"""A tranche: the obligations of one TCA, pool and due date, which one session performs together.

    open      from its first obligation, also when it is overdue or its nets are zero
    settled   by a session. Obligations that come later open a new tranche.
    emptied   when every obligation in it has been cancelled

An agreement names its tranches, and is performed when they are. So a session writes nothing for each agreement.
"""

import datetime as dt
from collections.abc import Container, Iterable, Iterator
from decimal import Decimal
from typing import NamedTuple, cast

from ...events.clearing.obligations import (
    AgreementsNoted,
    NetNoted,
    ObligedNoted,
    TrancheEmptied,
    TrancheOpened,
    TrancheSettled,
)
from ...journal.aggregate import Aggregate, Event
from ...journal.books import Books
from ...journal.cut import Cut
from ...journal.roster import Roster, RosterNoted, enrol, strike_off
from ...values.money import ZERO, minus, plus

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

# Besides a list of the agreement parts in each asset, a tranche has these. No asset's code is in lower case.
CLIENTS_FEES, ENTITLEMENTS = "fees", "entitlements"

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


# Who has obligations


def obliged_key(subject: str, code: str) -> str:
    return f"{subject}/{code.upper()}"


def open_counts(cut: Cut, key: str) -> dict[int, int]:
    """How many obligations a TCA or a client has in each tranche that is still open."""
    noted = cut.last(ObligedNoted, key)
    if noted is None:
        return {}
    counts = dict(noted.counts)
    return {tranche.number: counts[tranche.number] for tranche in tranches_numbered(cut, counts) if tranche.is_open}


def tca_is_obliged(cut: Cut, tca: str) -> bool:
    return bool(open_counts(cut, obliged_key("tca", tca)))


def client_is_obliged(cut: Cut, short_code: str) -> bool:
    return bool(open_counts(cut, obliged_key("client", short_code)))


# What is in a tranche


class NetKey(NamedTuple):
    tranche: int
    operation: int
    asset: str

    def __str__(self) -> str:
        return f"{self.tranche}/{self.operation}/{self.asset}"


NOTHING = NetNoted(count=0, claimed=ZERO, owed=ZERO, entitled=ZERO, charged=ZERO)


def net_amount(net: NetNoted) -> Decimal:
    """Positive for a claim."""
    return minus(plus(net.claimed, net.entitled), net.owed, net.charged)


def nets_roster(tranche: int) -> str:
    return f"nets/{tranche}"


def net_keys(cut: Cut, tranche: int) -> list[NetKey]:
    parts = (key.split("/", 2) for key in Roster(cut, nets_roster(tranche)).listed())
    return [NetKey(tranche, int(operation), asset) for _, operation, asset in parts]


def nets_of(cut: Cut, keys: list[NetKey]) -> list[NetNoted]:
    names = list(map(str, keys))
    cut.fetch(NetNoted, names)
    return [cut.last(NetNoted, name) or NOTHING for name in names]


def open_nets(cut: Cut, tranche: int, among: Container[int] = OBLIGATION_TYPES) -> Iterator[tuple[NetKey, Decimal]]:
    """Each net that holds an obligation, also if its amount is zero. `among` has the operations wanted."""
    keys = [key for key in net_keys(cut, tranche) if key.operation in among]
    return ((key, net_amount(net)) for key, net in zip(keys, nets_of(cut, keys), strict=True) if net.count)


def listings(cut: Cut, tranche: int, listed: str | None = None) -> Iterator[tuple[str, AgreementsNoted]]:
    """The agreements that joined a tranche, cancelled ones included, with the name of each list or from one."""
    rows = (
        cut.rows_under(AgreementsNoted, f"{tranche}/")
        if listed is None
        else cut.rows(AgreementsNoted, f"{tranche}/{listed}")
    )
    return ((row[1].split("/", 3)[3], cast("AgreementsNoted", cut.decode(row))) for row in rows)
