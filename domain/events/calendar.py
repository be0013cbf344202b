"""What happens to the trading calendar."""

from ..journal.aggregate import Note
from ..values.clock import Day


class TradingDaySet(Note):
    """The platform opened or closed a day for trading and settlement."""

    topic = "clearing.calendar.day_set"
    stream = "calendar"
    day: Day
    open: bool
