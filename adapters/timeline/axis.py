"""A time axis with round Astana ticks, for any length of time from a minute to decades."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, count, islice
from typing import NamedTuple

from ...domain import ASTANA

_MOST_STEPS = 9
_MINUTES = (10, 30, 60, 180, 360, 720)
_DAYS = (1, 2, 7, 14)


class Tick(NamedTuple):
    moment: dt.datetime
    label: str


@dataclass(frozen=True)
class Axis:
    """The first tick and the last are the axis's ends."""

    ticks: tuple[Tick, ...]

    def percent(self, moment: dt.datetime) -> float:
        start, end = self.ticks[0].moment, self.ticks[-1].moment
        return min(100, max(0, 100 * (moment - start) / (end - start)))


def axis_over(first: dt.datetime, last: dt.datetime) -> Axis:
    """The finest axis that covers both moments in a few steps."""
    for scale in _scales(first.astimezone(ASTANA)):
        ticks: list[Tick] = []
        for moment, label in islice(scale, _MOST_STEPS + 1):
            ticks.append(Tick(moment.astimezone(dt.UTC), label))
            if moment > last:
                return Axis(tuple(ticks))
    raise AssertionError("the scales never end")


def _scales(first: dt.datetime) -> Iterator[Iterator[Tick]]:
    midnight = first.replace(hour=0, minute=0, second=0, microsecond=0)
    for step in (dt.timedelta(minutes=minutes) for minutes in _MINUTES):
        start = first - (first - midnight) % step
        moments = (start + n * step for n in count())
        yield (Tick(m, f"{m:%H:%M}" if m != start and (m.hour or m.minute) else f"{m:%d %b %H:%M}") for m in moments)
    for days in _DAYS:
        yield (Tick(m, f"{m:%a %d %b}") for m in (midnight + dt.timedelta(days=n * days) for n in count()))
    for months in chain((1, 3, 6), count(12, 12)):
        numbers = count((first.year * 12 + first.month - 1) // months * months, months)
        yield (
            Tick(m, f"{m:%b %Y}") for m in (midnight.replace(year=n // 12, month=n % 12 + 1, day=1) for n in numbers)
        )
