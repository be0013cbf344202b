"""Netting and settlement."""

import pytest

from clearing_register.domain import Debt, events
from support.audit_story import claim, open_account
from support.having import Having
from support.market import FRI, SAT, THU, TUE, WED


def postings(market, **where):
    return market.rows("clr99", tag="ENTRY", **where)


def test_obligations_are_netted_by_pool_tca_and_asset_and_never_across_them(market):
    market.trade("B", 10, 10, TUE)
    market.trade("S", 4, 11, TUE)
    market.trade("S", 6, 10, TUE, tca="CL1")
    market.trade("S", 6, 10, TUE, pool="D")
    market.trade("B", 7, 500, TUE, security="USD/KZT", currency="KZT")
    assert market.do("DetermineObligations") == (
        Having(tca="CL1", asset="USD", debit="0.00", credit="60.00", shortage="0.00"),
        Having(tca="CL1", asset="ACME", debit=6, credit=0, shortage=6),
        Having(tca="OWN1", asset="KZT", debit="3500.00", credit="0.00", shortage="3500.00"),
        Having(tca="OWN1", asset="USD", debit="49.00", credit="0.00", shortage="49.00"),
        Having(tca="OWN1", asset="ACME", debit=0, credit=6, shortage=0),
    )
    assert (market.state.balances("ALFAK"), len(market.obligations())) == ([], 7)


def test_a_security_with_a_base_delivers_the_base(market):
    market.house("RegisterSecurity", security="ACME_OTC", name="Acme over the counter", board="OTC", base="ACME")
    market.trade("B", 3, 10, TUE, security="ACME_OTC")
    market.trade("S", 1, 30, TUE)
    market.settle()
    assert market.holding() == 2
    assert market.rows("clr06") == [
        Having(SecurityId="ACME", BaseSecurityCode=None),
        Having(SecurityId="ACME_OTC", BaseSecurityCode="ACME"),
    ]


def test_an_overdue_obligation_keeps_its_date_and_joins_a_later_session(market):
    market.deposit(300)
    for due in (TUE, THU, FRI):
        market.trade(due=due)
    assert market.on(THU).rows("clr23", PosType="C") == [
        Having(SettleDate=day, Debit="100.00") for day in (TUE, THU, FRI)
    ]
    assert market.settle() == (
        Having(tca="OWN1", asset="USD", debit="200.00", credit="0.00", shortage="0.00"),
        Having(tca="OWN1", asset="ACME", debit=0, credit=20, shortage=0),
    )
    assert {each.due for each in market.obligations()} == {FRI}


@pytest.mark.parametrize("command", ["DetermineObligations", "SettleObligations"])
def test_a_session_needs_a_trading_day_and_with_nothing_due_does_nothing(market, refused, command):
    market.trade(due=WED)
    assert (market.do(command), market.rows("clr13", tag="SESSION")) == ((), [])
    with refused("UNKNOWN_TCA", "tca"):
        market.do(command, tca="NONE")
    with refused("NOT_A_TRADING_DAY"):
        market.on(SAT).do(command)


def test_a_shortage_on_one_tca_refuses_all_and_the_others_can_be_settled_alone(market, refused):
    market.deposit(100)
    market.hold("9.99999999", "CL1")
    market.trade("B", due=TUE)
    market.trade("S", due=TUE, tca="CL1")
    with refused("SECURITIES_SHORTAGE") as caught:
        market.settle(allow_debt=True)
    assert "TCA CL1 is short of 0.00000001 ACME" in str(caught.value)
    market.settle(tca="OWN1")
    assert (market.holding(), market.cash("CL1")) == (10, 0)
    market.hold("0.00000001", "CL1")
    market.settle()
    assert (market.holding("CL1"), market.cash("CL1"), market.obligations()) == (0, 100, [])


def test_blocked_collateral_covers_a_debit_and_what_orders_reserve_does_not(market, refused):
    market.deposit(150)
    open_account(market.scenario)
    number = claim(market.scenario, "50.01")
    market.do("SetBlockedCollateral", tca="OWN1", currency="USD", amount=150)
    market.trade(due=TUE)
    with refused("CASH_SHORTAGE") as caught:
        market.settle()
    assert "TCA OWN1 is short of 0.01 USD" in str(caught.value)
    market.do("FailWithdrawal", document_no=number, reason="Test")
    market.settle()
    assert market.cash() == 50


