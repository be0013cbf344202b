"""A read that has begun gives all of its cut or an error, whatever the store loses meanwhile.

Each read here calls `midway()` once it has taken its cut and before it has read all of it.
"""

import io
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from threading import Barrier

import pytest

from clearing_register.adapters import export_log, replay
from clearing_register.domain import StorageError
from clearing_register.domain.journal import cut
from clearing_register.projections import clr99, history, verify
from clearing_register.projections.audit import verification
from support.postgres import Server
from support.storage import DAY, admit, cut_log, deposit, funded, new_cipher, opened

LOST = "is no longer in the store"


def lazily(begin, finish=list):
    def read(register, midway):
        begun = begin(register)
        midway()
        return finish(begun)

    return read


def exported(register, midway):
    class Interrupted(io.BytesIO):
        def write(self, line):
            midway()
            return super().write(line)

    return export_log(register, Interrupted())


def balance(state):
    return state.balance("ALFAK", "OWN1", "USD")


READS = {
    "export": exported,
    "events": lazily(lambda register: register.events()),
    "state": lazily(lambda register: register.as_of(), balance),
    "state at a position": lazily(lambda register: register.as_of(position=register.as_of().position), balance),
    "report": lazily(lambda register: clr99(register, "ALFAK", DAY).rows),
    "history": lazily(lambda register: history(register, "ALFAK")),
    "history of a TCA": lazily(lambda register: history(register, "ALFAK", tca="OWN1")),
    "verify": lambda register, midway: verify(register, progress=lambda *_: midway()),
    "replay": lambda register, midway: list(replay(register, lambda *_: midway())),
}


@pytest.fixture(autouse=True)
def short_steps(monkeypatch):
    monkeypatch.setattr(cut, "PAGE_ROWS", 5)
    monkeypatch.setattr(verification, "PROGRESS_STEP", 1)


def pay_in(register, *references):
    for reference in references:
        register.execute(deposit(5, reference))


@pytest.mark.parametrize("encrypted", [False, True])
@pytest.mark.parametrize("written_since", [[], ["NEW1"], ["NEW1", "NEW2"]], ids=["shorter", "as long", "longer"])
def test_a_read_whose_cut_was_lost_is_an_error(store, postgres, encrypted, written_since):
    with funded(store, cipher=new_cipher() if encrypted else None) as register:
        kept = register.as_of().position

        def lose():
            cut_log(store, postgres, kept)
            pay_in(register, *written_since)

        for read in READS.values():
            pay_in(register, "LOST")
            with pytest.raises(StorageError, match=LOST):
                read(register, cache(lose))
            cut_log(store, postgres, kept)


def test_a_read_is_whole_if_only_what_followed_its_cut_was_lost(store, postgres):
    with funded(store) as register:
        kept = register.as_of().position

        def lose_what_follows():
            pay_in(register, "LOST")
            cut_log(store, postgres, kept)
            pay_in(register, "NEW")

        for read in READS.values():
            undisturbed = read(register, lambda: None)
            assert read(register, cache(lose_what_follows)) == undisturbed
            cut_log(store, postgres, kept)


def test_a_live_view_whose_cut_was_lost_answers_from_the_store_as_it_is_now(store, postgres):
    with funded(store) as writer, opened(store) as reader:
        kept = writer.as_of().position
        admit(writer, "LOSTK")
        live = reader.live(max_age=3600)
        cut_log(store, postgres, kept)
        pay_in(writer, *(f"NEW{number}" for number in range(10)))
        admit(writer, "NEWK")
        assert (live.can_trade("NEWK", "NEWK"), live.can_trade("LOSTK", "LOSTK")) == (True, False)


@pytest.mark.parametrize("written_since", [[], ["NEW1", "NEW2"]], ids=["shorter", "longer"])
def test_every_read_fails_across_the_promotion_of_a_postgres_replica_that_lags(written_since):
    with Server(fsync="off") as primary:
        funded(store := primary.new_store()).close()
        with (
            Server(standby_of=primary) as replica,
            opened(store.replace(str(primary.folder), f"{primary.folder},{replica.folder}")) as register,
            ThreadPoolExecutor(len(READS)) as threads,
        ):
            replica.stop()
            pay_in(register, "LOST")

            def fail_over():
                primary.stop()
                replica.start()
                replica.promote()
                pay_in(register, *written_since)

            all_midway = Barrier(len(READS), fail_over, timeout=60)
            reads = {name: threads.submit(read, register, cache(all_midway.wait)) for name, read in READS.items()}
            assert [name for name, read in reads.items() if LOST not in str(read.exception())] == []
            assert balance(register.as_of()).total == 100 + 5 * len(written_since)
            assert verify(register).ok
