"""A store written in format 1 opens, whole, in every later release. The fixtures are never regenerated."""

import datetime as dt
import shutil
from decimal import Decimal

import pytest

from clearing_register import projections
from clearing_register.adapters import Gateway, import_log, to_xml
from clearing_register.adapters.testing import Scenario
from clearing_register.domain import commands, events
from support.promises import FIXTURES

FORMAT_1 = FIXTURES / "format-1"
NEXT_MORNING = "2026-03-05 09:00"


@pytest.fixture
def old(store):
    """The SQLite file itself, or in PostgreSQL the export that was made with it."""
    if store.startswith("postgresql:"):
        import_log(FORMAT_1 / "register.jsonl", store)
    else:
        shutil.copy(FORMAT_1 / "register.db", store)
    with Scenario(NEXT_MORNING, store=store) as scenario:
        yield scenario


def test_it_holds_every_event_type_of_format_1(old):
    assert {event.topic for _, event in old.register.events()} == set((FORMAT_1 / "topics.txt").read_text().split())


def test_it_verifies_against_its_saved_heads(old):
    heads = (FORMAT_1 / "heads.txt").read_text().split()
    found = projections.verify(old.register, heads)
    assert (found.problems, [str(head) for head in found.heads]) == ((), heads)


def test_it_gives_the_reports_that_it_gave(old):
    expected = sorted((FORMAT_1 / "reports").iterdir())
    assert len(expected) == 18
    for path in expected:
        member, code, day = path.stem.split("_")
        report = getattr(projections, code.lower())(old.register, member, dt.date.fromisoformat(day))
        assert to_xml(report).decode() == path.read_text("utf-8"), path.name


def test_its_files_are_still_redeliveries(old):
    files = [event for _, event in old.register.events() if isinstance(event, events.FileAnswered)]
    taken_in = [file for file in files if all(refusal.line for refusal in file.refusals)]
    before = old.state.position
    assert [Gateway(old.register).receive(file.content).content for file in taken_in] == [f.answer for f in taken_in]
    assert len(taken_in) > 20
    assert old.state.position == before


def test_its_look_ups_still_answer(old):
    old.register.execute(commands.ResumeMember(member="ALFAK"), request_id="R1")
    claim = {"tca": "OWN1", "account": "EXMPKZKA_1001", "currency": "USD", "amount": 1}
    old.refuse("DUPLICATE_APPLICATION", "CLAIM_WITHDRAW", **claim, application_id="W1")
    old.refuse("ACCOUNT_HAS_PENDING_ORDER", "ACC_WITHDRAW_DELETE", account="EXMPKZKA_1001")
    old.refuse_command(
        "DUPLICATE_REFERENCE", commands.DepositDefaultFund(member="ALFAK", currency="USD", amount=1, reference="F1")
    )
    client = {"operation": "A", "country": "398"}
    old.accept("CLIENTS", **client, short_code="SAME", type="7A", identification="N0000002")
    assert old.state.short_code("ALFAK", "SAME").first_trading_day == dt.date(2026, 3, 6)
    old.accept("CLIENTS", **client, short_code="TIER2", type="22", identification="REG00042/N0000009/860")


def test_it_can_be_written_to_and_still_verifies(old):
    before = old.state.balance("ALFAK", "OWN1", "USD")
    [pending] = old.state.pending_orders("ALFAK")
    old.execute(commands.SettleWithdrawal(member="ALFAK", document_no=pending.document_no))
    old.accept("CLIENT_ONLINE", short_code="B1", type="7A", identification="N0000003", country="398")
    assert old.state.balance("ALFAK", "OWN1", "USD").total == before.total - Decimal(40)
    assert projections.verify(old.register, (FORMAT_1 / "heads.txt").read_text().split()).problems == ()
