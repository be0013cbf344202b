"""`ApplyMarketAction`: one corporate action for every member, and whom it passes over."""

import pytest

from clearing_register.domain import commands
from clearing_register.domain.events import CorporateActionApplied
from support.house import FRI, MEMBERS, MON, NEXT_MON, NEXT_TUE, THU, TUE, WED, House, both_sides, moment, moving_in

DATES = {"security": "ACME", "record_date": TUE, "payment_date": THU, "due": FRI}
SPLIT = DATES | {"reference": "S1", "type": "STOCK_SPLIT", "old": 1, "new": 2}


def correction(reference="S1-FIX", corrects="S1", new=3):
    return SPLIT | {"reference": reference, "corrects": corrects, "new": new}


@pytest.fixture
def house():
    """On Wednesday, with 10 ACME that BETAK sold to ALFAK on Tuesday, for next week."""
    with House() as house:
        house.trade("ALFAK", "BETAK", 10, NEXT_TUE)
        yield house.on(WED)


def shares(house):
    return [sum(house.owed(member).values()) for member in MEMBERS]


def test_an_action_reaches_every_member_in_one_commit(scenario_store):
    with House(scenario_store) as house:
        house.trade("ALFAK", "BETAK", 10, NEXT_TUE)
        house.do("SuspendMember", member="ALFAK")
        house.do("TerminateMember", member="BETAK")
        before = house.on(WED).state.position

        numbers = house.do("ApplyMarketAction", **SPLIT)

        assert [number.partition("-")[0] for number in numbers.values()] == list(numbers) == list(MEMBERS)
        assert (shares(house), house.is_balanced()) == ([20, -20, 0], True)
        assert house.register.as_of(position=before + 1).position == house.state.position


def test_a_member_that_had_no_trade_has_the_action_for_one_that_is_keyed_in_late(house):
    house.do("ApplyMarketAction", **SPLIT)
    house.trade("GAMAK", "BETAK", 1, NEXT_TUE, traded_at=moment(TUE))

    assert (shares(house), house.is_balanced()) == ([20, -22, 2], True)


def test_a_member_that_has_the_action_already_is_passed_over(house):
    house.do("ApplyCorporateAction", member="BETAK", **SPLIT)

    assert list(house.do("ApplyMarketAction", **SPLIT)) == ["ALFAK", "GAMAK"]
    assert shares(house) == [20, -20, 0]


@pytest.mark.parametrize("other", [{"new": 3}, {"due": NEXT_MON}, {"payment_date": FRI}, {"security": "NEWCO"}])
def test_a_member_that_has_other_terms_under_the_reference_stops_it_and_is_named(house, other):
    house.do("ApplyCorporateAction", member="GAMAK", **SPLIT | other)

    with house.refusing("DUPLICATE_REFERENCE", "reference") as refusal:
        house.do("ApplyMarketAction", **SPLIT)
    assert "GAMAK" in str(refusal.value)


def test_a_member_that_has_the_terms_under_another_reference_stops_it_and_is_named(house):
    house.do("ApplyCorporateAction", member="GAMAK", **SPLIT | {"reference": "OWN"})

    with house.refusing("ACTION_REPEATED", "reference") as refusal:
        house.do("ApplyMarketAction", **SPLIT)
    assert "GAMAK already has this action, as 'OWN'" in str(refusal.value)


def test_an_action_or_a_correction_that_no_member_lacks_is_refused(house):
    for action in (SPLIT, correction()):
        house.do("ApplyMarketAction", **action)
        with house.refusing("DUPLICATE_REFERENCE", "reference"):
            house.do("ApplyMarketAction", **action)


def test_the_record_date_must_have_ended_even_if_there_is_no_member():
    with House(members=()) as house, house.on(TUE, "23:59:59").refusing("RECORD_DATE_NOT_ENDED", "record_date"):
        house.do("ApplyMarketAction", **SPLIT)


