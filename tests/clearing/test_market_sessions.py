"""`DetermineMarket` and `SettleMarket`, and `due_by` on every session."""

from decimal import Decimal

import pytest

from clearing_register.projections import clr06, clr13
from support.house import FRI, MON, NEXT_MON, NEXT_TUE, SAT, SUN, THU, TUE, WED, House, both_sides

MARKET_SESSIONS = [("DetermineMarket", {}), ("SettleMarket", {})]
MEMBERS_SESSIONS = [("DetermineObligations", {"member": "ALFAK"}), ("SettleObligations", {"member": "ALFAK"})]
every_session = pytest.mark.parametrize(("session", "whose"), MARKET_SESSIONS + MEMBERS_SESSIONS)


@pytest.fixture
def house():
    with House() as house:
        yield house


def amounts(nets):
    return {net.asset: net.credit - net.debit for net in nets}


def alfaks(result):
    return amounts(result.get("ALFAK", ()) if isinstance(result, dict) else result)


def told(refusal):
    return [fault.text().partition(". ")[0] for fault in refusal.value.faults]


def test_the_market_is_settled_in_one_commit_and_members_with_nothing_due_are_left_out(scenario_store):
    with House(scenario_store) as house:
        house.covered_trade("ALFAK", "BETAK", 10)
        house.trade("GAMAK", "ALFAK", 7, WED)
        before = house.state.position

        nets = house.do("SettleMarket")

        assert {member: amounts(own) for member, own in nets.items()} == {
            "ALFAK": {"USD": -100, "ACME": 10},
            "BETAK": {"USD": 100, "ACME": -10},
        }
        assert (house.held("ALFAK"), house.held("BETAK")) == ({"ACME": 10}, {"USD": 100})
        assert house.register.as_of(position=before + 1).position == house.state.position
        assert house.is_balanced()


def test_determining_records_the_nets_with_their_shortages_and_moves_nothing(house):
    house.give("ALFAK", USD=100)
    house.trade("ALFAK", "BETAK", 10)
    house.trade("GAMAK", None, 1)

    nets = house.do("DetermineMarket")

    short = {(member, net.asset): net.shortage for member, own in nets.items() for net in own if net.shortage}
    assert short == {("BETAK", "ACME"): 10, ("GAMAK", "USD"): 10}
    assert [row.final for row in clr13(house.register, "BETAK").rows] == [False, False]
    assert (house.held("ALFAK"), house.owed("ALFAK")) == ({"USD": 100}, {TUE: 10})


@pytest.mark.parametrize("members", [(), ("ALFAK",)])
@pytest.mark.parametrize("session", ["DetermineMarket", "SettleMarket"])
def test_with_nothing_due_there_is_no_session(session, members):
    with House(members=members) as house:
        assert house.do(session) == {}
        assert [row for member in members for row in clr13(house.register, member).rows] == []


def test_a_session_takes_one_pool(house):
    house.covered_trade("ALFAK", "BETAK", 1, pool="D")
    house.covered_trade("ALFAK", "GAMAK", 2)

    assert list(house.do("SettleMarket")) == ["ALFAK", "GAMAK"]
    assert list(house.do("SettleMarket", pool="D")) == ["ALFAK", "BETAK"]


@pytest.mark.parametrize("ending", ["SuspendMember", "TerminateMember"])
def test_suspended_and_former_members_are_settled_with_the_rest(house, ending):
    house.covered_trade("ALFAK", "BETAK", 10)
    house.do(ending, member="ALFAK")

    assert list(house.do("DetermineMarket")) == list(house.do("SettleMarket")) == ["ALFAK", "BETAK"]
    assert house.held("ALFAK") == {"ACME": 10}


# Shortages and imbalances


def test_a_refusal_names_each_member_tca_asset_and_size(house):
    house.give("ALFAK", USD="99.99")
    house.give("BETAK", ACME="9.99999999")
    house.trade("ALFAK", "BETAK", 10)
    house.trade("GAMAK", "BETAK", 3, tca="OWN2", security="NEWCO")

    with house.refusing("CASH_SHORTAGE") as refusal:
        house.do("SettleMarket")

    assert told(refusal) == [
        "ALFAK's TCA OWN1 is short of 0.01 USD",
        "BETAK's TCA OWN1 is short of 0.00000001 ACME",
        "BETAK's TCA OWN2 is short of 3 NEWCO",
        "GAMAK's TCA OWN2 is short of 30.00 USD",
    ]


def test_one_members_shortage_of_a_fee_stops_everyone_until_it_is_paid(house):
    house.covered_trade("ALFAK", "BETAK", 10, clearing_fee="0.01")
    with house.refusing("CASH_SHORTAGE"):
        house.do("SettleMarket")

    house.give("ALFAK", USD="0.01")
    house.do("SettleMarket")

    assert (house.book("USD").fees, house.is_balanced()) == (Decimal("0.02"), True)


