"""Finding a decided currency replacement by the day and the number that the house gave it."""

import datetime as dt
from typing import cast

from ..events.cash import ReplacementDecided
from ..events.replacement import ReplacementRowNoted
from ..journal.books import Books
from ..journal.cut import Cut


def decided_replacement(cut: Cut, day: dt.date, number: int) -> ReplacementDecided | None:
    for decided in cut.events(ReplacementDecided):
        if isinstance(decided, ReplacementDecided) and (decided.day, decided.number) == (day, number):
            return decided
    return None


def note_members_row(books: Books, number: int, row: int) -> None:
    day = books.now.day
    books.note(f"{day}/{number}", ReplacementRowNoted, day=day, number=number, row=row)


def members_row(cut: Cut, decided: ReplacementDecided) -> int | None:
    """Found by its journal entry, since a correction of the clock may have given the replacement another day."""
    for notes in cut.streams(ReplacementRowNoted):
        for noted in cast("list[ReplacementRowNoted]", notes):
            if (noted.entry, noted.number) == (decided.entry, decided.number):
                return noted.row
    return None
