"""Hearing of commits to a PostgreSQL store."""

import time
from collections.abc import Callable, Generator
from contextlib import closing

import psycopg

from ...domain.journal.recorder import WATCH_STEP, Unreachable
from ...domain.journal.store import LOG
from .postgres_pool import Connection

CHANNEL = "clearing_register"  # a notification's payload is the store's schema

_STEPS_BETWEEN_LOOKS = 20  # a writer of release 1.0 notifies nobody
_STEPS_BETWEEN_ATTEMPTS = 10


def watch(connect: Callable[[], Connection], schema: str, end_of_log: Callable[[Connection], int]) -> Generator[bool]:
    """Listen on a connection of its own, and on a new one whenever that is lost, for as long as it takes."""
    lost = False
    while True:
        try:
            with closing(connect()) as connection:
                if lost:
                    LOG.info("A subscription to schema %s has reconnected.", schema)
                    lost = False
                if not _can_listen(connection):
                    break
                yield from _listen(connection, schema, end_of_log)
        except (psycopg.Error, Unreachable) as error:
            if not lost:
                LOG.warning("A subscription to schema %s waits for the server (%s).", schema, type(error).__name__)
                lost = True
        for _ in range(_STEPS_BETWEEN_ATTEMPTS):
            time.sleep(WATCH_STEP)
            yield False
        yield True  # a server that is out of connections may still be read on an old one
    while True:
        time.sleep(WATCH_STEP)
        yield True


def _can_listen(connection: Connection) -> bool:
    """Behind a pooler, LISTEN would stay in a session that other programs share. A standby refuses it."""
    if connection.pooled:
        return False
    [server] = connection.execute("SELECT pg_is_in_recovery() AS is_standby")
    return not server["is_standby"]


def _listen(connection: Connection, schema: str, end_of_log: Callable[[Connection], int]) -> Generator[bool]:
    """Listen only while the subscriber waits. Notifications that it left unread would block the server's process."""
    seen, heard = None, set[str]()
    connection.add_notify_handler(lambda notification: heard.add(notification.payload))  # for those amid a query
    while True:
        heard.clear()
        connection.execute(f"LISTEN {CHANNEL}")
        if end_of_log(connection) == seen:
            for _ in range(_STEPS_BETWEEN_LOOKS):
                if schema not in heard and connection.has_input_within(WATCH_STEP):
                    connection.pgconn.consume_input()
                heard.update(notification.extra.decode() for notification in iter(connection.pgconn.notifies, None))
                if schema in heard:
                    break
                yield False
        connection.execute(f"UNLISTEN {CHANNEL}")
        seen = end_of_log(connection)
        yield True
