"""Editing the trading calendar."""

from ..command import Command
from ..core.aggregate import Day
from ..core.books import Books
from ..core.errors import Rejected
from ..core.journal import HOUSE
from ..fields import Flag
from ..results import ResultCode
from .calendar import TradingDaySet


class SetTradingDay(Command):
    """Open or close today or a later day for trading and settlement. Dates already derived stay as they are."""

    day: Day
    open: Flag

    def _journals(self) -> tuple[str, ...]:
        return (HOUSE,)

    def _handle(self, books: Books) -> None:
        if self.day < books.now.day:
            raise Rejected(ResultCode.PAST_DAY, "day", day=self.day)
        books.note(self.day.isoformat(), TradingDaySet, day=self.day, open=self.open)
