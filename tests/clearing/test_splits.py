"""Splits and consolidations: how they compound, where the difference is owed, and how fractions are paid."""

from decimal import Decimal, localcontext

import pytest

from support.having import Having
from support.market import CONSOLIDATION, FRI, NEXT_MON, NEXT_TUE, SPLIT, THU, TUE, WED

IN_CASH = {"fraction_price": 95, "currency": "USD"}
THREE_TO_ONE = CONSOLIDATION | {"old": 3}


def test_a_split_changes_the_balance_of_an_open_part_and_nothing_else(lent):
    lent.act(**SPLIT)
    assert lent.rows("clr06") == [Having(Quantity=100, Amount="1000.00", Balance=300, CorpEvent="S")]
    assert lent.rows("clr23", PosType="S") == [
        Having(DataType="TRADE", SettleDate=NEXT_TUE, DebitBeg=100, DebitCorpEvCorrection=200, Debit=300)
    ]
    assert lent.rows("clr98") == [Having(Type="STOCK_SPLIT", DebitCredit="D", Price=2, Sum=200)]
    assert lent.rows("clr98a") == []
    lent.hold(200, operation=28)
    lent.on(NEXT_TUE).settle()
    assert (lent.cash(), lent.holding()) == (2000, 0)


@pytest.mark.parametrize(("due", "balance", "apart"), [(THU, 100, {FRI: -200}), (FRI, 300, {}), (NEXT_MON, 300, {})])
def test_a_part_that_is_due_before_the_split_owes_the_difference_apart_in_its_own_pool(market, due, balance, apart):
    sold = market.trade("S", 100, due=due, pool="D")
    market.on(THU).act(**SPLIT)
    assert market.again(sold).first.balance == balance
    assert market.claims(type="TRADE") == {due: -balance}
    assert market.claims(type="ADDITIONAL", pool="D") == apart


def test_a_sale_is_delivered_in_old_shares_until_the_split_is_due(market):
    market.hold(100)
    market.trade("S", 100, due=WED)
    market.on(WED).act(**SPLIT | {"new": 2}, record_date=TUE)
    market.settle()
    assert (market.holding(), market.claims()) == (0, {FRI: -100})


@pytest.mark.parametrize(("terms", "net"), [(SPLIT, "20"), (THREE_TO_ONE, "-6.66666667")])
def test_a_split_of_a_part_since_performed_is_owed_apart(market, terms, net):
    market.deposit(100)
    bought = market.trade("B", due=FRI)
    market.on(FRI).settle()
    market.act(**terms)
    assert market.obligations() == [Having(due=FRI, type="ADDITIONAL", net=net)]
    assert market.again(bought).first.balance == 10


@pytest.mark.parametrize("order", [list, reversed])
@pytest.mark.parametrize(("due", "claims"), [(NEXT_TUE, {NEXT_TUE: 20}), (THU, {THU: 100, FRI: -80})])
def test_splits_compound_by_record_date_whether_in_the_balance_or_apart(market, order, due, claims):
    market.trade("B", 100, due=due)
    for split in order([SPLIT | {"new": 2, "record_date": TUE}, CONSOLIDATION]):
        market.on(FRI).act(**split)
    assert market.claims() == claims


def test_a_split_counts_for_a_later_one_before_it_is_paid(lent):
    lent.act(**SPLIT, record_date=TUE, payment_date=NEXT_MON)
    lent.act(**CONSOLIDATION)
    assert lent.claims() == {NEXT_TUE: -30}


# Fractions


@pytest.mark.parametrize(
    ("side", "quantity", "balance", "cash"),
    [
        ("S", 107, -10, "-66.50"),
        ("B", 107, 10, "66.50"),
        ("B", 109, 10, "85.50"),
        ("B", 110, 11, 0),
        ("B", 9, 0, "85.50"),
    ],
)
def test_a_balance_is_rounded_down_and_whoever_delivers_pays_for_the_fraction(market, side, quantity, balance, cash):
    market.trade(side, quantity, due=FRI, pool="D")
    market.on(THU).act(**CONSOLIDATION, **IN_CASH)
    assert market.claims().get(FRI, 0) == balance
    assert market.claims("USD", type="ADDITIONAL", pool="D").get(FRI, 0) == Decimal(cash)


