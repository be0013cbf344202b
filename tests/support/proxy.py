"""A relay between two unix sockets that breaks one PostgreSQL connection at its COMMIT."""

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
