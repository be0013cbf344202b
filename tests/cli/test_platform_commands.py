"""The commands that are made from the classes of `domain.commands`."""

import re
from pathlib import Path

import pytest

from clearing_register.adapters.cli.subcommands.catalogue import subcommands
from clearing_register.adapters.messages.types import message_types
from clearing_register.domain import commands

IN_MESSAGES = {command.__name__ for kind in message_types("its").values() for command in kind.commands.values()}
IN_BATCHES = {name for name in commands.__all__ if name.startswith("MoveIn")}
OF_THE_PLATFORM = sorted(
    set(commands.__all__) - IN_MESSAGES - IN_BATCHES - {"Command", "CloseDay"}
)  # close-day is a job
DEPOSIT = "deposit-funds --member ALFAK --tca OWN1 --currency USD"


def balance(cli):
    return cli.ok("show balances --json").json[0]["balance"]


def member(cli):
    return cli.ok("show members --json").json[0]


@pytest.mark.parametrize("kind", OF_THE_PLATFORM)
def test_each_command_that_no_message_carries_has_all_its_fields_and_a_well_formed_example(house, kind):
    name = "-".join(re.findall("[A-Z][a-z]+", kind)).lower()
    help = house.ok(f"{name} --help").out
    for field in [*getattr(commands, kind).model_fields, "actor", "request_id", "source", "json"]:
        assert f"\n  --{field.replace('_', '-')} " in help
    if kind in {each.__name__ for each in subcommands()["Other commands"]}:
        return  # it has only an outline
    example, *_ = re.findall(f"(?m)^ +clearing-register ({name} .*)", help)
    outcome = house(example, "--json").json
    assert not [fault for fault in outcome.get("faults", ()) if 200 <= fault["code"] < 300]


def test_the_help_says_what_each_option_means_and_its_format(cli):
    help = " ".join(cli.ok("post-entry --help").out.split())
    assert "--side VALUE Whether the TCA is debited or credited. One of debit, credit." in help


def test_a_journal_ahead_of_the_clock_is_pointed_out_until_it_is_corrected(funded):
    funded.now = "2027-03-02 10:00"
    funded.ok(f"{DEPOSIT} --amount 5 --reference PAY2")
    funded.now = "2026-03-02 11:00"
    assert funded.ok("show store --json").json[0]["ahead_of_clock"] == ["ALFAK"]
    for line in ("show store", "show balances --member ALFAK", "verify"):
        run = funded(line)
        assert "correct-clock" in run.out + run.err

    funded.ok("correct-clock --journal ALFAK --reason 'A year ahead'")
    assert (balance(funded)["total"], funded.ok("show store").err, funded("verify").code) == ("1005.00", "", 0)


def test_a_command_keyed_in_from_a_paper_marks_it_handled_and_replays(funded):
    Path("LETTER_1.pdf").write_bytes(b"%PDF-1.7")
    funded.ok("submit LETTER_1.pdf --sender ALFAK@REGISTER")
    [letter] = funded.ok("correspondence --json").json
    assert "no correspondence" in funded("choose-fee-timing --member ALFAK --source ALFAK-99-1").err
    funded.ok("choose-fee-timing --member ALFAK --source", letter["number"])
    assert (funded.ok("correspondence --json").json, funded.ok("replay --json").json) == ([], [])


def test_a_write_beyond_the_largest_gap_is_stopped(funded):
    funded.now = "2026-03-12 10:01"
    assert "Nothing was written" in funded.cannot(f"{DEPOSIT} --amount 5 --reference PAY2 --max-gap 10")
    funded.now = "2026-03-12 10:00"
    funded.ok(f"{DEPOSIT} --amount 5 --reference PAY2 --max-gap 10")


def test_standard_output_has_what_was_assigned_and_nothing_else(funded):
    run = funded.ok(f"{DEPOSIT} --amount 0.10 --reference PAY2")
    assert (run.out, run.err) == ("ALFAK-5-1\n", "Accepted.\n")
    assert balance(funded)["total"] == "1000.10"


