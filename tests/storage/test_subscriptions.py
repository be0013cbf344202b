import signal
import threading
from concurrent.futures import ThreadPoolExecutor, wait

import pytest
from freezegun import freeze_time

from clearing_register.adapters.storage import postgres_watch
from clearing_register.domain import StorageError, events
from support.postgres import Server
from support.storage import cut_log, deposit, eventually, funded, opened

POSTED = [events.CashPosted.topic]


@pytest.fixture
def threads():
    with ThreadPoolExecutor() as pool:
        yield pool


def waiting(threads, feed):
    """The next of the feed, which a thread is now waiting for."""
    pending = threads.submit(next, feed, "stopped")
    assert not wait([pending], 0.15).done
    return pending


def test_it_catches_up_and_then_waits_for_another_writer_under_a_frozen_clock(store, threads, monkeypatch):
    monkeypatch.setattr(postgres_watch, "_STEPS_BETWEEN_LOOKS", 10**9)  # so that only a notification wakes it
    with funded(store) as writer, opened(store) as reader, freeze_time("2026-03-02"), reader.subscribe(2) as feed:
        past = list(reader.events(2))
        assert [next(feed) for _ in past] == past
        pending = waiting(threads, feed)
        writer.execute(deposit(7, "R1"))
        new = list(reader.events(past[-1].position))
        assert [pending.result(30), *(next(feed) for _ in new[1:])] == new


def test_topics_choose_the_events(store):
    with funded(store) as register, register.subscribe(topics=POSTED) as feed:
        register.execute(deposit(7, "R1"))
        assert [next(feed).event.amount for _ in range(2)] == [100, 7]


def test_another_thread_stops_it_and_its_connection_is_given_up(store, postgres, threads):
    with funded(store) as register, register.subscribe(register.as_of().position) as feed:
        pending = waiting(threads, feed)
        feed.stop()
        assert pending.result(30) == "stopped"
        eventually(lambda: not postgres.sql("SELECT 1 FROM pg_stat_activity WHERE query LIKE 'LISTEN%'"))


def test_a_signal_handler_stops_it():
    with funded(":memory:") as register, register.subscribe(register.as_of().position) as feed:
        before = signal.signal(signal.SIGUSR1, lambda *_: feed.stop())
        try:
            threading.Timer(0.1, signal.raise_signal, [signal.SIGUSR1]).start()
            assert list(feed) == []
        finally:
            signal.signal(signal.SIGUSR1, before)


def test_nothing_comes_after_a_stop():
    with funded(":memory:") as register, register.subscribe() as feed:
        next(feed)
        feed.stop()
        assert list(feed) == []


def test_closing_the_register_ends_the_wait_with_an_error(store, threads):
    with funded(store) as register:
        pending = waiting(threads, feed := register.subscribe(register.as_of().position))
    with feed, pytest.raises(StorageError, match="closed"):
        pending.result(30)


def test_it_outlasts_a_server_that_is_away_for_longer_than_the_timeout(threads, caplog):
    with (
        Server(fsync="off") as server,
        funded(store := server.new_store(), timeout=0) as register,
        register.subscribe(topics=POSTED) as feed,
    ):
        assert next(feed).event.amount == 100
        pending = waiting(threads, feed)
        server.stop()
        eventually(lambda: "waits for the server" in caplog.text)
        assert not wait([pending], 0.7).done
        server.start()
        with opened(store) as writer:
            writer.execute(deposit(7, "R1"))
        assert pending.result(30).event.amount == 7


def test_a_log_that_has_lost_what_was_read_is_an_error_and_not_a_silent_gap(store, postgres):
    with funded(store) as register:
        end = register.as_of().position
        register.execute(deposit(7, "LOST"))
        with register.subscribe(end, POSTED) as feed:
            assert next(feed).event.amount == 7
            cut_log(store, postgres, end)
            register.execute(deposit(8, "SKIPPED"))
            register.execute(deposit(9, "NEXT"))
            with pytest.raises(StorageError, match="no longer the one that was read"):
                next(feed)


def test_what_could_only_wait_for_ever_is_refused():
    with funded(":memory:") as register:
        for after in (-1, register.as_of().position + 1):
            with pytest.raises(ValueError, match="The log has no position"):
                register.subscribe(after)
        with pytest.raises(ValueError, match="No event has the topic 'CashPosted'"):
            register.subscribe(topics=["CashPosted"])
        with pytest.raises(TypeError, match="Give a list"):
            register.subscribe(topics=POSTED[0])


def test_it_stops_during_a_postgres_outage_without_waiting_out_the_timeout(threads):
    with Server(fsync="off") as server, funded(server.new_store(), timeout=15) as register:
        feed = register.subscribe(register.as_of().position)
        server.stop()
        pending = waiting(threads, feed)
        feed.stop()
        assert pending.result(5) == "stopped"


def test_a_subscriber_that_stalls_holds_up_no_postgres_process(postgres, threads):
    with funded(postgres.new_store()) as register, register.subscribe(topics=POSTED) as feed:
        next(feed)
        pending = waiting(threads, feed)
        register.execute(deposit(7, "R1"))
        assert pending.result(30).event.amount == 7

        # As many bytes as thousands of commits would send, which is more than a socket holds.
        postgres.sql(f"SELECT pg_notify('{postgres_watch.CHANNEL}', repeat('x', 7000) || generate_series(1, 200))")
        register.execute(deposit(8, "R2"))
        assert postgres.sql("SELECT pid FROM pg_stat_activity WHERE wait_event = 'ClientWrite'") == []
        assert next(feed).event.amount == 8


def test_it_waits_again_after_an_interrupted_wait(store, threads, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    with funded(store) as register, register.subscribe(register.as_of().position, POSTED) as feed:
        before = signal.signal(signal.SIGUSR1, interrupt)
        try:
            threading.Timer(0.1, signal.raise_signal, [signal.SIGUSR1]).start()
            with pytest.raises(KeyboardInterrupt):
                next(feed)
        finally:
            signal.signal(signal.SIGUSR1, before)

        looks, look = [], feed._read_page
        monkeypatch.setattr(feed, "_read_page", lambda: looks.append(1) or look())
        pending = waiting(threads, feed)
        register.execute(deposit(7, "R1"))
        assert pending.result(30).event.amount == 7
        assert len(looks) < 10
