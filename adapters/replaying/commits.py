"""The log, cut into the transactions that wrote it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain, pairwise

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

    def join(self, part: "Commit") -> None:
        self.last_position = part.last_position
        self.rows += part.rows
        self.entry_rows += part.entry_rows
        self.entries += part.entries


def commits_ending(log: Reader, after: int, upto: int, end: int) -> Iterator[Commit]:
    """Those whose last row is after one position and not after another, in a log that is read no further than `end`."""
    rows = chain(read_log(log, _boundary_before(log, after), upto), read_log(log, upto, end))
    for commit in _commits_in(rows) if after < upto else ():
        if after < commit.last_position <= upto:
            yield commit
        if commit.last_position >= upto:
            return


def journal_of(row: StoredRow) -> str:
    return row.stream_id.partition("/")[0]


def _commits_in(rows: Iterable[StoredRow]) -> Iterator[Commit]:
    """A transaction has the adjacent entries that share a nonce, up to as many as they say."""
    commit: Commit | None = None
    for part in _parts_in(rows):
        if commit and part.entries and part.entries[0].nonce == commit.entries[0].nonce:
            commit.join(part)
        else:
            yield from filter(None, [commit])  # it has lost a journal
            commit = part
        if not commit.entries or len(commit.entries) >= (commit.entries[0].journals or 1):
            yield commit
            commit = None
    yield from filter(None, [commit])


def _parts_in(rows: Iterable[StoredRow]) -> Iterator[Commit]:
    """Each has one journal's rows, and ends with their entry."""
    part: Commit | None = None
    for row in rows:
        part = part or Commit(row.position)
        part.add(row)
        if part.entry_rows:
            yield part
            part = None
    yield from filter(None, [part])


def _boundary_before(log: Reader, position: int) -> int:
    """An entry up to a position whose nonce the next one does not share, or 0.

    Two entries alone decide this, so even a damaged log is cut in the same places wherever the reading starts.
    """
    start, span = position, 16
    while start > 0:
        start, span = max(position - span, 0), span * 2
        entries = (row for row in read_log(log, start, position) if row.topic == EntrySealed.topic)
        if found := [row.position for row, following in pairwise(entries) if not _share_a_nonce(row, following)]:
            return found[-1]
    return 0


def _share_a_nonce(row: StoredRow, other: StoredRow) -> bool:
    first, second = _readable(row), _readable(other)
    return isinstance(first, EntrySealed) and isinstance(second, EntrySealed) and first.nonce == second.nonce


def _readable(row: StoredRow) -> Event | None:
    try:
        return decode(row)
    except StorageError:
        return None
