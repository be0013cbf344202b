"""An earlier release's entry is excused what the table of releases lists, and nothing else.

The rules here are made up: a store is written as release 1.1.0, and then a rule changes.
"""

from dataclasses import replace
from decimal import Decimal

import pytest

from clearing_register.adapters import open_register, replay
from clearing_register.adapters.messages.types import message_types
from clearing_register.adapters.replaying import releases
from clearing_register.adapters.replaying.changes import AddedField, ChangedRule, LookUp
from clearing_register.adapters.replaying.excusing import topics_of
from clearing_register.adapters.testing import Scenario
from clearing_register.domain import Rejected, ResultCode, commands, events
from support.audit_story import ACCOUNT, fund
from support.promises import FIXTURES
from support.tampering import edited, forge, written_by

POSTED = events.CashPosted.topic
CASH = {"member": "ALFAK", "tca": "OWN1", "currency": "USD"}
NO_THIRTEEN = ChangedRule(
    says="13 is refused.", requests={"PostEntry", "CLAIM_WITHDRAW"}, now_refused={ResultCode.DUPLICATE_REFERENCE}
)
ONE_MORE = ChangedRule(
    says="An entry of 13 posts 14.",
    requests={"PostEntry"},
    other_values={events.CashPosted: {"amount", "balance.*"}},
    only_if=lambda case: Decimal(case.arguments["amount"]) == 13 and case.before.tca("ALFAK", "OWN1") is not None,
)


@pytest.fixture
def path(tmp_path):
    """A batch that credits 11, 13 and deposits 17, and then a file that claims 13 and 19."""
    with Scenario(store=tmp_path / "r.db") as its:
        fund(its)
        entries = [
            commands.PostEntry(**CASH, side="credit", operation=5, amount=n, reference=f"E{n}") for n in (11, 13)
        ]
        its.register.execute_all([*entries, commands.DepositFunds(**CASH, amount=17, reference="D17")], request_id="R")
        claim = {"tca": "OWN1", "account": ACCOUNT, "currency": "USD"}
        its.accept("CLAIM_WITHDRAW", claim | {"amount": 13}, claim | {"amount": 19})
    return tmp_path / "r.db"


@pytest.fixture
def listed(monkeypatch):
    def under_1_1_0(**changes):
        table = [replace(each, **changes) if each.name == "1.1.0" else each for each in releases.RELEASES]
        monkeypatch.setattr(releases, "RELEASES", table)

    return under_1_1_0


@pytest.fixture
def thirteen(monkeypatch):
    """Changes what a command does with an amount of 13."""

    def change(kind, handle):
        usual = kind._handle

        def changed(self, books):
            return handle(self, books, usual) if self.amount == 13 else usual(self, books)

        changed.__annotations__ = usual.__annotations__
        monkeypatch.setattr(kind, "_handle", changed)

    return change


def refuse(*_):
    raise Rejected(ResultCode.DUPLICATE_REFERENCE, value="13", document_no="X")


def one_more(command, books, usual):
    return usual(command.model_copy(update={"amount": Decimal("14.00")}), books)


def replayed_as(library, path, change=lambda rows: rows):
    forge(path, lambda rows: written_by(change(rows), library))
    with open_register(path) as register:
        return list(replay(register))


def unexplained(found):
    return [each.text for each in found if not each.may_be_changed_rule]


def test_the_table_has_the_topics_of_each_frozen_store_and_names_only_real_requests():
    for name, store in {"1.0.0": "format-1", "1.1.0": "release-1.1"}.items():
        assert topics_of(name) == set((FIXTURES / store / "topics.txt").read_text().split())
    requests = {name for release in releases.RELEASES for rule in release.changed_rules for name in rule.requests}
    assert requests <= {*commands.__all__, *message_types("its"), *message_types("spb")}


def test_a_forged_amount_in_an_entry_of_1_1_0_is_unexplained(path):
    found = replayed_as("1.1.0", path, lambda rows: edited(rows, POSTED, b'"amount":"17.00"', b'"amount":"71.00"'))

    assert [(each.library, each.line, each.may_be_changed_rule) for each in found] == [("1.1.0", 3, False)]


def test_1_1_0_cannot_have_written_after_this_release(path):
    forge(path, lambda rows: rows[:-1] + written_by(rows[-1:], "1.1.0"))
    with open_register(path) as register:
        assert ["cannot write after" in text for text in unexplained(replay(register))] == [True]


