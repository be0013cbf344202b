"""Correcting, moving and calling off a corporate action, and cancelling an agreement that has entitlements."""

import pytest

from clearing_register.domain import Rejected
from support.having import Having
from support.market import DIVIDEND, FRI, NEXT_MON, NEXT_TUE, SAT, SPIN_OFF, SPLIT, THU, TUE, WED


def test_a_correction_adds_the_difference_from_what_stands(lent):
    first = lent.act(**DIVIDEND)
    lent.on(FRI).settle()
    second = lent.act(**DIVIDEND | {"per_security": "0.6"}, corrects=first, due=NEXT_TUE)
    lent.act(**DIVIDEND | {"per_security": "0.6"}, corrects=first, due=NEXT_TUE)
    lent.act(**DIVIDEND | {"per_security": 0}, corrects=second, due=NEXT_TUE)
    assert lent.rows("clr98a") == [
        Having(TradeSpecialType="CORRECTION", DebitCredit="D", Sum="10.00"),
        Having(TradeSpecialType="CORRECTION", DebitCredit="C", Sum="60.00"),
    ]
    lent.on(NEXT_TUE).settle()
    assert lent.cash() == 2000


def test_a_correction_restates_every_figure_so_one_left_out_is_gone(lent):
    lent.act(**DIVIDEND, corrects=lent.act(**DIVIDEND, tax_rate="0.3"))
    assert lent.claims("USD", type="DIVIDEND") == {FRI: -50}


def test_a_split_can_be_corrected_to_nothing(lent):
    lent.act(**SPLIT | {"new": 1}, corrects=lent.act(**SPLIT))
    assert lent.rows("clr06") == [Having(Balance=100)]
    assert lent.rows("clr23", PosType="S") == [Having(DebitCorpEvCorrection=200, CreditCorpEvCorrection=200, Debit=100)]


@pytest.mark.parametrize(("per_security", "paid"), [("0.5", 50), ("0.6", 60), (0, 0)])
def test_a_dividend_that_is_postponed_or_called_off_is_not_paid_on_the_old_day(lent, per_security, paid):
    lent.act(**DIVIDEND | {"per_security": per_security}, corrects=lent.act(**DIVIDEND), due=NEXT_MON)
    lent.on(FRI).settle()
    assert lent.cash() == 1000
    lent.on(NEXT_MON).settle()
    assert lent.cash() == 1000 - paid


def test_a_dividend_can_be_brought_forward(lent):
    lent.act(**DIVIDEND, corrects=lent.act(**DIVIDEND), due=THU)
    assert lent.claims("USD", type="DIVIDEND") == {THU: -50}


def test_a_new_due_date_moves_nothing_that_is_performed(lent):
    first = lent.act(**DIVIDEND)
    lent.on(FRI).settle()
    lent.act(**DIVIDEND, corrects=first, due=NEXT_MON)
    assert (lent.rows("clr98a"), lent.claims("USD", type="DIVIDEND")) == ([], {})


def test_a_new_due_date_moves_a_split_out_of_the_balance_and_back(market):
    bought = market.trade(due=FRI)
    first = market.on(THU).act(**SPLIT)
    market.act(**SPLIT, corrects=first, due=NEXT_MON)
    assert (market.again(bought).first.balance, market.claims()) == (10, {FRI: 10, NEXT_MON: 20})
    market.act(**SPLIT, corrects=first, due=FRI)
    assert (market.again(bought).first.balance, market.claims()) == (30, {FRI: 30})


def test_a_correction_of_a_split_restates_the_later_actions_and_no_earlier_one(lent):
    lent.on(FRI).act(**DIVIDEND, record_date=TUE, reference="EARLIER")
    split = lent.act(**SPLIT)
    lent.act(**DIVIDEND, record_date=THU, due=NEXT_MON, reference="LATER")
    assert lent.claims("USD", type="DIVIDEND") == {FRI: -50, NEXT_MON: -150}
    lent.act(**SPLIT, corrects=split, payment_date=FRI)
    assert lent.rows("clr98a") == [
        Having(RecordDate=TUE, TradeSpecialType="LONG_LAST", Quantity=100, DebitCredit="D", Sum="50.00"),
        Having(RecordDate=THU, TradeSpecialType="LONG_LAST", Quantity=300, DebitCredit="D", Sum="150.00"),
        Having(RecordDate=THU, TradeSpecialType="CORRECTION", Quantity=100, DebitCredit="C", Sum="100.00"),
    ]


