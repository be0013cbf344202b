"""A withdrawal order: a member's order to pay money out of a TCA.

    pending     its amount, which must be available, is reserved
    settled     the platform has paid it, and the amount is debited
    failed      the platform will not pay it, and the amount is free again
    cancelled   by the member, which is possible until the platform starts the payment
    returned    it was settled, but the bank sent the payment back, and the amount is credited again

An order is in whole yen, and names the final payee if it goes to a correspondent account.
Its payment starts only while the balance covers it. It ends once, and is returned at most once.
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
    WithdrawalReturned,
    WithdrawalSettled,
)
from ..journal.aggregate import Aggregate, Event, Now
from ..journal.cut import Cut
from ..values.bank_details import OWN_CORRESPONDENT_ACCOUNT
from ..values.errors import Rejected
from ..values.money import places_of, plus, rounded
from ..values.results import ResultCode
from .cash_register import COLLATERAL, FUND_CONTRIBUTION, CashRegister, Voucher, undoing
from .withdrawal_account import WithdrawalAccount


class OrderStatus(StrEnum):
    """Where a withdrawal order stands."""

    PENDING = "pending"
    SETTLED = "settled"
    FAILED = "failed"
    CANCELLED = "cancelled"
    RETURNED = "returned"


_ALREADY = {
    OrderStatus.SETTLED: ResultCode.ORDER_SETTLED,
    OrderStatus.FAILED: ResultCode.ORDER_FAILED,
    OrderStatus.CANCELLED: ResultCode.ORDER_CANCELLED,
    OrderStatus.RETURNED: ResultCode.ORDER_RETURNED,
}


class WithdrawalOrder(Aggregate):
    stream = "order"

    terms: WithdrawalOrdered
    status: OrderStatus
    payment_started_at: dt.datetime | None = None
    ended_at: dt.datetime | None = None
    returned_at: dt.datetime | None = None
    reason: str | None = None

    # Guards

    def require_pending(self) -> None:
        if self.status is not OrderStatus.PENDING:
            raise Rejected(_ALREADY[self.status], "document_no", document_no=self.key)

    def require_settled(self) -> None:
        if self.status is OrderStatus.PENDING:
            raise Rejected(ResultCode.ORDER_NOT_SETTLED, "document_no", document_no=self.key)
        if self.status is not OrderStatus.SETTLED:
            raise Rejected(_ALREADY[self.status], "document_no", document_no=self.key)

    def _require_covered(self, cash: CashRegister, being_paid: Decimal) -> None:
        """A reversal or a debit may have taken the money since the order reserved it."""
        if plus(being_paid, self.terms.amount) > cash.balance.total:
            raise Rejected(ResultCode.ORDER_NOT_COVERED, "document_no", document_no=self.key, tca=cash.tca)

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

    def start_payment(self, now: Now, cash: CashRegister, being_paid: Decimal) -> None:
        self._require_covered(cash, being_paid)
        self.record(now, PaymentStarted, document_no=self.key)

    def settle(self, now: Now, cash: CashRegister) -> None:
        """The payment is already made, so nothing is checked again. What is not covered is owed to the house."""
        self.record(now, WithdrawalSettled, document_no=self.key)
        cash.release(now, self.terms.amount, self.key)
        voucher = self._voucher(self.key, self.terms.client, self.terms.purpose)
        cash.debit(now, self.terms.amount, voucher, debt_type="CLEARING")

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

    def take_back(self, now: Now, cash: CashRegister, return_no: str, client: str | None, reason: str) -> None:
        terms = self.terms
        self.record(
            now,
            WithdrawalReturned,
            document_no=self.key,
            return_no=return_no,
            tca=cash.tca,
            currency=terms.currency,
            amount=terms.amount,
            reason=reason,
        )
        cash.credit(now, terms.amount, self._voucher(return_no, client, undoing("Return", self.key, reason)))

    def _voucher(self, document_no: str, client: str | None, purpose: str | None) -> Voucher:
        operation = FUND_CONTRIBUTION if self.terms.kind == "default_fund" else COLLATERAL
        return Voucher(operation, document_no, self.terms.application_id, client, purpose)

    def apply(self, event: Event) -> None:
        match event:
            case WithdrawalOrdered():
                self.terms, self.status = event, OrderStatus.PENDING
            case PaymentStarted():
                self.payment_started_at = event.timestamp
            case WithdrawalSettled():
                self.status, self.ended_at = OrderStatus.SETTLED, event.timestamp
            case WithdrawalFailed():
                self.status, self.ended_at, self.reason = OrderStatus.FAILED, event.timestamp, event.reason
            case WithdrawalCancelled():
                self.status, self.ended_at = OrderStatus.CANCELLED, event.timestamp
            case WithdrawalReturned():
                self.status, self.returned_at, self.reason = OrderStatus.RETURNED, event.timestamp, event.reason
            case _:
                super().apply(event)


def require_payable(amount: Decimal, currency: str) -> None:
    if amount != rounded(amount, places_of(currency)):
        raise Rejected(ResultCode.AMOUNT_NOT_WHOLE, "amount", value=amount, currency=currency)


def require_final_payee(account: WithdrawalAccount, purpose: str | None) -> None:
    """On a bank's correspondent account, only the purpose says whose money it is."""
    is_correspondent = "RUB" in account.currencies and account.details.account_number == OWN_CORRESPONDENT_ACCOUNT
    if is_correspondent and not purpose:
        raise Rejected(ResultCode.FINAL_PAYEE_MISSING, "purpose")


def known_order(cut: Cut, document_no: str) -> WithdrawalOrder:
    order = cut.load(WithdrawalOrder, document_no)
    if not order.version:
        raise Rejected(ResultCode.UNKNOWN_DOCUMENT, "document_no", document_no=document_no)
    return order


def pending_order(cut: Cut, document_no: str) -> WithdrawalOrder:
    order = known_order(cut, document_no)
    order.require_pending()
    return order
