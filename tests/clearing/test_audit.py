"""The trade side in history, diff and verify."""

import pytest

from clearing_register.adapters import open_register
from clearing_register.adapters.testing import Scenario
from clearing_register.projections import diff, history, verify
from support.market import THU, TUE, Market
from support.tampering import edited, forge


def texts(market, journal="ALFAK", **subject):
    return [change.text for change in history(market.register, journal, **subject)]


def test_the_history_of_a_trade_leads_to_the_session_that_performed_it(market):
    market.deposit(100)
    market.trade(trade_no=7, due=TUE, second_due=THU, rate=0, client="ANN")
    market.cancel(market.trade("S", trade_no=7, due=TUE))
    market.trade("B", 1, "0.001", trade_no=8, due=TUE)
    market.settle()
    assert texts(market, trade_no=7) == [
        f"Agreement 7 B accepted: TCA OWN1 buys 10 ACME for 100.00 USD on {TUE}, "
        f"and back for 100.00 on {THU}, pool C, client Ann",
        f"Agreement 7 S accepted: TCA OWN1 sells 10 ACME for 100.00 USD on {TUE}, pool C",
        "Agreement 7 S cancelled: Entered twice",
        "TCA OWN1 had obligations performed in session ALFAK-10-1",
    ]


def test_a_clients_history_has_its_agreements_to_their_end_and_no_others(market):
    market.deposit(200)
    market.trade(trade_no=7, due=TUE, client="ANN")
    market.cancel(market.trade(trade_no=8, due=THU, client="ann"))
    market.trade(trade_no=9, due=TUE, pool="D")
    market.settle()
    market.settle(pool="D")
    assert texts(market, short_code="ann")[2:] == [
        f"Agreement 7 B accepted: TCA OWN1 buys 10 ACME for 100.00 USD on {TUE}, pool C, client Ann",
        f"Agreement 8 B accepted: TCA OWN1 buys 10 ACME for 100.00 USD on {THU}, pool C, client Ann",
        "Agreement 8 B cancelled: Entered twice",
        "TCA OWN1 had obligations performed in session ALFAK-10-1",
    ]


def test_a_securitys_history_is_its_terms_in_the_house_and_its_postings_in_a_member(market):
    market.house("SetCollateralPrice", asset="ACME", price="20.5", discount=25)
    market.hold(3)
    market.hold(1, security="NEWCO")
    assert texts(market, "house", security="acme") == [
        "Security ACME registered: Acme & Sons, US0000000002, board EQF, CASH prices in USD",
        "ACME is worth 20.5 USD as collateral, less 25%",
    ]
    assert texts(market, security="acme") == ["TCA OWN1 credited 3 ACME (operation 1, document ALFAK-5-1), leaving 3"]


def test_diff_shows_what_a_session_changed(market):
    market.deposit(100)
    market.trade(trade_no=7, due=TUE)
    start = market.scenario.now
    market.on(TUE, "17:00").settle()
    market.house("SetCollateralPrice", asset="ACME", price=1, discount=0)
    found = {(each.subject, each.key, each.field): (each.before, each.after) for each in diff(market.register, start)}
    expected = {
        ("agreement", "7/B", "status"): ("open", "performed"),
        ("holding", "OWN1/ACME", "quantity"): (None, 10),
        ("obligation", f"OWN1/C/{TUE}/USD/TRADE", "net"): (-100, None),
        ("price", "ACME", "price"): (None, 1),
    }
    assert expected.items() <= found.items()


@pytest.mark.parametrize(
    ("topic", "old", "new", "problem"),
    [
        ("security.posted", b'"holding":"15"', b'"holding":"16"', "shows 16, but adds up to 15"),
        ("agreement.accepted", b'"amount":"100.00"', b'"amount":"90.00"', "agreements and fees give 1 for -90.00"),
        ("agreement.accepted", b'"clearing":"2.00"', b'"clearing":"3.00"', "agreements and fees give 1 for -3.00"),
        ("tranche.net_noted", b'"owed":"70.00"', b'"owed":"7.00"', "shows 1 obligation(s) for -7.00 USD"),
        ("tranche.listing_noted", b'["ACME",2,"B"', b'["fees",2,"B"', "does not list just the agreements"),
        ("session.held", b'"credit":"10"', b'"credit":"9"', "posts 1.00 ACME more than its net"),
        ("cash.posted", b'"operation":11', b'"operation":12', "under operation 11, but -2.00 was due"),
        ("session.held", b'"final":true', b'"final":false', "settled outside a session"),
    ],
)
def test_verify_finds_a_figure_changed_with_the_hashes_made_good(tmp_path, topic, old, new, problem):
    with Scenario(store=tmp_path / "r.db") as scenario:
        market = Market(scenario)
        market.deposit(200)
        market.hold(5)
        market.trade(trade_no=1, due=TUE, clearing_fee=2)
        market.trade(trade_no=2, quantity=7)
        market.settle()
    forge(tmp_path / "r.db", lambda rows: edited(rows, f"clearing.{topic}", old, new))
    with open_register(tmp_path / "r.db") as register:
        assert problem in " ".join(each.text for each in verify(register).problems)
