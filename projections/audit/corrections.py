"""A correction of the clock dates earlier entries anew, so it may reach only those that were not yet past."""

from array import array
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable

from ...domain.events import ClockCorrected, EntrySealed
from ...domain.values.clock import day_of
from .chains import Head


class CorrectionCheck:
    """Takes corrections and entries in commit order, and keeps each journal's last entry of each day.

    One journal's rows may start `after` a head, which is of an earlier day than they.
    """

    def __init__(self, report: Callable[[str], None], after: Head | None = None) -> None:
        self._report, self._start = report, after.entry if after else 0
        self._days = defaultdict[str, "array[int]"](lambda: array("q"))
        self._last_entries = defaultdict[str, "array[int]"](lambda: array("q"))
        self._corrections: list[ClockCorrected] = []

    def take_correction(self, correction: ClockCorrected) -> None:
        self._corrections.append(correction)

    def take_entry(self, entry: EntrySealed, head: Head) -> None:
        days, last_entries = self._days[head.journal], self._last_entries[head.journal]
        day = day_of(entry.timestamp).toordinal()
        earlier = bisect_left(days, day)
        last_of_the_past = last_entries[earlier - 1] if earlier else self._start
        while self._corrections:
            correction, where = self._corrections.pop(), f"entry {head.entry} of {head.journal}"
            if (correction.journal, correction.entry, correction.timestamp) != (
                head.journal,
                head.entry,
                entry.timestamp,
            ):
                self._report(f"{where} holds a correction of the clock that is not dated with it.")
            elif correction.first_entry <= last_of_the_past:
                self._report(f"{where} moves entry {correction.first_entry}, of an earlier day, as if it were ahead.")
        del days[earlier:], last_entries[earlier:]
        days.append(day)
        last_entries.append(head.entry)
