"""What happens to a TCA."""

from dataclasses import dataclass
from decimal import Decimal

from ..journal.aggregate import Event, Note
from ..values.clock import Day
from ..values.told import Told, listed, of_tca


@dataclass(frozen=True, slots=True)
class TcaTerms:
    """The parameters that a correction replaces."""

    pays_fees: bool = False
    client: str | None = None
    commission_tca: str | None = None
    sales_instead_of_repo: bool = False


def _described(terms: TcaTerms) -> str:
    return listed(
        "pays fees" if terms.pays_fees else "pays no fees",
        f"client {terms.client}" if terms.client else "no client",
        f"commission from {terms.commission_tca or 'itself'}",
        terms.sales_instead_of_repo and "sales instead of repos",
    )


class TcaRegistered(Event):
    """A TCA was registered. It is active from the start of `active_from`."""

    topic = "clearing.tca.registered"
    tca: str
    type: str
    terms: TcaTerms
    trading_account: str | None = None
    separate: bool
    separate_client: bool
    active_from: Day

    def _told(self) -> Told:
        kind = listed(
            f"type {self.type}",
            self.trading_account and f"trading account {self.trading_account}",
            "a separate client's" if self.separate_client else self.separate and "accounted separately",
            _described(self.terms),
        )
        return of_tca(self.tca, f"registered: {kind}", self.active_from)


class TcaMovedIn(Event):
    """The TCA just registered comes from a former register, which registered it on `registered_on`."""

    topic = "clearing.tca.moved_in"
    tca: str
    registered_on: Day

    def _told(self) -> Told:
        return of_tca(self.tca, f"moved in, first registered on {self.registered_on}")


class TcaCorrected(Event):
    """A TCA has new terms from `effective`. Its commission account may change at once."""

    topic = "clearing.tca.corrected"
    tca: str
    terms: TcaTerms
    effective: Day
    commission_at_once: bool

    def _told(self) -> Told:
        early = ". The commission account applies at once" if self.commission_at_once else ""
        return of_tca(self.tca, f"corrected: {_described(self.terms)}{early}", self.effective)


class TcaDeleted(Event):
    """A TCA was deleted."""

    topic = "clearing.tca.deleted"
    tca: str

    def _told(self) -> Told:
        return of_tca(self.tca, "deleted")


class ObligationsSet(Note):
    """The platform said whether a TCA has open positions or obligations."""

    topic = "clearing.tca.obligations_set"
    stream = "obligations"
    tca: str
    open: bool

    def _told(self) -> Told:
        return of_tca(self.tca, f"has {'' if self.open else 'no '}open obligations")


class LimitSet(Note):
    """A limit was replaced. `asset` is a currency (QUANTITY_26) or an ISIN (REPO_LIMIT)."""

    topic = "clearing.tca.limit_set"
    stream = "limit"
    tca: str
    asset: str
    quantity: Decimal

    def _told(self) -> Told:
        return Told("tca", self.tca, f"Limit of TCA {self.tca} set to {self.quantity:f} {self.asset}")
