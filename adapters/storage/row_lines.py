"""Rows as JSON Lines: an opening line, one line for each row, numbered from 1, and a closing line with the count."""

import json
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import IO, Any, cast

from ...domain.journal.recorder import StoredRow
from ...projections.audit.verification import PROGRESS_STEP, Progress
from ..files import atomic_file
from .opening import Location

OPENING = {"export": "clearing-register", "version": 1}

_COLUMNS = {"position": int, "stream": str, "version": int, "topic": str, "state": str}
_LONGEST_LINE = 2**28
_LONGEST_OPENING = 1000


class Damaged(ValueError):
    def __init__(self, line: int, why: str) -> None:
        super().__init__(line, why)
        self.line, self.why = line, why


def write_rows(
    file: Location | IO[bytes],
    opening: Mapping[str, object],
    rows: Iterable[StoredRow],
    total: int,
    progress: Progress | None,
) -> int:
    count = 0
    with ExitStack() as stack:
        out = stack.enter_context(atomic_file(Path(file))) if isinstance(file, str | os.PathLike) else file
        out.write(_line(opening))
        for count, row in enumerate(rows, 1):
            # The state stays a string, because the hashes cover its exact bytes.
            values = row.position, row.stream_id, row.version, row.topic, row.state.decode(errors="surrogateescape")
            out.write(_line(dict(zip(_COLUMNS, values, strict=True))))
            if progress and not count % PROGRESS_STEP:
                progress(count, total)
        out.write(_line({"rows": count}))
    return count


def _line(record: object) -> bytes:
    # Only a damaged row holds a value that is not JSON. It is still exported, and then refused by the import.
    return json.dumps(record, separators=(",", ":"), default=repr).encode() + b"\n"


class RowLines:
    """Reads such a file once, a line at a time, and raises `Damaged`. `number` is that of the last line read.

    `progress(done, total)` counts bytes, and `total` is 0 for a pipe.
    """

    def __init__(self, source: IO[bytes], progress: Progress | None) -> None:
        self._source, self._progress, self._size = source, progress, _bytes_left(source) if progress else 0
        self.number = self._done = 0
        self.opening = self._next_record(_LONGEST_OPENING) or {}

    def __iter__(self) -> Iterator[StoredRow]:
        while (record := self._next_record(_LONGEST_LINE)) != {"rows": (rows := self.number - 2)}:
            if record is None:
                raise Damaged(self.number, "the closing line is missing, so the export was cut short")
            if {name: type(value) for name, value in record.items()} != _COLUMNS:
                raise Damaged(self.number, f"it is neither a row nor the closing line for {rows} rows")
            state: bytes = record["state"].encode(errors="replace")
            row = StoredRow(record["position"], record["stream"], record["version"], record["topic"], state)
            if row.position != rows + 1:
                raise Damaged(self.number, f"it has position {row.position} where {rows + 1} is due")
            names = row.stream_id + row.topic
            if not names.isascii() or "\0" in names or not 0 < row.version < 2**63:
                raise Damaged(self.number, "its stream, version or topic is impossible")
            if self._progress and not self.number % PROGRESS_STEP:
                self._progress(self._done, self._size)
            yield row
        for number, line in enumerate(iter(lambda: self._source.readline(_LONGEST_OPENING), b""), self.number + 1):
            if line.strip():
                raise Damaged(number, "it follows the closing line")

    def _next_record(self, longest: int) -> dict[str, Any] | None:
        line = self._source.readline(longest)
        self.number, self._done = self.number + 1, self._done + len(line)
        if not line and self.number > 1:
            return None
        if len(line) == longest:
            raise Damaged(self.number, "it is longer than any that an export has")
        if not line.endswith(b"\n"):
            raise Damaged(self.number, "it has no end, so the export was cut short")
        try:
            record = json.loads(line)
        except (ValueError, RecursionError):
            record = None
        if type(record) is not dict:
            raise Damaged(self.number, "it is not a JSON object")
        return cast("dict[str, Any]", record)


def _bytes_left(source: IO[bytes]) -> int:
    if not source.seekable():
        return 0
    start, end = source.tell(), source.seek(0, os.SEEK_END)
    return end - source.seek(start)