def test_a_debt_may_be_allowed_for_cash_but_never_for_securities(house):
    house.trade("ALFAK", "BETAK", 10)
    with house.refusing("SECURITIES_SHORTAGE") as refusal:
        house.do("SettleMarket", allow_debt=True, allow_imbalance=True)
    assert told(refusal) == ["BETAK's TCA OWN1 is short of 10 ACME"]

    house.give("BETAK", ACME=10)
    with house.refusing("CASH_SHORTAGE"):
        house.do("SettleMarket", allow_imbalance=True)
    house.do("SettleMarket", allow_debt=True)

    assert (house.held("ALFAK"), house.book("USD").debts) == ({"ACME": 10, "USD": -100}, 100)


def test_nets_that_do_not_add_up_are_refused_by_asset_unless_the_imbalance_is_allowed(house):
    house.give("ALFAK", USD=100)
    house.trade("ALFAK", None, 10)
    with house.refusing("MARKET_OUT_OF_BALANCE") as refusal:
        house.do("SettleMarket", allow_debt=True)
    assert told(refusal) == [
        "The members' nets in USD add up to -100.00, not 0",
        "The members' nets in ACME add up to 10, not 0",
    ]

    house.do("SettleMarket", allow_imbalance=True)

    assert (house.book("USD").settled, house.book("ACME").settled) == (-100, 10)


@pytest.mark.parametrize("other", [{"amount": "100.01"}, {"due": WED}, {"pool": "D"}])
def test_a_side_that_differs_by_a_cent_a_day_or_a_pool_is_an_imbalance(house, other):
    house.give("ALFAK", USD=100)
    house.give("BETAK", ACME=10)
    house.trade("ALFAK", None, 10)
    house.trade(None, "BETAK", 10, **other)

    with house.refusing("MARKET_OUT_OF_BALANCE"):
        house.do("SettleMarket")


def test_shortages_and_imbalances_are_told_together(house):
    house.trade(None, "BETAK", 10)
    with house.refusing("SECURITIES_SHORTAGE") as refusal:
        house.do("SettleMarket")

    assert [fault.code.name for fault in refusal.value.faults[1:]] == ["MARKET_OUT_OF_BALANCE"] * 2


def test_a_failed_delivery_is_cured_with_a_repo_against_another_member(house):
    house.give("ALFAK", USD=1000)
    house.give("BETAK", ACME=30)
    house.give("GAMAK", ACME=70)
    house.trade("ALFAK", "BETAK", 100)
    repo = {"quantity": 70, "rate": 0, "second_due": WED}
    house.register.execute_all(
        [*both_sides(90, "BETAK", None, type=1, **repo), *both_sides(90, None, "GAMAK", type=3, **repo)]
    )

    house.do("SettleMarket")

    assert [house.held(each) for each in ("ALFAK", "BETAK", "GAMAK")] == [{"ACME": 100}, {"USD": 300}, {"USD": 700}]
    assert (house.owed("BETAK"), house.owed("GAMAK"), house.is_balanced()) == ({WED: -70}, {WED: 70}, True)


# due_by


@every_session
@pytest.mark.parametrize(("due_by", "taken"), [(MON, 0), (TUE, 1), (WED, 3), (THU, 7), (None, 7)])
def test_due_by_takes_what_is_due_by_that_day_and_no_later(house, session, whose, due_by, taken):
    for quantity, due in ((1, TUE), (2, WED), (4, THU), (8, FRI)):
        house.covered_trade("ALFAK", "BETAK", quantity, due)

    assert alfaks(house.on(THU).do(session, due_by=due_by, **whose)).get("ACME", 0) == taken


@every_session
def test_on_a_day_off_a_session_runs_only_for_a_past_trading_day(house, session, whose):
    house.covered_trade("ALFAK", "BETAK", 1, FRI)
    house.on(SUN)
    for due_by in (None, SAT, SUN, NEXT_MON):
        with house.refusing("NOT_A_TRADING_DAY"):
            house.do(session, due_by=due_by, **whose)

    assert alfaks(house.do(session, due_by=FRI, **whose))["ACME"] == 1


@every_session
def test_on_a_trading_day_a_past_day_off_will_do(house, session, whose):
    house.covered_trade("ALFAK", "BETAK", 1, FRI)
    house.covered_trade("ALFAK", "BETAK", 2, NEXT_MON)

    assert alfaks(house.on(NEXT_MON).do(session, due_by=SUN, **whose))["ACME"] == 1


def test_the_calendar_says_which_days_are_off(house):
    house.do("SetTradingDay", day=WED, open=False)
    house.do("SetTradingDay", day=SAT, open=True)
    house.covered_trade("ALFAK", "BETAK", 1, SAT)
    with house.on(WED).refusing("NOT_A_TRADING_DAY"):
        house.do("SettleMarket")
    with house.on(SUN).refusing("NOT_A_TRADING_DAY"):
        house.do("SettleMarket", due_by=WED)

    assert list(house.do("SettleMarket", due_by=SAT)) == ["ALFAK", "BETAK"]


