"""Reading one journal as it stood at one entry.

A cut is a position in an append-only log, so it stays consistent for as long as it is read, and holds no lock.
"""

import datetime as dt
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import groupby
from operator import itemgetter
from typing import Any, TypeVar, cast

from ..values.errors import StorageError
from .aggregate import Aggregate, Event, Note
from .entries import HOUSE, EntrySealed
from .mapper import decode
from .recorder import LATEST, PAGE_ROWS, Recorder, Row

A = TypeVar("A", bound=Aggregate)
N = TypeVar("N", bound=Note)
Kind = type[Aggregate] | type[Note]


class Cut:
    """Streams are named `<journal>/<kind>/<key>`. What has been loaded once is kept."""

    def __init__(self, recorder: Recorder, journal: str, head: Row | None) -> None:
        self.recorder = recorder
        self.journal = journal
        self.head = cast("EntrySealed", decode(head)) if head else None
        self.entry = head[2] if head else 0
        self.position = head[0] if head else 0
        self._loaded: defaultdict[str, dict[str, Any]] = defaultdict(dict)

    @staticmethod
    def latest(recorder: Recorder, journal: str, upto: int = LATEST) -> "Cut":
        heads = recorder.select_last([f"{journal}/{EntrySealed.stream}/"], upto)
        return Cut(recorder, journal, heads[0] if heads else None)

    def at_entry(self, entry: int) -> "Cut":
        return Cut(self.recorder, self.journal, self._row(EntrySealed, entry) if entry else None)

    def until(self, moment: dt.datetime) -> "Cut":
        """The journal at its last entry not after the moment. Entries are in time order, so this bisects."""
        if self.head is None or self.head.timestamp <= moment:
            return self
        opening = 1 if self.journal == HOUSE else 0  # the store's creation counts as before everything
        entries = range(1, self.entry + 1)
        found = bisect_right(entries, moment, opening, key=lambda n: self.note_at(EntrySealed, n).timestamp)
        return self.at_entry(found)

    def id_of(self, kind: Kind, key: str = "") -> str:
        return f"{self.journal}/{kind.stream}/{key}"

    def load(self, kind: type[A], key: str = "") -> A:
        try:
            return self._loaded[kind.stream][key]
        except KeyError:
            self.fetch(kind, [key])
            return self._loaded[kind.stream][key]

    def last(self, kind: type[N], key: str = "") -> N | None:
        try:
            return self._loaded[kind.stream][key]
        except KeyError:
            self.fetch(kind, [key])
            return self._loaded[kind.stream][key]

    def fetch(self, kind: Kind, keys: Iterable[str]) -> None:
        """Load many streams with one read."""
        prefix, loaded = self.id_of(kind), self._loaded[kind.stream]
        ids = {key: prefix + key for key in keys if key not in loaded}
        if not ids:
            return
        if issubclass(kind, Note):
            rows = self._select(list(ids.values()), last_only=True)
            loaded.update(dict.fromkeys(ids) | {row[1].removeprefix(prefix): decode(row) for row in rows})
            return
        aggregates = {key: kind.blank(stream_id) for key, stream_id in ids.items()}
        for row in self._select(list(ids.values()), kind.last_event_suffices):
            aggregate = aggregates[row[1].removeprefix(prefix)]
            if kind.last_event_suffices:
                aggregate.version = row[2] - 1
            decode(row).mutate(aggregate)
        loaded.update(aggregates)

    def _select(self, ids: list[str], last_only: bool) -> list[Row]:
        return (self.recorder.select_last if last_only else self.recorder.select_streams)(ids, self.position)

    def note_at(self, kind: type[N], version: int) -> N:
        return cast("N", decode(self._row(kind, version)))

    def rows(self, kind: Kind, key: str = "", after: int = 0) -> Iterator[Row]:
        """One stream's rows after a version."""
        stream_id = self.id_of(kind, key)
        return read_range(self.recorder, (stream_id, after), just_after(stream_id), self.position)

    def events(self, kind: Kind, key: str = "", after: int = 0) -> Iterator[Event]:
        return map(decode, self.rows(kind, key, after))

    def streams(self, kind: Kind) -> Iterator[list[Event]]:
        """The events of every stream of a kind, stream by stream in key order, in constant memory."""
        start = self.id_of(kind)
        for _, rows in groupby(read_range(self.recorder, (start, 0), start + "\x7f", self.position), itemgetter(1)):
            yield list(map(decode, rows))

    def scan(self, kind: type[A]) -> Iterator[A]:
        """Every aggregate of a kind, in key order. They are not kept."""
        return (kind.blank(events[0].originator_id).replay(events) for events in self.streams(kind))

    def scan_notes(self, kind: type[N]) -> Iterator[N]:
        """The last note of every stream of a kind, in key order."""
        return (cast("N", events[-1]) for events in self.streams(kind))

    def _row(self, kind: Kind, version: int) -> Row:
        stream_id = self.id_of(kind)
        rows = self.recorder.select_range((stream_id, version - 1), just_after(stream_id), self.position, 1)
        if not rows or rows[0][2] != version:
            raise StorageError(f"Version {version} of {stream_id} is missing from the store: run verify.")
        return rows[0]


def just_after(stream_id: str) -> str:
    return stream_id + " "  # a space sorts before every character that an id may hold


def read_range(recorder: Recorder, after: tuple[str, int], before: str, upto: int) -> Iterator[Row]:
    """Rows in order of stream id and version."""
    while page := recorder.select_range(after, before, upto, PAGE_ROWS):
        yield from page
        after = page[-1][1:3]


def read_log(recorder: Recorder, after: int, upto: int) -> Iterator[Row]:
    """Rows in commit order, after one position and up to another."""
    while page := recorder.select_log(after, upto, PAGE_ROWS):
        yield from page
        after = page[-1][0]
