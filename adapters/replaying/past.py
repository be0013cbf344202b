"""The store as it was before a transaction. It can be read and decided on, and nothing reaches the real one."""

import datetime as dt
from collections.abc import Callable, Mapping, Sequence
from itertools import chain
from operator import attrgetter
from typing import TypeVar, cast

from ...domain import StorageError
from ...domain.journal.books import Books
from ...domain.journal.cut import Cut, just_after, stream_id
from ...domain.journal.entries import HOUSE, EntrySealed
from ...domain.journal.recorder import Reader, Recorder, StoredRow
from ...domain.journal.store import Store
from .commits import Commit

T = TypeVar("T")

_OF_THE_HOUSE = f"{HOUSE}/"
_HOUSE_ENTRIES = stream_id(HOUSE, EntrySealed)
_KEPT_BYTES = 16 * 2**20
_BYTES_AN_ENTRY = 400  # what Python spends on a kept row besides its state


class UnreachableError(Exception):
    """The real store failed, which says nothing about the transaction being decided. Its cause is that failure."""


class Past:
    """The reading half of a recorder, which ends at `position` and shows the `assumed` rows as their streams' last.

    Finding a stream's last row at an early position takes the database several steps. So the last rows that were
    asked for are kept, and brought forward as the position moves.
    """

    def __init__(self, real: Reader) -> None:
        self._real = real
        self.position = 0
        self.assumed: Mapping[str, StoredRow] = {}
        self.house_entry = 0
        self.newest_read_of_house: StoredRow | None = None
        self._house_head: StoredRow | None = None
        self._last: dict[str, StoredRow | None] = {}
        self._kept_bytes = 0

    def show_house(self, house: Cut) -> None:
        """Show the house journal as it was at an entry, and note from here on the newest row that is read of it."""
        self._house_head, self.house_entry, self.newest_read_of_house = house.head_row, house.entry, None

    def show_whole_house(self) -> None:
        self._house_head = None

    def assume_nothing(self) -> None:
        self.assumed, self._house_head, self.newest_read_of_house = {}, None, None

    def move_past(self, commit: Commit) -> None:
        for row in chain(commit.rows, commit.entry_rows):
            if row.stream_id not in self._last:
                continue
            kept = self._last[row.stream_id]
            if type(row.version) is int and row.version - 1 == (kept.version if kept else 0):
                self._keep(row.stream_id, row)
            else:  # a damaged stream, of which the database says which row is the last
                del self._last[row.stream_id]

    def pinned(self) -> "Past":
        return self

    def last_position(self) -> int:
        return self.position

    def select_last(self, ids: Sequence[str], upto: int) -> list[StoredRow]:
        head = self._house_head
        of_house = [id for id in ids if id.startswith(_OF_THE_HOUSE)]
        if head is None or not of_house:
            return self._last_rows(ids, upto)
        rows = self._last_rows([id for id in ids if not id.startswith(_OF_THE_HOUSE)], upto)
        if _HOUSE_ENTRIES in of_house and head.position <= upto:
            of_house.remove(_HOUSE_ENTRIES)
            rows.append(head)
        return self._noted(rows + self._last_rows(of_house, min(upto, head.position)))

    def _last_rows(self, ids: Sequence[str], upto: int) -> list[StoredRow]:
        if self._kept_bytes > _KEPT_BYTES:
            self._last, self._kept_bytes = {}, 0
        if unknown := [id for id in ids if id not in self._last]:
            found = {row.stream_id: row for row in _read(self._real.select_last, unknown, self.position)}
            for id in unknown:
                self._keep(id, found.get(id))
        rows = [row for id in ids if (row := self.assumed.get(id) or self._last[id])]
        too_late = [row.stream_id for row in rows if row.position > upto]
        earlier = _read(self._real.select_last, too_late, upto) if too_late else []
        return [row for row in rows if row.position <= upto] + earlier

    def select_streams(self, ids: Sequence[str], upto: int) -> list[StoredRow]:
        return self._noted(_read(self._real.select_streams, ids, min(upto, self.position)))

    def select_range(self, after: tuple[str, int], before: str, upto: int, limit: int) -> list[StoredRow]:
        id, version = after
        if before == just_after(id):  # one stream, whose later rows the database need not pass over
            last = self._last_rows([id], self.position)
            limit = min(limit, last[0].version - version if last else 0)
        if limit <= 0:
            return []
        return self._noted(_read(self._real.select_range, after, before, min(upto, self.position), limit))

    def select_log(self, after: int, upto: int, limit: int) -> list[StoredRow]:
        return _read(self._real.select_log, after, min(upto, self.position), limit)

    def _noted(self, rows: list[StoredRow]) -> list[StoredRow]:
        for row in rows if self._house_head else ():
            if row.stream_id.startswith(_OF_THE_HOUSE) and row.stream_id != _HOUSE_ENTRIES:
                self.newest_read_of_house = max(row, self.newest_read_of_house or row, key=attrgetter("position"))
        return rows

    def _keep(self, id: str, row: StoredRow | None) -> None:
        self._kept_bytes += _size(row) - (_size(self._last[id]) if id in self._last else 0)
        self._last[id] = row


def _size(row: StoredRow | None) -> int:
    return _BYTES_AN_ENTRY + (len(row.state) if row else 0)


def _read(select: Callable[..., list[StoredRow]], *arguments: object) -> list[StoredRow]:
    try:
        return select(*arguments)
    except StorageError as error:
        raise UnreachableError from error


class Rehearsal(Store):
    """A store over the past, whose clock stands at `moment`. What a transaction would commit goes to `decided`."""

    _skew = dt.timedelta(0)  # the recorded moment has already allowed for it

    def __init__(self, real: Store, log: Reader) -> None:
        self.past = Past(log)
        self.moment: dt.datetime = real.now()
        self.decided: list[StoredRow] = []
        super().__init__(cast("Recorder", self.past), real.rulebook, real.upkeeps, lambda: self.moment)

    def transact(
        self,
        journals: Sequence[str],
        actor: str | None,
        decide: Callable[[Books], T],
        correcting: bool = False,
        overtaken: bool = False,
    ) -> T:
        if HOUSE in journals:  # a journal that is written is locked, so none of its entries was missed
            self.past.show_whole_house()
        books = self.open(journals, correcting)
        result = self._decide(books, decide)
        # The books refer to each other, so a large batch would wait for the garbage collector. Let each go in turn.
        opened = map(books.joint.pop, list(books.joint))
        self.decided = [row for each in opened if each.concluded for row in each.unsaved_rows()]
        return result
