"""The trading calendar: Monday to Friday, less or plus the days that the platform records."""

import datetime as dt

from ..events.calendar import TradingDaySet
from ..journal.books import Books
from ..journal.cut import Cut
from ..values.clock import DAY, YEARS
from ..values.errors import Rejected
from ..values.results import ResultCode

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


def require_trading_day(house: Cut, day: dt.date, field: str | None) -> None:
    if not is_trading_day(house, day):
        raise Rejected(ResultCode.NOT_A_TRADING_DAY, field, day=day)


def require_due(house: Cut, due: dt.date, earliest: dt.date, field: str) -> None:
    if due < earliest:
        raise Rejected(ResultCode.DUE_TOO_EARLY, field, day=due, earliest=earliest)
    require_trading_day(house, due, field)


def require_original_day(day: dt.date, today: dt.date) -> None:
    """The day on which a former register registered what is moved in."""
    if day > today or day.year not in YEARS:
        raise Rejected(ResultCode.BAD_ORIGINAL_DAY, "registered_on", day=day, year=YEARS[0])
