"""What the register assumes of the database, its pooler and the operating system."""

import logging
import sqlite3
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import PureWindowsPath

import psycopg
import pytest

from clearing_register.adapters import open_register
from clearing_register.adapters.storage import postgres_pool
from clearing_register.adapters.storage.sqlite_file import uri_of
from clearing_register.domain import StorageError, events
from clearing_register.projections import verify
from support.proxy import Pooler, Proxy
from support.storage import claim, deposit, eventually, funded, opened, ordered, submit


def test_nothing_is_left_in_the_sessions_of_a_transaction_pooler(postgres):
    with Pooler(postgres) as pooler, funded(pooler.route(postgres.new_store())) as register:
        with register.subscribe(topics=[events.WithdrawalOrdered.topic]) as feed:
            (later := threading.Timer(0.2, submit, [register, claim(30)])).start()
            assert next(feed).event.amount == 30
            later.join()
        assert (ordered(register), verify(register).ok) == ([30], True)
        assert (pooler.leaks, pooler.loans > 20) == (set(), True)


def test_the_timeout_holds_behind_a_pooler(postgres):
    funded(store := postgres.new_store()).close()
    with Pooler(postgres) as pooler, opened(pooler.route(store), timeout=0.05) as register:
        with psycopg.connect(postgres.url()) as other:
            other.execute(f"LOCK {store.rpartition('=')[2]}.stored_events")
            with pytest.raises(StorageError, match="lock timeout"):
                ordered(register)
        assert ordered(register) == []


def test_the_timeout_limits_the_wait_for_a_poolers_server_and_a_subscription_outlasts_it(postgres, monkeypatch, caplog):
    monkeypatch.setattr(postgres_pool, "_LEAST_WAIT", 0)
    funded(store := postgres.new_store()).close()
    with (
        Pooler(postgres) as pooler,
        ThreadPoolExecutor() as threads,
        opened(pooler.route(store), timeout=0.2) as register,
        register.subscribe(register.as_of().position, [events.WithdrawalOrdered.topic]) as feed,
    ):
        pooler.free.clear()
        for call in (lambda: submit(register, claim(10)), lambda: opened(pooler.route(store), timeout=0.2)):
            with pytest.raises(StorageError, match=r"within 0\.2 seconds.*pooler has a free connection"):
                call()
        heard = threads.submit(next, feed)
        eventually(lambda: "waits for the server" in caplog.text)
        pooler.free.set()
        with opened(store) as direct:
            submit(direct, claim(30))
            assert (heard.result(30).event.amount, ordered(direct)) == (30, [30])


def test_a_lost_connection_and_its_repair_are_logged_without_the_address(postgres, caplog):
    with Proxy(postgres) as proxy, funded(store := proxy.route(postgres.new_store())) as register:
        caplog.set_level(logging.INFO, "clearing_register")
        proxy.cut_next_commit("before")
        submit(register, claim(30))
    schema = store.rpartition("=")[2]
    assert f"Lost a connection to schema {schema}" in caplog.text
    assert f"Reconnected to schema {schema}" in caplog.text
    assert store.partition("host=")[2].partition("&")[0] not in caplog.text


def test_postgres_13_is_the_oldest_that_is_taken(postgres, monkeypatch):
    """A simulation: the server's version is misreported."""
    monkeypatch.setattr(psycopg.ConnectionInfo, "server_version", 12_00_22)
    with pytest.raises(StorageError, match=r"PostgreSQL 12\. The register needs 13"):
        open_register(postgres.new_store())
    monkeypatch.setattr(psycopg.ConnectionInfo, "server_version", 13_00_00)
    open_register(postgres.new_store()).close()


def test_a_sqlite_without_json_functions_is_refused_before_a_file_is_made(tmp_path, monkeypatch):
    """A simulation: the connection denies that it has them."""

    class Old(sqlite3.Connection):
        def execute(self, statement, *rest):
            return super().execute(statement.replace("json_each", "no_such_table"), *rest)

    monkeypatch.setattr(sqlite3, "connect", Old)
    with pytest.raises(StorageError, match="lacks the JSON functions"):
        open_register(tmp_path / "register.db")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    ("version", "warnings"),
    {"3.44.5": 1, "3.44.6": 0, "3.45.0": 1, "3.50.6": 1, "3.50.7": 0, "3.51.0": 1, "3.51.2": 1, "3.51.3": 0}.items(),
)
def test_a_second_writer_is_warned_of_once_where_sqlite_can_lose_a_commit(
    tmp_path, monkeypatch, caplog, version, warnings
):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", tuple(map(int, version.split("."))))
    with funded(tmp_path / "register.db") as register:
        assert "WAL-reset" not in caplog.text
        for turn in "AB":
            with opened(tmp_path / "register.db") as other:
                other.execute(deposit(1, turn))
            register.execute(deposit(1, turn * 2))
    assert caplog.text.count("WAL-reset") == warnings


@pytest.mark.parametrize("path", [r"\\server\share\a b.db", r"\\?\UNC\server\share\r.db", r"C:\реестр\50%#.db"])
def test_a_windows_path_reaches_sqlite_as_it_is(tmp_path, monkeypatch, path):
    """A simulation: outside Windows, SQLite reads the URI alike and takes the whole path for one file's name."""
    monkeypatch.chdir(tmp_path)
    with closing(sqlite3.connect(f"{uri_of(PureWindowsPath(path))}?mode=rwc", uri=True)) as connection:
        connection.execute("CREATE TABLE made (x)")
    assert [file.name for file in tmp_path.iterdir()] == [path]
