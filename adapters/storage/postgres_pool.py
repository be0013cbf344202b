"""Connections to PostgreSQL.

The driver's own pool keeps time in background threads. Under a frozen clock it drops every connection after one
use and hangs on closing, and it hides why a connection failed. This one has no threads and no clock.
"""

from collections.abc import Generator
from contextlib import contextmanager
from threading import Lock, Semaphore
from typing import Any

import psycopg
from eventsourcing.postgres import PostgresDatastore
from psycopg.pq import TransactionStatus
from psycopg.rows import dict_row

from ...domain import StorageError
from .postgres_url import Address

Connection = psycopg.Connection[Any]

_MOST_CONNECTIONS = 16

# Every read is a walk along one index, even before a new table has statistics, and every commit is durable.
_SESSION = """
    SELECT set_config('lock_timeout', %s, false), set_config('idle_in_transaction_session_timeout', '60s', false),
        set_config('default_transaction_isolation', 'read committed', false), set_config('jit', 'off', false),
        set_config('enable_seqscan', 'off', false), set_config('enable_bitmapscan', 'off', false),
        set_config('synchronous_commit', replace(current_setting('synchronous_commit'), 'off', 'on'), false)"""


class Datastore(PostgresDatastore):
    def __init__(self, address: Address, timeout: float) -> None:
        self._settings: dict[str, Any] = {"connect_timeout": max(2, round(timeout)), **address.settings}
        self._settings["client_encoding"] = "UTF8"
        self._lock_timeout = f"{max(1, round(timeout * 1000))}ms"
        self._idle: list[Connection] = []
        self._turns, self._guard, self._closed = Semaphore(_MOST_CONNECTIONS), Lock(), False
        super().__init__("", "", "", "", "", schema=address.schema, originator_id_type="text")

    @contextmanager
    def get_connection(self) -> Generator[Connection]:
        with self._turns:
            with self._guard:
                if self._closed:
                    raise StorageError("The register is closed. Finish reading before closing it.")
                idle = self._idle.pop() if self._idle else None
            connection = idle or self._connect()
            try:
                yield connection
            finally:
                with self._guard:
                    self._idle.append(connection)
                    # If one connection is lost, the server has probably restarted and the others are dead too.
                    if self._closed or connection.info.transaction_status is not TransactionStatus.IDLE:
                        self._close_idle()

    def _connect(self) -> Connection:
        connection = Connection.connect(autocommit=True, row_factory=dict_row, **self._settings)
        try:
            connection.execute(_SESSION, [self._lock_timeout])
        except BaseException:
            connection.close()
            raise
        return connection

    def _close_idle(self) -> None:
        while self._idle:
            self._idle.pop().close()

    def close(self) -> None:
        with self._guard:
            self._closed = True
            self._close_idle()
