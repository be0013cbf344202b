"""The register in PostgreSQL: eventsourcing's recorder and columns, in a schema of our own."""

import time
from collections.abc import Callable, Generator, Iterable, Sequence
from contextlib import contextmanager
from copy import copy
from functools import partial
from typing import Any, LiteralString, Self, TypeVar

import psycopg
from eventsourcing.persistence import IntegrityError
from eventsourcing.postgres import PostgresApplicationRecorder
from psycopg.errors import ReadOnlySqlTransaction, UniqueViolation
from psycopg.rows import tuple_row
from psycopg.sql import SQL, Composed, Identifier

from ...domain import StorageError
from ...domain.journal.cut import just_after
from ...domain.journal.entries import EntrySealed
from ...domain.journal.recorder import LATEST, PAGE_BYTES, Heads, NewRow, StoredRow, Unreachable
from ...domain.journal.store import LOG
from ...domain.values.clock import real_seconds
from .heads import require_stored
from .ids import storable
from .pinning import SHORT_WALK, Pinning, require_pin
from .postgres_pool import Connection, Datastore
from .postgres_url import read_url
from .postgres_watch import CHANNEL, watch

T = TypeVar("T")

_PAUSE = 0.2  # seconds between attempts to reach a server that is restarting

# Ids are ordered by their bytes, whatever the database's collation. Positions are given under the write lock
# and not by a sequence, which would leave a gap for every conflict.
_CREATE = """
    CREATE TABLE {table} (
        originator_id text COLLATE "C" NOT NULL,
        originator_version bigint NOT NULL,
        topic text NOT NULL,
        state bytea NOT NULL,
        notification_id bigint NOT NULL UNIQUE,
        PRIMARY KEY (originator_id, originator_version))"""
# A host's own eventsourcing table has the same name and columns, but not that collation.
_FIND = """
    SELECT attcollation = 'pg_catalog."C"'::regcollation AS ours
    FROM pg_class JOIN pg_namespace ON pg_namespace.oid = relnamespace
        LEFT JOIN pg_attribute ON attrelid = pg_class.oid AND attname = 'originator_id'
    WHERE nspname = %s AND relname = 'stored_events'"""
# Advisory locks and not the library's table lock, which would also stop autovacuum.
# Every write starts here, so here its commit is made durable. A setting for the session would hide the server's own.
_LOCK = """
    SELECT pg_advisory_xact_lock(hashtextextended(name, 0)),
        CASE current_setting('synchronous_commit') WHEN 'off' THEN set_config('synchronous_commit', 'on', true) END
    FROM unnest(%s::text[]) AS name"""
_WHOLE_LOG = ""  # the name of the write lock, which is taken after those of the journals
_COPY = "COPY {table} (notification_id, originator_id, originator_version, topic, state) FROM STDIN (FORMAT binary)"

# Adding zero keeps the planner on the stream index.
_ROW = "notification_id, originator_id, originator_version, topic, state"
_OF_EACH = f"""
    SELECT found.* FROM unnest(%s::text[]) AS wanted(id), LATERAL (
        SELECT {_ROW} FROM {{table}} WHERE originator_id = wanted.id"""
_STREAMS = _OF_EACH + " AND notification_id + 0 <= %s OFFSET 0) AS found ORDER BY originator_id, originator_version"
_THE_LAST = " ORDER BY originator_version DESC LIMIT 1) AS found"
_NEWEST = _OF_EACH + _THE_LAST
# Positions rise with versions. Version `high` is always too late, so a stream that has lost a row is still read right.
_LAST_BY = f"""{_OF_EACH} AND notification_id + 0 <= %s AND originator_version < (
    WITH RECURSIVE halves(low, high) AS (
        SELECT 0::bigint, max(originator_version) FROM {{table}} WHERE originator_id = wanted.id
        UNION ALL
        SELECT CASE WHEN late IS NULL THEN high - (high - low) / 2 ELSE low END, coalesce(late, high)
        FROM halves LEFT JOIN LATERAL (
            SELECT originator_version AS late FROM {{table}} WHERE originator_id = wanted.id
                AND originator_version = high - (high - low) / 2 AND notification_id + 0 > %s LIMIT 1) AS probe ON true
        WHERE high - low > %s)
    SELECT min(high) FROM halves){_THE_LAST}"""


def _page(where: LiteralString, order: LiteralString) -> LiteralString:
    return f"""
        SELECT {_ROW} FROM (
            SELECT *, sum(length(state)) OVER (ORDER BY {order} ROWS UNBOUNDED PRECEDING) - length(state) AS before
            FROM (SELECT {_ROW} FROM {{table}} WHERE {where} ORDER BY {order} LIMIT %s) AS candidates) AS sized
        WHERE before <= %s ORDER BY {order}"""


