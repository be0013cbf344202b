"""Replacing collateral in one currency with another, at the platform's rate, or declining to.

Either decision takes the day's next number. One row of a paper is decided once.
"""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NamedTuple

from ..events.cash import CurrencyReplaced, CurrencyReplacementRefused
from ..events.replacement import ReplacementRowGiven
from ..journal.books import Books
from ..lookups.replacements import next_replacement_number, row_decided
from ..model.cash_register import REPLACEMENT, REPLACEMENT_FEE, Voucher, cash_register_of
from ..model.member import Member
from ..model.tca import Tca, members_tca
from ..values.clock import Day
from ..values.errors import Rejected
from ..values.money import in_currency, times
from ..values.releases import OldRule
from ..values.results import ResultCode


class Sale(NamedTuple):
    """The member's part of the form."""

    tca: str
    from_currency: str
    amount: Decimal
    to_currency: str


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


def replace_currency(
    books: Books, sale: Sale, row: int | None, rate: Decimal, commission: Decimal, payer: str
) -> Replacement:
    members_tca(books, sale.tca)
    books.load(Tca, payer).require_may_pay_for(sale.tca)
    credited = in_currency(times(sale.amount, rate), sale.to_currency)
    commission = in_currency(commission, sale.to_currency)
    if sale.from_currency == sale.to_currency:
        raise Rejected(ResultCode.SAME_CURRENCY, "to_currency")
    if not credited:
        raise Rejected(ResultCode.NOTHING_TO_CREDIT, "amount")
    sold = cash_register_of(books, sale.tca, sale.from_currency)
    sold.require_available(sale.amount)

    number = books.next_document_no()
    sold.debit(books.now, sale.amount, Voucher(REPLACEMENT, number))
    cash_register_of(books, sale.tca, sale.to_currency).credit(books.now, credited, Voucher(REPLACEMENT, number))
    invoiced = books.load(Member).is_invoiced(REPLACEMENT_FEE)
    if commission and not invoiced:
        # The proceeds may pay it. A refusal here discards the whole transaction, as no message has this line.
        paying = cash_register_of(books, payer, sale.to_currency)
        paying.require_available(commission, "commission")
        paying.debit(books.now, commission, Voucher(REPLACEMENT_FEE, number))
    form = _numbered(books, sale, row)
    books.note(
        "",
        CurrencyReplaced,
        **form,
        document_no=number,
        rate=rate,
        credited=credited,
        commission=commission,
        commission_tca=payer,
        commission_invoiced=invoiced,
    )
    return Replacement(form["day"], form["number"], number, rate, sale.amount, credited, commission, invoiced)


def refuse_replacement(books: Books, sale: Sale, row: int | None, reason: str) -> int:
    form = _numbered(books, sale, row)
    books.note("", CurrencyReplacementRefused, **form, reason=reason)
    return form["number"]


def _numbered(books: Books, sale: Sale, row: int | None) -> dict[str, Any]:
    """The fields that either decision records."""
    day, number = books.now.day, next_replacement_number(books)
    if row is not None:
        _require_undecided(books, row)
        books.note(f"{day}/{number}", ReplacementRowGiven, day=day, number=number, row=row)
    return sale._asdict() | {"day": day, "number": number}


def _require_undecided(books: Books, row: int) -> None:
    source = books.transaction.source
    if source and not OldRule.ROW_DECIDED_TWICE.applies and (given := row_decided(books, source, row)):
        raise Rejected(
            ResultCode.ROW_ALREADY_DECIDED, "row", row=row, source=source, number=given.number, day=given.day
        )
