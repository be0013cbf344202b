"""A withdrawal order: a member's order to pay money out of a TCA.

    pending     its amount, which must be available, is reserved
    settled     the platform has paid it, and the amount is debited
    failed      the platform will not pay it, and the amount is free again
    cancelled   by the member, which is possible until the platform starts the payment

An order ends once.
"""

import datetime as dt
from decimal import Decimal
from enum import StrEnum

from ..events.order import (
    OrderKind,
    PaymentStarted,
    WithdrawalCancelled,
    WithdrawalFailed,
    WithdrawalOrdered,
    WithdrawalSettled,
)
from ..journal.aggregate import Aggregate, Event, Now
from ..journal.cut import Cut
from ..values.errors import Rejected
from ..values.results import ResultCode
from .cash_register import COLLATERAL, FUND_CONTRIBUTION, CashRegister, Voucher
from .withdrawal_account import WithdrawalAccount


class OrderStatus(StrEnum):
    """Where a withdrawal order stands."""

    PENDING = "pending"
    SETTLED = "settled"
    FAILED = "failed"
    CANCELLED = "cancelled"


_ALREADY = {
    OrderStatus.SETTLED: ResultCode.ORDER_SETTLED,
    OrderStatus.FAILED: ResultCode.ORDER_FAILED,
    OrderStatus.CANCELLED: ResultCode.ORDER_CANCELLED,
}


class WithdrawalOrder(Aggregate):
    stream = "order"

    terms: WithdrawalOrdered
    status: OrderStatus
    payment_started_at: dt.datetime | None = None
    reason: str | None = None

    # Guards

    def require_pending(self) -> None:
        if self.status is not OrderStatus.PENDING:
            raise Rejected(_ALREADY[self.status], "document_no", document_no=self.key)

    def _require_match(self, field: str, given: object, ordered: object) -> None:
        """A control field of a cancellation may be blank, but may not differ."""
        if given is not None and given != ordered:
            raise Rejected(ResultCode.CONTROL_MISMATCH, field, value=given, document_no=self.key)

    def _require_payment_not_started(self) -> None:
        if self.payment_started_at:
            raise Rejected(ResultCode.PAYMENT_STARTED, "document_no", document_no=self.key)

    # Changes

    def place(
        self,
        now: Now,
        kind: OrderKind,
        cash: CashRegister,
        account: WithdrawalAccount,
        amount: Decimal,
        application_id: str | None,
        purpose: str | None,
        client: str | None,
    ) -> None:
        self.record(
            now,
            WithdrawalOrdered,
            document_no=self.key,
            kind=kind,
            tca=cash.tca,
            account=account.code,
            details=account.details,
            currency=cash.currency,
            amount=amount,
            application_id=application_id,
            purpose=purpose,
            client=client,
        )
        cash.reserve(now, amount, self.key)

    def start_payment(self, now: Now) -> None:
        if not self.payment_started_at:
            self.record(now, PaymentStarted, document_no=self.key)

    def settle(self, now: Now, cash: CashRegister) -> None:
        """The payment is already made, so nothing is checked again. What is not covered is owed to the house."""
        terms = self.terms
        operation = FUND_CONTRIBUTION if terms.kind == "default_fund" else COLLATERAL
        voucher = Voucher(operation, self.key, terms.application_id, terms.client, terms.purpose)
        self.record(now, WithdrawalSettled, document_no=self.key)
        cash.release(now, terms.amount, self.key)
        cash.debit(now, terms.amount, voucher, debt_type="CLEARING")

    def fail(self, now: Now, cash: CashRegister, reason: str) -> None:
        self.record(now, WithdrawalFailed, document_no=self.key, reason=reason)
        cash.release(now, self.terms.amount, self.key)

    def cancel(
        self, now: Now, cash: CashRegister, currency: str | None, amount: Decimal | None, application_id: str | None
    ) -> None:
        self._require_match("currency", currency, self.terms.currency)
        self._require_match("amount", amount, self.terms.amount)
        self._require_match("application_id", application_id, self.terms.application_id)
        self._require_payment_not_started()
        self.record(now, WithdrawalCancelled, document_no=self.key)
        cash.release(now, self.terms.amount, self.key)

    def apply(self, event: Event) -> None:
        match event:
            case WithdrawalOrdered():
                self.terms, self.status = event, OrderStatus.PENDING
            case PaymentStarted():
                self.payment_started_at = event.timestamp
            case WithdrawalSettled():
                self.status = OrderStatus.SETTLED
            case WithdrawalFailed():
                self.status, self.reason = OrderStatus.FAILED, event.reason
            case WithdrawalCancelled():
                self.status = OrderStatus.CANCELLED
            case _:
                super().apply(event)


def pending_order(cut: Cut, document_no: str) -> WithdrawalOrder:
    order = cut.load(WithdrawalOrder, document_no)
    if not order.version:
        raise Rejected(ResultCode.UNKNOWN_DOCUMENT, "document_no", document_no=document_no)
    order.require_pending()
    return order
