"""The paper application to replace collateral in one currency with another."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated, Any

from pydantic import Field

from ..events.cash import CurrencyReplaced, CurrencyReplacementRefused
from ..journal.books import Books
from ..lookups.replacements import next_replacement_number, note_members_row, require_row_undecided
from ..model.cash_register import FEE_ITEMS, REPLACEMENT, REPLACEMENT_FEE, Voucher, cash_register_of
from ..model.member import Member
from ..model.tca import Tca, members_tca
from ..values.clock import Day
from ..values.errors import Rejected
from ..values.fields import Amount, Currency, Remark, TcaCode
from ..values.formats import Number
from ..values.money import in_currency, times
from ..values.results import ResultCode
from .base import MemberApplication, MemberCommand

RowNumber = Annotated[int, Field(ge=1, lt=2**31, strict=True)]


@dataclass(frozen=True, slots=True)
class Replacement:
    """The house's part of the form: the application's number within the day, and the sums."""

    day: Day
    number: int
    document_no: str
    rate: Decimal
    debited: Decimal
    credited: Decimal
    commission: Decimal
    commission_invoiced: bool


class _Form(MemberCommand):
    tca: TcaCode = Field(description="The trading and clearing account.")
    from_currency: Currency = Field(description="The currency that is given up.")
    amount: Amount = Field(description="The sum of money.")
    to_currency: Currency = Field(description="The currency that is received.")
    row: RowNumber | None = Field(default=None, description="The number that the member gave the row, for the answer.")

    def _numbered(self, books: Books) -> dict[str, Any]:
        """Give the application the day's next number, and return the fields that either decision records."""
        number = next_replacement_number(books)
        if self.row is not None:
            require_row_undecided(books, self.row)
            note_members_row(books, number, self.row)
        form = self.model_dump(include={"tca", "from_currency", "amount", "to_currency"})
        return form | {"day": books.now.day, "number": number}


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
        members_tca(books, self.tca)
        payer = self.commission_tca or self.tca
        books.load(Tca, payer).require_may_pay_for(self.tca)
        credited = in_currency(times(self.amount, self.rate), self.to_currency)
        commission = in_currency(self.commission, self.to_currency)
        if self.from_currency == self.to_currency:
            raise Rejected(ResultCode.SAME_CURRENCY, "to_currency")
        if not credited:
            raise Rejected(ResultCode.NOTHING_TO_CREDIT, "amount")
        sold = cash_register_of(books, self.tca, self.from_currency)
        sold.require_available(self.amount)

        number = books.next_document_no()
        sold.debit(books.now, self.amount, Voucher(REPLACEMENT, number))
        cash_register_of(books, self.tca, self.to_currency).credit(books.now, credited, Voucher(REPLACEMENT, number))
        invoiced = FEE_ITEMS[REPLACEMENT_FEE] in books.load(Member).invoiced_fees
        if commission and not invoiced:
            # The proceeds may pay it. A refusal here discards the whole transaction, as no message has this line.
            paying = cash_register_of(books, payer, self.to_currency)
            paying.require_available(commission, "commission")
            paying.debit(books.now, commission, Voucher(REPLACEMENT_FEE, number))
        form = self._numbered(books)
        books.note(
            "",
            CurrencyReplaced,
            **form,
            document_no=number,
            rate=self.rate,
            credited=credited,
            commission=commission,
            commission_tca=payer,
            commission_invoiced=invoiced,
        )
        return Replacement(form["day"], form["number"], number, self.rate, self.amount, credited, commission, invoiced)


class RefuseCurrencyReplacement(_Form):
    """Record that the house declines an application, and return the application's number within the day."""

    reason: Remark = Field(description="Why this is done. It is kept in the journal.")

    def _handle(self, books: Books) -> int:
        form = self._numbered(books)
        books.note("", CurrencyReplacementRefused, **form, reason=self.reason)
        return form["number"]
