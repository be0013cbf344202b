"""The platform uses a reference once for each member and kind of posting."""

from ..events.cash import ReferenceNoted
from ..journal.books import Books
from ..lookups.postings import key_of_reference
from ..values.errors import Rejected
from ..values.results import ResultCode


def take_document_no(books: Books, kind: str, reference: str) -> str:
    key = key_of_reference(kind, reference)
    earlier = books.last(ReferenceNoted, key)
    if isinstance(earlier, ReferenceNoted):  # and not the `FreedReferenceNoted` of a reversal
        raise Rejected(ResultCode.DUPLICATE_REFERENCE, "reference", document_no=earlier.document_no)
    document_no = books.next_document_no()
    books.note(key, ReferenceNoted, document_no=document_no)
    return document_no
