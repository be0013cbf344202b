"""A real primary and its streaming standby."""

import datetime as dt
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

from clearing_register.domain import ResultCode, StorageError, commands, events
from clearing_register.domain.register import internals
from clearing_register.projections import verify
from support.postgres import Server
from support.storage import (
    DAY,
    claim,
    claim_file,
    cut_log,
    deposit,
    eventually,
    funded,
    new_cipher,
    opened,
    ordered,
    submit,
)

WAITING = "FROM pg_stat_activity WHERE wait_event = 'SyncRep'"


@pytest.fixture(scope="module")
def primary():
    with Server(fsync="off", autovacuum="off", wal_keep_size="64MB") as server:
        yield server


def once(action):
    """A veto hook that acts after the first decision has read its journal, and before it is committed."""
    actions = [action]

    def veto(_):
        if actions:
            actions.pop()()

    return veto


def held(register):
    return register.as_of().balance("ALFAK", "OWN1", "USD").total


def test_a_write_decided_on_a_commit_that_the_new_primary_lacks_is_decided_again(primary):
    store = primary.new_store()
    funded(store, 100).close()
    with Server(standby_of=primary) as standby:
        standby.promote()
        with opened(store) as register:
            register.execute(deposit(900, "LOST"))

        either = store.replace(str(primary.folder), f"{primary.folder},{standby.folder}")
        try:
            with opened(either, veto=once(primary.stop)) as register:
                assert held(register) == 1000
                assert submit(register, claim(50)) == "ALFAK-5-1"
                assert submit(register, claim(500)) == ResultCode.INSUFFICIENT_FUNDS
                assert (held(register), ordered(register), verify(register).ok) == (100, [50], True)
        finally:
            primary.start()


@pytest.mark.parametrize("encrypted", [False, True])
@pytest.mark.parametrize("replaced", [False, True])
def test_a_write_is_decided_again_if_its_head_is_gone_or_is_another_of_the_same_number(
    store, postgres, encrypted, replaced
):
    cipher = new_cipher() if encrypted else None
    with funded(store, 100, cipher=cipher) as other:
        end = other.as_of().position
        other.execute(deposit(900, "LOST"))

        def lose_the_last_commit():
            cut_log(store, postgres, end)
            if replaced:
                other.execute(deposit(1, "OTHER"))

        with opened(store, veto=once(lose_the_last_commit), cipher=cipher) as register:
            number = submit(register, claim(50))
        assert number == ("ALFAK-6-1" if replaced else "ALFAK-5-1")
        assert (held(other), verify(other).ok) == (101 if replaced else 100, True)


def test_a_members_write_is_decided_again_if_the_entry_of_the_house_that_it_read_is_gone(store, postgres):
    tuesday = DAY + dt.timedelta(1)
    with funded(store) as other:
        end = other.as_of().position
        other.execute(commands.SetTradingDay(day=tuesday, open=False))

        with opened(store) as register:
            recorder = internals(register).store.recorder
            append, before_the_first_commit = recorder.append, once(lambda: cut_log(store, postgres, end))
            recorder.append = lambda rows, heads: before_the_first_commit(None) or append(rows, heads)
            register.execute(commands.BookShortCode(member="ALFAK", short_code="B1"))
        [booked] = (event for _, event in other.events(end) if isinstance(event, events.ShortCodeBooked))
        assert booked.first_day == tuesday


@pytest.fixture(scope="module")
def standby(primary):
    with Server(standby_of=primary) as server:
        primary.sql("ALTER SYSTEM SET synchronous_standby_names = '*'", "SELECT pg_reload_conf()")
        eventually(lambda: primary.sql("SELECT sync_state FROM pg_stat_replication") == [("sync",)])
        yield server
        primary.sql("ALTER SYSTEM RESET synchronous_standby_names", "SELECT pg_reload_conf()")


@contextmanager
def absent(standby):
    standby.stop()
    try:
        yield
    finally:
        standby.start()


def end_the_wait(primary, how):
    eventually(lambda: primary.sql(f"SELECT {how}(pid) {WAITING}"))


def test_the_wait_for_a_standby_ends_at_the_timeout_and_the_write_stays_unseen_until_it_is_back(primary, standby):
    with funded(store := primary.new_store()) as patient, opened(store, timeout=0.1) as register:
        with absent(standby):
            with pytest.raises(StorageError, match="did not confirm the commit within 2 seconds"):
                submit(register, claim(30), "R1")
            with pytest.raises(StorageError, match="lock timeout"):
                submit(register, claim(30), "R1")
            assert ordered(register) == []
        assert submit(patient, claim(30), "R1") == "ALFAK-5-1"
        assert (ordered(register), verify(register).ok) == ([30], True)


def test_a_commit_that_is_only_visible_is_not_answered_as_done(primary, standby):
    file = claim_file("M1", 20)
    with funded(primary.new_store()) as register, ThreadPoolExecutor() as threads:

        def unconfirmed(request, *interruptions):
            outcome = threads.submit(submit, register, request, "R1")
            for how in interruptions:
                end_the_wait(primary, how)
                eventually(lambda how=how: how == "pg_cancel_backend" or ordered(register))
            with pytest.raises(StorageError, match="did not confirm the commit"):
                outcome.result()

        with absent(standby):
            unconfirmed(claim(30), "pg_terminate_backend", "pg_cancel_backend")  # found after reconnecting
            unconfirmed(claim(30), "pg_cancel_backend")  # found under its request ID
            unconfirmed(file, "pg_cancel_backend")  # committed with a warning
            unconfirmed(file, "pg_cancel_backend")  # found as a redelivery
            assert ordered(register) == [30, 20]
        assert submit(register, claim(30), "R1") == "ALFAK-5-1"
        assert submit(register, file).accepted
        assert (ordered(register), verify(register).ok) == ([30, 20], True)
