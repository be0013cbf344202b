"""A recorder that keeps another's rows encrypted. The domain, and so the hash chain, sees them in clear.

A stored state is the cipher's work on one line and then the real state. In the first row that line is a random
secret. In a row whose id holds a hash it is the real id, because the stored id has a hash keyed with that secret.
"""

import re
import secrets
from base64 import b64decode, b64encode
from collections.abc import Generator, Iterable, Sequence
from contextlib import AbstractContextManager
from copy import copy
from functools import cached_property
from hashlib import blake2s

from eventsourcing.persistence import Cipher, IntegrityError

from ...domain import StorageError
from ...domain.journal.entries import RegisterOpened
from ...domain.journal.recorder import Heads, NewRow, Reader, Recorder, StoredRow

# The first row stays JSON, and names a format that makes release 1.0 ask for an upgrade.
_OPENING, _CLOSING = b'{"format":2,"encrypted":"', b'"}'
_SECRET = re.compile(rb"[0-9a-f]{64}(?=\n)")
_HASH = re.compile("/[0-9a-f]{32,}")
_UNREADABLE = " (unreadable)"  # follows a stored id when the real one cannot be had


def under_cipher(recorder: Recorder, cipher: Cipher | None) -> Recorder:
    """The recorder to use for a store, which must be empty or agree with the cipher or its absence."""
    for first in recorder.select_log(0, 1, 1):
        if cipher is not None:
            _open_first(first.state, cipher)
        elif first.state.startswith(_OPENING):
            raise StorageError(
                "This store is encrypted, and no key was given. "
                "Pass cipher=, or give the command line --key-file or CLEARING_REGISTER_KEY."
            )
    return recorder if cipher is None else EncryptingRecorder(recorder, cipher)


def _open_first(stored: bytes, cipher: Cipher) -> tuple[bytes, bytes]:
    """The store's secret, and the real state of its first row."""
    if not stored.startswith(_OPENING):
        raise StorageError(
            "This store is not encrypted, but a key was given. Open it without one. "
            "To encrypt it, export it and import it into a new store under the key."
        )
    try:
        clear = cipher.decrypt(b64decode(stored.removeprefix(_OPENING).removesuffix(_CLOSING)))
    except Exception as error:  # each cipher has errors of its own
        raise _wrong_key() from error
    if not _SECRET.match(clear):
        raise _wrong_key()
    secret, _, state = clear.partition(b"\n")
    return bytes.fromhex(secret.decode()), state


def _wrong_key() -> StorageError:
    return StorageError(
        "This key does not open the store. Give the key that it was created with. "
        "If this is that key, the first row is damaged: restore the store from a copy."
    )


