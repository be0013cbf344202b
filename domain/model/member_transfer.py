"""A transfer between two members: pending from the sender's application, then executed or cancelled. It ends once.

It lives in the sender's journal. Nothing moves or is reserved before the recipient's counter-statement, which
executes the oldest pending transfer with the same terms.
"""

from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from ..events.cash import MemberTransferCancelled, MemberTransferExecuted, MemberTransferRequested, OpenTransfersNoted
from ..journal.aggregate import Aggregate, Event, hashed
from ..journal.books import Books
from ..journal.cut import Cut
from ..values.errors import Rejected
from ..values.results import ResultCode


class TransferStatus(StrEnum):
    """Where a transfer to another member stands."""

    PENDING = "pending"
    EXECUTED = "executed"
    CANCELLED = "cancelled"


class Offer(NamedTuple):
    """The terms that a counter-statement must repeat."""

    tca: str
    recipient: str
    recipient_tca: str
    currency: str
    amount: Decimal

    @property
    def key(self) -> str:
        return hashed(self.tca, self.recipient, self.recipient_tca, self.currency, f"{self.amount:f}")


class MemberTransfer(Aggregate):
    stream = "transfer"

    terms: MemberTransferRequested
    status: TransferStatus

    def require_pending(self) -> None:
        if not self.version:
            raise Rejected(ResultCode.UNKNOWN_DOCUMENT, "document_no", document_no=self.key)
        if self.status is not TransferStatus.PENDING:
            raise Rejected(ResultCode.TRANSFER_ENDED, "document_no", document_no=self.key)

    def request(self, books: Books, offer: Offer, application_id: str | None) -> None:
        self.record(
            books.now, MemberTransferRequested, document_no=self.key, application_id=application_id, **offer._asdict()
        )
        books.note(offer.key, OpenTransfersNoted, documents=(*pending_transfers(books, offer), self.key))

    def execute(self, books: Books) -> None:
        self._end(books, MemberTransferExecuted)

    def cancel(self, books: Books) -> None:
        self._end(books, MemberTransferCancelled)

    def _end(self, books: Books, ending: type[MemberTransferExecuted | MemberTransferCancelled]) -> None:
        self.require_pending()
        terms = self.terms
        offer = Offer(terms.tca, terms.recipient, terms.recipient_tca, terms.currency, terms.amount)
        others = tuple(number for number in pending_transfers(books, offer) if number != self.key)
        self.record(books.now, ending, document_no=self.key)
        books.note(offer.key, OpenTransfersNoted, documents=others)

    def apply(self, event: Event) -> None:
        match event:
            case MemberTransferRequested():
                self.terms, self.status = event, TransferStatus.PENDING
            case MemberTransferExecuted():
                self.status = TransferStatus.EXECUTED
            case MemberTransferCancelled():
                self.status = TransferStatus.CANCELLED
            case _:
                super().apply(event)


def pending_transfers(cut: Cut, offer: Offer) -> tuple[str, ...]:
    """The document numbers of those with these terms, the oldest first."""
    noted = cut.last(OpenTransfersNoted, offer.key)
    return noted.documents if noted else ()
