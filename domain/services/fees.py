"""Charging a fee that belongs to no agreement. It is withheld at once, unless it is invoiced or has no payer."""

import datetime as dt
from decimal import Decimal
from typing import NamedTuple

from ..events.clearing.fees import FeeCharged
from ..journal.books import Books
from ..lookups.holdings import note_trading
from ..lookups.tca_roles import TcaRoles
from ..model.cash_register import Voucher, cash_register_of
from ..model.clearing.fees import NOT_WITHHELD
from ..model.clearing.security import require_whole_units
from ..model.member import Member
from ..model.tca import default_fee_payer, live_tca
from ..values.errors import Rejected
from ..values.results import ResultCode


class Fee(NamedTuple):
    reference: str
    operation: int
    currency: str
    amount: Decimal
    vat: Decimal | None
    period_from: dt.date | None
    period_to: dt.date | None


def charge_fee(books: Books, fee: Fee, tca: str | None, document_no: str) -> None:
    _require_sound_figures(fee)
    payer = live_tca(books, tca).code if tca else _default_payer(books)
    withheld = payer is not None and not books.load(Member).is_invoiced(fee.operation)
    key = document_no if withheld else NOT_WITHHELD
    books.note(key, FeeCharged, document_no=document_no, withheld=withheld, tca=payer, **fee._asdict())
    if payer and withheld:
        voucher = Voucher(fee.operation, document_no, fee.reference)
        cash_register_of(books, payer, fee.currency).debit(books.now, fee.amount, voucher, "CLEARING")
    note_trading(books)


def _require_sound_figures(fee: Fee) -> None:
    require_whole_units(fee.amount, fee.currency, "amount")
    require_whole_units(fee.vat, fee.currency, "vat")
    if fee.vat and fee.vat > fee.amount:
        raise Rejected(ResultCode.VAT_ABOVE_FEE, "vat")
    if fee.period_from and fee.period_to and fee.period_to < fee.period_from:
        raise Rejected(ResultCode.PERIOD_REVERSED, "period_to")


def _default_payer(books: Books) -> str | None:
    day = books.now.day
    return default_fee_payer(books.load(Member), day, sorted(books.index(TcaRoles).fee_payers[day]))
