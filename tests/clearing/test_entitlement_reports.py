"""How CLR98 and the other reports show an entitlement, from the day it is made until it is performed."""

import pytest

from clearing_register import projections
from support.audit_story import astana
from support.having import Having
from support.market import DIVIDEND, FRI, NEXT_MON, NEXT_TUE, SAT, SPLIT, THU, TUE, WED


def test_a_dividend_is_shown_until_it_is_paid_under_its_own_operation(lent):
    lent.act(**DIVIDEND, tax_rate="0.3")
    whose = {
        "ClientCode": "Ann",
        "TradeNoOtc": "OTC-1",
        "TradeSpecialType": "LONG_LAST",
        "BankAccCode": "ALFAK_OWN1_USD",
    }
    trade = {"TradeDate": TUE, "SettleDate1": TUE, "SettleDate2": NEXT_TUE, "ISIN": "US0000000002"}
    action = {"RecordDate": WED, "PaymentDate": THU, "ObligationDate": FRI, "Price": "0.5", "TaxRate": "0.3"}
    for report in ("clr98", "clr98a"):
        assert lent.rows(report) == [Having(**whose, **trade, **action, Sum="35.00", FullNetto=None, OperationNo=None)]
    for report in ("clr23", "clr23c"):
        owed = Having(DebitIntraday="0.00", DebitCorpEvCorrection="35.00", Debit="35.00")
        assert lent.rows(report, DataType="DIVIDEND") == [owed]
    assert lent.rows("clr06") == [Having(CorpEvent="D", Balance=100)]

    lent.on(FRI).settle()
    [entry] = lent.rows("clr99", tag="ENTRY")
    assert entry == Having(OperationCode=8, Debit="35.00")
    assert lent.rows("clr98") == [Having(FullNetto="N", OperationNo=entry["DocNo"].split("-")[1])]
    assert (lent.rows("clr98a"), lent.on(SAT).rows("clr98")) == ([], [])


@pytest.mark.parametrize(("sold", "netted"), [(10, "Y"), (9, "N")])
def test_rows_are_fully_netted_if_their_operation_came_to_nothing_in_the_session(market, sold, netted):
    market.deposit(100)
    market.trade("B", 10, due=TUE)
    market.trade("S", sold, due=WED)
    market.on(FRI).act(**DIVIDEND)
    market.settle()
    assert [(row["FullNetto"], "OperationNo" in row) for row in market.rows("clr98")] == [(netted, netted == "N")] * 2


def test_rows_of_different_days_net_in_one_session_but_not_across_two(lent):
    earlier = lent.act(**DIVIDEND, due=THU)
    lent.trade("B", 100, due=TUE, traded_at=astana(f"{TUE} 12:00"), pool="D", tca="CL1")
    lent.on(FRI).settle(due_by=THU)
    lent.act(**DIVIDEND, record_date=TUE, due=THU)
    lent.settle(due_by=THU, tca="CL1")
    lent.act(**DIVIDEND | {"per_security": 0}, corrects=earlier)
    lent.settle()
    assert [row["FullNetto"] for row in lent.rows("clr98", ClrAccCode="OWN1")] == ["N", "Y", "Y"]
    numbers = [row["OperationNo"] for row in lent.rows("clr98", ClrAccCode="CL1")]
    assert numbers == [row["DocNo"].split("-")[1] for row in lent.rows("clr99", tag="ENTRY", ClrAccCode="CL1")]


def test_a_row_that_changed_a_balance_is_performed_with_its_part_and_has_no_operation(lent):
    lent.act(**SPLIT)
    lent.hold(200, operation=28)
    lent.on(FRI).settle()
    assert lent.rows("clr98") == [Having(ObligationDate=FRI, FullNetto=None)]
    lent.on(NEXT_TUE).settle()
    assert lent.rows("clr98") == [Having(FullNetto="Y", OperationNo=None)]


def test_a_moved_dividend_is_taken_back_on_the_old_day_and_owed_on_the_new(lent):
    lent.act(**DIVIDEND, corrects=lent.act(**DIVIDEND), due=NEXT_MON)
    for report in ("clr98", "clr98a"):
        assert lent.rows(report) == [
            Having(ObligationDate=FRI, DebitCredit="D", Sum="50.00", TradeSpecialType="LONG_LAST"),
            Having(ObligationDate=FRI, DebitCredit="C", Sum="50.00", TradeSpecialType="CORRECTION"),
            Having(ObligationDate=NEXT_MON, DebitCredit="D", Sum="50.00", TradeSpecialType="CORRECTION"),
        ]


def test_a_posted_row_unpacks_like_any_other(lent):
    lent.act(**DIVIDEND)
    [unpaid] = projections.clr98(lent.register, "ALFAK").rows
    lent.on(FRI).settle()
    [paid] = projections.clr98(lent.register, "ALFAK").rows
    assert tuple(paid) == tuple(unpaid._replace(performed=True))


def test_a_short_code_that_has_passed_to_another_person_is_not_given_the_entitlement(market):
    market.deposit(100)
    market.trade(due=THU, client="ANN")
    market.on(THU).settle()
    market.scenario.accept("CLIENTS", short_code="ANN", operation="D")
    stranger = {"type": "7A", "identification": "N9", "country": "398"}
    market.on(FRI).scenario.accept("CLIENTS", short_code="ANN", operation="A", **stranger)
    market.act(**SPLIT)
    assert market.rows("clr23c") == [Having(ClientDetails="NANN", Credit=20)]
