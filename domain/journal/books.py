"""One journal, open for a decision, and the transaction that it belongs to."""

import datetime as dt
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from heapq import merge
from operator import attrgetter
from typing import Any, ParamSpec, Protocol, TypeVar

from ..rulebooks.rulebook import Rulebook
from ..values.clock import day_of
from .aggregate import Note, Now
from .cut import A, Cut, Kind, just_after
from .entries import HOUSE, LIBRARY, EntrySealed, Source, seal
from .mapper import encode
from .recorder import Heads, NewRow, Recorder, Row
from .unsaved import NO_POSITION, Unsaved


class Tally(Protocol):
    """Running totals that a run of commands adds to in memory, and that are then recorded once."""

    def write(self) -> None: ...


P = ParamSpec("P")
T = TypeVar("T")
Y = TypeVar("Y", bound=Tally)

_ID_AND_VERSION = attrgetter("stream_id", "version")


class Transaction:
    """The books of every journal that one commit writes, open at one moment."""

    def __init__(self, recorder: Recorder, rulebook: Rulebook, moment: dt.datetime, cuts: Iterable[Cut]) -> None:
        self.recorder, self.rulebook, self.moment = recorder, rulebook, moment
        self.memos: dict[tuple[object, ...], Any] = {}
        self.tallies: dict[tuple[object, ...], Any] = {}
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

    def write_tallies(self) -> None:
        tallies, self.tallies = self.tallies, {}
        for tally in tallies.values():
            tally.write()


class Books(Cut):
    """What a handler works with. Every read shows the journal at its last entry, plus whatever was decided since.

    `joint` has the books of each journal that the transaction writes.
    """

    def __init__(self, transaction: Transaction, cut: Cut) -> None:
        super().__init__(cut.recorder, cut.journal, cut.head_row, cut.corrections)
        self.transaction, self.joint, self.rulebook = transaction, transaction.books, transaction.rulebook
        self.now = Now(transaction.moment, day_of(transaction.moment), self.entry + 1)
        self.concluded = False
        self._unsaved = Unsaved()
        self._prefetched: Iterable[Kind] = ()
        self._documents = 0

    @property
    def house(self) -> Cut:
        """The house journal, for reading only: the calendar and the securities are there."""
        return self.transaction.house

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
        """Call `work(books, *arguments)` once for a message, or for a run of commands of one class in a batch."""
        key, memos = (self.journal, work, *arguments), self.transaction.memos
        if key not in memos:
            memos[key] = work(self, *arguments)
        return memos[key]

    def tally(self, kind: Callable[["Books"], Y]) -> Y:
        """The open tally of a kind. It is written before any command that does not declare that it tallies."""
        key, tallies = (self.journal, kind), self.transaction.tallies
        if key not in tallies:
            tallies[key] = kind(self)
        return tallies[key]

    def flush(self) -> None:
        """Turn the events so far into rows, and let go of what was prefetched, so a long message stays light."""
        self._unsaved.add(list(map(encode, self.now.events)))
        self.now.events.clear()
        for kind in self._prefetched:
            # Only what one row restores. An aggregate with a longer past would be replayed for every batch.
            loaded = () if issubclass(kind, Note) else self._loaded[kind.stream].items()
            self._loaded[kind.stream] = {key: each for key, each in loaded if each._version > 1}
        self._prefetched = ()

    def _select(self, ids: list[str], last_only: bool) -> list[Row]:
        """What is stored, followed by what `flush` let go of."""
        return super()._select(ids, last_only) + self._unsaved.last_of(ids)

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