def test_a_correction_passes_over_members_that_lack_the_action_or_have_the_correction(house):
    for member in ("ALFAK", "BETAK"):
        house.do("ApplyCorporateAction", member=member, **SPLIT)
    house.do("ApplyCorporateAction", member="ALFAK", **correction())

    assert list(house.do("ApplyMarketAction", **correction())) == ["BETAK"]
    assert shares(house) == [30, -30, 0]


def test_a_correction_of_what_nobody_has_is_refused(house):
    with house.refusing("UNKNOWN_ACTION", "corrects"):
        house.do("ApplyMarketAction", **correction())


def test_a_correction_reaches_a_member_that_has_the_action_but_missed_the_version_that_it_names(house):
    house.do("ApplyMarketAction", **SPLIT)
    house.do("ApplyCorporateAction", member="BETAK", **correction())

    assert tuple(house.do("ApplyMarketAction", **correction("S1-FIX2", corrects="S1-FIX", new=4))) == MEMBERS
    assert (shares(house), house.is_balanced()) == ([40, -40, 0], True)


def test_fractions_leave_the_market_balanced(house):
    house.do("ApplyMarketAction", **SPLIT | {"old": 3, "new": 4, "fraction_price": 9, "currency": "USD"})

    assert (shares(house), house.owed("ALFAK", "USD")[FRI], house.is_balanced()) == ([13, -13, 0], 3, True)


@pytest.mark.parametrize("former", [False, True])
def test_a_deleted_tca_stops_it_until_that_member_has_had_it_with_a_fallback(former):
    with House() as house:
        house.give("ALFAK", "OWN2", USD=100)
        house.give("BETAK", "OWN2", ACME=10)
        house.trade("ALFAK", "BETAK", 10, WED, tca="OWN2")
        house.on(WED).do("SettleMarket")
        house.do("DeleteTca", member="ALFAK", tca="OWN2")
        if former:
            house.do("TerminateMember", member="ALFAK")
        with house.on(THU).refusing("FALLBACK_TCA_NEEDED", "fallback_tca") as refusal:
            house.do("ApplyMarketAction", **SPLIT)
        assert "TCA OWN2 of ALFAK" in str(refusal.value)

        fallback = house.do("OpenTca", member="ALFAK", type="x", tca="LATE") if former else "OWN1"
        house.do("ApplyCorporateAction", member="ALFAK", fallback_tca=fallback, **SPLIT)
        assert list(house.do("ApplyMarketAction", **SPLIT)) == ["BETAK", "GAMAK"]

        house.give("BETAK", "OWN2", ACME=10)
        house.on(FRI).do("SettleMarket")
        assert (house.held("ALFAK", fallback), house.is_balanced()) == ({"ACME": 10}, True)


def test_a_market_action_takes_no_fallback_tca(house):
    with house.refusing("UNKNOWN_FIELD", "fallback_tca"):
        commands.ApplyMarketAction(**SPLIT, fallback_tca="OWN1")


# A member that is admitted later


def bring_an_old_trade(house, traded_at=None):
    house.trade("DELTK", "BETAK", 1, NEXT_TUE, traded_at=traded_at or moment(TUE, "23:59:59"))
    return house.owed("DELTK")[NEXT_TUE]


def give(house, *actions):
    return [list(house.do("ApplyMarketAction", **each)) for each in actions]


def test_it_gets_the_action_as_last_corrected_with_its_first_trade_from_before_the_record_date(house):
    give(house, SPLIT, SPLIT | {"reference": "OTHER", "security": "NEWCO"})
    house.do("ApplyCorporateAction", member="BETAK", **correction())
    house.admit("DELTK")
    give(house, correction("S1-FIX2", corrects="S1-FIX", new=4))
    assert bring_an_old_trade(house.on(THU), moment(WED, "00:00")) == 1

    start = house.state.position
    assert (bring_an_old_trade(house), house.is_balanced()) == (5, True)
    written = [event for _, event in house.register.events(after=start) if event.journal == "DELTK"]
    assert len({event.entry for event in written}) == 1
    assert [each.reference for each in written if isinstance(each, CorporateActionApplied)] == ["S1", "S1-FIX2"]

    assert bring_an_old_trade(house) == 9
    give(house, correction("S1-FIX3", new=2))
    assert (house.owed("DELTK"), house.is_balanced()) == ({NEXT_TUE: 5}, True)


