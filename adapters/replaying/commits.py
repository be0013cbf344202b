"""The log, cut into the transactions that wrote it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise, takewhile

from ...domain import StorageError
from ...domain.journal.aggregate import Event
from ...domain.journal.cut import read_log
from ...domain.journal.entries import EntrySealed
from ...domain.journal.mapper import decode
from ...domain.journal.recorder import Reader, StoredRow


@dataclass
class Commit:
    """One transaction as it is stored: its events and sources, and the entry that seals them in each journal."""

    first_position: int
    last_position: int = 0
    rows: list[StoredRow] = field(default_factory=list[StoredRow])
    entry_rows: list[StoredRow] = field(default_factory=list[StoredRow])
    entries: list[EntrySealed] = field(default_factory=list[EntrySealed])

    @property
    def journals(self) -> list[str]:
        return [entry.journal for entry in self.entries]

    def add(self, row: StoredRow) -> None:
        self.last_position = row.position
        if row.topic != EntrySealed.topic:
            self.rows.append(row)
            return
        self.entry_rows.append(row)
        if isinstance(entry := _readable(row), EntrySealed):  # without it, the transaction is reported as unsealed
            self.entries.append(entry)


def commits_ending(log: Reader, after: int, upto: int, end: int) -> Iterator[Commit]:
    """Those whose last row is after one position and not after another, in a log that is read no further than `end`."""
    start = _last_boundary(log, after, end)
    commits = _commits_in(read_log(log, start, _position_after(log, upto, end)))
    return takewhile(lambda commit: commit.last_position <= upto, commits) if after < upto else iter(())


def journal_of(row: StoredRow) -> str:
    return row.stream_id.partition("/")[0]


def _commits_in(rows: Iterable[StoredRow]) -> Iterator[Commit]:
    commit, previous = None, None
    for row in rows:
        if commit and previous and _is_boundary(previous, row):
            yield commit
            commit = None
        commit = commit or Commit(row.position)
        commit.add(row)
        previous = row
    if commit:
        yield commit


def _is_boundary(row: StoredRow, following: StoredRow) -> bool:
    """A transaction ends at an entry, unless the next row is of an entry that was committed with that one.

    Two rows alone decide this, so even a damaged log is cut in the same places wherever the reading starts.
    """
    if row.topic != EntrySealed.topic:
        return False
    entry = _readable(row)
    if not isinstance(entry, EntrySealed) or not entry.joint or journal_of(following) not in entry.joint:
        return True
    event = _readable(following)
    return event is None or event.entry != entry.joint[event.journal]


def _last_boundary(log: Reader, position: int, end: int) -> int:
    """The last row of the last transaction that ends at or before a position, or 0."""
    upto, start, span = _position_after(log, position, end), position, 16
    while start > 0:
        start, span = max(position - span, 0), span * 2
        pairs = pairwise(read_log(log, start, upto))
        if boundaries := [row.position for row, following in pairs if _is_boundary(row, following)]:
            return boundaries[-1]
    return 0


def _position_after(log: Reader, position: int, end: int) -> int:
    """That of the next row, which shows whether a transaction ends here. Rows may have been removed."""
    following = log.select_log(position, end, 1)
    return following[0].position if following else end


def _readable(row: StoredRow) -> Event | None:
    try:
        return decode(row)
    except StorageError:
        return None
