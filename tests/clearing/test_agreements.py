"""Accepting and cancelling agreements, and what they come to."""

import datetime as dt
from decimal import Decimal

import pytest

from clearing_register.adapters.testing import Scenario
from clearing_register.domain import ASTANA, commands
from support.market import FRI, MON, NEXT_TUE, SAT, THU, TUE, WED, Market

NOON = dt.datetime(2026, 3, 3, 12, tzinfo=ASTANA)
REPO = {"rate": 5, "second_due": FRI}


@pytest.mark.parametrize(
    ("fields", "value", "amount"),
    [
        ({"quantity": 1, "price": "0.005"}, "0.01", "0.01"),
        ({"quantity": 1, "price": "0.00499999"}, "0.00", "0.00"),
        ({"quantity": 3, "price": "10.335"}, "31.01", "31.01"),
        ({"security": "BOND", "quantity": 3, "price": "99.1235", "accrued_interest": "12.34"}, "2973.71", "2986.05"),
        ({"amount": "99.99"}, "100.00", "99.99"),
        ({"currency": "KZT", "amount": 50000}, "100.00", "50000.00"),
        ({"security": "USD/KZT", "currency": "KZT", "quantity": "0.25", "price": "505.5"}, "126.38", "126.38"),
    ],
)
def test_value_and_amount(market, fields, value, amount):
    part = market.trade(**fields).first
    assert (str(part.value), str(part.amount)) == (value, amount)


def test_yen_are_rounded_once_to_a_whole_number(market):
    market.house("RegisterSecurity", security="NIPPON", name="Nippon", price_currency="JPY")
    amounts = [
        market.trade("B", 1, price, security="NIPPON", currency="JPY").first.amount for price in ("1.495", "1.5")
    ]
    assert amounts == [1, 2]


@pytest.mark.parametrize(
    ("fields", "code", "field"),
    [
        ({"tca": "NONE"}, "UNKNOWN_TCA", "tca"),
        ({"security": "NONE"}, "UNKNOWN_SECURITY", "security"),
        ({"price": "1.000000001"}, "TOO_MANY_DECIMALS", "price"),
        ({"price": 1.5}, "BAD_FORMAT", "price"),
        ({"quantity": 0}, "NOT_POSITIVE", "quantity"),
        ({"quantity": 10**19}, "AMOUNT_OUT_OF_RANGE", "quantity"),
        ({"due": SAT}, "NOT_A_TRADING_DAY", "due"),
        ({"due": MON}, "DUE_TOO_EARLY", "due"),
        ({"traded_at": NOON + dt.timedelta.resolution}, "TRADED_IN_FUTURE", "traded_at"),
        ({"traded_at": NOON.replace(tzinfo=None)}, "BAD_FORMAT", "traded_at"),
        ({"accrued_interest": 1}, "INTEREST_NEEDS_PERC", "accrued_interest"),
        ({"currency": "KZT"}, "AMOUNT_NEEDED", "amount"),
        ({"security": "BOND", "currency": "KZT"}, "AMOUNT_NEEDED", "amount"),
        ({"currency": "JPY", "amount": "100.50"}, "FINER_THAN_CURRENCY", "amount"),
        ({"currency": "JPY", "amount": 100, "clearing_fee": "0.5"}, "FINER_THAN_CURRENCY", "clearing_fee"),
        ({"security": "USD/KZT", "currency": "KZT", "quantity": "0.125"}, "FINER_THAN_CURRENCY", "quantity"),
        ({"security": "USD/KZT", "amount": 10}, "PAID_IN_ITSELF", "currency"),
        ({"client": "NONE"}, "UNKNOWN_CLIENT", "client"),
        ({"tca": "SEP", "client": "ANN"}, "SEPARATE_CLIENT_FIXED", "client"),
        ({"type": 10}, "BAD_FORMAT", "type"),
        (REPO | {"second_due": TUE}, "DUE_TOO_EARLY", "second_due"),
        (REPO | {"second_due": SAT}, "NOT_A_TRADING_DAY", "second_due"),
        (REPO | {"amount": 100}, "SECOND_AMOUNT_NEEDED", "second_amount"),
        (REPO | {"second_accrued_interest": 1}, "INTEREST_NEEDS_PERC", "second_accrued_interest"),
        (REPO | {"rate": -20000}, "AMOUNT_OUT_OF_RANGE", "rate"),
    ],
)
def test_an_unsound_agreement_is_refused(market, refused, fields, code, field):
    with refused(code, field):
        market.trade(**fields)