@pytest.mark.parametrize(
    "change", [{"type": "COUPON_PAYMENT"}, {"security": "NEWCO"}, {"record_date": TUE}, {"currency": "EUR"}]
)
def test_a_correction_changes_only_the_figures_and_the_payment_and_due_dates(lent, refused, change):
    first = lent.act(**DIVIDEND)
    with refused("ACTION_DIFFERS", *change):
        lent.act(**DIVIDEND | change, corrects=first)


def test_a_correction_makes_no_twin(lent, refused):
    first = lent.act(**DIVIDEND, reference="FIRST")
    lent.act(**DIVIDEND | {"per_security": 0}, corrects=first)
    second = lent.act(**DIVIDEND, reference="SECOND")
    for _ in ("called off", "standing"):
        with refused("ACTION_REPEATED", "reference") as refusal:
            lent.act(**DIVIDEND, corrects=first, due=NEXT_MON)
        assert "'SECOND'" in str(refusal.value)
        lent.act(**DIVIDEND | {"per_security": 1}, corrects=first)
    for each in (first, second):
        lent.act(**DIVIDEND | {"per_security": 0}, corrects=each)
    assert lent.claims("USD", type="DIVIDEND") == {}


# What has come to nothing

NEXT_YEAR = FRI.replace(year=2027, day=5)


@pytest.fixture
def delivered(market):
    """Ann's sale on CL1 was performed on Thursday, the day after the record date, and its proceeds are gone."""
    market.hold(100, "CL1")
    market.trade("S", 100, "0.00000001", THU, tca="CL1", client="ANN")
    market.on(THU).settle()
    return market


@pytest.mark.parametrize("undoing", [{"new": 1}, {"due": THU}])
def test_what_was_called_off_or_moved_binds_nobody_and_leaves_clr98_after_that_day(delivered, refused, undoing):
    first = delivered.act(**SPLIT, due=NEXT_YEAR)
    with refused("TCA_HAS_OBLIGATIONS", "tca"):
        delivered.do("DeleteTca", tca="CL1")
    delivered.hold(200, "CL1")
    delivered.on(FRI).act(**SPLIT | {"due": NEXT_YEAR} | undoing, corrects=first)
    delivered.settle()

    assert delivered.obligations() == []
    delivered.do("DeleteClient", short_code="ANN")
    delivered.do("DeleteTca", tca="CL1")
    assert delivered.on(SAT).rows("clr98") == []
    assert delivered.rows("clr98", THU) == [Having(DebitCredit="D", Sum=200)]
    assert delivered.rows("clr98", FRI, ObligationDate=str(NEXT_YEAR)) == [
        Having(DebitCredit="D", Sum=200, FullNetto=None),
        Having(DebitCredit="C", Sum=200, FullNetto=None),
    ]


def test_it_holds_no_cash_at_termination(delivered):
    delivered.deposit(5, "CL1")
    delivered.act(**SPIN_OFF | {"per_security": 0}, corrects=delivered.act(**SPIN_OFF))
    assert delivered.do("TerminateMember").stayed == (Having(reason="no_account"),)


def test_it_leaves_clr98_while_its_part_stays_open_and_can_be_brought_back(market):
    bought = market.trade(due=NEXT_TUE)
    first = market.on(THU).act(**SPLIT)
    market.act(**SPLIT | {"new": 1}, corrects=first)
    assert (len(market.rows("clr98")), market.on(FRI).rows("clr98")) == (2, [])
    market.act(**SPLIT, corrects=first)
    assert (market.on(SAT).rows("clr98"), market.again(bought).first.balance) == ([Having(Sum=20)], 30)
    market.cancel(bought)
    assert market.obligations() == []


