"""Charging a fee that belongs to no agreement."""

from typing import Annotated

from pydantic import Field

from ...journal.books import Books
from ...model.clearing.fees import FEE_KINDS
from ...services.fees import Fee, charge_fee
from ...values.clock import Day
from ...values.fields import Amount, AmountOrZero, Currency, TcaCode
from ...values.formats import Among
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
        fee = Fee(
            self.reference, self.operation, self.currency, self.amount, self.vat, self.period_from, self.period_to
        )
        charge_fee(books, fee, self.tca, document_no)
        return document_no
