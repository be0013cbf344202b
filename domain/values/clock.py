"""Astana time. Instants are kept in UTC; days and cut-offs are Astana's, whatever the host's zone."""

import datetime as dt
from importlib.resources import files
from typing import Annotated
from zoneinfo import ZoneInfo

from pydantic import GetPydanticSchema
from pydantic_core import core_schema

# Read from the tzdata package, not the system, whose older data keeps Astana at UTC+6 after March 2024.
with files("tzdata").joinpath("zoneinfo", "Asia", "Almaty").open("rb") as _rules:
    ASTANA = ZoneInfo.from_file(_rules, key="Asia/Almaty")

# These bring their own schemas, because pydantic does not recognise the classes that freezegun swaps in.
Day = Annotated[dt.date, GetPydanticSchema(lambda _type, _handler: core_schema.date_schema())]
Instant = Annotated[dt.datetime, GetPydanticSchema(lambda _type, _handler: core_schema.datetime_schema())]

DAY = dt.timedelta(days=1)
YEARS = range(1900, 9999)
TOLERATED_SKEW = dt.timedelta(seconds=5)


def system_clock() -> dt.datetime:
    return dt.datetime.now(dt.UTC)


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
