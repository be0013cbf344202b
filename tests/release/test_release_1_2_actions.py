"""A store in which release 1.2.0 met each rule of corporate actions that has changed. Its `story.py` tells them."""

import datetime as dt
from collections import Counter

import pytest
from freezegun import freeze_time

from clearing_register import projections
from clearing_register.adapters import import_log, open_register, replay, to_xml
from clearing_register.domain import Rejected, commands, events
from support.audit_story import astana
from support.house import FRI, NEXT_TUE, SAT, TUE, both_sides, moment
from support.promises import FIXTURES
from support.released import assert_forgery_unexplained
from support.tampering import forge, written_by

FOLDER = FIXTURES / "release-1.2-actions"
LATER, NEXT_YEAR = dt.date(2026, 3, 20), dt.date(2027, 3, 5)
ENTITLED = events.EntitlementArose.topic


@pytest.fixture
def clock():
    with freeze_time(astana("2026-03-09 09:00").astimezone(dt.UTC)) as frozen:
        yield frozen


@pytest.fixture
def path(tmp_path, clock):
    import_log(FOLDER / "register.jsonl", tmp_path / "r.db")
    return tmp_path / "r.db"


@pytest.fixture
def old(path):
    """On the Monday after its last entry. Whatever a test adds must verify and replay."""
    with open_register(path) as register:
        start = register.as_of().position
        yield register
        assert (projections.verify(register).problems, list(replay(register, after=start))) == ((), [])


def owed(register, asset, member="ALFAK", type=None):
    nets = Counter()
    for each in register.as_of().obligations(member):
        nets[each.due] += each.net if each.asset == asset and type in (None, each.type) else 0
    return {due: net for due, net in nets.items() if net}


def again(register, given, **changes):
    """An action as it was given under a reference."""
    sources = (event for _, event in register.events() if isinstance(event, events.CommandExecuted))
    arguments = next(each.arguments for each in sources if each.arguments.get("reference") == given)
    return register.execute(commands.ApplyMarketAction(**arguments | changes))


def restate(register, given):
    again(register, given, reference=f"{given}-RESTATED", corrects=given)


def saturdays_clr98(register):
    return to_xml(projections.clr98(register, "ALFAK", SAT))


# Replay


def test_replay_lists_just_the_entries_that_met_a_changed_rule(old):
    found = list(replay(old))

    assert all(each.may_be_changed_rule for each in found)
    journals = ("ALFAK", "GAMAK", "DELTK", "house")
    assert {journal: sorted({each.entry for each in found if each.journal == journal}) for journal in journals} == {
        "ALFAK": [18, 20, 22, 35, 36, 37, 38],
        "GAMAK": [25],
        "DELTK": [5, 6],
        "house": [19, 31],
    }


@pytest.mark.parametrize(
    ("topic", "stored", "forged"),
    [
        (ENTITLED, b'"amount":"-180"', b'"amount":"-181"'),
        (ENTITLED, b'"amount":"-180"', b'"amount":"-100"'),  # what today's rule gives
        (ENTITLED, b'"amount":"-200.00"', b'"amount":"-100.00"'),
        (ENTITLED, b'"asset":"KIND","amount":"100"', b'"asset":"KIND","amount":"110"'),
        (ENTITLED, b'"asset":"DEAD","amount":"-100"', b'"asset":"DEAD","amount":"-101"'),
        (ENTITLED, b'"asset":"ROLLED","amount":"-200"', b'"asset":"ROLLED","amount":"-199"'),
        (ENTITLED, b'"reference":"TWIN-BACK","action":"TWIN"', b'"reference":"TWIN-BACK","action":"TWIN-NEW"'),
    ],
)
def test_a_figure_forged_where_a_rule_has_changed_is_unexplained(path, topic, stored, forged):
    assert_forgery_unexplained(path, topic, stored, forged)


def test_an_entry_that_claims_1_2_0_cannot_have_todays_result(path):
    with open_register(path) as register:
        start = register.as_of().position
        register.execute(commands.DeleteClient(member="ALFAK", short_code="ANN"))
    forge(path, lambda rows: rows[:-1] + written_by(rows[-1:], "1.2.0"))

    with open_register(path) as register:
        [found] = replay(register, after=start)
    assert ("CLIENT_BOUND" in found.text, found.may_be_changed_rule) == (True, False)


# Carrying on


