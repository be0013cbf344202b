"""Reading a file without harm to a store, and writing one so that a reader sees all of it or none."""

import errno
import os
import secrets
from base64 import b64decode
from collections.abc import Generator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

_SQLITE_MARK = b"SQLite format 3\0"
_KEY_BYTES = (16, 24, 32)

# The SQLite stores that this process has open, by their holder's id. Closing any other handle on one would drop the
# process's POSIX locks on it, and the next program to close the store would delete the log under our later commits.
OPEN_STORES: dict[int, Path] = {}


def _is_open_store(path: Path) -> bool:
    for store in list(OPEN_STORES.values()):
        for part in (store, f"{store}-shm", f"{store}-wal"):
            with suppress(OSError):
                if path.samefile(part):
                    return True
    return False


def readable(path: str | os.PathLike[str]) -> Path:
    """A caller's path, which must not lead to an open store."""
    if _is_open_store(path := Path(path)):
        raise OSError(errno.EBUSY, "It is part of the open store. Name another file", str(path))
    return path


def is_key(text: str) -> bool:
    """Whether this is an AES key in Base64, as an encrypted store takes."""
    try:
        return len(b64decode(text.strip(), validate=True)) in _KEY_BYTES
    except ValueError:
        return False


def _require_replaceable(path: Path) -> None:
    """One slip in a file's name must not cost a store, or the key without which it is lost."""
    if not path.is_file():
        return
    start = _SQLITE_MARK
    if not _is_open_store(path):
        with path.open("rb") as file:
            start = file.read(100)
    if start.startswith(_SQLITE_MARK):
        raise ValueError(f"{path} is a database, which is never overwritten. Name another file.")
    if is_key(start.decode("utf-8-sig", "replace")):
        raise ValueError(f"{path} holds a key, which is never overwritten. Name another file.")


@contextmanager
def draft_of(path: Path) -> Generator[Path]:
    """A hidden name beside `path` to write under. Whatever is still there at the end is removed."""
    draft = path.with_name(f".{secrets.token_hex(8)}.part")
    try:
        yield draft
    finally:
        draft.unlink(missing_ok=True)


@contextmanager
def durable_file(path: Path) -> Generator[IO[bytes]]:
    """A new file, which is on the disk when the block ends."""
    with path.open("xb") as file:
        yield file
        file.flush()
        os.fsync(file.fileno())


@contextmanager
def atomic_file(path: Path) -> Generator[IO[bytes]]:
    """The file appears under its name, replacing any but a database or a key, only once it is complete."""
    _require_replaceable(path)
    with draft_of(path) as draft:
        with durable_file(draft) as file:
            yield file
        publish(draft, path)


def publish(draft: Path, path: Path) -> None:
    draft.replace(path)
    sync_folder(path.parent)


def sync_folder(folder: Path) -> None:
    if os.name == "posix":  # elsewhere a folder cannot be opened
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


@contextmanager
def exclusive(folder: Path) -> Generator[None]:
    """One process at a time, until it leaves the block or dies. A hidden `.lock` may stay in the folder."""
    from filelock import FileLock  # it loads asyncio, which few commands need

    with FileLock(folder / ".lock"):
        yield
