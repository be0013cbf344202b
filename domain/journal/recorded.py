"""An event as the feed gives it."""

from typing import NamedTuple

from .aggregate import Event


class Recorded(NamedTuple):
    """An event and its position in the log. Positions count from 1 in commit order, without gaps."""

    position: int
    event: Event
