"""A batch is one commit: all or nothing, across members and the house."""

import datetime as dt
from decimal import Decimal

import pytest

from clearing_register.adapters.testing import Scenario
from clearing_register.domain import Rejected, ResultCode, commands, events
from clearing_register.domain.commands import requests
from clearing_register.projections import history, verify


def entry(side, amount, reference, member="ALFAK", operation=5):
    fields = {"tca": "OWN1", "currency": "USD", "side": side, "amount": amount, "operation": operation}
    return commands.PostEntry(member=member, reference=reference, **fields)


def tca(code, member="ALFAK", **terms):
    return commands.RegisterTca(member=member, tca=code, type="p", **{"pays_fees": False} | terms)


@pytest.fixture
def two(its):
    its.admit("BETAK")
    its.register.execute_all([tca("OWN1"), tca("OWN1", "BETAK"), entry("credit", 100, "START")])
    return its


def totals(scenario):
    return [scenario.state.balance(member, "OWN1", "USD").total for member in ("ALFAK", "BETAK")]


def refusal(register, batch, **options):
    with pytest.raises(Rejected) as refused:
        register.execute_all(batch, **options)
    return refused.value.code, refused.value.index


def test_a_debit_and_its_credit_are_one_commit(two):
    numbers = two.register.execute_all([entry("debit", 10, "A"), entry("credit", 10, "A", "BETAK")])
    assert (numbers, totals(two)) == (["ALFAK-3-1", "BETAK-3-1"], [90, 10])
    assert verify(two.register).ok


def test_one_refusal_undoes_all_and_says_which(two):
    before = two.state.position
    batch = [entry("credit", 1, f"R{n}", "BETAK") for n in range(120)] + [entry("debit", 101, "X")]
    assert refusal(two.register, batch) == (ResultCode.DEBT_TYPE_MISSING, 120)
    assert two.state.position == before


def test_a_single_command_has_no_index(two):
    assert two.refuse_command("DEBT_TYPE_MISSING", entry("debit", 101, "X")).index is None


def test_a_command_that_went_round_its_checks_is_refused_by_its_index(two):
    forged = entry("credit", 1, "B").model_copy(update={"amount": Decimal(-1)})
    assert refusal(two.register, [entry("credit", 1, "A"), forged]) == (ResultCode.NOT_POSITIVE, 1)


@pytest.mark.parametrize("between", [0, 49, 120])
def test_a_reference_is_seen_however_far_back_in_the_batch(two, between):
    filler = [entry("credit", 1, f"F{n}") for n in range(between)]
    batch = [entry("credit", 1, "TWICE"), *filler, entry("credit", 1, "TWICE")]
    assert refusal(two.register, batch) == (ResultCode.DUPLICATE_REFERENCE, between + 1)


@pytest.mark.parametrize("between", [0, 120])
def test_a_guard_that_scans_sees_the_batch_so_far(two, between):
    filler = [tca(f"F{n}") for n in range(between)]
    delete = [commands.DeleteTca(member="ALFAK", tca=code) for code in ("IDLE", "FEES")]
    batch = [tca("IDLE"), tca("FEES"), delete[0], tca("PAYER", commission_tca="FEES"), *filler, delete[1]]
    assert refusal(two.register, batch) == (ResultCode.TCA_PAYS_COMMISSION, len(batch) - 1)


def test_a_member_admitted_in_a_batch_can_be_used_in_it(its):
    admit = commands.RegisterMember(member="NEWK", name="New Example", identification="TIN7", country="398")
    its.register.execute_all([admit, tca("OWN1", "NEWK"), entry("credit", 5, "A", "NEWK")])
    assert its.state.balance("NEWK", "OWN1", "USD").total == 5
    assert verify(its.register).ok


def test_a_calendar_change_counts_for_the_commands_after_it(its):
    book = [commands.BookShortCode(member="ALFAK", short_code=code) for code in ("EARLY", "LATE")]
    its.register.execute_all([book[0], commands.SetTradingDay(day=dt.date(2026, 3, 3), open=False), book[1]])
    assert [view.first_trading_day.day for view in its.state.short_codes("ALFAK")] == [3, 4]


def test_a_repeat_returns_the_first_results_and_writes_nothing(two):
    batch = [
        entry("debit", 10, "A"),
        commands.SetTradingDay(day=two.today, open=False),
        entry("credit", 1, "A", "BETAK"),
    ]
    first, position = two.register.execute_all(batch, request_id="EOD"), two.state.position
    assert two.register.execute_all(iter(batch), request_id="EOD") == first == ["ALFAK-3-1", None, "BETAK-3-1"]
    assert two.state.position == position


@pytest.mark.parametrize("places", [[0], [1], [1, 0], [0, 1, 2], [0, 2]])
def test_a_request_id_serves_no_other_batch_of_any_member_in_it(two, places):
    batch = [entry("debit", 10, "A"), entry("credit", 10, "A", "BETAK"), entry("credit", 9, "B", "BETAK")]
    two.register.execute_all(batch[:2], request_id="EOD")
    other = [batch[place] for place in places]
    assert refusal(two.register, other, request_id="EOD") == (ResultCode.REQUEST_ID_REUSED, None)


def test_a_batch_of_one_and_the_command_alone_are_one_request(two):
    number = two.register.execute(entry("credit", 1, "A"), request_id="R")
    assert two.register.execute_all([entry("credit", 1, "A")], request_id="R") == [number]


def test_history_traces_each_change_to_its_own_command(two):
    deposit = commands.DepositFunds(member="ALFAK", tca="OWN1", currency="USD", amount=1, reference="D")
    two.register.execute_all([entry("credit", 1, "A", "BETAK"), deposit, entry("debit", 1, "A")], actor="night job")
    for subject in ({}, {"tca": "OWN1"}):
        causes = [change.cause for change in history(two.register, "ALFAK", **subject)][-2:]
        assert [(c.command, c.line, c.actor) for c in causes] == [
            ("DepositFunds", 2, "night job"),
            ("PostEntry", 3, "night job"),
        ]


def test_a_members_journal_keeps_only_its_own_commands(two):
    two.register.execute_all([entry("debit", 1, "OURS"), entry("credit", 1, "THEIRS", "BETAK")])
    kept = {e.journal: e.commands for _, e in two.register.events() if isinstance(e, events.BatchExecuted)}
    assert (b"OURS" in kept["ALFAK"], b"THEIRS" in kept["ALFAK"], b"THEIRS" in kept["BETAK"]) == (True, False, True)


def test_an_empty_batch_writes_nothing(its):
    before = its.state.position
    assert (its.register.execute_all([]), its.state.position) == ([], before)


def test_progress_reaches_the_total(two):
    seen = []
    two.register.execute_all([entry("credit", 1, f"R{n}") for n in range(60)], progress=lambda *both: seen.append(both))
    assert seen == [(50, 60), (60, 60)]


def test_the_limit_is_stated_and_held(monkeypatch):
    assert requests.MOST_COMMANDS == 250_000
    monkeypatch.setattr("clearing_register.domain.register.MOST_COMMANDS", 2)
    with Scenario() as its:
        with pytest.raises(ValueError, match="at most 2 commands"):
            its.register.execute_all(tca(code) for code in "ABC")
        assert its.register.execute_all(tca(code) for code in "AB") == [None, None]
