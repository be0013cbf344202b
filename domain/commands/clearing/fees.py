"""Charging a fee that belongs to no agreement."""

from typing import Annotated

from pydantic import Field

from ...events.clearing.fees import FeeCharged
from ...journal.books import Books
from ...model.cash_register import FEE_ITEMS, Voucher, cash_register_of
from ...model.clearing.fees import FEE_KINDS, NOT_WITHHELD, default_payer
from ...model.clearing.holding import note_trading
from ...model.clearing.security import require_whole_units
from ...model.member import Member
from ...model.tca import live_tca
from ...values.clock import Day
from ...values.errors import Rejected
from ...values.fields import Amount, AmountOrZero, Currency, TcaCode
from ...values.formats import Among
from ...values.results import ResultCode
from ..references import Posting


class ChargeFee(Posting):
    """Withhold a fee at once, as a CLEARING debt if need be, and return the document number.

    Without `tca` it falls on the first fee-paying TCA. It is recorded but not withheld if the member has this item
    invoiced, or if no TCA is given and the member is not active or has no fee-paying one.
    """

    operation: Annotated[int, Among(FEE_KINDS)] = Field(description="The operation code that CLR99 shows.")
    currency: Currency = Field(description="The currency.")
    amount: Amount = Field(description="The sum of money.")
    tca: TcaCode | None = Field(
        default=None, description="The TCA that pays, if not the first one from which fees are taken."
    )
    vat: AmountOrZero | None = Field(default=None, description="The VAT that the fee includes.")
    period_from: Day | None = Field(default=None, description="The first day that the fee covers.")
    period_to: Day | None = Field(default=None, description="The last day that the fee covers.")

    _kind = "fee"

    def _handle(self, books: Books) -> str:
        document_no = self._take_document_no(books)
        self._require_sound_figures()
        payer = live_tca(books, self.tca).code if self.tca else default_payer(books)
        invoiced = FEE_ITEMS.get(self.operation) in books.load(Member).invoiced_fees
        withheld = payer is not None and not invoiced
        books.note(
            document_no if withheld else NOT_WITHHELD,
            FeeCharged,
            document_no=document_no,
            reference=self.reference,
            operation=self.operation,
            currency=self.currency,
            amount=self.amount,
            withheld=withheld,
            tca=payer,
            vat=self.vat,
            period_from=self.period_from,
            period_to=self.period_to,
        )
        if payer and withheld:
            voucher = Voucher(self.operation, document_no, self.reference)
            cash_register_of(books, payer, self.currency).debit(books.now, self.amount, voucher, "CLEARING")
        note_trading(books)
        return document_no

    def _require_sound_figures(self) -> None:
        require_whole_units(self.amount, self.currency, "amount")
        require_whole_units(self.vat, self.currency, "vat")
        if self.vat and self.vat > self.amount:
            raise Rejected(ResultCode.VAT_ABOVE_FEE, "vat")
        if self.period_from and self.period_to and self.period_to < self.period_from:
            raise Rejected(ResultCode.PERIOD_REVERSED, "period_to")
