"""The recipes that the manual gives for what has no command. Each leaves the market balanced."""

from decimal import Decimal

import pytest

from clearing_register.projections import clr06, clr15
from support.house import FRI, NEXT_TUE, THU, TUE, WED, House, moment

RUNNING = {"rate": 0, "second_due": NEXT_TUE, "second_amount": 1007}


@pytest.fixture
def house():
    with House() as house:
        yield house
        assert house.is_balanced()


def start_a_repo(house):
    """ALFAK has lent BETAK 1,000 USD against 100 ACME, from Tuesday until the next. It is now Wednesday."""
    house.covered_trade("ALFAK", "BETAK", 100, **RUNNING)
    house.do("SettleMarket")
    house.on(WED)


def post_securities(house, member, side, security, quantity):
    posting = {"tca": "OWN1", "side": side, "security": security, "quantity": quantity, "operation": 28}
    house.do("PostSecurities", member=member, reference=f"{side}-{security}", **posting)


def cancel(house, trade_no):
    for member, side in (("ALFAK", "B"), ("BETAK", "S")):
        house.do("CancelAgreement", member=member, trade_no=trade_no, side=side, reason="Replaced")


def test_a_repo_is_ended_early_by_an_opposite_repo_which_also_offsets_later_income(house):
    start_a_repo(house)
    house.give("BETAK", USD=1)

    house.trade("BETAK", "ALFAK", 100, WED, amount=1001, **RUNNING)
    house.do("SettleMarket")
    dividend = {"type": "DIVIDEND_PAYMENT", "security": "ACME", "per_security": 1, "currency": "USD"}
    house.on(THU).do("ApplyMarketAction", reference="D", record_date=WED, payment_date=THU, due=FRI, **dividend)

    assert (house.owed("ALFAK"), house.owed("ALFAK", "USD")) == ({}, {})
    house.on(NEXT_TUE).do("SettleMarket")
    assert (house.held("ALFAK"), house.held("BETAK")) == ({"USD": 1001}, {"ACME": 100})


def test_after_a_split_the_opposite_repo_is_for_the_balance(house):
    start_a_repo(house)
    split = {"type": "STOCK_SPLIT", "security": "ACME", "old": 1, "new": 2}
    house.do("ApplyMarketAction", reference="S", record_date=TUE, payment_date=WED, due=WED, **split)
    post_securities(house, "ALFAK", "credit", "ACME", 100)
    [running] = house.state.agreements("ALFAK")

    house.trade("BETAK", "ALFAK", running.second.balance, WED, amount=1000, **RUNNING)
    house.do("SettleMarket")

    assert (house.owed("ALFAK"), house.owed("ALFAK", "USD"), house.held("BETAK")) == ({}, {}, {"ACME": 200})


def test_a_merger_replaces_open_trades_and_running_repos_and_then_the_holdings(house):
    start_a_repo(house)
    open_trade = house.trade("ALFAK", "BETAK", 10, FRI)

    cancel(house, open_trade)
    house.trade("ALFAK", "BETAK", 5, FRI, security="NEWCO", price=20, amount=100)
    house.trade("BETAK", "ALFAK", 100, WED, amount=1000, **RUNNING)
    house.trade("ALFAK", "BETAK", 50, WED, security="NEWCO", price=20, amount=1000, **RUNNING)
    post_securities(house, "BETAK", "credit", "NEWCO", 50)
    house.do("SettleMarket")
    post_securities(house, "BETAK", "debit", "ACME", 100)

    assert (house.held("ALFAK"), house.held("BETAK")) == ({"NEWCO": 50}, {"USD": 1000})
    assert (house.owed("ALFAK"), house.owed("ALFAK", "NEWCO")) == ({}, {FRI: 5, NEXT_TUE: -50})
    assert house.owed("ALFAK", "USD") == {FRI: -100, NEXT_TUE: 1007}


def test_a_redemption_closes_an_open_trade_with_an_opposite_at_the_redemption_price(house):
    house.give("BETAK", ACME=10)
    house.trade("ALFAK", "BETAK", 10, THU)

    house.trade("BETAK", "ALFAK", 10, THU, price=11)
    post_securities(house, "BETAK", "debit", "ACME", 10)
    cash = {"tca": "OWN1", "currency": "USD", "side": "credit", "amount": 110, "operation": 28}
    house.do("PostEntry", member="BETAK", reference="REDEEMED", **cash)
    house.on(THU).do("SettleMarket")

    assert (house.held("ALFAK"), house.held("BETAK")) == ({"USD": 10}, {"USD": 100})


def test_a_corrected_trade_takes_a_new_number_and_shows_the_old_one(house):
    wrong = house.trade("ALFAK", "BETAK", 10, THU)
    cancel(house.on(WED), wrong)

    right = house.trade("ALFAK", "BETAK", 10, THU, price=11, traded_at=moment(TUE), extra_no=wrong)

    [row] = clr06(house.register, "ALFAK").rows
    assert (row.trade_no, row.details.extra_no, row.trade_date, row.amount) == (right, wrong, TUE, 110)


def test_a_rebate_is_a_credit_under_the_fees_operation(house):
    rebate = {"tca": "OWN1", "currency": "USD", "side": "credit", "amount": "0.30", "operation": 10}
    house.do("PostEntry", member="ALFAK", reference="REBATE", **rebate)

    assert [row.fee_type for row in clr15(house.register, "ALFAK").rows] == [4]
    assert house.book("USD").fees == Decimal("-0.30")


def test_a_trade_is_settled_in_parts_as_two_trades(house):
    house.give("ALFAK", USD=1000)
    house.give("BETAK", ACME=30)
    cancel(house, house.trade("ALFAK", "BETAK", 100))

    house.trade("ALFAK", "BETAK", 30)
    house.trade("ALFAK", "BETAK", 70, WED)
    house.do("SettleMarket")

    assert (house.held("ALFAK"), house.owed("ALFAK")) == ({"USD": 700, "ACME": 30}, {WED: 70})
