"""What is told of an event."""

import datetime as dt
from typing import Literal, NamedTuple

from ....domain.values.clock import start_of

Subject = Literal["member", "tca", "account", "order", "transfer", "short_code", "calendar", "file"]


class Told(NamedTuple):
    """`due` is the day from which it holds, if that is not at once."""

    subject: Subject
    key: str
    text: str
    due: dt.date | None = None

    def effective(self, recorded: dt.datetime) -> dt.datetime:
        return max(start_of(self.due), recorded) if self.due else recorded


def listed(*parts: str | bool | None) -> str:
    return ", ".join(part for part in parts if isinstance(part, str))
