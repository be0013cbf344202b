"""Killed at any step, run twice at once, or raced by a writer, the job delivers each file once."""

import shutil
import zipfile
from pathlib import Path

import pytest

from clearing_register.adapters import close_day, issue_packages, open_register, verify_statements
from clearing_register.adapters.reports import drafts
from clearing_register.domain import commands, events
from clearing_register.domain.commands.issuing import Overtaken
from clearing_register.projections import clr99
from support.closing import (
    MEMBERS,
    MON,
    NEXT_MON,
    THU,
    TUE,
    WED,
    depositing,
    extract,
    is_sound,
    job_that_stops,
    opened,
    recorded_files,
    sent,
    stop_at_step,
)
from support.processes import Child
from support.promises import FIXTURES

STEPS = 13  # the close, and for two members' packages and statements a draft, a record and a delivery
FILES = [f"{member}/{name}" for member in MEMBERS for name in ("CLR20260303_2.zip", "STATEMENT_20260303.txt")]


class Killed(BaseException):
    pass


def admit(store, encrypted=False):
    with opened(store, f"{MON} 10:00", encrypted) as register:
        for member in MEMBERS:
            fields = {"name": "Example", "identification": f"TIN{ord(member[0])}", "country": "398"}
            register.execute(commands.RegisterMember(member=member, **fields))
            register.execute(commands.RegisterTca(member=member, tca="OWN1", type="p", pays_fees=True))
    return store


def collect(out):
    """As the exchange does."""
    files = [path for path in out.glob("*/*") if not path.name.startswith(".")]
    for path in files:
        path.unlink()
    return [f"{path.parent.name}/{path.name}" for path in files]


def killed(monkeypatch, step, job):
    def kill():
        raise Killed

    with monkeypatch.context() as patches:
        for patch in stop_at_step(step, kill):
            patches.setattr(*patch)
        with pytest.raises(Killed):
            job()


@pytest.mark.parametrize("step", range(STEPS))
@pytest.mark.parametrize("next_run", [TUE, WED], ids=["the same day", "the next day"])
def test_a_later_run_delivers_what_a_killed_one_had_recorded(night, out, monkeypatch, step, next_run):
    close_day(night.register, out, MON)
    delivered = collect(out)
    killed(monkeypatch, step, lambda: close_day(night.register, out, TUE))
    delivered += collect(out)
    closing = close_day(night.at(f"{THU} 00:05").register, out, next_run)

    assert sorted(collect(out)) == sent(closing)
    assert sorted(delivered + sent(closing)) == recorded_files(night.register)
    assert (set(FILES) <= set(recorded_files(night.register)), list(out.glob("*/.*"))) == (True, [])


@pytest.mark.parametrize("step", [0, 1, 2, 4, 5, 6])
@pytest.mark.parametrize("first_job", ["killed", "goes on"])
def test_two_processes_in_the_same_second_deliver_each_file_once(store, out, step, first_job):
    encrypted = step % 2 == 1
    admit(store, encrypted)
    with Child(job_that_stops, store, out, step, encrypted) as first, opened(store, f"{WED} 00:05", encrypted) as own:
        assert first.receive() == "stopped"
        delivered = collect(out)
        close_day(own, out, TUE)
        delivered += collect(out)
        if first_job == "killed":
            first.kill()
        else:
            first.pipe.send("go")
            first.receive()
        close_day(own, out, TUE)
        assert (sorted(delivered), recorded_files(own), list(out.glob("*/*"))) == (FILES, FILES, [])
        assert is_sound(own)


def test_a_job_that_loses_every_race_over_many_missed_nights_still_ends(night, out, monkeypatch):
    close_day(night.register, out, TUE)
    for _ in range(6):
        night.deposit("OWN1", 1)
        night.next_day()
    record = drafts.Draft.record

    def overtaken(draft, register, *arguments):
        """Another job has just recorded the same, and was killed."""
        record(draft, register, *arguments)
        raise Overtaken

    monkeypatch.setattr(drafts.Draft, "record", overtaken)
    closing = close_day(night.register, out, NEXT_MON)
    assert (len(closing.statements), sorted(collect(out))) == (7, recorded_files(night.register))


def test_a_losers_draft_with_the_winners_bytes_is_never_delivered(night, out):
    [package] = issue_packages(night.register, out, TUE, "ALFAK")
    package.path.rename(package.path.with_name(".CLR20260303_2.1.0123456789abcdef.part"))
    assert issue_packages(night.register, out, TUE, "ALFAK", reissue=False) == []
    assert list(package.path.parent.iterdir()) == []


def test_a_draft_that_an_earlier_release_recorded_is_known_by_its_bytes(tmp_path, out, monkeypatch):
    shutil.copy(FIXTURES / "format-1" / "register.db", tmp_path)
    with open_register(tmp_path / "register.db") as register:
        issued = next(event for _, event in register.events() if isinstance(event, events.ReportsIssued))
        (folder := out / issued.journal).mkdir(parents=True)
        for attempt, content in {"a": "other", "b": "recorded", "c": "recorded"}.items():
            (folder / f".{Path(issued.archive).stem}.1.{attempt}.part").write_text(content)
        digests = {"recorded": issued.archive_digest}
        monkeypatch.setattr(drafts, "digest_of", lambda path: digests.get(path.read_text()))
        [package] = issue_packages(register, out, issued.day, issued.journal, reissue=False)
    assert (list(folder.iterdir()), package.path.read_text()) == ([package.path], "recorded")


def test_a_draft_follows_its_member_when_its_address_passes_to_another(night, out, monkeypatch):
    killed(monkeypatch, 2, lambda: close_day(night.register, out, TUE, by_address=True))
    night.execute(commands.UpdateMember(member="ALFAK", edms_code="ALFA2"))
    night.execute(commands.UpdateMember(member="BETAK", edms_code="ALFAK"))
    closing = close_day(night.register, out, TUE, by_address=True)
    assert [(each.member, each.path.parent.name) for each in closing.packages] == [
        ("ALFAK", "ALFA2@REPORT"),
        ("BETAK", "ALFAK@REPORT"),
    ]
    assert all(verify_statements(*folder.iterdir()).ok for folder in out.iterdir())


def test_each_deposit_of_a_racing_writer_is_in_the_package_or_refused(store, out, tmp_path):
    admit(store)
    with Child(depositing, store, f"{TUE} 23:59") as writer, opened(store, f"{WED} 00:05") as register:
        assert writer.receive() == "running"
        closing = close_day(register, out, TUE)
        made = writer.receive()
        assert [row.closing for row in clr99(register, "ALFAK", TUE).rows] == [made]
        xml = zipfile.ZipFile(closing.packages[0].path).read("ALFAK_CLR99_2026-03-03_1001.xml")
        assert xml.count(b"<ENTRY ") == made
        assert verify_statements(*(out / "ALFAK").iterdir(), extract(register, tmp_path / "own")).ok