def test_it_gets_an_action_that_is_called_off_in_case_that_is_brought_back(house):
    give(house, SPLIT, correction(new=1))
    house.admit("DELTK")
    assert bring_an_old_trade(house) == 1
    give(house, correction("BACK"))
    assert (house.owed("DELTK"), house.is_balanced()) == ({NEXT_TUE: 3}, True)


def test_it_gets_an_action_of_the_batch_that_admits_it_or_of_a_market_that_had_no_member(scenario_store):
    with House(scenario_store, members=()) as house:
        house.on(WED).do("ApplyMarketAction", **SPLIT | {"record_date": MON})
        house.register.execute_all(
            [
                commands.ApplyMarketAction(**SPLIT | {"reference": "S2", "new": 5}),
                *moving_in("DELTK"),
                *both_sides(1, "DELTK", None, 1, NEXT_TUE, traded_at=moment(TUE)),
                *both_sides(2, "DELTK", None, 100, NEXT_TUE, traded_at=moment(MON)),
            ]
        )
        assert house.owed("DELTK") == {NEXT_TUE: 1005}


def test_it_gets_no_action_that_members_got_one_by_one(house):
    house.do("ApplyCorporateAction", member="ALFAK", **SPLIT)
    give(house, correction())
    house.admit("DELTK")
    assert bring_an_old_trade(house) == 1


@pytest.mark.parametrize("given_again", [[SPLIT], [SPLIT, correction()]])
def test_it_may_be_given_the_action_again_first(house, given_again):
    give(house, SPLIT, correction())
    house.admit("DELTK")
    assert give(house, *given_again) == [["DELTK"]] * len(given_again)
    assert (bring_an_old_trade(house), house.is_balanced()) == (3, True)


@pytest.mark.parametrize("own", [{"reference": "OWN"}, {"reference": "OWN", "new": 5}, {"new": 5}])
def test_its_own_action_must_have_the_markets_latest_terms(house, own):
    give(house, SPLIT, correction())
    house.admit("DELTK", commands.ApplyCorporateAction(member="DELTK", **(first := SPLIT | own)))
    with house.refusing("MARKET_ACTION_CLASHES", "traded_at") as refusal:
        bring_an_old_trade(house)
    assert f"'S1' clashes with the member's '{first['reference']}'" in str(refusal.value)

    house.do("ApplyCorporateAction", member="DELTK", **correction("OWN-FIX", corrects=first["reference"]))
    assert (bring_an_old_trade(house), house.is_balanced()) == (3, True)


@pytest.mark.parametrize("later", ["the market's", "its own"])
def test_a_correction_that_it_missed_does_not_undo_a_later_one(house, later):
    give(house, SPLIT, correction(), correction("S1-FIX2", new=4))
    house.admit("DELTK")
    give(house, SPLIT)
    house.do("ApplyCorporateAction", member="DELTK", **correction("OWN" if later == "its own" else "S1-FIX2", new=4))

    with house.refusing("DUPLICATE_REFERENCE", "reference"):
        give(house, correction())
    with house.refusing("CORRECTION_SUPERSEDED", "reference"):
        house.do("ApplyCorporateAction", member="DELTK", **correction())
    assert (bring_an_old_trade(house), house.is_balanced()) == (4, True)


def test_nor_does_a_correction_that_one_member_had_before_the_markets(house):
    give(house, SPLIT)
    house.do("ApplyCorporateAction", member="BETAK", **correction())
    give(house, correction("S1-FIX2", new=4))

    with house.refusing("DUPLICATE_REFERENCE", "reference"):
        give(house, correction())
    assert shares(house) == [40, -40, 0]


