"""Market commands against other writers and against SIGKILL. Set CLEARING_REGISTER_KILLS=200 for a longer run."""

import os
import time
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import ExitStack
from itertools import count
from threading import Event

import pytest

from clearing_register.adapters import open_register
from clearing_register.domain import Rejected, ResultCode, commands
from support.clearing_processes import execute_on_signal
from support.house import MON, NEXT_TUE, TUE, House, both_sides, moment, moving_in
from support.house_processes import (
    admit_and_trade,
    admit_now_and_then,
    deposit_once,
    keep_busy,
    request_on_signal,
    trade_once,
)
from support.processes import Child, at_once

ROUNDS = int(os.environ.get("CLEARING_REGISTER_KILLS", 3))
SETTLE = commands.SettleMarket()


def split(reference="S1", **other):
    dates = {"record_date": MON, "payment_date": TUE, "due": TUE}
    terms = {"type": "STOCK_SPLIT", "security": "ACME", "old": 1, "new": 2}
    return commands.ApplyMarketAction(reference=reference, **dates | terms | other)


@pytest.fixture
def house(store):
    with House(store) as house:
        house.covered_trade("ALFAK", "BETAK", 10)
        yield house


def overtaken(house, slow, fast):
    """Another process decides the batch `slow`, and `fast()` commits before it can. Returns its results or refusal."""
    with Child(execute_on_signal, house.store, house.now, slow) as child:
        assert child.receive() == "ready"
        fast()
        child.pipe.send("go")
        return child.receive()


def test_a_market_that_is_overtaken_decides_again_on_what_the_other_wrote(house):
    [nets] = overtaken(house, [SETTLE], lambda: trade_once(house.register, 90, buyer="GAMAK"))
    assert (list(nets), house.held("GAMAK")) == (["ALFAK", "BETAK", "GAMAK"], {"ACME": 1})

    [nets] = overtaken(house, [SETTLE], lambda: admit_and_trade(house.register, 91))
    assert (list(nets), house.held("0091K")) == (["0091K", "BETAK"], {"ACME": 1})

    number = house.covered_trade("ALFAK", "BETAK", 5)
    taken_out = {"tca": "OWN1", "security": "ACME", "side": "debit", "quantity": 1, "reference": "OUT"}
    refusal = overtaken(house, [SETTLE], lambda: house.do("PostSecurities", member="BETAK", **taken_out))
    assert refusal.code is ResultCode.SECURITIES_SHORTAGE

    house.give("BETAK", ACME=1)
    cancellation = {"member": "BETAK", "trade_no": number, "side": "S", "reason": "Disputed"}
    refusal = overtaken(house, [SETTLE], lambda: house.do("CancelAgreement", **cancellation))
    assert (refusal.code, house.held("ALFAK")["ACME"]) == (ResultCode.MARKET_OUT_OF_BALANCE, 10)


def test_a_writer_that_the_market_overtakes_decides_again(house):
    cancellation = commands.CancelAgreement(member="BETAK", trade_no=3, side="S", reason="Disputed")
    refusal = overtaken(house, [cancellation], lambda: house.register.execute(SETTLE))
    assert refusal.code is ResultCode.AGREEMENT_PERFORMED

    late = both_sides(90, "ALFAK", "GAMAK", 1, NEXT_TUE, traded_at=moment(MON))
    overtaken(house, late, lambda: house.register.execute(split()))
    assert (house.owed("GAMAK"), house.is_balanced()) == ({NEXT_TUE: -2}, True)


def test_an_action_reaches_a_member_that_was_admitted_while_it_was_decided(house):
    def admit():
        house.admit("DELTK")
        house.trade("DELTK", "GAMAK", 1, NEXT_TUE, traded_at=moment(MON))

    [numbers] = overtaken(house, [split()], admit)

    assert ("DELTK" in numbers, house.owed("DELTK"), house.is_balanced()) == (True, {NEXT_TUE: 2}, True)


def test_a_run_of_admissions_overtakes_the_market_only_once(house):
    admissions = []

    def admit_meanwhile(*_):
        """The first is sure to commit before the market does. A later one has time to, unless it is held up."""
        if len(admissions) < 4:
            admissions.append(pool.submit(other.execute_all, moving_in(f"NEW{len(admissions)}K")))
            wait(admissions, timeout=0.3 if admissions[1:] else None)

    with open_register(house.store, sandbox=True, clock=lambda: house.now) as other, ThreadPoolExecutor(1) as pool:
        house.register.execute_all([SETTLE], progress=admit_meanwhile)

        assert len([each.result() for each in admissions]) == 2


