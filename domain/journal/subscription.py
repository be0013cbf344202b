"""Following the log as it grows."""

from collections import deque
from collections.abc import Iterable
from threading import Lock
from typing import Self

from ..values.errors import StorageError
from .aggregate import EVENT_TYPES
from .joint import Joints
from .mapper import decode
from .recorded import Recorded
from .recorder import LATEST, PAGE_ROWS, Reader, Recorder, StoredRow, Unreachable


class Subscription:
    """The events after a position, in commit order. At the end of the log it waits for more, until it is stopped.

    It outlasts any absence of the server. It has no thread of its own, and reads only while it is iterated.
    """

    def __init__(self, recorder: Recorder, after: int, topics: Iterable[str]) -> None:
        if isinstance(topics, str):
            raise TypeError(f"topics is one text. Give a list of them, as in [{topics!r}].")
        self._topics = frozenset(topics)
        if unknown := self._topics - EVENT_TYPES.keys():
            raise ValueError(f"No event has the topic {min(unknown, key=str)!r}. Give such as events.CashPosted.topic.")
        require_position(recorder, after)
        self._recorder = recorder
        self._log = recorder.impatient()  # the waiting is done here, where a stop can end it
        self._joints = Joints(self._log)
        self._position = after
        self._last_read = self._row_at_position(recorder)
        self._rows = deque[StoredRow]()
        self._commits = recorder.watch()
        self._reading = Lock()
        self._stopped = False

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Recorded:
        row = self._next_row()
        return Recorded(row.position, decode(row))

    def stop(self) -> None:
        """End the iteration. Any thread may call this, and so may a signal handler."""
        self._stopped = True
        self._release()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def _next_row(self) -> StoredRow:
        with self._reading:
            while not (self._rows or self._stopped):
                if not self._read_page():
                    self._wait_for_commit()
            row = None if self._stopped else self._rows.popleft()
        if self._stopped:
            self._release()
        if row is None:
            raise StopIteration
        return row

    def _read_page(self) -> bool:
        """Whether there were new rows, of any topic."""
        try:
            page = self._log.select_log(self._position, LATEST, PAGE_ROWS)
            if self._row_at_position(self._log) != self._last_read:
                raise StorageError(
                    f"Row {self._position} is no longer the one that was read: the store was restored, or failed "
                    "over to a replica that lacked it. Build again whatever followed this log."
                )
            wanted = [self._joints.filled(row) for row in page if not self._topics or row.topic in self._topics]
        except Unreachable:
            return False
        if page:
            self._position, self._last_read = page[-1].position, page[-1:]
            self._rows.extend(wanted)
        return bool(page)

    def _row_at_position(self, log: Reader) -> list[StoredRow]:
        return log.select_log(self._position - 1, self._position, 1)

    def _wait_for_commit(self) -> None:
        for may_have_grown in self._commits:
            if may_have_grown or self._stopped:
                return
        self._commits = self._recorder.watch()  # an exception, such as KeyboardInterrupt, has ended the old one

    def _release(self) -> None:
        """Give up the watch. A thread that is reading does that itself, once it sees the stop."""
        if self._reading.acquire(blocking=False):
            try:
                self._commits.close()
            finally:
                self._reading.release()


def require_position(recorder: Reader, position: int) -> int:
    """Refuse a position that the log has not reached, and return the last that it has."""
    end = recorder.last_position()
    if not 0 <= position <= end:
        raise ValueError(f"The log has no position {position}: it ends at {end}. Was the store restored from a copy?")
    return end
