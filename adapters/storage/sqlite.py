"""The register in SQLite: eventsourcing's recorder and table, with batched and ordered reads."""

import json
import os
import sqlite3
import time
from collections.abc import Generator, Iterable, Sequence
from contextlib import ExitStack, contextmanager
from itertools import chain
from pathlib import Path
from threading import RLock
from typing import Any, Self

from eventsourcing.persistence import IntegrityError
from eventsourcing.sqlite import SQLiteApplicationRecorder

from ...domain import StorageError
from ...domain.journal.cut import just_after
from ...domain.journal.recorder import LATEST, PAGE_BYTES, WATCH_STEP, Heads, NewRow, StoredRow
from ...domain.journal.store import LOG
from .heads import require_stored
from .ids import storable
from .pinning import SHORT_WALK, Pinning, require_pin
from .sqlite_file import Datastore
from .sqlite_version import has_wal_reset_bug, require_json_functions

_APPLICATION_ID = int.from_bytes(b"ClRg")  # in the file's header, to tell our empty table from a host's
_PAUSE = 0.05
_ROWS_TO_A_STATEMENT = 200  # older builds of SQLite take at most 999 parameters
_ADVICE = {
    sqlite3.SQLITE_BUSY: "Another program holds its write lock: retry, or raise the timeout.",
    sqlite3.SQLITE_CANTOPEN: "Check that the path names a file in an existing folder, and the rights to both.",
    sqlite3.SQLITE_CORRUPT: "Restore it from a copy.",
    sqlite3.SQLITE_FULL: "Free some disk space and retry.",
    sqlite3.SQLITE_IOERR: "Check the disk and its free space, and retry.",
    sqlite3.SQLITE_NOTADB: "Check the path.",
    sqlite3.SQLITE_READONLY: "Writing needs the right to write the file and its folder.",
}

# Rows are never deleted, so the rowid counts from 1 without gaps and is the position. The unary plus keeps
# the planner on the stream index. The casts let `verify` read a row that was edited into another type.
_ROW = "e.rowid, CAST(e.originator_id AS TEXT), e.originator_version, e.topic, CAST(coalesce(e.state, '') AS BLOB)"
_STREAMS = f"""
    SELECT {_ROW} FROM json_each(?) AS wanted CROSS JOIN stored_events AS e
    WHERE e.originator_id = wanted.value AND +e.rowid <= ? ORDER BY e.originator_id, e.originator_version"""
_NEWEST = f"""
    SELECT {_ROW} FROM json_each(?) AS wanted CROSS JOIN stored_events AS e WHERE e.rowid = (
        SELECT rowid FROM stored_events WHERE originator_id = wanted.value ORDER BY originator_version DESC LIMIT 1)"""
# Positions rise with versions. Version `high` is always too late, so a stream that has lost a row is still read right.
_LAST_BY = f"""
    SELECT {_ROW} FROM json_each(?1) AS wanted CROSS JOIN stored_events AS e WHERE e.rowid = (
        SELECT rowid FROM stored_events WHERE originator_id = wanted.value AND +rowid <= ?2 AND originator_version < (
            WITH RECURSIVE halves(low, high) AS (
                SELECT 0, CAST(max(originator_version) AS INTEGER) FROM stored_events WHERE originator_id = wanted.value
                UNION ALL
                SELECT
                    CASE WHEN late.rowid THEN low ELSE high - (high - low) / 2 END,
                    coalesce(late.originator_version, high)
                FROM halves LEFT JOIN stored_events AS late ON late.originator_id = wanted.value
                    AND late.originator_version = high - (high - low) / 2 AND +late.rowid > ?2
                WHERE high - low > {SHORT_WALK})
            SELECT min(high) FROM halves)
        ORDER BY originator_version DESC LIMIT 1)"""
# One comparison of (id, version) pairs would be shorter, but SQLite would seek on the id alone.
_REST_OF_STREAM = f"""
    SELECT {_ROW} FROM stored_events AS e WHERE e.originator_id = ? AND e.originator_version > ?
    ORDER BY e.originator_version LIMIT ?"""
_LATER_STREAMS = f"""
    SELECT {_ROW} FROM stored_events AS e WHERE e.originator_id > ? AND e.originator_id < ? AND +e.rowid <= ?
    ORDER BY e.originator_id, e.originator_version LIMIT ?"""
