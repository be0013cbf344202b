"""Checking each journal's hash chain against the rows that it seals."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from hashlib import sha256
from typing import NamedTuple

from ...domain.journal.aggregate import Event
from ...domain.journal.cut import Cut
from ...domain.journal.entries import EntrySealed, entry_hash, framed, unseal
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


def head_of(cut: Cut) -> Head:
    return Head(cut.journal, cut.entry, (cut.head and cut.head.hash) or "")


class Chains:
    """Takes rows in commit order, and keeps only each journal's head and a digest of the open transaction.

    One journal's rows may start `after` a head.
    """

    def __init__(self, saved: Iterable[Head], report: Callable[[str], None], after: Head | None = None) -> None:
        self._report = report
        self._heads = {after.journal: after} if after else {}
        self._saved = defaultdict[tuple[str, int], set[Head]](set)
        for head in saved:
            self._saved[head.journal, head.entry].add(head)
        self._begin_transaction()

    @property
    def heads(self) -> tuple[Head, ...]:
        return tuple(sorted(self._heads.values()))

    def _begin_transaction(self) -> None:
        self._digest, self._count, self._first_rows = sha256(), 0, list[StoredRow]()

    def take(self, row: StoredRow, event: Event | None) -> Head | None:
        """Only an entry's `event` is needed. Returns the head that an entry makes."""
        if isinstance(event, EntrySealed) and type(row.stream_id) is str and type(row.version) is int:
            return self._close_transaction(event, row)
        self._digest.update(framed(row.stream_id, row.version, row.topic, row.state))
        self._count += 1
        if self._count <= _STREAMS_NAMED:
            self._first_rows.append(row._replace(state=b""))
        return None

    def _close_transaction(self, entry: EntrySealed, row: StoredRow) -> Head:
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
        if self._saved.pop((head.journal, head.entry), set[Head]()) - {head}:
            self._report(f"{where} differs from the saved head: the chain was rewritten.")
        self._heads[head.journal] = head
        self._begin_transaction()
        return head

    def _among(self) -> str:
        named = ", ".join(f"{row.stream_id} v{row.version}" for row in self._first_rows)
        more = ", ..." if self._count > _STREAMS_NAMED else ""
        return f"from position {self._first_rows[0].position} on ({named}{more})" if named else "before it"

    def finish(self) -> None:
        if self._count:
            self._report(f"no journal entry seals the last {self._count} row(s), {self._among()}.")
        for journal, entry in sorted(self._saved):
            self._report(f"the saved head, entry {entry} of {journal}, is gone: the tail was cut off.")


class WholeCommits:
    """Takes entries in commit order. Those of one commit are adjacent, share a nonce, and say how many they are."""

    def __init__(self, report: Callable[[str], None]) -> None:
        self._report = report
        self._first: EntrySealed | None = None
        self._due = 0

    def take(self, entry: EntrySealed) -> None:
        if self._first is None or entry.nonce != self._first.nonce or not self._due:
            self.finish()
            self._first, self._due = entry, entry.journals or 1
        self._due -= 1

    def finish(self) -> None:
        if self._first and self._due > 0:
            where = f"entry {self._first.entry} of {self._first.journal}"
            self._report(f"an entry of another journal was committed with {where}, but is gone.")
