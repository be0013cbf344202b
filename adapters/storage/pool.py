"""Connections that threads take turns with, for either database.

Neither ready-made pool will do. psycopg's keeps time in background threads: under a frozen clock it drops every
connection after one use and hangs on closing, and it hides why a connection failed. eventsourcing's closes
connections that other threads are using, and keeps its write lock for ever once a connection fails to open.
"""

from collections.abc import Callable, Generator
from contextlib import contextmanager
from threading import Lock, Semaphore, local
from typing import Generic, Protocol, TypeVar

from ...domain import StorageError


class _Connection(Protocol):
    def rollback(self) -> None: ...
    def close(self) -> None: ...


C = TypeVar("C", bound=_Connection)


class Pool(Generic[C]):
    def __init__(self, connect: Callable[[], C], size: int) -> None:
        self._connect = connect
        self._idle: list[C] = []
        self._turns, self._guard, self._thread, self._closed = Semaphore(size), Lock(), local(), False

    @contextmanager
    def one_connection(self) -> Generator[None]:
        """Within the block this thread gets the same connection each time, with its transaction, unless that was lost.

        What is not committed by the end of the outermost block is rolled back.
        """
        if hasattr(self._thread, "held"):
            yield
            return
        with self._turns:
            self._thread.held = None
            try:
                yield
            finally:
                self._roll_back()
                self._give_back(vars(self._thread).pop("held"))

    @contextmanager
    def connection(self) -> Generator[C]:
        """Any exception rolls back what is not committed."""
        with self.one_connection():
            self._thread.held = connection = self._thread.held or self._take()
            try:
                yield connection
            except BaseException:
                self._roll_back()
                raise

    def _take(self) -> C:
        with self._guard:
            if self._closed:
                raise StorageError("The register is closed. Finish reading before closing it.")
            if self._idle:
                return self._idle.pop()
        return self._connect()

    def _roll_back(self) -> None:
        if connection := self._thread.held:
            try:
                connection.rollback()
            except Exception:
                # If one connection is lost, the server has probably restarted and the others are dead too.
                self._thread.held = None
                connection.close()
                self._close_idle()

    def _give_back(self, connection: C | None) -> None:
        if connection:
            with self._guard:
                self._idle.append(connection)
        if self._closed:
            self._close_idle()

    def _close_idle(self) -> None:
        with self._guard:
            while self._idle:
                self._idle.pop().close()

    def close(self) -> None:
        """A connection that is in use is closed when its thread has finished with it."""
        self._closed = True
        self._close_idle()
