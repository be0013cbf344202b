"""The trade side against a plain reckoning. Set CLEARING_REGISTER_WALKS=200 for a longer run.

`Market` gives every command to both, and holds throughout that:

1. A command is accepted exactly when the reckoning accepts it, and a refusal writes nothing.
2. Cash, debts, holdings and open obligations are the reckoning's, so nothing is lost or performed twice.
3. No holding is negative.
4. Each day's reports are valid against their schemas, and have the reckoning's figures.
5. CLR23 and CLR23C open where they closed.
6. The house's book and its unmatched sides are the reckoning's. A matched market balances every day.
7. A past day's report never changes, and neither `verify` nor `replay` finds anything.

The walks cover the ground. The stories after them go to the corners that a short walk seldom reaches.
"""

import os
from fractions import Fraction

import pytest

from support.clearing_market import ACCOUNT, MEMBERS, Market, new_client, order
from support.clearing_reckoning import DAY
from support.clearing_walk import Walk

MORE_WALKS = range(2, int(os.environ.get("CLEARING_REGISTER_WALKS", 0)))


def walk(market, seed, in_step):
    walker = Walk(market, seed, in_step)
    walker.run(days=8, steps=16)
    walker.settle_everything()
    market.audit()


@pytest.mark.parametrize("seed", [0, *MORE_WALKS[::2]])
def test_a_matched_market_that_is_settled_whole_balances_every_day(seed, postgres):
    with Market(postgres.new_store(), members=(*MEMBERS, "GAMAK")) as market:
        walk(market, seed, in_step=True)
        market.check_the_house_is_flat()


@pytest.mark.parametrize("seed", [1, *MORE_WALKS[1::2]])
def test_members_who_go_their_own_ways_are_cleared_by_the_rules(seed):
    with Market() as market:
        walk(market, seed, in_step=False)


@pytest.fixture
def market():
    """Each member has 10,000 dollars and 600 shares on OWN."""
    with Market() as market:
        assert market.do(
            *(market.top_up(each, "OWN", *what) for each in MEMBERS for what in (("USD", 10_000), ("ACME", 600)))
        )
        yield market


def both(name, /, **fields):
    return [order(name, member, **fields) for member in MEMBERS]


def settle(market):
    assert market.do(*both("SettleObligations"))


def action(market, reference, type, record_date, **figures):
    dates = {"record_date": record_date, "payment_date": record_date + DAY, "due": market.today}
    return both("ApplyCorporateAction", reference=reference, type=type, security="ACME", **dates | figures)


def finish(market):
    market.next_day()
    market.audit()


@pytest.mark.parametrize(("type", "old", "new"), [("STOCK_SPLIT", 2, 3), ("REVERSE_SPLIT", 3, 1)])
@pytest.mark.parametrize(("first_due", "second_due", "applied"), [(0, 2, 1), (0, 1, 2), (1, 3, 1), (1, 3, 2)])
def test_a_repo_across_a_split_leaves_only_its_interest(market, type, old, new, first_due, second_due, applied):
    """Days count from the record date. The split is first announced wrongly, and corrected on the next day."""
    record_date = market.today
    terms = {"due": record_date + first_due * DAY, "second_due": record_date + second_due * DAY, "rate": Fraction(73)}
    assert market.do(*market.trade(1, 60, "AcceptRepo", **terms))
    for day in range(4):
        if day == applied:
            wrong = {"old": 1, "new": 2} if new > old else {"old": 2, "new": 1}
            assert market.do(*action(market, "SPLIT", type, record_date, **wrong))
        if day == applied + 1:
            assert market.do(*action(market, "RIGHT", type, record_date, old=old, new=new, corrects="SPLIT"))
        settle(market)
        if day == 0:
            on_record = {member: market.held(member)["OWN", "ACME"] for member in MEMBERS}
        market.check_the_house_is_flat()
        market.model.now += DAY
    for member, quantity in on_record.items():
        statement = {"side": "credit" if new > old else "debit", "quantity": quantity * abs(new - old) / old}
        fields = {"reference": "DEPO", "tca": "OWN", "security": "ACME", "operation": 28} | statement
        assert market.do(order("PostSecurities", member, **fields))

    interest = Fraction("1.20") * (second_due - first_due)  # 600 dollars at a fifth of a percent a day
    for member, cash in zip(MEMBERS, (10_000 + interest, 10_000 - interest), strict=True):
        assert market.held(member) == {("OWN", "USD"): cash, ("OWN", "ACME"): Fraction(600 * new, old)}