def test_a_trade_may_be_made_now_or_be_overdue_already(market):
    assert market.trade(due=TUE, traded_at=NOON).traded_at == NOON == market.trade().traded_at
    market.trade(due=MON, traded_at=NOON - dt.timedelta(days=1))
    assert [each.due for each in market.obligations() if each.asset == "USD"] == [MON, TUE, WED]


def test_the_tca_is_active_and_not_the_houses(market, refused):
    market.scenario.accept("TCA_REGISTER", tca="NEW", type="p", pays_fees=False)
    market.do("OpenTca", type="e", tca="EXTRA")
    with refused("TCA_NOT_ACTIVE", "tca"):
        market.on(TUE, "23:59:59").trade(tca="NEW")
    market.on(WED, "00:00").trade(tca="NEW")
    with refused("PLATFORM_TCA", "tca"):
        market.trade(tca="EXTRA")


def test_a_number_and_side_are_used_once_for_ever(market, refused):
    market.cancel(market.trade("B", trade_no=77))
    market.trade("S", trade_no=77)
    with refused("AGREEMENT_EXISTS", "trade_no"):
        market.trade("B", trade_no=77)


def test_a_suspended_client_and_a_former_member_still_have_their_trades_recorded(market):
    market.do("SuspendClient", short_code="ANN")
    market.do("TerminateMember")
    market.hold(10, "CL1")
    sold = market.trade("S", due=TUE, tca="CL1", client="ANN")
    market.settle()
    assert (market.again(sold).status, market.cash("CL1")) == ("performed", 100)


def test_the_client_defaults_only_on_a_separate_tca_or_for_the_houses_own_agreement(market):
    market.scenario.accept("TCA_CORRECTION", tca="CL1", pays_fees=False, client="ANN")
    market.on(WED)
    views = market.trade(tca="SEP"), market.trade(tca="CL1"), market.trade(tca="CL1", type=2)
    assert [view.client for view in views] == ["BOB", None, "Ann"]


@pytest.mark.parametrize(
    ("start", "end", "lent", "rate", "repaid"),
    [
        ("2023-03-02", "2023-03-09", "6449940.00", "13.26", "6466342.29"),
        ("2023-12-29", "2024-01-03", "1000000", "10", "1001367.62"),
        ("2024-12-31", "2025-01-01", "365000", "1", "365010.00"),
        ("2023-12-29", "2025-01-02", "1000000", "10", "1101095.89"),
        ("2023-03-02", "2023-03-03", "182.50", "1", "182.51"),
        ("2023-03-02", "2023-03-03", "36500", "-1", "36499.00"),
        ("2023-03-02", "2023-03-02", "100", "50", "100.00"),
    ],
)
def test_a_repo_grows_by_the_days_of_each_year(start, end, lent, rate, repaid):
    with Scenario("2023-02-27 10:00") as scenario:
        repo = Market(scenario).trade("S", 1, lent, start, second_due=end, rate=rate)
    assert (repo.first.side, repo.second.side, str(repo.second.amount)) == ("S", "B", repaid)


def test_a_repo_in_cash_prices_grows_the_unrounded_value(market):
    repo = market.trade("B", 1, "0.004", TUE, second_due=NEXT_TUE, rate=2000)
    assert (repo.first.amount, repo.second.amount) == (0, Decimal("0.01"))


def test_a_repo_of_a_bond_grows_the_amount_and_derives_a_clean_price(market):
    interest = {"accrued_interest": 30, "second_accrued_interest": 33}
    second = market.trade("B", 3, 98, TUE, security="BOND", second_due=NEXT_TUE, rate=10, **interest).second
    assert (second.amount, second.value) == (Decimal("2975.70"), Decimal("2942.70"))
    assert second.price == Decimal("98.09")


def test_a_given_second_amount_overrides_the_rate(market):
    assert market.trade(quantity=3, second_amount=10, **REPO).second.price == Decimal("3.33333333")


def test_an_agreement_is_open_until_its_last_part_is_performed(market, refused):
    market.deposit(100)
    repo = market.trade(due=TUE, second_due=THU, rate=0)
    market.settle()
    view = market.again(repo)
    assert (view.status, view.first.status, view.second.status) == ("open", "performed", "open")
    assert view.first.performed_at == NOON
    with refused("AGREEMENT_PERFORMED", "trade_no"):
        market.cancel(repo)
    market.on(THU).settle()
    assert (market.again(repo).status, market.cash(), market.holding()) == ("performed", 100, 0)


