"""One journal, open for a decision, and the transaction that it belongs to."""

import datetime as dt
import weakref
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import chain
from typing import Any, ClassVar, Generic, ParamSpec, Protocol, TypeVar, cast

from ..rulebooks.rulebook import Rulebook
from ..values.clock import day_of
from ..values.releases import LIBRARY
from .aggregate import Aggregate, Note, Now
from .cut import A, Cut, Kind, just_after, read_streams
from .entries import HOUSE, BatchExecuted, EntrySealed, Source, seal
from .mapper import encode
from .recorder import Heads, NewRow, Recorder, StoredRow
from .unsaved import NO_POSITION, Unsaved, joined

Wanted = tuple[str, Kind, str]
"""A stream to be read: its journal, its kind and its key."""


class WriteBuffer(Protocol):
    """Look-ups that a run of commands changes in memory, and that are then recorded once."""

    def reads(self) -> Iterable[Wanted]:
        """The streams that `write` will need."""
        ...

    def write(self) -> None: ...


class Index(Protocol):
    """Answers about a member's aggregates of one kind. It reads them when it is made, and lasts for a transaction."""

    of: ClassVar[type[Aggregate]]

    def __init__(self, books: "Books", /) -> None: ...

    def put(self, aggregate: Any, /) -> None:
        """Take in an aggregate as it now is, in place of what it was."""


P = ParamSpec("P")
S = TypeVar("S")
W = TypeVar("W", bound=WriteBuffer)
X = TypeVar("X", bound=Index)

_LONG_PAST = 8  # events


@dataclass(frozen=True, slots=True)
class Upkeep(Generic[A, S]):
    """How stored look-ups follow one kind of aggregate, so that no verb need know of them.

    `share_of` says what an aggregate adds to them. When an event changes that, `note` gets the old share and the new.
    """

    share_of: Callable[[A], S]
    note: Callable[["Books", A, S, S], None]


Upkeeps = Mapping[type[Aggregate], Upkeep[Any, Any]]


class Transaction:
    """The books of every journal that one commit writes, open at one moment."""

    def __init__(
        self, recorder: Recorder, rulebook: Rulebook, upkeeps: Upkeeps, moment: dt.datetime, cuts: Iterable[Cut]
    ) -> None:
        self.recorder, self.rulebook, self.upkeeps, self.moment = recorder, rulebook, upkeeps, moment
        self.buffers: dict[tuple[str, object], WriteBuffer] = {}
        self.books: dict[str, Books] = {}
        self.source: str | None = None  # the number of the paper that it is keyed in from
        self.reopening = set[str]()  # the journals whose clock it corrects with leave to reopen days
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

    def fetch(self, wanted: Iterable[Wanted]) -> None:
        """Load streams of any of its journals, with one read for each kind."""
        keys = defaultdict[Kind, defaultdict[str, list[str]]](lambda: defaultdict(list))
        for journal, kind, key in wanted:
            keys[kind][journal].append(key)
        # The journals were cut by one read, so none has a row between its own last entry and the latest of them all.
        upto = max(books.position for books in self.books.values())
        for kind, by_journal in keys.items():
            missing = {journal: self.books[journal]._missing(kind, own) for journal, own in by_journal.items()}
            if ids := list(chain(*missing.values())):
                rows = read_streams(self.recorder, kind, ids, upto)
                for journal, own in missing.items():
                    if own:
                        self.books[journal]._restore(kind, own, rows)

    def write_buffers(self) -> None:
        if not self.buffers:
            return
        buffers, self.buffers = self.buffers.values(), {}
        self.fetch(stream for buffer in buffers for stream in buffer.reads())
        for buffer in buffers:
            buffer.write()


