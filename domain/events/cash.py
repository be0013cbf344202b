"""What happens to money."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from ..journal.aggregate import Event, LookUp, Note
from ..values.clock import Day
from ..values.money import ZERO, minus
from ..values.told import Told, of_tca, of_transfer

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

    def _told(self) -> Told:
        moved = f"{'debited' if self.amount < 0 else 'credited'} {self.amount.copy_abs():f} {self.currency}"
        text = f"{moved} (operation {self.operation}, document {self.document_no}), leaving {self.balance.total:f}"
        return of_tca(self.tca, f"{text}: {self.purpose}" if self.purpose else text)


class FundsReserved(CashEvent):
    """A withdrawal order reserved its amount."""

    topic = "clearing.cash.reserved"
    amount: Decimal
    document_no: str

    def _told(self) -> Told:
        return of_tca(self.tca, f"reserved {self.amount:f} {self.currency} for order {self.document_no}")


class FundsReleased(CashEvent):
    """A withdrawal order ended, and its reservation with it."""

    topic = "clearing.cash.released"
    amount: Decimal
    document_no: str

    def _told(self) -> Told:
        return of_tca(self.tca, f"released {self.amount:f} {self.currency} from order {self.document_no}")


class CollateralBlocked(CashEvent):
    """The platform replaced the blocked amount."""

    topic = "clearing.cash.blocked"

    def _told(self) -> Told:
        return of_tca(self.tca, f"has {self.balance.blocked:f} {self.currency} blocked")


class DefaultFundObligationSet(Note):
    """The platform replaced what a member must keep in the Default Fund in one currency."""

    topic = "clearing.cash.default_fund_obligation_set"
    stream = "fund"
    currency: str
    amount: Decimal

    def _told(self) -> Told:
        return Told("member", self.journal, f"Default Fund obligation set to {self.amount:f} {self.currency}")


class ReferenceNoted(LookUp):
    """Look-up: the document that used an application ID or a platform's reference."""

    topic = "clearing.cash.reference_noted"
    stream = "reference"
    document_no: str


class FreedReferenceNoted(LookUp):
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

    def _told(self) -> Told:
        text = f"had document {self.document_no} reversed by document {self.reversal_no}: {self.reason}"
        return of_tca(self.tca, text)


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

    def _told(self) -> Told:
        text = f"replaced {self.amount:f} {self.from_currency} with {self.credited:f} {self.to_currency}"
        return of_tca(self.tca, f"{text} (application {self.number} of the day)")


class CurrencyReplacementRefused(ReplacementDecided):
    """The house declined to replace a currency."""

    topic = "clearing.replacement.refused"
    reason: str

    def _told(self) -> Told:
        text = f"was refused {self.to_currency} for {self.amount:f} {self.from_currency}"
        return of_tca(self.tca, f"{text} (application {self.number} of the day): {self.reason}")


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

    def _told(self) -> Told:
        text = f"requested: {self.amount:f} {self.currency} from TCA {self.tca}"
        return of_transfer(self.document_no, f"{text} to TCA {self.recipient_tca} of {self.recipient}")


class MemberTransferExecuted(Event):
    """The counter-statement came, and the money moved."""

    topic = "clearing.transfer.executed"
    document_no: str

    def _told(self) -> Told:
        return of_transfer(self.document_no, "executed")


class MemberTransferCancelled(Event):
    """The sender withdrew its application."""

    topic = "clearing.transfer.cancelled"
    document_no: str

    def _told(self) -> Told:
        return of_transfer(self.document_no, "cancelled")


class OpenTransfersNoted(LookUp):
    """Look-up: the applications with one set of terms that wait for a counter-statement, the oldest first."""

    topic = "clearing.transfer.open_noted"
    stream = "offer"
    documents: tuple[str, ...]
