"""The envelope that all reports share."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from ...domain.values.words import Language

Row = TypeVar("Row", covariant=True)


@dataclass(frozen=True)
class Report(Generic[Row]):
    """A member's report for `day`, showing the register at `moment`.

    `rows` are read from the store each time they are iterated, always from the same cut, so the register must
    still be open. `number` is derived from what the report shows, never random.
    """

    code: str
    description: str
    number: str
    day: dt.date
    weekday: str
    moment: dt.datetime
    built_at: dt.datetime
    language: Language
    house: str
    house_name: str
    member: str
    member_name: str
    edms_code: str
    credit_institution: bool
    rows: Iterable[Row] = field(repr=False, compare=False)
