"""What the house's staff do with letters, attachments and paper applications."""

from collections.abc import Container

from pydantic import Field

from ..journal.books import Books
from ..journal.cut import Cut
from ..journal.entries import HOUSE
from ..journal.recorder import Reader
from ..model.correspondence import Correspondence, journal_of
from ..values.errors import Rejected
from ..values.fields import DocumentNo, Remark
from ..values.results import ResultCode
from .base import Command


class MarkCorrespondenceHandled(Command):
    """Take a letter, an attachment or a paper application off the list of those that wait for the staff.

    It may be marked again, as when a second command is keyed in from it.
    """

    number: DocumentNo = Field(description="The number on its receipt.")
    remark: Remark | None = Field(default=None, description="What was done about it.")

    def _journals(self) -> tuple[str, ...]:
        return (journal_of(self.number),)

    def _require_source_for(self, journals: Container[str], log: Reader) -> None:
        """A member's paper speaks only for that member. For one from an unknown sender, the staff vouch."""
        holder = journal_of(self.number)
        if holder != HOUSE and holder not in journals:
            Cut.latest(log, holder).load(Correspondence, self.number).require_received()
            raise Rejected(ResultCode.ANOTHER_MEMBERS_CORRESPONDENCE, "source", value=self.number)

    def _handle(self, books: Books) -> None:
        books.load(Correspondence, self.number).mark_handled(books.now, self.remark)
