"""Reading one journal as it stood at one entry.

A cut is a position in an append-only log, so it stays consistent for as long as it is read, and holds no lock.
Outside a transaction, give it a pinned reader, which notices if a failover takes that position away.
"""

import datetime as dt
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property, partial
from itertools import chain, groupby
from operator import attrgetter
from typing import Any, TypeVar, cast

from ..values.clock import TOLERATED_SKEW
from ..values.errors import StorageError
from .aggregate import Aggregate, Event, Note
from .corrections import ClockCorrected, decode_corrected
from .entries import HOUSE, EntrySealed
from .mapper import decode
from .recorder import LATEST, PAGE_BYTES, PAGE_ROWS, Reader, StoredRow

A = TypeVar("A", bound=Aggregate)
N = TypeVar("N", bound=Note)
Kind = type[Aggregate] | type[Note]


class Cut:
    """Streams are named `<journal>/<kind>/<key>`. What has been loaded once is kept."""

    def __init__(
        self, recorder: Reader, journal: str, head_row: StoredRow | None, corrections: Sequence[ClockCorrected] = ()
    ) -> None:
        self.recorder, self.journal, self.head_row, self.corrections = recorder, journal, head_row, corrections
        self.decode: Callable[[StoredRow], Event] = partial(decode_corrected, corrections) if corrections else decode
        self.entry = head_row.version if head_row else 0
        self.position = head_row.position if head_row else 0
        self._loaded: defaultdict[str, dict[str, Any]] = defaultdict(dict)

    @cached_property
    def head(self) -> EntrySealed | None:
        return cast("EntrySealed", self.decode(self.head_row)) if self.head_row else None

    @staticmethod
    def latest(recorder: Reader, journal: str, upto: int = LATEST) -> "Cut":
        return Cut.latest_of(recorder, [journal], upto)[0]

    @staticmethod
    def latest_of(recorder: Reader, journals: Sequence[str], upto: int = LATEST) -> list["Cut"]:
        """Each journal at its last entry, with one read."""
        return Cut.latest_with(recorder, journals, [], upto)[0]

    @staticmethod
    def latest_with(
        recorder: Reader, journals: Sequence[str], notes: Sequence[str], upto: int = LATEST
    ) -> tuple[list["Cut"], list[Event]]:
        """The same read also gives the last note of each of some streams that has one."""
        ids = [(stream_id(journal, EntrySealed), stream_id(journal, ClockCorrected)) for journal in journals]
        last = {row.stream_id: row for row in recorder.select_last(list(chain(*ids, notes)), upto)}
        cuts: list[Cut] = []
        for journal, (entries, clock) in zip(journals, ids, strict=True):
            rows = recorder.select_streams([clock], last[clock].position) if clock in last else ()
            corrections = [cast("ClockCorrected", decode(row)) for row in rows]
            cuts.append(Cut(recorder, journal, last.get(entries), corrections))
        return cuts, [decode(last[id]) for id in notes if id in last]

    def at_entry(self, entry: int) -> "Cut":
        return Cut(self.recorder, self.journal, self._row(EntrySealed, entry) if entry else None, self.corrections)

    def each_entry(self, after: int = 0) -> Iterator["Cut"]:
        """The journal at each of its entries after one."""
        return (Cut(self.recorder, self.journal, row, self.corrections) for row in self.rows(EntrySealed, after=after))

    def decided(self) -> Iterator[StoredRow]:
        """The events of the last entry, without its source, which may be a large file."""
        source = self.position - 1
        return read_log(self.recorder, source - self.head.rows, source - 1) if self.head else iter(())

    @property
    def reached(self) -> dt.datetime | None:
        """The time of the last entry. Creating the store dates nothing, so a test may freeze time after that."""
        return self.head.timestamp if self.head and (self.journal, self.entry) != (HOUSE, 1) else None

    def is_ahead_of(self, now: dt.datetime) -> bool:
        """Whether the journal has run further ahead of a clock than two sound clocks may differ."""
        return self.reached is not None and self.reached - now > TOLERATED_SKEW

    def until(self, moment: dt.datetime) -> "Cut":
        """The journal at its last entry not after the moment. Entries are in time order, so this bisects."""
        if self.head is None or self.head.timestamp <= moment:
            return self
        opening = 1 if self.journal == HOUSE else 0  # the store's creation counts as before everything
        entries = range(1, self.entry + 1)
        found = bisect_right(entries, moment, opening, key=lambda n: self.note_at(EntrySealed, n).timestamp)
        return self.at_entry(found)

    def id_of(self, kind: Kind, key: str = "") -> str:
        return stream_id(self.journal, kind, key)

    def load(self, kind: type[A], key: str = "") -> A:
        return self._loaded[kind.stream].get(key) or self._get(kind, key)

    def load_all(self, kind: type[A], keys: Sequence[str]) -> list[A]:
        self.fetch(kind, keys)
        return list(map(self._loaded[kind.stream].__getitem__, keys))

    def last(self, kind: type[N], key: str = "") -> N | None:
        return self._get(kind, key)

    def has_loaded(self, kind: Kind, key: str = "") -> bool:
        return key in self._loaded[kind.stream]

    def _get(self, kind: Kind, key: str) -> Any:
        loaded = self._loaded[kind.stream]
        if key not in loaded:
            self.fetch(kind, [key])
        return loaded[key]

    def fetch(self, kind: Kind, keys: Iterable[str]) -> None:
        """Load many streams with one read."""
        if missing := self._missing(kind, keys):
            self._restore(kind, missing, read_streams(self.recorder, kind, list(missing), self.position))

    def _missing(self, kind: Kind, keys: Iterable[str]) -> dict[str, str]:
        """The keys that are not loaded, by stream id."""
        prefix, loaded = self.id_of(kind), self._loaded[kind.stream]
        return {prefix + key: key for key in keys if key not in loaded}

    def _restore(self, kind: Kind, missing: Mapping[str, str], rows: Mapping[str, list[StoredRow]]) -> None:
        loaded = self._loaded[kind.stream]
        if issubclass(kind, Note):
            for id, key in missing.items():
                loaded[key] = self.decode(rows[id][-1]) if id in rows else None
            return
        for id, key in missing.items():
            loaded[key] = aggregate = kind.blank(id)
            if id in rows and kind.last_event_suffices:
                aggregate.version = rows[id][-1].version - 1
                aggregate.replay([self.decode(rows[id][-1])])
            elif id in rows:
                aggregate.replay(map(self.decode, rows[id]))

    def _range(self, after: tuple[str, int], before: str) -> Iterator[StoredRow]:
        return read_range(self.recorder, after, before, self.position)

    def afresh(self) -> "Cut":
        """The same cut with nothing loaded, for reading more than should be kept."""
        return Cut(self.recorder, self.journal, self.head_row, self.corrections)

    def event_at(self, kind: Kind, version: int, key: str = "") -> Event:
        return self.decode(self._row(kind, version, key))

    def row_at(self, kind: Kind, version: int) -> StoredRow:
        return self._row(kind, version)

    def note_at(self, kind: type[N], version: int, key: str = "") -> N:
        return cast("N", self.event_at(kind, version, key))

    def version_of(self, kind: Kind, key: str = "") -> int:
        """How many events a stream has."""
        found = self._get(kind, key)
        return found.version if isinstance(found, Aggregate) else found.originator_version if found else 0

    def rows(self, kind: Kind, key: str = "", after: int = 0) -> Iterator[StoredRow]:
        """One stream's rows after a version."""
        id = self.id_of(kind, key)
        return self._range((id, after), just_after(id))

    def rows_between(self, kind: Kind, after: int, before: int) -> Iterator[StoredRow]:
        """The stored rows of a kind's only stream between two versions. No other row is read."""
        id = self.id_of(kind)
        while (wanted := min(before - after - 1, PAGE_ROWS)) > 0 and (
            page := self.recorder.select_range((id, after), just_after(id), self.position, wanted)
        ):
            yield from page
            after = page[-1].version

    def rows_under(self, kind: Kind, prefix: str = "") -> Iterator[StoredRow]:
        """The rows of every stream of a kind whose key starts so, in order of key and version."""
        start = self.id_of(kind, prefix)
        return self._range((start, 0), start + "\x7f")

    def events(self, kind: Kind, key: str = "", after: int = 0) -> Iterator[Event]:
        return map(self.decode, self.rows(kind, key, after))

    def streams(self, kind: Kind, after: str | None = None) -> Iterator[list[Event]]:
        """The events of every stream of a kind, or of those after a key, in key order and constant memory."""
        start = self.id_of(kind)
        rows = self._range((start if after is None else just_after(start + after), 0), start + "\x7f")
        for _, of_stream in groupby(map(self.decode, rows), attrgetter("originator_id")):
            yield list(of_stream)

    def scan(self, kind: type[A], after: str | None = None) -> Iterator[A]:
        """Every aggregate of a kind, or those after a key, in key order. They are not kept."""
        return (kind.blank(events[0].originator_id).replay(events) for events in self.streams(kind, after))

    def scan_notes(self, kind: type[N]) -> Iterator[N]:
        """The last note of every stream of a kind, in key order."""
        return (cast("N", events[-1]) for events in self.streams(kind))

    def _row(self, kind: Kind, version: int, key: str = "") -> StoredRow:
        id = self.id_of(kind, key)
        rows = self.recorder.select_range((id, version - 1), just_after(id), self.position, 1)
        if not rows or rows[0].version != version:
            raise StorageError(f"Version {version} of {id} is missing from the store: run verify.")
        return rows[0]


