"""What happens to money."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from ..journal.aggregate import Event, Note
from ..values.clock import Day
from ..values.money import ZERO, minus

DebtType = Literal["TRADE", "CLEARING", "BANK"]


@dataclass(frozen=True, slots=True)
class Debt:
    """A part of a negative balance, by whom it is owed to."""

    type: DebtType
    amount: Decimal


@dataclass(frozen=True, slots=True)
class Balance:
    """A cash register's position. A negative `total` is made up of `debts`, the oldest first."""

    total: Decimal = ZERO
    reserved: Decimal = ZERO
    blocked: Decimal = ZERO
    debts: tuple[Debt, ...] = ()

    @property
    def available(self) -> Decimal:
        """The total, less what pending orders reserve and what the platform blocks. It can be negative."""
        return minus(self.total, self.reserved, self.blocked)


class CashEvent(Event):
    """Each carries the position after it, and the number of postings so far, so no cash stream is replayed."""

    tca: str
    currency: str
    balance: Balance
    postings: int


class CashPosted(CashEvent):
    """Money came or went: `amount` is negative for a debit. `operation` is the code that CLR99 shows."""

    topic = "clearing.cash.posted"
    operation: int
    amount: Decimal
    document_no: str
    reference: str | None = None
    client: str | None = None
    purpose: str | None = None


class FundsReserved(CashEvent):
    """A withdrawal order reserved its amount."""

    topic = "clearing.cash.reserved"
    amount: Decimal
    document_no: str


class FundsReleased(CashEvent):
    """A withdrawal order ended, and its reservation with it."""

    topic = "clearing.cash.released"
    amount: Decimal
    document_no: str


class CollateralBlocked(CashEvent):
    """The platform replaced the blocked amount."""

    topic = "clearing.cash.blocked"


class DefaultFundObligationSet(Note):
    """The platform replaced what a member must keep in the Default Fund in one currency."""

    topic = "clearing.cash.default_fund_obligation_set"
    stream = "fund"
    currency: str
    amount: Decimal


class ReferenceNoted(Note):
    """Look-up: the document that used an application ID or a platform's reference."""

    topic = "clearing.cash.reference_noted"
    stream = "reference"
    document_no: str


class FreedReferenceNoted(Note):
    """Look-up: the posting that used a reference was reversed, so the reference can be used again."""

    topic = "clearing.cash.freed_reference_noted"
    stream = "reference"


class EntryReversed(Note):
    """The posting `document_no`, of `amount`, is undone by the opposite posting `reversal_no`."""

    topic = "clearing.cash.reversed"
    stream = "reversal"
    document_no: str
    reversal_no: str
    tca: str
    currency: str
    amount: Decimal
    reason: str


class ReplacementDecided(Note):
    """An application to replace a currency. `number` counts the member's applications within `day`."""

    stream = "replacement"
    day: Day
    number: int
    tca: str
    from_currency: str
    amount: Decimal
    to_currency: str


class CurrencyReplaced(ReplacementDecided):
    """A currency was replaced. The commission is in the new currency, and is not withheld if invoiced."""

    topic = "clearing.replacement.executed"
    document_no: str
    rate: Decimal
    credited: Decimal
    commission: Decimal
    commission_tca: str
    commission_invoiced: bool


class CurrencyReplacementRefused(ReplacementDecided):
    """The house declined to replace a currency."""

    topic = "clearing.replacement.refused"
    reason: str


class MemberTransferRequested(Event):
    """A member applied to pay another member. Nothing moves or is reserved before the counter-statement."""

    topic = "clearing.transfer.requested"
    document_no: str
    tca: str
    recipient: str
    recipient_tca: str
    currency: str
    amount: Decimal
    application_id: str | None = None


class MemberTransferExecuted(Event):
    """The counter-statement came, and the money moved."""

    topic = "clearing.transfer.executed"
    document_no: str


class MemberTransferCancelled(Event):
    """The sender withdrew its application."""

    topic = "clearing.transfer.cancelled"
    document_no: str


class OpenTransfersNoted(Note):
    """Look-up: the applications with one set of terms that wait for a counter-statement, the oldest first."""

    topic = "clearing.transfer.open_noted"
    stream = "offer"
    documents: tuple[str, ...]
