"""The whole log as JSON Lines: an opening line, one line for each row, and a closing line with the count."""

import json
import os
from collections.abc import Iterator
from contextlib import ExitStack, closing
from pathlib import Path
from typing import IO, Any, cast

from eventsourcing.persistence import Cipher, IntegrityError

from ...domain import Register, StorageError
from ...domain.journal.cut import read_log
from ...domain.journal.entries import RegisterOpened
from ...domain.journal.recorder import StoredRow
from ...domain.journal.store import require_known_format
from ...domain.register import internals
from ...projections.audit.verification import PROGRESS_STEP, LogCheck, Progress, Verification
from ..files import atomic_file, readable
from .opening import Location, open_recorder

_OPENING = {"export": "clearing-register", "version": 1}
_COLUMNS = {"position": int, "stream": str, "version": int, "topic": str, "state": str}
_LONGEST_LINE = 2**28


def export_log(register: Register, file: Location | IO[bytes], progress: Progress | None = None) -> int:
    """Write one consistent cut of the log to a path or a binary file, and return the number of rows.

    The export of an encrypted store is in clear. `progress(done, total)` is called now and then.
    """
    recorder, count = internals(register).store.recorder.pinned(), 0
    end = recorder.last_position()
    with ExitStack() as stack:
        out = stack.enter_context(atomic_file(Path(file))) if isinstance(file, str | os.PathLike) else file
        out.write(_line(_OPENING))
        for count, row in enumerate(read_log(recorder, 0, end), 1):
            # The state stays a string, because the hashes cover its exact bytes.
            values = row.position, row.stream_id, row.version, row.topic, row.state.decode(errors="surrogateescape")
            out.write(_line(dict(zip(_COLUMNS, values, strict=True))))
            if progress and not count % PROGRESS_STEP:
                progress(count, end)
        out.write(_line({"rows": count}))
    return count


def import_log(
    file: Location | IO[bytes], store: Location, progress: Progress | None = None, *, cipher: Cipher | None = None
) -> Verification:
    """Fill a new store from an export, verifying it on the way. Every row keeps its position.

    A cut or damaged export raises ValueError and imports nothing. `progress(done, total)` counts bytes, and
    `total` is 0 for a pipe. With a `cipher`, the new store is encrypted.
    """
    if os.fspath(store) == ":memory:":
        raise ValueError("A store in memory would be gone when the import ends. Give a path or a URL.")
    with ExitStack() as stack:
        source = stack.enter_context(readable(file).open("rb")) if isinstance(file, str | os.PathLike) else file
        was_there, check = os.path.lexists(store), LogCheck()
        try:
            _restore(store, _checked_rows(source, check, progress), check, cipher)
        except ValueError:
            if not was_there and os.path.lexists(store):
                Path(store).unlink()
            raise
    return check.finish()


def _restore(store: Location, rows: Iterator[StoredRow], check: LogCheck, cipher: Cipher | None) -> None:
    with closing(open_recorder(store, create=True, timeout=10, cipher=cipher)) as recorder:
        try:
            recorder.restore(rows)
        except IntegrityError:  # the database may see a damaged row before the entry that seals it is read
            raise _damaged(check.rows + 1, "it or a line before it repeats another row's stream and version") from None


def _line(record: object) -> bytes:
    # Only a damaged row holds a value that is not JSON. It is still exported, and then refused by the import.
    return json.dumps(record, separators=(",", ":"), default=repr).encode() + b"\n"


def _bytes_left(source: IO[bytes]) -> int:
    if not source.seekable():
        return 0
    start, end = source.tell(), source.seek(0, os.SEEK_END)
    return end - source.seek(start)


def _checked_rows(source: IO[bytes], check: LogCheck, progress: Progress | None) -> Iterator[StoredRow]:
    done, size = len(_line(_OPENING)), _bytes_left(source) if progress else 0
    lines = enumerate(iter(lambda: source.readline(_LONGEST_LINE), b""), 1)
    if _record(*next(lines, (1, b""))) != _OPENING:
        raise _damaged(1, "it is not the opening line of an export that this release reads")
    for number, line in lines:
        record, done = _record(number, line), done + len(line)
        if record == {"rows": check.rows} and check.rows:
            if extra := next((later for later, text in lines if text.strip()), None):
                raise _damaged(extra, "it follows the closing line")
            if problems := check.finish().problems:
                raise _damaged(number, problems[0].text.rstrip("."))
            return
        if {name: type(value) for name, value in record.items()} != _COLUMNS:
            raise _damaged(number, f"it is neither a row nor the closing line for {check.rows} rows")
        state: bytes = record["state"].encode(errors="replace")
        row = StoredRow(record["position"], record["stream"], record["version"], record["topic"], state)
        _require_in_place(number, row, check.rows)
        check.take(row)
        if check.problems:
            raise _damaged(number, check.problems[0].text.rstrip("."))
        if progress and not number % PROGRESS_STEP:
            progress(done, size)
        yield row
    raise _damaged(check.rows + 2, "the closing line is missing, so the export was cut short")


def _require_in_place(number: int, row: StoredRow, rows_before: int) -> None:
    if row.position != rows_before + 1:
        raise _damaged(number, f"it has position {row.position} where {rows_before + 1} is due")
    if not (row.stream_id + row.topic).isascii() or "\0" in row.stream_id + row.topic or not 0 < row.version < 2**63:
        raise _damaged(number, "its stream, version or topic is impossible")
    if (row.topic == RegisterOpened.topic) != (row.position == 1):
        raise _damaged(number, "the first row, and no other, must open the register")
    if row.position == 1:
        try:
            require_known_format(row.state)
        except StorageError as error:
            raise _damaged(number, str(error).rstrip(".")) from None


def _record(number: int, line: bytes) -> dict[str, Any]:
    if not line.endswith(b"\n"):
        raise _damaged(number, "it has no end, so the export was cut short")
    try:
        record = json.loads(line)
    except (ValueError, RecursionError):
        record = None
    if type(record) is not dict:
        raise _damaged(number, "it is not a JSON object")
    return cast("dict[str, Any]", record)


def _damaged(line: int, why: str) -> ValueError:
    return ValueError(f"Line {line} of the export: {why}. Nothing was imported: export the register again.")
