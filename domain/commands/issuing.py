"""Recording what a member was sent. It is a journal entry, so nothing can afterwards be recorded before it."""

from ..events.closing import StatementIssued
from ..events.issuing import ReportsIssued
from ..journal.books import Books
from ..lookups.closes import next_statement
from ..lookups.issues import EVENING_ARCHIVE, archives_of, issue_key, next_issue
from ..services.closing import is_closed
from ..values.clock import Day, Instant
from .base import OwnRecord


class Overtaken(Exception):
    """While a file was being written, another issue or an entry that it should show was recorded."""


class RecordIssue(OwnRecord):
    """Record reports that were built from the journal as it stood at entry `shown_entry`."""

    day: Day
    issue: int
    moment: Instant
    shown_entry: int
    archive: str
    archive_digest: str
    files: dict[str, str]
    archive_no: int = EVENING_ARCHIVE
    position: int | None = None

    def _handle(self, books: Books) -> None:
        if self.issue != next_issue(books, self.day, self.archive_no):
            raise Overtaken
        if books.until(self.moment).entry != self.shown_entry:
            raise Overtaken
        fields = self.model_dump(exclude={"member", "attempt", "shown_entry", "archive_no"})
        books.note(issue_key(self.day, self.archive_no), ReportsIssued, **fields)


class RecordStatement(OwnRecord):
    """Record the statement of a closed day."""

    day: Day
    issue: int
    filename: str
    head_entry: int
    archives: dict[str, str]

    def _handle(self, books: Books) -> None:
        is_next = self.issue == next_statement(books, self.day) and self.archives == archives_of(books, self.day)
        if not (is_next and is_closed(books, self.day)):
            raise Overtaken
        books.note(self.day.isoformat(), StatementIssued, **self.model_dump(exclude={"member", "attempt"}))
