"""Deposits, the platform's entries and blocks, and transfers between a member's own TCAs."""

from typing import Annotated, Literal, cast

from pydantic import Field

from ..events.cash import DebtType, DefaultFundObligationSet
from ..events.tca import TcaTerms
from ..journal.books import Books
from ..lookups.tca_ties import TcaLookUps
from ..model.cash_register import FUND_CONTRIBUTION, OPERATIONS, Voucher, cash_register_of
from ..model.client_money import client_on
from ..model.member import ALWAYS, Member
from ..model.tca import DEFAULT_FUND, Tca, TcaKind, default_fund_code, live_tca
from ..services.transfers import End, transfer_funds
from ..values.fields import (
    Amount,
    AmountOrZero,
    Currency,
    DebtTypeText,
    Remark,
    ShortCodeText,
    TcaCode,
    TransferCurrency,
)
from ..values.formats import Among
from ..values.words import Words
from .base import MemberCommand
from .references import MoneyApplication, Posting


class DepositFunds(Posting):
    """Credit collateral that has arrived, and return the document number. A repeated `reference` is refused."""

    tca: TcaCode = Field(description="The trading and clearing account.")
    currency: Currency = Field(description="The currency.")
    amount: Amount = Field(description="The sum of money.")

    _kind = "deposit"

    def _handle(self, books: Books) -> str:
        document_no = self._take_document_no(books)
        voucher = Voucher(live_tca(books, self.tca).deposit_operation, document_no, self.reference)
        cash_register_of(books, self.tca, self.currency).credit(books.now, self.amount, voucher)
        return document_no


class DepositDefaultFund(Posting):
    """Credit a Default Fund contribution, and return the document number. The first opens the fund's TCA."""

    currency: Currency = Field(description="The currency.")
    amount: Amount = Field(description="The sum of money.")

    _kind = "deposit"

    def _handle(self, books: Books) -> str:
        voucher = Voucher(FUND_CONTRIBUTION, self._take_document_no(books), self.reference)
        fund = books.load(Tca, default_fund_code(self.member))
        if not fund.version:
            fund.register(books.now, TcaKind(DEFAULT_FUND), TcaTerms(), TcaLookUps(books))
        cash_register_of(books, fund.code, self.currency).credit(books.now, self.amount, voucher)
        return voucher.document_no


class PostEntry(Posting):
    """Post a fee, a settlement or any other CLR99 operation, and return the document number.

    A debit takes no notice of reservations and blocks. It may go below zero only if it names a `debt_type`:
    TRADE, CLEARING or BANK.
    """

    tca: TcaCode = Field(description="The trading and clearing account.")
    currency: Currency = Field(description="The currency.")
    side: Literal["debit", "credit"] = Field(description="Whether the TCA is debited or credited.")
    amount: Amount = Field(description="The sum of money.")
    operation: Annotated[
        int, Among(OPERATIONS, Words("an operation code of CLR99", "код операции из отчёта CLR99"))
    ] = Field(description="The operation code that CLR99 shows.")
    debt_type: DebtTypeText | None = Field(
        default=None,
        description="What kind of debt arises if the balance goes below zero. Without it, that is refused.",
    )
    client: ShortCodeText | None = Field(default=None, description="The short code of the client concerned.")
    purpose: Remark | None = Field(default=None, description="What the posting is for.")

    _kind = "entry"

    def _handle(self, books: Books) -> str:
        document_no = self._take_document_no(books)
        client = client_on(books, live_tca(books, self.tca), self.client)
        voucher = Voucher(self.operation, document_no, self.reference, client, self.purpose)
        cash = cash_register_of(books, self.tca, self.currency)
        if self.side == "credit":
            cash.credit(books.now, self.amount, voucher)
        else:
            books.load(Member).require_withheld(self.operation)
            cash.debit(books.now, self.amount, voucher, cast("DebtType | None", self.debt_type))
        return document_no


class SetBlockedCollateral(MemberCommand):
    """Replace the amount that the member may not take from a TCA. It may be zero, or exceed the balance."""

    tca: TcaCode = Field(description="The trading and clearing account.")
    currency: Currency = Field(description="The currency.")
    amount: AmountOrZero = Field(description="The whole sum that is blocked from now on.")

    _open_to = ALWAYS

    def _handle(self, books: Books) -> None:
        cash_register_of(books, live_tca(books, self.tca).code, self.currency).block(books.now, self.amount)


class SetDefaultFundObligation(MemberCommand):
    """Replace what the member must keep in the Default Fund in one currency. CLR76 reports it."""

    currency: Currency = Field(description="The currency.")
    amount: AmountOrZero = Field(description="The whole sum that the member must keep in the fund.")

    _open_to = ALWAYS

    def _handle(self, books: Books) -> None:
        books.note(self.currency, DefaultFundObligationSet, currency=self.currency, amount=self.amount)


class TransferFunds(MoneyApplication):
    """TRANSFER_SETTLE: move available funds between two of a member's TCAs, and return the document number."""

    from_tca: TcaCode = Field(description="The TCA to debit.")
    to_tca: TcaCode = Field(description="The TCA to credit.")
    currency: TransferCurrency = Field(description="The currency.")
    amount: Amount = Field(description="The sum of money.")
    from_client: ShortCodeText | None = Field(
        default=None, description="The short code of the client whose money is debited."
    )
    to_client: ShortCodeText | None = Field(
        default=None, description="The short code of the client whose money is credited."
    )

    _kind = "transfer"

    def _handle(self, books: Books) -> str:
        self._require_new(books)
        ends = End(self.from_tca, self.from_client), End(self.to_tca, self.to_client)
        number = transfer_funds(books, *ends, self.currency, self.amount, self.application_id)
        return self._accepted_as(books, number)
