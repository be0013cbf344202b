"""One journal, open for a decision, and the transaction that it belongs to."""

import datetime as dt
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from heapq import merge
from operator import attrgetter
from typing import Any, ParamSpec, Protocol, TypeVar, cast

from ..rulebooks.rulebook import Rulebook
from ..values.clock import day_of
from .aggregate import Index, Note, Now
from .cut import A, Cut, Kind, just_after
from .entries import HOUSE, LIBRARY, EntrySealed, Source, seal
from .mapper import encode
from .recorder import Heads, NewRow, Recorder, Row
from .unsaved import NO_POSITION, Unsaved


class WriteBuffer(Protocol):
    """Look-ups that a run of commands changes in memory, and that are then recorded once."""

    def write(self) -> None: ...


P = ParamSpec("P")
W = TypeVar("W", bound=WriteBuffer)
X = TypeVar("X", bound=Index)

_ID_AND_VERSION = attrgetter("stream_id", "version")
_MOST_KEPT = 500  # loaded streams of one kind that outlast a flush


class Transaction:
    """The books of every journal that one commit writes, open at one moment."""

    def __init__(self, recorder: Recorder, rulebook: Rulebook, moment: dt.datetime, cuts: Iterable[Cut]) -> None:
        self.recorder, self.rulebook, self.moment = recorder, rulebook, moment
        self.buffers: dict[tuple[str, object], Any] = {}
        self.books: dict[str, Books] = {}
        self._house: Cut | None = None
        for cut in cuts:
            self.books[cut.journal] = Books(self, cut)

    @property
    def house(self) -> Cut:
        if self._house is None:
            self._house = self.books.get(HOUSE) or Cut.latest(self.recorder, HOUSE)
        return self._house

    @property
    def house_entry(self) -> int | None:
        """The entry at which the house's journal was read, if it was read and is not written."""
        return self._house.entry if self._house and HOUSE not in self.books else None

    @property
    def heads(self) -> Heads:
        """The entries that the decision rests on: the last of each journal that it writes or has read."""
        cuts = [*self.books.values(), *filter(None, [self._house])]
        return {cut.id_of(EntrySealed): cut.head_row for cut in cuts}

    def write_buffers(self) -> None:
        buffers, self.buffers = self.buffers, {}
        for buffer in buffers.values():
            buffer.write()


class Books(Cut):
    """A member's books, or the house's: its journal, open for writing. This is a handler's unit of work.

    Every read shows the journal at its last entry, plus whatever was decided since.
    `joint` has the books of each journal that the transaction writes.
    """

    def __init__(self, transaction: Transaction, cut: Cut) -> None:
        super().__init__(cut.recorder, cut.journal, cut.head_row, cut.corrections)
        self.transaction, self.joint, self.rulebook = transaction, transaction.books, transaction.rulebook
        self.now = Now(transaction.moment, day_of(transaction.moment), self.entry + 1)
        self.concluded = False
        self._unsaved = Unsaved()
        self._documents = 0

    @property
    def house(self) -> Cut:
        """The house journal, for reading only: the calendar and the securities are there."""
        return self.transaction.house

    def prefetch(self, streams: Iterable[tuple[Kind, str]]) -> None:
        keys = defaultdict[Kind, list[str]](list)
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

    def index(self, kind: type[X]) -> X:
        """An index in memory. It is built by one scan, and from then on is told of each aggregate that changes."""
        indexes = self.now.indexes[kind.of.stream]
        if kind not in indexes:
            indexes[kind] = index = kind(self.now.day)
            for aggregate in self.scan(kind.of):
                index.put(aggregate)
        return cast("X", indexes[kind])

    def buffer(self, kind: Callable[["Books"], W]) -> W:
        """The open buffer of a kind. It is written before any command that does not say that it shares buffers."""
        key, buffers = (self.journal, kind), self.transaction.buffers
        if key not in buffers:
            buffers[key] = kind(self)
        return buffers[key]

    def flush(self) -> None:
        """Turn the events so far into rows, and keep a long message light. What is let go of can be read again."""
        self._unsaved.add(list(map(encode, self.now.events)))
        self.now.events.clear()
        for loaded in self._loaded.values():
            if len(loaded) > _MOST_KEPT:
                loaded.clear()

    def _select(self, ids: list[str], last_only: bool) -> list[Row]:
        """What is stored, followed by what `flush` let go of."""
        return super()._select(ids, last_only) + self._unsaved.of_streams(ids, last_only)

    def _range(self, after: tuple[str, int], before: str) -> Iterator[Row]:
        unsaved = self._unsaved.between(after, before, self.now.events)
        stored = super()._range(after, before)
        return merge(stored, unsaved, key=_ID_AND_VERSION) if unsaved else stored

    def _row(self, kind: Kind, version: int, key: str = "") -> Row:
        id = self.id_of(kind, key)
        unsaved = self._unsaved.between((id, version - 1), just_after(id), self.now.events)
        return unsaved[0] if unsaved and unsaved[0].version == version else super()._row(kind, version, key)

    def unsaved_rows(self) -> list[Row]:
        """What this transaction has decided in the journal so far, in order."""
        return [row.at(NO_POSITION) for row in (*self._unsaved.rows, *map(encode, self.now.events))]

    def conclude(self, source_type: Callable[P, Source], /, *_: P.args, **fields: P.kwargs) -> None:
        """Record what asked for this transaction. Books that are never concluded store nothing."""
        self.now.record(source_type, self.id_of(Source), self.now.entry, fields)
        self.flush()
        self.concluded = True

    def sealed(self, actor: str | None, nonce: str) -> list[NewRow]:
        """All of the transaction's rows in this journal, the entry last."""
        rows = self._unsaved.rows
        joint = {books.journal: books.now.entry for books in self.joint.values() if books is not self}
        fields = {"actor": actor, "rows": len(rows), "joint": joint or None, "nonce": nonce, "library": LIBRARY}
        fields["house_entry"] = self.transaction.house_entry
        entry = self.now.record(EntrySealed, self.id_of(EntrySealed), self.now.entry, fields)
        return [*rows, seal(entry, (self.head and self.head.hash) or "", rows)]
