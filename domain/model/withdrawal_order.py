"""A withdrawal order: a member's order to pay money out of a TCA.

    pending     its amount, which must be available, is reserved
    settled     the platform has paid it, and the amount is debited
    failed      the platform will not pay it, and the amount is free again
    cancelled   by the member, which is possible until the platform starts the payment
    returned    it was settled, but the bank sent the payment back, and the amount is credited again

An order goes to an account that has its currency and that the links allow. One in yen is for whole yen, and one to a
correspondent account names the final payee. A former member cannot order from a TCA that owes anything.
Its payment starts only while the balance covers it. It ends once, and is returned at most once.
Paying out the Default Fund suspends the member from the next settlement day.
"""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from typing import Protocol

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
from ..values.bank_details import OWN_CORRESPONDENT_ACCOUNT
from ..values.errors import Rejected
from ..values.money import places_of, plus, rounded
from ..values.results import ResultCode
from .cash_register import COLLATERAL, FUND_CONTRIBUTION, CashRegister, Voucher, undoing
from .member import Member
from .tca import Tca, TcaTies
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


@dataclass(frozen=True, slots=True)
class Payout:
    """What an order asks for."""

    kind: OrderKind
    tca: Tca
    account: WithdrawalAccount
    currency: str
    amount: Decimal
    application_id: str | None = None
    purpose: str | None = None
    client: str | None = None


class OrderTies(Protocol):
    """What an order's verbs need to know of the money, the links, the client and the member's other orders."""

    @property
    def member(self) -> Member: ...
    @property
    def of_tcas(self) -> TcaTies: ...
    def cash(self, tca: str, currency: str) -> CashRegister: ...
    def being_paid(self, cash: CashRegister) -> Decimal: ...
    def linked_accounts(self, tca: str, currency: str) -> Iterator[WithdrawalAccount]: ...
    def client_on(self, tca: Tca, short_code: str | None) -> str | None: ...
    def client_still_named(self, order: "WithdrawalOrder") -> str | None: ...
    def is_client_of(self, tca: Tca, client: str | None, entry: int) -> bool: ...
    def next_settlement_day(self) -> dt.date: ...
    def next_document_no(self) -> str: ...
    def new_order(self) -> "WithdrawalOrder": ...


