"""Income on repos, splits and spin-offs, and their corrections."""

import pytest

from clearing_register.domain import commands
from support.market import FRI, MON, NEXT_TUE, SAT, THU, TUE, WED

DIVIDEND = {"type": "DIVIDEND_PAYMENT", "per_security": "0.5", "currency": "USD"}
SPLIT = {"type": "STOCK_SPLIT", "old": 1, "new": 3}
REPO = {"due": TUE, "second_due": NEXT_TUE, "rate": 0}


def entitlements(market, report="clr98", names="TradeNo DebitCredit Quantity Sum"):
    return market.table(report, names)


@pytest.fixture
def lent(market):
    """On Tuesday the member bought 100 in a repo. It is Thursday, and Wednesday was the record date."""
    market.deposit(2000)
    market.trade("B", 100, 10, trade_no=1, client="ANN", otc_no="OTC-1", special_type="LONG_LAST", **REPO)
    market.settle()
    return market.on(THU)


def test_income_concerns_only_second_parts_of_repos_that_had_begun(market):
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
    assert entitlements(market) == entitlements(market, "clr98a") == ["1 D 10 4.25", "2 C 4 1.70"]


def test_a_dividend_is_shown_until_it_is_paid_under_its_own_operation(lent):
    lent.act(**DIVIDEND, tax_rate="0.3")
    expected = {
        "ClientCode": "Ann",
        "TradeNoOtc": "OTC-1",
        "TradeSpecialType": "LONG_LAST",
        "BankAccCode": "ALFAK_OWN1_USD",
    }
    expected |= {"TradeDate": TUE, "SettleDate1": TUE, "SettleDate2": NEXT_TUE, "RecordDate": WED, "PaymentDate": THU}
    expected |= {"ObligationDate": FRI, "Price": "0.5", "TaxRate": "0.3", "Sum": "35.00", "ISIN": "US0000000002"}
    for report in ("clr98", "clr98a"):
        assert len(lent.rows(report, **{name: str(value) for name, value in expected.items()})) == 1
    for report in ("clr23", "clr23c"):
        assert lent.table(report, "DebitIntraday DebitCorpEvCorrection Debit", DataType="DIVIDEND") == [
            "0.00 35.00 35.00"
        ]
    assert (lent.table("clr06", "CorpEvent Balance"), entitlements(lent, names="FullNetto")) == (["D 100"], ["-"])

    lent.on(FRI).settle()
    assert lent.table("clr99", "OperationCode Debit", tag="ENTRY") == ["8 35.00"]
    assert (entitlements(lent, names="FullNetto"), lent.rows("clr98a"), lent.on(SAT).rows("clr98")) == (["N"], [], [])


@pytest.mark.parametrize(("type", "notices"), [("COUPON_PAYMENT", 1), ("SPIN_OFF", 0)])
def test_income_in_kind_and_a_spin_off_are_additional_obligations(lent, type, notices):
    lent.act(type, per_security="0.025", new_security="NEWCO")
    names = "DebitCredit Sum NewSecurityId NewSecShortName GuarDepUnitId CurrencyId"
    assert (entitlements(lent, names=names), len(lent.rows("clr98a"))) == (["D 2.5 NEWCO Newco DEPO1 -"], notices)
    assert lent.table("clr23", "DataType Debit", SecurityId="NEWCO") == ["ADDITIONAL 2.5"]
    lent.on(FRI).hold("2.5", security="NEWCO", operation=28)
    lent.settle()
    assert lent.table("clr99", "OperationCode Debit", tag="ENTRY") == ["28 0", "28 2.5"]


