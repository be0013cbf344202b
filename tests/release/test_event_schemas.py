"""A stored event's schema changes only with a new version and an upcaster."""

import re

import pytest

from clearing_register.adapters.testing import Scenario
from clearing_register.domain import StorageError, commands, events
from clearing_register.domain.journal.aggregate import EVENT_TYPES
from support.promises import broken_schemas, recorded_schemas, schemas

TOPIC = events.TradingDaySet.topic


@pytest.fixture
def redefinable(monkeypatch):
    """Defining an event class under a topic replaces the real one, until the test ends."""
    monkeypatch.setitem(EVENT_TYPES, TOPIC, events.TradingDaySet)


def test_every_released_schema_can_still_be_read():
    assert list(broken_schemas(recorded_schemas(), EVENT_TYPES)) == []


def test_every_current_schema_is_recorded():
    assert schemas().keys() <= recorded_schemas().keys(), "run: python tests/support/promises.py"


def test_every_stored_event_is_public():
    assert {kind.__name__ for kind in EVENT_TYPES.values()} <= set(events.__all__)


def test_a_field_that_can_be_none_defaults_to_none_since_none_is_not_stored():
    fields = [f"{field}: {kind}" for schema in schemas().values() for field, kind in schema.items() if kind]
    assert [field for field in fields if re.search(r"None \| [^=,{}]*(,|}|$)", re.sub(r"\[.*?\]", "", field))] == []


@pytest.mark.usefixtures("redefinable")
def test_a_new_field_without_a_new_version_is_caught():
    class Changed(events.TradingDaySet):
        topic = TOPIC
        reason: str

    assert list(broken_schemas(recorded_schemas(), EVENT_TYPES)) == [f"{TOPIC} v1 changed without a new class_version"]


@pytest.mark.usefixtures("redefinable")
def test_a_new_version_without_an_upcaster_is_caught():
    class Changed(events.TradingDaySet):
        topic, class_version = TOPIC, 2
        reason: str

    assert list(broken_schemas(recorded_schemas(), EVENT_TYPES)) == [f"{TOPIC} v1 needs upcast_v1_v2"]


@pytest.mark.usefixtures("redefinable")
def test_an_old_event_is_read_through_its_upcaster():
    with Scenario() as scenario:
        scenario.execute(commands.SetTradingDay(day=scenario.today, open=False))

        class Changed(events.TradingDaySet):
            topic, class_version = TOPIC, 2
            reason: str

            @staticmethod
            def upcast_v1_v2(fields):
                fields["reason"] = "not given"

        [read] = [event for _, event in scenario.register.events() if isinstance(event, Changed)]
    assert (read.open, read.reason) == (False, "not given")
    assert list(broken_schemas(recorded_schemas(), EVENT_TYPES)) == []


def test_an_event_of_a_later_version_is_refused_and_not_misread(monkeypatch):
    with Scenario() as scenario:
        with monkeypatch.context() as later:
            later.setattr(events.TradingDaySet, "class_version", 2)
            scenario.execute(commands.SetTradingDay(day=scenario.today, open=False))
            assert not scenario.state.is_trading_day(scenario.today)
        with pytest.raises(StorageError, match="a later release wrote it"):
            scenario.state.is_trading_day(scenario.today)
