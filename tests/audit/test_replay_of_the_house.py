"""A transaction may miss what the house writes meanwhile, and nothing that it cannot have missed."""

import datetime as dt
import json

import pytest

from clearing_register.adapters import Gateway, open_register, replay
from clearing_register.adapters.messages import gateway
from clearing_register.adapters.testing import Scenario
from clearing_register.domain import commands, events
from support.audit_story import person
from support.tampering import edited, forge, is_entry, written_by

TUESDAY = dt.date(2026, 3, 3)
CLOSE_TUESDAY = commands.SetTradingDay(day=TUESDAY, open=False)
BOOKED = events.ShortCodeBooked.topic


@pytest.fixture
def path(tmp_path):
    return tmp_path / "r.db"


def replayed(path):
    with open_register(path) as register:
        return list(replay(register))


def securities(count):
    return [commands.RegisterSecurity(security=f"S{number}", name="Example") for number in range(count)]


def entries(scenario, journal):
    sealed = (event for _, event in scenario.register.events() if isinstance(event, events.EntrySealed))
    return [entry for entry in sealed if entry.journal == journal]


def book_while_the_house_writes(path, meanwhile):
    """The second line is decided on the calendar that the first one read."""

    def veto(command):
        if command.short_code == "C2":
            with open_register(path) as other:
                for each in meanwhile:
                    other.execute(each)

    with Scenario(store=path, veto=veto) as its:
        its.accept("CLIENT_BOOKING", {"short_code": "C1"}, {"short_code": "C2"})
        assert its.state.short_code("ALFAK", "C2").first_trading_day == TUESDAY


def booked_for_tuesday(house_entry):
    """A booking made as if Tuesday were open, by an entry that names that entry of the house, or none."""

    def change(rows):
        *before, entry = edited(rows, BOOKED, b'"first_day":"2026-03-04"', b'"first_day":"2026-03-03"')
        assert is_entry(entry)
        fields = json.loads(entry.state) | {"house_entry": house_entry}
        return [*before, entry._replace(state=json.dumps(fields).encode())]

    return change


def test_an_entry_records_the_house_entry_that_it_read_unless_it_wrote_the_house_or_did_not_read_it(its):
    its.execute(CLOSE_TUESDAY)
    its.accept("CLIENT_BOOKING", short_code="C1")
    its.execute(commands.SuspendMember(member="ALFAK"))

    assert [entry.house_entry for entry in entries(its, "ALFAK")] == [None, 3, None]
    assert {entry.house_entry for entry in entries(its, "house")} == {None}


@pytest.mark.parametrize("library", ["this one", "1.1.0", None])
@pytest.mark.parametrize("meanwhile", [[CLOSE_TUESDAY, *securities(30)], [*securities(30), CLOSE_TUESDAY]])
def test_any_number_of_entries_that_the_house_wrote_meanwhile_is_no_difference(path, meanwhile, library):
    book_while_the_house_writes(path, meanwhile)
    if library != "this one":
        forge(path, lambda rows: written_by(rows, library))

    assert [found for found in replayed(path) if found.journal == "ALFAK"] == []


@pytest.mark.parametrize("house_entry", [2, None])
@pytest.mark.parametrize(("time", "could_be_missed"), [("11:00:00", True), ("11:00:01", False)])
def test_of_the_entries_that_were_missed_only_the_first_can_be_much_older(path, house_entry, time, could_be_missed):
    with Scenario("2026-03-02 01:00", store=path) as its:
        its.execute(CLOSE_TUESDAY)
        its.at("10:00").execute(*securities(1))
        its.at(time).accept("CLIENT_BOOKING", short_code="C1")
    forge(path, booked_for_tuesday(house_entry))

    assert [found.may_be_changed_rule for found in replayed(path)] == ([] if could_be_missed else [False])


@pytest.mark.parametrize("house_entry", [None, 0, 2, 4, 5])
@pytest.mark.parametrize("jointly", [False, True])
def test_an_entry_cannot_have_missed_what_came_before_or_with_its_journals_last_entry(path, house_entry, jointly):
    with Scenario(store=path) as its:
        own = commands.OpenTca(member="ALFAK", tca="OWN1", type="e")
        for batch in [[own, CLOSE_TUESDAY]] if jointly else [[CLOSE_TUESDAY], [own]]:
            its.register.execute_all(batch)
        its.accept("CLIENT_BOOKING", short_code="C1")
    forge(path, booked_for_tuesday(house_entry))

    [found] = replayed(path)
    expected = "first_day is 2026-03-03, not 2026-03-04" if house_entry is None else f"read entry {house_entry} of"
    assert (expected in found.text, found.may_be_changed_rule) == (True, False)


@pytest.mark.parametrize("house_entry", [4, None])
@pytest.mark.parametrize(
    ("others_wrote", "could_be_missed"),
    [
        (["02:00:01"], True),
        (["01:00", "02:00:00"], True),
        (["01:00", "02:00:01"], False),
        (["01:00", "09:59:59", "10:30"], False),
        (["01:00", "10:00:00"], True),
    ],
)
def test_another_members_entries_show_that_a_change_was_long_committed(
    path, house_entry, others_wrote, could_be_missed
):
    with Scenario("2026-03-02 01:00", store=path) as its:
        its.admit("BETAK")
        its.execute(*securities(1))
        its.execute(CLOSE_TUESDAY)
        for number, time in enumerate(others_wrote):
            its.at(time).execute(commands.OpenTca(member="BETAK", tca=f"OWN{number}", type="e"))
        its.at("11:00").accept("CLIENT_BOOKING", short_code="C1")
    forge(path, booked_for_tuesday(house_entry))

    assert [found.may_be_changed_rule for found in replayed(path)] == ([] if could_be_missed else [False])


def test_an_entry_is_held_to_the_house_entry_that_it_names(path):
    with Scenario(store=path) as its:
        its.execute(CLOSE_TUESDAY)
        its.accept("CLIENT_BOOKING", short_code="C1")
    forge(path, booked_for_tuesday(house_entry=3))

    assert ["first_day is 2026-03-03" in found.text for found in replayed(path)] == [True]


@pytest.mark.parametrize(
    ("sender", "meanwhile"),
    [
        ("BETAK", commands.RegisterMember(member="BETAK", name="Beta", identification="TIN2", country="398")),
        ("ALFAK", commands.UpdateMember(member="ALFAK", edms_code="ALFA2")),
    ],
)
def test_a_sender_that_came_or_went_while_its_file_was_being_read_is_no_difference(its, monkeypatch, sender, meanwhile):
    def holder_then_change(house, code):
        monkeypatch.undo()
        its.execute(meanwhile)
        return gateway.holder_of(house, code)

    monkeypatch.setattr(gateway, "holder_of", holder_then_change)
    its.refuse("UNKNOWN_SENDER", "CLIENTS", person("C1"), sender=sender)

    assert list(replay(its.register)) == []


def test_a_letter_whose_senders_code_changed_while_it_was_being_read_is_no_difference(its, monkeypatch):
    def journal_then_change(house, firm):
        monkeypatch.undo()
        its.execute(commands.UpdateMember(member="ALFAK", edms_code="ALFA3"))
        return gateway.journal_for_paper(house, firm)

    its.execute(commands.UpdateMember(member="ALFAK", edms_code="ALFA2"))
    monkeypatch.setattr(gateway, "journal_for_paper", journal_then_change)
    answer = Gateway(its.register).receive(b"%PDF-1.4 a letter", "LETTER_1.pdf", "ALFA2@REGISTER")

    assert (b"ALFAK-" in answer.content, list(replay(its.register))) == (True, [])
