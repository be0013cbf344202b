"""An earlier release's entry is held to that release's rules. tests/release has a store with each that has changed."""

import pytest

from clearing_register.adapters import open_register, replay
from clearing_register.adapters.replaying.earlier import releases
from clearing_register.adapters.replaying.earlier.excusing import topics_of
from clearing_register.adapters.testing import Scenario
from clearing_register.domain import commands, events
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
    for name, store in {"1.0.0": "format-1", "1.1.0": "release-1.1"}.items():
        assert topics_of(name) == set((FIXTURES / store / "topics.txt").read_text().split())


def test_each_changed_rule_has_the_name_of_the_class_that_it_stands_in_for():
    kinds = [kind for release in releases.RELEASES for kind in release.changed_rules]
    assert [kind.__name__ for kind in kinds] == [kind.__base__.__name__ for kind in kinds]


def test_an_entry_that_no_changed_rule_bears_on_gives_no_difference(path):
    assert replayed(path, lambda rows: written_by(rows, "1.1.0")) == []


def test_a_forged_amount_in_an_entry_of_1_1_0_is_unexplained(path):
    def forged(rows):
        return written_by(edited(rows, events.CashPosted.topic, b'"amount":"17.00"', b'"amount":"71.00"'), "1.1.0")

    assert [(each.library, each.line, each.may_be_changed_rule) for each in replayed(path, forged)] == [
        ("1.1.0", 2, False)
    ]


def test_1_1_0_cannot_have_written_after_this_release(path):
    [found] = replayed(path, lambda rows: rows[:-1] + written_by(rows[-1:], "1.1.0"))
    assert ("cannot write after" in found.text, found.may_be_changed_rule) == (True, False)