_RANGE = _page(
    "(originator_id, originator_version) > (%s, %s::bigint) AND originator_id < %s AND notification_id + 0 <= %s",
    "originator_id, originator_version",
)
# It ends at the first row that is too late. A condition on the position alone would pass over all such rows.
_REST_OF_STREAM = _page(
    """originator_id = %s AND originator_version > %s::bigint AND originator_version <= coalesce((
        SELECT originator_version - 1 FROM (
            SELECT originator_version, notification_id FROM {table}
            WHERE originator_id = %s AND originator_version > %s::bigint ORDER BY originator_version LIMIT %s) AS ahead
        WHERE notification_id > %s LIMIT 1), %s::bigint)""",
    "originator_version",
)
_LOG = _page("notification_id > %s AND notification_id <= %s", "notification_id")
_AT = f"SELECT {_ROW} FROM {{table}} WHERE notification_id = ANY(%s::bigint[])"
_LAST_ROW = f"SELECT {_ROW} FROM {{table}} ORDER BY notification_id DESC LIMIT 1"
_THEN_PIN = f" UNION ALL SELECT {_ROW} FROM {{table}} WHERE notification_id = %s"
_END = "SELECT coalesce(max(notification_id), 0) FROM {table}"
_END_AND_NOTIFY = f"SELECT ({_END}), pg_notify(%s, %s)::text"  # listeners hear of it at the commit
_WAITS_FOR_STANDBY = "SELECT current_setting('synchronous_standby_names') <> ''"
# A commit waits for the standby only if its transaction wrote to the write-ahead log. This does, and changes no table.
_TOUCH_WAL = "SELECT pg_logical_emit_message(true, 'clearing-register', '')"


