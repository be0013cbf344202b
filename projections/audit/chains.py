"""Checking each journal's hash chain against the rows that it seals."""

import re
from collections.abc import Callable, Iterable
from hashlib import sha256
from typing import NamedTuple

from ...domain import StorageError
from ...domain.journal.aggregate import Event
from ...domain.journal.entries import EntrySealed, entry_hash, framed, unseal
from ...domain.journal.mapper import decode
from ...domain.journal.recorder import StoredRow

_STREAMS_NAMED = 4


class Head(NamedTuple):
    """The end of a journal's chain. As text it is `journal:entry:hash`."""

    journal: str
    entry: int
    hash: str

    def __str__(self) -> str:
        return f"{self.journal}:{self.entry}:{self.hash}"

    @staticmethod
    def parse(text: str) -> "Head":
        """Read a head back from its text."""
        if found := re.fullmatch(r"([^:\s]+):([1-9][0-9]{0,17}):([0-9a-f]{64})", text.strip()):
            return Head(found[1], int(found[2]), found[3])
        raise ValueError(f"{text[:100]!r} is not a chain head. Give it as it was printed: journal:entry:hash.")


class Chains:
    """Takes rows in commit order, and keeps only each journal's head and a digest of the open transaction."""

    def __init__(self, saved: Iterable[Head], report: Callable[[str], None]) -> None:
        self._report = report
        self._heads: dict[str, Head] = {}
        self._saved = set(saved)
        self._saved_entries = {(head.journal, head.entry) for head in self._saved}
        self._commit: EntrySealed | None = None
        self._entries_due = 0  # of that commit
        self._begin_transaction()

    @property
    def heads(self) -> tuple[Head, ...]:
        return tuple(sorted(self._heads.values()))

    def _begin_transaction(self) -> None:
        self._digest, self._count, self._first_rows = sha256(), 0, list[StoredRow]()

    def take(self, row: StoredRow) -> Event | None:
        """Returns the row's event, unless it is a journal entry or cannot be read."""
        try:
            event = decode(row)
        except StorageError:
            event = None
            self._report(f"{row.stream_id}, version {row.version}, cannot be read as {row.topic}.")
        if isinstance(event, EntrySealed) and type(row.stream_id) is str and type(row.version) is int:
            self._close_transaction(event, row)
            return None
        self._digest.update(framed(row.stream_id, row.version, row.topic, row.state))
        self._count += 1
        if self._count <= _STREAMS_NAMED:
            self._first_rows.append(row._replace(state=b""))
        return event

    def _close_transaction(self, entry: EntrySealed, row: StoredRow) -> None:
        head = Head(entry.journal, entry.originator_version, entry.hash or "")
        previous = self._heads.get(head.journal, Head(head.journal, 0, ""))
        where = f"entry {head.entry} of {head.journal}"
        unsealed = framed(row.stream_id, row.version, row.topic, unseal(row.state, head.hash))
        if head.entry != previous.entry + 1:
            self._report(f"{where} follows entry {previous.entry}: entries were removed, inserted or moved.")
        elif entry.rows != self._count:
            change = "removed" if self._count < entry.rows else "inserted"
            self._report(f"{where} sealed {entry.rows} rows but has {self._count}: rows were {change} {self._among()}.")
        elif entry_hash(previous.hash, self._digest.hexdigest(), unsealed) != head.hash:
            self._report(f"{where} does not match its hash: it was changed, or a row {self._among()} was.")
        if (head.journal, head.entry) in self._saved_entries:
            for saved in [
                saved for saved in self._saved if saved.journal == head.journal and saved.entry == head.entry
            ]:
                self._saved.remove(saved)
                if saved != head:
                    self._report(f"{where} differs from the saved head: the chain was rewritten.")
        self._heads[head.journal] = head
        if self._commit is None or entry.nonce != self._commit.nonce or not self._entries_due:
            self._require_whole_commit()
            self._commit, self._entries_due = entry, entry.journals or 1
        self._entries_due -= 1
        self._begin_transaction()

    def _require_whole_commit(self) -> None:
        if self._commit and self._entries_due > 0:
            where = f"entry {self._commit.entry} of {self._commit.journal}"
            self._report(f"an entry of another journal was committed with {where}, but is gone.")

    def _among(self) -> str:
        named = ", ".join(f"{row.stream_id} v{row.version}" for row in self._first_rows)
        more = ", ..." if self._count > _STREAMS_NAMED else ""
        return f"from position {self._first_rows[0].position} on ({named}{more})" if named else "before it"

    def finish(self) -> None:
        if self._count:
            self._report(f"no journal entry seals the last {self._count} row(s), {self._among()}.")
        for saved in sorted(self._saved):
            self._report(f"the saved head, entry {saved.entry} of {saved.journal}, is gone: the tail was cut off.")
        self._require_whole_commit()
