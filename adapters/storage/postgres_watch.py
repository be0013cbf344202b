"""Hearing of commits to a PostgreSQL store."""

import time
from collections.abc import Callable, Generator
from contextlib import closing
from itertools import count

import psycopg

from ...domain.journal.recorder import WATCH_STEP
from ...domain.journal.store import LOG
from .postgres_pool import Connection

CHANNEL = "clearing_register"  # a notification's payload is the store's schema

_STEPS_BETWEEN_LOOKS = 20  # a writer of release 1.0 notifies nobody
_STEPS_BETWEEN_ATTEMPTS = 10


def watch(connect: Callable[[], Connection], schema: str) -> Generator[bool]:
    """Listen on a connection of its own, and on a new one whenever that is lost, for as long as it takes."""
    lost = False
    while True:
        try:
            with closing(connect()) as connection:
                if lost:
                    LOG.info("A subscription to schema %s has reconnected.", schema)
                    lost = False
                if connection.pooled:
                    break  # LISTEN would stay in a session that other programs share
                yield from _listen(connection, schema)
        except psycopg.OperationalError as error:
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


def _listen(connection: Connection, schema: str) -> Generator[bool]:
    connection.execute(f"LISTEN {CHANNEL}")
    for step in count():
        if connection.has_input_within(WATCH_STEP):
            connection.pgconn.consume_input()
        heard = {notification.extra.decode() for notification in iter(connection.pgconn.notifies, None)}
        yield schema in heard or step % _STEPS_BETWEEN_LOOKS == 0
