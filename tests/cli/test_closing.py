"""Closing a day, a member's check, and reopening, on the command line."""

from pathlib import Path

NIGHT = "2026-03-03 00:05"
HELD = "out/ALFAK/STATEMENT_20260302.txt out/ALFAK/CLR20260302_2.zip"


def test_the_house_closes_yesterday_and_keeps_the_heads(funded):
    assert "DAY_NOT_ENDED" in funded("close-day --outbox out --day 2026-03-02").err
    funded.now = NIGHT
    run = funded.ok("close-day --outbox out")
    assert "2026-03-02 is closed. Delivered 1 package and 1 statement" in run.err
    Path("heads.txt").write_bytes(run.raw)
    assert "Found 2 saved heads again" in funded.ok("verify --heads heads.txt").err
    again = funded.ok("close-day --outbox out --json").json
    assert again == {"day": "2026-03-02", "packages": [], "statements": [], "heads": run.out.split()}


def test_a_member_checks_its_files_with_no_store(funded, monkeypatch):
    funded.now = NIGHT
    funded.ok("close-day --outbox out")
    funded.ok("export --member ALFAK --since 2026-03-02 --output own.jsonl")
    assert "Give --member" in funded.cannot("export --since 2026-03-02")
    monkeypatch.delenv("CLEARING_REGISTER_STORE")

    assert funded.ok(f"verify-statements {HELD} own.jsonl").out.startswith("ALFAK:")
    assert "No extract bears out the head in out/ALFAK/STATEMENT" in funded.ok(f"verify-statements {HELD}").err
    assert "None of the files is a statement" in funded.cannot("verify-statements own.jsonl")
    Path("other.zip").write_bytes(b"PK")
    run = funded(f"verify-statements {HELD} other.zip")
    assert (run.code, run.out.startswith("other.zip is no archive")) == (1, True)


def test_reopening_corrects_every_journal_that_is_ahead(funded):
    funded.now = "2027-03-03 00:05"
    funded.ok("close-day --outbox out --by-address")
    assert Path("out/ALFAK@REPORT/STATEMENT_20270302.txt").exists()
    funded.now = NIGHT
    assert "--journal" in funded.cannot("correct-clock --reason Ahead")
    assert "DAY_IS_CLOSED" in funded("correct-clock --journal ALFAK --reason Ahead").err
    assert "Corrected 2 journals" in funded.ok("correct-clock --reopen --reason Ahead").err
    assert "CLOCK_NOT_AHEAD" in funded("correct-clock --reopen --reason Ahead").err
    funded.ok("close-day --outbox out --by-address")
