"""The trading calendar: Monday to Friday, less or plus the days that the platform records."""

import datetime as dt

from ..events.calendar import TradingDaySet
from ..journal.books import Books
from ..journal.cut import Cut
from ..values.clock import DAY

_SATURDAY = 5


def is_trading_day(house: Cut, day: dt.date) -> bool:
    if isinstance(day, dt.datetime):  # it passes for a date, but would match none of the recorded days
        raise TypeError(f"{day} is a moment, not a day: give moment.astimezone(ASTANA).date()")
    exception = house.last(TradingDaySet, day.isoformat())
    return exception.open if exception else day.weekday() < _SATURDAY


def trading_day_from(house: Cut, day: dt.date) -> dt.date:
    """The day itself if it is a trading day, or else the first one after it."""
    while not is_trading_day(house, day):
        day += DAY
    return day


def next_trading_day(books: Books, after: dt.date | None = None) -> dt.date:
    """The first trading and settlement day after today, or after the day given."""
    return trading_day_from(books.house, (after or books.now.day) + DAY)


def current_trading_day(books: Books) -> dt.date:
    """The trading day to which today belongs: a day off belongs to the trading day that follows it."""
    return trading_day_from(books.house, books.now.day)
