"""The trading calendar, as `as_of` shows it."""

import datetime as dt

from ..events.calendar import TradingDaySet
from ..journal.entries import HOUSE
from ..lookups.closes import closed_through
from ..model.calendar import is_trading_day, trading_day_from
from ..values.clock import DAY
from .part import StatePart


class Calendar(StatePart):
    def is_trading_day(self, day: dt.date) -> bool:
        """Whether a day is one for trading and settlement, by the calendar as it then stood."""
        return is_trading_day(self._as_of.cut(HOUSE), day)

    def next_trading_day(self, day: dt.date) -> dt.date:
        """The first day for trading and settlement after a day."""
        return trading_day_from(self._as_of.cut(HOUSE), day + DAY)

    def calendar(self) -> dict[dt.date, bool]:
        """The days that the platform has opened (True) or closed (False)."""
        return {exception.day: exception.open for exception in self._as_of.cut(HOUSE).scan_notes(TradingDaySet)}

    def closed_through(self) -> dt.date | None:
        """The last closed day, if there is one."""
        return closed_through(self._as_of.cut(HOUSE))