def test_a_correction_with_the_same_figures_puts_each_action_right_and_changes_no_past_report(old):
    def claims():
        return [owed(old, each) for each in ("SECOND", "KIND", "BALANCE", "APART")]

    assert owed(old, "USD", type="DIVIDEND") == {FRI: 200, NEXT_TUE: -200}
    assert claims() == [
        {NEXT_TUE: 100},
        {TUE: 100, FRI: 110},
        {NEXT_TUE: -80, LATER: 100},
        {FRI: 100, NEXT_TUE: -180, LATER: 100},
    ]
    for reference in ("SECOND-TEN", "LENT-CASH", "KIND", "BALANCE-TEN", "APART-TEN"):
        restate(old, reference)
    again(old, "TWIN-OFF", reference="TWIN-OFF-AGAIN")

    assert owed(old, "USD", type="DIVIDEND") == {FRI: 100, NEXT_TUE: -100}
    assert claims() == [{NEXT_TUE: 10}, {TUE: 100, FRI: 120}, {LATER: 20}, {FRI: 100, NEXT_TUE: -100, LATER: 20}]
    assert saturdays_clr98(old) == (FOLDER / "ALFAK_CLR98_2026-03-07.xml").read_bytes()


def test_twins_can_still_be_corrected_and_a_later_action_leaves_earlier_rows_alone(old):
    again(old, "TWIN-NEW", reference="MOVED", corrects="TWIN-NEW", due=LATER)
    again(old, "KIND-SPLIT", reference="LATER", record_date=FRI, new=3)

    assert owed(old, "USD", type="DIVIDEND") == {FRI: 100, NEXT_TUE: -200, LATER: 100}
    assert sum(owed(old, "KIND").values()) == 3 * 210


def test_a_late_member_is_put_right_by_giving_the_action_again_and_then_restating_it(old):
    assert [owed(old, each, "DELTK") for each in ("LATE", "ROLLED")] == [{NEXT_TUE: 100}, {NEXT_TUE: 300}]
    again(old, "LATE")
    for reference in ("LATE-FIX", "ROLLED-5"):
        restate(old, reference)

    assert [owed(old, each, "DELTK") for each in ("LATE", "ROLLED")] == [{NEXT_TUE: 400}, {NEXT_TUE: 500}]
    assert projections.house_book(old).balanced


def test_its_next_old_trade_gets_the_stored_action_and_the_first_stays_until_that_is_restated(old):
    old.execute_all(both_sides(90, "DELTK", "BETAK", 1, NEXT_TUE, security="LATE", traded_at=moment(TUE)))
    assert owed(old, "LATE", "DELTK") == {NEXT_TUE: 104}
    restate(old, "LATE-FIX")
    assert owed(old, "LATE", "DELTK") == {NEXT_TUE: 404}


def test_a_member_that_was_rolled_back_takes_no_old_trade_until_that_is_restated(old):
    trade = both_sides(90, "DELTK", "BETAK", 1, NEXT_TUE, security="ROLLED", traded_at=moment(TUE))
    with pytest.raises(Rejected, match="'ROLLED-5' clashes with the member's 'ROLLED-3'"):
        old.execute_all(trade)
    restate(old, "ROLLED-5")
    old.execute_all(trade)
    assert owed(old, "ROLLED", "DELTK") == {NEXT_TUE: 505}


def test_rows_that_it_brought_to_nothing_bind_nothing_and_stay_in_clr98_until_their_session(old, clock):
    def dead_rows():
        return [(row.side, row.performed) for row in projections.clr98(old, "ALFAK").rows if row.security == "DEAD"]

    assert not old.as_of().tca("GAMAK", "OWN1").open_obligations
    old.execute(commands.DeleteClient(member="ALFAK", short_code="ANN"))
    old.execute(commands.DeleteTca(member="ALFAK", tca="CL1"))
    restate(old, "DEAD-OFF")
    clock.move_to(moment(NEXT_YEAR).astimezone(dt.UTC))
    assert dead_rows() == [("C", False), ("D", False)]

    nets = old.execute(commands.SettleObligations(member="ALFAK", allow_debt=True))
    assert {each.tca for each in (*nets, *projections.clr13(old, "ALFAK").rows)} == {"OWN1"}
    assert dead_rows() == [("C", False), ("D", False)]
    clock.tick(dt.timedelta(days=1))
    assert dead_rows() == []


def test_such_rows_alone_make_no_session(old, clock):
    clock.move_to(moment(LATER).astimezone(dt.UTC))
    old.execute(commands.SettleObligations(member="BETAK", allow_debt=True))
    clock.move_to(moment(NEXT_YEAR).astimezone(dt.UTC))

    assert not {"BETAK", "GAMAK"} & old.execute(commands.DetermineMarket()).keys()
    assert not {"BETAK", "GAMAK"} & old.execute(commands.SettleMarket(allow_debt=True, allow_imbalance=True)).keys()
    assert list(projections.clr13(old, "GAMAK").rows) == []
    clock.tick(dt.timedelta(days=1))
    assert list(projections.clr98(old, "GAMAK").rows) == []
