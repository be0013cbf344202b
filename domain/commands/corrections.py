"""Undoing a posting. Nothing is erased: the correction is a new posting, which names the document that it undoes."""

from pydantic import Field

from ..journal.books import Books
from ..lookups.order_ties import OrderLookUps
from ..model.member import ALWAYS
from ..model.withdrawal_order import WithdrawalOrder
from ..services.reversal import reverse
from ..values.fields import DocumentNo, Remark, TcaCode
from .base import MemberCommand


class ReverseEntry(MemberCommand):
    """Undo a deposit, an entry or a withheld fee, once, and return the new document number.

    What the balance no longer covers becomes a CLEARING debt. The posting's reference can be used again.
    """

    document_no: DocumentNo = Field(description="The deposit, entry or withheld fee to undo.")
    reason: Remark = Field(description="Why this is done. It is kept in the journal.")

    _open_to = ALWAYS

    def _handle(self, books: Books) -> str:
        return reverse(books, self.document_no, self.reason)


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
        return order.take_back(books.now, self.reason, self.tca, OrderLookUps(books))
