"""What happens to the trading calendar."""

from ..journal.aggregate import Note
from ..values.clock import Day
from ..values.told import Told


class TradingDaySet(Note):
    """The platform opened or closed a day for trading and settlement."""

    topic = "clearing.calendar.day_set"
    stream = "calendar"
    day: Day
    open: bool

    def _told(self) -> Told:
        text = f"{self.day} is {'a' if self.open else 'not a'} trading day"
        return Told("calendar", self.day.isoformat(), text, self.day)
