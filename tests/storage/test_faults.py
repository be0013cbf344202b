"""A fault gives a result or a StorageError, and repeating the request then pays once."""

import sqlite3
import threading
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing, contextmanager
from itertools import count

import psycopg
import pytest

from clearing_register.domain import Rejected, StorageError
from clearing_register.domain.register import internals
from clearing_register.projections import verify
from support.postgres import Server
from support.processes import elsewhere, submit_on_full_disk
from support.proxy import Proxy
from support.storage import claim, claim_file, clients_file, eventually, funded, opened, ordered, submit


@pytest.fixture(params=["message", "command"])
def payment(request):
    return claim_file("M1", 30) if request.param == "message" else claim(30)


@pytest.fixture(scope="module")
def own_server():
    with Server(fsync="off") as server:
        yield server


@pytest.fixture
def fragile(own_server):
    """A server that a test may stop."""
    yield own_server
    if not own_server.running:
        own_server.start()


def require_paid_once(register, payment):
    """Repeat the request twice, and return its outcome."""
    outcome = submit(register, payment, "R1")
    assert submit(register, payment, "R1") == outcome
    [order] = register.as_of().orders("ALFAK")
    assert order.document_no == (outcome if isinstance(outcome, str) else outcome.results[0].assigned)
    assert not verify(register).problems
    return outcome


def test_a_fault_of_storage_is_never_caught_as_a_refusal():
    assert not issubclass(StorageError, Rejected | ValueError)


@contextmanager
def locked(store):
    """Another program keeps writers out. Gives the means to let them in."""
    url, _, schema = store.partition("&schema=")
    with closing(psycopg.connect(url) if schema else sqlite3.connect(store, check_same_thread=False)) as connection:
        connection.execute(f"LOCK {schema}.stored_events IN EXCLUSIVE MODE" if schema else "BEGIN EXCLUSIVE")
        yield connection.rollback


def test_a_lock_that_outlasts_the_timeout_is_an_error_and_stops_no_reader(store, payment):
    with funded(store, timeout=0.1) as register:
        with locked(store):
            with pytest.raises(StorageError, match=r"cannot be written: .*lock"):
                submit(register, payment, "R1")
            with opened(store, timeout=0.1) as reader:
                assert ordered(reader) == []
        require_paid_once(register, payment)


def test_a_shorter_lock_is_waited_for(store):
    with funded(store) as register, locked(store) as release:
        (timer := threading.Timer(0.1, release)).start()
        require_paid_once(register, claim(30))
        timer.join()


def test_a_full_disk_under_sqlite_stores_nothing_until_there_is_room(tmp_path, payment):
    funded(store := tmp_path / "register.db").close()
    failure, rows_written, retried = elsewhere(submit_on_full_disk, store, payment)
    assert "cannot be written" in failure
    assert "space" in failure
    assert rows_written == 0
    with opened(store) as register:
        assert require_paid_once(register, payment) == retried


def test_a_full_disk_under_postgres_stores_nothing_until_there_is_room(fragile, payment):
    store = fragile.new_store()
    with funded(store) as register:
        assert submit(register, clients_file("BULK", [f"C{number}" for number in range(2000)])).accepted
        # Rewriting the table with no free space makes the next write grow its file, which is already past the limit.
        table = f"{store.partition('&schema=')[2]}.stored_events"
        fragile.sql(f"ALTER TABLE {table} SET (fillfactor = 10)", f"VACUUM FULL {table}", "CHECKPOINT")
        fragile.stop()
        fragile.start(largest_file=2**20)
        position = register.as_of().position
        with pytest.raises(StorageError, match=r"cannot be written: .*File too large"):
            submit(register, payment, "R1")
        assert register.as_of().position == position
        fragile.stop()
        fragile.start()
        require_paid_once(register, payment)


@pytest.mark.parametrize("when", ["before", "during", "after"])
def test_a_connection_lost_at_commit_is_mended_inside_even_without_a_request_id(postgres, payment, when):
    with Proxy(postgres) as proxy, funded(proxy.route(postgres.new_store())) as register:
        proxy.cut_next_commit(when)
        outcome = submit(register, payment)
        assert proxy.cuts == 1
        [order] = register.as_of().orders("ALFAK")
        assert order.document_no == (outcome if isinstance(outcome, str) else outcome.results[0].assigned)
        assert not verify(register).problems


