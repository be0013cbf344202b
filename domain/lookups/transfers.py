"""The transfers to other members that wait for a counter-statement, by their terms."""

from ..events.cash import OpenTransfersNoted
from ..journal.books import Books
from ..journal.cut import Cut
from ..model.member_transfer import MemberTransfer, Offer, TransferStatus


def pending_transfers(cut: Cut, offer: Offer) -> tuple[str, ...]:
    """The document numbers of those with these terms, the oldest first."""
    noted = cut.last(OpenTransfersNoted, offer.key)
    return noted.documents if noted else ()


def share_of(transfer: MemberTransfer) -> bool:
    return transfer.version > 0 and transfer.status is TransferStatus.PENDING


def note(books: Books, transfer: MemberTransfer, _waited: bool, waits: bool) -> None:
    terms = transfer.terms
    offer = Offer(terms.tca, terms.recipient, terms.recipient_tca, terms.currency, terms.amount)
    others = tuple(number for number in pending_transfers(books, offer) if number != transfer.key)
    books.note(offer.key, OpenTransfersNoted, documents=(*others, transfer.key) if waits else others)
