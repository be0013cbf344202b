"""What reaches the terminal: help, errors, progress, and users' text as text."""

import csv
import io
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from clearing_register import projections
from clearing_register.adapters.cli import main

COMMANDS = "demo init submit serve check compose template show report package history fetch diff verify export import"
MODULE = [sys.executable, "-m", "clearing_register.adapters.cli"]


def at_a_terminal(monkeypatch, stream):
    monkeypatch.setattr(stream, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("COLUMNS", "80")


def test_help_lists_the_commands_and_the_exit_codes(cli):
    words = re.sub(r"\x1b\[[\d;]*m", "", cli.ok("").out).split()
    assert {*COMMANDS.split(), "register-member", "--store", "--now", "exit"} <= set(words)


@pytest.mark.parametrize("command", COMMANDS.split())
def test_help_has_examples_that_use_the_commands_own_options(cli, command):
    help = cli.ok(f"{command} --help").out
    examples = re.findall(f"(?m)^ +clearing-register {command}\\b.*", help)
    listed = " ".join(re.findall(r"(?m)^  --[a-z-]+(?: / --[a-z-]+)?", help))
    options = {*re.findall(r"--[a-z-]+", listed), "--key-file"}  # which the help's last line names
    assert examples
    assert set(re.findall(r"--[a-z-]+", " ".join(examples))) <= options


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("sumbit", "Did you mean 'submit'?"),
        ("verify --deep", "clearing-register verify --help"),
        ("show everything", "pending-orders"),
        ("show calendar --member ALFAK", "Leave --member"),
        ("show tcas --json --format csv", "contradicts"),
        ("show tcas --at 04.03.2026", "Write 2026-03-04"),
        ("show tcas --output nowhere/tcas.csv", "no folder nowhere"),
        ("show tcas --output .", "not a file"),
        ("report CLR01 --member ALFAK", "CLR20, CLR21"),
        ("report CLR20", "--member"),
        ("report CLR20 --member BETAK", "not registered"),
        ("report CLR20 --member ALFAK --at 2026-03-03", "in the future"),
        ("package --outbox register.db", "register.db"),
        ("package --outbox out --day 2026-03-02T10:00", "the day alone"),
        ("history --member ALFAK --tca A --order B", "one thing at a time"),
        ("history --member ALFAK --html page.html --json", "web page"),
        ("fetch --member ALFAK --entry 1", "not a file"),
        ("fetch --member ALFAK --entry 99999999999999999999", "not a file"),
        ("template TCA", "TCA_REGISTER"),
        ("serve inbox outbox", "not a folder"),
        ("demo register.db", "register.db"),
        ("suspend-member --member ALFAK --actor \udcff", "not text"),
    ],
)
def test_a_users_mistake_is_one_line_on_standard_error(house, line, expected):
    (error,) = house.cannot(line).splitlines()
    assert expected in error


@pytest.mark.parametrize(
    "line",
    [
        "verify --store URL",
        "init --store URL",
        "verify --store BAD",
        "URL verify",
        "verify URL",
        "verify --stor=URL",
        "verify --now URL",
        "history --member --store URL",
        "submit URL",
        "verify --store 'host=db password=hunter2'",
    ],
)
def test_a_password_is_never_shown(cli, tmp_path, line):
    url = f"postgresql://clerk:hunter2@/register?host={tmp_path}&nonsense=1"
    assert "hunter2" not in cli.cannot(line.replace("URL", url).replace("BAD", url.replace("postgresql", "mysql")))


def test_a_fault_of_our_own_is_not_a_refusal_and_shows_no_local_values(house, monkeypatch, capsysbinary):
    def broken(*_):
        secret = "hunter" + "2"
        raise RuntimeError(len(secret))

    monkeypatch.setattr(projections, "verify", broken)
    assert main(["verify"]) == 2
    err = capsysbinary.readouterr().err
    assert b"RuntimeError: 7" in err
    assert b"hunter2" not in err