class Books(Cut):
    """A member's books, or the house's: its journal, open for writing. This is a handler's unit of work.

    Every read shows the journal at its last entry, plus whatever was decided since.
    `joint` has the books of each journal that the transaction writes.
    """

    def __init__(self, transaction: Transaction, cut: Cut) -> None:
        super().__init__(cut.recorder, cut.journal, cut.head_row, cut.corrections)
        self.transaction, self.joint, self.rulebook = transaction, transaction.books, transaction.rulebook
        keeper = weakref.proxy(self)  # or the books would hold themselves, and outlive their transaction
        self.now = Now(transaction.moment, day_of(transaction.moment), self.entry + 1, keeper)
        self.head = cut.head
        self.concluded: Source | None = None  # what asked for the transaction, once it is decided
        self._unsaved = Unsaved()
        self._documents = 0
        self._indexes = defaultdict[type[Aggregate], dict[type, Index]](dict)

    @property
    def house(self) -> Cut:
        """The house journal, for reading only: the calendar and the securities are there."""
        return self.transaction.house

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
        """An index in memory. It is made when first asked for, and from then on is told of each change."""
        indexes = self._indexes[kind.of]
        if kind not in indexes:
            indexes[kind] = kind(self)
        return cast("X", indexes[kind])

    def share_of(self, aggregate: Aggregate) -> object:
        upkeep = self.transaction.upkeeps.get(type(aggregate))
        return upkeep and upkeep.share_of(aggregate)

    def follow(self, aggregate: Aggregate, before: object) -> None:
        kind = type(aggregate)
        if (upkeep := self.transaction.upkeeps.get(kind)) and (after := upkeep.share_of(aggregate)) != before:
            upkeep.note(self, aggregate, before, after)
        if kind in self._indexes:
            for index in self._indexes[kind].values():
                index.put(aggregate)

    def buffer(self, kind: Callable[["Books"], W]) -> W:
        """The open buffer of a kind. It is written before any command that does not say that it shares buffers."""
        key, buffers = (self.journal, kind), self.transaction.buffers
        if key not in buffers:
            buffers[key] = kind(self)
        return cast("W", buffers[key])

    def flush(self, done_with: Iterable[Kind] = ()) -> None:
        """Turn the events so far into rows, and let go of the streams of some kinds. They can be read again.

        Keeping them all would set the garbage collector going, and cost a tenth of intake's speed.
        """
        self._unsaved.add(list(map(encode, self.now.events)))
        self.now.events.clear()
        for kind in done_with:
            loaded = () if kind.last_event_suffices else self._loaded[kind.stream].items()
            self._loaded[kind.stream] = {key: each for key, each in loaded if each.version > _LONG_PAST}

    def _restore(self, kind: Kind, missing: Mapping[str, str], rows: Mapping[str, list[StoredRow]]) -> None:
        """From what is stored, followed by what `flush` let go of."""
        if unsaved := self._unsaved.of_streams(missing, kind.last_event_suffices):
            rows = {id: rows.get(id, []) + unsaved.get(id, []) for id in missing if id in rows or id in unsaved}
        super()._restore(kind, missing, rows)

    def _range(self, after: tuple[str, int], before: str) -> Iterator[StoredRow]:
        unsaved = self._unsaved.between(after, before, self.now.events)
        stored = super()._range(after, before)
        return joined(stored, unsaved) if unsaved else stored

    def _row(self, kind: Kind, version: int, key: str = "") -> StoredRow:
        id = self.id_of(kind, key)
        unsaved = self._unsaved.between((id, version - 1), just_after(id), self.now.events)
        return unsaved[0] if unsaved and unsaved[0].version == version else super()._row(kind, version, key)

    def unsaved_rows(self) -> list[StoredRow]:
        """What this transaction has decided in the journal so far, in order."""
        return [row.at(NO_POSITION) for row in (*self._unsaved.rows, *map(encode, self.now.events))]

    def conclude(self, source_type: Callable[P, Source], /, *_: P.args, **fields: P.kwargs) -> None:
        """Record what asked for this transaction. Books that are never concluded store nothing."""
        self.concluded = cast("Source", self.now.record(source_type, self.id_of(Source), self.now.entry, fields))
        self.flush()

    def sealed(self, actor: str | None, nonce: str) -> list[NewRow]:
        """All of the transaction's rows in this journal, the entry last."""
        rows = self._unsaved.rows
        source = self.concluded.source if isinstance(self.concluded, BatchExecuted) else None
        fields: dict[str, object] = {
            "actor": actor,
            "rows": len(rows),
            "journals": len(self.joint) if len(self.joint) > 1 else None,
            "source_elsewhere": source != self.transaction.source or None,
            "nonce": nonce,
            "library": LIBRARY,
            "house_entry": self.transaction.house_entry,
        }
        entry = self.now.record(EntrySealed, self.id_of(EntrySealed), self.now.entry, fields)
        return [*rows, seal(entry, (self.head and self.head.hash) or "", rows)]