def stream_id(journal: str, kind: Kind, key: str = "") -> str:
    return f"{journal}/{kind.stream}/{key}"


def just_after(id: str) -> str:
    return id + " "  # a space sorts before every character that an id may hold


def read_streams(recorder: Reader, kind: Kind, ids: list[str], upto: int) -> dict[str, list[StoredRow]]:
    """By id, the rows that restore some streams of a kind. A stream that has none is left out."""
    rows: dict[str, list[StoredRow]] = {}
    for row in (recorder.select_last if kind.last_event_suffices else recorder.select_streams)(ids, upto):
        rows.setdefault(row.stream_id, []).append(row)
    return rows


def read_range(recorder: Reader, after: tuple[str, int], before: str, upto: int) -> Iterator[StoredRow]:
    """Rows in order of stream id and version."""
    while page := recorder.select_range(after, before, upto, PAGE_ROWS):
        yield from page
        if _is_last(page):
            return
        after = page[-1].stream_id, page[-1].version


def read_log(recorder: Reader, after: int, upto: int) -> Iterator[StoredRow]:
    """Rows in commit order, after one position and up to another."""
    while after < upto and (page := recorder.select_log(after, upto, PAGE_ROWS)):
        yield from page
        after = page[-1].position


def _is_last(page: list[StoredRow]) -> bool:
    """One that is far from full in rows and in bytes, however a cipher swelled them, spares asking for the next."""
    return len(page) < PAGE_ROWS and sum(len(row.state) or PAGE_BYTES for row in page) < PAGE_BYTES // 64
