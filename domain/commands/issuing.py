"""Issuing a member's reports. It is a journal entry, so nothing can afterwards be recorded before it."""

import datetime as dt

from ..events.issuing import ReportsIssued
from ..journal.books import Books
from ..journal.cut import Cut
from ..values.clock import Day, Instant
from .base import ALWAYS, MemberCommand


class Overtaken(Exception):
    """While reports were being built, another issue or an entry that they should show was recorded."""


def next_issue(cut: Cut, day: dt.date) -> int:
    last = cut.last(ReportsIssued, day.isoformat())
    return last.issue + 1 if last else 1


class RecordIssue(MemberCommand):
    """Record reports that were built from the journal as it stood at entry `shown_entry`."""

    day: Day
    issue: int
    moment: Instant
    shown_entry: int
    archive: str
    archive_digest: str
    files: dict[str, str]

    _open_to = ALWAYS

    def _handle(self, books: Books) -> None:
        if self.issue != next_issue(books, self.day) or books.until(self.moment).entry != self.shown_entry:
            raise Overtaken
        books.note(self.day.isoformat(), ReportsIssued, **self.model_dump(exclude={"member", "shown_entry"}))
