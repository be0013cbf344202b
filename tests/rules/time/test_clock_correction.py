"""A journal that a wrong clock carried into the future is brought back by CorrectClock."""

import copy
import datetime as dt
import pickle

import pytest

from clearing_register.adapters import Gateway, issue_packages, open_register
from clearing_register.domain import ASTANA, ClockError, commands
from clearing_register.projections import clr20, clr82, clr99, history, verify

AHEAD, FRIDAY = "2027-03-02 20:00", "2026-03-06 10:00"


def correct(scenario, journal="ALFAK"):
    scenario.execute(commands.CorrectClock(journal=journal, reason="The clock was a year ahead"))


def client(scenario, code, identification="N1", operation="A"):
    fields = {"type": "7A", "identification": identification, "country": "398"}
    scenario.accept("CLIENTS", short_code=code, operation=operation, **fields)


@pytest.fixture
def funded(its):
    its.accept("TCA_REGISTER", tca="OWN1", type="p", pays_fees=True)
    its.deposit("OWN1", 100)
    return its


def total(state):
    return state.balance("ALFAK", "OWN1", "USD").total


def test_the_error_and_verify_point_to_the_way_back(funded):
    funded.at(AHEAD).deposit("OWN1", 5)
    funded.at(FRIDAY)
    with pytest.raises(ClockError, match="CorrectClock") as error:
        funded.deposit("OWN1", 1)
    [problem] = verify(funded.register).problems
    assert (error.value.journal, "ALFAK" in problem.text, "correct-clock" in problem.text) == ("ALFAK", True, True)


def test_the_entries_count_as_made_at_the_correction_and_stay_as_stored(funded):
    funded.at(AHEAD).deposit("OWN1", 5)
    heads, log = verify(funded.register).heads, list(funded.register.events())
    correct(funded.at(FRIDAY))
    moment = funded.now
    funded.at("11:00").deposit("OWN1", 1)

    assert [total(funded.register.as_of(at)) for at in (moment - dt.timedelta.resolution, moment, None)] == [
        100,
        105,
        106,
    ]
    [row] = clr99(funded.register, "ALFAK").rows
    assert (row.opening, [(p.credit, p.time.hour) for p in row.postings]) == (100, [(5, 10), (1, 11)])
    assert list(funded.register.events())[: len(log)] == log
    assert verify(funded.register, heads).ok
    told = [(change.recorded_at, change.text) for change in history(funded.register, "ALFAK")][-3:-1]
    assert told[0][0] == told[1][0] == moment
    assert told[1][1] == "Clock corrected, so that entries 4 to 4 count as made now: The clock was a year ahead"


def test_a_year_later_the_entries_do_not_happen_again(funded):
    funded.at(AHEAD).deposit("OWN1", 5)
    correct(funded.at(FRIDAY))
    [row] = clr99(funded.at(AHEAD).register, "ALFAK").rows
    assert (row.opening, row.postings) == (105, ())


@pytest.mark.parametrize(("written", "refused"), [("10:00:05", True), ("10:00:06", False)])
def test_it_is_refused_unless_an_entry_is_ahead(funded, written, refused):
    funded.at(written).deposit("OWN1", 5)
    command = commands.CorrectClock(journal="ALFAK", reason="Test")
    if not refused:
        funded.at("10:00").execute(command)
    funded.at("10:00").refuse_command("CLOCK_NOT_AHEAD", command)


def test_it_needs_a_journal_that_exists(its):
    its.refuse_command("UNKNOWN_MEMBER", commands.CorrectClock(journal="NONEK", reason="Test"))


def test_a_tca_is_active_and_corrected_from_the_day_after_the_correction(funded):
    funded.at(AHEAD).accept("TCA_REGISTER", tca="NEW", type="p", pays_fees=False)
    funded.accept("TCA_CORRECTION", tca="NEW", pays_fees=True, commission_tca="OWN1")
    correct(funded.at(FRIDAY))
    view = funded.state.tca("ALFAK", "NEW")
    assert (view.status, view.registered_on, view.terms.commission_tca) == ("inactive", funded.today, "OWN1")
    assert not view.terms.pays_fees
    row, _ = clr20(funded.next_day().register, "ALFAK").rows
    assert (row.status, row.pays_fees) == ("A", True)


def test_first_trading_days_follow_the_correction(its):
    its.at(AHEAD)
    client(its, "FIRST")
    client(its, "SECOND")
    its.accept("CLIENT_BOOKING", short_code="BOOKED")
    its.at("2027-03-10 10:00").accept(
        "CLIENT_ONLINE", short_code="BOOKED", type="7A", identification="N2", country="398"
    )
    client(its, "FIRST", "N3", "U")
    client(its, "SECOND", "N4", "U")
    correct(its.at(FRIDAY))
    days = {view.short_code: view.first_trading_day.day for view in its.state.short_codes("ALFAK")}
    assert days == {"FIRST": 6, "SECOND": 9, "BOOKED": 9}
    assert {row.registered_on for row in clr82(its.register, "ALFAK").rows if not row.principal} == {its.today}


