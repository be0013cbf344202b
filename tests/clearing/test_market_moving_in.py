"""`MoveInRepo`: a running repo whose first part a former register performed."""

import datetime as dt
from decimal import Decimal

import pytest

from clearing_register import projections
from clearing_register.adapters import issue_packages, to_xml
from clearing_register.adapters.timeline import timeline_html
from clearing_register.domain import commands
from clearing_register.projections import clr06, clr06c, clr23, clr23c, clr98, clr98a, clr99, diff, history, unmatched
from support.house import FRI, MON, THU, TUE, WED, House, credit, moment
from support.report_xml import parsed

LAST_THU, LAST_FRI = dt.date(2026, 2, 26), dt.date(2026, 2, 27)
TERMS = {"trade_no": 1, "tca": "OWN1", "security": "ACME", "price": 10, "quantity": 100, "currency": "USD"}
TERMS |= {"traded_at": moment(LAST_THU), "due": MON, "second_due": THU, "rate": "36.5"}
ACTION = {"reference": "A1", "security": "ACME", "payment_date": WED, "due": THU}
DIVIDEND = ACTION | {"type": "DIVIDEND_PAYMENT", "per_security": "0.5", "currency": "USD"}
SPLIT = ACTION | {"type": "STOCK_SPLIT", "old": 1, "new": 2}


@pytest.fixture
def house():
    with House(members=()) as house:
        yield house


def move_in(house, **other):
    """On Tuesday. ALFAK holds the 100 ACME that it bought for its client ANN, and BETAK has the money for them."""
    person = {"type": "7A", "identification": "N1", "country": "398", "registered_on": MON}
    ann = commands.MoveInClient(member="ALFAK", short_code="ANN", **person)
    bought = commands.MoveInRepo(member="ALFAK", side="B", client="ANN", **TERMS | other)
    house.admit("ALFAK", ann, credit("ALFAK", "ACME", 100, "OPEN"), bought)
    sold = commands.MoveInRepo(member="BETAK", side="S", **TERMS | other)
    house.admit("BETAK", credit("BETAK", "USD", 1003, "OPEN"), sold)


def test_the_first_part_counts_as_performed_on_its_due_date_and_only_the_second_is_settled(scenario_store):
    with House(scenario_store, members=()) as house:
        move_in(house)
        repo = house.state.agreement("ALFAK", 1, "B")
        assert (repo.status, repo.first.status, repo.first.performed_at) == ("open", "performed", moment(MON, "00:00"))
        assert (house.owed("ALFAK"), house.owed("ALFAK", "USD")) == ({THU: -100}, {THU: 1003})
        assert (house.do("SettleMarket"), house.held("ALFAK"), house.is_balanced()) == ({}, {"ACME": 100}, True)

        house.on(THU).do("SettleMarket")

        assert (house.held("ALFAK"), house.held("BETAK")) == ({"USD": 1003}, {"ACME": 100})
        assert [each.status for each in house.state.agreements("ALFAK")] == ["performed"]
        assert house.is_balanced()


def test_the_first_part_may_be_due_today_but_not_tomorrow(house):
    with house.refusing("FIRST_PART_NOT_PERFORMED", "due"):
        move_in(house, due=WED)

    move_in(house, due=TUE, traded_at=None)

    assert house.state.agreement("ALFAK", 1, "B").first.performed_at == house.now
    assert house.do("SettleMarket") == {}


def test_a_repo_of_an_earlier_day_is_asked_for_its_trade_time_and_not_for_another_due_date(house):
    with house.refusing("MISSING", "traded_at"):
        move_in(house, traded_at=None)


def test_an_overdue_second_part_joins_the_first_session(house):
    move_in(house, due=LAST_FRI, second_due=MON)

    assert list(house.do("SettleMarket")) == ["ALFAK", "BETAK"]


def test_it_works_only_in_the_batch_that_moves_its_member_in(house):
    house.admit("ALFAK")

    with house.refusing("NOT_MOVING_IN", "member"):
        house.do("MoveInRepo", member="ALFAK", side="B", **TERMS)


def test_it_has_the_fields_of_a_repo_but_the_fees():
    fees = {"exchange_fee", "clearing_fee", "licence_fee"}

    assert commands.MoveInRepo.model_fields.keys() == commands.AcceptRepo.model_fields.keys() - fees


def test_it_cannot_be_cancelled_and_its_number_is_used(house):
    move_in(house)

    with house.refusing("AGREEMENT_PERFORMED", "trade_no"):
        house.do("CancelAgreement", member="ALFAK", trade_no=1, side="B", reason="A mistake")
    with house.refusing("AGREEMENT_EXISTS", "trade_no"):
        house.do("AcceptRepo", member="ALFAK", side="B", **TERMS)


