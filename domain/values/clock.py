"""Astana time. Instants are kept in UTC; days and cut-offs are Astana's, whatever the host's zone."""

import datetime as dt
import sys
import time
from collections.abc import Callable
from importlib.resources import files
from typing import Annotated
from zoneinfo import ZoneInfo

from pydantic import GetPydanticSchema
from pydantic_core import core_schema


class _Astana(ZoneInfo):
    def __reduce__(self) -> str:
        """A zone that was read from a file cannot be pickled by its key, so this one is pickled by its name."""
        return "ASTANA"


# Read from the tzdata package, not the system, whose older data keeps Astana at UTC+6 after March 2024.
with files("tzdata").joinpath("zoneinfo", "Asia", "Almaty").open("rb") as _rules:
    ASTANA: ZoneInfo = _Astana.from_file(_rules, key="Asia/Almaty")

# These bring their own schemas, because pydantic does not recognise the classes that freezegun swaps in.
Day = Annotated[dt.date, GetPydanticSchema(lambda _type, _handler: core_schema.date_schema())]
Time = Annotated[dt.time, GetPydanticSchema(lambda _type, _handler: core_schema.time_schema())]
Instant = Annotated[dt.datetime, GetPydanticSchema(lambda _type, _handler: core_schema.datetime_schema())]

DAY = dt.timedelta(days=1)
YEARS = range(1900, 9999)
TOLERATED_SKEW = dt.timedelta(seconds=5)
CLOCKS_APART = dt.timedelta(hours=1)  # nothing makes two journals' writers agree, so an audit allows for a poor clock


def wall_clock() -> dt.datetime:
    # freezegun adds its tz_offset even to now(UTC). It leaves time.time() alone, but thaws that in some threads.
    if dt.datetime.__module__ == "freezegun.api":
        return dt.datetime.utcnow().replace(tzinfo=dt.UTC)  # noqa: DTZ003 # pyright: ignore[reportDeprecated]
    return dt.datetime.now(dt.UTC)


CLOCKS: list[Callable[[], dt.datetime]] = [wall_clock]
"""The last one counts. Only the scenario kit adds one, for as long as a scenario lasts."""


def system_clock() -> dt.datetime:
    return CLOCKS[-1]()


def real_seconds() -> float:
    """A count of seconds for measuring a wait or an age. It runs on where freezegun has stopped `time.monotonic`."""
    return time.monotonic() if sys.platform == "win32" else time.clock_gettime(time.CLOCK_MONOTONIC)


def in_utc(moment: object) -> dt.datetime:
    if not isinstance(moment, dt.datetime):
        raise TypeError(f"{moment!r} is not a moment: give a datetime with a time zone.")
    if moment.utcoffset() is None:
        raise ValueError(f"{moment} has no time zone: give it one, for example tzinfo=ASTANA.")
    if moment.year not in YEARS:
        raise ValueError(f"{moment} is outside the years {YEARS[0]} to {YEARS[-1]}.")
    return moment.astimezone(dt.UTC)


def day_of(moment: dt.datetime) -> dt.date:
    return moment.astimezone(ASTANA).date()


def time_of(moment: dt.datetime) -> dt.time:
    return moment.astimezone(ASTANA).time()


def start_of(day: dt.date) -> dt.datetime:
    return in_utc(dt.datetime.combine(day, dt.time.min, ASTANA))


def end_of(day: dt.date) -> dt.datetime:
    """The last instant that still belongs to the day."""
    return start_of(day + DAY) - dt.timedelta.resolution
