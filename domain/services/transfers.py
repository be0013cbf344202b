"""Moving available funds between two TCAs: a member's own at once, and two members' once both have applied."""

from decimal import Decimal
from typing import NamedTuple

from ..journal.books import Books
from ..lookups.transfers import pending_transfers
from ..model.cash_register import TRANSFER, Voucher, cash_register_of
from ..model.client_money import client_on
from ..model.member import UNTIL_TERMINATED, Member
from ..model.member_transfer import MemberTransfer, Offer
from ..model.tca import members_tca
from ..values.errors import Rejected
from ..values.results import ResultCode


class End(NamedTuple):
    """One end of a transfer: a TCA, and whose money it is there."""

    tca: str
    client: str | None


def transfer_funds(books: Books, start: End, end: End, currency: str, amount: Decimal, reference: str | None) -> str:
    source, target = members_tca(books, start.tca, "from_tca"), members_tca(books, end.tca, "to_tca")
    if source is target:
        raise Rejected(ResultCode.SAME_TCA, "to_tca")
    payer = client_on(books, source, start.client, "from_client")
    payee = client_on(books, target, end.client, "to_client")
    cash = cash_register_of(books, source.code, currency)
    cash.require_available(amount)
    number = books.next_document_no()
    cash.debit(books.now, amount, Voucher(TRANSFER, number, reference, payer))
    cash_register_of(books, target.code, currency).credit(
        books.now, amount, Voucher(TRANSFER, number, reference, payee)
    )
    return number


def request_transfer(books: Books, offer: Offer, application_id: str | None) -> str:
    """The recipient's side is not looked at, so nobody can probe for another member's TCAs."""
    if offer.recipient == books.journal:
        raise Rejected(ResultCode.SAME_MEMBER, "recipient")
    cash_register_of(books, members_tca(books, offer.tca).code, offer.currency).require_available(offer.amount)
    transfer = books.create(MemberTransfer, books.next_document_no())
    transfer.request(books.now, offer, application_id)
    return transfer.key


def accept_transfer(books: Books, senders: Books, offer: Offer) -> str:
    """Execute the sender's oldest application with these terms."""
    if senders is books:
        raise Rejected(ResultCode.SAME_MEMBER, "sender")
    members_tca(books, offer.recipient_tca)
    if not (waiting := pending_transfers(senders, offer)):
        raise Rejected(ResultCode.NO_MATCHING_APPLICATION)
    transfer, cash = senders.load(MemberTransfer, waiting[0]), cash_register_of(senders, offer.tca, offer.currency)
    try:
        senders.load(Member).require(UNTIL_TERMINATED, senders.now.day)
        cash.require_available(offer.amount)
    except Rejected:
        raise Rejected(ResultCode.SENDER_CANNOT_PAY) from None  # the sender's balance is not the recipient's affair
    transfer.execute(senders.now)
    cash.debit(senders.now, offer.amount, Voucher(TRANSFER, transfer.key, transfer.terms.application_id))
    receiving = cash_register_of(books, offer.recipient_tca, offer.currency)
    receiving.credit(books.now, offer.amount, Voucher(TRANSFER, transfer.key))
    return transfer.key
