"""The log, cut into the transactions that wrote it."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import cast

from ...domain import StorageError
from ...domain.journal.entries import EntrySealed
from ...domain.journal.mapper import decode
from ...domain.journal.recorder import Row


@dataclass
class Commit:
    """One transaction as it is stored: its events and sources, and the entry that seals them in each journal."""

    first_position: int
    last_position: int = 0
    rows: list[Row] = field(default_factory=list[Row])
    entry_rows: list[Row] = field(default_factory=list[Row])
    entries: list[EntrySealed] = field(default_factory=list[EntrySealed])


def commits_in(log: Iterable[Row]) -> Iterator[Commit]:
    """A transaction ends at an entry, unless the next row is of a journal that was committed with it."""
    commit, sealed, awaited = None, False, set[str]()
    for row in log:
        if commit and sealed and journal_of(row) not in awaited:
            yield commit
            commit, awaited = None, set[str]()
        commit = commit or Commit(row.position)
        commit.last_position = row.position
        sealed = row.topic == EntrySealed.topic
        if not sealed:
            commit.rows.append(row)
            continue
        commit.entry_rows.append(row)
        with suppress(StorageError):  # without its entry, the transaction is reported as unsealed
            entry = cast("EntrySealed", decode(row))
            if not commit.entries:
                awaited = set(entry.joint or ())
            commit.entries.append(entry)
        awaited.discard(journal_of(row))
    if commit:
        yield commit


def journal_of(row: Row) -> str:
    return row.stream_id.partition("/")[0]