def test_an_update_keeps_a_first_day_that_a_sound_clock_gave(its):
    client(its, "C1")
    client(its.at(AHEAD), "C1", "N2", "U")
    correct(its.at(FRIDAY))
    assert its.state.short_code("ALFAK", "C1").first_trading_day == dt.date(2026, 3, 2)


def test_a_suspension_made_ahead_holds_from_the_correction(its):
    its.at(AHEAD).execute(commands.SuspendMember(member="ALFAK"))
    correct(its.at(FRIDAY))
    assert its.state.member("ALFAK").status == "suspended"


def test_a_suspension_that_waited_waits_for_the_next_trading_day(its):
    details = {
        "bank_swift": "EXMPKZKA",
        "account_number": "1001",
        "recipient_name": "Alfa",
        "recipient_address": "Astana",
    }
    account = its.accept("ACC_WITHDRAW_USD", **details, currency="USD")
    its.execute(commands.DepositDefaultFund(member="ALFAK", currency="USD", amount=5, reference="F"))
    number = its.accept("GUARANTEE_WITHDRAW", account=account, currency="USD", amount=5)
    its.at(AHEAD).execute(commands.SettleWithdrawal(member="ALFAK", document_no=number))
    correct(its.at(FRIDAY))
    assert its.state.member("ALFAK").suspended_from == dt.date(2026, 3, 9)


def test_a_correction_that_was_itself_ahead_is_corrected(funded):
    funded.at("2028-01-01 10:00").accept("TCA_REGISTER", tca="NEW", type="p", pays_fees=False)
    correct(funded.at(AHEAD))
    correct(funded.at(FRIDAY))
    assert funded.state.tca("ALFAK", "NEW").active_from == dt.date(2026, 3, 7)
    assert verify(funded.register).ok


def test_a_junk_file_in_the_house_journal_holds_up_no_member(funded):
    Gateway(funded.at(AHEAD).register).receive(b"junk")
    funded.at(FRIDAY).accept("CLIENT_BOOKING", short_code="B1")
    with pytest.raises(ClockError, match="house"):
        funded.admit("BETAK")
    correct(funded, "house")
    funded.admit("BETAK")
    assert verify(funded.register).ok


def test_one_members_fault_holds_up_no_other_members_package(funded, tmp_path):
    funded.admit("BETAK")
    funded.at(AHEAD).deposit("OWN1", 5)
    with pytest.raises(ClockError, match="ALFAK"):
        issue_packages(funded.at(FRIDAY).register, tmp_path / "out")
    assert [path.parent.name for path in (tmp_path / "out").rglob("*.zip")] == ["BETAK"]


def test_several_journals_are_corrected_in_one_batch(funded):
    funded.at(AHEAD).admit("BETAK")
    batch = [commands.CorrectClock(journal=journal, reason="Test") for journal in ("BETAK", "house")]
    funded.at(FRIDAY).register.execute_all(batch)
    assert funded.state.member("BETAK").registered_on == funded.today
    assert verify(funded.register).ok


def test_a_host_can_ask_for_a_guard_against_a_leap(store):
    now = [dt.datetime(2026, 3, 2, 10, tzinfo=ASTANA)]
    gap, suspend = dt.timedelta(days=4), commands.SuspendMember(member="ALFAK")
    with open_register(store, sandbox=True, clock=lambda: now[0], max_gap=gap) as register:
        now[0] += gap + dt.timedelta.resolution
        with pytest.raises(ClockError, match="after the store's last entry"):  # which is its creation
            register.execute(commands.RegisterMember(member="ALFAK", name="Example", identification="TIN1"))
        now[0] -= gap + dt.timedelta.resolution
        for member in ("ALFAK", "BETAK"):
            now[0] += gap
            register.execute(commands.RegisterMember(member=member, name="Example", identification="TIN1"))
        now[0] += gap + dt.timedelta.resolution
        with pytest.raises(ClockError, match="after the store's last entry"):
            register.execute(suspend)
        now[0] -= dt.timedelta.resolution
        register.execute(suspend)  # idle for longer than the gap, but the store was not


def test_astana_survives_pickling_and_copying():
    moment = dt.datetime(2026, 3, 2, 10, tzinfo=ASTANA)
    for again in (pickle.loads(pickle.dumps(moment)), copy.deepcopy(moment)):
        assert (again, again.tzinfo is ASTANA) == (moment, True)


def test_fees_do_not_fall_on_a_commission_tca_that_was_deleted_under_the_wrong_clock(its):
    own = {"type": "p", "pays_fees": True}
    its.accept("TCA_REGISTER", {"tca": "FEES", **own}, {"tca": "OWN1", "commission_tca": "FEES", **own})
    its.at("2026-03-03 19:30").accept("TCA_CORRECTION", tca="OWN1", pays_fees=True)
    its.at(AHEAD).accept("TCA_DELETE", tca="FEES")
    correct(its.at("2026-03-03 19:40"))

    its.trade(side="B", tca="OWN1", security="EXMP", price="1", quantity="1", clearing_fee="5")

    assert {owed.tca for owed in its.state.obligations("ALFAK")} == {"OWN1"}
