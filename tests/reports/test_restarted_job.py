"""With `reissue=False` each member gets exactly one original, wherever a job was killed."""

import datetime as dt
import hashlib

import pytest

from clearing_register.adapters import issue_packages
from clearing_register.domain import ASTANA, StorageError, commands, events
from support.package_job import EVENING, MEMBERS, MONDAY, POINTS, job_that_stops, opened
from support.processes import Child

AFTER_MIDNIGHT = dt.datetime(2026, 3, 3, 0, 10, tzinfo=ASTANA)


@pytest.fixture
def out(tmp_path):
    return tmp_path / "out"


def admit_all(store):
    with opened(store, EVENING - dt.timedelta(hours=1)) as register:
        for number, member in enumerate(MEMBERS, 1):
            register.execute(
                commands.RegisterMember(member=member, name="Example", identification=f"TIN{number}", country="398")
            )
    return store


@pytest.fixture
def file_store(tmp_path):
    return admit_all(tmp_path / "register.db")


def kill(store, out, point, archive=2):
    with Child(job_that_stops, store, out, point, archive) as job:
        assert job.receive() == "stopped"


def run(store, out, now=AFTER_MIDNIGHT, reissue=False, **options):
    with opened(store, now) as register:
        packages = issue_packages(register, out, MONDAY, reissue=reissue, **options)
    assert all(each.path.is_file() for each in packages)
    return [each.member for each in packages]


def in_folder(out):
    """Every file's digest, hidden ones included."""
    files = (path for path in out.rglob("*") if path.is_file())
    return {(path.parent.name, path.name): hashlib.sha256(path.read_bytes()).hexdigest() for path in files}


def assert_one_original_each(store, out, archive=2):
    with opened(store) as register:
        issued = [event for _, event in register.events() if isinstance(event, events.ReportsIssued)]
    assert sorted(event.journal for event in issued) == MEMBERS
    assert in_folder(out) == {(each.journal, f"CLR20260302_{archive}.zip"): each.archive_digest for each in issued}


@pytest.mark.parametrize("archive", [0, 1, 2])
@pytest.mark.parametrize("point", POINTS)
def test_a_killed_job_is_finished_after_midnight(file_store, out, point, archive):
    kill(file_store, out, point, archive)
    served = point == "after the file"
    assert bool(list(out.glob("BETAK/*.zip"))) == served
    assert run(file_store, out, archive=archive) == (["GAMAK"] if served else ["BETAK", "GAMAK"])
    assert run(file_store, out, archive=archive) == []
    assert_one_original_each(file_store, out, archive)


def test_a_job_may_be_killed_again_and_again_on_either_database(store, out):
    admit_all(store)
    for point in POINTS:
        kill(store, out, point)
    assert run(store, out) == ["GAMAK"]
    assert_one_original_each(store, out)


@pytest.mark.parametrize("now", [EVENING, EVENING + dt.timedelta(seconds=2)], ids=["same bytes", "other bytes"])
@pytest.mark.parametrize("point", POINTS)
def test_of_two_jobs_at_once_only_one_serves_each_member(file_store, out, point, now):
    with Child(job_that_stops, file_store, out, point, 2) as first:
        assert first.receive() == "stopped"
        served = run(file_store, out, now)
        first.pipe.send("go on")
        assert sorted(served + first.receive()) == MEMBERS
    assert_one_original_each(file_store, out)


def test_an_archive_that_was_collected_is_not_delivered_again(file_store, out):
    run(file_store, out)
    for path in out.glob("*/*.zip"):
        path.unlink()
    assert (run(file_store, out), in_folder(out)) == ([], {})


def test_each_archive_is_owed_apart(file_store, out):
    assert [run(file_store, out, archive=archive) for archive in (1, 0, 2, 1)] == [MEMBERS, MEMBERS, MEMBERS, []]


def test_a_correction_does_not_come_without_its_original(file_store, out):
    kill(file_store, out, "between the record and the file")
    assert run(file_store, out, member="BETAK", reissue=True) == ["BETAK"]
    assert sorted(path.name for path in (out / "BETAK").iterdir()) == [
        "CLR20260302_2.zip",
        "CLR20260302_2_CORRECTION.zip",
    ]


@pytest.mark.parametrize("error", [KeyboardInterrupt, StorageError])
@pytest.mark.parametrize("got_through", [True, False])
def test_an_error_that_leaves_the_record_in_doubt_loses_no_original(file_store, out, monkeypatch, error, got_through):
    with opened(file_store) as register:
        execute = register.execute

        def failing(*arguments):
            if got_through:
                execute(*arguments)
            raise error

        monkeypatch.setattr(register, "execute", failing)
        with pytest.raises(error):
            issue_packages(register, out, reissue=False)
    assert run(file_store, out) == MEMBERS
    assert_one_original_each(file_store, out)
