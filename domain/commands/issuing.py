"""Issuing a member's reports. It is a journal entry, so nothing can afterwards be recorded before it."""

from ..events.issuing import ReportsIssued
from ..journal.books import Books
from ..lookups.issues import EVENING_ARCHIVE, issue_key, next_issue
from ..values.clock import Day, Instant
from .base import OwnRecord


class Overtaken(Exception):
    """While reports were being built, another issue or an entry that they should show was recorded."""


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
        fields = self.model_dump(exclude={"member", "shown_entry", "archive_no"})
        books.note(issue_key(self.day, self.archive_no), ReportsIssued, **fields)
