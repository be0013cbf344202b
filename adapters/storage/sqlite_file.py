"""Connections to a SQLite file, or to memory."""

import os
import sqlite3
from collections.abc import Generator
from contextlib import contextmanager
from functools import partial
from pathlib import Path, PurePath
from urllib.parse import quote

from eventsourcing.sqlite import SQLiteConnection, SQLiteDatastore

from ...domain import StorageError
from ..files import OPEN_STORES
from .pool import Pool

_MOST_CONNECTIONS = 16


class Datastore(SQLiteDatastore):
    def __init__(self, path: Path | None, create: bool, timeout: float) -> None:
        self._path = path = path and Path(os.path.realpath(path))
        # To read a file that nobody has open, SQLite creates two more beside it. A reader without the right to
        # write cannot, or would leave files that the owner cannot write, so the file is read as it lies.
        found = path and _fingerprint(path)  # first, as a file that is yet to be created also looks unwritable
        self._as_found = None if path is None or _may_write(path) else found
        mode = "ro&immutable=1" if self._as_found else "rwc" if create else "rw"
        uri = f"{uri_of(path)}?mode={mode}" if path else "file::memory:"
        # A second connection to :memory: would be a second, empty database.
        self.connections = Pool(partial(_connect, uri, timeout), _MOST_CONNECTIONS if path else 1)
        super().__init__("", originator_id_type="text")
        if path:
            OPEN_STORES[id(self)] = path

    def require_unchanged(self) -> None:
        """A file that is read as it lies has no locks, so what was read counts only if no writer has come."""
        if self._path and self._as_found and self._as_found != _fingerprint(self._path):
            raise StorageError(f"{self._path} was opened read-only and has been written to since. Open it again.")

    @contextmanager
    def get_connection(self, *, commit: bool) -> Generator[SQLiteConnection]:
        """For eventsourcing's own queries, which take columns by name."""
        with self.connections.connection() as connection:
            connection.row_factory = sqlite3.Row
            try:
                yield SQLiteConnection(connection, max_age=None)
            finally:
                connection.row_factory = None

    def close(self) -> None:
        self.connections.close()
        OPEN_STORES.pop(id(self), None)


def uri_of(path: PurePath) -> str:
    """With every separator escaped. `as_uri` makes a host of a Windows network path's server, which SQLite refuses."""
    return "file:" + quote(os.fsencode(path), safe="")


def _connect(uri: str, timeout: float) -> sqlite3.Connection:
    connection = sqlite3.connect(uri, timeout=timeout, isolation_level=None, check_same_thread=False, uri=True)
    try:
        # Every commit reaches the disk before it is answered, also in a restored copy that has no write-ahead log.
        connection.execute("PRAGMA synchronous = EXTRA")
        connection.execute("PRAGMA fullfsync = ON")  # which on macOS needs saying twice
        connection.execute("PRAGMA cache_size = -32000")
        # In a large store each new client dirties an index page of its own. Copying the log back every
        # 64 MB instead of every 4 MB shares that work among several messages.
        connection.execute("PRAGMA wal_autocheckpoint = 16000")
    except sqlite3.Error:
        connection.close()
        raise
    return connection


def _may_write(path: Path) -> bool:
    return os.access(path, os.W_OK) and os.access(path.parent, os.W_OK)


def _fingerprint(path: Path) -> tuple[int, int] | None:
    """None unless the file is there and is the whole store, with no log beside it."""
    try:
        if any(Path(f"{path}-{log}").exists() for log in ("wal", "journal")):
            return None
        status = path.stat()
    except OSError:
        return None
    return status.st_size, status.st_mtime_ns
