"""Placing and ending withdrawal orders. All of it stays open to a suspended or former member."""

import re
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Annotated, Any

from ..events.order import OrderKind
from ..journal.books import Books
from ..journal.cut import Kind
from ..model.calendar import next_trading_day
from ..model.cash_register import CashRegister, register_of
from ..model.lookups.links import linked_accounts
from ..model.lookups.order_index import being_paid, note_ended, note_placed, note_started
from ..model.member import Member
from ..model.tca import Tca, default_fund_code, members_tca
from ..model.withdrawal_account import account_named, live_account
from ..model.withdrawal_order import WithdrawalOrder, pending_order, require_final_payee, require_payable
from ..rulebooks.rulebook import Rulebook
from ..values.bank_details import PASTED
from ..values.errors import Fault, Rejected
from ..values.fields import AccountCode, Amount, ApplicationId, Currency, DocumentNo, Remark, ShortCodeText, TcaCode
from ..values.formats import CYRILLIC, Text
from ..values.results import ResultCode
from .base import ALWAYS, Application, MemberCommand
from .cash import client_on
from .references import MoneyApplication


def _with_kbe(purpose: str) -> str:
    if not re.search("KBE[0-9]{2}", purpose):
        raise Rejected(ResultCode.KBE_MISSING)
    return purpose


class WithdrawCollateral(MoneyApplication):
    """CLAIM_WITHDRAW: order available funds of a TCA out, and return the document number."""

    tca: TcaCode
    account: AccountCode
    currency: Currency
    amount: Amount
    purpose: Annotated[str, Text(20, alphabet=CYRILLIC, then=_with_kbe), PASTED] | None = None
    client: ShortCodeText | None = None

    _open_to = ALWAYS
    _kind = "collateral"

    @classmethod
    def _joint_faults(cls, rulebook: Rulebook, fields: Mapping[str, Any]) -> Sequence[Fault]:
        foreign = (fields.get("currency") or "RUB").upper() != "RUB"
        latin = (fields.get("purpose") or "").isascii()
        return [Fault(ResultCode.PURPOSE_NOT_LATIN, "purpose", {})] if foreign and not latin else []

    def _handle(self, books: Books) -> str:
        self._require_new(books)
        if faults := self._joint_faults(books.rulebook, vars(self)):
            raise Rejected._of(faults)
        tca, account = members_tca(books, self.tca), live_account(books, self.account)
        account.require_currency(self.currency)
        account.require_open_to(tca.code, self.currency, linked_accounts(books, tca.code, self.currency))
        require_final_payee(account, self.purpose)
        _require_not_held_back(books, tca)
        client, cash = client_on(books, tca, self.client), register_of(books, tca.code, self.currency)
        number = place_order(
            books, "collateral", cash, self.account, self.amount, self.application_id, self.purpose, client
        )
        return self._accepted_as(books, number)


class WithdrawDefaultFund(MoneyApplication):
    """GUARANTEE_WITHDRAW: order Default Fund money to any account in that currency. Returns the document number."""

    account: AccountCode
    currency: Currency
    amount: Amount

    _open_to = ALWAYS
    _kind = "default_fund"

    def _handle(self, books: Books) -> str:
        self._require_new(books)
        live_account(books, self.account).require_currency(self.currency)
        cash = register_of(books, default_fund_code(self.member), self.currency)
        _require_not_held_back(books, books.load(Tca, cash.tca))
        number = place_order(books, "default_fund", cash, self.account, self.amount, self.application_id)
        return self._accepted_as(books, number)


def _require_not_held_back(books: Books, tca: Tca) -> None:
    """What termination holds back stays until its cause is gone."""
    if books.load(Member).terminated_on and tca.version:
        tca.require_nothing_owed(books)


def place_order(
    books: Books,
    kind: OrderKind,
    cash: CashRegister,
    account: str,
    amount: Decimal,
    application_id: str | None = None,
    purpose: str | None = None,
    client: str | None = None,
) -> str:
    require_payable(amount, cash.currency)
    cash.require_available(amount)
    order = books.create(WithdrawalOrder, books.next_document_no())
    order.place(books.now, kind, cash, account_named(books, account), amount, application_id, purpose, client)
    note_placed(books, order)
    return order.key


class StartPayment(MemberCommand):
    """Take a pending order for payment, so that the member can no longer cancel it. Repeating this is harmless.

    It is refused while the balance does not cover this order and those already started.
    """

    document_no: DocumentNo

    _open_to = ALWAYS

    def _handle(self, books: Books) -> None:
        order = pending_order(books, self.document_no)
        if order.payment_started_at:
            return  # the money may have left already, so the cover is not asked about again
        cash = register_of(books, order.terms.tca, order.terms.currency)
        order.start_payment(books.now, cash, being_paid(books, cash))
        note_started(books, order)


class _EndsOrder(MemberCommand):
    document_no: DocumentNo

    _open_to = ALWAYS

    def _reads(self) -> Iterable[tuple[Kind, str]]:
        return [(WithdrawalOrder, self.document_no)]

    def _handle(self, books: Books) -> None:
        order = pending_order(books, self.document_no)
        self._end(books, order, register_of(books, order.terms.tca, order.terms.currency))
        note_ended(books, order)

    def _end(self, books: Books, order: WithdrawalOrder, cash: CashRegister) -> None:
        raise NotImplementedError


class CancelWithdrawal(_EndsOrder, Application):
    """CANCEL_WITHDRAW: cancel a pending order. The other fields, if given, must match it."""

    currency: Currency | None = None
    amount: Amount | None = None
    application_id: ApplicationId | None = None

    def _end(self, books: Books, order: WithdrawalOrder, cash: CashRegister) -> None:
        order.cancel(books.now, cash, self.currency, self.amount, self.application_id)


class SettleWithdrawal(_EndsOrder):
    """Record that an order was paid. Paying out the Default Fund suspends the member from the next settlement day."""

    def _end(self, books: Books, order: WithdrawalOrder, cash: CashRegister) -> None:
        order.settle(books.now, cash)
        if order.terms.kind == "default_fund":
            books.load(Member).suspend_from(books.now, next_trading_day(books))


class FailWithdrawal(_EndsOrder):
    """Record that an order will not be paid, and free its amount."""

    reason: Remark

    def _end(self, books: Books, order: WithdrawalOrder, cash: CashRegister) -> None:
        order.fail(books.now, cash, self.reason)
