"""Placing and ending withdrawal orders. All of it stays open to a suspended or former member."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Annotated, Any

from pydantic import Field

from ..journal.books import Books
from ..journal.cut import Kind
from ..lookups.order_ties import OrderLookUps
from ..model.member import ALWAYS
from ..model.tca import Tca, default_fund_code, members_tca
from ..model.withdrawal_account import live_account
from ..model.withdrawal_order import Payout, WithdrawalOrder
from ..rulebooks.rulebook import Rulebook
from ..values.bank_details import PASTED
from ..values.errors import Fault, Rejected
from ..values.fields import AccountCode, Amount, ApplicationId, Currency, DocumentNo, Remark, ShortCodeText, TcaCode
from ..values.formats import CYRILLIC, Text
from ..values.releases import OldRule
from ..values.results import ResultCode
from .base import MemberApplication, MemberCommand
from .references import MoneyApplication


def _with_kbe(purpose: str) -> str:
    if not re.search("KBE[0-9]{2}", purpose):
        raise Rejected(ResultCode.KBE_MISSING)
    return purpose


class WithdrawCollateral(MoneyApplication):
    """CLAIM_WITHDRAW: order available funds of a TCA out, and return the document number."""

    tca: TcaCode = Field(description="The trading and clearing account.")
    account: AccountCode = Field(description="The withdrawal account.")
    currency: Currency = Field(description="The currency.")
    amount: Amount = Field(description="The sum of money.")
    purpose: Annotated[str, Text(20, alphabet=CYRILLIC, then=_with_kbe), PASTED] | None = Field(
        default=None, description="The payment's purpose, with a KBE code such as KBE17."
    )
    client: ShortCodeText | None = Field(default=None, description="The short code of the client concerned.")

    _open_to = ALWAYS
    _kind = "collateral"

    @classmethod
    def _joint_faults(cls, rulebook: Rulebook, fields: Mapping[str, Any]) -> Sequence[Fault]:
        """A longer KBE code is refused here, and not by its field, so that an old request can still be repeated."""
        purpose, foreign = fields.get("purpose") or "", (fields.get("currency") or "RUB").upper() != "RUB"
        if foreign and not purpose.isascii():
            return [Fault(ResultCode.PURPOSE_NOT_LATIN, "purpose", {})]
        if re.search("KBE[0-9]{3}", purpose) and not OldRule.LONG_KBE.applies:
            return [Fault(ResultCode.KBE_MISSING, "purpose", {})]
        return []

    def _handle(self, books: Books) -> str:
        self._require_new(books)
        if faults := self._joint_faults(books.rulebook, vars(self)):
            raise Rejected._of(faults)
        tca, account = members_tca(books, self.tca), live_account(books, self.account)
        payout = Payout(
            "collateral", tca, account, self.currency, self.amount, self.application_id, self.purpose, self.client
        )
        return self._accepted_as(books, WithdrawalOrder.place(books.now, payout, OrderLookUps(books)).key)


class WithdrawDefaultFund(MoneyApplication):
    """GUARANTEE_WITHDRAW: order Default Fund money to any account in that currency. Returns the document number."""

    account: AccountCode = Field(description="The withdrawal account.")
    currency: Currency = Field(description="The currency.")
    amount: Amount = Field(description="The sum of money.")

    _open_to = ALWAYS
    _kind = "default_fund"

    def _handle(self, books: Books) -> str:
        self._require_new(books)
        fund, account = books.load(Tca, default_fund_code(self.member)), live_account(books, self.account)
        payout = Payout("default_fund", fund, account, self.currency, self.amount, self.application_id)
        return self._accepted_as(books, WithdrawalOrder.place(books.now, payout, OrderLookUps(books)).key)


class _AboutOrder(MemberCommand):
    document_no: DocumentNo = Field(description="The order or application concerned.")

    _open_to = ALWAYS

    def _reads(self) -> Iterable[tuple[Kind, str]]:
        return [(WithdrawalOrder, self.document_no)]

    def _order(self, books: Books) -> WithdrawalOrder:
        return books.load(WithdrawalOrder, self.document_no)


class StartPayment(_AboutOrder):
    """Take a pending order for payment, so that the member can no longer cancel it. Repeating this is harmless.

    It is refused while the balance does not cover this order and those already started.
    """

    def _handle(self, books: Books) -> None:
        self._order(books).start_payment(books.now, OrderLookUps(books))


class CancelWithdrawal(_AboutOrder, MemberApplication):
    """CANCEL_WITHDRAW: cancel a pending order. The other fields, if given, must match it."""

    currency: Currency | None = Field(default=None, description="The currency.")
    amount: Amount | None = Field(default=None, description="The sum of money.")
    application_id: ApplicationId | None = Field(
        default=None, description="The member's own ID for the application. A second one with the same ID is refused."
    )

    def _handle(self, books: Books) -> None:
        self._order(books).cancel(books.now, self.currency, self.amount, self.application_id, OrderLookUps(books))


class SettleWithdrawal(_AboutOrder):
    """Record that an order was paid. Paying out the Default Fund suspends the member from the next settlement day."""

    def _handle(self, books: Books) -> None:
        self._order(books).settle(books.now, OrderLookUps(books))


class FailWithdrawal(_AboutOrder):
    """Record that an order will not be paid, and free its amount."""

    reason: Remark = Field(description="Why this is done. It is kept in the journal.")

    def _handle(self, books: Books) -> None:
        self._order(books).fail(books.now, self.reason, OrderLookUps(books))
