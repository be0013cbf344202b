"""A stored event's schema changes only with a new version and an upcaster."""

import re

import pytest

from clearing_register.adapters.testing import Scenario
from clearing_register.domain import StorageError, commands, events
from clearing_register.domain.journal.aggregate import EVENT_TYPES
from clearing_register.domain.values.releases import LIBRARY
from support.promises import FIXTURES, broken_schemas, recorded_schemas, schemas

TOPIC = events.TradingDaySet.topic


@pytest.fixture
def free_topic(monkeypatch):
    """Call it to let a class take the real one's topic, until the test ends."""
    return lambda: monkeypatch.delitem(EVENT_TYPES, TOPIC)


def test_every_released_schema_can_still_be_read():
    assert list(broken_schemas(recorded_schemas(), EVENT_TYPES)) == []


def test_every_current_schema_is_recorded():
    assert schemas().keys() <= recorded_schemas().keys(), "run: python tests/support/promises.py"


def test_the_fixture_stores_hold_every_event_of_a_released_version():
    """While the release that brings an event has no fixture store, the event may be in none."""
    stores = [path.parent for path in FIXTURES.glob("*/topics.txt")]
    held = {topic for store in stores for topic in (store / "topics.txt").read_text().split()}
    major, minor, _ = LIBRARY.split(".")
    current, previous = f"release-{major}.{minor}", f"release-{major}.{int(minor) - 1}"
    frozen = {store.name for store in stores}

    assert held <= EVENT_TYPES.keys()
    if current in frozen:
        assert sorted(EVENT_TYPES.keys() - held) == [], f"{current} is frozen: raise LIBRARY and the version"
    else:
        assert previous in frozen, f"write tests/fixtures/{previous} with that release's code"


def test_an_event_cannot_take_the_topic_of_another():
    with pytest.raises(TypeError, match=f"{TOPIC} belongs to TradingDaySet. Give Usurper its own"):

        class Usurper(events.Event):
            topic = TOPIC

    assert EVENT_TYPES[TOPIC] is events.TradingDaySet


def test_a_field_that_can_be_none_defaults_to_none_since_none_is_not_stored():
    fields = [f"{field}: {kind}" for schema in schemas().values() for field, kind in schema.items() if kind]
    assert [field for field in fields if re.search(r"None \| [^=,{}]*(,|}|$)", re.sub(r"\[.*?\]", "", field))] == []


def test_a_new_field_without_a_new_version_is_caught(free_topic):
    free_topic()

    class Changed(events.TradingDaySet):
        topic = TOPIC
        reason: str

    assert list(broken_schemas(recorded_schemas(), EVENT_TYPES)) == [f"{TOPIC} v1 changed without a new class_version"]


def test_a_new_version_without_an_upcaster_is_caught(free_topic):
    free_topic()

    class Changed(events.TradingDaySet):
        topic, class_version = TOPIC, 2
        reason: str

    assert list(broken_schemas(recorded_schemas(), EVENT_TYPES)) == [f"{TOPIC} v1 needs upcast_v1_v2"]


def test_an_old_event_is_read_through_its_upcaster(free_topic):
    with Scenario() as scenario:
        scenario.execute(commands.SetTradingDay(day=scenario.today, open=False))
        free_topic()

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
