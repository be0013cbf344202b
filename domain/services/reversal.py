"""Undoing a deposit, an entry or a withheld fee, once. Its reference is then free again."""

from typing import cast

from ..events.cash import Balance, CashEvent, EntryReversed, FreedReferenceNoted
from ..journal.books import Books
from ..lookups.postings import reference_key, reversible_posting
from ..model.cash_register import CashRegister, Voucher, cash_register_of, undoing
from ..model.client_money import code_if_still_theirs
from ..model.tca import live_tca
from ..values.errors import Rejected
from ..values.results import ResultCode


def reverse(books: Books, document_no: str, reason: str) -> str:
    """Post the opposite under the same operation and reference, and return its document number."""
    if earlier := books.last(EntryReversed, document_no):
        raise Rejected(ResultCode.ENTRY_REVERSED, "document_no", document_no=document_no, other=earlier.reversal_no)
    if (found := reversible_posting(books, document_no)) is None:
        raise Rejected(ResultCode.NOT_REVERSIBLE, "document_no", document_no=document_no)
    reference, posted = found
    cash = cash_register_of(books, live_tca(books, posted.tca, "document_no").code, posted.currency)
    number = books.next_document_no()
    books.note(
        document_no,
        EntryReversed,
        document_no=document_no,
        reversal_no=number,
        tca=posted.tca,
        currency=posted.currency,
        amount=posted.amount,
        reason=reason,
    )
    client = code_if_still_theirs(books, posted.client, posted.entry)
    voucher = Voucher(posted.operation, number, posted.reference, client, undoing("Reversal", document_no, reason))
    cash.reverse(books.now, posted, _balance_at(books, cash, posted.originator_version - 1), voucher)
    books.note(reference_key(reference), FreedReferenceNoted)
    return number


def _balance_at(books: Books, cash: CashRegister, version: int) -> Balance:
    return cast("CashEvent", books.event_at(CashRegister, version, cash.key)).balance if version else Balance()
