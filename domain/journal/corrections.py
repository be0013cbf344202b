"""How a journal that a wrong clock carried into the future is read, once it has been brought back.

Nothing stored changes. Each event of the entries that were ahead is read as if it were made at the correction.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import singledispatch

from ..values.clock import Day
from ..values.told import Told
from .aggregate import Event, Note
from .mapper import decode
from .recorder import StoredRow


class ClockCorrected(Note):
    """The entries from `first_entry` on were dated by a wrong clock, and count as made now.

    `trading_day` is the one to which today belongs, and `next_trading_day` the first after today.
    """

    topic = "clearing.clock.corrected"
    stream = "clock"
    first_entry: int
    reason: str
    trading_day: Day
    next_trading_day: Day

    def _told(self) -> Told:
        entries = f"entries {self.first_entry} to {self.entry - 1}"
        return Told("member", self.journal, f"Clock corrected, so that {entries} count as made now: {self.reason}")


@singledispatch
def derived_anew(event: Event, correction: ClockCorrected) -> dict[str, object]:
    """The fields that an event derived from its time, as the correction's time gives them. The model says which."""
    return {}


def decode_corrected(corrections: Sequence[ClockCorrected], row: StoredRow) -> Event:
    event = decode(row)
    for correction in corrections:
        if correction.first_entry <= event.entry < correction.entry:
            event = replace(event, timestamp=correction.timestamp, **derived_anew(event, correction))
    return event
