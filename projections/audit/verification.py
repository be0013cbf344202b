"""Proving the history: every hash chain, every stream's numbering, the money, and the clock."""

import datetime as dt
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from ...domain import Register, StorageError
from ...domain.events import ClockCorrected, DayClosed, DaysReopened, EntrySealed
from ...domain.journal.cut import Cut, just_after, read_log, read_range
from ...domain.journal.mapper import decode
from ...domain.journal.recorder import Reader, StoredRow
from ...domain.journal.store import clock_fault
from ...domain.register import internals
from ...domain.values.clock import system_clock
from .chains import Chains, Head, WholeCommits
from .clearing import ClearingCheck
from .corrections import CorrectionCheck
from .dates import SavedDates
from .reconciliation import Reconciliation

MOST_PROBLEMS = 1000
PROGRESS_STEP = 10_000
_BEFORE_ALL = -(2**63)  # a row might have been planted before position 1

Progress = Callable[[int, int], object]


@dataclass(frozen=True, slots=True)
class Problem:
    """Something wrong in the log, at or just before `position`."""

    position: int
    text: str

    def __str__(self) -> str:
        return f"Row {self.position}: {self.text}"


@dataclass(frozen=True, slots=True)
class Verification:
    """What `verify` found: the first thousand `problems`, and the `heads` to keep somewhere else."""

    rows: int
    heads: tuple[Head, ...]
    problems: tuple[Problem, ...]

    @property
    def ok(self) -> bool:
        """Whether nothing is wrong."""
        return not self.problems


class LogCheck:
    """Takes rows in commit order. Its memory grows only with members, registers, holdings and what is open."""

    def __init__(
        self, heads: Iterable[Head | str] = (), stored: Reader | None = None, now: dt.datetime | None = None
    ) -> None:
        self.problems: list[Problem] = []
        self.rows = self.position = 0
        saved = [Head.parse(str(head)) for head in heads]
        self._chains, self._commits = Chains(saved, self.report), WholeCommits(self.report)
        self._dates = SavedDates(saved, now or system_clock(), self.report)
        self._corrections = CorrectionCheck(self.report)
        self._cash = Reconciliation(self.report, stored)
        self._clearing = ClearingCheck(self.report)

    @property
    def heads(self) -> tuple[Head, ...]:
        return self._chains.heads

    def report(self, text: str, position: int | None = None) -> None:
        if len(self.problems) < MOST_PROBLEMS:
            self.problems.append(Problem(self.position if position is None else position, text))

    def take(self, row: StoredRow) -> None:
        expected, self.position = max(self.position, 0) + 1, row.position
        self.rows += 1
        if self.position < 1:
            self.report("it was inserted before the start of the log.")
        elif self.position > expected:
            self.report(f"the {self.position - expected} row(s) from position {expected} were removed.", expected)
        try:
            event = decode(row)
        except StorageError:
            event = None
            self.report(f"{row.stream_id}, version {row.version}, cannot be read as {row.topic}.")
        if (head := self._chains.take(row, event)) and isinstance(event, EntrySealed):
            self._commits.take(event)
            self._dates.take_entry(event, head)
            self._corrections.take_entry(event, head)
        elif isinstance(event, ClockCorrected):
            self._corrections.take_correction(event)
        elif isinstance(event, DayClosed | DaysReopened):
            self._dates.take_close(event)
        elif event:
            self._cash.take(event)
            self._clearing.take(event)

    def finish(self) -> Verification:
        self._chains.finish()
        self._commits.finish()
        self._cash.finish()
        self._clearing.finish()
        return Verification(self.rows, self.heads, tuple(sorted(self.problems, key=lambda p: p.position)))


def verify(register: Register, heads: Iterable[Head | str] = (), progress: Progress | None = None) -> Verification:
    """Replay the whole log and check it.

    The `heads` of one earlier run expose a cut tail, a rewritten chain, and a later entry with an earlier date.
    `progress(done, total)` is called now and then.
    """
    store = internals(register).store
    log = store.recorder.pinned()
    check, end = LogCheck(heads, log, store.now()), log.last_position()
    for row in read_log(log, _BEFORE_ALL, end):
        check.take(row)
        if progress and not check.rows % PROGRESS_STEP:
            progress(check.rows, end)
    _check_streams(log, end, check)
    if not check.problems:  # the journals of a damaged log may not even open
        _check_clocks(log, store.now(), check)
    return check.finish()


def _check_clocks(log: Reader, now: dt.datetime, check: LogCheck) -> None:
    for cut in Cut.latest_of(log, [head.journal for head in check.heads]):
        if cut.is_ahead_of(now):
            check.report(clock_fault(cut, now), cut.position)


def _check_streams(log: Reader, end: int, check: LogCheck) -> None:
    """Read the rows again the way that commands and reports do, stream by stream."""
    found, stream, expected = 0, "", 1
    for position, stream_id, version, _, _ in read_range(log, ("", _BEFORE_ALL), "\x7f", end):
        if stream_id != stream:
            stream, expected = stream_id, 1
        if version != expected:
            check.report(f"{stream_id} goes on with version {version} where {expected} is due.", position)
        if type(version) is int:  # a damaged row may hold anything
            expected = version + 1
        found += 1
    if found != check.rows:
        check.report(f"the log has {check.rows} rows, but {found} are found by stream: an id or the index is damaged.")
        for row in read_log(log, _BEFORE_ALL, end):  # a read for each row is slow, so only once one is lost
            if not _found_by_stream(log, row):
                check.report(f"{row.stream_id}, version {row.version}, is not found in its stream.", row.position)


def _found_by_stream(log: Reader, row: StoredRow) -> bool:
    position, stream_id, version, _, _ = row
    if type(stream_id) is not str or type(version) is not int:
        return False
    return row in log.select_range((stream_id, max(version - 1, 0)), just_after(stream_id), position, 1)
