"""Securities, and what TCAs hold of them."""

from decimal import Decimal, localcontext

import pytest

from support.having import Having
from support.market import TUE, WED


@pytest.mark.parametrize(
    ("fields", "code", "field"),
    [
        ({"security": "usd"}, "SECURITY_IS_CURRENCY", "security"),
        ({"security": "A B"}, "BAD_FORMAT", "security"),
        ({"isin": "US0000000003"}, "BAD_CHECK_DIGITS", "isin"),
        ({"category": 103}, "BAD_FORMAT", "category"),
        ({"price_type": "PERC"}, "FACE_VALUE_NEEDED", "face_value"),
        ({"face_currency": "EUR"}, "FACE_VALUE_NEEDED", "face_value"),
        ({"base": "NONE"}, "UNKNOWN_SECURITY", "base"),
        ({"base": "USD/KZT"}, "SECURITY_HAS_BASE", "base"),
        ({"base": "EUR"}, "BASE_AND_BOARD", "base"),
        ({"board": "CRCY_F"}, "BASE_AND_BOARD", "base"),
        ({"security": "USD/KZT"}, "BASE_AND_BOARD", "board"),
        ({"security": "ACME", "base": "NEWCO"}, "BASE_FIXED", "base"),
        ({"security": "USD/KZT", "board": "CRCY_F", "base": "EUR"}, "BASE_FIXED", "base"),
    ],
)
def test_a_security_with_unsound_terms_is_refused(market, refused, fields, code, field):
    with refused(code, field):
        market.house("RegisterSecurity", **{"security": "OTHER", "name": "Other"} | fields)


def test_a_face_value_is_in_the_price_currency_unless_said_otherwise(market):
    for code, more in (("B1", {}), ("B2", {"face_currency": "EUR"})):
        market.house("RegisterSecurity", security=code, name="Bond", price_currency="KZT", face_value=100, **more)
    assert [market.state.security(code).face_currency for code in ("b1", "b2")] == ["KZT", "EUR"]


def test_registering_again_keeps_the_base(market):
    market.house("RegisterSecurity", security="USD/KZT", name="Dollar today", board="CRCY_F", price_currency="KZT")
    view = market.state.security("USD/KZT")
    assert (view.name, view.base) == ("Dollar today", "USD")


def test_registering_again_rewrites_no_past_report_and_no_agreement(market):
    bought = market.trade("B", 2, 99, security="BOND")
    market.on(WED).house("RegisterSecurity", security="BOND", name="Amortised", price_type="PERC", face_value=500)
    market.trade("B", 2, 99, security="BOND")
    assert market.again(bought) == bought
    assert market.rows("clr06", TUE) == [Having(SecShortName="Bond", FaceValue=1000, Amount="1980.00")]
    assert market.rows("clr06") == [
        Having(SecShortName="Amortised", FaceValue=500, Amount="990.00"),
        Having(SecShortName="Amortised", FaceValue=1000, Amount="1980.00"),
    ]


def test_a_holding_can_be_emptied_but_never_goes_below_zero(market, refused):
    market.hold("1.5")
    with refused("INSUFFICIENT_SECURITIES", "quantity"):
        market.hold("1.50000001", side="debit")
    assert [(view.tca, view.security, view.quantity) for view in market.state.holdings("ALFAK")] == [
        ("OWN1", "ACME", Decimal("1.5"))
    ]
    market.hold("1.5", side="debit")
    assert (market.holding(), market.state.holdings("ALFAK")) == (0, [])


@pytest.mark.parametrize(
    ("fields", "code", "field"),
    [
        ({"security": "NONE"}, "UNKNOWN_SECURITY", "security"),
        ({"security": "USD/KZT"}, "SECURITY_HAS_BASE", "security"),
        ({"tca": "NONE"}, "UNKNOWN_TCA", "tca"),
        ({"client": "NONE"}, "UNKNOWN_CLIENT", "client"),
        ({"tca": "SEP", "client": "ANN"}, "SEPARATE_CLIENT_FIXED", "client"),
        ({"operation": 3}, "BAD_FORMAT", "operation"),
    ],
)
def test_a_posting_that_names_the_wrong_thing_is_refused(market, refused, fields, code, field):
    with refused(code, field):
        market.hold(1, **fields)


