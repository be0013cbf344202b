"""Damage that stops a store from being read at all is still located."""

import sqlite3
from contextlib import closing

import pytest

from clearing_register.adapters import open_register
from clearing_register.adapters.testing import Scenario
from clearing_register.domain import StorageError
from clearing_register.projections import verify


@pytest.mark.parametrize(
    ("change", "where"),
    [
        ("topic = CAST(x'ff' AS TEXT) WHERE rowid = 4", "the row after row 3"),
        ("state = replace(state, 'its', 'itx') WHERE rowid = 1", "Row 1 names a rulebook"),
    ],
)
def test_the_error_names_the_row(tmp_path, change, where):
    path = tmp_path / "register.db"
    with Scenario(store=path), closing(sqlite3.connect(path, isolation_level=None)) as database:
        database.execute(f"UPDATE stored_events SET {change}")
    with pytest.raises(StorageError, match=where), open_register(path) as register:
        verify(register)
