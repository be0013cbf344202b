"""The entries of one commit in several journals. None names the others, but they are adjacent and share a nonce."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice
from typing import cast

from ..values.errors import StorageError
from .cut import Cut, just_after, stream_id
from .entries import BatchExecuted, EntrySealed, Source
from .mapper import decode, encode
from .recorder import LATEST, Reader, StoredRow


def commit_of(cut: Cut) -> dict[str, StoredRow]:
    """By journal and in the log's order, the entries that were committed with a cut's last one, and that one."""
    return _commit_around(cut.recorder, cut.head_row) if cut.head_row else {}


def sources_of(cut: Cut) -> Iterator[Source]:
    """What asked for a cut's last commit, as each of its journals keeps that."""
    return (Cut(cut.recorder, journal, row).note_at(Source, row.version) for journal, row in commit_of(cut).items())


def source_of(cut: Cut, entry: EntrySealed, batch: BatchExecuted) -> str | None:
    """The paper that a batch was keyed in from. Of the members' journals, only its holder's names it."""
    if not entry.source_elsewhere:
        return batch.source
    batches = sources_of(cut.at_entry(entry.entry))
    return next((each.source for each in batches if isinstance(each, BatchExecuted) and each.source), None)


class Joints:
    """Gives entries their `joint`, as a host reads them. It keeps the last commit, whose entries come in a row."""

    def __init__(self, log: Reader) -> None:
        self._log, self._commit = log, dict[str, StoredRow]()

    def filled(self, row: StoredRow) -> StoredRow:
        if row.topic != EntrySealed.topic or b'"journals":' not in row.state:
            return row
        entry, commit = cast("EntrySealed", decode(row)), self._commit
        if commit.get(entry.journal) != row:
            self._commit = commit = _commit_around(self._log, row)
        joint = {journal: each.version for journal, each in commit.items() if journal != entry.journal}
        return encode(replace(entry, joint=joint)).at(row.position)


def _commit_around(log: Reader, row: StoredRow) -> dict[str, StoredRow]:
    entry = cast("EntrySealed", decode(row))
    wanted = (entry.journals or 1) - 1
    others = list(islice(chain(_before(log, row, entry), _after(log, row, entry)), wanted))
    if len(others) < wanted:
        raise StorageError(f"Entry {entry.entry} of {entry.journal} has lost a journal of its commit: run verify.")
    return {each.stream_id.partition("/")[0]: each for each in sorted([row, *others])}


def _before(log: Reader, row: StoredRow, entry: EntrySealed) -> Iterator[StoredRow]:
    while (position := row.position - entry.rows - 1) > 0:
        if not (found := _of_commit(log.select_log(position - 1, position, 1), entry.nonce)):
            return
        row, entry = found
        yield row


def _after(log: Reader, row: StoredRow, entry: EntrySealed) -> Iterator[StoredRow]:
    while following := log.select_log(row.position, LATEST, 1):
        first = decode(following[0])
        id = stream_id(first.journal, EntrySealed)
        if not (found := _of_commit(log.select_range((id, first.entry - 1), just_after(id), LATEST, 1), entry.nonce)):
            return
        row, _ = found
        yield row


def _of_commit(rows: list[StoredRow], nonce: str) -> tuple[StoredRow, EntrySealed] | None:
    entry = decode(rows[0]) if rows else None
    return (rows[0], entry) if isinstance(entry, EntrySealed) and entry.nonce == nonce else None
