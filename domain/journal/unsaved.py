"""The rows that a transaction has decided in one journal, which its own reads must see."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from heapq import merge
from itertools import chain, groupby
from operator import attrgetter

from .aggregate import Event
from .cut import just_after
from .mapper import encode
from .recorder import NewRow, StoredRow

NO_POSITION = 0

_STREAM_ID = attrgetter("stream_id")


class Unsaved:
    def __init__(self) -> None:
        self.rows: list[NewRow] = []
        self._stream_ids = set[str]()
        # Few transactions read their own rows, so this index is brought up to date only for those that do.
        self._by_kind = defaultdict[str, dict[str, list[NewRow]]](dict)
        self._indexed = 0

    def add(self, rows: list[NewRow]) -> None:
        self.rows += rows
        self._stream_ids.update([row.stream_id for row in rows])

    def of_streams(self, ids: Iterable[str], last_only: bool) -> dict[str, list[StoredRow]]:
        """By id, the rows of those of some streams that have any, or the last of each."""
        start, written = -1 if last_only else 0, self._stream_ids.intersection(ids)
        return {id: [row.at(NO_POSITION) for row in self._streams_like(id)[id][start:]] for id in written}

    def between(self, after: tuple[str, int], before: str, newest: Iterable[Event]) -> list[StoredRow]:
        """Those after an id and version and before an id of the same kind, with events that are not yet rows."""
        first, version = after
        streams = self._streams_like(first)
        one_stream = before == just_after(first)
        ids = [first] if one_stream else [stream_id for stream_id in streams if first <= stream_id < before]
        rows = [row for stream_id in ids for row in streams.get(stream_id, ())]
        rows += [encode(event) for event in newest if first <= event.originator_id < before]
        return sorted(row.at(NO_POSITION) for row in rows if row.stream_id != first or row.version > version)

    def _streams_like(self, stream_id: str) -> dict[str, list[NewRow]]:
        """The rows of each stream of the same kind."""
        for row in self.rows[self._indexed :]:
            self._by_kind[_kind_of(row.stream_id)].setdefault(row.stream_id, []).append(row)
        self._indexed = len(self.rows)
        return self._by_kind[_kind_of(stream_id)]


def joined(stored: Iterable[StoredRow], unsaved: Iterable[StoredRow]) -> Iterator[StoredRow]:
    """Each stream whole, in the store's order. That is not the order of the ids where a cipher hides their hashes."""
    streams = {id: list(rows) for id, rows in groupby(unsaved, _STREAM_ID)}
    new = [row for rows in streams.values() if rows[0].version == 1 for row in rows]
    sequels = {id: rows for id, rows in streams.items() if rows[0].version > 1}

    def continued() -> Iterator[StoredRow]:
        for id, rows in groupby(stored, _STREAM_ID):
            yield from chain(rows, sequels.pop(id, ()))
        yield from chain(*sequels.values())  # of a stream that is read from after its last stored row

    return merge(continued(), new, key=_STREAM_ID)


def _kind_of(stream_id: str) -> str:
    return stream_id.split("/", 2)[1]