def test_income_follows_a_repo_whose_tca_and_client_have_gone(market):
    record_date, terms = market.today, {"tca": "SIDE", "client": "GUEST", "rate": Fraction(0)}
    assert market.do(*(new_client(member, "GUEST", 9) for member in MEMBERS))
    assert market.do(market.top_up("ALFAK", "SIDE", "USD", 100), market.top_up("BETAK", "SIDE", "ACME", 10))
    assert market.do(*market.trade(1, 10, "AcceptRepo", second_due=record_date + DAY, **terms))
    settle(market)
    assert not market.do(order("DeleteClient", "BETAK", short_code="GUEST"))
    market.next_day()
    settle(market)
    assert market.do(order("SetMarginCall", "BETAK", tca="SIDE", amount=Fraction("0.01"), outstanding=True))
    assert not market.do(order("DeleteTca", "BETAK", tca="SIDE"))
    assert market.do(order("SetMarginCall", "BETAK", tca="SIDE", amount=Fraction(0), outstanding=True))
    assert market.do(order("DeleteTca", "BETAK", tca="SIDE"), order("DeleteClient", "BETAK", short_code="GUEST"))

    income = {"per_security": Fraction("0.125"), "tax_rate": Fraction("0.3")}
    assert not market.do(*action(market, "CASH", "DIVIDEND_PAYMENT", record_date, currency="USD", **income))
    for reference, paid_in in (("CASH", {"currency": "USD"}), ("KIND", {"new_security": "ACME"})):
        assert market.do(
            *action(market, reference, "DIVIDEND_PAYMENT", record_date, fallback_tca="OWN", **paid_in | income)
        )
    market.check_the_house_is_flat()
    market.next_day()
    assert market.do(market.top_up("ALFAK", "SIDE", "ACME", 1))
    settle(market)
    finish(market)


def test_an_entitlement_that_was_corrected_to_nothing_stops_no_cancellation(market):
    record_date = market.today
    assert market.do(*market.trade(1, 10, due=record_date + 2 * DAY), *market.trade(2, 1, due=record_date + 2 * DAY))
    market.next_day()
    spin_off = {"type": "SPIN_OFF", "record_date": record_date, "new_security": "SPUN"}
    assert market.do(*action(market, "SPIN", per_security=Fraction("0.5"), **spin_off))
    assert market.do(*action(market, "NOT", per_security=Fraction(0), corrects="SPIN", **spin_off))
    settle(market)
    assert market.do(order("CancelAgreement", "ALFAK", trade_no=1, side="B", reason="Entered in error"))
    finish(market)


def test_a_debt_is_made_of_the_postings_that_take_the_balance_below_zero(market):
    """Blocked cash covers a net and reserved cash does not, though a debt starts only at zero."""
    dollars = {"member": "ALFAK", "tca": "OWN", "currency": "USD"}
    assert market.do(order("WithdrawCollateral", **dollars, amount=Fraction(1000), account=ACCOUNT))
    assert market.do(order("SetBlockedCollateral", **dollars, amount=Fraction(9000)))
    assert market.do(market.trade(1, 800)[0])
    assert market.do(order("SettleObligations", "ALFAK"))
    assert market.do(market.trade(2, 100, exchange_fee=Fraction("0.01"))[0])
    assert not market.do(order("SettleObligations", "ALFAK"))
    assert market.do(market.trade(3, 150, clearing_fee=Fraction(2), licence_fee=Fraction(3))[0])
    assert market.do(order("SettleObligations", "ALFAK", allow_debt=True))
    debts = market.register.as_of().balance("ALFAK", "OWN", "USD").debts
    assert [(debt.type, debt.amount) for debt in debts] == [("TRADE", 500), ("CLEARING", Fraction("5.01"))]
    finish(market)


def test_each_day_of_a_repo_earns_by_the_length_of_its_own_year(market):
    terms = {"price": Fraction(1000), "rate": Fraction(10), "due": market.today + 3 * DAY}  # 31 December 2027
    assert market.do(*market.trade(1, 1000, "AcceptRepo", second_due=terms["due"] + 3 * DAY, **terms))
    assert market.do(*market.trade(2, 1000, "AcceptRepo", second_due=terms["due"] + 368 * DAY, **terms))
    amounts = [market.register.as_of().agreement("ALFAK", trade_no, "B").second.amount for trade_no in (1, 2)]
    assert amounts == [Fraction("1000819.67"), Fraction("1100547.95")]


def test_corrections_add_up_to_the_last_figures_and_never_take_more_than_the_balance(market):
    record_date = market.today
    assert market.do(*market.trade(1, 60, due=record_date + 3 * DAY))
    market.next_day()
    assert market.do(*action(market, "FIRST", "REVERSE_SPLIT", record_date, old=2, new=1))
    assert market.do(*action(market, "SECOND", "REVERSE_SPLIT", record_date, old=4, new=1, corrects="FIRST"))
    assert market.do(*action(market, "THIRD", "REVERSE_SPLIT", record_date, old=3, new=1, corrects="SECOND"))
    assert market.register.as_of().agreement("ALFAK", 1, "B").first.balance == 20
    assert not market.do(*action(market, "AGAIN", "REVERSE_SPLIT", record_date, old=3, new=1))
    finish(market)


def test_a_split_that_is_keyed_in_last_restates_the_fractions_and_income_after_it(market):
    first_day, in_cash = market.today, {"fraction_price": Fraction("9.99"), "currency": "USD"}
    assert market.do(*market.trade(1, 107, "AcceptRepo", second_due=first_day + 3 * DAY, rate=Fraction(0)))
    settle(market)
    market.next_day()
    market.next_day()
    assert market.do(*action(market, "LATER", "REVERSE_SPLIT", first_day + DAY, old=10, new=1, **in_cash))
    assert market.do(*action(market, "CASH", "DIVIDEND_PAYMENT", first_day + DAY, per_security=1, currency="USD"))
    settle(market)
    assert market.do(*action(market, "EARLIER", "STOCK_SPLIT", first_day, old=2, new=3, **in_cash))
    assert market.register.as_of().agreement("ALFAK", 1, "B").second.balance == 16
    market.check_the_house_is_flat()
    finish(market)
