"""Closing a day."""

from pydantic import Field

from ..journal.books import Books
from ..journal.cut import Cut
from ..services.closing import close_day, is_closed
from ..values.clock import Day
from .base import MarketCommand


class CloseDay(MarketCommand):
    """Close a day that has ended, and all before it, so that nothing more can be dated in them.

    Closing a day that is closed already writes nothing. `close_day` also sends the packages and statements.
    """

    day: Day = Field(description="The calendar day, in Astana.")

    def _is_idle(self, house: Cut) -> bool:
        return is_closed(house, self.day)

    def _share_of(self, journal: str, result: object) -> None:
        return None

    def _handle(self, books: Books) -> None:
        close_day(books, self.day)
