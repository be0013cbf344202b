"""A trade counts from when it was made, whenever it is accepted."""

import pytest

from clearing_register.adapters import replay
from clearing_register.domain import commands
from support.audit_story import astana
from support.having import Having
from support.market import DIVIDEND, FRI, NEXT_MON, SPLIT, THU, TUE, WED

LAST_MOMENT, MIDNIGHT = astana(f"{WED} 23:59:59.999999"), astana(f"{THU} 00:00")


@pytest.mark.parametrize("batch", [False, True])
@pytest.mark.parametrize("order", [list, reversed])
@pytest.mark.parametrize(("traded_at", "balance"), [(LAST_MOMENT, 30), (MIDNIGHT, 10), (None, 10)])
def test_an_action_concerns_what_was_traded_by_the_end_of_the_record_date(market, batch, order, traded_at, balance):
    dates = {"record_date": WED, "payment_date": THU, "due": FRI}
    split = commands.ApplyCorporateAction(member="ALFAK", reference="S", security="ACME", **SPLIT, **dates)
    steps = list(order([commands.AcceptAgreement(**market.terms(due=FRI, traded_at=traded_at)), split]))
    for some in [steps] if batch else [steps[:1], steps[1:]]:
        market.on(THU, "00:00").register.execute_all(some)
    assert market.claims() == {FRI: balance}
    assert not list(replay(market.register))


def test_a_purchase_and_a_sale_stay_flat_if_one_is_accepted_after_midnight(market):
    market.on(WED, "23:59").trade("S", 100, due=FRI)
    market.on(THU, "00:01").trade("B", 100, due=FRI, traded_at=LAST_MOMENT)
    market.act(**SPLIT | {"new": 10})
    assert market.obligations() == [Having(asset="ACME", net=0), Having(asset="USD", net="0.00")]


def test_a_late_trade_gets_every_action_that_it_missed_as_last_corrected(market):
    market.on(THU).act(**SPLIT, record_date=TUE, payment_date=WED)
    market.act(**DIVIDEND | {"per_security": 2}, corrects=market.act(**DIVIDEND), due=NEXT_MON)
    market.act(**SPLIT, security="NEWCO")
    market.on(FRI).trade("B", 10, due=WED, traded_at=astana(f"{TUE} 15:00"))
    assert (market.claims(), market.claims("USD", type="DIVIDEND")) == ({WED: 10, FRI: 20}, {NEXT_MON: 60})


def test_a_trade_in_a_security_with_a_base_gets_the_actions_on_that_base(market):
    market.house("RegisterSecurity", security="ACME_N", name="Acme, negotiated", base="ACME")
    market.trade(security="ACME_N", due=FRI)
    market.on(THU).act(**SPLIT)
    market.trade(security="ACME_N", due=FRI, traded_at=LAST_MOMENT)
    assert market.claims() == {FRI: 60}


def amortise(market, face_value, security="BOND"):
    terms = {"name": "Bond", "board": "EBOND", "price_type": "PERC"}
    market.house("RegisterSecurity", security=security, face_value=face_value, **terms)


@pytest.mark.parametrize(
    ("traded_at", "amount"),
    [(f"{TUE} 23:59:59", 9900), (f"{WED} 00:00", 3960), (f"{WED} 23:59:59", 3960), (f"{THU} 00:00", 990)],
)
def test_a_trade_is_priced_on_the_terms_at_the_end_of_its_day(market, traded_at, amount):
    amortise(market.on(WED, "00:00"), 700)
    amortise(market.on(WED, "23:59:59"), 400)
    amortise(market.on(THU, "09:00"), 100)
    assert market.trade("B", 10, 99, FRI, security="BOND", traded_at=astana(traded_at)).first.amount == amount


def test_a_trade_made_before_its_security_was_registered_takes_the_first_terms(market):
    amortise(market.on(WED), 1000, "NEWBOND")
    amortise(market, 400, "NEWBOND")
    market.on(THU).trade("B", 10, 99, FRI, security="NEWBOND", traded_at=astana(f"{TUE} 15:00"))
    assert market.rows("clr06") == [Having(FaceValue=1000, Amount="9900.00")]
