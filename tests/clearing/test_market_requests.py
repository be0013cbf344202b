"""Market commands as requests: what each journal keeps, request IDs, batches and the command line."""

import json
from pathlib import Path

import pytest

from clearing_register.domain import ClockError, commands, events
from clearing_register.projections import history
from support.cli import Operator
from support.house import FRI, MEMBERS, MON, THU, TUE, WED, House, both_sides, credit, moving_in

SPLIT = {"reference": "S1", "type": "STOCK_SPLIT", "security": "ACME", "old": 1, "new": 2}
SPLIT |= {"record_date": MON, "payment_date": TUE, "due": TUE}
MARKET_COMMANDS = [commands.DetermineMarket(), commands.SettleMarket(), commands.ApplyMarketAction(**SPLIT)]
every_command = pytest.mark.parametrize("command", MARKET_COMMANDS, ids=lambda command: type(command).__name__)


@pytest.fixture
def house():
    with House() as house:
        house.covered_trade("ALFAK", "BETAK", 7919)
        yield house


def kept_results(house, after):
    """What each journal's source holds of the last command's result."""
    kept = {}
    for _, event in house.register.events(after):
        if isinstance(event, events.CommandExecuted):
            kept[event.journal] = event.result
        elif isinstance(event, events.BatchExecuted):
            kept[event.journal] = json.loads(event.commands.splitlines()[-1])[-1]
    return kept


@every_command
@pytest.mark.parametrize("in_a_batch", [False, True])
def test_a_members_journal_keeps_its_own_share_of_the_result_and_the_houses_all(house, command, in_a_batch):
    before = house.state.position
    if in_a_batch:
        *_, result = house.register.execute_all([credit("BETAK", "USD", 7919, "WIRE"), command])
    else:
        result = house.register.execute(command)

    kept = kept_results(house, before)
    assert kept.keys() == {"house", *MEMBERS}
    assert kept["house"].keys() == result.keys() >= {"ALFAK", "BETAK"}
    for member in MEMBERS:
        assert kept[member] == {each: share for each, share in kept["house"].items() if each == member}
    gamaks = [event for _, event in house.register.events(before) if event.journal == "GAMAK"]
    assert not [event for event in gamaks if "7919" in repr(vars_of(event))]


def vars_of(event):
    """Its fields, less those that are random."""
    return [getattr(event, name) for name in event.__dataclass_fields__ if name not in ("nonce", "hash")]


def test_a_members_history_names_the_market_command_and_who_gave_it(house):
    house.register.execute(commands.SettleMarket(), actor="night job")

    last = [*history(house.register, "ALFAK")][-1]
    assert (last.cause.command, last.cause.actor) == ("SettleMarket", "night job")
    assert "SettleMarket" not in [change.cause.command for change in history(house.register, "GAMAK")]


@every_command
@pytest.mark.parametrize("in_a_batch", [False, True])
def test_a_repeat_returns_the_first_result_even_after_midnight_and_a_new_member(scenario_store, command, in_a_batch):
    def request():
        if in_a_batch:
            return house.register.execute_all([credit("GAMAK", "USD", 5, "WIRE"), command], request_id="eod")
        return house.register.execute(command, request_id="eod")

    with House(scenario_store) as house:
        house.covered_trade("ALFAK", "BETAK")
        first = request()
        house.on(WED).admit("AAAAK")
        house.covered_trade("AAAAK", "BETAK", due=WED)
        before = house.state.position

        assert request() == first
        assert house.state.position == before


def test_a_request_id_is_the_houses_and_no_members(house):
    house.register.execute(credit("ALFAK", "USD", 1, "A"), request_id="eod")
    assert list(house.do("SettleMarket", "eod")) == ["ALFAK", "BETAK"]
    house.register.execute(credit("BETAK", "USD", 1, "B"), request_id="eod")

    assert house.held("BETAK") == {"USD": 79191}
    for command, fields in (
        ("DetermineMarket", {}),
        ("SettleMarket", {"pool": "D"}),
        ("SettleMarket", {"allow_debt": True}),
        ("RegisterSecurity", {"security": "OTHER", "name": "Other"}),
    ):
        with house.refusing("REQUEST_ID_REUSED"):
            house.do(command, "eod", **fields)


def test_a_refusal_does_not_use_up_a_request_id(house):
    house.trade("GAMAK", "ALFAK", 1)
    with house.refusing("CASH_SHORTAGE"):
        house.do("SettleMarket", "eod")
    house.give("GAMAK", USD=10)

    assert tuple(house.do("SettleMarket", "eod")) == MEMBERS


def test_in_a_batch_the_market_sees_what_came_before_it_and_not_what_comes_after(house):
    newcomer = [*moving_in("DELTK"), credit("DELTK", "USD", 50, "WIRE"), *both_sides(90, "DELTK", "ALFAK", 5)]
    later = [*moving_in("EPSIK"), *both_sides(91, "EPSIK", "ALFAK", 1)]
    batch = [*newcomer, commands.SettleMarket(), *later, commands.DetermineMarket()]

    results = house.register.execute_all(batch, request_id="eod")

    assert (list(results[len(newcomer)]), list(results[-1])) == (["ALFAK", "BETAK", "DELTK"], ["ALFAK", "EPSIK"])
    assert (house.held("DELTK"), house.owed("EPSIK")) == ({"ACME": 5}, {TUE: 1})
    assert house.register.execute_all(batch, request_id="eod") == results


