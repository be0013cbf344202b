"""Editing the trading calendar."""

from pydantic import Field

from ..events.calendar import TradingDaySet
from ..journal.books import Books
from ..journal.entries import HOUSE
from ..values.clock import Day
from ..values.errors import Rejected
from ..values.fields import Flag
from ..values.results import ResultCode
from .base import Command


class SetTradingDay(Command):
    """Open or close today or a later day for trading and settlement. Dates already derived stay as they are."""

    day: Day = Field(description="The calendar day, in Astana.")
    open: Flag = Field(description="Whether it is a day of trading and settlement.")

    def _journals(self) -> tuple[str, ...]:
        return (HOUSE,)

    def _handle(self, books: Books) -> None:
        if self.day < books.now.day:
            raise Rejected(ResultCode.PAST_DAY, "day", day=self.day)
        books.note(self.day.isoformat(), TradingDaySet, day=self.day, open=self.open)