def test_a_reference_is_used_once_for_each_kind_of_command(market, refused):
    posting = {"tca": "OWN1", "security": "ACME", "side": "credit", "quantity": 1, "reference": "SAME"}
    market.do("DepositFunds", tca="OWN1", currency="USD", amount=1, reference="SAME")
    number = market.do("PostSecurities", **posting)
    with refused("DUPLICATE_REFERENCE", "reference"):
        market.do("PostSecurities", **posting)
    with refused("NOT_REVERSIBLE", "document_no"):
        market.do("ReverseEntry", document_no=number, reason="A posting the other way does this")


def test_sums_stay_exact_in_a_narrow_decimal_context(market):
    with localcontext(prec=3):
        market.hold("12345678.12345678")
        market.hold("0.00000001")
        sold = market.trade("S", "12345678.12345679", "1.00000001", due=TUE)
        market.settle()
        assert market.rows("clr23", PosType="S") == [Having(PosExecDebit="12345678.12345679")]
    assert (sold.first.amount, market.cash(), market.holding()) == (Decimal("12345678.25"), Decimal("12345678.25"), 0)


def test_clr99_shows_holdings_after_the_cash_of_each_tca(market):
    market.deposit(5)
    market.hold(7, purpose="From the depository")
    market.hold(2, "CL1", client="ANN")
    market.on(WED).hold(2, "CL1", side="debit")
    rows = market.rows("clr99")
    acme = {"PosType": "S", "SecurityId": "ACME", "ISIN": "US0000000002", "CurrencyId": None}
    dollars = {"PosType": "C", "SecurityId": None, "ISIN": None, "CurrencyId": "USD"}
    assert rows == [
        Having(ClrAccCode="CL1", GuarDepUnitId=None, **acme),
        Having(ClrAccCode="OWN1", GuarDepUnitId=None, **dollars),
        Having(ClrAccCode="OWN1", GuarDepUnitId="DEPO1", **acme),
    ]
    assert rows == [
        Having(OpeningBalance=2, ClosingBalance=0, DebitSum=2),
        Having(OpeningBalance="5.00", ClosingBalance="5.00", DebitSum="0.00"),
        Having(OpeningBalance=7, ClosingBalance=7, DebitSum=0),
    ]
    assert market.rows("clr99", TUE, "ENTRY", PosType="S") == [
        Having(OperationCode=1, Credit=2, ClientCode="Ann"),
        Having(OperationCode=1, Credit=7, ClientCode=None),
    ]
    assert market.on("2026-03-05").rows("clr99", PosType="S") == [Having(ClrAccCode="OWN1")]


def test_deleting_a_tca_withdraws_its_securities_unless_a_margin_call_stops_it(market):
    market.hold(5, "CL1")
    market.do("SetMarginCall", tca="CL1", amount="0.01")
    market.scenario.refuse("TCA_HAS_MARGIN_CALL", "TCA_DELETE", tca="CL1")
    assert market.holding("CL1") == 5
    market.do("SetMarginCall", tca="CL1", amount=0)
    market.scenario.accept("TCA_DELETE", tca="CL1")
    assert market.rows("clr99", tag="ENTRY") == [
        Having(OperationCode=1, Debit=0, ClosingBalance=0),
        Having(OperationCode=1, Debit=5, ClosingBalance=0),
    ]


def test_termination_leaves_securities_and_says_so(market):
    market.hold(5)
    [left] = market.do("TerminateMember").securities
    assert (left.tca, left.security, left.quantity, market.holding()) == ("OWN1", "ACME", 5, 5)