def test_a_refusal_names_each_option_at_fault_and_changes_nothing(funded):
    run = funded("deposit-funds --member ALFAK --tca OWN1 --currency XXX --amount 1,5 --reference PAY2")
    assert (run.code, run.out) == (1, "")
    assert re.findall(r"Refused \(\d+ (\w+)\): (\S+):", run.err) == [
        ("BAD_FORMAT", "--currency"),
        ("DECIMAL_COMMA", "--amount"),
    ]
    assert balance(funded)["total"] == "1000.00"


def test_a_refusal_in_json_has_its_faults(funded):
    run = funded(f"{DEPOSIT} --amount -5 --reference PAY2 --json")
    assert (run.code, run.json["accepted"], run.json["faults"][0]["field"]) == (1, False, "amount")


def test_a_retry_under_one_request_id_pays_once_and_the_journal_names_the_actor(funded):
    line = f"{DEPOSIT} --amount 5 --reference PAY2 --request-id R1 --actor 'Back office' --json"
    for repeated in (False, True):
        assert funded.ok(line).json == {"accepted": True, "repeated": repeated, "result": "ALFAK-5-1"}
    again = funded.ok(line.removesuffix(" --json"))
    assert (again.out, "nothing was applied" in again.err) == ("ALFAK-5-1\n", True)
    assert balance(funded)["total"] == "1005.00"
    assert funded.ok("history --member ALFAK --json").json[-1]["cause"]["actor"] == "Back office"


def test_an_update_keeps_what_is_not_given_and_a_dash_clears(house):
    house.ok("update-member --member ALFAK --booking-cap 0 --credit-institution")
    house.ok("update-member --member ALFAK --language ru")
    assert [member(house)[name] for name in ("booking_cap", "credit_institution", "language")] == [0, True, "RU"]
    house.ok("update-member --member ALFAK --booking-cap - --no-credit-institution")
    assert [member(house)[name] for name in ("booking_cap", "credit_institution", "language")] == [None, False, "RU"]


@pytest.mark.parametrize(("items", "chosen"), [("--items 1,4 --items 7", [1, 4, 7]), ("--items ''", [])])
def test_a_list_is_given_with_commas_or_by_repeating_its_option(house, items, chosen):
    house.ok(f"choose-invoiced-fees --member ALFAK --currency KZT {items}")
    assert member(house)["invoiced_fees"] == chosen


def test_a_calendar_day_needs_an_iso_date_and_an_explicit_choice(house):
    assert "--open" in house.cannot("set-trading-day --day 2026-03-23")
    assert "not a day" in house.cannot("set-trading-day --day 1774224000 --no-open")
    house.ok("set-trading-day --day 2026-03-23 --no-open")
    assert house.ok("show calendar --json").json == [{"day": "2026-03-23", "open": False}]


def test_an_order_is_pending_until_it_is_settled_or_failed(funded):
    funded.ok("submit", funded.claims(100, 200))
    first, second = (order["document_no"] for order in funded.ok("show pending-orders --json").json)
    funded.ok("settle-withdrawal --member ALFAK --document-no", first)
    assert balance(funded) == {
        "total": "900.00",
        "reserved": "200.00",
        "blocked": "0.00",
        "available": "700.00",
        "debts": [],
    }
    funded.ok("fail-withdrawal --member ALFAK --reason Closed --document-no", second)
    assert funded.ok("show pending-orders --json").json == []
    assert [order["status"] for order in funded.ok("show orders --json").json] == ["settled", "failed"]


def test_a_currency_replacement_prints_its_sums(funded):
    line = "replace-currency --member ALFAK --tca OWN1 --from-currency USD --to-currency KZT --amount 100"
    assert "credited: 50525.00\n" in funded.ok(f"{line} --rate 505.25 --commission 50").out


def test_termination_tells_what_was_ordered_and_what_stayed(funded):
    funded.ok("submit", funded.message("ACC_WITHDRAW_TCA", "EXMPKZKA_100200300|OWN1|A"))
    funded.ok("set-blocked-collateral --member ALFAK --tca OWN1 --currency USD --amount 250")
    assert funded.ok("terminate-member --member ALFAK").out.splitlines() == [
        "OWN1: 750.00 USD ordered to EXMPKZKA_100200300 as ALFAK-7-1",
        "OWN1: 250.00 USD stayed (blocked)",
    ]
