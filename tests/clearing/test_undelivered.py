"""An action reaches what is undelivered, and a consolidation takes back nothing that has yet to come."""

import datetime as dt

import pytest

from support.audit_story import astana
from support.having import Having
from support.market import CONSOLIDATION, DIVIDEND, FRI, NEXT_MON, NEXT_TUE, SAT, SPIN_OFF, SPLIT, THU, TUE, WED

LATER, LATEST = dt.date(2026, 3, 19), dt.date(2026, 3, 20)
DOUBLING = SPLIT | {"new": 2}
IN_KIND = {"type": "DIVIDEND_PAYMENT", "per_security": "0.1", "new_security": "ACME"}
ON_FRIDAY = {"record_date": FRI, "payment_date": SAT, "due": NEXT_TUE}


@pytest.fixture
def sold(market):
    """A sale of 100 was performed on Thursday, the day after the usual record date."""
    market.hold(1000)
    market.trade("S", 100, due=THU)
    market.on(THU).settle()
    return market


@pytest.mark.parametrize("order", [list, reversed])
def test_a_second_split_reaches_what_the_first_left_owing_whichever_is_keyed_in_first(sold, order):
    for action in order([DOUBLING | {"due": NEXT_TUE}, CONSOLIDATION | ON_FRIDAY]):
        sold.on(SAT).act(**action)
    assert sold.claims() == {NEXT_TUE: -10}


@pytest.mark.parametrize(("delivered_on", "left"), [(FRI, {}), (SAT, {NEXT_TUE: 90})])
def test_it_does_not_reach_what_was_delivered_by_the_end_of_its_record_date(sold, delivered_on, left):
    sold.act(**DOUBLING)
    sold.on(delivered_on, "23:59:59" if delivered_on == FRI else "00:00").settle(due_by=FRI)
    sold.on(SAT).act(**CONSOLIDATION, **ON_FRIDAY)
    assert sold.claims() == left


def test_what_was_delivered_in_excess_is_undelivered_the_other_way_and_earns_so(sold):
    first = sold.act(**SPLIT)
    sold.on(FRI).settle()
    sold.on(SAT).act(**DIVIDEND, **ON_FRIDAY)
    sold.act(**CONSOLIDATION | {"old": 3}, **ON_FRIDAY, fraction_price=30, currency="USD")
    assert sold.obligations() == []

    sold.act(**DOUBLING, corrects=first, due=LATER)
    assert sold.claims() == {LATER: 34}  # a third of -100, rounded towards minus infinity
    assert sold.claims("USD", type="ADDITIONAL") == {NEXT_TUE: -20}
    assert sold.rows("clr98a") == [Having(Quantity=-100, DebitCredit="C", Sum="50.00")]


def test_a_lender_gets_no_income_on_shares_that_it_has_yet_to_deliver(market):
    market.hold(100)
    market.trade("S", 100, due=THU, second_due=LATER, rate=0)
    market.on(THU).act(**DOUBLING, due=LATER)
    market.settle()
    market.on(SAT).act(**DIVIDEND, **ON_FRIDAY)
    assert market.claims("USD", type="DIVIDEND") == {NEXT_TUE: 50}


def test_a_part_that_was_closed_out_earns_income_on_what_is_still_owed_before_it_was_due(market):
    market.deposit(1000)
    market.trade("B", 100, due=NEXT_TUE)
    market.on(THU).act(**DOUBLING, due=LATER)
    market.do("SuspendMember")
    market.settle(due_by=NEXT_TUE)
    market.on(SAT).act(**DIVIDEND, **ON_FRIDAY)
    assert market.claims("USD") == {NEXT_TUE: 50}


@pytest.mark.parametrize(("paid", "owed", "spun"), [(FRI, -20, -1), (SAT, -10, 0)])
def test_a_dividend_in_the_security_itself_counts_once_it_is_paid(sold, paid, owed, spun):
    sold.trade("S", 100, due=WED, traded_at=astana(f"{TUE} 12:00"))
    sold.settle()
    sold.act(**IN_KIND, payment_date=paid, due=NEXT_TUE)
    sold.on(SAT).act(**DOUBLING, **ON_FRIDAY)
    sold.act(**SPIN_OFF, **ON_FRIDAY)
    assert (sold.claims(), sold.claims("NEWCO").get(NEXT_TUE, 0)) == ({NEXT_TUE: owed}, spun)


