"""What happens to an agreement: one member's side of a trade with the house."""

from dataclasses import dataclass
from decimal import Decimal

from ...journal.aggregate import Event
from ...values.clock import Day, Instant
from ...values.told import Told, listed
from .obligations import Obligation


@dataclass(frozen=True, slots=True)
class AgreementPart:
    """One delivery against payment. It is performed when its `tranche` is settled.

    The tranche is 0 for the first part of a repo that was moved in, which a former register performed on `due`.
    """

    due: Day
    price: Decimal
    value: Decimal
    amount: Decimal
    tranche: int
    accrued_interest: Decimal | None = None


@dataclass(frozen=True, slots=True)
class AgreementFees:
    """The fees of an agreement, in its settlement currency. They are withheld when their `tranche` is settled."""

    tranche: int
    exchange: Decimal | None = None
    clearing: Decimal | None = None
    licence: Decimal | None = None


@dataclass(frozen=True, slots=True)
class TradeDetails:
    """What the platform says of a trade only for the reports to show. None of it is an obligation."""

    extra_no: int | None = None
    otc_no: str | None = None
    order_no: int | None = None
    order_id: int | None = None
    comment: str | None = None
    venue: int | None = None
    venue_name: str | None = None
    settle_code: str | None = None
    trade_period: int | None = None
    trade_type: str | None = None
    special_type: str | None = None
    decimals: int | None = None
    payment_details: str | None = None
    counterparty: str | None = None
    counterparty_name: str | None = None
    fine_debit: Decimal | None = None
    fine_credit: Decimal | None = None
    stamp_duty: Decimal | None = None
    stamp_duty_price: Decimal | None = None


class AgreementAccepted(Event):
    """An agreement was accepted for clearing. A repo has a `rate` and two `parts`, and `side` is that of the first.

    `asset` is what is delivered, and `security_version` counts the registration whose terms were used.
    `traded_at` is None if the trade was made as it was accepted.
    """

    topic = "clearing.agreement.accepted"
    trade_no: int
    side: str
    tca: str
    pool: str
    security: str
    security_version: int
    asset: str
    quantity: Decimal
    currency: str
    parts: tuple[AgreementPart, ...]
    rate: Decimal | None = None
    fees: AgreementFees | None = None
    client: str | None = None
    client_details: str | None = None
    traded_at: Instant | None = None
    type: int | None = None
    trade_mode: int
    instrument_type: int
    details: TradeDetails | None = None

    def _told(self) -> Told:
        first, *second = self.parts
        trade = listed(
            f"TCA {self.tca} {'buys' if self.side == 'B' else 'sells'} {self.quantity:f} {self.security}"
            f" for {first.amount:f} {self.currency} on {first.due}",
            *(f"and back for {part.amount:f} on {part.due}" for part in second),
            f"pool {self.pool}",
            self.client and f"client {self.client}",
        )
        return Told(
            "tca",
            self.tca,
            f"Agreement {self.trade_no} {self.side} {'accepted' if first.tranche else 'moved in'}: {trade}",
        )


class AgreementCancelled(Event):
    """An agreement was cancelled, and the `obligations` that it still had are gone."""

    topic = "clearing.agreement.cancelled"
    trade_no: int
    side: str
    tca: str
    reason: str
    obligations: tuple[Obligation, ...]

    def _told(self) -> Told:
        return Told("tca", self.tca, f"Agreement {self.trade_no} {self.side} cancelled: {self.reason}")


class EntitlementArose(Event):
    """The corporate action `reference` gave an obligation for a part, which it counted as `quantity` securities.

    `action` is the reference of the action that it corrects, or its own.
    """

    topic = "clearing.agreement.entitlement_arose"
    trade_no: int
    side: str
    tca: str
    part: int
    reference: str
    action: str
    type: str
    quantity: Decimal
    obligation: Obligation

    def _told(self) -> Told:
        owed = self.obligation
        text = f"{'claims' if owed.amount > 0 else 'owes'} {owed.amount.copy_abs():f} {owed.asset}"
        text += f" on part {self.part} for {self.type} {self.reference}"
        return Told("tca", self.tca, f"Agreement {self.trade_no} {self.side} {text}")


class EntitlementLapsed(Event):
    """What `action` gave a part for one day was brought to nothing. The `obligations` add up to zero, and are gone."""

    topic = "clearing.agreement.entitlement_lapsed"
    trade_no: int
    side: str
    tca: str
    part: int
    action: str
    obligations: tuple[Obligation, ...]

    def _told(self) -> Told:
        text = f"rows in {self.obligations[0].asset} on part {self.part} for {self.action} came to nothing"
        return Told("tca", self.tca, f"Agreement {self.trade_no} {self.side}: {text}")
