"""Saved heads fix the dates too: what follows them in the log cannot have been made well before them.

All dates are as stored, not as corrected. One that is still ahead of the verifier's clock proves nothing yet.
"""

import datetime as dt
from collections.abc import Callable, Iterable

from ...domain.events import DayClosed, DaysReopened, EntrySealed
from ...domain.journal.entries import HOUSE
from ...domain.lookups.closes import closes_in_force
from ...domain.values.clock import ASTANA, CLOCKS_APART, TOLERATED_SKEW, day_of
from .chains import Head


class SavedDates:
    """Takes closes and entries in commit order."""

    def __init__(self, saved: Iterable[Head], now: dt.datetime, report: Callable[[str], None]) -> None:
        self._report, self._now = report, now + TOLERATED_SKEW
        self._awaited = set(saved)
        self._newest: dt.datetime | None = None
        self._closes: dict[str, list[DayClosed]] = {}
        self._shut: dict[str, dt.date] = {}

    def take_close(self, event: DayClosed | DaysReopened) -> None:
        if self._awaited:
            closes = self._closes.setdefault(event.journal, [])
            if isinstance(event, DayClosed):
                closes.append(event)
            else:
                closes[:] = closes_in_force([*closes, event])

    def take_entry(self, entry: EntrySealed, head: Head) -> None:
        journal, made = head.journal, entry.timestamp
        if journal in self._shut and day_of(made) <= self._shut[journal]:
            self._report(
                f"{_dated(head, made)}, though days were closed through {self._shut[journal]} at a saved head."
            )
        elif self._newest and not self._awaited and made < self._newest - CLOCKS_APART:
            self._report(f"{_dated(head, made)}, but was written after a saved head of {_shown(self._newest)}.")
        if head.entry == 1:  # a new member is bound by the closes before it
            self._closes.setdefault(journal, self._closes.get(HOUSE, []).copy())
        if head in self._awaited:
            self._awaited.remove(head)
            self._fix(journal, made)

    def _fix(self, journal: str, made: dt.datetime) -> None:
        if made <= self._now:
            self._newest = max(made, self._newest or made)
        if closed := [close.day for close in self._closes.get(journal, ()) if close.timestamp <= self._now]:
            self._shut[journal] = max(*closed, self._shut.get(journal, closed[0]))


def _dated(head: Head, made: dt.datetime) -> str:
    return f"entry {head.entry} of {head.journal} is dated {_shown(made)}"


def _shown(moment: dt.datetime) -> str:
    return f"{moment.astimezone(ASTANA):%Y-%m-%d %H:%M:%S}"
