"""A journal that is ahead of the clock holds up no other, and a jump of the clock stops the server."""

import time

import pytest

from clearing_register.domain import ClockError
from support.exchange import new_tca, outcomes, tcas
from support.messages import receive


def test_a_members_journal_that_is_ahead_holds_up_only_that_members_files(house, exchange):
    house.admit("BETAK")
    for number, member in enumerate(["ALFAK", "ALFAK", "BETAK"]):
        exchange.drop(f"{number}.txt", new_tca(house, f"OWN{number}", member), f"{member}@REGISTER")
    house.at("2025-03-04 10:00").accept("CLIENT_BOOKING", short_code="B1")

    records = exchange.serve(house.at("2025-03-03 11:00").register)

    assert [record.outcome for record in records] == ["failed", "waiting", "answered"]


def test_a_house_journal_that_is_ahead_holds_up_only_the_files_that_belong_in_it(house, exchange):
    exchange.drop("junk.txt", b"hello")
    exchange.drop("good.txt", new_tca(house, "OWN1"))
    receive(house.at("2025-03-04 10:00"), b"junk")

    records = exchange.serve(house.at("2025-03-03 11:00").register)

    assert outcomes(records) == [("junk.txt", "failed"), ("good.txt", "answered")]


@pytest.fixture
def set_clock(monkeypatch):
    """Moves the system's clock alone, as an operator or a time server would."""
    frozen = time.time

    def move(seconds):
        monkeypatch.setattr(time, "time", lambda: frozen() + seconds)

    yield move
    monkeypatch.undo()


@pytest.mark.parametrize(("seconds", "direction"), [(61, "ahead"), (-61, "back")])
def test_after_a_jump_of_the_clock_no_file_is_taken(house, exchange, set_clock, seconds, direction):
    exchange.drop("1.txt", new_tca(house, "OWN1"))
    exchange.drop("2.txt", new_tca(house, "OWN2"))
    server = exchange.server(house.register, max_jump=60)
    running = server.run_forever(interval=0)
    next(running)
    set_clock(seconds)

    for passes in (running, server.run_once()):
        with pytest.raises(ClockError, match=f"jumped {direction} by 61 s"):
            next(passes)
    assert (tcas(house), exchange.waiting()) == (["OWN1"], ["2.txt"])


def test_small_corrections_and_a_frozen_clock_that_a_test_moves_are_no_jump(house, exchange, set_clock):
    server = exchange.server(house.register, max_jump=60)
    for seconds in (60, 120):
        set_clock(seconds)
        assert list(server.run_once()) == []
    exchange.drop("1.txt", new_tca(house.at("2025-09-01 10:00"), "OWN1"))
    assert outcomes(server.run_once()) == [("1.txt", "answered")]