def give_one(house, member, *actions):
    for each in actions:
        house.do("ApplyCorporateAction", member=member, **each)


@pytest.mark.parametrize("other", [{"due": NEXT_MON}, {"fraction_price": 7, "currency": "USD"}])
@pytest.mark.parametrize("reference", ["S1", "OWN"])
def test_its_own_copy_must_also_agree_in_what_does_not_tell_twins_apart(house, reference, other):
    give(house, SPLIT | other)
    house.admit("DELTK", commands.ApplyCorporateAction(member="DELTK", **SPLIT | {"reference": reference}))
    with house.refusing("MARKET_ACTION_CLASHES", "traded_at"):
        bring_an_old_trade(house)


def test_its_own_copy_of_what_the_market_has_called_off_must_be_called_off_too(house):
    give(house, SPLIT, correction(new=1))
    house.admit("DELTK", commands.ApplyCorporateAction(member="DELTK", **SPLIT | {"reference": "OWN"}))
    with house.refusing("MARKET_ACTION_CLASHES", "traded_at"):
        bring_an_old_trade(house)

    assert give(house, correction(new=1)) == [["DELTK"]]
    assert (bring_an_old_trade(house), house.is_balanced()) == (1, True)


@pytest.mark.parametrize("namesake", [None, {"security": "NEWCO"}, {"record_date": MON}])
def test_the_markets_corrections_reach_its_own_copy_and_no_namesake(house, namesake):
    give(house, SPLIT)
    house.admit("DELTK")
    give_one(house, "DELTK", *([SPLIT | namesake] if namesake else []), SPLIT | {"reference": "OWN"})
    assert bring_an_old_trade(house) == 2

    for each in (correction(), correction("S1-FIX2", new=4), correction("S1-FIX3", "S1-FIX2", new=5)):
        give(house, each)
        assert (house.owed("DELTK"), house.is_balanced()) == ({NEXT_TUE: each["new"]}, True)
    assert bring_an_old_trade(house) == 10
    with house.refusing("ACTION_DIFFERS", "record_date"):
        give(house, correction("TYPO", "S1-FIX3") | {"record_date": MON})


def test_a_correction_passes_over_a_member_that_has_only_a_namesake(house):
    give(house, SPLIT)
    house.admit("DELTK", commands.ApplyCorporateAction(member="DELTK", **SPLIT | {"security": "NEWCO"}))
    assert give(house, correction()) == [list(MEMBERS)]


@pytest.mark.parametrize("had_it_first", [(), ("BETAK",), MEMBERS])
def test_a_correction_that_reached_an_own_copy_is_still_the_markets_for_the_next_member(house, had_it_first):
    give(house, SPLIT)
    house.on(THU).admit("AAAAK", commands.ApplyCorporateAction(member="AAAAK", **SPLIT | {"reference": "OWN"}))
    for member in had_it_first:
        give_one(house, member, correction())
    give(house, correction("S1-FIX2", "S1-FIX") if had_it_first == ("BETAK",) else correction())
    house.admit("DELTK")
    assert (bring_an_old_trade(house), house.is_balanced()) == (3, True)


def test_an_action_that_is_given_again_passes_over_an_own_copy_with_later_terms(house):
    income = DATES | {"reference": "D1", "type": "DIVIDEND_PAYMENT", "per_security": 1, "currency": "USD"}
    give(house, income, income | {"reference": "D2", "corrects": "D1", "per_security": 2})
    house.admit("DELTK")
    house.admit("EPSIK")
    give_one(house, "DELTK", income | {"reference": "OWN", "per_security": 2})
    assert give(house, income) == [["EPSIK"]]