def test_a_refused_market_undoes_its_batch_and_is_named_by_its_place(house):
    with house.refusing("CASH_SHORTAGE") as refusal:
        house.register.execute_all([*both_sides(90, "GAMAK", "ALFAK"), commands.SettleMarket()])

    assert refusal.value.index == 2


def test_one_journal_that_is_ahead_of_the_clock_stops_the_market_until_it_is_corrected(house):
    house.on(FRI).give("GAMAK", USD=1)
    with pytest.raises(ClockError) as error:
        house.on(TUE, "18:00").do("SettleMarket")
    assert error.value.journal == "GAMAK"

    house.do("CorrectClock", journal="GAMAK", reason="Three days ahead")
    assert list(house.do("SettleMarket")) == ["ALFAK", "BETAK"]


@every_command
def test_a_market_command_takes_no_member(house, command):
    with house.refusing("UNKNOWN_FIELD", "member"):
        type(command)(**command.model_dump(exclude_unset=True), member="ALFAK")


# The command line


@pytest.fixture
def cli(capsysbinary, monkeypatch, tmp_path):
    """On Tuesday, ALFAK has bought 10 ACME from BETAK for today and 5 for Thursday. It has the money."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("CLEARING_REGISTER_STORE", "register.db")
    with House("register.db") as house:
        house.give("ALFAK", USD=100)
        house.trade("ALFAK", "BETAK", 10)
        house.trade("ALFAK", "BETAK", 5, THU)
    cli = Operator(capsysbinary)
    cli.now = f"{TUE} 18:00"
    return cli


DELIVERY = "post-securities --member BETAK --tca OWN1 --security ACME --side credit --quantity 10 --reference DEPO"
ACTION = f"--type STOCK_SPLIT --security ACME --old 1 --new 2 --record-date {TUE} --payment-date {WED} --due {WED}"


def test_the_nets_are_a_table_by_member_or_json(cli):
    assert [line.split() for line in cli.ok("determine-market").out.splitlines()] == [
        ["member", "tca", "asset", "debit", "credit", "shortage"],
        ["ALFAK", "OWN1", "USD", "100.00", "0.00", "0.00"],
        ["ALFAK", "OWN1", "ACME", "0", "10", "0"],
        ["BETAK", "OWN1", "USD", "0.00", "100.00", "0.00"],
        ["BETAK", "OWN1", "ACME", "10", "0", "10"],
    ]
    nets = cli.ok("determine-market --json").json["result"]
    assert nets["BETAK"][1] == {"tca": "OWN1", "asset": "ACME", "debit": "10", "credit": "0", "shortage": "10"}


def test_a_refused_settlement_exits_with_1_and_says_who_is_short(cli):
    plain, as_json = cli("settle-market"), cli("settle-market --json")

    assert (plain.code, plain.out, as_json.code) == (1, "", 1)
    assert "BETAK's TCA OWN1 is short of 10 ACME" in plain.err
    assert "BETAK's TCA OWN1 is short of 10 ACME" in as_json.json["faults"][0]["description"]
    assert "--due-by" in cli(f"settle-market --due-by {WED}").err


def test_a_settlement_is_repeated_safely_after_midnight(cli):
    cli.ok(DELIVERY)
    cli.now = f"{WED} 00:10"
    line = f"settle-market --due-by {TUE} --request-id eod"

    first, again = cli.ok(f"{line} --json").json, cli.ok(f"{line} --json").json

    assert (first["repeated"], again) == (False, first | {"repeated": True})
    assert len(cli.ok(line).out.splitlines()) == 5
    assert (cli.ok("settle-market").out, cli.ok("settle-market --json").json["result"]) == ("", {})
    assert cli.ok("book --json").json["unmatched"] == cli.ok("replay --json").json == []


def test_an_action_prints_each_members_document_number(cli):
    cli.now = f"{WED} 09:00"
    printed = cli.ok(f"apply-market-action --reference S1 {ACTION} --request-id split").out
    numbers = cli.ok(f"apply-market-action --reference S1 {ACTION} --request-id split --json").json["result"]

    assert tuple(numbers) == MEMBERS
    assert printed.splitlines() == [f"{member}: {number}" for member, number in numbers.items()]
    assert cli(f"apply-market-action --reference S1 {ACTION}").code == 1


def test_a_batch_file_may_hold_market_commands_and_be_rehearsed(cli):
    cli.ok(DELIVERY)
    Path("day.jsonl").write_text('{"command": "determine-market"}\n{"command": "settle-market"}\n')
    before = cli.rows()

    rehearsed = cli.ok("batch day.jsonl --dry-run --json").json["results"]
    assert ([list(each["result"]) for each in rehearsed], cli.rows()) == ([["ALFAK", "BETAK"]] * 2, before)
    assert "Line 2: BETAK: tca: OWN1, asset: ACME, debit: 10" in cli.ok("batch day.jsonl").out
