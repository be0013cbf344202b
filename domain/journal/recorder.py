"""What the domain asks of storage: an `eventsourcing` recorder with batched and ordered reads."""

from collections.abc import Generator, Iterable, Mapping, Sequence
from contextlib import AbstractContextManager
from typing import NamedTuple, Protocol

from ..values.errors import StorageError


class StoredRow(NamedTuple):
    """A stored event. `position` is its place in the log, and `version` its place in its stream."""

    position: int
    stream_id: str
    version: int
    topic: str
    state: bytes

    def without_position(self) -> "NewRow":
        return NewRow(self.stream_id, self.version, self.topic, self.state)


class NewRow(NamedTuple):
    """A row that has no position yet."""

    stream_id: str
    version: int
    topic: str
    state: bytes

    def at(self, position: int) -> StoredRow:
        return StoredRow(position, *self)


Heads = Mapping[str, StoredRow | None]
"""What a decision stands on: the last entry of each journal that it read, by stream id. None if it was empty."""

LATEST = 2**63 - 1
PAGE_ROWS = 2000
PAGE_BYTES = 4 * 2**20
WATCH_STEP = 0.05  # seconds


class Unreachable(StorageError):
    """The database's server cannot be reached, or the connection to it was lost."""


class CutLost(StorageError):
    """The store no longer has rows that it had when a read began."""


class Reader(Protocol):
    """Positions count from 1 in commit order, without gaps. `upto` hides every row after that position.

    A page has at most `limit` rows, and ends early with the row that takes it past `PAGE_BYTES`.
    """

    def select_streams(self, ids: Sequence[str], upto: int) -> list[StoredRow]:
        """Every row of these streams, each stream in version order."""
        ...

    def select_last(self, ids: Sequence[str], upto: int) -> list[StoredRow]:
        """The last row of each of these streams that has one."""
        ...

    def select_range(self, after: tuple[str, int], before: str, upto: int, limit: int) -> list[StoredRow]:
        """A page of the rows after an id and version and before an id, in byte order of id, then version."""
        ...

    def select_log(self, after: int, upto: int, limit: int) -> list[StoredRow]:
        """A page of the rows after a position, in commit order."""
        ...

    def last_position(self) -> int:
        """The position of the last row, or 0."""
        ...


class Recorder(Reader, Protocol):
    """A failure is a `StorageError`, but a version already taken or a lost head is eventsourcing's `IntegrityError`."""

    def append(self, rows: Sequence[NewRow], heads: Heads) -> None:
        """Append the rows durably, all or none, unless a head is no longer stored, as after a failover.

        A journal that is only read may have grown since its head.
        """

    def confirm(self, heads: Heads) -> None:
        """Wait until the heads are as durable as an append would make them. A row can be visible before that."""

    def reserved(self, journals: Sequence[str]) -> AbstractContextManager[None]:
        """Make other writers to these journals wait until this thread appends or leaves the block.

        It only gives a writer its turn. If it is lost with a connection, the versions still keep the order.
        """
        ...

    def restore(self, rows: Iterable[StoredRow]) -> None:
        """Fill an empty log, all or nothing. An exception from `rows` leaves it empty."""

    def pinned(self) -> Reader:
        """The log as it ends now, for reads that must agree with each other. It holds no lock or connection.

        Each of them raises `CutLost` unless the store still has all of that log. A transaction needs no pin,
        because `append` checks its heads.
        """
        ...

    def impatient(self) -> Reader:
        """The same log, whose reads raise `Unreachable` at once instead of waiting for the server."""
        ...

    def watch(self) -> Generator[bool]:
        """For ever: wait for up to `WATCH_STEP`, and tell whether the log may have grown. It needs no clock.

        After a True the caller may stay away for any time. After a False it must ask again, or close the watch.
        """
        ...

    def close(self) -> None: ...
