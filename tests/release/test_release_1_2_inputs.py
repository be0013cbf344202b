"""A store in which release 1.2.0 took inputs that are now refused. Its `story.py` tells the cases."""

import runpy

import pytest

from clearing_register import projections
from clearing_register.adapters import Gateway, import_log, open_register, replay
from clearing_register.adapters.testing import Scenario
from clearing_register.domain import commands, events
from support.lifecycles import client, correction, deletion, march
from support.messages import codes_of
from support.promises import FIXTURES
from support.tampering import edited, forge

STORED = FIXTURES / "release-1.2-inputs"
story = runpy.run_path(str(STORED / "story.py"))


@pytest.fixture
def path(tmp_path):
    import_log(STORED / "register.jsonl", tmp_path / "r.db")
    return tmp_path / "r.db"


@pytest.fixture
def old(path):
    """Upgraded on the day of its last entry."""
    with Scenario("2026-03-03 12:00", store=path) as scenario:
        yield scenario


def unexplained(register):
    return [str(each) for each in replay(register) if not each.may_be_changed_rule]


def assert_sound(register):
    assert (projections.verify(register).problems, unexplained(register)) == ((), [])


def test_it_verifies_and_each_difference_on_replay_is_a_changed_rule(old):
    assert_sound(old.register)
    assert {each.journal for each in replay(old.register)} >= {"ALFAK", "BETAK"}


def test_an_amount_forged_in_a_resent_message_is_unexplained(path):
    def forged(rows):
        resent = [row for row in rows if row.topic == events.WithdrawalOrdered.topic and b'"2.00"' in row.state][1]
        return [*(edited([row], row.topic, b'"2.00"', b'"9.00"')[0] if row is resent else row for row in rows)]

    forge(path, forged)
    with open_register(path) as register:
        assert any("amount" in text for text in unexplained(register))


def test_old_requests_and_files_are_still_answered_as_they_were(old):
    position = old.state.position

    results = [old.register.execute(command, request_id=name) for name, command in story["REQUESTS"].items()]
    answers = [Gateway(old.register).receive(story["claim"]("77", day, 2)) for day in (2, 3)]

    assert results[1] == "EXMPKZKA_100200300.0"
    assert [(answer.accepted, answer.redelivered) for answer in answers] == [(True, True)] * 2
    assert old.state.position == position


def test_a_message_from_before_the_upgrade_is_not_paid_again_under_another_date(old):
    assert codes_of(Gateway(old.register).receive(story["claim"]("78", 3, 5))) == [["NUMBER_REUSED"]]


def test_what_is_spoilt_can_be_kept_through_an_update_and_used(old):
    old.execute(commands.UpdateMember(member="ALFAK", language="RU"))
    old.accept(
        "CLIENTS",
        client("ANN", "U", identification="#REF!", name="?нна Example", cross_trades=True),
        client("ZERO", "U", type="1", identification="0000000000", country=None, cross_trades=True),
    )
    old.accept("TCA_CORRECTION", correction("OWN1"))
    old.accept("TCA_CORRECTION", correction("SEP", client="DESK2", pays_fees=True), sender="BETAK")
    old.accept("CLAIM_WITHDRAW", story["CLAIM"] | {"amount": 3})

    assert old.state.member("ALFAK").name == "?аза? Example Firm"
    assert old.state.can_trade("ALFAK", "ANN")
    old.refuse(
        "LOST_VALUE", "CLIENTS", client("NEW", identification="#REF!"), client("NIL", "U", identification="#REF!")
    )
    assert_sound(old.register)


def test_what_is_spoilt_can_be_corrected_or_deleted(old):
    old.execute(commands.UpdateMember(member="ALFAK", name="Қазақ Example Firm"))
    old.execute(commands.UpdateMember(member="ALFAK", identification="TIN990140000001"))
    old.accept("CLIENTS", client("ANN", "U"), client("BOB", "U"), deletion("NIL"), deletion("ZERO"))
    for order in old.state.pending_orders("ALFAK"):
        old.accept("CANCEL_WITHDRAW", document_no=order.document_no)
    old.accept("ACC_WITHDRAW_DELETE", account="EXMPKZKA_100200300.0")

    assert old.state.short_code("ALFAK", "BOB").stopped_because == "unconfirmed"
    assert_sound(old.register)


def test_the_members_own_code_has_followed_it_since_its_tin_changed(old):
    def rows(day):
        report = projections.clr82(old.register, "BETAK", march(day))
        return {row.short_code: (row.principal, row.identification, row.status) for row in report.rows}

    assert rows(2)["DESK2"] == (True, "TIN1", "A")
    assert rows(3)["DESK2"] == rows(3)["DESK3"] == (True, "TIN2", "A")
    assert rows(3)["OTHER"] == (False, "TIN1", "a")
