"""Prices, discounts and margin calls: CLR14, and securities in CLR76."""

import pytest

from support.having import Having
from support.market import TUE, WED


def price(market, asset, price, discount=0):
    market.house("SetCollateralPrice", asset=asset, price=price, discount=discount)


def call(market):
    return market.rows("clr14", tag="OBLIGATION_TYPE")


def test_each_positive_balance_and_holding_is_valued_and_rounded_once(market):
    market.deposit(100)
    market.deposit(1000, currency="KZT")
    market.deposit(5, currency="EUR")
    market.do("ChargeFee", reference="F", operation=36, currency="GBP", amount=1)
    market.hold(3)
    price(market, "KZT", "0.001995", 10)
    price(market, "ACME", "0.335", 50)
    assets = market.rows("clr14", tag="ASSET")
    assert assets == [Having(ClrAccCode="OWN1", AssetType="C")] * 3 + [Having(ClrAccCode="OWN1", AssetType="S")]
    assert assets == [
        Having(AssetCode="EUR", AssetCollateralTotal="0.00", AssetCollateralDiscounted="0.00", AssetDiscountRate=100),
        Having(AssetCode="KZT", AssetCollateralTotal="2.00", AssetCollateralDiscounted="1.80", AssetDiscountRate=10),
        Having(AssetCode="USD", AssetCollateralTotal="100.00", AssetCollateralDiscounted="100.00", AssetDiscountRate=0),
        Having(AssetCode="ACME", AssetCollateralTotal="1.01", AssetCollateralDiscounted="0.50", AssetDiscountRate=50),
    ]
    market.do("SetBlockedCollateral", tca="OWN1", currency="KZT", amount=500)
    market.do("SetBlockedCollateral", tca="OWN1", currency="USD", amount=7)
    assert market.rows("clr14", tag="COLLATERAL") == [
        Having(ClrAccCode="CL1", CollateralSum="0.00", CollateralBlocked="0.00"),
        Having(ClrAccCode="OWN1", CollateralSum="102.30", CollateralBlocked="8.00"),
        Having(ClrAccCode="SEP", CollateralSum="0.00", CollateralBlocked="0.00"),
    ]


def test_a_new_price_counts_at_once_and_leaves_a_past_day_alone(market):
    market.hold(1)
    price(market, "ACME", 10)
    price(market.on(WED), "ACME", 20, 100)
    assert market.rows("clr14", TUE, "ASSET") == [Having(AssetCollateralTotal="10.00")]
    assert market.rows("clr14", WED, "ASSET") == [Having(AssetCollateralTotal="20.00")]
    assert [(view.asset, view.price, view.discount) for view in market.state.prices()] == [("ACME", 20, 100)]


@pytest.mark.parametrize(
    ("fields", "code", "field"),
    [
        (("NONE", 1), "UNKNOWN_SECURITY", "asset"),
        (("USD/KZT", 1), "SECURITY_HAS_BASE", "asset"),
        (("USD", 2), "USD_AT_PAR", "asset"),
        (("USD", 1, 1), "USD_AT_PAR", "asset"),
        (("ACME", -1), "NEGATIVE", "price"),
        (("ACME", 1, "100.00000001"), "BAD_FORMAT", "discount"),
    ],
)
def test_an_unsound_price_is_refused(market, refused, fields, code, field):
    with refused(code, field):
        price(market, *fields)


def test_the_members_call_adds_those_of_its_tcas(market):
    market.do("SetMarginCall", tca="CL1", amount=0, outstanding=True)
    assert call(market) == [Having(ObligTypeId="N", TotalSum="0.00")]
    market.do("SetMarginCall", tca="OWN1", amount=40)
    assert call(market) == [Having(ObligTypeId="MC", TotalSum="40.00")]
    market.do("SetMarginCall", tca="SEP", amount=2, outstanding=True)
    assert call(market) == [Having(ObligTypeId="UMC", TotalSum="42.00")]
    assert market.rows("clr14", tag="OBLIGATION") == [
        Having(ClrAccCode="CL1", SeparateAccount=0, ObligationSum="0.00", AccountMarginCall=None),
        Having(ClrAccCode="OWN1", SeparateAccount=0, ObligationSum="40.00", AccountMarginCall=None),
        Having(ClrAccCode="SEP", SeparateAccount=1, ObligationSum="2.00", AccountMarginCall="Y"),
    ]
    assert [view.tca for view in market.state.margin_calls("ALFAK")] == ["OWN1", "SEP"]


def test_clr14_leaves_out_deleted_tcas_and_the_default_fund(market, refused):
    market.do("DepositDefaultFund", currency="USD", amount=5, reference="F")
    market.scenario.accept("TCA_DELETE", tca="CL1")
    assert market.rows("clr14", tag="SETTLE") == [Having(ClrAccCode="OWN1"), Having(ClrAccCode="SEP")]
    with refused("NO_CALL_ON_FUND", "tca"):
        market.do("SetMarginCall", tca="ALFAK.GF", amount=1)


def test_securities_count_toward_the_fund_in_dollars_at_their_discounted_value(market):
    market.scenario.admit("BETAK")
    market.do("DepositDefaultFund", currency="USD", amount=50, reference="F")
    market.do("OpenTca", member="BETAK", type="g")
    market.hold(10, "ALFAK.GF")
    market.hold(40, "BETAK.GF", member="BETAK")
    price(market, "ACME", 20, 25)
    assert market.rows("clr76", tag="GUARANTEE") == [
        Having(GFContribution="200.00", ContributionSharePart="0.25000000")
    ]
    assert market.rows("clr76", tag="ASSET") == [
        Having(AssetType="C", CurrencyId="USD", SecurityId=None, ISIN=None, ContributionValue="50.00"),
        Having(AssetType="S", CurrencyId=None, SecurityId="ACME", ISIN="US0000000002", ContributionValue="150.00"),
    ]
