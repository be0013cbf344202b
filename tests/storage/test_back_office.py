"""The example back office, through HTTP."""

import runpy
from pathlib import Path

import pytest
from fastapi.testclient import TestClient

from clearing_register.adapters import open_register
from clearing_register.adapters.testing import Scenario
from clearing_register.domain import commands, events
from support.storage import eventually

example = runpy.run_path(str(Path(__file__).parents[2] / "examples" / "back_office.py"))


def started(store, tmp_path):
    return TestClient(example["back_office"](store, tmp_path / "back_office.db"))


def post(client, path, body, key):
    return client.post(path, json=body, headers={"Idempotency-Key": key})


def entry(member, side, amount, reference):
    fields = {"side": side, "amount": amount, "operation": 5 if side == "credit" else 31, "reference": reference}
    return {"member": member, "tca": "OWN1", "currency": "USD", **fields}


def admit(client, member):
    firm = {"member": member, "name": "Example Firm", "identification": f"TIN{member}", "country": "398"}
    assert post(client, "/members", firm, "member").is_success
    assert post(client, "/tcas", {"member": member, "tca": "OWN1", "type": "p", "pays_fees": True}, "tca").is_success
    assert post(client, "/entries", [entry(member, "credit", "100", "NET")], "net").is_success


def test_each_fee_counts_once_across_a_repeat_and_a_restart(store, tmp_path):
    fees = [entry("ALFAK", "debit", "0.10", "F1"), entry("BETAK", "debit", "0.20", "F1")]
    with started(store, tmp_path) as client:
        admit(client, "ALFAK")
        admit(client, "BETAK")
        numbers = post(client, "/entries", fees, "fees").json()
        assert (len(numbers), post(client, "/entries", fees, "fees").json()) == (2, numbers)
        assert client.get("/members/ALFAK/balances/OWN1/USD").json() == "99.90"
        eventually(lambda: client.get("/fees").json() == {"USD": "0.30"})
    with open_register(store) as register:
        register.execute(commands.PostEntry(**entry("ALFAK", "debit", "1", "F2")))
    with started(store, tmp_path) as client:
        eventually(lambda: client.get("/fees").json() == {"USD": "1.30"})


def test_it_is_built_inside_a_scenario_and_keeps_that_time(store, tmp_path):
    with Scenario(store=store, freeze=False) as its, started(store, tmp_path) as client:
        its.accept("TCA_REGISTER", tca="OWN1", type="p", pays_fees=True)
        its.deposit("OWN1", 100)
        its.next_day()
        assert post(client, "/entries", [entry("ALFAK", "debit", "2.50", "F1")], "fee").is_success

        days = ["2026-03-02", "2026-03-03"]
        assert [client.get(f"/members/ALFAK/balances/OWN1/USD?day={day}").json() for day in days] == ["100.00", "97.50"]
        *_, fee = (position for position, event in its.register.events() if isinstance(event, events.CashPosted))
        client.app.state.runner.wait(fee, timeout=30)
        assert client.get("/fees").json() == {"USD": "2.50"}


@pytest.fixture
def client(store, tmp_path):
    with started(store, tmp_path) as client:
        admit(client, "ALFAK")
        yield client


def test_a_refusal_names_its_entry_a_bad_body_its_field_and_neither_changes_anything(client):
    refused = post(client, "/entries", [entry("ALFAK", "debit", "60", name) for name in ("F1", "F2")], "fees")
    assert (refused.status_code, refused.json()["index"]) == (409, 1)
    bad = post(client, "/entries", [entry("ALFAK", "debit", "much", "F1")], "fees")
    assert (bad.status_code, [error["loc"] for error in bad.json()["detail"]]) == (422, [["body", 0, "amount"]])
    assert client.get("/members/ALFAK/balances/OWN1/USD").json() == "100.00"
    assert "amount" in client.get("/openapi.json").json()["components"]["schemas"]["PostEntry"]["properties"]


def test_it_runs_as_a_script(capsys):
    example["main"]()
    assert capsys.readouterr().out == "Balance: 97.50\nFees: {'USD': '2.50'}\n"
