"""`submit`, `check` and `serve`."""

import errno
import json
import signal
import subprocess
import sys
import tracemalloc
from pathlib import Path

import pytest

from clearing_register.adapters import Gateway
from clearing_register.adapters.cli.subcommands import intake
from clearing_register.domain import StorageError
from support.cli import MONDAY


def drop(name, sender="ALFAK@REGISTER"):
    Path("inbox", sender).mkdir(parents=True, exist_ok=True)
    Path(name).rename(Path("inbox", sender, name))


def test_submit_writes_the_answer_and_shows_each_refused_line_with_its_cause(funded):
    run = funded("submit --outbox answers", funded.claims(600, 600, 400))
    summary, refusal = run.out.splitlines()
    assert run.code == 1
    assert summary == "CLAIM_WITHDRAW_3.txt: 2 of 3 lines accepted, answer in answers/ANSWER_CLAIM_WITHDRAW_3.txt"
    assert "Line 3 (601 INSUFFICIENT_FUNDS): Field 4 (amount)" in refusal
    stored = funded.ok("fetch --member ALFAK --entry 5 --answer").raw
    assert Path("answers/ANSWER_CLAIM_WITHDRAW_3.txt").read_bytes() == stored


def test_a_refused_file_does_not_stop_the_next_but_decides_the_exit_code(funded):
    Path("noise.txt").write_bytes(b"\xff\x00noise")
    run = funded("submit --json noise.txt", funded.claims(1))
    assert run.code == 1
    assert [(file["answer"], file["accepted"]) for file in run.json] == [
        ("GENERIC_ERROR_noise.txt", False),
        ("ANSWER_CLAIM_WITHDRAW_3.txt", True),
    ]
    assert run.json[1]["results"] == [
        {"line": 2, "codes": [0], "description": "OK", "assigned": "ALFAK-5-1", "accepted": True}
    ]


def test_submitting_again_applies_nothing_and_adds_no_answer(funded):
    claim = funded.claims(600)
    [first], rows = funded.ok("submit --json --outbox answers", claim).json, funded.rows()
    assert not first["redelivered"]
    assert funded.ok("submit --json --outbox answers", claim).json == [first | {"redelivered": True}]
    assert "a repeat, so nothing was applied" in funded.ok("submit --outbox answers", claim).out
    assert (funded.rows(), len(list(Path("answers").iterdir()))) == (rows, 1)


def test_an_answer_never_replaces_a_different_one(funded):
    first = Path(funded.ok("submit --json", name := funded.claims(1)).json[0]["answer"])
    kept = first.read_bytes()
    Path(funded.claims(2)).replace(name)
    second = Path(funded.ok("submit --json", name).json[0]["answer"])
    assert first.read_bytes() == kept != second.read_bytes()


@pytest.mark.parametrize("mistake", ["missing.txt", ".", "--outbox register.db", "--language DE"])
def test_a_mistake_on_the_line_is_found_before_any_file_is_applied(funded, mistake):
    rows = funded.rows()
    funded.cannot(f"submit {funded.claims(1)} {mistake}")
    assert funded.rows() == rows


def test_a_storage_fault_is_not_a_refusal_and_what_was_applied_is_still_told(funded, monkeypatch):
    first, second, receive = funded.claims(1), funded.claims(2), Gateway.receive

    def fail_on_the_second(gateway, data, name, *addresses, **options):
        if name == second:
            raise StorageError("The disk is full.")
        return receive(gateway, data, name, *addresses, **options)

    monkeypatch.setattr(Gateway, "receive", fail_on_the_second)
    run = funded("submit --json", first, second)
    assert (run.code, run.err, [file["file"] for file in run.json]) == (2, "Error: The disk is full.\n", [first])