@pytest.mark.parametrize("reference", ["S1", "OWN"])
def test_an_older_correction_does_not_undo_later_terms_that_it_got_at_once(house, reference):
    give(house, SPLIT, correction(), correction("S1-FIX2", new=4))
    house.admit("DELTK")
    give_one(house, "DELTK", SPLIT | {"reference": reference, "new": 4})
    assert bring_an_old_trade(house) == 4

    with house.refusing("DUPLICATE_REFERENCE", "reference"):
        give(house, correction())
    with house.refusing("CORRECTION_SUPERSEDED", "reference"):
        give_one(house, "DELTK", correction(corrects=reference))


@pytest.mark.parametrize("by_the_market", [True, False])
def test_nor_does_it_undo_a_later_one_of_a_member_that_was_there_all_along(house, by_the_market):
    give_one(house, "ALFAK", SPLIT)
    give(house, correction(), correction("S1-FIX2", new=4))
    if by_the_market:
        give(house, SPLIT)
    else:
        give_one(house, "BETAK", SPLIT)
    give(house, correction("S1-FIX2", new=4))

    with house.refusing("CORRECTION_SUPERSEDED", "reference"):
        give_one(house, "BETAK", correction())
    give_one(house, "BETAK", correction("BACK"))
    assert shares(house) == [40, -30, 0]


def test_a_correction_with_the_same_figures_reaches_the_others_after_one_member_had_it(house):
    give(house, SPLIT)
    give_one(house, "ALFAK", correction("OWN", new=2))
    give_one(house, "BETAK", correction(new=2))
    assert give(house, correction(new=2)) == [["ALFAK", "GAMAK"]]


def dividend(reference, per_security, corrects=None, currency="USD"):
    figures = {"per_security": per_security, "currency": currency}
    return DATES | figures | {"reference": reference, "corrects": corrects, "type": "DIVIDEND_PAYMENT"}


def test_an_own_copy_is_of_the_action_that_has_its_terms_now_and_not_of_one_that_had_them(house):
    give(house, dividend("D1", 1), dividend("D2", 2), dividend("D2-FIX", 3, "D2"), dividend("D1-FIX", 2, "D1"))
    house.admit("DELTK")
    give_one(house, "DELTK", dividend("OWN2", 3), dividend("OWN1", 2))
    house.trade("DELTK", "BETAK", 1, TUE, traded_at=moment(TUE))

    give(house, dividend("D2-FIX2", 5, "D2"))

    [income] = [each.net for each in house.state.obligations("DELTK") if (each.asset, each.due) == ("USD", FRI)]
    assert (income, house.is_balanced()) == (7, True)


@pytest.mark.parametrize("new", [3, 5])
def test_its_own_correction_yields_to_a_later_one_of_the_markets_that_it_never_had(house, new):
    give(house, SPLIT, correction(), correction("S1-FIX2", new=4))
    house.admit("DELTK")
    give_one(house, "DELTK", SPLIT, correction("OWN-FIX", new=new))
    assert (bring_an_old_trade(house), house.is_balanced()) == (4, True)


def test_the_markets_last_correction_mends_an_own_copy_that_stopped_at_an_earlier_one(house):
    give(house, SPLIT, correction(), correction("S1-FIX2", new=4))
    house.admit("DELTK")
    give_one(house, "DELTK", SPLIT | {"reference": "OWN"}, correction("OWN-FIX", "OWN"))
    with house.refusing("MARKET_ACTION_CLASHES", "traded_at"):
        bring_an_old_trade(house)

    assert give(house, correction("S1-FIX2", new=4)) == [["DELTK"]]
    assert (bring_an_old_trade(house), house.is_balanced()) == (4, True)


def test_a_correction_passes_over_a_namesake_in_another_currency(house):
    give(house, dividend("D1", 1))
    house.admit("DELTK")
    give_one(house, "DELTK", dividend("D1", 1, currency="EUR"))
    assert give(house, dividend("D1-FIX", 2, "D1")) == [list(MEMBERS)]
