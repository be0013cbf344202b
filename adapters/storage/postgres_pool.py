"""Connections to PostgreSQL, direct or through a pooler."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import partial
from selectors import EVENT_READ, DefaultSelector
from typing import Any

import psycopg
from eventsourcing.postgres import PostgresDatastore
from psycopg.errors import Diagnostic, error_from_result
from psycopg.pq import ExecStatus, TransactionStatus
from psycopg.pq.abc import PGresult
from psycopg.rows import dict_row
from psycopg.sql import SQL

from ...domain import StorageError
from ...domain.journal.recorder import Unreachable
from .pool import Pool
from .postgres_url import Address

_MOST_CONNECTIONS = 16
_LEAST_VERSION = 13  # the first with the type regcollation
_LEAST_WAIT = 2  # seconds, for a connection or a commit. Unlike a free lock, neither is had at once.

# Every read is a walk along one index, even before a new table has statistics.
# The parts of a UNION ALL come in their order.
_SETTINGS = SQL("""
    SELECT set_config(name, value, {local}) FROM (VALUES
        ('lock_timeout', {timeout}), ('idle_in_transaction_session_timeout', '60s'),
        ('jit', 'off'), ('enable_seqscan', 'off'), ('enable_bitmapscan', 'off'), ('enable_parallel_append', 'off'),
        ('client_min_messages', 'warning')
    ) AS settings(name, value)""")
_BEGIN = SQL("BEGIN ISOLATION LEVEL READ COMMITTED")


class Connection(psycopg.Connection[Any]):
    """A `pooled` one shares its session with other programs, so it leaves nothing there that outlasts a transaction."""

    pooled: bool

    def configure(self, timeout: float) -> None:
        if (version := self.info.server_version // 10_000) < _LEAST_VERSION:
            raise StorageError(f"This server is PostgreSQL {version}. The register needs {_LEAST_VERSION} or later.")
        # A pooler greets its client before it has chosen a server process, and so has to make up that process's id.
        self._wait = max(_LEAST_WAIT, timeout)
        [pid] = self._ask(b"SELECT pg_backend_pid()", _no_server)
        self.pooled = pid.get_value(0, 0) != b"%d" % self.info.backend_pid
        settings = _SETTINGS.format(local=self.pooled, timeout=f"{max(1, round(timeout * 1000))}ms")
        if self.pooled:
            self.prepare_threshold = None
            self._begin = SQL(";").join([_BEGIN, settings]).as_bytes(self)
        else:
            self.execute(settings)
            self._begin = _BEGIN.as_bytes(self)

    def begin(self) -> None:
        """Start a transaction, unless this thread's reservation has one. Here a pooler waits for a free server."""
        if self.info.transaction_status is TransactionStatus.IDLE:
            self._ask(self._begin, _no_server)

    def commit(self) -> None:
        """Return only if the server confirms the commit in time and without reservation.

        No setting of the server limits its wait for a synchronous standby, and if somebody cancels that wait, it
        reports success with a warning. Hanging up leaves it waiting, so the rows stay unseen until they are safe.
        """
        notices = list[Diagnostic]()
        take_notice = notices.append
        self.add_notice_handler(take_notice)
        try:
            self._ask(b"COMMIT", _unconfirmed)
        finally:
            self.remove_notice_handler(take_notice)
        if notices:
            raise _unconfirmed("before its wait was cancelled")

    def _ask(self, query: bytes, unanswered: Callable[[str], StorageError]) -> list[PGresult]:
        """Run a query whose wait no setting of the server limits, and hang up if the answer is late."""
        self.pgconn.send_query(query)
        results = list(iter(partial(self._next_result, unanswered), None))
        for result in results:
            if result.status not in (ExecStatus.COMMAND_OK, ExecStatus.TUPLES_OK):
                raise error_from_result(result)
        return results

    def _next_result(self, unanswered: Callable[[str], StorageError]) -> PGresult | None:
        while self.pgconn.is_busy():
            if not self.has_input_within(self._wait):
                self.close()
                raise unanswered(f"within {self._wait:g} seconds")
            self.pgconn.consume_input()
        return self.pgconn.get_result()

    def has_input_within(self, seconds: float) -> bool:
        """The operating system keeps this time, so it passes under a frozen clock too."""
        with DefaultSelector() as selector:
            selector.register(self.fileno(), EVENT_READ)
            return bool(selector.select(seconds))


def _no_server(when: str) -> StorageError:
    return Unreachable(
        f"PostgreSQL did not answer {when}. Check the server, and that its pooler has a free connection, then retry."
    )


def _unconfirmed(when: str) -> StorageError:
    return StorageError(
        f"PostgreSQL did not confirm the commit {when}, so it may or may not last. "
        "Check the server and its synchronous standby, then retry."
    )


class Datastore(PostgresDatastore):
    def __init__(self, address: Address, timeout: float) -> None:
        settings = {"connect_timeout": max(_LEAST_WAIT, round(timeout)), **address.settings, "client_encoding": "UTF8"}
        self.connect = partial(_connect, settings, timeout)
        self._connections = Pool(self.connect, _MOST_CONNECTIONS)
        super().__init__("", "", "", "", "", schema=address.schema, originator_id_type="text")

    def get_connection(self) -> AbstractContextManager[Connection]:  # pyright: ignore[reportIncompatibleMethodOverride]
        return self._connections.connection()

    def one_connection(self) -> AbstractContextManager[None]:
        return self._connections.one_connection()

    def register_type_adapters(self) -> None:
        """Rows go in by COPY and need no composite type. The library's search for one leaves the schema unquoted."""

    def close(self) -> None:
        self._connections.close()


def _connect(settings: dict[str, Any], timeout: float) -> Connection:
    connection = Connection.connect(autocommit=True, row_factory=dict_row, **settings)
    try:
        connection.configure(timeout)
    except BaseException:
        connection.close()
        raise
    return connection
