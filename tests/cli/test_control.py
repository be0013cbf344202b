"""Every subcommand that writes or rehearses passes the host's policy, and says who ran it."""

import json
import sys
from pathlib import Path

import pytest

DEPOSIT = {"command": "deposit-funds", "member": "ALFAK", "tca": "OWN1", "currency": "USD", "amount": 5}


@pytest.fixture
def guarded(funded, monkeypatch, tmp_path):
    """The store requires a policy, and there is a file for each way in."""
    Path("controls.py").write_text("def no(command, actor):\n    return f'not by {actor}'\nyes = lambda *_: None\n")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "controls", raising=False)
    message = Path(funded.tcas("OWN2")).rename("message.txt")
    Path("inbox/ALFAK@REGISTER").mkdir(parents=True)
    Path("inbox/ALFAK@REGISTER/message.txt").write_bytes(message.read_bytes())
    Path("batch.jsonl").write_text(json.dumps(DEPOSIT | {"reference": "A"}))
    funded.ok("require-policy --required")
    funded.now = "2026-03-03 10:00"
    return funded


@pytest.mark.parametrize(
    "line",
    [
        "submit message.txt",
        "check message.txt",
        "serve inbox outbox --once",
        "batch batch.jsonl",
        "batch batch.jsonl --dry-run",
        "suspend-member --member ALFAK",
        "correct-clock --journal ALFAK --reason Ahead",
        "close-day --outbox out",
    ],
)
def test_no_way_in_goes_round_the_policy(guarded, monkeypatch, line):
    without = guarded(line)
    assert (without.code, "requires a policy" in without.err) == (2, True)
    monkeypatch.setenv("CLEARING_REGISTER_ACTOR", "night desk")
    refused = guarded(line, "--policy", "controls:no")
    assert (refused.code, "not by night desk" in refused.out + refused.err) == (1, True)


def test_the_policy_may_come_from_the_environment_and_reading_needs_none(guarded, monkeypatch):
    assert "requires a policy" in guarded.cannot("package --outbox out")
    monkeypatch.setenv("CLEARING_REGISTER_POLICY", "controls:yes")
    guarded.ok("package --outbox out")
    guarded.ok("submit message.txt --actor 'desk 2'")
    monkeypatch.setenv("CLEARING_REGISTER_POLICY", "missing:policy")
    guarded.ok("verify")
    assert guarded.ok("history --member ALFAK --json").json[-1]["cause"]["actor"] == "desk 2"


@pytest.mark.parametrize("name", ["", "controls", "controls:absent", "absent:no", "controls:__name__"])
def test_a_policy_that_cannot_be_loaded_writes_nothing(guarded, name):
    assert "module:function" in guarded.cannot("suspend-member --member ALFAK", f"--policy={name}")


def test_a_dry_run_lists_each_refusal_as_if_those_before_it_were_left_out(funded):
    debit = DEPOSIT | {"command": "post-entry", "side": "debit", "operation": 36}
    lines = [
        debit | {"amount": 2000, "reference": "A"},
        debit | {"amount": 1000, "reference": "A"},
        DEPOSIT | {"reference": "B", "currency": "XXX"},
        debit | {"amount": 1, "reference": "C"},
        DEPOSIT | {"reference": "B"},
    ]
    Path("batch.jsonl").write_text("\n".join(map(json.dumps, lines)))
    rows, run = funded.rows(), funded("batch batch.jsonl --dry-run --json")
    assert [(each["line"], each["field"]) for each in run.json["faults"]] == [
        (1, "debt_type"),
        (3, "currency"),
        (4, "debt_type"),
    ]
    assert (run.code, funded.rows()) == (1, rows)


def test_a_dry_run_stops_after_a_hundred_refusals(funded):
    Path("batch.jsonl").write_text(f"{json.dumps(DEPOSIT | {'reference': 'FIRST'})}\n" * 101)
    assert len(funded("batch batch.jsonl --dry-run --json").json["faults"]) == 100
    assert len(funded("batch batch.jsonl --json").json["faults"]) == 1
