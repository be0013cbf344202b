"""`history`, `fetch`, `diff` and `verify`."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from support.tampering import edited, forge, written_by


def test_history_tells_when_from_when_and_on_whose_word(funded):
    assert funded.ok("history --member ALFAK --tca OWN1").out.splitlines()[1::2] == [
        "    TCA_REGISTER 2 (TCA_REGISTER_2.txt), line 2, from ALFAK, entry 2; in effect from 2026-03-03 00:00:00",
        "    DepositFunds, entry 4",
    ]


def test_history_can_be_narrowed_to_one_thing_or_to_refusals(funded):
    funded("submit", funded.claims(600, 600), funded.message("CLIENT_BOOKING", "CL1||||"))
    (refusal,) = funded.ok("history --member ALFAK --refused --json").json
    assert (refusal["refused"], refusal["cause"]["line"]) == ([601], 3)
    for option, key in (("--order", "ALFAK-5-1"), ("--short-code", "CL1"), ("--account", "EXMPKZKA_100200300")):
        assert funded.ok("history --member ALFAK --json", option, key).json[0]["key"] == key
    assert funded.ok("history --member ALFAK --tca OTHER").err == "Nothing is recorded.\n"


def test_history_tells_what_one_actor_did_in_a_period_and_takes_no_actor_from_the_environment(funded, monkeypatch):
    monkeypatch.setenv("CLEARING_REGISTER_ACTOR", "somebody else")
    for day in ("03", "04", "05"):
        funded.now = f"2026-03-{day} 10:00"
        funded.ok(f"deposit-funds --member ALFAK --tca OWN1 --currency USD --amount 1 --reference R{day} --actor desk")
    one_day = funded.ok("history --since 2026-03-04 --until 2026-03-04 --actor desk")
    assert one_day.out.splitlines()[1:] == ["    DepositFunds, by desk, entry 6 of ALFAK"]
    assert len(funded.ok("history --since '2026-03-04 10:00' --json").json) == 2
    assert "after until" in funded.cannot("history --since 2026-03-04 --until 2026-03-03")
    assert "--since" in funded.cannot("history --member ALFAK --since 2026-03-04 --html page.html")
    assert "--member" in funded.cannot("history --html page.html")


def test_a_members_refusals_point_to_its_files_that_were_refused_under_the_house(house):
    text = Path(house.tcas("OWN1")).read_text()
    files = {
        "other.txt": text.replace("ALFAK", "ALFAK2", 1).encode(),
        "type.txt": text.replace("TCA_REGISTER", "TCA_REGISTRE").encode("utf-16"),
        "CLIENTS_1.txt": text.encode(),
        "noise.txt": bytes(range(256)),
    }
    for name, content in files.items():
        Path(name).write_bytes(content)
        house("submit", name)
    assert "2 file(s) that seem to be ALFAK's were refused under house, as entries 4, 5." in (
        house.ok("history --member ALFAK --refused").err
    )
    assert house.ok("history --member ALFAK --refused --since 2026-03-03").err == "Nothing is recorded.\n"


def test_the_timeline_is_written_for_a_member_or_for_one_thing(funded):
    funded.ok("submit", funded.tcas("OWN2"))
    funded.ok("history --member ALFAK --html all.html")
    funded.ok("history --member ALFAK --tca OWN1 --html one.html")
    assert [b"OWN2" in Path(page).read_bytes() for page in ("all.html", "one.html")] == [True, False]


def test_a_file_that_nobody_could_read_is_fetched_from_the_house_byte_for_byte(house):
    Path("noise.txt").write_bytes(noise := bytes(range(256)))
    house("submit noise.txt")
    entry = house.ok("history --member house --refused --json").json[0]["cause"]["entry"]
    assert house.ok(f"fetch --member house --entry {entry}").raw == noise
    house.ok(f"fetch --member house --entry {entry} --answer --output answer.txt")
    assert Path("answer.txt").read_bytes() == Path("GENERIC_ERROR_noise.txt").read_bytes()


def test_diff_shows_what_fell_due_overnight(funded):
    line = "diff --from 2026-03-02 --to 2026-03-03 --member ALFAK"
    assert funded.ok(f"{line} --json").json == [
        {"member": "ALFAK", "subject": "tca", "key": "OWN1", "field": "status", "before": "inactive", "after": "active"}
    ]
    assert funded.ok(line).out.splitlines()[1].split() == ["ALFAK", "tca", "OWN1", "status", "inactive", "active"]


def test_verify_says_where_a_row_was_changed_and_prints_no_heads_to_keep(funded):
    with closing(sqlite3.connect("register.db", isolation_level=None)) as database:
        database.execute(
            "UPDATE stored_events SET state = CAST(replace(CAST(state AS TEXT), '1000.00', '9000.00') AS BLOB)"
        )
    run = funded("verify")
    assert run.code == 1
    assert "ALFAK" in run.out
    assert all(line.startswith("Row ") for line in run.out.splitlines())
    assert funded("verify --json").json["ok"] is False


@pytest.mark.parametrize("encoding", ["ascii", "utf-16"])
def test_saved_heads_expose_an_older_copy_of_the_store_but_allow_a_newer(funded, encoding):
    shutil.copy("register.db", "older.db")
    funded.ok("suspend-member --member ALFAK")
    Path("heads.txt").write_text(funded.ok("verify").out, encoding)
    assert funded.ok("verify --json").json["heads"] == Path("heads.txt").read_text(encoding).split()
    funded.ok("resume-member --member ALFAK")
    funded.ok("verify --heads heads.txt")
    funded.ok("verify --store older.db")
    assert funded("verify --store older.db --heads heads.txt").code == 1


@pytest.mark.parametrize("content", ["", "ALFAK:3"])
def test_an_empty_or_damaged_file_of_heads_proves_nothing(house, content):
    Path("heads.txt").write_text(content)
    assert "head" in house.cannot("verify --heads heads.txt")


def test_replay_fails_on_a_payee_that_was_changed_with_the_hashes_made_good(funded):
    funded.ok("submit", funded.claims(100))
    assert funded.ok("replay --json").json == []
    forge("register.db", lambda rows: edited(rows, "clearing.order.placed", b"Alfa Example", b"Somebody Else"))
    funded.ok("verify")
    run = funded("replay")
    assert (run.code, "details.recipient_name is 'Somebody Else', not 'Alfa Example'" in run.out) == (1, True)
    assert [found["may_be_changed_rule"] for found in funded("replay --json").json] == [False]


def test_replay_takes_a_range_of_positions(funded):
    funded.ok("submit", funded.claims(100))
    forge("register.db", lambda rows: edited(rows, "clearing.order.placed", b"Alfa Example", b"Somebody Else"))
    [found] = funded("replay --json").json

    assert "Everything in that range" in funded.ok(f"replay --upto {found['position']}").err
    assert funded(f"replay --after {found['position']} --json").json == [found]
    assert "no position 9999" in funded.cannot("replay --after 9999")


def test_replay_fails_on_an_unknown_command_without_calling_it_a_forgery(funded):
    forge("register.db", lambda rows: edited(rows, "clearing.command.executed", b"DepositFunds", b"HostsOwn"))
    run = funded("replay")
    assert (run.code, "command is unknown" in run.out, "1 transaction unchecked" in run.err) == (1, True, True)
    assert "change of rules" not in run.out + run.err


def test_replay_lists_what_may_be_a_changed_rule_and_does_not_fail(funded):
    forge("register.db", lambda rows: written_by(edited(rows, "clearing.cash.posted", b"FIRST", b"OTHER"), "1.99.0"))
    run = funded.ok("replay")
    assert ("A rule may have changed since 1.99.0" in run.out, "Review" in run.err) == (True, True)