def test_entitlements_of_trades_that_net_to_zero_still_bind(market, refused):
    for side in "BS":
        market.trade(side, due=THU, tca="CL1", client="ANN")
    market.on(THU).settle()
    market.act(**SPLIT)
    assert market.obligations() == [Having(net=0)]
    with refused("TCA_HAS_OBLIGATIONS", "tca"):
        market.do("DeleteTca", tca="CL1")
    with pytest.raises(Rejected, match="open obligation"):
        market.do("DeleteClient", short_code="ANN")


def test_a_call_off_needs_no_fallback_for_what_one_already_holds(delivered):
    delivered.do("DeleteTca", tca="CL1")
    delivered.act(**SPLIT | {"new": 1}, corrects=delivered.act(**SPLIT, fallback_tca="OWN1"))
    assert delivered.obligations() == []


# A wrong clock


def back_to_the_record_date(market):
    market.on(WED).house("CorrectClock", journal="ALFAK", reason="Two days ahead")


def test_a_split_corrected_with_the_same_figures_after_a_wrong_clock_is_not_applied_again(market):
    market.trade("B", 100, due=NEXT_TUE)
    first = market.on(FRI).act(**SPLIT | {"new": 2})
    back_to_the_record_date(market)
    market.on(THU).act(**SPLIT | {"new": 2}, corrects=first)
    assert market.claims() == {NEXT_TUE: 200}


def test_a_trade_of_the_record_date_gets_an_action_that_a_wrong_clock_let_in_early(market):
    market.on(FRI).act(**SPLIT)
    back_to_the_record_date(market)
    market.trade("B", 100, due=NEXT_TUE)
    assert market.claims() == {NEXT_TUE: 300}


def test_a_correction_takes_back_what_a_part_got_because_a_wrong_clock_put_off_its_performance(market):
    market.deposit(1000)
    market.trade("B", 100, due=WED)
    market.on(FRI).settle()
    first = market.act(**DIVIDEND)
    back_to_the_record_date(market)
    market.on(THU).act(**DIVIDEND, corrects=first)
    assert market.claims("USD") == {}


# Cancellation


def test_a_cancelled_agreement_takes_its_entitlements_with_it(market):
    early, late = market.trade(due=THU), market.trade(due=THU)
    market.on(THU).act(**SPLIT)
    market.act(**SPIN_OFF, corrects=market.act(**SPIN_OFF), due=NEXT_MON)
    market.cancel(early)
    assert (market.claims(), market.claims("NEWCO")) == ({THU: 10, FRI: 20}, {NEXT_MON: 1})
    market.cancel(late)
    assert (market.obligations(), market.rows("clr98")) == ([], [])


def test_a_cancelled_agreement_gets_no_entitlement(market):
    cancelled, _ = market.trade(trade_no=1, due=FRI), market.trade(trade_no=2, due=FRI)
    market.on(THU, "00:00").cancel(cancelled)
    market.act(**SPLIT)
    assert market.rows("clr98") == [Having(TradeNo=2, DebitCredit="C", Quantity=10, Sum=20)]


def test_a_performed_entitlement_stops_a_cancellation_even_if_it_is_then_called_off(market, refused):
    bought = market.trade(due=NEXT_TUE)
    first = market.on(FRI).act(**SPIN_OFF)
    market.settle()
    market.act(**SPIN_OFF | {"per_security": 0}, corrects=first)
    with refused("AGREEMENT_ENTITLED", "trade_no"):
        market.cancel(bought)


def test_a_session_on_the_day_that_an_entitlement_was_moved_from_stops_no_cancellation(market):
    bought = market.trade(due=NEXT_TUE)
    market.on(FRI).act(**SPIN_OFF, corrects=market.act(**SPIN_OFF), due=NEXT_MON)
    market.settle()
    market.cancel(bought)
    assert market.obligations() == []