def test_a_cancellation_takes_the_obligations_and_any_fee_not_yet_withheld(market, refused):
    market.deposit(10)
    charged = market.trade(clearing_fee=1)
    market.settle()
    uncharged = market.trade(clearing_fee=2, **REPO)
    market.cancel(charged)
    market.cancel(uncharged)
    assert (market.obligations(), market.on(FRI).settle(), market.cash()) == ([], (), 9)
    assert (market.again(charged).status, market.again(charged).reason) == ("cancelled", "Entered twice")
    with refused("AGREEMENT_CANCELLED", "trade_no"):
        market.cancel(charged)
    with refused("UNKNOWN_AGREEMENT", "trade_no"):
        market.do("CancelAgreement", trade_no=charged.trade_no, side="S", reason="Wrong side")


def test_an_obligation_holds_its_tca_and_client_until_it_is_performed_even_at_a_net_of_zero(market):
    scenario, other = market.scenario, {"type": "7A", "identification": "NBOB", "country": "398"}
    for side in "BS":
        market.trade(side, tca="CL1", client="ANN")
    assert market.state.tca("ALFAK", "CL1").open_obligations
    scenario.refuse("TCA_HAS_OBLIGATIONS", "TCA_DELETE", tca="CL1")
    scenario.refuse("CLIENT_BOUND", "CLIENTS", short_code="ANN", operation="D")
    scenario.refuse("CLIENT_IDENTITY_FIXED", "CLIENTS", short_code="ANN", operation="U", **other)
    market.on(WED).settle()
    scenario.accept("TCA_DELETE", tca="CL1")
    scenario.accept("CLIENTS", short_code="ANN", operation="D")


def test_an_unpaid_fee_alone_binds_the_client(market):
    market.deposit(100, "CL1")
    market.trade(due=TUE, tca="CL1", client="ANN", pool="D", clearing_fee=1)
    market.settle(pool="D")
    market.scenario.refuse("CLIENT_BOUND", "CLIENTS", short_code="ANN", operation="D")


def test_an_obligation_holds_the_funds_at_termination(market):
    market.deposit(50)
    market.trade()
    assert [(left.amount, left.reason) for left in market.do("TerminateMember").stayed] == [(50, "open_obligations")]


def test_a_batch_sees_its_own_securities_agreements_and_cancellations(market):
    fresh = [market.terms(side, due=TUE, security="FRESH", client="ANN") for side in "BBS"]
    results = market.register.execute_all(
        [
            commands.RegisterSecurity(security="FRESH", name="Fresh"),
            *(commands.AcceptAgreement(**terms) for terms in fresh),
            commands.CancelAgreement(member="ALFAK", trade_no=fresh[0]["trade_no"], side="B", reason="Twice"),
            commands.SettleObligations(member="ALFAK"),
            commands.DeleteClient(member="ALFAK", short_code="ANN"),
            commands.AcceptAgreement(**market.terms(due=TUE)),
        ]
    )
    assert [(net.asset, net.debit, net.credit) for net in results[5]] == [("USD", 0, 0), ("FRESH", 0, 0)]
    assert [view.status for view in market.state.agreements("ALFAK")] == ["cancelled", "performed", "performed", "open"]


def test_fees_that_a_wrong_clock_put_off_fall_due_at_the_correction(market):
    market.deposit(1)
    market.on("2027-03-02").trade(traded_at=NOON, clearing_fee=1)
    market.on(TUE, "13:00").house("CorrectClock", journal="ALFAK", reason="A year ahead")
    market.settle()
    assert (market.cash(), [each.due for each in market.obligations()]) == (0, [WED, WED])


def test_a_fee_still_holds_its_tca_when_a_correction_of_the_clock_has_brought_another_to_its_day(market, refused):
    market.trade(tca="CL1", clearing_fee=1)
    put_off = market.on(FRI).trade(tca="CL1", traded_at=NOON, clearing_fee=1)
    market.on(TUE, "13:00").house("CorrectClock", journal="ALFAK", reason="Three days ahead")
    market.cancel(market.trade())
    market.cancel(put_off)
    market.do("CorrectTca", tca="CL1", pays_fees=True)
    market.on(WED)
    with refused("TCA_HAS_OBLIGATIONS", "tca"):
        market.do("DeleteTca", tca="OWN1")
