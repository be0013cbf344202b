"""Naming, creating and copying a store, and whose clock it keeps."""

from pathlib import Path

import pytest
from freezegun import freeze_time

ADMIT = "register-member --member ALFAK --name Alfa --identification TIN180340021791 --country 398"


def test_a_store_is_named_before_or_after_the_command_or_in_the_environment(cli, monkeypatch):
    cli.ok("--store its.db init")
    cli.ok("init --rulebook spb --store=spb.db")
    monkeypatch.setenv("CLEARING_REGISTER_STORE", "its.db")
    assert cli.ok("show store --json").json[0]["rulebook"] == "its"
    assert cli.ok("--store spb.db show store --json").json[0]["rulebook"] == "spb"
    assert cli.ok("show --store spb.db store --json").json[0]["rulebook"] == "spb"


@pytest.mark.parametrize("line", ["verify", "verify --store", "verify --store ''", "init"])
def test_a_command_without_a_store_says_how_to_name_one(cli, line):
    assert "--store PATH, or in CLEARING_REGISTER_STORE" in cli.cannot(line)


@pytest.mark.parametrize(
    "line",
    [
        ADMIT,
        "submit TCA_REGISTER_1.txt",
        "check TCA_REGISTER_1.txt",
        "serve inbox outbox --once",
        "show members",
        "report CLR20 --member ALFAK",
        "package --outbox reports",
        "history --member ALFAK",
        "diff --from 2026-03-02",
        "verify",
        "export --output log.jsonl",
    ],
)
def test_a_mistyped_path_is_an_error_and_never_an_empty_register(cli, line):
    message = cli.tcas("OWN1")
    assert "no store at typo.db" in cli.cannot(f"{line} --store typo.db")
    assert [path.name for path in Path().iterdir()] == [message]


def test_init_refuses_an_existing_store(cli, store):
    cli.ok("init --store", store)
    cli.ok(f"{ADMIT} --store", store)
    assert "exists already" in cli.cannot("init --sandbox --rulebook spb --store", store)
    assert cli.ok("show members --json --store", store).json[0]["member"] == "ALFAK"


def test_init_leaves_any_other_file_alone(cli):
    Path("notes.txt").write_text("Not a register. " * 20)
    cli.cannot("init --store notes.txt")
    assert Path("notes.txt").read_text() == "Not a register. " * 20


@pytest.mark.parametrize(
    "options", ["--store :memory:", "--store new.db --rulebook moon", "--store new.db --now 2026-03-02T10:00"]
)
def test_an_init_that_cannot_run_leaves_nothing_behind(cli, options):
    cli.cannot(f"init {options}")
    assert not list(Path().iterdir())


def test_a_real_store_refuses_now_and_keeps_the_systems_time(cli, monkeypatch):
    monkeypatch.setenv("CLEARING_REGISTER_STORE", "register.db")
    with freeze_time("2026-03-02 05:00Z"):
        cli.ok("init")
        assert "real store" in cli.cannot(f"{ADMIT} --now 2026-03-01T10:00")
        assert "real store" in cli.cannot("--now 2026-03-01T10:00 show members")
        cli.ok(ADMIT)
        assert cli.ok("history --member ALFAK --json").json[0]["recorded_at"] == "2026-03-02T10:00:00+05:00"


@pytest.mark.parametrize(
    ("now", "status"),
    [
        ("2026-03-02 23:59:59", "inactive"),
        ("2026-03-03 00:00", "active"),
        ("2026-03-02T18:59:59Z", "inactive"),
        ("2026-03-02T19:00Z", "active"),
        ("2026-03-02 22:00+03:00", "active"),
    ],
)
def test_a_sandbox_takes_now_in_astana_unless_a_zone_is_given(funded, now, status):
    funded.now = None
    assert funded.ok("show tcas --json --now", now).json[0]["status"] == status


@pytest.mark.parametrize("now", ["2026-03-03", "03.03.2026 10:00", "2026-02-30 10:00", "9999-12-31 23:59", "10:00", ""])
def test_now_is_a_full_iso_moment(house, now):
    house.now = None
    assert "Write" in house.cannot("show members --now", now)


def test_even_a_sandbox_cannot_be_backdated(house):
    house.now = "2026-03-02 09:00"
    assert "clock" in house.cannot("suspend-member --member ALFAK")


def test_an_imported_export_has_the_same_heads_and_reports(funded, store):
    copy = store.replace("register.db", "copy.db")
    funded.ok("export --output log.jsonl")
    assert funded.ok("export").raw == Path("log.jsonl").read_bytes()
    funded.now = None
    funded.ok("import log.jsonl --store", copy)
    for line in ("verify", "report CLR99 --member ALFAK --format xml --now 2026-03-02T12:00"):
        assert funded.ok(line, "--store", copy).raw == funded.ok(line).raw


def test_a_cut_export_is_refused_and_an_existing_store_is_not_filled(funded):
    funded.now = None
    Path("log.jsonl").write_bytes(log := funded.ok("export").raw)
    assert "already holds a register" in funded.cannot("import log.jsonl")
    Path("log.jsonl").write_bytes(log[: len(log) // 2])
    run = funded("import log.jsonl --store copy.db")
    assert run.code == 1
    assert "Nothing was imported" in run.err
    assert "no store" in funded.cannot("verify --store copy.db")


def test_no_output_replaces_a_store(funded):
    assert "never overwritten" in funded.cannot("export --output register.db")
    funded.ok("verify")
