"""Opening a register in a SQLite file, in memory or in PostgreSQL."""

import datetime as dt
import os
import re
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import cast

from eventsourcing.persistence import Cipher

from ...domain import Register, StorageError
from ...domain.commands.hooks import Hooks, Policy, Veto
from ...domain.journal.recorder import Recorder
from ...domain.register import register_over, require_clock_allowed
from ...domain.rulebooks.catalogue import rulebook_named
from .encryption import under_cipher
from .sqlite import SQLiteRecorder

Location = str | os.PathLike[str]

STORE_VARIABLE = "CLEARING_REGISTER_STORE"

_LONGEST_TIMEOUT = 86400  # both databases count milliseconds in 32 bits
# Another scheme, libpq's keywords, or a URL without its scheme. SQLite would end a name at a NUL.
_NOT_A_PATH = re.compile(r"(?i)[a-z]{2}[0-9]*:/|password\s*=|:[^/\\]*@|\x00")


def open_register(
    store: Location = ":memory:",
    rulebook: str | None = None,
    *,
    create: bool = True,
    veto: Veto | None = None,
    policy: Policy | None = None,
    sandbox: bool = False,
    clock: Callable[[], dt.datetime] | None = None,
    timeout: float = 10,
    cipher: Cipher | None = None,
    max_gap: dt.timedelta | None = None,
) -> Register:
    """Open a register at a file path, `:memory:` or a `postgresql://` URL.

    A missing store is created unless `create` is False, under `rulebook` (`its` by default, or `spb`). An
    existing store knows its rulebook and refuses another. `policy(command, actor)` sees every command, and
    returns a reason to refuse it or None. `veto(command)` does so before it, for those that a member gives.
    Only a store created as a `sandbox` accepts a `clock`.
    `timeout` is how many seconds to wait for a locked or unreachable database. A store created with an
    eventsourcing `cipher` is encrypted, and opens only with one that has the same key.
    `max_gap` guards against a clock that has leapt ahead: a write dated more than that after the store's last
    entry raises `ClockError`.
    """
    if rulebook is not None:
        rulebook_named(rulebook)
    if not all(hook is None or callable(hook) for hook in (veto, policy)):
        raise TypeError("veto and policy are functions. Give such as policy=lambda command, actor: None.")
    if not 0 <= timeout <= _LONGEST_TIMEOUT:
        raise ValueError(f"timeout is {timeout}: give a number of seconds from 0 to {_LONGEST_TIMEOUT}.")
    if max_gap is not None and not (isinstance(cast("object", max_gap), dt.timedelta) and max_gap > dt.timedelta(0)):
        raise ValueError(f"max_gap is {max_gap!r}: give a positive timedelta, or None for no guard.")
    if os.fspath(store) == ":memory:":
        require_clock_allowed(clock, sandbox)
    recorder = open_recorder(store, create and (sandbox or not clock), timeout, cipher)
    try:
        return register_over(recorder, rulebook, create, sandbox, clock, Hooks(veto, policy), max_gap, cipher)
    except BaseException:
        recorder.close()
        raise


def open_recorder(store: Location, create: bool, timeout: float, cipher: Cipher | None = None) -> Recorder:
    if cipher is not None and not (hasattr(cipher, "encrypt") and hasattr(cipher, "decrypt")):
        raise TypeError('cipher is not a cipher. Give such as eventsourcing\'s AESCipher({"CIPHER_KEY": key}).')
    database = _open_database(store, create, timeout)
    try:
        return under_cipher(database, cipher)
    except BaseException:
        database.close()
        raise


def _open_database(store: Location, create: bool, timeout: float) -> Recorder:
    name = os.fspath(store)
    if name.lower().startswith(("postgresql://", "postgres://")):
        try:
            with warnings.catch_warnings():
                # Under freezegun the driver's compiled part finds date classes of another size, harmlessly.
                warnings.filterwarnings("ignore", "datetime.* size changed", RuntimeWarning)
                from .postgres import PostgresRecorder
        except ImportError as error:
            raise StorageError(
                "PostgreSQL needs its driver: install this package with its [postgres] extra."
            ) from error
        return PostgresRecorder(name, create, timeout)
    if not name or _NOT_A_PATH.search(name):
        # The text is not repeated, as it may hold a password.
        raise StorageError("A store is a file path, :memory: or a URL that starts with postgresql://.")
    return SQLiteRecorder(None if name == ":memory:" else Path(name), create, timeout)