_AT = f"SELECT {_ROW} FROM json_each(?) AS wanted CROSS JOIN stored_events AS e WHERE e.rowid = wanted.value"
_LOG = f"SELECT {_ROW} FROM stored_events AS e WHERE e.rowid > ? AND e.rowid <= ? ORDER BY e.rowid LIMIT ?"
_LAST_ROW = f"SELECT {_ROW} FROM stored_events AS e ORDER BY e.rowid DESC LIMIT 1"
# A conflict ends the whole transaction anyway. Saying so spares SQLite a copy of each page that a statement changes.
_INSERT = "INSERT OR ROLLBACK INTO stored_events VALUES (?,?,?,?)"


class SQLiteRecorder(Pinning, SQLiteApplicationRecorder):
    def __init__(self, path: Path | None, create: bool, timeout: float) -> None:
        self._name, self._timeout = str(path or ":memory:"), timeout
        if not create and not (path and os.path.isfile(path)):  # noqa: PTH113, as Path.is_file may raise
            raise StorageError(f"There is no store at {self._name}. Check the path, or create the store first.")
        require_json_functions()
        self._must_write_alone, self._last_written = has_wal_reset_bug(), 0
        self._file = Datastore(path, create, timeout)
        self._writer = RLock()  # SQLite makes writers poll. Those of one process can queue instead.
        super().__init__(self._file)
        try:
            self._prepare(create)
        except BaseException:
            self.close()
            raise

    def _prepare(self, create: bool) -> None:
        with self._connection("opened") as connection:
            tables = {name for (name,) in connection.execute("SELECT name FROM sqlite_master")}
            if "stored_events" in tables:
                [(mark,)] = connection.execute("PRAGMA application_id")
                if mark == _APPLICATION_ID or self.last_position():  # a dump drops the mark, so the first row decides
                    return
            if tables or not create:
                raise StorageError(f"{self._name} holds no register. Check the path.")
            # Changing the journal mode does not wait for another process that is doing the same.
            for attempts_left in reversed(range(1 + int(self._timeout / _PAUSE))):
                try:
                    connection.execute("PRAGMA journal_mode = WAL").fetchall()
                    break
                except sqlite3.OperationalError as error:
                    if not attempts_left or _code_of(error) != sqlite3.SQLITE_BUSY:
                        raise
                    time.sleep(_PAUSE)
        with self._writing() as connection:
            connection.execute(f"PRAGMA application_id = {_APPLICATION_ID}")
            connection.execute(*self.create_table_statements)
            connection.commit()

    @contextmanager
    def _connection(self, action: str = "read") -> Generator[sqlite3.Connection]:
        try:
            with self._file.connections.connection() as connection:
                yield connection
                if pin := self._pin:
                    require_pin(pin, _rows(connection, _LOG, pin.position - 1, pin.position, 1))
        except sqlite3.IntegrityError as error:
            raise IntegrityError(error) from error
        except sqlite3.Error as error:
            raise self._fault(action, str(error), _code_of(error)) from error
        self._file.require_unchanged()

    def _fault(self, action: str, reason: str, code: int) -> StorageError:
        advice = _ADVICE.get(code, "")
        return StorageError(f"The store at {self._name} cannot be {action}: {reason}. {advice}".rstrip())

    @contextmanager
    def _writing(self) -> Generator[sqlite3.Connection]:
        """A transaction that holds the file's write lock: a new one, or that of this thread's reservation."""
        if not self._writer.acquire(timeout=self._timeout):
            raise self._fault("written", "database is locked", sqlite3.SQLITE_BUSY)
        try:
            with self._connection("written") as connection:
                if not connection.in_transaction:
                    connection.execute("BEGIN IMMEDIATE")
                yield connection
        finally:
            self._writer.release()

    @contextmanager
    def reserved(self, journals: Sequence[str]) -> Generator[None]:
        """SQLite has one write lock, so this holds up the writers of every journal."""
        held = ExitStack()
        held.enter_context(self._writing())
        try:
            yield
        finally:
            held.close()  # not as a `with`, which would take an error of the host's own database for ours

    def append(self, rows: Sequence[NewRow], heads: Heads) -> None:
        with self._writing() as connection:
            require_stored(heads, lambda positions: _rows(connection, _AT, json.dumps(positions)))
            self._insert(connection, rows)
            [(end,)] = connection.execute("SELECT last_insert_rowid()")
            connection.commit()
            self._notice_other_writers(end - len(rows), end)

    def _notice_other_writers(self, end_before: int, end: int) -> None:
        """This recorder's own commits and checkpoints take turns, so only another's can meet the bug."""
        if self._must_write_alone and self._last_written not in (0, end_before):
            self._must_write_alone = False  # said once
            LOG.warning(
                "Another Register writes to this file too, and SQLite %s can then lose a commit (its WAL-reset bug). "
                "Use SQLite 3.51.3 or later, or one writer.",
                sqlite3.sqlite_version,
            )
        self._last_written = end

    def confirm(self, heads: Heads) -> None:
        """SQLite shows a commit only once it is on the disk."""

    def _insert(self, connection: sqlite3.Connection, rows: Sequence[NewRow]) -> None:
        """The commit is the one step that no two writers overlap, and this takes half the work of `executemany`.

        The bytearrays alone save a sixth.
        """
        for start in range(0, len(rows), _ROWS_TO_A_STATEMENT):
            some = rows[start : start + _ROWS_TO_A_STATEMENT]
            values: list[Any] = list(chain.from_iterable(some))
            values[3::4] = map(bytearray, values[3::4])  # for bytes, sqlite3 would first look for an adapter
            connection.execute(_INSERT + ",(?,?,?,?)" * (len(some) - 1), values)

    def restore(self, rows: Iterable[StoredRow]) -> None:
        with self._writing() as connection:
            if connection.execute(self.select_max_notification_id_statement).fetchone()[0]:
                raise StorageError(f"{self._name} already holds a register. Import into a new store.")
            connection.executemany(self.insert_events_statement, map(StoredRow.without_position, rows))
            connection.commit()

    def select_streams(self, ids: Sequence[str], upto: int) -> list[StoredRow]:
        with self._connection() as connection:
            return _rows(connection, _STREAMS, json.dumps(storable(ids)), self._within_pin(upto))

    def _select_newest(self, ids: Sequence[str]) -> list[StoredRow]:
        with self._connection() as connection:
            return _rows(connection, _NEWEST, json.dumps(ids))

    def _select_last_by(self, ids: Sequence[str], upto: int) -> list[StoredRow]:
        with self._connection() as connection:
            return _rows(connection, _LAST_BY, json.dumps(ids), upto)

    def select_range(self, after: tuple[str, int], before: str, upto: int, limit: int) -> list[StoredRow]:
        if not storable([before]):
            return []
        (stream_id, version), upto = after, self._within_pin(upto)
        page = self._page(_REST_OF_STREAM, (stream_id, version, limit), upto=upto)
        room = PAGE_BYTES - sum(len(row.state) for row in page)
        if len(page) < limit and room >= 0 and before != just_after(stream_id):
            page += self._page(_LATER_STREAMS, (stream_id, before, upto, limit - len(page)), room)
        return page

    def select_log(self, after: int, upto: int, limit: int) -> list[StoredRow]:
        return self._page(_LOG, (after, self._within_pin(upto), limit))

    def _page(
        self, statement: str, parameters: Sequence[object], room: int = PAGE_BYTES, upto: int = LATEST
    ) -> list[StoredRow]:
        """It ends at the first row after `upto`. A condition in the statement would pass over all such rows."""
        page: list[StoredRow] = []
        with self._connection() as connection:
            cursor = connection.execute(statement, parameters)
            try:
                for row in map(StoredRow._make, cursor):
                    if row.position > upto:
                        break
                    page.append(row)
                    if (room := room - len(row.state)) < 0:
                        break
            except sqlite3.OperationalError as error:
                where = f"the row after row {page[-1].position}" if page else "a row"
                raise self._fault("read", f"at {where}: {error}", _code_of(error)) from error
            finally:
                cursor.close()
        return page

    def _select_last_row(self) -> StoredRow | None:
        return next(iter(self._page(_LAST_ROW, ())), None)

    def _select_end(self) -> int:
        with self._connection() as connection:
            return connection.execute(self.select_max_notification_id_statement).fetchall()[0][0] or 0

    def impatient(self) -> Self:
        """There is no server to wait for."""
        return self

    def watch(self) -> Generator[bool]:
        seen = None
        while True:
            time.sleep(WATCH_STEP)
            before, seen = seen, self.last_position()
            yield seen != before

    def close(self) -> None:
        self.datastore.close()


def _rows(connection: sqlite3.Connection, statement: str, *parameters: object) -> list[StoredRow]:
    return list(map(StoredRow._make, connection.execute(statement, parameters).fetchall()))


def _code_of(error: sqlite3.Error) -> int:
    """The primary result code. An error that Python's module raised by itself has none."""
    return getattr(error, "sqlite_errorcode", 0) & 0xFF
