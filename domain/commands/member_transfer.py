"""The paper applications for a transfer between two members: the sender's, then the recipient's."""

from pydantic import Field

from ..journal.books import Books
from ..model.cash_register import TRANSFER, Voucher, cash_register_of
from ..model.member import ALWAYS, UNTIL_TERMINATED, Member
from ..model.member_transfer import MemberTransfer, Offer, pending_transfers
from ..model.tca import members_tca
from ..values.errors import Rejected
from ..values.fields import Amount, DocumentNo, MemberId, TcaCode, TransferCurrency
from ..values.results import ResultCode
from .base import MemberApplication
from .references import MoneyApplication


class RequestMemberTransfer(MoneyApplication):
    """Paper application: offer to pay another member, and return the document number.

    The recipient's side is not looked at, so nobody can probe for another member's TCAs.
    """

    tca: TcaCode = Field(description="The trading and clearing account.")
    recipient: MemberId = Field(description="The member that is to be paid.")
    recipient_tca: TcaCode = Field(description="The recipient's TCA to credit.")
    currency: TransferCurrency = Field(description="The currency.")
    amount: Amount = Field(description="The sum of money.")

    _kind = "member_transfer"

    def _handle(self, books: Books) -> str:
        self._require_new(books)
        if self.recipient == self.member:
            raise Rejected(ResultCode.SAME_MEMBER, "recipient")
        cash_register_of(books, members_tca(books, self.tca).code, self.currency).require_available(self.amount)
        number = books.next_document_no()
        offer = Offer(self.tca, self.recipient, self.recipient_tca, self.currency, self.amount)
        books.create(MemberTransfer, number).request(books, offer, self.application_id)
        return self._accepted_as(books, number)


class AcceptMemberTransfer(MemberApplication):
    """The recipient's counter-statement. It executes the sender's oldest application with the same terms.

    The money moves in one commit under both members' journals. Returns that application's document number.
    """

    tca: TcaCode = Field(description="The trading and clearing account.")
    sender: MemberId = Field(description="The member that pays.")
    sender_tca: TcaCode = Field(description="The sender's TCA to debit.")
    currency: TransferCurrency = Field(description="The currency.")
    amount: Amount = Field(description="The sum of money.")

    def _journals(self) -> tuple[str, ...]:
        return self.member, self.sender

    def _handle(self, books: Books) -> str:
        if self.sender == self.member:
            raise Rejected(ResultCode.SAME_MEMBER, "sender")
        members_tca(books, self.tca)
        senders = books.joint[self.sender]
        waiting = pending_transfers(senders, Offer(self.sender_tca, self.member, self.tca, self.currency, self.amount))
        if not waiting:
            raise Rejected(ResultCode.NO_MATCHING_APPLICATION)
        number, cash = waiting[0], cash_register_of(senders, self.sender_tca, self.currency)
        try:
            senders.load(Member).require(UNTIL_TERMINATED, senders.now.day)
            cash.require_available(self.amount)
        except Rejected:
            raise Rejected(ResultCode.SENDER_CANNOT_PAY) from None  # the sender's balance is not the recipient's affair
        transfer = senders.load(MemberTransfer, number)
        transfer.execute(senders)
        cash.debit(senders.now, self.amount, Voucher(TRANSFER, number, transfer.terms.application_id))
        cash_register_of(books, self.tca, self.currency).credit(books.now, self.amount, Voucher(TRANSFER, number))
        return number


class CancelMemberTransfer(MemberApplication):
    """Withdraw an application to pay another member, while it still waits for its counter-statement."""

    document_no: DocumentNo = Field(description="The order or application concerned.")

    _open_to = ALWAYS

    def _handle(self, books: Books) -> None:
        books.load(MemberTransfer, self.document_no).cancel(books)
