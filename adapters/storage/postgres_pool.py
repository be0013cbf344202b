"""Connections to PostgreSQL."""

from contextlib import AbstractContextManager
from functools import partial
from typing import Any

import psycopg
from eventsourcing.postgres import PostgresDatastore
from psycopg.rows import dict_row

from .pool import Pool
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
        settings = {"connect_timeout": max(2, round(timeout)), **address.settings, "client_encoding": "UTF8"}
        self._connections = Pool(partial(_connect, settings, timeout), _MOST_CONNECTIONS)
        super().__init__("", "", "", "", "", schema=address.schema, originator_id_type="text")

    def get_connection(self) -> AbstractContextManager[Connection]:  # pyright: ignore[reportIncompatibleMethodOverride]
        return self._connections.connection()

    def register_type_adapters(self) -> None:
        """Rows go in by COPY and need no composite type. The library's search for one leaves the schema unquoted."""

    def close(self) -> None:
        self._connections.close()


def _connect(settings: dict[str, Any], timeout: float) -> Connection:
    connection = Connection.connect(autocommit=True, row_factory=dict_row, **settings)
    try:
        connection.execute(_SESSION, [f"{max(1, round(timeout * 1000))}ms"])
    except BaseException:
        connection.close()
        raise
    return connection
