"""Currency replacements are numbered within a day. The two are its name, so a correction of the clock keeps both."""

import datetime as dt
from collections.abc import Iterable
from typing import cast

from ..events.cash import ReplacementDecided
from ..events.replacement import ReplacementRowGiven
from ..journal.books import Books
from ..journal.cut import Cut
from ..journal.entries import BatchExecuted, Source


def next_replacement_number(books: Books) -> int:
    """The last replacement has the day's highest number, unless a wrong clock has dated some."""
    earlier = _all_decided(books) if books.corrections else filter(None, [books.last(ReplacementDecided)])
    return 1 + max((each.number for each in earlier if each.day == books.now.day), default=0)


def decided_replacement(cut: Cut, day: dt.date, number: int) -> ReplacementDecided | None:
    return next((each for each in _all_decided(cut) if (each.day, each.number) == (day, number)), None)


def _all_decided(cut: Cut) -> Iterable[ReplacementDecided]:
    return cast("Iterable[ReplacementDecided]", cut.events(ReplacementDecided))


def row_decided(books: Books, source: str, row: int) -> ReplacementRowGiven | None:
    """A member has few numbered rows, so they are read."""
    rows = books.scan_notes(ReplacementRowGiven)
    return next((given for given in rows if given.row == row and _keyed_in_from(books, given.entry) == source), None)


def _keyed_in_from(books: Books, entry: int) -> str | None:
    if entry == books.now.entry:
        return books.transaction.source
    asked = books.note_at(Source, entry)
    return asked.source if isinstance(asked, BatchExecuted) else None


def members_row(cut: Cut, decided: ReplacementDecided) -> int | None:
    given = cut.last(ReplacementRowGiven, f"{decided.day}/{decided.number}")
    return given.row if given else None