def test_a_split_changes_the_balance_of_an_open_part_and_nothing_else(lent):
    lent.act(**SPLIT)
    assert lent.table("clr06", "Quantity Amount Balance CorpEvent") == ["100 1000.00 300 S"]
    assert lent.table("clr23", "DataType SettleDate DebitBeg DebitCorpEvCorrection Debit", PosType="S") == [
        f"TRADE {NEXT_TUE} 100 200 300"
    ]
    assert (entitlements(lent, names="Type DebitCredit Price Sum"), lent.rows("clr98a")) == (
        ["STOCK_SPLIT D 2 200"],
        [],
    )
    lent.hold(200, operation=28)
    lent.on(FRI).settle()
    assert entitlements(lent, names="FullNetto") == ["-"]
    lent.on(NEXT_TUE).settle()
    assert (lent.cash(), lent.holding(), entitlements(lent, names="FullNetto")) == (2000, 0, ["Y"])


@pytest.mark.parametrize(
    ("terms", "net"), [(SPLIT, "20"), ({"type": "REVERSE_SPLIT", "old": 3, "new": 1}, "-6.66666667")]
)
def test_a_split_of_a_part_since_performed_is_owed_apart(market, terms, net):
    market.deposit(100)
    bought = market.trade("B", due=THU)
    market.on(THU).settle()
    market.act(**terms)
    assert [(due, type, str(amount)) for _, due, _, type, amount in market.owed()] == [(FRI, "ADDITIONAL", net)]
    assert market.again(bought).first.balance == 10


def test_only_parts_that_were_open_at_the_end_of_the_record_date_are_concerned(market):
    cancelled = market.trade(trade_no=1, due=FRI)
    market.on(WED, "23:59:59").trade(trade_no=2, due=FRI)
    market.on(THU, "00:00").cancel(cancelled)
    dates = {"record_date": WED, "payment_date": THU, "due": FRI}
    split = commands.ApplyCorporateAction(member="ALFAK", reference="S", security="ACME", **SPLIT, **dates)
    market.register.execute_all([commands.AcceptAgreement(**market.terms(trade_no=3, due=FRI)), split])
    assert entitlements(market) == ["2 C 10 20"]


def test_an_action_takes_the_balance_that_the_record_date_had(lent):
    lent.act(**SPLIT)
    lent.act(**DIVIDEND, record_date=WED)
    lent.on(FRI).act(**DIVIDEND, record_date=THU)
    assert lent.table("clr98", "Quantity Sum", Type="DIVIDEND_PAYMENT") == ["100 50.00", "300 150.00"]


def test_a_cancelled_agreement_takes_its_entitlements_with_it(market):
    early, late = market.trade(due=THU), market.trade(due=THU)
    market.on(THU).act(**SPLIT)
    market.cancel(early)
    assert [(each.due, each.net) for each in market.state.obligations("ALFAK") if each.asset == "ACME"] == [
        (THU, 10),
        (FRI, 20),
    ]
    market.cancel(late)
    assert market.state.obligations("ALFAK") == []


def test_a_correction_adds_the_difference_from_what_stands(lent):
    first = lent.act(**DIVIDEND)
    lent.on(FRI).settle()
    second = lent.act(**DIVIDEND | {"per_security": "0.6"}, corrects=first, due=NEXT_TUE)
    lent.act(**DIVIDEND | {"per_security": "0.6"}, corrects=first, due=NEXT_TUE)
    lent.act(**DIVIDEND | {"per_security": 0}, corrects=second, due=NEXT_TUE)
    names = "TradeSpecialType DebitCredit Sum"
    assert entitlements(lent, "clr98a", names) == ["CORRECTION D 10.00", "CORRECTION C 60.00"]
    lent.on(NEXT_TUE).settle()
    assert lent.cash() == 2000


def test_a_split_can_be_corrected_to_nothing(lent):
    lent.act(**SPLIT | {"new": 1}, corrects=lent.act(**SPLIT))
    assert lent.table("clr06", "Balance") == ["100"]
    assert lent.table("clr23", "DebitCorpEvCorrection CreditCorpEvCorrection Debit", PosType="S") == ["200 200 100"]