def test_an_answer_that_cannot_be_written_is_had_by_resubmitting(funded, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    claim = funded.claims(600)
    with monkeypatch.context() as patch:
        patch.setattr(intake, "write_answer", full)
        assert "Resubmit" in funded.cannot("submit", claim)
    funded.ok("submit", claim)
    assert len(funded.ok("show orders --json").json) == 1


def test_addresses_are_checked_when_given(funded):
    claim = funded.claims(1)
    assert "WRONG_SENDER_ADDRESS" in funded("submit --sender BETAK@REGISTER", claim).out
    assert "WRONG_RECIPIENT_ADDRESS" in funded("check --recipient ITSCP@ONLINE", claim).out
    funded.ok("submit --sender ALFAK@REGISTER --recipient ITSCP@REGISTER", claim)


@pytest.mark.parametrize("command", ["submit", "check", "compose --member ALFAK --number 1 TCA_DELETE"])
def test_a_file_past_the_size_limit_is_refused_without_being_read_whole(house, command):
    with Path("huge.txt").open("wb") as file:
        file.truncate(2**30)
    tracemalloc.start()
    try:
        run = house(command, "huge.txt")
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert run.code
    assert "16 MiB" in run.out + run.err
    assert peak < 2**27


def test_check_knows_the_rules_but_stores_writes_and_assigns_nothing(funded):
    claim, rows = funded.claims(600, 600), funded.rows()
    files = set(Path().iterdir())
    run = funded("check --json", claim)
    assert run.code == 1
    assert [(line["accepted"], line["assigned"]) for line in run.json[0]["results"]] == [(True, None), (False, None)]
    assert (funded.rows(), set(Path().iterdir())) == (rows, files)


def test_check_without_a_store_judges_the_format_alone(cli):
    assert "only the format" in cli.ok("check", cli.claims(600, 600)).err
    run = cli("check --language RU", cli.claims("6,5"))
    assert run.code == 1
    assert "DECIMAL_COMMA): Поле 4" in run.out
    assert "MFBIK" in cli("check --rulebook spb", cli.claims(1)).out
    assert "against a store" in cli.cannot("check --sender ALFAK@REGISTER", cli.claims(1))


@pytest.mark.parametrize("encoding", ["cp1251", "utf-8-sig"])
def test_check_shows_an_answer_file_line_by_line(funded, monkeypatch, encoding):
    answer = Path(funded("submit --json --language RU", funded.claims(600, 700)).json[0]["answer"])
    answer.write_bytes(answer.read_bytes().decode("cp1251").encode(encoding))
    monkeypatch.delenv("CLEARING_REGISTER_STORE")
    run = funded("check", answer.name)
    summary, accepted, sent, refused, _ = run.out.splitlines()
    assert (run.code, run.err, summary) == (1, "", f"{answer} is an answer: 1 of 2 lines accepted")
    assert accepted == "  Line 2: accepted as ALFAK-5-1"
    assert sent == "    tca OWN1, account EXMPKZKA_100200300, currency USD, amount 600"
    assert refused.startswith("  Line 3 (601 INSUFFICIENT_FUNDS): Поле 4")
    assert [line["assigned"] for line in funded("check --json", answer.name).json[0]["results"]] == ["ALFAK-5-1", None]


def test_check_shows_a_refusal_of_a_whole_file_and_does_not_trust_an_answer_that_is_cut_short(funded):
    Path("noise.txt").write_text("noise")
    funded("submit noise.txt", funded.claims(1, 2))
    assert "File (106 NO_HEADER)" in funded("check GENERIC_ERROR_noise.txt").out
    answer = Path("ANSWER_CLAIM_WITHDRAW_3.txt")
    answer.write_bytes(b"".join(answer.read_bytes().splitlines(keepends=True)[:3]))
    assert "damaged" in funded.cannot("check", answer.name)


def test_wildcards_that_a_windows_shell_leaves_alone_are_expanded_in_order_of_name(funded):
    Path("in [1]").mkdir()
    names = [str(Path(name).rename(Path("in [1]", name))) for name in (funded.claims(1), funded.claims(2))]
    Path("in [1]", "~$open.txt").touch()
    assert [file["file"] for file in funded.ok("submit --json 'in [1]/*.txt'").json] == names
    assert len(funded.ok("check --json", str(Path.cwd() / "in*" / "CLAIM_WITHDRAW_?.txt")).json) == 2
    assert "There is no file *.docx" in funded.cannot("submit *.docx")


@pytest.mark.parametrize("name", ["members.xlsx", "members.XLS", "members.ods", "members.docx", "members.pdf"])
def test_text_is_never_written_under_the_ending_of_a_workbook_or_a_document(funded, name):
    for command in ("show members", "report CLR20 --member ALFAK", "export", "fetch --member ALFAK --entry 2"):
        assert "This is text" in funded.cannot(f"{command} --output {name}")
    assert not Path(name).exists()


def test_serve_once_answers_what_is_there_and_its_exit_code_tells_the_worst(funded):
    drop(funded.claims(600))
    drop(funded.claims(600))
    run = funded("serve inbox outbox --once --json")
    records = [json.loads(line) for line in run.out.splitlines()]
    assert (run.code, [record["accepted"] for record in records]) == (1, [True, False])
    assert Path(records[0]["answer"]) == Path("outbox/ALFAK@REGISTER/ANSWER_CLAIM_WITHDRAW_3.txt")
    assert funded.ok("serve inbox outbox --once").out == ""
    Path("inbox/stray.txt").touch()
    assert "stray.txt: skipped" in funded.cannot("serve inbox outbox --once")


def test_serve_reports_each_file_as_it_comes_and_stops_cleanly_when_told_to(funded):
    drop(funded.claims(600))
    line = [sys.executable, "-m", "clearing_register.adapters.cli", "serve", "inbox", "outbox", "--now", MONDAY]
    with subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as server:
        try:
            assert "1 of 1 line accepted" in server.stdout.readline()
            server.send_signal(signal.SIGTERM)
            assert server.wait(30) == 0
        finally:
            server.kill()


def test_a_windows_1251_name_is_shown_as_text(cli):
    path = Path("LETTER_Её письмо.pdf".encode("cp1251").decode(errors="surrogateescape"))
    path.write_bytes(b"%PDF-1.7 Dear Sirs\n%%EOF\n")

    assert cli("check", path.name).out.startswith("LETTER_Её письмо.pdf: correspondence")
