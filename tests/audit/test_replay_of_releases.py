"""An earlier release's entry is held to that release's rules. tests/release has a store with each that has changed."""

import pytest

from clearing_register.adapters import open_register, replay
from clearing_register.adapters.replaying.earlier.excusing import topics_of
from clearing_register.adapters.testing import Scenario
from clearing_register.domain import commands, events
from clearing_register.domain.journal.aggregate import EVENT_TYPES
from clearing_register.domain.values.releases import LIBRARY
from support.audit_story import fund
from support.promises import FIXTURES
from support.tampering import edited, forge, written_by

CASH = {"member": "ALFAK", "tca": "OWN1", "currency": "USD"}


@pytest.fixture
def path(tmp_path):
    """A batch that deposits 11 and 17."""
    with Scenario(store=tmp_path / "r.db") as its:
        fund(its)
        its.register.execute_all([commands.DepositFunds(**CASH, amount=n, reference=f"D{n}") for n in (11, 17)])
    return tmp_path / "r.db"


def replayed(path, change):
    forge(path, change)
    with open_register(path) as register:
        return list(replay(register))


def test_the_table_has_the_topics_of_each_frozen_store():
    stores = {"1.0.0": "format-1", "1.1.0": "release-1.1", "1.2.0": "release-1.2", "1.3.0": "release-1.3"}
    for name, store in stores.items():
        assert topics_of(name) == set((FIXTURES / store / "topics.txt").read_text().split())


def test_the_table_has_every_topic_that_this_release_writes():
    assert topics_of(LIBRARY) == EVENT_TYPES.keys(), "list it in adapters/replaying/earlier/releases.py"


def test_an_entry_that_no_changed_rule_bears_on_gives_no_difference(path):
    assert replayed(path, lambda rows: written_by(rows, "1.1.0")) == []


@pytest.mark.parametrize("library", ["1.1.0", "1.1.7", "1.2.0", "1.2.99", LIBRARY, "no release"])
def test_a_forged_amount_is_unexplained_under_any_release_but_a_later_one(path, library):
    def forged(rows):
        return written_by(edited(rows, events.CashPosted.topic, b'"amount":"17.00"', b'"amount":"71.00"'), library)

    assert [(each.library, each.line, each.may_be_changed_rule) for each in replayed(path, forged)] == [
        (library, 2, False)
    ]


def test_a_release_from_before_the_first_is_excused_nothing(path):
    found = replayed(path, lambda rows: written_by(rows, "0.9.0"))
    assert found
    assert not any(each.may_be_changed_rule for each in found)


def test_1_1_0_cannot_have_written_after_this_release(path):
    [found] = replayed(path, lambda rows: rows[:-1] + written_by(rows[-1:], "1.1.0"))
    assert ("cannot write after" in found.text, found.may_be_changed_rule) == (True, False)