@pytest.mark.parametrize(
    ("due", "balance", "claims"),
    [
        (NEXT_TUE, 0, {LATER: 20}),  # from the balance, no more than it holds
        (FRI, 100, {FRI: 100, NEXT_MON: -100, LATER: 20}),  # on its own day, no more than is due by then
    ],
)
def test_a_consolidation_takes_the_rest_off_what_is_owed_for_later(market, due, balance, claims):
    bought = market.trade("B", 100, due=due)
    market.on(FRI).act(**DOUBLING, record_date=TUE, due=LATER)
    market.act(**CONSOLIDATION, due=NEXT_MON)
    assert (market.again(bought).first.balance, market.claims()) == (balance, claims)


def test_the_earliest_of_the_later_days_comes_first_each_in_its_own_pool_and_a_move_is_followed(market):
    market.trade("B", 100, due=TUE, pool="D")
    split = market.on(SAT).act(**DOUBLING, record_date=TUE, payment_date=WED, due=LATEST)
    market.act(**IN_KIND, due=LATER)
    market.act(**CONSOLIDATION | {"old": 2}, **ON_FRIDAY)
    assert market.claims(pool="C") == {LATER: 10}
    assert market.claims(pool="D") == {TUE: 100, NEXT_TUE: -100, LATEST: 100}

    market.act(**DOUBLING, record_date=TUE, payment_date=WED, due=NEXT_MON, corrects=split)
    assert market.claims(pool="C") == {LATER: 20}
    assert market.claims(pool="D") == {TUE: 100, NEXT_MON: 100, NEXT_TUE: -110}


def test_what_a_consolidation_has_already_taken_is_not_taken_again_by_a_correction(market):
    market.deposit(1000)
    market.trade("B", 100, due=FRI)
    market.on(FRI).act(**DOUBLING, record_date=TUE, due=LATER)
    first = market.act(**CONSOLIDATION, due=NEXT_MON)
    market.on(NEXT_MON).settle()
    market.act(**CONSOLIDATION | {"old": 20}, due=NEXT_TUE, corrects=first)
    assert (market.holding(), market.claims()) == (0, {LATER: 10})


def test_any_remainder_is_owed_on_its_own_day(market):
    market.deposit(1000)
    market.trade("B", 100, due=NEXT_MON)
    market.on(NEXT_MON).settle()
    market.act(**CONSOLIDATION, record_date=WED, due=FRI)
    assert market.claims() == {FRI: -90}


@pytest.mark.parametrize(
    ("due", "keyed_on", "claims"),
    [
        (FRI, FRI, {FRI: 100, LATER: -100, LATEST: 10}),
        (NEXT_TUE, FRI, {NEXT_TUE: 100, LATER: -100, LATEST: 10}),  # nor from the balance
        (FRI, LATER, {LATEST: 10}),  # nor once the other has taken it
    ],
)
def test_a_consolidation_leaves_what_an_earlier_one_takes_on_a_later_day(market, due, keyed_on, claims):
    market.deposit(1000)
    market.trade("B", 100, due=due)
    market.on(FRI).act(**DOUBLING, record_date=TUE, due=LATEST)
    market.act(**CONSOLIDATION, due=LATER)
    if keyed_on == LATER:
        market.on(LATER).settle()
    market.act(**CONSOLIDATION | {"old": 2}, record_date=THU, due=NEXT_MON)
    assert market.claims() == claims

    market.on(LATER).settle()
    market.on(LATEST).settle()
    assert market.holding() == 10


@pytest.mark.parametrize("order", [list, reversed])
def test_an_action_reaches_the_parts_that_a_later_one_finds_undelivered_by_leaving_another_out(market, order):
    market.deposit(1000)
    market.trade("B", 100, due=FRI)
    market.on(FRI).act(**DOUBLING, record_date=TUE, payment_date=LATEST)
    market.act(**DOUBLING)
    market.settle()
    split = DOUBLING | {"record_date": NEXT_MON, "payment_date": NEXT_TUE, "due": NEXT_TUE}
    for action in order([split, DIVIDEND | {"record_date": NEXT_TUE, "payment_date": LATER, "due": LATER}]):
        market.on(LATER).act(**action)
    assert market.claims("USD") == {LATER: -100}