def test_a_fraction_of_a_yen_is_a_shortage(market, refused):
    market.deposit("99.60", currency="JPY")
    market.trade(due=TUE, currency="JPY", amount=100)
    with refused("CASH_SHORTAGE") as caught:
        market.settle()
    assert "short of 0.40 JPY" in str(caught.value)


def test_what_takes_a_balance_below_zero_becomes_a_debt_of_its_own_type(market):
    market.deposit(60)
    market.trade(due=TUE, exchange_fee=1, licence_fee=2)
    dollars, _ = market.settle(allow_debt=True)
    assert dollars == Having(tca="OWN1", asset="USD", debit="103.00", credit="0.00", shortage="43.00")
    assert market.state.balance("ALFAK", "OWN1", "USD").debts == (Debt("TRADE", 40), Debt("CLEARING", 3))


def test_an_old_debt_does_not_stop_a_net_credit(market):
    debit = {"tca": "OWN1", "currency": "USD", "side": "debit", "operation": 5}
    market.do("PostEntry", **debit, amount=50, debt_type="BANK", reference="OLD")
    market.hold(10)
    market.trade("S", due=TUE, clearing_fee=80)
    market.settle()
    assert market.cash() == -30


def test_each_operation_is_posted_once_with_credits_first_and_a_zero_sum_not_at_all(market):
    market.hold(10)
    for _ in range(2):
        market.trade("S", 5, 10, TUE, licence_fee=3, clearing_fee=2, exchange_fee=1)
    for side in "BS":
        market.trade(side, 1, 1, TUE, security="NEWCO")
    market.settle()
    assert postings(market, PosType="C") == [
        Having(OperationCode=5, Debit="0.00", Credit="100.00"),
        Having(OperationCode=10, Debit="2.00", Credit="0.00"),
        Having(OperationCode=11, Debit="4.00", Credit="0.00"),
        Having(OperationCode=12, Debit="6.00", Credit="0.00"),
    ]
    assert postings(market, SecurityId="NEWCO") == []
    assert market.rows("clr13", SecurityId="NEWCO") == [Having(Debit=0, Credit=0, Shortage=None)]
    assert {view.status for view in market.state.agreements("ALFAK")} == {"performed"}


def test_a_session_performs_nothing_twice_and_cannot_be_reversed(market, refused):
    market.deposit(200)
    market.trade(due=TUE)
    market.settle()
    assert market.settle() == ()
    market.trade(due=TUE)
    market.settle()
    assert (market.cash(), market.holding()) == (0, 20)
    with refused("NOT_REVERSIBLE", "document_no"):
        market.do("ReverseEntry", document_no=market.rows("clr99", tag="ENTRY")[-1]["DocNo"], reason="Test")


def test_a_session_writes_as_many_rows_for_many_agreements_as_for_one(market):
    def rows_written(agreements):
        for _ in range(agreements):
            market.trade(due=TUE)
        before = market.state.position
        market.settle()
        return [type(event) for _, event in market.register.events(before)]

    market.deposit(10_000)
    market.hold(1)
    assert rows_written(1) == rows_written(30)
    assert events.AgreementAccepted not in rows_written(1)


def test_clr13_has_a_session_for_each_of_the_day_even_in_the_same_second(market):
    market.trade(due=TUE)
    market.trade(due=TUE, pool="A")
    for pool in "CCA":
        market.do("DetermineObligations", pool=pool)
    market.deposit(100)
    market.on(TUE, "17:00:00.5").settle()
    assert market.rows("clr13", tag="SESSION") == [
        Having(ClearingType="A", ClearingTime=f"{TUE} 12:00:00", FinalObligations="N"),
        Having(ClearingType="C", ClearingTime=f"{TUE} 12:00:00", FinalObligations="N"),
        Having(ClearingType="C", ClearingTime=f"{TUE} 12:00:00", FinalObligations="N"),
        Having(ClearingType="C", ClearingTime=f"{TUE} 17:00:00", FinalObligations="Y"),
    ]
    assert market.rows("clr13", ClearingType="A") == [
        Having(BankAccCode="ALFAK_OWN1_USD", GuarDepUnitId=None, Debit="100.00", Credit="0.00", Shortage="100.00"),
        Having(BankAccCode=None, GuarDepUnitId="DEPO1", Debit=0, Credit=10, Shortage=None),
    ]
    assert market.on(WED).rows("clr13") == []
