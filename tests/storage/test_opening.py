import os
import sqlite3
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path
from threading import Event

import pytest
from eventsourcing.application import Application
from eventsourcing.domain import Aggregate

from clearing_register.adapters import open_register, to_xml
from clearing_register.domain import StorageError
from clearing_register.domain.register import internals
from clearing_register.projections import clr20, verify
from support.processes import Child, at_once, audit_without_rights, create_and_admit
from support.storage import DAY, MOMENT, claim, claim_file, deposit, funded, opened, ordered, submit


def run_sql(path, script):
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(script)


def test_a_missing_store_is_not_created_for_a_reader(store, tmp_path):
    for _ in range(2):
        with pytest.raises(StorageError, match="There is no store"):
            open_register(store, create=False)
    assert list(tmp_path.iterdir()) == []


def test_a_store_keeps_its_contents_and_its_rulebook(store):
    funded(store, rulebook="spb").close()
    with opened(store, create=False) as register:
        assert register.rulebook == "spb"
        assert register.as_of().balance("ALFAK", "OWN1", "USD").total == 100
    with pytest.raises(StorageError, match="follows the 'spb' rulebook, not 'its'"):
        open_register(store, "its")


@pytest.mark.parametrize(
    "name", ["a b.db", "a?mode=memory", "a#b.db", "100%.db", "a%20b.db", "file:a.db", "реестр.db", "a:memory:", "a@b"]
)
def test_a_path_names_exactly_that_file(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    open_register(name, "spb").close()
    assert [path.name for path in tmp_path.iterdir()] == [name]
    with open_register(tmp_path / name, create=False) as register:
        assert register.rulebook == "spb"


@pytest.mark.parametrize(
    "name",
    [
        "",
        "a\0b.db",
        "sqlite:///a.db",
        "postgresql+psycopg://clerk:s3cret@/db",
        "jdbc:postgresql://clerk:s3cret@/db",
        " postgresql://clerk:s3cret@/db",
        "clerk:s3cret@db",
        "dbname=db password=s3cret",
        Path("postgresql://clerk:s3cret@/db"),
    ],
)
def test_what_is_neither_a_path_nor_our_url_is_refused_without_being_repeated(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(StorageError, match=r"^A store is a file path, :memory: or a URL that starts with [a-z:/]+\.$"):
        open_register(name)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("name", ["missing/register.db", ".", "x" * 300], ids=["no folder", "a folder", "too long"])
@pytest.mark.parametrize("create", [True, False])
def test_a_path_where_no_file_can_be_is_a_storage_error(name, create, tmp_path):
    with pytest.raises(StorageError, match="Check"):
        open_register(tmp_path / name, create=create)
    assert list(tmp_path.iterdir()) == []


def hosts_store(path, *aggregates):
    application = Application(env={"PERSISTENCE_MODULE": "eventsourcing.sqlite", "SQLITE_DBNAME": str(path)})
    application.save(*aggregates)
    application.close()


@pytest.mark.parametrize(
    "make",
    [
        pytest.param(lambda path: path.write_text("Dear Sir or Madam,\n" * 50), id="a letter"),
        pytest.param(lambda path: run_sql(path, "CREATE TABLE trades (id)"), id="another database"),
        pytest.param(lambda path: hosts_store(path, Aggregate()), id="a host's events"),
        pytest.param(hosts_store, id="a host's events before the first"),
    ],
)
def test_a_file_that_is_no_register_is_refused_and_left_as_it_was(make, tmp_path):
    make(path := tmp_path / "other")
    before = path.read_bytes()
    with pytest.raises(StorageError, match=r"holds no register|not a database"):
        open_register(path)
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], before)


def test_an_empty_file_can_become_a_store_but_is_not_one(tmp_path):
    (path := tmp_path / "register.db").touch()
    with pytest.raises(StorageError, match="holds no register"):
        open_register(path, create=False)
    assert path.stat().st_size == 0
    with open_register(path) as register:
        assert verify(register).ok


def test_a_store_in_a_newer_format_is_refused(tmp_path):
    open_register(path := tmp_path / "register.db").close()
    run_sql(path, """UPDATE stored_events SET state = '{"format": 2, "unheard_of": true}' WHERE rowid = 1""")
    with pytest.raises(StorageError, match=r"newer than 1\. Upgrade"):
        open_register(path)


