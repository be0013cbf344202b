"""Windows, by simulation: `st_ctime` is a file's creation, and an open file's stamps may stand still."""

import datetime as dt
import time
from pathlib import Path
from types import SimpleNamespace

import pytest

from clearing_register.adapters import folders
from support.exchange import new_tca, outcomes, tcas


@pytest.fixture
def stamps(house, monkeypatch):
    """Every file was created an hour before the frozen clock's start, and last written when `stamps.written` says."""
    created, lstat = time.time() - 3600, Path.lstat
    stamps = SimpleNamespace(written=time.time(), created=created)

    def as_on_windows(path):
        found = lstat(path)
        times = {"st_ctime_ns": int(created * 1e9), "st_mtime_ns": int(stamps.written * 1e9)}
        return SimpleNamespace(st_ino=found.st_ino, st_size=found.st_size, st_mode=found.st_mode, **times)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "lstat", as_on_windows)
        patch.setattr(folders, "sys", SimpleNamespace(platform="win32"))
        yield stamps


def test_a_file_created_long_ago_and_just_written_to_is_not_taken_half_written(house, exchange, stamps):
    exchange.drop("1.txt", new_tca(house, "OWN1")[:-8])
    assert outcomes(exchange.serve(house.register)) == [("1.txt", "waiting")]

    house.at(house.state.moment + dt.timedelta(seconds=31))
    assert outcomes(exchange.serve(house.register)) == [("1.txt", "answered")]


def test_a_file_that_grows_under_old_stamps_is_given_time_to_show_it(house, exchange, stamps, monkeypatch):
    stamps.written = stamps.created
    whole = new_tca(house, "OWN1")
    path = exchange.drop("1.txt", whole[:20])
    with monkeypatch.context() as patch:
        patch.setattr(time, "sleep", lambda seconds: seconds >= 1 and path.write_bytes(whole))
        assert outcomes(exchange.serve(house.register, settle=1)) == [("1.txt", "waiting")]

    exchange.serve(house.register)
    assert tcas(house) == ["OWN1"]


def test_a_refused_file_that_is_sent_again_with_its_old_stamps_is_decided_afresh(house, exchange, stamps):
    early = new_tca(house, "OWN1").replace(b"03.03.25", b"04.03.25")
    exchange.drop("1.txt", early)
    assert not exchange.serve(house.register)[0].answer.accepted

    exchange.drop("1.txt", early)
    assert exchange.serve(house.next_day().register)[0].answer.accepted
    assert len(exchange.archived()) == 2
