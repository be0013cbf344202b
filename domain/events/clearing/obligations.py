"""What happens to obligations: they gather in tranches, are netted, and are settled in sessions."""

from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from ...journal.aggregate import Event, LookUp, Note
from ...values.clock import Day
from ...values.told import Told, listed, of_tca


@dataclass(frozen=True, slots=True)
class Obligation:
    """What a member claims of an asset, or owes if `amount` is negative. It is posted under `operation`."""

    tranche: int
    operation: int
    asset: str
    amount: Decimal


@dataclass(frozen=True, slots=True)
class Net:
    """What a session takes of an asset from a TCA (`debit`) or gives it (`credit`), and what is not covered."""

    tca: str
    asset: str
    debit: Decimal
    credit: Decimal
    shortage: Decimal


class TrancheOpened(Event):
    """A tranche began: the obligations of one TCA, pool and due date, which are performed together.

    The fees that are `due_on_acceptance` have a tranche of their own.
    """

    topic = "clearing.tranche.opened"
    _is_bookkeeping = True
    tranche: int
    tca: str
    pool: str
    due: Day
    due_on_acceptance: bool

    def _told(self) -> Told:
        return of_tca(self.tca, f"has new obligations in pool {self.pool}, due on {self.due}")


class TrancheSettled(Event):
    """The session `document_no` performed every obligation of a tranche."""

    topic = "clearing.tranche.settled"
    _is_bookkeeping = True
    tranche: int
    tca: str
    document_no: str

    def _told(self) -> Told:
        return of_tca(self.tca, f"had obligations performed in session {self.document_no}")


class TrancheEmptied(Event):
    """Every obligation of a tranche was cancelled, or lapsed."""

    topic = "clearing.tranche.emptied"
    _is_bookkeeping = True
    tranche: int
    tca: str

    def _told(self) -> Told:
        return of_tca(self.tca, "had all its obligations of one pool and due date cancelled")


class SessionHeld(Note):
    """A session's nets for one TCA. If it is `final`, they were posted under its `document_no`."""

    topic = "clearing.session.held"
    stream = "session"
    document_no: str
    pool: str
    tca: str
    final: bool
    nets: tuple[Net, ...]

    def _told(self) -> Told:
        short = (f"short of {net.shortage:f} {net.asset}" for net in self.nets if net.shortage)
        done = f"had {len(self.nets)} net(s) {'settled' if self.final else 'determined'}"
        return of_tca(self.tca, listed(f"{done} in pool {self.pool}", f"session {self.document_no}", *short))


class NetNoted(LookUp):
    """Look-up: the gross sums so far of a tranche's `count` obligations in one operation and asset.

    A cancellation counts on the other side. `entitled` and `charged` are what corporate actions added.
    """

    topic = "clearing.tranche.net_noted"
    stream = "net"
    count: int
    claimed: Decimal
    owed: Decimal
    entitled: Decimal
    charged: Decimal


class ListedPart(NamedTuple):
    """A part of an agreement in a tranche, with what CLR06 and CLR06C sort it by.

    It is listed `under` the asset that it delivers, under `fees` for a client's fees, or under `entitlements`.
    """

    under: str
    trade_no: int
    side: str
    part: int
    client: str | None
    client_details: str | None
    security: str
    security_version: int
    currency: str
    traded_on: Day


class ListingNoted(LookUp):
    """Look-up: the parts that one journal entry brought into a tranche."""

    topic = "clearing.tranche.listing_noted"
    stream = "listing"
    parts: tuple[ListedPart, ...]


class TcaTranchesNoted(LookUp):
    """Look-up: a TCA's open tranches, when its last one was opened. Some may since have ended."""

    topic = "clearing.tranche.of_tca_noted"
    stream = "obliged"
    tranches: tuple[int, ...]


class AgreementsNoted(LookUp):
    """Look-up of release 1.1.0, in place of `ListingNoted`: the parts that share the other fields.

    Each is its trade number, side, part, client and client's details.
    """

    topic = "clearing.tranche.agreements_noted"
    stream = "listing"
    security: str
    security_version: int
    currency: str
    traded_on: Day
    agreements: tuple[tuple[int, str, int, str | None, str | None], ...]


class ObligedNoted(LookUp):
    """Look-up of release 1.1.0, in place of `TcaTranchesNoted`: a TCA's or a client's obligations in each tranche."""

    topic = "clearing.tranche.obliged_noted"
    stream = "obliged"
    counts: tuple[tuple[int, int], ...]