def test_a_sandbox_keeps_the_time_that_it_is_given(store):
    with funded(store) as register:
        assert {recorded.event.timestamp for recorded in register.events()} == {MOMENT}
    with open_register(store) as register:
        assert register.sandbox


@pytest.mark.parametrize("options", [{"clock": lambda: MOMENT}, {"sandbox": True}], ids=["clock", "sandbox"])
def test_a_real_store_takes_no_clock_and_never_becomes_a_sandbox(store, options):
    open_register(store).close()
    with pytest.raises(ValueError, match="This is a real store"):
        open_register(store, **options)


def test_a_clock_alone_creates_no_store(tmp_path):
    with pytest.raises(StorageError, match="There is no store"):
        open_register(tmp_path / "register.db", clock=lambda: MOMENT)
    assert list(tmp_path.iterdir()) == []
    with pytest.raises(ValueError, match="pass sandbox=True"):
        open_register(clock=lambda: MOMENT)


@pytest.mark.parametrize("timeout", [-1, 86401, float("inf"), float("nan")])
def test_a_timeout_is_at_most_a_day(timeout):
    with pytest.raises(ValueError, match="from 0 to 86400"):
        open_register(timeout=timeout)


@pytest.mark.parametrize("timeout", [0, 86400])
def test_a_free_store_works_under_any_timeout(store, timeout):
    with funded(store, timeout=timeout) as register:
        assert verify(register).ok


def test_a_hosts_eventsourcing_settings_do_not_reach_the_register(store, tmp_path, monkeypatch):
    settings = {
        "PERSISTENCE_MODULE": "eventsourcing.sqlite",
        "SQLITE_DBNAME": str(tmp_path / "host.db"),
        "POSTGRES_SCHEMA": "host",
        "CIPHER_TOPIC": "eventsourcing.cipher:AESCipher",
        "CIPHER_KEY": "a2V5" * 8,
        "COMPRESSOR_TOPIC": "zlib",
        "ORIGINATOR_ID_TYPE": "uuid",
        "CREATE_TABLE": "no",
    }
    with monkeypatch.context() as host:
        for name, value in settings.items():
            host.setenv(name, value)
        funded(store).close()
    with opened(store, create=False) as register:
        assert register.as_of().balance("ALFAK", "OWN1", "USD").total == 100
    assert not (tmp_path / "host.db").exists()


def test_eventsourcings_own_queries_read_the_table(store):
    with funded(store) as register:
        recorder, log = internals(register).store.recorder, list(register.events())
        notifications = recorder.select_notifications(start=1, limit=1000)
        assert [(n.id, n.originator_id, n.topic) for n in notifications] == [
            (position, event.originator_id, event.topic) for position, event in log
        ]
        assert [event.originator_version for event in recorder.select_events("ALFAK/journal/", gt=1)] == [2, 3, 4]
        assert recorder.max_notification_id() == len(log)
        assert list(register.events()) == log


@pytest.mark.parametrize("ending", ["\0", "\ud800", "Ж", "%", "' OR ''='"], ids=ascii)
def test_text_that_no_id_can_hold_finds_nothing(its, ending):
    its.accept("TCA_REGISTER", tca="OWN1", type="p", pays_fees=True)
    assert its.state.tca("ALFAK", "OWN1" + ending) is None
    assert its.state.tcas("ALFAK" + ending) == []


def test_each_register_in_memory_is_a_store_of_its_own():
    with funded(":memory:") as first, opened(":memory:") as second:
        assert (len(first.as_of().members()), second.as_of().members()) == (1, [])


def test_a_closed_register_says_so(scenario_store):
    register = funded(scenario_store)
    state, events = register.as_of(), register.events()
    register.close()
    register.close()
    for use in (
        register.as_of,
        state.members,
        lambda: next(events),
        lambda: submit(register, claim(1)),
        lambda: submit(register, claim_file("M1", 1)),
    ):
        with pytest.raises(StorageError, match="is closed"):
            use()


