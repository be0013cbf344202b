"""Undoing a posting. Nothing is erased: the correction is a new posting, which names the document that it undoes."""

from pydantic import Field

from ..events.cash import EntryReversed, FreedReferenceNoted
from ..journal.books import Books
from ..lookups.order_ties import OrderTies
from ..lookups.postings import ReversiblePosting, reference_key, reversible_posting
from ..model.cash_register import cash_register_of
from ..model.client_money import code_if_still_theirs
from ..model.member import ALWAYS
from ..model.tca import live_tca
from ..model.withdrawal_order import WithdrawalOrder
from ..values.errors import Rejected
from ..values.fields import DocumentNo, Remark, TcaCode
from ..values.results import ResultCode
from .base import MemberCommand


class ReverseEntry(MemberCommand):
    """Undo a deposit, an entry or a withheld fee, once, and return the new document number.

    What the balance no longer covers becomes a CLEARING debt. The posting's reference can be used again.
    """

    document_no: DocumentNo = Field(description="The deposit, entry or withheld fee to undo.")
    reason: Remark = Field(description="Why this is done. It is kept in the journal.")

    _open_to = ALWAYS

    def _handle(self, books: Books) -> str:
        reference, posted = _not_yet_reversed(books, self.document_no)
        cash = cash_register_of(books, live_tca(books, posted.tca, "document_no").code, posted.currency)
        number = books.next_document_no()
        books.note(
            self.document_no,
            EntryReversed,
            document_no=self.document_no,
            reversal_no=number,
            tca=posted.tca,
            currency=posted.currency,
            amount=posted.amount,
            reason=self.reason,
        )
        client = code_if_still_theirs(books, posted.client, posted.entry)
        cash.reverse(books, posted, number, client, self.reason)
        books.note(reference_key(reference), FreedReferenceNoted)
        return number


def _not_yet_reversed(books: Books, document_no: str) -> ReversiblePosting:
    if earlier := books.last(EntryReversed, document_no):
        raise Rejected(ResultCode.ENTRY_REVERSED, "document_no", document_no=document_no, other=earlier.reversal_no)
    found = reversible_posting(books, document_no)
    if found is None:
        raise Rejected(ResultCode.NOT_REVERSIBLE, "document_no", document_no=document_no)
    return found


class ReturnWithdrawal(MemberCommand):
    """Record that the bank sent a settled order's payment back, and return the document number of the credit.

    The order's own TCA is credited. Give `tca` only if that one has since been deleted.
    """

    document_no: DocumentNo = Field(description="The order or application concerned.")
    reason: Remark = Field(description="Why this is done. It is kept in the journal.")
    tca: TcaCode | None = Field(
        default=None, description="The TCA to credit, only if the order's own has been deleted."
    )

    _open_to = ALWAYS

    def _handle(self, books: Books) -> str:
        order = books.load(WithdrawalOrder, self.document_no)
        return order.take_back(books.now, self.reason, self.tca, OrderTies(books))