class WithdrawalOrder(Aggregate):
    stream = "order"

    terms: WithdrawalOrdered
    status: OrderStatus
    payment_started_at: dt.datetime | None = None
    ended_at: dt.datetime | None = None
    returned_at: dt.datetime | None = None
    reason: str | None = None

    # Verbs

    @staticmethod
    def place(now: Now, payout: Payout, ties: OrderTies) -> "WithdrawalOrder":
        """Only an order that passes its guards takes a document number, so this makes the aggregate."""
        tca, account, currency = payout.tca, payout.account, payout.currency
        _require_route(payout, ties)
        _require_final_payee(payout)
        if ties.member.terminated_on:
            tca.require_nothing_owed(ties.of_tcas)
        client = ties.client_on(tca, payout.client)
        _require_payable(payout.amount, currency)
        cash = ties.cash(tca.key, currency)
        cash.require_available(payout.amount)

        order = ties.new_order()
        order.record(
            now,
            WithdrawalOrdered,
            document_no=order.key,
            kind=payout.kind,
            tca=tca.code,
            account=account.code,
            details=account.details,
            currency=currency,
            amount=payout.amount,
            application_id=payout.application_id,
            purpose=payout.purpose,
            client=client,
        )
        cash.reserve(now, payout.amount, order.key)
        return order

    def start_payment(self, now: Now, ties: OrderTies) -> None:
        self._require_pending()
        if self.payment_started_at:
            return  # the money may have left already, so the cover is not asked about again
        cash = self._cash(ties)
        self._require_covered(cash, ties.being_paid(cash))
        self.record(now, PaymentStarted, document_no=self.key)

    def settle(self, now: Now, ties: OrderTies) -> None:
        """The payment is already made, so the funds are not checked again. What is not covered is owed to the house."""
        self._require_pending()
        terms, cash = self.terms, self._cash(ties)
        self.record(now, WithdrawalSettled, document_no=self.key)
        cash.release(now, terms.amount, self.key)
        cash.debit(now, terms.amount, self._voucher(self.key, terms.client, terms.purpose), debt_type="CLEARING")
        if terms.kind == "default_fund":
            ties.member.suspend_from(now, ties.next_settlement_day())

    def fail(self, now: Now, reason: str, ties: OrderTies) -> None:
        self._require_pending()
        self.record(now, WithdrawalFailed, document_no=self.key, reason=reason)
        self._cash(ties).release(now, self.terms.amount, self.key)

    def cancel(
        self, now: Now, currency: str | None, amount: Decimal | None, application_id: str | None, ties: OrderTies
    ) -> None:
        self._require_pending()
        self._require_match("currency", currency, self.terms.currency)
        self._require_match("amount", amount, self.terms.amount)
        self._require_match("application_id", application_id, self.terms.application_id)
        self._require_payment_not_started()
        self.record(now, WithdrawalCancelled, document_no=self.key)
        self._cash(ties).release(now, self.terms.amount, self.key)

    def take_back(self, now: Now, reason: str, other_tca: str | None, ties: OrderTies) -> str:
        """Credit a payment that the bank sent back, and return the credit's document number."""
        self._require_settled()
        terms, tca = self.terms, self._tca_to_credit(other_tca, ties)
        # The client's short code may since have passed to another person. A separate TCA has the present one.
        client = tca.terms.client if terms.client and tca.separate_client else ties.client_still_named(self)
        number = ties.next_document_no()
        self.record(
            now,
            WithdrawalReturned,
            document_no=self.key,
            return_no=number,
            tca=tca.code,
            currency=terms.currency,
            amount=terms.amount,
            reason=reason,
        )
        voucher = self._voucher(number, client, undoing("Return", self.key, reason))
        ties.cash(tca.code, terms.currency).credit(now, terms.amount, voucher)
        return number

    def _tca_to_credit(self, other_tca: str | None, ties: OrderTies) -> Tca:
        """Its own, unless that has been deleted. Another must be open to the same client."""
        own = ties.of_tcas.tca(self.terms.tca)
        if not own.deleted_on:
            self._require_match("tca", other_tca, own.code)
            return own
        if other_tca is None:
            raise Rejected(ResultCode.TCA_DELETED, "tca", tca=own.code)
        other = ties.of_tcas.tca(other_tca)
        other.require_members_own("tca")
        other.require_kept_for(ties.is_client_of(other, self.terms.client or own.terms.client, self.terms.entry), "tca")
        return other

    def _cash(self, ties: OrderTies) -> CashRegister:
        return ties.cash(self.terms.tca, self.terms.currency)

    def _voucher(self, document_no: str, client: str | None, purpose: str | None) -> Voucher:
        operation = FUND_CONTRIBUTION if self.terms.kind == "default_fund" else COLLATERAL
        return Voucher(operation, document_no, self.terms.application_id, client, purpose)

    # Guards

    def _require_placed(self) -> None:
        if not self.version:
            raise Rejected(ResultCode.UNKNOWN_DOCUMENT, "document_no", document_no=self.key)

    def _require_pending(self) -> None:
        self._require_placed()
        if self.status is not OrderStatus.PENDING:
            raise Rejected(_ALREADY[self.status], "document_no", document_no=self.key)

    def _require_settled(self) -> None:
        self._require_placed()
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


def _require_route(payout: Payout, ties: OrderTies) -> None:
    """The Default Fund may leave to any account that has the currency. For other money the links decide."""
    tca, account, currency = payout.tca, payout.account, payout.currency
    account.require_live()
    account.require_currency(currency)
    if payout.kind != "default_fund":
        tca.require_members_own("tca")
        account.require_open_to(tca.code, currency, ties.linked_accounts(tca.code, currency))


def _require_payable(amount: Decimal, currency: str) -> None:
    if amount != rounded(amount, places_of(currency)):
        raise Rejected(ResultCode.AMOUNT_NOT_WHOLE, "amount", value=amount, currency=currency)


def _require_final_payee(payout: Payout) -> None:
    """On a bank's correspondent account, only the purpose says whose money it is. Only collateral has a purpose."""
    account = payout.account
    is_correspondent = "RUB" in account.currencies and account.details.account_number == OWN_CORRESPONDENT_ACCOUNT
    if is_correspondent and payout.kind == "collateral" and not payout.purpose:
        raise Rejected(ResultCode.FINAL_PAYEE_MISSING, "purpose")