@pytest.mark.parametrize("type", ["SPIN_OFF", "DIVIDEND_PAYMENT"])
def test_what_is_given_in_kind_is_rounded_down_and_the_fraction_is_posted_under_operation_28(lent, type):
    lent.act(type, per_security="0.025", new_security="NEWCO", fraction_price="0.25", currency="USD")
    assert lent.rows("clr98") == [
        Having(CurrencyId="USD", DebitCredit="D", Price="0.25", Sum="0.13"),
        Having(CurrencyId=None, DebitCredit="D", Price="0.025", Sum=2),
    ]
    lent.hold(2, security="NEWCO")
    lent.on(FRI).settle()
    assert lent.rows("clr99", tag="ENTRY", PosType="C") == [Having(OperationCode=28, Debit="0.13")]


@pytest.mark.parametrize(("price", "cash"), [("0.01499999", {}), ("0.015", {FRI: Decimal("0.01")}), (0, {})])
def test_the_cash_for_a_third_is_rounded_half_up_and_once(market, price, cash):
    market.trade("B", 4, due=FRI)
    market.on(THU).act(**THREE_TO_ONE, fraction_price=price, currency="USD")
    assert (market.claims(), market.claims("USD", type="ADDITIONAL")) == ({FRI: 1}, cash)


def test_trades_that_netted_to_nothing_can_be_settled_once_a_correction_pays_their_fractions(market, refused):
    for side, quantity in (("S", 2), ("B", 1), ("B", 1)):
        market.trade(side, quantity, due=FRI)
    first = market.on(FRI).act(**THREE_TO_ONE)
    assert market.claims() == {FRI: Decimal("-0.00000001")}
    with refused("SECURITIES_SHORTAGE"):
        market.settle()

    market.act(**THREE_TO_ONE, fraction_price=30, currency="USD", corrects=first)
    market.settle()
    assert (market.obligations(), market.holding(), market.cash()) == ([], 0, 0)


def test_trades_that_netted_to_nothing_may_end_a_whole_share_short(market):
    for side, quantity in (("S", 3), ("B", 1), ("B", 2)):
        market.trade(side, quantity, due=FRI)
    market.on(THU).act(**THREE_TO_ONE, **IN_CASH)
    assert (market.claims(), market.claims("USD")) == ({FRI: -1}, {FRI: 95})


def test_an_action_that_comes_to_nothing_rounds_nothing(market):
    market.trade("B", "10.5", due=FRI)
    first = market.on(THU).act(**SPLIT, **IN_CASH)
    assert market.claims() == {FRI: 31}
    market.act(**SPLIT | {"new": 1}, **IN_CASH, corrects=first)
    assert (market.claims(), market.claims("USD", type="ADDITIONAL")) == ({FRI: Decimal("10.5")}, {})


def test_a_correction_may_change_the_currency_of_fractions_or_take_their_price_away(market):
    market.trade("B", 107, due=FRI)
    first = market.on(THU).act(**CONSOLIDATION, **IN_CASH)
    market.act(**CONSOLIDATION, fraction_price=15, currency="JPY", corrects=first)
    assert (market.claims("USD", type="ADDITIONAL"), market.claims("JPY")) == ({}, {FRI: 11})
    market.act(**CONSOLIDATION, corrects=first)
    assert (market.claims(), market.claims("JPY")) == ({FRI: Decimal("10.7")}, {})


def test_the_hosts_decimal_context_changes_no_figure(market):
    market.trade("B", 123_456_789, due=FRI)
    with localcontext(prec=3):
        market.on(THU).act(**CONSOLIDATION | {"old": 7, "new": 3}, fraction_price="12345.678", currency="USD")
    assert (market.claims(), market.claims("USD", type="ADDITIONAL")) == ({FRI: 52_910_052}, {FRI: Decimal("5291.00")})