def test_closing_under_busy_threads_loses_nothing_that_was_answered(store):
    register, busy = funded(store), Event()

    def work(thread):
        done = 0
        while True:
            try:
                register.execute(deposit(1, f"T{thread}N{done}"))
                done += 1
                register.as_of().balances("ALFAK")
            except StorageError as error:
                return done, str(error)
            busy.set()

    with ThreadPoolExecutor(4) as threads:
        outcomes = threads.map(work, range(4))
        busy.wait(60)
        register.close()
    counts, errors = zip(*outcomes, strict=True)
    assert all("is closed" in error for error in errors)
    with opened(store) as register:
        assert register.as_of().balance("ALFAK", "OWN1", "USD").total == 100 + sum(counts) > 100
        assert verify(register).ok


def test_processes_that_create_one_store_at_once_share_it(store):
    members = ["ALFAK", "BETAK", "GAMAK", "ZETAK"]
    assert at_once(*((create_and_admit, store, member) for member in members)) == ["its"] * 4
    with opened(store) as register:
        assert [view.member for view in register.as_of().members()] == members
        assert verify(register).ok


def test_of_two_creators_with_different_rulebooks_the_second_is_refused(store):
    outcomes = at_once((create_and_admit, store, "ALFAK", "its"), (create_and_admit, store, "BETAK", "spb"))
    assert outcomes in (
        ["its", "This store follows the 'its' rulebook, not 'spb'."],
        ["This store follows the 'spb' rulebook, not 'its'.", "spb"],
    )


@pytest.fixture
def copy():
    """A store in a folder that any user can reach."""
    with tempfile.TemporaryDirectory() as folder:
        funded(path := Path(folder, "register.db")).close()
        yield path


@pytest.mark.parametrize("folder_mode", [0o555, 0o777], ids=["read-only folder", "writable folder"])
def test_an_auditor_reads_a_read_only_copy_and_leaves_no_trace(copy, folder_mode):
    with opened(copy) as register:
        report = to_xml(clr20(register, "ALFAK", DAY))
    before = copy.read_bytes()
    copy.chmod(0o444)
    copy.parent.chmod(folder_mode)
    with Child(audit_without_rights, copy) as auditor:
        verified, seen, failure = auditor.receive()
    assert (verified, seen) == (True, report)
    assert "Writing needs the right to write" in failure
    assert (list(copy.parent.iterdir()), copy.read_bytes()) == ([copy], before)


def test_a_reader_without_rights_is_told_when_a_writer_has_come(copy):
    copy.chmod(0o444)
    copy.parent.chmod(0o755)
    with Child(audit_without_rights, copy) as auditor:
        auditor.receive()
        copy.chmod(0o644)
        with opened(copy) as register:
            submit(register, claim(1))
        auditor.pipe.send("go")
        assert "has been written to since. Open it again." in auditor.receive()


def test_a_reader_without_rights_sees_the_latest_commit_of_a_store_in_use(copy):
    with opened(copy) as register:
        submit(register, claim(30))
        for path in copy.parent.iterdir():
            path.chmod(0o444)
        copy.parent.chmod(0o555)
        with Child(audit_without_rights, copy) as auditor:
            assert auditor.receive()[:2] == (True, to_xml(clr20(register, "ALFAK", DAY)))


@pytest.mark.parametrize("method", ["backup", "vacuum", "dump"])
def test_a_backup_of_a_file_in_use_verifies_and_takes_new_work(method, tmp_path):
    live, backup = tmp_path / "live.db", tmp_path / "backup.db"
    with funded(live) as register, closing(sqlite3.connect(live)) as source:
        answer, heads = submit(register, claim_file("M1", 30)), verify(register).heads
        if method == "vacuum":
            source.execute("VACUUM INTO ?", [str(backup)])
        elif method == "dump":
            run_sql(backup, "\n".join(source.iterdump()))
        else:
            with closing(sqlite3.connect(backup)) as target:
                source.backup(target)
    with opened(backup, create=False) as register:
        assert (verify(register).ok, verify(register).heads) == (True, heads)
        assert submit(register, claim_file("M1", 30)) == answer
        submit(register, claim(5))
        assert ordered(register) == [30, 5]


def test_a_file_that_a_rival_creates_just_as_rights_are_checked_is_not_taken_for_read_only(tmp_path, monkeypatch):
    path, access = tmp_path / "register.db", os.access

    def overtaken(*arguments):
        allowed = access(*arguments)
        path.touch()
        return allowed

    monkeypatch.setattr(os, "access", overtaken)
    with open_register(path, "spb") as register:
        assert register.rulebook == "spb"
