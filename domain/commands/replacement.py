"""The paper application to replace collateral in one currency with another."""

from decimal import Decimal
from typing import Annotated

from pydantic import Field

from ..journal.books import Books
from ..services.replacement import Replacement, Sale, refuse_replacement, replace_currency
from ..values.fields import Amount, Currency, Remark, TcaCode
from ..values.formats import Number
from .base import MemberApplication, MemberCommand

RowNumber = Annotated[int, Field(ge=1, lt=2**31, strict=True)]


class _Form(MemberCommand):
    tca: TcaCode = Field(description="The trading and clearing account.")
    from_currency: Currency = Field(description="The currency that is given up.")
    amount: Amount = Field(description="The sum of money.")
    to_currency: Currency = Field(description="The currency that is received.")
    row: RowNumber | None = Field(default=None, description="The number that the member gave the row, for the answer.")

    def _sale(self) -> Sale:
        return Sale(self.tca, self.from_currency, self.amount, self.to_currency)


class ReplaceCurrency(_Form, MemberApplication):
    """Paper application: sell `amount` for `amount` times `rate`, rounded half up to two places, or to whole yen.

    The platform supplies the rate and the commission. The commission is in the new currency, and is withheld
    from `commission_tca`, or from the same TCA, unless the member has chosen to be invoiced for it.
    """

    rate: Annotated[Decimal, Number(places=12)] = Field(
        description="How much of the new currency one unit of the old one buys."
    )
    commission: Annotated[Decimal, Number(places=12, allow_zero=True)] = Field(
        description="The house's commission, in the new currency."
    )
    commission_tca: TcaCode | None = Field(
        default=None, description="The TCA that pays the commission, if it is another one."
    )

    def _handle(self, books: Books) -> Replacement:
        payer = self.commission_tca or self.tca
        return replace_currency(books, self._sale(), self.row, self.rate, self.commission, payer)


class RefuseCurrencyReplacement(_Form):
    """Record that the house declines an application, and return the application's number within the day."""

    reason: Remark = Field(description="Why this is done. It is kept in the journal.")

    def _handle(self, books: Books) -> int:
        return refuse_replacement(books, self._sale(), self.row, self.reason)
