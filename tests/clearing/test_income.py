"""Dividends, coupons and spin-offs: which parts get them, and on what quantity."""

from decimal import Decimal

import pytest

from clearing_register.domain.events.clearing.corporate_actions import ActionTerms
from clearing_register.domain.model.clearing.entitlements import Claim, Deliverable, Place, entitlements
from support.having import Having
from support.market import CONSOLIDATION, DIVIDEND, FRI, NEXT_TUE, REPO, SPIN_OFF, SPLIT, THU, TUE, WED


def test_income_concerns_the_second_parts_of_repos_that_had_begun(market):
    market.deposit(1000)
    market.trade("B", 10, trade_no=1, **REPO)
    market.trade("S", 4, trade_no=2, **REPO)
    market.trade("B", 10, trade_no=3, **REPO | {"second_due": WED})
    market.trade("B", 10, trade_no=4, **REPO | {"due": THU})
    market.trade("B", 10, trade_no=5, due=FRI)
    market.trade("B", 10, trade_no=6, security="NEWCO", **REPO)
    market.on(WED, "23:59:59").settle()
    market.on(THU, "00:00").settle()
    market.act(**DIVIDEND, tax_rate="0.15")
    for report in ("clr98", "clr98a"):
        assert market.rows(report) == [
            Having(TradeNo=1, DebitCredit="D", Quantity=10, Sum="4.25"),
            Having(TradeNo=2, DebitCredit="C", Quantity=4, Sum="1.70"),
        ]


def test_a_repo_whose_first_part_failed_earns_no_income(market):
    market.trade("S", 100, **REPO)
    market.on(THU).act(**DIVIDEND)
    assert market.rows("clr98") == []


@pytest.mark.parametrize(("due", "income"), [(TUE, {FRI: -50}), (WED, {FRI: -50}), (THU, {})])
def test_a_seller_owes_the_income_if_the_delivery_was_due_by_the_record_date(market, due, income):
    market.trade("S", 100, due=due)
    market.on(THU).act(**DIVIDEND)
    assert market.claims("USD", type="DIVIDEND") == income


@pytest.mark.parametrize(("day", "time", "income"), [(WED, "23:59:59", {}), (THU, "00:00", {FRI: 50})])
def test_a_buyer_claims_the_income_if_the_delivery_came_after_the_record_date(market, day, time, income):
    market.deposit(1000)
    market.trade("B", 100, due=TUE)
    market.on(day, time).settle()
    market.on(FRI).act(**DIVIDEND)
    assert market.claims("USD") == income


def test_income_and_spin_offs_are_in_the_main_pool_wherever_the_trade_is(market):
    market.trade("B", 100, due=TUE, pool="D")
    market.on(THU).act(**DIVIDEND)
    market.act(**SPIN_OFF)
    assert (market.claims("USD", pool="C"), market.claims("NEWCO", pool="C")) == ({FRI: 50}, {FRI: 10})


@pytest.mark.parametrize(("type", "notices"), [("COUPON_PAYMENT", 1), ("SPIN_OFF", 0)])
def test_income_in_kind_and_a_spin_off_are_additional_obligations(lent, type, notices):
    lent.act(type, per_security="0.025", new_security="NEWCO")
    new = {"NewSecurityId": "NEWCO", "NewSecShortName": "Newco", "GuarDepUnitId": "DEPO1", "CurrencyId": None}
    assert lent.rows("clr98") == [Having(DebitCredit="D", Sum="2.5", **new)]
    assert len(lent.rows("clr98a")) == notices
    assert lent.rows("clr23", SecurityId="NEWCO") == [Having(DataType="ADDITIONAL", Debit="2.5")]
    lent.on(FRI).hold("2.5", security="NEWCO", operation=28)
    lent.settle()
    assert lent.rows("clr99", tag="ENTRY") == [Having(OperationCode=28, Debit=0), Having(OperationCode=28, Debit="2.5")]


@pytest.mark.parametrize("split_first", [True, False])
@pytest.mark.parametrize(
    ("record_date", "payment_date", "quantity"), [(TUE, WED, 300), (TUE, THU, 100), (WED, WED, 100), (THU, THU, 100)]
)
def test_a_split_counts_if_it_was_recorded_before_and_paid_by_the_record_date(
    lent, split_first, record_date, payment_date, quantity
):
    actions = [SPLIT | {"record_date": record_date, "payment_date": payment_date}, DIVIDEND, SPIN_OFF]
    for action in actions if split_first else reversed(actions):
        lent.on(FRI).act(**action)
    assert lent.claims("USD", type="DIVIDEND") == {FRI: -quantity // 2}
    assert lent.claims("NEWCO") == {FRI: -quantity // 10}


@pytest.mark.parametrize(("first_paid", "second_paid", "income"), [(THU, FRI, -150), (FRI, THU, -5), (THU, THU, -15)])
def test_of_two_earlier_splits_only_those_that_were_paid_count(lent, first_paid, second_paid, income):
    lent.on(FRI).act(**SPLIT, record_date=TUE, payment_date=first_paid)
    lent.act(**CONSOLIDATION, payment_date=second_paid)
    lent.act(**DIVIDEND, record_date=THU)
    assert lent.claims("USD", type="DIVIDEND") == {FRI: income}


@pytest.mark.parametrize("unpaid_split", [False, True])
def test_income_counts_what_an_earlier_release_gave_for_a_split_whatever_split_is_still_unpaid(unpaid_split):
    """Release 1.1.0 gave a late trade nothing, and no command can do so today."""

    def action(record_date, payment_date, **figures):
        dates = {"record_date": record_date, "payment_date": payment_date, "due": FRI}
        return ActionTerms(security="ACME", tax_rate=Decimal(0), **dates, **figures)

    actions = {"OLD": action(TUE, TUE, **SPLIT), "INCOME": action(THU, FRI, **DIVIDEND | {"per_security": Decimal(1)})}
    if unpaid_split:
        actions["UNPAID"] = action(WED, FRI, **SPLIT)
    part = Deliverable(Claim(Place(TUE, "C", 5), "ACME", Decimal(100)), TUE, TUE, standing={})
    found = entitlements(part, actions, restated=actions.keys() - {"OLD"})
    assert found["INCOME"].given == 100


def test_an_action_reaches_what_another_gave_in_the_same_security_and_in_no_other(lent):
    lent.act("DIVIDEND_PAYMENT", record_date=TUE, payment_date=TUE, per_security="0.1", new_security="ACME")
    lent.act(**SPIN_OFF, record_date=TUE)
    lent.act(**SPLIT)
    lent.act(**SPLIT, security="NEWCO")
    assert (lent.claims(), lent.claims("NEWCO")) == ({FRI: -10, NEXT_TUE: -320}, {FRI: -10})
