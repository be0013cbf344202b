"""The paper applications for a transfer between two members: the sender's, then the recipient's."""

from decimal import Decimal
from enum import StrEnum

from ..command import ALWAYS, UNTIL_TERMINATED, Application
from ..core.aggregate import Aggregate, Event, hashed
from ..core.books import Books
from ..core.errors import Rejected
from ..fields import Amount, DocumentNo, MemberId, TcaCode, TransferCurrency
from ..member.aggregate import Member
from ..results import ResultCode
from ..tca.aggregate import members_tca
from .aggregate import TRANSFER, Voucher, register_of
from .events import (
    MemberTransferCancelled,
    MemberTransferExecuted,
    MemberTransferRequested,
    OpenTransfersNoted,
)
from .references import MoneyApplication


class TransferStatus(StrEnum):
    """Where a transfer to another member stands."""

    PENDING = "pending"
    EXECUTED = "executed"
    CANCELLED = "cancelled"


class MemberTransfer(Aggregate):
    """It lives in the sender's journal."""

    stream = "transfer"

    terms: MemberTransferRequested
    status: TransferStatus

    def end(self, books: Books, ending: type[MemberTransferExecuted | MemberTransferCancelled]) -> None:
        if not self.version:
            raise Rejected(ResultCode.UNKNOWN_DOCUMENT, "document_no", document_no=self.key)
        if self.status is not TransferStatus.PENDING:
            raise Rejected(ResultCode.TRANSFER_ENDED, "document_no", document_no=self.key)
        terms = self.terms
        key = _key(terms.tca, terms.recipient, terms.recipient_tca, terms.currency, terms.amount)
        self.record(books.now, ending, document_no=self.key)
        books.note(key, OpenTransfersNoted, documents=tuple(d for d in _waiting(books, key) if d != self.key))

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


def _key(tca: str, recipient: str, recipient_tca: str, currency: str, amount: Decimal) -> str:
    return hashed(tca, recipient, recipient_tca, currency, f"{amount:f}")


def _waiting(books: Books, key: str) -> tuple[str, ...]:
    noted = books.last(OpenTransfersNoted, key)
    return noted.documents if noted else ()


class RequestMemberTransfer(MoneyApplication):
    """Paper application: offer to pay another member, and return the document number.

    The recipient's side is not looked at, so nobody can probe for another member's TCAs.
    """

    tca: TcaCode
    recipient: MemberId
    recipient_tca: TcaCode
    currency: TransferCurrency
    amount: Amount

    _kind = "member_transfer"

    def _handle(self, books: Books) -> str:
        self._require_new(books)
        if self.recipient == self.member:
            raise Rejected(ResultCode.SAME_MEMBER, "recipient")
        register_of(books, members_tca(books, self.tca).code, self.currency).require_available(self.amount)
        number, terms = books.next_document_no(), self.model_dump(exclude={"member", "application_id"})
        books.create(MemberTransfer, number).record(
            books.now, MemberTransferRequested, document_no=number, application_id=self.application_id, **terms
        )
        books.note(_key(**terms), OpenTransfersNoted, documents=(*_waiting(books, _key(**terms)), number))
        return self._accepted_as(books, number)


class AcceptMemberTransfer(Application):
    """The recipient's counter-statement. It executes the sender's oldest application with the same terms.

    The money moves in one commit under both members' journals. Returns that application's document number.
    """

    tca: TcaCode
    sender: MemberId
    sender_tca: TcaCode
    currency: TransferCurrency
    amount: Amount

    def _journals(self) -> tuple[str, ...]:
        return self.member, self.sender

    def _handle(self, books: Books) -> str:
        if self.sender == self.member:
            raise Rejected(ResultCode.SAME_MEMBER, "sender")
        members_tca(books, self.tca)
        senders = books.joint[self.sender]
        waiting = _waiting(senders, _key(self.sender_tca, self.member, self.tca, self.currency, self.amount))
        if not waiting:
            raise Rejected(ResultCode.NO_MATCHING_APPLICATION)
        number, cash = waiting[0], register_of(senders, self.sender_tca, self.currency)
        try:
            senders.load(Member).require(UNTIL_TERMINATED, senders.now.day)
            cash.require_available(self.amount)
        except Rejected:
            raise Rejected(ResultCode.SENDER_CANNOT_PAY) from None  # the sender's balance is not the recipient's affair
        transfer = senders.load(MemberTransfer, number)
        transfer.end(senders, MemberTransferExecuted)
        cash.debit(senders.now, self.amount, Voucher(TRANSFER, number, transfer.terms.application_id))
        register_of(books, self.tca, self.currency).credit(books.now, self.amount, Voucher(TRANSFER, number))
        return number


class CancelMemberTransfer(Application):
    """Withdraw an application to pay another member, while it still waits for its counter-statement."""

    document_no: DocumentNo

    _open_to = ALWAYS

    def _handle(self, books: Books) -> None:
        books.load(MemberTransfer, self.document_no).end(books, MemberTransferCancelled)
