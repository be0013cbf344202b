"""The register in SQLite: eventsourcing's recorder and table, with batched and ordered reads."""

import json
import sqlite3
import time
from collections.abc import Generator, Iterable, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from eventsourcing.persistence import ConnectionPoolClosedError, IntegrityError, PersistenceError
from eventsourcing.sqlite import (
    SQLiteApplicationRecorder,
    SQLiteConnection,
    SQLiteConnectionPool,
    SQLiteDatastore,
)

from ...domain import StorageError
from ...domain.core.recorder import PAGE_BYTES, NewRow, Row

# Rows are never deleted, so the rowid counts from 1 without gaps and is the position. The unary plus keeps
# the planner on the stream index. The casts let `verify` read a row that was edited into another type.
_ROW = "e.rowid, CAST(e.originator_id AS TEXT), e.originator_version, e.topic, CAST(coalesce(e.state, '') AS BLOB)"
_STREAMS = f"""
    SELECT {_ROW} FROM json_each(?) AS wanted CROSS JOIN stored_events AS e
    WHERE e.originator_id = wanted.value AND +e.rowid <= ? ORDER BY e.originator_id, e.originator_version"""
_LAST = f"""
    SELECT {_ROW} FROM json_each(?) AS wanted CROSS JOIN stored_events AS e WHERE e.rowid = (
        SELECT rowid FROM stored_events WHERE originator_id = wanted.value AND +rowid <= ?
        ORDER BY originator_version DESC LIMIT 1)"""
# One comparison of (id, version) pairs would be shorter, but SQLite would seek on the id alone.
_RANGE = f"""
    SELECT * FROM (SELECT {_ROW} FROM stored_events AS e
        WHERE e.originator_id = :id AND e.originator_version > :version AND +e.rowid <= :upto
        ORDER BY e.originator_version LIMIT :limit)
    UNION ALL
    SELECT * FROM (SELECT {_ROW} FROM stored_events AS e
        WHERE e.originator_id > :id AND e.originator_id < :before AND +e.rowid <= :upto
        ORDER BY e.originator_id, e.originator_version LIMIT :limit)
    LIMIT :limit"""
_LOG = f"SELECT {_ROW} FROM stored_events AS e WHERE e.rowid > ? AND e.rowid <= ? ORDER BY e.rowid LIMIT ?"


class _Pool(SQLiteConnectionPool):
    def __init__(self, uri: str, in_memory: bool, timeout: float) -> None:
        # A second connection to :memory: would be a second, empty database.
        size, overflow = (1, 0) if in_memory else (4, 60)
        super().__init__(db_name="", pool_size=size, max_overflow=overflow, pool_timeout=timeout + 60)
        self._uri, self._timeout = uri, timeout

    def _create_connection(self) -> SQLiteConnection:
        connection = sqlite3.connect(self._uri, self._timeout, isolation_level=None, check_same_thread=False, uri=True)
        try:
            connection.execute("PRAGMA synchronous = FULL")  # every commit reaches the disk before it is answered
            connection.execute("PRAGMA fullfsync = ON")  # which on macOS needs saying twice
            connection.execute("PRAGMA cache_size = -32000")
            # In a large store each new client dirties an index page of its own. Copying the log back every
            # 64 MB instead of every 4 MB shares that work among several messages.
            connection.execute("PRAGMA wal_autocheckpoint = 16000")
        except sqlite3.Error:
            connection.close()
            raise
        return SQLiteConnection(connection, max_age=None)


class SQLiteRecorder(SQLiteApplicationRecorder):
    def __init__(self, path: Path | None, create: bool, timeout: float) -> None:
        self._name = str(path or ":memory:")
        if not create and not (path and path.is_file()):
            raise StorageError(f"There is no store at {self._name}. Check the path, or create the store first.")
        uri = f"{path.absolute().as_uri()}?mode={'rwc' if create else 'rw'}" if path else "file::memory:"
        datastore = SQLiteDatastore("", originator_id_type="text")
        datastore.pool = _Pool(uri, path is None, timeout)
        super().__init__(datastore)
        try:
            self._prepare(create, timeout)
        except BaseException:
            self.close()
            raise

    def _prepare(self, create: bool, timeout: float) -> None:
        with self._connection() as connection:
            tables = {name for (name,) in connection.execute("SELECT name FROM sqlite_master")}
            if "stored_events" in tables:
                return
            if tables or not create:
                raise StorageError(f"{self._name} holds no register. Check the path.")
            # Changing the journal mode does not wait for another process that is doing the same.
            for attempts_left in reversed(range(1 + int(timeout * 20))):
                try:
                    connection.execute("PRAGMA journal_mode = WAL").fetchall()
                    connection.execute(*self.create_table_statements)
                    return
                except sqlite3.OperationalError as error:
                    if not attempts_left or error.sqlite_errorcode & 0xFF != sqlite3.SQLITE_BUSY:
                        raise
                    time.sleep(0.05)

    @contextmanager
    def _connection(self, write: bool = False) -> Generator[sqlite3.Connection]:
        try:
            with self.datastore.get_connection(commit=write) as pooled:
                connection = pooled._sqlite_conn
                if not write:
                    yield connection
                    return
                connection.execute("BEGIN IMMEDIATE")
                with connection:
                    yield connection
        except sqlite3.IntegrityError as error:
            raise IntegrityError(error) from error
        except ConnectionPoolClosedError:
            raise StorageError(f"The register at {self._name} is closed. Finish reading before closing it.") from None
        except (sqlite3.Error, PersistenceError) as error:
            raise StorageError(
                f"The store at {self._name} cannot be {'written' if write else 'read'}: {error}."
            ) from error

    def append(self, rows: Sequence[NewRow]) -> None:
        with self._connection(write=True) as connection:
            connection.executemany(self.insert_events_statement, rows)

    def restore(self, rows: Iterable[Row]) -> None:
        with self._connection(write=True) as connection:
            if connection.execute(self.select_max_notification_id_statement).fetchone()[0]:
                raise StorageError(f"{self._name} already holds a register. Import into a new store.")
            connection.executemany(self.insert_events_statement, (row[1:] for row in rows))

    def select_streams(self, ids: Sequence[str], upto: int) -> list[Row]:
        with self._connection() as connection:
            return connection.execute(_STREAMS, (json.dumps(ids), upto)).fetchall()

    def select_last(self, ids: Sequence[str], upto: int) -> list[Row]:
        with self._connection() as connection:
            return connection.execute(_LAST, (json.dumps(ids), upto)).fetchall()

    def select_range(self, after: tuple[str, int], before: str, upto: int, limit: int) -> list[Row]:
        return self._page(_RANGE, {"id": after[0], "version": after[1], "before": before, "upto": upto, "limit": limit})

    def select_log(self, after: int, upto: int, limit: int) -> list[Row]:
        return self._page(_LOG, (after, upto, limit))

    def _page(self, statement: str, parameters: Any) -> list[Row]:
        page, size = list[Row](), 0
        with self._connection() as connection:
            cursor = connection.execute(statement, parameters)
            for row in cursor:
                page.append(row)
                if (size := size + len(row[4])) > PAGE_BYTES:
                    break
            cursor.close()
        return page

    def last_position(self) -> int:
        with self._connection() as connection:
            return connection.execute(self.select_max_notification_id_statement).fetchall()[0][0] or 0

    def close(self) -> None:
        self.datastore.close()
