"""A file of commands in one transaction."""

import json
from pathlib import Path

import openpyxl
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
        pytest.param(f'{{"amount": "{"1" * 2**22}"}}', "Line 2 has a command of over 4,194,304 characters", id="long"),
        pytest.param(dict.fromkeys(map(str, range(201)), 1), "an object has 201 keys", id="keys"),
        pytest.param(f'{{"amount": {"1" * 100_000}}}', "a number has over 1,000 digits", id="digits"),
        pytest.param({"short_codes": [1] * 100_001}, "short_codes lists over 100,000 values", id="list"),
        ('{"amount": 1e99999999999999999999}', "a number is out of all range"),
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


def test_an_array_on_one_line_names_each_item(funded):
    file = written("eod.json", [entry("1", "A"), entry("2", "B", note="mine")])
    assert [(each["line"], each["item"]) for each in funded("batch --json", file).json["faults"]] == [(1, 2)]
    run = funded.ok("batch --ignore note", file)
    assert run.out == "Line 1, item 1 (ALFAK): ALFAK-5-1\nLine 1, item 2 (ALFAK): ALFAK-5-2\n"


@pytest.mark.parametrize("ending", ["", ",", ",]", "] []", "{}]"])
def test_an_array_that_is_cut_short_or_runs_on_applies_nothing(funded, ending):
    assert "Line " in funded.cannot("batch", written("eod.json", f"[{json.dumps(entry('1', 'A'))}{ending}"))
    assert total(funded) == "1000.00"


def test_a_long_command_is_read_and_the_next_keeps_its_line(funded):
    spread = json.dumps(entry("1", "A")).replace(",", "," + " " * 1000 + "\r\n")
    assert [
        each["line"] for each in funded.ok("batch --json", written("a", spread, entry("1", "B"))).json["results"]
    ] == [1, 9]


def test_a_json_number_given_for_text_says_to_quote_it(funded):
    run = funded("batch", written("eod.jsonl", entry("1", 123)))
    assert (run.code, "line 1, reference: " in run.err, "Quote it" in run.err) == (1, True, True)


def test_a_dry_run_decides_but_stores_nothing_and_leaves_the_request_id_free(funded):
    rows, line = funded.rows(), "batch eod.jsonl --request-id EOD"
    written("eod.jsonl", entry("600", "A"), entry("600", "B"))
    assert "line 2, debt_type" in funded(line, "--dry-run").err
    written("eod.jsonl", entry("600", "A"))
    assert "Nothing was stored" in funded.ok(line, "--dry-run").err
    assert (funded.ok(line, "--dry-run", "--json").json["dry_run"], funded.rows()) == (True, rows)
    assert (funded.ok(line, "--json").json["repeated"], total(funded)) == (False, "400.00")


def test_a_dry_run_may_try_a_correction_of_the_clock(house):
    house.now = "2062-03-02 10:00"
    house.ok("suspend-member --member ALFAK")
    house.now = "2026-03-02 11:00"
    house.ok("batch --dry-run", written("a", {"command": "correct-clock", "journal": "ALFAK", "reason": "A slip"}))
    assert house.ok("show store --json").json[0]["ahead_of_clock"] == ["ALFAK"]


def test_a_commands_template_is_filled_in_and_run(funded):
    run = funded.ok("template deposit-funds --output blank.xlsx")
    assert "batch blank.xlsx --command deposit-funds" in run.err
    book = openpyxl.load_workbook("blank.xlsx")
    deposit = {"member": "ALFAK", "tca": "OWN1", "currency": "USD", "amount": "5", "reference": "007"}
    book.active.append([deposit.get(cell.value) for cell in book.active[1]])
    book.save("blank.xlsx")
    funded.ok("batch blank.xlsx --command deposit-funds")
    assert total(funded) == "1005.00"


def test_a_commands_template_explains_its_columns_and_is_no_word_form(cli):
    run = cli.ok("template SetTradingDay")
    assert (run.out, "04.03.2026" in run.err, "Y or N" in run.err) == ("day,open\r\n", True, True)
    assert "no Word form" in cli.cannot("template post-entry --output a.docx")
    assert "The nearest is post-entry" in cli.cannot("template post-entyr")


@pytest.mark.parametrize("name", ["eod.jsonl", "eod.csv"])
def test_too_many_commands_are_refused_before_any_is_checked(funded, monkeypatch, name):
    monkeypatch.setattr("clearing_register.adapters.cli.sheets.batch_reading.MOST_COMMANDS", 2)
    names, line = ([COLUMNS], "ALFAK,OWN1,USD,debit,5,-1,{A}") if name == "eod.csv" else ([], entry("-1", "{A}"))
    assert funded("batch --command post-entry", written(name, *names, line, line)).code == 1
    assert "at most 2 " in funded.cannot("batch --command post-entry", written(name, *names, line, line, line))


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