def test_of_jobs_that_commit_at_once_one_does_the_work(house):
    def both(work, *arguments):
        return at_once(*[(work, house.store, house.now, *arguments)] * 2)

    assert sorted(len(nets) for [nets] in both(execute_on_signal, [SETTLE])) == [0, 2]
    assert sorted(isinstance(each, Rejected) for each in both(execute_on_signal, [split()])) == [False, True]

    house.covered_trade("ALFAK", "BETAK", 1)
    first, second = both(request_on_signal, [SETTLE], "eod")
    assert (first, list(first[0]), house.held("ALFAK")) == (second, ["ALFAK", "BETAK"], {"ACME": 11})


def assert_each_trade_is_settled_once(house, trades):
    house.register.execute(SETTLE)
    assert house.held("BETAK") == {"USD": 100 + 10 * trades}
    assert (house.book("ACME").closing, house.is_balanced()) == (10 + trades, True)


def settle_in_turn(house):
    """Whenever the book is read, it shows no half of a session."""
    for _ in range(ROUNDS):
        house.register.execute(SETTLE)
        assert house.book("ACME").balanced


def test_busy_processes_do_not_starve_the_market(house):
    steps = {trade_once: 1_000_000, admit_now_and_then: 2_000_000, deposit_once: 3_000_000}
    with ExitStack() as stack:
        children = [stack.enter_context(Child(keep_busy, house.store, house.now, *each)) for each in steps.items()]
        assert [child.receive() for child in children] == ["busy"] * 3
        settle_in_turn(house)
        for child in children:
            child.pipe.send("stop")
        trades, admissions, deposits = (child.receive() for child in children)

    assert_each_trade_is_settled_once(house, trades + admissions)
    assert house.held("GAMAK") == {"USD": deposits}


def test_busy_threads_do_not_starve_the_market(house):
    stop = Event()

    def until_stopped(step, first):
        taken = 0
        while not (taken and stop.is_set()):
            taken += 1
            step(house.register, first + taken)
        return taken

    with ThreadPoolExecutor(3) as pool:
        busy = pool.map(until_stopped, [trade_once, admit_now_and_then, deposit_once], count(1_000_000, 1_000_000))
        try:
            settle_in_turn(house)
        finally:
            stop.set()
        trades, admissions, deposits = busy

    assert_each_trade_is_settled_once(house, trades + admissions)
    assert house.held("GAMAK") == {"USD": deposits}


def test_a_killed_commit_is_whole_or_absent_and_its_repeat_finishes_it(house):
    """The first is left to finish, and timed. The next dies before its commit, and the others at steps through it."""
    house.trade("ALFAK", "GAMAK", 1, NEXT_TUE, traded_at=moment(MON))
    house.register.execute_all([split(), SETTLE])
    duration = None
    for kill in range(-1, ROUNDS):
        house.covered_trade("ALFAK", "BETAK", 1)
        batch, request_id = [split(f"FIX{kill}", corrects="S1", new=kill + 4), SETTLE], f"eod{kill}"
        before, after = (11 + kill, -(kill + 3)), (12 + kill, -(kill + 4))
        with Child(request_on_signal, house.store, house.now, batch, request_id) as child:
            assert child.receive() == "ready"
            if kill:
                child.pipe.send("go")
            if duration is None:
                started = time.perf_counter()
                child.receive()
                duration = time.perf_counter() - started
            else:
                time.sleep(duration * kill / ROUNDS)
        house.do("SetOpenObligations", member="GAMAK", tca="OWN2", open=False)  # it waits for a commit in hand

        found = house.held("ALFAK")["ACME"], house.owed("GAMAK")[NEXT_TUE]
        assert found in {-1: [after], 0: [before]}.get(kill, [before, after])
        assert house.is_balanced()
        assert list(house.register.execute_all(batch, request_id=request_id)[1]) == ["ALFAK", "BETAK"]
        assert (house.held("ALFAK")["ACME"], house.owed("GAMAK")[NEXT_TUE]) == after