class PostgresRecorder(Pinning, PostgresApplicationRecorder):
    def __init__(self, url: str, create: bool, timeout: float) -> None:
        address = read_url(url)
        self._schema, self._table = address.schema, Identifier(address.schema, "stored_events")
        self._patience = timeout
        self._datastore = datastore = Datastore(address, timeout)
        try:
            with self._translated("opened"):
                with datastore.get_connection() as connection:
                    self._prepare(connection, create)
                super().__init__(datastore)
        except BaseException:
            datastore.close()
            raise

    def _prepare(self, connection: Connection, create: bool) -> None:
        connection.begin()  # which limits the wait for a pooler
        if not (found := connection.execute(_FIND, [self._schema]).fetchone()):
            if not create:
                raise StorageError(
                    f"There is no store in schema {self._schema}. Check the URL, or create the store first."
                )
            self._lock(connection, [_WHOLE_LOG])  # another process may be creating it too
            if not connection.execute("SELECT FROM pg_namespace WHERE nspname = %s", [self._schema]).rowcount:
                connection.execute(SQL("CREATE SCHEMA {}").format(Identifier(self._schema)))
            if not (found := connection.execute(_FIND, [self._schema]).fetchone()):
                connection.execute(self._sql(_CREATE))
            connection.commit()
        if found and not found["ours"]:
            raise StorageError(
                f"Schema {self._schema} holds no register, but another program's stored_events. Name another schema."
            )

    def _lock(self, connection: Connection, names: Iterable[str]) -> None:
        """Take locks, in this order, in a new transaction or in that of this thread's reservation."""
        connection.begin()
        connection.execute(_LOCK, [[f"clearing-register/{self._schema}/{name}" for name in names]])

    def _sql(self, statement: LiteralString) -> Composed:
        return SQL(statement).format(table=self._table)

    @contextmanager
    def _translated(self, action: str) -> Generator[None]:
        try:
            yield
        except UniqueViolation as error:
            raise IntegrityError(error) from error
        except psycopg.Error as error:
            raise StorageError(self._cannot_be(action, error)) from None

    def _cannot_be(self, action: str, error: psycopg.Error) -> str:
        reason = " ".join(str(error).split()).rstrip(".?")
        advice = " Write to the primary server." if isinstance(error, ReadOnlySqlTransaction) else ""
        return f"The PostgreSQL store in schema {self._schema} cannot be {action}: {reason}.{advice}"

    def _run(self, action: str, work: Callable[[Connection], T]) -> T:
        """Do the work again if its connection is lost. If its commit did get through, that is now a conflict."""
        started, deadline = real_seconds(), None
        with self._translated(action):
            while True:
                connection = None
                try:
                    with self._datastore.get_connection() as connection:
                        result = work(connection)
                except psycopg.Error as error:
                    if connection is not None and not connection.closed:
                        raise
                    first_failure = deadline is None
                    deadline = deadline or (started if connection is None else real_seconds()) + self._patience
                    # However short the patience, a connection that had died in the pool is replaced once.
                    if real_seconds() >= deadline and not (first_failure and connection):
                        raise Unreachable(self._cannot_be(action, error)) from None
                    if first_failure:
                        # The error's text is left out, as it names the server and may quote a row.
                        LOG.warning(
                            "Lost a connection to schema %s (%s): retrying.", self._schema, type(error).__name__
                        )
                    else:
                        time.sleep(_PAUSE)
                else:
                    if deadline:
                        LOG.info("Reconnected to schema %s.", self._schema)
                    return result

    def _select(self, connection: Connection, statement: LiteralString, *parameters: object) -> list[Any]:
        if connection.pooled:
            connection.begin()  # which brings our settings
        with connection.cursor(binary=True, row_factory=tuple_row) as cursor:
            return cursor.execute(self._sql(statement), parameters, prepare=True).fetchall()

    def _rows(self, connection: Connection, statement: LiteralString, *parameters: object) -> list[StoredRow]:
        return list(map(StoredRow._make, self._select(connection, statement, *parameters)))

    def _read(self, statement: LiteralString, *parameters: object) -> list[StoredRow]:
        """The pin is read in the same statement. A second might reach another server, or one that has caught up."""
        if pin := self._pin:
            statement, parameters = f"({statement}){_THEN_PIN}", (*parameters, pin.position)
        rows = self._run("read", lambda connection: self._rows(connection, statement, *parameters))
        if pin:
            require_pin(pin, rows[-1:])
            rows.pop()
        return rows

    def _copy(self, connection: Connection, rows: Iterable[NewRow], only_if_empty: bool = False) -> None:
        """Add the rows and commit, under the write lock."""
        [(end, _)] = self._select(connection, _END_AND_NOTIFY, CHANNEL, self._schema)
        if end and only_if_empty:
            raise StorageError(f"Schema {self._schema} already holds a register. Import into a new store.")
        with connection.cursor() as cursor, cursor.copy(self._sql(_COPY)) as stream:
            stream.set_types(["int8", "text", "int8", "text", "bytea"])
            for position, row in enumerate(rows, end + 1):
                stream.write_row((position, *row))
        connection.commit()

    @contextmanager
    def reserved(self, journals: Sequence[str]) -> Generator[None]:
        with self._datastore.one_connection():
            self._run("written", lambda connection: self._lock(connection, sorted(journals)))
            yield

    def append(self, rows: Sequence[NewRow], heads: Heads) -> None:
        journals = sorted(row.stream_id.partition("/")[0] for row in rows if row.topic == EntrySealed.topic)

        def write(connection: Connection) -> None:
            self._lock(connection, [*journals, _WHOLE_LOG])
            require_stored(heads, partial(self._rows, connection, _AT))
            self._copy(connection, rows)

        self._run("written", write)

    def confirm(self, heads: Heads) -> None:
        """A standby takes commits in order, so once it has confirmed a new one, it has all that went before."""

        def commit_after(connection: Connection) -> None:
            require_stored(heads, partial(self._rows, connection, _AT))
            if self._select(connection, _WAITS_FOR_STANDBY) == [(True,)]:
                self._lock(connection, [_WHOLE_LOG])  # so that at most one process is left waiting for a lost standby
                connection.execute(_TOUCH_WAL)
                connection.commit()

        self._run("written", commit_after)

    def restore(self, rows: Iterable[StoredRow]) -> None:
        with self._translated("written"), self._datastore.get_connection() as connection:
            self._lock(connection, [_WHOLE_LOG])
            self._copy(connection, map(StoredRow.without_position, rows), only_if_empty=True)

    def select_streams(self, ids: Sequence[str], upto: int) -> list[StoredRow]:
        return self._read(_STREAMS, list(storable(ids)), self._within_pin(upto))

    def _select_newest(self, ids: Sequence[str]) -> list[StoredRow]:
        return self._read(_NEWEST, list(ids))

    def _select_last_by(self, ids: Sequence[str], upto: int) -> list[StoredRow]:
        return self._read(_LAST_BY, list(ids), upto, upto, SHORT_WALK)

    def select_range(self, after: tuple[str, int], before: str, upto: int, limit: int) -> list[StoredRow]:
        if not storable([before]):
            return []
        upto = self._within_pin(upto)
        if before == just_after(after[0]):
            return self._read(_REST_OF_STREAM, *after, *after, limit, upto, LATEST, limit, PAGE_BYTES)
        return self._read(_RANGE, *after, before, upto, limit, PAGE_BYTES)

    def select_log(self, after: int, upto: int, limit: int) -> list[StoredRow]:
        return self._read(_LOG, after, self._within_pin(upto), limit, PAGE_BYTES)

    def _select_last_row(self) -> StoredRow | None:
        return next(iter(self._read(_LAST_ROW)), None)

    def _select_end(self) -> int:
        return self._run("read", self._end)

    def _end(self, connection: Connection) -> int:
        [(end,)] = self._select(connection, _END)
        return end

    def impatient(self) -> Self:
        impatient = copy(self)  # which shares the connections
        impatient._patience = 0
        return impatient

    def watch(self) -> Generator[bool]:
        return watch(self._datastore.connect, self._schema, self._end)

    def close(self) -> None:
        self._datastore.close()