@pytest.mark.parametrize(
    ("kind", "handle", "rule"),
    [
        (commands.PostEntry, refuse, NO_THIRTEEN),
        (commands.WithdrawCollateral, refuse, NO_THIRTEEN),
        (commands.PostEntry, one_more, ONE_MORE),
    ],
)
def test_a_change_and_what_follows_from_it_is_excused_only_if_it_is_listed(path, listed, thirteen, kind, handle, rule):
    thirteen(kind, handle)
    assert unexplained(replayed_as("1.1.0", path))

    listed(changed_rules=(replace(rule, requests={"DepositFunds"}),))
    assert unexplained(replayed_as("1.1.0", path))

    listed(changed_rules=(rule,))
    found = replayed_as("1.1.0", path)
    assert (len({each.line for each in found}), unexplained(found)) == (2, [])


@pytest.mark.parametrize(("handle", "rule"), [(refuse, NO_THIRTEEN), (one_more, ONE_MORE)])
@pytest.mark.parametrize("amount", [b"11", b"17"])
def test_a_changed_rule_hides_no_forged_amount_before_or_after_its_line(path, listed, thirteen, handle, rule, amount):
    thirteen(commands.PostEntry, handle)
    listed(changed_rules=(rule,))

    found = replayed_as("1.1.0", path, lambda rows: edited(rows, POSTED, b'"amount":"' + amount, b'"amount":"99'))

    assert ["amount is 99.00" in text for text in unexplained(found)] == [True]


def test_a_changed_rule_excuses_only_its_own_fields(path, listed, thirteen):
    thirteen(commands.PostEntry, one_more)
    listed(changed_rules=(ONE_MORE,))

    found = replayed_as("1.1.0", path, lambda rows: edited(rows, POSTED, b'"E13"', b'"E31"'))

    assert any("reference is 'E31'" in text for text in unexplained(found))


def test_a_changed_rule_excuses_nothing_in_this_releases_entries(path, listed, thirteen):
    thirteen(commands.PostEntry, refuse)
    listed(changed_rules=(NO_THIRTEEN,))

    with open_register(path) as register:
        assert [(each.line, each.may_be_changed_rule) for each in replay(register)] == [(2, False)]


def test_a_line_that_was_refused_under_a_rule_that_is_gone_is_excused(tmp_path, listed, thirteen, monkeypatch):
    with Scenario(store=tmp_path / "r.db") as its:
        fund(its)
        thirteen(commands.WithdrawCollateral, refuse)
        its.refuse("DUPLICATE_REFERENCE", "CLAIM_WITHDRAW", tca="OWN1", account=ACCOUNT, currency="USD", amount=13)
        monkeypatch.undo()

    for code, is_excused in [(ResultCode.DUPLICATE_REFERENCE, True), (ResultCode.UNKNOWN_TCA, False)]:
        listed(changed_rules=(ChangedRule(says="13 is taken.", requests={"CLAIM_WITHDRAW"}, once_refused={code}),))
        assert [each.may_be_changed_rule for each in replayed_as("1.1.0", tmp_path / "r.db")] == [is_excused]


def test_an_event_that_only_one_release_gives_is_excused_by_its_kind(path, listed):
    def without_reservations(rows):
        return [row for row in rows if row.topic != events.FundsReserved.topic]

    for kind, is_excused in [(events.FundsReserved, True), (events.FundsReleased, False)]:
        listed(changed_rules=(ChangedRule(says="It reserves.", requests={"CLAIM_WITHDRAW"}, other_events={kind}),))
        found = replayed_as("1.1.0", path, without_reservations)
        assert [each.may_be_changed_rule for each in found] == [is_excused] * 2


def test_look_ups_that_changed_and_fields_that_were_added_are_no_difference(path, listed):
    def as_it_was(rows):
        rows = [row for row in rows if row.topic != events.PendingOrdersNoted.topic]
        return [
            row._replace(state=row.state.replace(b',"reference":"E11"', b"")) if row.topic == POSTED else row
            for row in rows
        ]

    assert len(unexplained(replayed_as("1.1.0", path, as_it_was))) == 3

    listed(changed_lookups=(LookUp(events.PendingOrdersNoted, key="other/"),))
    assert len(replayed_as("1.1.0", path)) == 3

    listed(
        changed_lookups=(LookUp(events.PendingOrdersNoted),), added_fields=(AddedField(events.CashPosted, "reference"),)
    )
    assert replayed_as("1.1.0", path) == []
