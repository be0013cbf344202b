"""Closing a day: an entry after its end in every journal. Time never runs backwards there, so the day is final.

Only a correction of the clock could date an entry earlier, so that is refused in a closed day. But a clock that was
ahead may have closed days that have not come. So a correction may reopen them, if it does so in every journal at once.
"""

import datetime as dt

from ..events.closing import DayClosed, DaysReopened
from ..journal.books import Books
from ..journal.cut import Cut
from ..journal.entries import HOUSE
from ..lookups.closes import closed_through, closes_in_force
from ..lookups.member_list import member_identifiers
from ..values.clock import YEARS, day_of
from ..values.errors import Rejected
from ..values.results import ResultCode
from .market import members_books


def is_closed(house: Cut, day: dt.date) -> bool:
    last = closed_through(house)
    return last is not None and day <= last


def close_day(house: Books, day: dt.date) -> None:
    if day.year not in YEARS or day >= house.now.day:
        raise Rejected(ResultCode.DAY_NOT_ENDED, "day", day=day)
    if not is_closed(house, day):
        for books in (house, *members_books(house)):
            books.note("", DayClosed, day=day)


def reopen_if_closed(books: Books) -> None:
    """For a journal whose clock is being corrected: void the closes of today and of later days, or else refuse."""
    house, today = books.house.afresh(), books.now.day  # as it was before this batch
    if not is_closed(house, today):
        return
    reopening = books.transaction.reopening
    if books.journal not in reopening or not reopening.issuperset(journals_ahead(house, books.now.moment)):
        raise Rejected(ResultCode.DAY_IS_CLOSED, "reopen", day=closed_through(house))
    ended = [close.day for close in closes_in_force(house.events(DayClosed)) if close.day < today]
    books.note("", DaysReopened, closed_through=max(ended, default=None))


def journals_ahead(house: Cut, moment: dt.datetime) -> list[str]:
    """One that has reached a later day counts, even if by less than two sound clocks may differ."""
    cuts = Cut.latest_of(house.recorder, [HOUSE, *member_identifiers(house)])
    return [cut.journal for cut in cuts if cut.is_ahead_of(moment) or day_of(cut.reached or moment) > day_of(moment)]