def test_it_binds_its_client_until_the_second_part_is_performed(house):
    move_in(house)
    with house.refusing("CLIENT_BOUND", "short_code"):
        house.do("DeleteClient", member="ALFAK", short_code="ANN")

    house.on(THU).do("SettleMarket")
    house.do("DeleteClient", member="ALFAK", short_code="ANN")


def test_an_open_outright_trade_moves_in_as_an_agreement(house):
    outright = {name: value for name, value in TERMS.items() if name not in ("rate", "second_due")}
    house.admit("ALFAK", commands.AcceptAgreement(member="ALFAK", side="B", **outright))

    assert house.owed("ALFAK") == {MON: 100}


def test_it_is_unmatched_until_its_opposite_has_moved_in(house):
    house.admit("ALFAK", commands.MoveInRepo(member="ALFAK", side="B", **TERMS))
    assert [(side.member, side.trade_no) for side in unmatched(house.register)] == [("ALFAK", 1)]

    house.admit("BETAK", commands.MoveInRepo(member="BETAK", side="S", **TERMS))
    assert house.is_balanced()


@pytest.mark.parametrize("due", [MON, TUE])
def test_the_reports_show_the_second_part_alone(house, due):
    move_in(house, due=due)
    house.on(THU).do("SettleMarket")
    house.on(FRI)

    for report in (clr06, clr06c):
        days = [[*report(house.register, "ALFAK", day).rows] for day in (MON, TUE, THU, FRI)]
        assert [[(row.repo_part, row.info_type) for row in rows] for rows in days] == [[], [(2, 3)], [(2, 1)], []]
    for report in (clr23, clr23c):
        [shares] = (row for row in report(house.register, "ALFAK", TUE).rows if row.security)
        assert (shares.due, shares.intraday_debit, shares.performed_credit, shares.debit) == (THU, 100, 0, 100)
    assert [[each.operation for each in row.postings] for row in clr99(house.register, "BETAK", TUE).rows] == [[1]]


def test_every_report_and_audit_view_can_be_made_on_every_day(house, tmp_path):
    move_in(house)
    house.on(WED).do("ApplyMarketAction", **DIVIDEND, record_date=TUE)
    house.do("ApplyMarketAction", **SPLIT | {"reference": "A2", "due": FRI}, record_date=LAST_FRI)
    house.give("ALFAK", USD=100)
    house.on(THU).do("SettleMarket")

    for day in (TUE, WED, THU):
        assert len(issue_packages(house.register, tmp_path, day)) == 2
        for name in (name for name in projections.__all__ if name.startswith("clr")):
            assert parsed(to_xml(getattr(projections, name)(house.register, "ALFAK", day))) is not None
    assert "History of ALFAK" in timeline_html(house.register, "ALFAK")
    assert [*diff(house.register, moment(MON), moment(WED), "ALFAK")]


def test_history_tells_that_the_first_part_was_performed_before_the_move(house):
    move_in(house)
    house.on(THU).do("SettleMarket")

    for subject in ({"trade_no": 1}, {"short_code": "ANN"}):
        told = [each for each in history(house.register, "ALFAK", **subject) if each.cause.command != "MoveInClient"]
        assert [each.cause.command for each in told] == ["MoveInRepo", "SettleMarket"]
        assert "moved in" in told[0].text


@pytest.mark.parametrize(("record_date", "income"), [(LAST_FRI, None), (MON, 50), (TUE, 50)])
def test_it_earns_income_from_the_day_of_its_first_part(house, record_date, income):
    move_in(house)

    house.on(WED).do("ApplyMarketAction", **DIVIDEND, record_date=record_date)

    rows = [(row.side, row.amount, row.first_date) for row in clr98a(house.register, "BETAK").rows]
    assert rows == ([("C", Decimal(income), MON)] if income else [])
    assert house.is_balanced()


@pytest.mark.parametrize(("record_date", "parts"), [(dt.date(2026, 2, 25), []), (LAST_FRI, ["C", "D"]), (MON, ["D"])])
def test_a_split_concerns_each_part_that_was_open_on_its_record_date(house, record_date, parts):
    move_in(house)

    house.on(WED).do("ApplyMarketAction", **SPLIT, record_date=record_date)

    assert [row.side for row in clr98(house.register, "ALFAK").rows] == parts
    assert house.state.agreement("ALFAK", 1, "B").second.balance == (200 if parts else 100)
    assert house.is_balanced()


def test_an_action_that_was_given_before_the_repo_in_its_batch_gives_the_same(house):
    split = commands.ApplyCorporateAction(member="ALFAK", **SPLIT, record_date=LAST_FRI)
    house.admit("ALFAK", split, commands.MoveInRepo(member="ALFAK", side="B", **TERMS))
    house.admit("BETAK", commands.MoveInRepo(member="BETAK", side="S", **TERMS))

    assert list(house.do("ApplyMarketAction", **SPLIT, record_date=LAST_FRI)) == ["BETAK"]
    assert (len([*clr98(house.register, "BETAK").rows]), house.is_balanced()) == (2, True)
