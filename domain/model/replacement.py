"""Finding a decided currency replacement by the day and the number that the house gave it."""

import datetime as dt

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
    noted = cut.last(ReplacementRowNoted, f"{decided.day}/{decided.number}")
    return noted.row if noted else None
