"""One journal, open for a decision."""

import datetime as dt
from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import cached_property
from operator import itemgetter
from typing import Any, ParamSpec, TypeVar

from ..rulebooks.rulebook import Rulebook
from ..values.clock import day_of
from .aggregate import Note, Now
from .cut import A, Cut, Kind
from .entries import HOUSE, EntrySealed, Source, seal
from .mapper import encode
from .recorder import NewRow, Recorder, Row

P = ParamSpec("P")
T = TypeVar("T")

_STREAM_ID = itemgetter(0)


class Books(Cut):
    """What a handler works with. It reads the journal at its last entry, plus whatever was decided since.

    `joint` has the books of any other journal that the same transaction writes.
    """

    def __init__(
        self, recorder: Recorder, journal: str, head: Row | None, rulebook: Rulebook, moment: dt.datetime
    ) -> None:
        super().__init__(recorder, journal, head)
        self.rulebook = rulebook
        self.now = Now(moment, day_of(moment), self.entry + 1)
        self.joint: dict[str, Books] = {}
        self.concluded = False
        self._rows: list[NewRow] = []
        self._last_rows: dict[str, NewRow] = {}
        self._prefetched: Iterable[Kind] = ()
        self._documents = 0
        self._memos: dict[tuple[object, ...], Any] = {}

    @cached_property
    def house(self) -> Cut:
        """The house journal, for reading only: the calendar is there."""
        return Cut.latest(self.recorder, HOUSE)

    def prefetch(self, streams: Iterable[tuple[Kind, str]]) -> None:
        self._prefetched = keys = defaultdict[Kind, list[str]](list)
        for kind, key in streams:
            keys[kind].append(key)
        for kind, of_kind in keys.items():
            self.fetch(kind, of_kind)

    def create(self, kind: type[A], key: str) -> A:
        """An aggregate whose key was just issued, so that the store need not be asked."""
        self._loaded[kind.stream][key] = aggregate = kind.blank(self.id_of(kind, key))
        return aggregate

    def note(self, key: str, note_type: Callable[P, Note], /, *_: P.args, **fields: P.kwargs) -> None:
        kind: Any = note_type
        last: Note | None = self.last(kind, key)
        version = last.originator_version + 1 if last else 1
        self._loaded[kind.stream][key] = self.now.record(kind, self.id_of(kind, key), version, fields)

    def next_document_no(self) -> str:
        """Unique across the register with no global lock: the member, its journal entry, and a count."""
        self._documents += 1
        return f"{self.journal}-{self.now.entry}-{self._documents}"

    def once(self, work: Callable[..., T], *arguments: object) -> T:
        """Call `work(books, *arguments)` once in this transaction, however many lines ask."""
        key = (work, *arguments)
        if key not in self._memos:
            self._memos[key] = work(self, *arguments)
        return self._memos[key]

    def flush(self) -> None:
        """Turn the events so far into rows, and let go of what was prefetched, so a long message stays light."""
        rows = list(map(encode, self.now.events))
        self._rows += rows
        self._last_rows.update(zip(map(_STREAM_ID, rows), rows, strict=True))
        self.now.events.clear()
        for kind in self._prefetched:
            # Only what one row restores. An aggregate with a longer past would be replayed for every batch.
            loaded = () if issubclass(kind, Note) else self._loaded[kind.stream].items()
            self._loaded[kind.stream] = {key: each for key, each in loaded if each._version > 1}

    def _select(self, ids: list[str], last_only: bool) -> list[Row]:
        """What is stored, followed by what `flush` let go of."""
        flushed = [(0, *self._last_rows[stream_id]) for stream_id in self._last_rows.keys() & ids]
        return super()._select(ids, last_only) + flushed

    def conclude(self, source_type: Callable[P, Source], /, *_: P.args, **fields: P.kwargs) -> None:
        """Record what asked for this transaction. Books that are never concluded store nothing."""
        self.now.record(source_type, self.id_of(Source), self.now.entry, fields)
        self.flush()
        self.concluded = True

    def sealed(self, actor: str | None, nonce: str, joint: dict[str, int]) -> list[NewRow]:
        """All of the transaction's rows in this journal, the entry last."""
        fields = {"actor": actor, "rows": len(self._rows), "joint": joint or None, "nonce": nonce}
        entry = self.now.record(EntrySealed, self.id_of(EntrySealed), self.now.entry, fields)
        return [*self._rows, seal(entry, (self.head and self.head.hash) or "", self._rows)]
