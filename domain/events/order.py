"""What happens to a withdrawal order."""

from decimal import Decimal
from typing import Literal

from ..journal.aggregate import Event, LookUp
from ..values.told import Told, of_order
from .account import BankDetails

OrderKind = Literal["collateral", "default_fund", "termination"]


class WithdrawalOrdered(Event):
    """An order was accepted and is pending. It carries all that the payment system needs to pay it."""

    topic = "clearing.order.placed"
    document_no: str
    kind: OrderKind
    tca: str
    account: str
    details: BankDetails
    currency: str
    amount: Decimal
    application_id: str | None = None
    purpose: str | None = None
    client: str | None = None

    def _told(self) -> Told:
        text = f"placed: {self.amount:f} {self.currency} from TCA {self.tca} to account {self.account}"
        return of_order(self.document_no, text)


class PaymentStarted(Event):
    """The platform began to pay an order. It is still pending, but can no longer be cancelled."""

    topic = "clearing.order.payment_started"
    document_no: str

    def _told(self) -> Told:
        return of_order(self.document_no, "taken for payment")


class WithdrawalSettled(Event):
    """The platform recorded that an order was paid."""

    topic = "clearing.order.settled"
    document_no: str

    def _told(self) -> Told:
        return of_order(self.document_no, "settled")


class WithdrawalFailed(Event):
    """The platform will not pay an order."""

    topic = "clearing.order.failed"
    document_no: str
    reason: str

    def _told(self) -> Told:
        return of_order(self.document_no, f"failed: {self.reason}")


class WithdrawalCancelled(Event):
    """The member cancelled an order."""

    topic = "clearing.order.cancelled"
    document_no: str

    def _told(self) -> Told:
        return of_order(self.document_no, "cancelled")


class WithdrawalReturned(Event):
    """The bank sent a settled order's payment back. Document `return_no` credits it to `tca`."""

    topic = "clearing.order.returned"
    document_no: str
    return_no: str
    tca: str
    currency: str
    amount: Decimal
    reason: str

    def _told(self) -> Told:
        text = f"returned by the bank to TCA {self.tca} (document {self.return_no}): {self.reason}"
        return of_order(self.document_no, text)


class OrderNoted(LookUp):
    """Look-up: a member's orders in the order in which they were placed, one in each version."""

    topic = "clearing.order.placing_noted"
    stream = "placed"
    document_no: str


class ClientOrdersNoted(LookUp):
    """Look-up: how many pending orders name a client."""

    topic = "clearing.order.client_orders_noted"
    stream = "ordering"
    count: int


class PaymentsStartedNoted(LookUp):
    """Look-up: the sum of a cash register's pending orders whose payment has started."""

    topic = "clearing.order.payments_started_noted"
    stream = "paying"
    amount: Decimal
