"""The paper applications for a transfer between two members: the sender's, then the recipient's."""

from pydantic import Field

from ..journal.books import Books
from ..model.member import ALWAYS
from ..model.member_transfer import MemberTransfer, Offer
from ..services.transfers import accept_transfer, request_transfer
from ..values.fields import Amount, DocumentNo, MemberId, TcaCode, TransferCurrency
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
        offer = Offer(self.tca, self.recipient, self.recipient_tca, self.currency, self.amount)
        return self._accepted_as(books, request_transfer(books, offer, self.application_id))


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
        offer = Offer(self.sender_tca, self.member, self.tca, self.currency, self.amount)
        return accept_transfer(books, books.joint[self.sender], offer)


class CancelMemberTransfer(MemberApplication):
    """Withdraw an application to pay another member, while it still waits for its counter-statement."""

    document_no: DocumentNo = Field(description="The order or application concerned.")

    _open_to = ALWAYS

    def _handle(self, books: Books) -> None:
        books.load(MemberTransfer, self.document_no).cancel(books.now)
