"""What waits in a temporary file. Under a store's cipher it is as unreadable there as it is in the store."""

from collections.abc import Iterator
from typing import IO

from eventsourcing.persistence import Cipher


class Spool:
    """Pages of bytes, which are all written and then read back in the same order."""

    def __init__(self, file: IO[bytes], cipher: Cipher | None) -> None:
        self._file, self._cipher = file, cipher
        self._sizes: list[int] = []

    def write(self, page: bytes) -> None:
        self._sizes.append(self._file.write(self._cipher.encrypt(page) if self._cipher else page))

    def pages(self) -> Iterator[bytes]:
        self._file.seek(0)
        for size in self._sizes:
            stored = self._file.read(size)
            yield self._cipher.decrypt(stored) if self._cipher else stored
