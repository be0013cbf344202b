"""A session against other writers and against SIGKILL. Set CLEARING_REGISTER_KILLS=200 for a longer run."""

import datetime as dt
import os
import time
from fractions import Fraction

import pytest

from clearing_register.domain import Rejected, ResultCode
from clearing_register.projections import verify
from support.clearing_market import MEMBERS, Market, built, order
from support.clearing_processes import execute_on_signal
from support.processes import Child, at_once

KILLS = int(os.environ.get("CLEARING_REGISTER_KILLS", 3))
SECOND = dt.timedelta(seconds=1)
SESSION = order("SettleObligations", "ALFAK")


@pytest.fixture
def market(store):
    with Market(store) as market:
        assert market.do(market.top_up("ALFAK", "OWN", "USD", 10_000))
        yield market


def purchase(market, trade_no, quantity=10):
    return market.trade(trade_no, quantity, clearing_fee=Fraction(1))[0]


def cancellation(trade_no):
    return order("CancelAgreement", "ALFAK", trade_no=trade_no, side="B", reason="Entered in error")


def overtake(market, store, slow, fast):
    """`fast` commits after `slow` has been decided. The reckoning takes them in turn. Returns if `slow` is accepted."""
    with Child(execute_on_signal, store, market.model.now + 2 * SECOND, [built(*slow)]) as child:

        def let_go(_):
            child.pipe.send("go")
            if isinstance(outcome := child.receive(), Rejected):
                raise outcome
            return outcome

        assert child.receive() == "ready"
        assert market.do(fast)
        return market.do(slow, execute=let_go)


def test_whoever_is_overtaken_by_a_session_or_overtakes_it_comes_out_as_if_in_turn(market, store):
    assert market.do(purchase(market, 1))
    assert overtake(market, store, slow=SESSION, fast=purchase(market, 2))
    assert market.held("ALFAK")["OWN", "ACME"] == 20

    assert market.do(purchase(market, 3))
    assert overtake(market, store, slow=purchase(market, 4), fast=SESSION)
    assert market.held("ALFAK")["OWN", "ACME"] == 30

    assert not overtake(market, store, slow=cancellation(4), fast=SESSION)
    assert market.held("ALFAK")["OWN", "ACME"] == 40

    assert market.do(purchase(market, 5), purchase(market, 6))
    assert overtake(market, store, slow=SESSION, fast=cancellation(5))
    assert market.held("ALFAK")["OWN", "ACME"] == 50

    assert market.do(purchase(market, 7))
    assert overtake(market, store, slow=SESSION, fast=SESSION)
    assert market.held("ALFAK")["OWN", "ACME"] == 60

    assert market.do(purchase(market, 8))
    assert not overtake(market, store, slow=SESSION, fast=purchase(market, 9, quantity=1000))  # which it cannot pay
    market.next_day()
    market.audit()


def test_a_session_an_acceptance_and_a_cancellation_that_commit_at_once_lose_nothing(market, store):
    assert market.do(purchase(market, 1, quantity=1), purchase(market, 2, quantity=2))
    rivals = (SESSION, purchase(market, 3, quantity=4), cancellation(1))
    nets, _, cancelled = at_once(*((execute_on_signal, store, market.model.now, [built(*each)]) for each in rivals))

    state, too_late = market.register.as_of(), isinstance(cancelled, Rejected)
    first, second, third = (state.agreement("ALFAK", trade_no, "B").status for trade_no in (1, 2, 3))
    assert (first, second) == ("performed" if too_late else "cancelled", "performed")
    assert not too_late or cancelled.code is ResultCode.AGREEMENT_PERFORMED
    performed = [2] + [1] * too_late + [4] * (third == "performed")
    shares, cost = sum(performed), 10 * sum(performed) + len(performed)
    assert {net.asset: net.credit - net.debit for net in nets[0]} == {"ACME": shares, "USD": -cost}
    assert market.held("ALFAK") == {("OWN", "ACME"): shares, ("OWN", "USD"): 10_000 - cost}
    assert bool(state.obligations("ALFAK")) == (third == "open")
    assert not verify(market.register).problems


def test_a_killed_session_is_whole_or_absent_and_is_never_performed_twice(market, store):
    """The first is left to finish, and timed. The next dies before its commit, and the others at steps through it."""
    sessions, duration = [order("SettleObligations", member, allow_debt=True) for member in MEMBERS], None
    places = [(tca, security) for tca in ("OWN", "POOL", "SIDE") for security in ("ACME", "SPUN", "BOND")]
    for kill in range(-1, KILLS):
        for number, (tca, security) in enumerate(places, start=100 * (kill + 2)):
            trade = market.trade(number, 1, tca=tca, security=security, clearing_fee=Fraction(1))
            assert market.do(*trade, market.top_up("BETAK", tca, security, 1))

        with Child(execute_on_signal, store, market.model.now + SECOND, [built(*each) for each in sessions]) as child:
            assert child.receive() == "ready"
            if kill:
                child.pipe.send("go")
            if duration is None:
                started = time.perf_counter()
                child.receive()
                duration = time.perf_counter() - started
            else:
                time.sleep(duration * kill / KILLS)
        for member in MEMBERS:  # a write waits for any commit that the server has in hand
            market.register.execute(built(*order("SetOpenObligations", member, tca="OWN", open=False)))

        state = market.register.as_of(market.model.now + SECOND)
        settled = {not state.obligations(member) for member in MEMBERS}
        assert settled in {-1: [{True}], 0: [{False}]}.get(kill, [{True}, {False}])
        if settled == {True}:
            market.model.now += SECOND
            market.model, _ = market.model.after(sessions)
        assert market.do(*sessions)
        market.check_the_house_is_flat()
    market.next_day()
    market.audit()