def test_a_session_after_midnight_is_performed_and_reported_on_the_day_that_it_runs(house):
    house.covered_trade("ALFAK", "BETAK", 1, FRI)
    house.on(SAT, "00:00").do("SettleMarket", due_by=FRI)

    friday, saturday = ([*clr06(house.register, "ALFAK", day).rows] for day in (FRI, SAT))
    assert [(row.info_type, row.settle_date) for row in friday + saturday] == [(3, FRI), (1, SAT)]
    assert [len([*clr13(house.register, "ALFAK", day).rows]) for day in (FRI, SAT)] == [0, 2]


@every_session
def test_tomorrow_is_refused_until_midnight(house, session, whose):
    house.covered_trade("ALFAK", "BETAK", 1, WED)
    with house.on(TUE, "23:59:59.999999").refusing("DUE_BY_IN_FUTURE", "due_by"):
        house.do(session, due_by=WED, **whose)

    assert alfaks(house.on(WED, "00:00").do(session, due_by=WED, **whose))["ACME"] == 1


@pytest.mark.parametrize(("day", "due_by", "shares"), [(FRI, NEXT_MON, 1), (FRI, SUN, 0), (FRI, NEXT_TUE, 3)])
@pytest.mark.parametrize("ending", ["SuspendMember", "TerminateMember"])
def test_only_a_suspended_or_former_members_own_settlement_closes_out(house, ending, day, due_by, shares):
    house.covered_trade("ALFAK", "BETAK", 1, NEXT_MON)
    house.covered_trade("ALFAK", "BETAK", 2, NEXT_TUE)
    house.on(day).do(ending, member="ALFAK")
    for session, whose in [*MARKET_SESSIONS, MEMBERS_SESSIONS[0], ("SettleObligations", {"member": "BETAK"})]:
        with house.refusing("DUE_BY_IN_FUTURE", "due_by"):
            house.do(session, due_by=due_by, **whose)

    house.do("SettleObligations", member="ALFAK", due_by=due_by)

    assert house.held("ALFAK").get("ACME", 0) == shares


def test_a_member_that_is_resumed_can_no_longer_be_closed_out(house):
    house.do("SuspendMember", member="ALFAK")
    house.do("ResumeMember", member="ALFAK")

    with house.refusing("DUE_BY_IN_FUTURE", "due_by"):
        house.do("SettleObligations", member="ALFAK", due_by=WED)


def test_after_a_close_out_the_house_carries_the_side_until_the_other_falls_due(house):
    house.covered_trade("ALFAK", "BETAK", 10, THU)
    house.do("SuspendMember", member="ALFAK")
    house.do("SettleObligations", member="ALFAK", due_by=THU)
    assert (house.book("ACME").settled, house.book("ACME").open) == (10, -10)
    assert (house.on(WED).book("ACME").settled, house.book("ACME").open) == (0, -10)

    with house.on(THU).refusing("MARKET_OUT_OF_BALANCE"):
        house.do("SettleMarket")
    house.do("SettleMarket", expected_imbalance={"USD": 100, "ACME": -10})

    assert (house.book("ACME").settled, house.book("ACME").open) == (-10, 0)
    assert house.is_balanced()  # over the whole week


@pytest.mark.parametrize(
    ("expected", "wrong"),
    [
        ({}, ["USD add up to -100.00, not 0", "ACME add up to 10, not 0"]),
        ({"USD": -100}, ["ACME add up to 10, not 0"]),
        ({"USD": "-99.99", "ACME": 10}, ["USD add up to -100.00, not -99.99"]),
        ({"USD": 100, "ACME": 10}, ["USD add up to -100.00, not 100"]),
        ({"USD": -100, "ACME": 10, "NEWCO": 1}, ["NEWCO add up to 0, not 1"]),
    ],
)
def test_an_expected_imbalance_lets_no_other_through(house, expected, wrong):
    house.give("ALFAK", USD=101)
    house.trade("ALFAK", None, 10, clearing_fee=1)
    with house.refusing("MARKET_OUT_OF_BALANCE") as refusal:
        house.do("SettleMarket", expected_imbalance=expected)
    assert told(refusal) == [f"The members' nets in {each}" for each in wrong]
    assert "expected_imbalance" in str(refusal.value)

    settled = house.do("SettleMarket", "R", expected_imbalance="usd=-100.00, ACME=10 NEWCO=0")
    assert house.do("SettleMarket", "R", expected_imbalance={"NEWCO": 0, "ACME": 10, "USD": -100}) == settled
    assert house.held("ALFAK") == {"ACME": 10}


@pytest.mark.parametrize(
    ("code", "fields"),
    [
        ("IMBALANCE_GIVEN_TWICE", {"expected_imbalance": {}, "allow_imbalance": True}),
        ("PENCE", {"expected_imbalance": "GBp=1"}),
        *(
            ("BAD_FORMAT", {"expected_imbalance": bad})
            for bad in ("USD", "USD=1,000", "USD=1 usd=2", "USD=", "=1", 100, [("USD", 1)], {"USD": 0.1}, {1: 1})
        ),
    ],
)
def test_an_expected_imbalance_is_one_exact_sum_for_each_asset(house, code, fields):
    with house.refusing(code, "expected_imbalance"):
        house.do("SettleMarket", **fields)