class EncryptingRecorder:
    """Ids without a hash keep their order. Those with one come in an order that only this store has."""

    def __init__(self, stored: Recorder, cipher: Cipher) -> None:
        self._stored = stored
        self._reader: Reader = stored
        self._cipher = cipher

    @cached_property
    def _keyed_hash(self) -> blake2s:
        """Read when first needed, since of several processes that create a store, only one has its secret stored."""
        for first in self._stored.select_log(0, 1, 1):
            return _keyed_with(_open_first(first.state, self._cipher)[0])
        raise StorageError("This encrypted store has lost its first row: restore it from a copy.")

    def _hidden_id(self, stream_id: str) -> str:
        return _HASH.sub(self._hidden_hash, stream_id)

    def _hidden_hash(self, found: re.Match[str]) -> str:
        """It covers the id up to there, so that one person looks different in each member's journal."""
        keyed = self._keyed_hash.copy()
        keyed.update(found.string[: found.end()].encode(errors="replace"))
        return "/" + keyed.hexdigest()

    def _hidden(self, row: NewRow) -> NewRow:
        stream_id, version, topic, state = row
        if topic == RegisterOpened.topic:
            return self._hidden_first(row, secrets.token_bytes(32))
        hidden_id = self._hidden_id(stream_id)
        line = b"" if hidden_id == stream_id else stream_id.encode()
        return NewRow(hidden_id, version, topic, self._cipher.encrypt(b"%b\n%b" % (line, state)))

    def _hidden_first(self, row: NewRow, secret: bytes) -> NewRow:
        encrypted = self._cipher.encrypt(b"%b\n%b" % (secret.hex().encode(), row.state))
        return row._replace(state=_OPENING + b64encode(encrypted) + _CLOSING)

    def _revealed(self, row: StoredRow) -> StoredRow:
        """A damaged row comes with an empty state, which `verify` reports and nothing can read."""
        position, hidden_id, version, topic, stored = row
        if position == 1:
            return StoredRow(position, hidden_id, version, topic, _open_first(stored, self._cipher)[1])
        try:
            line, _, state = self._cipher.decrypt(stored).partition(b"\n")
            if not line:
                return StoredRow(position, hidden_id, version, topic, state)
            if self._hidden_id(stream_id := line.decode()) == hidden_id:
                return StoredRow(position, stream_id, version, topic, state)
        except StorageError:
            raise
        except Exception:  # each cipher has errors of its own
            pass
        return StoredRow(
            position, hidden_id + _UNREADABLE if _HASH.search(hidden_id) else hidden_id, version, topic, b""
        )

    def _readable(self, rows: list[StoredRow]) -> list[StoredRow]:
        revealed = list(map(self._revealed, rows))
        for row in revealed:
            if not row.state:
                raise StorageError(f"Row {row.position} cannot be decrypted. It is damaged: run verify.")
        return revealed

    def _stored_heads(self, heads: Heads) -> Heads:
        """A cipher never gives the same bytes twice, so the heads are read again and not encrypted again."""
        stored = dict[str, StoredRow]()
        for stream_id, head in heads.items():
            if head:
                found = self._stored.select_log(head.position - 1, head.position, 1)
                if list(map(self._revealed, found)) != [head]:
                    raise IntegrityError("An entry that this write was decided on is no longer in the store.")
                stored[stream_id] = found[0]
        return stored

    def append(self, rows: Sequence[NewRow], heads: Heads) -> None:
        self._stored.append(list(map(self._hidden, rows)), self._stored_heads(heads))

    def confirm(self, heads: Heads) -> None:
        self._stored.confirm(self._stored_heads(heads))

    def reserved(self, journals: Sequence[str]) -> AbstractContextManager[None]:
        return self._stored.reserved(journals)

    def restore(self, rows: Iterable[StoredRow]) -> None:
        secret = secrets.token_bytes(32)
        self._keyed_hash = _keyed_with(secret)

        def hidden(row: StoredRow) -> StoredRow:
            clear = row.without_position()
            return (self._hidden_first(clear, secret) if row.position == 1 else self._hidden(clear)).at(row.position)

        self._stored.restore(map(hidden, rows))

    def select_streams(self, ids: Sequence[str], upto: int) -> list[StoredRow]:
        return self._readable(self._reader.select_streams(list(map(self._hidden_id, ids)), upto))

    def select_last(self, ids: Sequence[str], upto: int) -> list[StoredRow]:
        return self._readable(self._reader.select_last(list(map(self._hidden_id, ids)), upto))

    def select_range(self, after: tuple[str, int], before: str, upto: int, limit: int) -> list[StoredRow]:
        stream_id, version = after
        start = stream_id.removesuffix(_UNREADABLE) if stream_id.endswith(_UNREADABLE) else self._hidden_id(stream_id)
        page = self._reader.select_range((start, version), self._hidden_id(before), upto, limit)
        return list(map(self._revealed, page))

    def select_log(self, after: int, upto: int, limit: int) -> list[StoredRow]:
        return list(map(self._revealed, self._reader.select_log(after, upto, limit)))

    def last_position(self) -> int:
        return self._reader.last_position()

    def pinned(self) -> Reader:
        return self._reading(self._stored.pinned())

    def impatient(self) -> Reader:
        return self._reading(self._stored.impatient())

    def _reading(self, reader: Reader) -> Reader:
        other = copy(self)
        other._reader, other._keyed_hash = reader, self._keyed_hash
        return other

    def watch(self) -> Generator[bool]:
        return self._stored.watch()

    def close(self) -> None:
        self._stored.close()


def _keyed_with(secret: bytes) -> blake2s:
    return blake2s(key=secret, digest_size=16)
