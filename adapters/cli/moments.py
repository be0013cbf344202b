"""Days and moments as an operator types them: ISO 8601 only, and in Astana unless a zone is given."""

import datetime as dt
import re
from contextlib import suppress

from ...domain import ASTANA
from ...domain.values.clock import end_of

_SPELLING = re.compile(r"(?a)(?:19|2\d)\d\d-\d\d-\d\d([ T]\d\d:\d\d(?::\d\d(?:\.\d{1,6})?)?(?:Z|[+-]\d\d:\d\d)?)?")
_DAY_FIRST = re.compile(r"(?a)(\d\d?)\.(\d\d?)\.(\d{4})(?: (\d\d?)(:.*))?")


def year_first(text: str) -> str:
    """`04.03.2026 9:30`, as it is typed in a sheet, in ISO 8601. Any other text stays as it is."""
    if not (found := _DAY_FIRST.fullmatch(text)):
        return text
    day, month, year, hour, minutes = found.groups()
    return f"{year}-{month:0>2}-{day:0>2}" + (f" {hour:0>2}{minutes}" if hour else "")


def day_or_moment(text: str) -> dt.date | dt.datetime:
    if found := _SPELLING.fullmatch(text.strip()):
        with suppress(ValueError):
            read = dt.datetime.fromisoformat(found[0])
            return read.replace(tzinfo=read.tzinfo or ASTANA) if found[1] else read.date()
    raise ValueError(f'{text!r} is not a day or a moment. Write 2026-03-04, "2026-03-04 15:00" or 2026-03-04T10:00Z.')


def moment(text: str) -> dt.datetime:
    """A day alone stands for its end, as it does in a report."""
    when = day_or_moment(text)
    return when if isinstance(when, dt.datetime) else end_of(when)


def exact_moment(text: str) -> dt.datetime:
    when = day_or_moment(text)
    if not isinstance(when, dt.datetime):
        raise ValueError(f'{text!r} has no time of day. Write, for example, "{when} 10:00".')
    return when


def day(text: str) -> dt.date:
    when = day_or_moment(text)
    if isinstance(when, dt.datetime):
        raise ValueError(f"{text!r} has a time of day. Give the day alone, such as {when.date()}.")
    return when