def test_a_commit_that_got_through_is_recognised_behind_a_later_writers(postgres):
    store = postgres.new_store()
    with Proxy(postgres) as proxy, funded(store) as other, opened(proxy.route(store)) as register:
        proxy.cut_next_commit("after", then=lambda: submit(other, claim(5)))
        submit(register, claim(30))
        assert ordered(register) == [30, 5]


def test_a_turn_lost_with_its_connection_still_pays_once(postgres):
    store, calls = postgres.new_store(), count()

    def veto(_):
        if (call := next(calls)) == 1:  # the second decision has reserved its turn
            postgres.sql("SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE application_name = 'turn'")
        if call < 2:
            submit(other, claim(1 + call))

    with funded(store) as other, opened(f"{store}&application_name=turn", veto=veto) as register:
        submit(register, claim(30))
        assert ordered(register) == [1, 2, 30]


@pytest.mark.parametrize("when", ["before", "after"])
def test_a_server_that_crashes_at_commit_and_stays_down_gives_an_error(fragile, payment, when):
    with Proxy(fragile) as proxy, funded(proxy.route(fragile.new_store()), timeout=0.2) as register:
        proxy.cut_next_commit(when, then=fragile.stop)
        with pytest.raises(StorageError, match=r"cannot be written: .* never applied twice"):
            submit(register, payment, "R1")
        fragile.start()
        assert ordered(register) == ([30] if when == "after" else [])
        require_paid_once(register, payment)


def test_a_server_that_restarts_in_mid_commit_is_waited_for(fragile, payment):
    restart = threading.Timer(0.1, fragile.start)

    def crash():
        fragile.stop()
        restart.start()

    with Proxy(fragile) as proxy, funded(proxy.route(fragile.new_store()), timeout=60) as register:
        proxy.cut_next_commit("during", then=crash)
        outcome = submit(register, payment, "R1")
        restart.join()
        assert require_paid_once(register, payment) == outcome


def test_an_answer_survives_a_crash_in_a_database_set_to_commit_lazily(fragile):
    fragile.sql("CREATE DATABASE lazy", "ALTER DATABASE lazy SET synchronous_commit = off")
    with funded(fragile.new_store("lazy")) as register:
        submit(register, claim(30))
        fragile.stop()
        fragile.start()
        assert ordered(register) == [30]


def test_every_caller_waits_for_a_postgres_server_that_is_restarting(fragile):
    with funded(fragile.new_store(), timeout=60) as register, ThreadPoolExecutor() as threads:

        def reserve():
            with internals(register).store.recorder.reserved(["BETAK"]):
                return "reserved"

        fragile.stop()
        calls = [threads.submit(call) for call in (register.as_of, register.as_of, reserve)]
        calls.append(threads.submit(submit, register, claim(30)))
        finished_early = wait(calls, 0.5).done
        fragile.start()
        assert (finished_early, [call.exception() for call in calls]) == (set(), [None] * 4)
        assert ordered(register) == [30]


def test_an_open_register_follows_postgres_in_how_it_commits_but_never_commits_lazily(fragile):
    with funded(store := fragile.new_store()) as register:
        schema = store.rpartition("=")[2]
        fragile.sql(
            f"CREATE TABLE {schema}.commits (setting text)",
            f"""CREATE FUNCTION {schema}.note() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
                INSERT INTO {schema}.commits VALUES (current_setting('synchronous_commit')); RETURN NULL; END $$""",
            f"CREATE TRIGGER noted AFTER INSERT ON {schema}.stored_events EXECUTE FUNCTION {schema}.note()",
        )
        for setting in ("local", "remote_apply", "off", "on"):
            fragile.sql(f"ALTER SYSTEM SET synchronous_commit = {setting}", "SELECT pg_reload_conf()")
            eventually(lambda setting=setting: fragile.sql("SHOW synchronous_commit") == [(setting,)])
            submit(register, claim(1))
    assert fragile.sql(f"TABLE {schema}.commits") == [("local",), ("remote_apply",), ("on",), ("on",)]


def test_a_member_never_waits_for_another_that_is_busy():
    members, deciding, finished = [f"M{number}K" for number in range(200)], threading.Event(), threading.Event()

    def keep_busy(_books):
        deciding.set()
        return finished.wait(5)

    with opened(":memory:") as register, ThreadPoolExecutor() as threads:
        store = internals(register).store
        busy = threads.submit(store.transact, members[:100], None, keep_busy)
        deciding.wait()
        store.transact(members[100:], None, lambda _books: finished.set())
        assert busy.result()
