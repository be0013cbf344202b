"""A file of commands in one transaction."""

import json
from pathlib import Path

import pytest

ENTRY = {"command": "post-entry", "member": "ALFAK", "tca": "OWN1", "currency": "USD", "side": "debit", "operation": 5}
COLUMNS = "member,tca,currency,side,operation,amount,reference"


def written(name, *lines):
    Path(name).write_text("".join(f"{line if isinstance(line, str) else json.dumps(line)}\n" for line in lines))
    return name


def entry(amount, reference, **more):
    return ENTRY | {"amount": amount, "reference": reference} | more


def total(cli):
    return cli.ok("show balances --json").json[0]["balance"]["total"]


def test_json_lines_apply_together_and_each_result_names_its_line_and_member(funded):
    file = written("eod.jsonl", entry("10.10", "A"), "", entry(0.2, "B", command="PostEntry"))
    run = funded.ok("batch", file, "--actor", "eod")
    assert run.out == "Line 1 (ALFAK): ALFAK-5-1\nLine 3 (ALFAK): ALFAK-5-2\n"
    assert (run.err, total(funded)) == ("Accepted 2 commands in one transaction.\n", "989.70")
    assert funded.ok("history --member ALFAK --json").json[-1]["cause"]["actor"] == "eod"


def test_a_csv_may_mix_commands_and_spell_flags_lists_and_days(house):
    file = written(
        "mixed.csv",
        "Command;Member;TCA;Type;Pays fees;Items;Currency;Day;Open",
        "register-tca;ALFAK;OWN2;p;Y;;;;",
        "choose-invoiced-fees;ALFAK;;;;1, 4;KZT;;",
        "set-trading-day;;;;;;;2026-03-23;FALSE",
    )
    house.ok("batch", file)
    assert house.ok("show tcas --json").json[0]["terms"]["pays_fees"] is True
    assert house.ok("show members --json").json[0]["invoiced_fees"] == [1, 4]
    assert house.ok("show calendar --json").json == [{"day": "2026-03-23", "open": False}]


def test_one_refusal_names_its_line_of_the_file_and_applies_nothing(funded):
    file = written("eod.csv", COLUMNS, "ALFAK,OWN1,USD,debit,5,600,A", "", "ALFAK,OWN1,USD,debit,5,600,B")
    rows, run = funded.rows(), funded("batch --command post-entry", file)
    assert (run.code, run.out, funded.rows()) == (1, "", rows)
    assert "): line 4, debt_type: " in run.err
    assert run.err.endswith("Nothing was applied.\n")


def test_faults_of_format_come_together_by_line_and_field(funded):
    file = written("eod.jsonl", entry("1,5", "A", currency="XXX"), entry("1", "B"), entry("1", "C", colour="red"))
    run = funded("batch --json", file)
    places = [(fault["line"], fault["field"]) for fault in run.json["faults"]]
    assert (run.code, places, total(funded)) == (1, [(1, "currency"), (1, "amount"), (3, "colour")], "1000.00")


@pytest.mark.parametrize("day", ["1774224000", '"04/03/2026"', '"04.03.26"', '"31.02.2026"'])
def test_a_day_that_cannot_be_read_is_one_fault_among_the_others(funded, day):
    file = written("eod.jsonl", f'{{"command": "set-trading-day", "day": {day}, "open": true}}', entry("-1", "A"))
    run = funded("batch --json", file)
    places = [(fault["line"], fault["field"]) for fault in run.json["faults"]]
    assert (run.code, places) == (1, [(1, "day"), (2, "amount")])


def test_a_file_that_is_wrong_throughout_is_not_quoted_whole(funded):
    run = funded("batch", written("eod.jsonl", *[entry("-1", "A")] * 150))
    assert (run.code, run.err.count("Refused"), "stopped after 100" in run.err) == (1, 100, True)


def test_a_repeat_says_that_it_applied_nothing_and_a_changed_file_is_no_repeat(funded):
    line = f"batch {written('eod.jsonl', entry('10', 'A'))} --request-id EOD"
    for repeated in (False, True):
        results = [{"line": 1, "member": "ALFAK", "result": "ALFAK-5-1"}]
        summary = {"accepted": True, "repeated": repeated, "dry_run": False, "skipped": []}
        assert funded.ok(line, "--json").json == summary | {"results": results}
    assert "nothing was applied" in funded.ok(line).err
    written("eod.jsonl", entry("11", "A"))
    assert ("REQUEST_ID_REUSED" in funded(line).err, total(funded)) == (True, "990.00")


@pytest.mark.parametrize(
    ("second", "error"),
    [
        ('{"command": "post-entry", "amount": "1"', "Line 2 is not JSON"),
        ('{"amount": "1", "amount": "2"}', "Line 2 cannot be read: amount is there twice"),
        pytest.param("[" * 10**5, "Line 2 cannot be read", id="deep"),
        ("[]", "Line 2 is not a JSON object"),
        ('{"member": "ALFAK"}', "Line 2, command: none is named"),
        ('{"command": "post-entyr"}', "Line 2, command: there is none called 'post-entyr'. The nearest is post-entry"),
        ('{"command": "Command"}', "Line 2, command: there is none"),
    ],
)
def test_a_file_that_cannot_be_read_names_the_line(funded, second, error):
    assert error in funded.cannot("batch", written("eod.jsonl", entry("1", "A"), second))
    assert total(funded) == "1000.00"


def test_a_misprinted_column_gets_the_nearest_names_and_not_every_commands(funded):
    file = written("eod.csv", COLUMNS.replace("amount", "amonut"), "ALFAK,OWN1,USD,debit,5,600,A")
    assert "there is no column 'amonut'. The nearest are amount, " in funded.cannot("batch --command post-entry", file)


def test_an_empty_file_is_a_mistake(house):
    assert "holds no commands" in house.cannot("batch", written("eod.jsonl"))


def test_a_member_moves_in_from_a_csv(house):
    file = written(
        "betak.csv",
        "command,member,name,identification,country,registered_on,tca,type,pays_fees,currency,amount",
        "move-in-member,BETAK,Beta Example,TIN990140000002,398,2019-05-06,,,,,",
        "move-in-tca,BETAK,,,,2019-05-07,B1,p,Y,,",
        "move-in-balance,BETAK,,,,,B1,,,USD,250",
    )
    house.ok("batch", file)
    assert (house.ok("show tcas --json").json[0]["registered_on"], total(house)) == ("2019-05-07", "250.00")
    assert house.ok("replay --json").json == []
