"""Opening a register in a SQLite file, in memory or in PostgreSQL."""

import datetime as dt
import os
import re
import warnings
from collections.abc import Callable
from pathlib import Path

from ...domain import Register, StorageError
from ...domain.core.recorder import Recorder
from ...domain.intake import Veto
from ...domain.rulebooks.catalogue import rulebook_named
from .sqlite import SQLiteRecorder

Location = str | os.PathLike[str]


def open_register(
    store: Location = ":memory:",
    rulebook: str | None = None,
    *,
    create: bool = True,
    veto: Veto | None = None,
    sandbox: bool = False,
    clock: Callable[[], dt.datetime] | None = None,
    timeout: float = 10,
) -> Register:
    """Open a register at a file path, `:memory:` or a `postgresql://` URL.

    A missing store is created unless `create` is False, under `rulebook` (`its` by default, or `spb`). An
    existing store knows its rulebook and refuses another. `veto` sees every command that a member gives,
    and returns a reason to refuse it or None. Only a store created as a `sandbox` accepts a `clock`.
    `timeout` is how many seconds to wait for a locked or unreachable database.
    """
    if rulebook is not None:
        rulebook_named(rulebook)
    recorder = open_recorder(store, create and (sandbox or not clock), timeout)
    try:
        return Register._open(recorder, rulebook, create, sandbox, clock, veto)
    except BaseException:
        recorder.close()
        raise


def open_recorder(store: Location, create: bool, timeout: float) -> Recorder:
    name = os.fspath(store)
    if name.lower().startswith(("postgresql://", "postgres://")):
        try:
            with warnings.catch_warnings():
                # Under freezegun the driver's compiled part finds date classes of another size, harmlessly.
                warnings.filterwarnings("ignore", "datetime.* size changed", RuntimeWarning)
                from .postgres import PostgresRecorder
        except ImportError as error:
            raise StorageError("PostgreSQL needs the driver: install clearing-register[postgres].") from error
        return PostgresRecorder(name, create, timeout)
    if not name or re.match(r"(?i)[a-z][a-z0-9+.-]+:/|.*\bpassword\s*=", name):
        # The text is not repeated, as it may hold a password.
        raise StorageError("A store is a file path, :memory: or a URL that starts with postgresql://.")
    return SQLiteRecorder(None if name == ":memory:" else Path(name), create, timeout)
