"""A transfer between two members: pending from the sender's application, then executed or cancelled. It ends once.

It lives in the sender's journal. Nothing moves or is reserved before the recipient's counter-statement, which
executes the oldest pending transfer with the same terms.
"""

from decimal import Decimal
from enum import StrEnum
from typing import NamedTuple

from ..events.cash import MemberTransferCancelled, MemberTransferExecuted, MemberTransferRequested
from ..journal.aggregate import Aggregate, Event, Now, hashed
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

    def request(self, now: Now, offer: Offer, application_id: str | None) -> None:
        self.record(
            now, MemberTransferRequested, document_no=self.key, application_id=application_id, **offer._asdict()
        )

    def execute(self, now: Now) -> None:
        self._require_pending()
        self.record(now, MemberTransferExecuted, document_no=self.key)

    def cancel(self, now: Now) -> None:
        self._require_pending()
        self.record(now, MemberTransferCancelled, document_no=self.key)

    def _require_pending(self) -> None:
        if not self.version:
            raise Rejected(ResultCode.UNKNOWN_DOCUMENT, "document_no", document_no=self.key)
        if self.status is not TransferStatus.PENDING:
            raise Rejected(ResultCode.TRANSFER_ENDED, "document_no", document_no=self.key)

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
