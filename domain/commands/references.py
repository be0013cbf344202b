"""Duplicate protection: a sender's own ID is unique among one member's requests of one kind."""

from collections.abc import Iterable
from typing import ClassVar

from pydantic import Field

from ..events.cash import ReferenceNoted
from ..journal.books import Books
from ..journal.cut import Kind
from ..lookups.postings import key_of_reference
from ..model.member import ALWAYS
from ..services.references import take_document_no
from ..values.errors import Rejected
from ..values.fields import ApplicationId
from ..values.results import ResultCode
from .base import MemberApplication, MemberCommand


class MoneyApplication(MemberApplication):
    """A member's application that moves money. A refused one does not use its application ID up."""

    application_id: ApplicationId | None = Field(
        default=None, description="The member's own ID for the application. A second one with the same ID is refused."
    )

    _moves_money = True
    _kind: ClassVar[str]

    def _reads(self) -> Iterable[tuple[Kind, str]]:
        return [(ReferenceNoted, key_of_reference(self._kind, self.application_id))] if self.application_id else []

    def _require_new(self, books: Books) -> None:
        if self.application_id and (
            earlier := books.last(ReferenceNoted, key_of_reference(self._kind, self.application_id))
        ):
            raise Rejected(ResultCode.DUPLICATE_APPLICATION, "application_id", document_no=earlier.document_no)

    def _accepted_as(self, books: Books, document_no: str) -> str:
        if self.application_id:
            books.note(key_of_reference(self._kind, self.application_id), ReferenceNoted, document_no=document_no)
        return document_no


class Posting(MemberCommand):
    """The platform's own entry. It stays possible after termination, so that debts can be settled."""

    reference: ApplicationId = Field(
        description="The platform's own ID for this posting. A second one with the same ID is refused."
    )

    _open_to = ALWAYS
    _kind: ClassVar[str]

    def _reads(self) -> Iterable[tuple[Kind, str]]:
        return [(ReferenceNoted, key_of_reference(self._kind, self.reference))]

    def _take_document_no(self, books: Books) -> str:
        return take_document_no(books, self._kind, self.reference)