def test_markup_and_control_sequences_stay_text(house, monkeypatch):
    house.ok("update-member --member ALFAK --name", "[/bold] :smile: \u202eAlfa", "--actor", "\x1b[2J\x9b\nforged")
    at_a_terminal(monkeypatch, sys.stdout)
    assert r"[/bold] :smile: \u202eAlfa" in house.ok("show members").out
    assert r"by \x1b[2J\x9b\nforged" in house.ok("history --member ALFAK").out
    assert house.ok("history --member ALFAK --json").out.replace("\n", "").isprintable()
    Path(name := "\x1b]0;[red]\a.txt").touch()
    at_a_terminal(monkeypatch, sys.stderr)
    for run in (house("submit", name), house("submit", name + "?"), house(name)):
        assert r"\x1b]0;[red]\x07" in run.out + run.err
        assert "\a" not in run.out + run.err


@pytest.mark.parametrize(
    ("name", "cell"),
    [
        ("=1+1", "'=1+1"),
        ("@SUM(A1)", "'@SUM(A1)"),
        ('"=1+1', "'\"=1+1"),
        ("Alfa;=1+1", "Alfa;'=1+1"),
        ("'Alfa'", "''Alfa'"),
        ("007", "'007"),
        ("40807810000000000001", "'40807810000000000001"),
        ("1E5", "'1E5"),
        ("3-4", "'3-4"),
        ('АО "Альфа-1", Астана', 'АО "Альфа-1", Астана'),
    ],
)
def test_text_stays_text_in_a_spreadsheet(house, name, cell):
    house.ok("update-member --member ALFAK --name", name)
    assert next(csv.DictReader(io.StringIO(house.ok("show members --format csv").out)))["name"] == cell
    assert house.ok("show members --json").json[0]["name"] == name


def test_a_signed_tca_code_is_text_in_csv_and_a_negative_amount_is_a_number(house):
    house.ok("submit", house.tcas("+A", "-1"))
    entry = "post-entry --member ALFAK --currency USD --side debit --amount 12.50 --operation 36 --debt-type CLEARING"
    house.ok(f"{entry} --tca +A --reference A")
    house.ok(f"{entry} --tca -1 --reference B")
    rows = house.ok("show balances --format csv").out.splitlines()[1:]
    assert [row.split(",")[1:4] for row in rows] == [["'+A", "USD", "-12.50"], ["'-1", "USD", "-12.50"]]


def test_a_row_too_wide_for_the_terminal_is_listed_and_never_cut(funded, monkeypatch):
    at_a_terminal(monkeypatch, sys.stdout)
    assert ["account", "EXMPKZKA_100200300"] in [line.split() for line in funded.ok("show accounts").out.splitlines()]
    assert funded.ok("show store").out.splitlines()[0].split() == ["rulebook", "sandbox", "rows"]


def test_a_stored_file_is_not_poured_into_a_terminal(funded, monkeypatch):
    at_a_terminal(monkeypatch, sys.stdout)
    assert "--output FILE" in funded.cannot("fetch --member ALFAK --entry 2")


@pytest.mark.parametrize(
    ("line", "title"),
    [("verify", "Verifying"), ("export", "Exporting"), ("report CLR82 --member ALFAK --json", "CLR82")],
)
def test_long_work_shows_a_bar_only_on_a_terminal_and_never_in_the_result(funded, monkeypatch, line, title):
    quiet = funded.ok(line)
    at_a_terminal(monkeypatch, sys.stderr)
    watched = funded.ok(line)
    assert (title in quiet.err, title in watched.err, watched.raw) == (False, True, quiet.raw)


def test_a_reader_that_leaves_early_causes_no_traceback(funded):
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([*MODULE, "show", "tcas"], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (2, b"")


def test_it_can_be_imported_and_run_in_a_frozen_test_on_a_terminal_without_cyrillic(house):
    house.ok("update-member --member ALFAK --name Я")
    script = """if True:
        import freezegun, pydantic
        with freezegun.freeze_time("2026-03-03"):
            from clearing_register.adapters.cli import main
            assert main(["set-trading-day", "--day", "23.03.2026", "--open"]) == 2
            assert main(["set-trading-day", "--day", "2026-03-23", "--open"]) == 0
            assert main(["history", "--member", "ALFAK"]) == 0
    """
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    done = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert r"\u042f" in done.stdout
