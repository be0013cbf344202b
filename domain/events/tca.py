"""What happens to a TCA."""

from dataclasses import dataclass
from decimal import Decimal

from ..journal.aggregate import Event, Note
from ..values.clock import Day


@dataclass(frozen=True, slots=True)
class TcaTerms:
    """The parameters that a correction replaces."""

    pays_fees: bool = False
    client: str | None = None
    commission_tca: str | None = None
    sales_instead_of_repo: bool = False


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


class TcaMovedIn(Event):
    """The TCA just registered comes from a former register, which registered it on `registered_on`."""

    topic = "clearing.tca.moved_in"
    tca: str
    registered_on: Day


class TcaCorrected(Event):
    """A TCA has new terms from `effective`. Its commission account may change at once."""

    topic = "clearing.tca.corrected"
    tca: str
    terms: TcaTerms
    effective: Day
    commission_at_once: bool


class TcaDeleted(Event):
    """A TCA was deleted."""

    topic = "clearing.tca.deleted"
    tca: str


class ObligationsSet(Note):
    """The platform said whether a TCA has open positions or obligations."""

    topic = "clearing.tca.obligations_set"
    stream = "obligations"
    tca: str
    open: bool


class LimitSet(Note):
    """A limit was replaced. `asset` is a currency (QUANTITY_26) or an ISIN (REPO_LIMIT)."""

    topic = "clearing.tca.limit_set"
    stream = "limit"
    tca: str
    asset: str
    quantity: Decimal
