"""The view that a risk gateway keeps."""

import time

import pytest

from clearing_register.adapters import open_register
from clearing_register.adapters.testing import Scenario
from clearing_register.domain import commands
from clearing_register.domain.state import live as module

SUSPEND = commands.SuspendClient(member="ALFAK", short_code="C1")


def add(scenario, code, identification="N1", type="7A"):
    scenario.accept("CLIENTS", short_code=code, operation="A", type=type, identification=identification, country="398")
    scenario.execute(commands.ConfirmClientDocuments(member="ALFAK", short_codes=[code]))


@pytest.fixture
def shared(store):
    """A scenario with a client that can trade, and a second register on its store."""
    with Scenario(store=store) as scenario, open_register(store) as other:
        add(scenario, "C1")
        yield scenario, other


def test_its_own_registers_writes_show_at_once(its):
    live = its.register.live(max_age=3600)
    assert not live.can_trade("ALFAK", "c1")
    add(its, "C1")
    assert live.can_trade("ALFAK", "c1")
    its.execute(SUSPEND)
    assert not live.can_trade("ALFAK", "c1")


def test_a_members_suspension_stops_every_code(its):
    add(its, "C1")
    live = its.register.live(max_age=3600)
    assert [live.can_trade("ALFAK", code) for code in ("C1", "ALFAK")] == [True, True]
    its.execute(commands.SuspendMember(member="ALFAK"))
    assert [live.can_trade("ALFAK", code) for code in ("C1", "ALFAK")] == [False, False]


def test_a_second_tier_client_stops_with_its_broker(its):
    add(its, "BROKER", "REG42", "7")
    add(its, "TIER2", "REG42/N0000009/860", "22")
    live = its.register.live(max_age=3600)
    assert live.can_trade("ALFAK", "TIER2")
    its.accept("CLIENTS", short_code="BROKER", operation="D")
    assert not live.can_trade("ALFAK", "TIER2")


def test_midnight_shows_at_once_and_a_clock_put_back_does_too(its):
    add(its, "C1")
    add(its, "C2")
    live = its.at("23:59:59").register.live(max_age=3600)

    def answers():
        return live.can_trade("ALFAK", "C2"), live.can_cross_trade("ALFAK", "C1")

    assert answers() == (False, True)
    its.next_day()
    assert answers() == (True, False)
    its.at("2026-03-02 09:00")
    assert answers() == (False, False)


def test_another_writer_shows_after_max_age_though_the_clock_is_frozen(shared):
    scenario, other = shared
    patient, prompt = scenario.register.live(max_age=3600), scenario.register.live(max_age=0.02)
    assert [live.can_trade("ALFAK", "C1") for live in (patient, prompt)] == [True, True]
    other.execute(SUSPEND)
    time.sleep(0.03)
    assert [live.can_trade("ALFAK", "C1") for live in (patient, prompt)] == [True, False]
    scenario.at("11:00")
    assert not patient.can_trade("ALFAK", "C1")


def test_a_long_way_behind_it_starts_afresh(shared, monkeypatch):
    scenario, other = shared
    monkeypatch.setattr(module, "_MOST_ROWS", 1)
    live = scenario.register.live(max_age=0)
    assert live.can_trade("ALFAK", "C1")
    other.execute(SUSPEND)
    assert not live.can_trade("ALFAK", "C1")


def test_an_entry_ahead_of_the_clock_shows_when_its_time_comes(its):
    add(its, "C1")
    its.at("12:00").execute(SUSPEND)
    live = its.at("11:00").register.live(max_age=60)
    assert live.can_trade("ALFAK", "C1")
    its.at("12:00")
    assert not live.can_trade("ALFAK", "C1")


def test_memory_is_bounded_whatever_is_asked(monkeypatch):
    monkeypatch.setattr(module, "MOST_ANSWERS", 10)
    with Scenario() as its:
        add(its, "C1")
        live = its.register.live()
        assert not any(live.can_trade("ALFAK", f"X{n}") for n in range(50))
        assert (len(live._answers), live.can_trade("ALFAK", "C1")) == (10, True)


@pytest.mark.parametrize("max_age", [-1, float("nan"), 86401])
def test_an_impossible_age_is_an_error(max_age):
    with Scenario() as its, pytest.raises(ValueError, match="max_age"):
        its.register.live(max_age)


def test_an_unconfirmed_client_that_shows_a_broker_to_be_the_member_stops_its_clients(spb):
    spb.execute(commands.UpdateMember(member="ALFAK", identification="9909000004/REG1"))
    add(spb, "BROKER", "TIN77", "7")
    add(spb, "TIER2", "TIN77/N1/860", "22")
    live = spb.register.live(max_age=3600)
    alias = {"short_code": "SELF", "type": "6", "identification": "9909000004/TIN77", "country": "398"}
    assert live.can_trade("ALFAK", "TIER2")

    spb.accept("CLIENTS", alias | {"operation": "A"})
    assert not live.can_trade("ALFAK", "TIER2")

    spb.accept("CLIENTS", alias | {"operation": "U", "type": "7A", "identification": "N5"})
    assert live.can_trade("ALFAK", "TIER2")