@pytest.mark.parametrize(
    "change",
    [
        {"type": "COUPON_PAYMENT"},
        {"security": "NEWCO"},
        {"record_date": TUE},
        {"currency": "EUR"},
    ],
)
def test_a_correction_changes_only_the_figures_and_the_payment_and_due_dates(lent, refused, change):
    first = lent.act(**DIVIDEND)
    with refused("ACTION_DIFFERS", *change):
        lent.act(**DIVIDEND | change, corrects=first)


def test_a_consolidation_is_not_applied_twice(lent, refused):
    lent.act("REVERSE_SPLIT", old=10, new=1)
    with refused("ACTION_REPEATED", "reference"):
        lent.act("REVERSE_SPLIT", old=10, new=1)


def test_the_rows_of_a_deleted_tca_need_another_to_take_them(market, refused):
    market.deposit(100, "CL1")
    market.trade(due=THU, tca="CL1")
    market.on(THU).settle()
    market.scenario.accept("TCA_DELETE", tca="CL1")
    with refused("FALLBACK_TCA_NEEDED", "fallback_tca") as caught:
        market.act(**SPLIT)
    assert "CL1" in str(caught.value)
    with refused("SEPARATE_CLIENT_FIXED", "fallback_tca"):
        market.act(**SPLIT, fallback_tca="SEP")
    market.act(**SPLIT, fallback_tca="OWN1")
    assert entitlements(market, names="ClrAccCode Sum") == ["OWN1 20"]


def test_a_short_code_that_has_passed_to_another_person_is_not_given_the_entitlement(market):
    market.deposit(100)
    market.trade(due=THU, client="ANN")
    market.on(THU).settle()
    market.scenario.accept("CLIENTS", short_code="ANN", operation="D")
    market.on(FRI).scenario.accept(
        "CLIENTS", short_code="ANN", operation="A", type="7A", identification="N9", country="398"
    )
    market.act(**SPLIT)
    assert market.table("clr23c", "ClientDetails Credit") == ["NANN 20"]


@pytest.mark.parametrize(
    ("fields", "code", "field"),
    [
        (DIVIDEND | {"record_date": THU}, "RECORD_DATE_NOT_ENDED", "record_date"),
        (DIVIDEND | {"due": SAT}, "NOT_A_TRADING_DAY", "due"),
        (DIVIDEND | {"due": MON}, "DUE_TOO_EARLY", "due"),
        (DIVIDEND | {"security": "NONE"}, "UNKNOWN_SECURITY", "security"),
        (DIVIDEND | {"currency": None}, "MISSING", "currency"),
        (DIVIDEND | {"per_security": None}, "MISSING", "per_security"),
        (DIVIDEND | {"per_security": 0}, "ACTION_GIVES_NOTHING", "per_security"),
        (DIVIDEND | {"new_security": "NEWCO"}, "NOT_FOR_THIS_ACTION", "currency"),
        (DIVIDEND | {"old": 1}, "NOT_FOR_THIS_ACTION", "old"),
        (DIVIDEND | {"tax_rate": 30}, "BAD_FORMAT", "tax_rate"),
        (DIVIDEND | {"corrects": "NONE"}, "UNKNOWN_ACTION", "corrects"),
        ({"type": "SPIN_OFF", "per_security": 1}, "MISSING", "new_security"),
        ({"type": "SPIN_OFF", "per_security": 1, "new_security": "NONE"}, "UNKNOWN_SECURITY", "new_security"),
        (SPLIT | {"tax_rate": "0.1"}, "NOT_FOR_THIS_ACTION", "tax_rate"),
        (SPLIT | {"new": 1}, "ACTION_GIVES_NOTHING", "new"),
        (SPLIT | {"new": 10**19}, "AMOUNT_OUT_OF_RANGE", "new"),
        (SPLIT | {"old": 4}, "SPLIT_THE_OTHER_WAY", "new"),
        (SPLIT | {"type": "REVERSE_SPLIT"}, "SPLIT_THE_OTHER_WAY", "new"),
    ],
)
def test_an_unsound_action_is_refused(lent, refused, fields, code, field):
    with refused(code, field):
        lent.act(**fields)
