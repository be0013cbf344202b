"""A client is bound exactly while it has an open obligation, fee or entitlement."""

import pytest

from clearing_register.domain import commands
from support.audit_story import astana
from support.market import FRI, NEXT_MON, NEXT_TUE, SPIN_OFF, THU, TUE, WED

LEAVE = commands.DeleteClient(member="ALFAK", short_code="ANN")


def purchase(trade_no, client="ANN", **more):
    terms = {"tca": "OWN1", "security": "ACME", "price": 1, "quantity": 10, "currency": "USD", "due": FRI}
    terms |= {"side": "B", "traded_at": astana(f"{TUE} 12:00"), "client": client} | more
    return (commands.AcceptRepo if "rate" in more else commands.AcceptAgreement)(
        member="ALFAK", trade_no=trade_no, **terms
    )


def cancellation(trade_no):
    return commands.CancelAgreement(member="ALFAK", trade_no=trade_no, side="B", reason="Entered twice")


def session(pool="C"):
    return commands.SettleObligations(member="ALFAK", pool=pool)


def spin_off(due, reference="SPIN", **more):
    dates = {"record_date": WED, "payment_date": THU, "due": due}
    return commands.ApplyCorporateAction(
        member="ALFAK", reference=reference, security="ACME", **SPIN_OFF, **dates, **more
    )


OTHERS = [purchase(8, client="BOB"), purchase(9, client=None)]
STORIES = {
    "only others trade": (False, OTHERS),
    "open": (True, [purchase(1)]),
    "open, under another spelling": (True, [purchase(1, client="ann")]),
    "performed": (False, [purchase(1), session()]),
    "performed, and bought again": (True, [purchase(1), session(), purchase(2)]),
    "in a pool that is not settled": (True, [purchase(1, pool="D"), session()]),
    "a second part": (True, [purchase(1, rate=0, second_due=NEXT_TUE), session()]),
    "cancelled": (False, [purchase(1), cancellation(1)]),
    "cancelled among others": (False, [purchase(1), *OTHERS, cancellation(1)]),
    "the first of two cancelled": (True, [purchase(1), purchase(2), cancellation(1)]),
    "the last of two cancelled": (True, [purchase(1), purchase(2), cancellation(2)]),
    "both cancelled": (False, [purchase(1), purchase(2), *OTHERS, cancellation(2), cancellation(1)]),
    "a fee": (True, [purchase(1, pool="D", clearing_fee=1), session("D")]),
    "a fee, paid": (False, [purchase(1, pool="D", clearing_fee=1), session("D"), session()]),
    "a fee, cancelled": (False, [purchase(1, clearing_fee=1), purchase(2, "BOB", clearing_fee=1), cancellation(1)]),
    "cancelled after its fee": (False, [purchase(1, pool="D", clearing_fee=1), session(), *OTHERS, cancellation(1)]),
    "an entitlement": (True, [purchase(1), session(), spin_off(NEXT_MON)]),
    "an entitlement on acceptance": (True, [spin_off(NEXT_MON), purchase(1), session()]),
    "one performed": (False, [purchase(1), spin_off(FRI), session()]),
    "one postponed": (True, [purchase(1), spin_off(FRI), spin_off(NEXT_MON, "2", corrects="SPIN"), session()]),
    "one cancelled": (False, [purchase(1), *OTHERS, spin_off(NEXT_MON), cancellation(1)]),
}


@pytest.mark.parametrize("how", ["one by one", "in one batch", "in a batch that has asked before"])
@pytest.mark.parametrize("story", STORIES)
def test_a_client_can_leave_once_nothing_of_its_own_is_open(market, refused, story, how):
    bound, steps = STORIES[story]
    market.on(FRI).deposit(100)
    if how == "one by one":
        for step in steps:
            market.register.execute(step)
        steps = []
    elif how == "in a batch that has asked before":
        market.do("RegisterClient", short_code="IDLE", type="7A", identification="NIDLE", country="398")
        steps = [commands.DeleteClient(member="ALFAK", short_code="IDLE"), *steps]

    if bound:
        with refused("CLIENT_BOUND", "short_code") as caught:
            market.register.execute_all([*steps, LEAVE])
        assert caught.value.index == len(steps)
    else:
        market.register.execute_all([*steps, LEAVE])
        assert market.state.short_code("ALFAK", "ANN").status == "deleted"
