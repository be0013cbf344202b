"""Relays between two unix sockets: one breaks a PostgreSQL connection at its COMMIT, and one acts as a pooler."""

import select
import socket
import socketserver
import tempfile
import threading
from pathlib import Path

_SOCKET = ".s.PGSQL.5432"


class Proxy(socketserver.ThreadingUnixStreamServer):
    """Use it in a `with` block, in front of a `Server`."""

    daemon_threads = True

    def __init__(self, server):
        self._folder, self._server, self._cut = tempfile.TemporaryDirectory(prefix="px"), server, None
        self.cuts = 0
        super().__init__(str(Path(self._folder.name, _SOCKET)), None)
        threading.Thread(target=self.serve_forever, args=[0.01], daemon=True).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()
        self._folder.cleanup()

    def route(self, store):
        return store.replace(str(self._server.folder), self._folder.name)

    def cut_next_commit(self, when, then=lambda: None):
        """Cut `before` the server gets it, `during` its work on it, or `after` it. `then` runs just before the cut."""
        self._cut = when, then

    def finish_request(self, client, _):
        with socket.socket(socket.AF_UNIX) as server:
            try:
                server.connect(str(self._server.folder / _SOCKET))
                self._relay(client, server)
            except OSError:
                return  # one side has gone, and now the other learns of it

    def _relay(self, client, server):
        while True:
            source = select.select([client, server], [], [])[0][0]
            if not (data := source.recv(2**16)):
                return
            if self._cut and source is client and data.endswith(b"COMMIT\0"):
                (when, then), self._cut = self._cut, None
                if when != "before":
                    server.sendall(data)
                if when == "after":
                    assert b"COMMIT" in server.recv(2**16)
                self.cuts += 1
                then()
                return
            (server if source is client else client).sendall(data)


class Pooler(Proxy):
    """Like a transaction pooler, it makes up the server's process id, and lends the session out between transactions.

    The borrower is a query for whatever a client may leave in a session, and `leaks` has what that found.
    While `free` is cleared it has no server to give, and a client's query waits.
    """

    _LEFT_BEHIND = b"""
        SELECT name FROM pg_settings WHERE source = 'session' UNION SELECT name FROM pg_prepared_statements
        UNION SELECT pg_listening_channels() UNION SELECT locktype FROM pg_locks
        WHERE locktype = 'advisory' AND pid = pg_backend_pid()\0"""
    _IDLE = b"Z\0\0\0\5I"

    def __init__(self, server):
        self.leaks, self.loans, self.free = set(), 0, threading.Event()
        self.free.set()
        super().__init__(server)

    def _relay(self, client, server):
        while True:
            if select.select([client, server], [], [])[0][0] is client:
                if not (data := client.recv(2**16)):
                    return
                if data[:1] in b"QP":
                    self.free.wait()
                server.sendall(data)
                continue
            message = _message_from(server)
            if message[:1] == b"K":
                message = message[:5] + bytes(4) + message[9:]
            if message == self._IDLE:
                self._lend(server)
            client.sendall(message)

    def _lend(self, server):
        server.sendall(b"Q" + (4 + len(self._LEFT_BEHIND)).to_bytes(4) + self._LEFT_BEHIND)
        while (message := _message_from(server)) != self._IDLE:
            if message[:1] in b"DE":
                self.leaks.add(message[11:])
        self.loans += 1


def _message_from(server):
    if len(header := server.recv(5, socket.MSG_WAITALL)) < 5:
        raise ConnectionResetError
    size = int.from_bytes(header[1:]) - 4
    return header + (server.recv(size, socket.MSG_WAITALL) if size else b"")
