"""Exporting the whole log, and filling a new store from an export."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, closing
from pathlib import Path
from typing import IO

from eventsourcing.persistence import Cipher, IntegrityError

from ...domain import Register, StorageError
from ...domain.journal.cut import read_log
from ...domain.journal.entries import RegisterOpened
from ...domain.journal.recorder import StoredRow
from ...domain.journal.store import require_known_format
from ...domain.register import internals
from ...projections.audit.verification import LogCheck, Progress, Verification
from ..files import readable
from .opening import Location, open_recorder
from .row_lines import OPENING, Damaged, RowLines, write_rows


def export_log(register: Register, file: Location | IO[bytes], progress: Progress | None = None) -> int:
    """Write one consistent cut of the log to a path or a binary file, and return the number of rows.

    The export of an encrypted store is in clear. `progress(done, total)` is called now and then.
    """
    recorder = internals(register).store.recorder.pinned()
    end = recorder.last_position()
    return write_rows(file, OPENING, read_log(recorder, 0, end), end, progress)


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


def _checked_rows(source: IO[bytes], check: LogCheck, progress: Progress | None) -> Iterator[StoredRow]:
    try:
        lines = RowLines(source, progress)
        if "member" in lines.opening:
            raise ValueError("This is one member's extract, which makes no store. Nothing was imported.")
        if lines.opening != OPENING:
            raise Damaged(1, "it is not the opening line of an export that this release reads")
        for row in lines:
            _require_in_place(row)
            check.take(row)
            if check.problems:
                raise Damaged(lines.number, check.problems[0].text.rstrip("."))
            yield row
        if not check.rows:
            raise Damaged(lines.number, "no row comes before it")
        if problems := check.finish().problems:
            raise Damaged(lines.number, problems[0].text.rstrip("."))
    except Damaged as damage:
        raise _damaged(damage.line, damage.why) from None


def _require_in_place(row: StoredRow) -> None:
    number = row.position + 1
    if (row.topic == RegisterOpened.topic) != (row.position == 1):
        raise Damaged(number, "the first row, and no other, must open the register")
    if row.position == 1:
        try:
            require_known_format(row.state)
        except StorageError as error:
            raise Damaged(number, str(error).rstrip(".")) from None


def _damaged(line: int, why: str) -> ValueError:
    return ValueError(f"Line {line} of the export: {why}. Nothing was imported: export the register again.")
