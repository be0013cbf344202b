"""What the register needs of the SQLite library that Python was built with."""

import sqlite3
from contextlib import closing

from ...domain import StorageError


def require_json_functions() -> None:
    """They came as an option in 3.9, and are built in from 3.38. Nothing else that the register uses is as new."""
    with closing(sqlite3.connect(":memory:")) as connection:
        try:
            connection.execute("SELECT * FROM json_each('[]')")
        except sqlite3.OperationalError:
            raise StorageError(
                f"This Python's SQLite {sqlite3.sqlite_version} lacks the JSON functions. Use SQLite 3.38 or later."
            ) from None


def has_wal_reset_bug() -> bool:
    """Whether a commit can be lost if one connection writes just as another starts a checkpoint."""
    version = sqlite3.sqlite_version_info
    return not (version >= (3, 51, 3) or (3, 50, 7) <= version < (3, 51) or (3, 44, 6) <= version < (3, 45))
