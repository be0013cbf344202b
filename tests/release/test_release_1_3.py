"""The store of release 1.2.0, which 1.3.0 went on with and closed, opens whole in every later release.

`held/` is what one member was sent, and its extract. The key guards nothing real. The fixtures are never regenerated.
"""

import datetime as dt

import pytest

from clearing_register.adapters import close_day, export_journal, verify_statements
from support.promises import FIXTURES
from support.released import assert_same_reports, assert_whole, opened_copy

STORED = FIXTURES / "release-1.3"
HELD = STORED / "held"


@pytest.fixture(params=["sqlite", "encrypted", "postgres"])
def old(request, tmp_path):
    with opened_copy(STORED, request, tmp_path, "2026-03-28 09:00") as register:
        yield register


def test_it_is_read_whole_and_verifies_and_replays(old):
    assert_whole(old, STORED)
    assert old.as_of().closed_through() == dt.date(2026, 3, 26)


def test_it_gives_the_reports_that_it_gave(old):
    assert_same_reports(old, STORED, how_many=4)


def test_what_the_member_was_sent_still_verifies_with_no_store():
    found = verify_statements(*HELD.iterdir())
    assert (found.problems, [head.entry for head in found.heads]) == ((), [10, 21, 23])


def test_the_next_close_and_a_new_extract_agree_with_what_the_member_holds(old, tmp_path):
    closing = close_day(old, tmp_path / "out", dt.date(2026, 3, 27))
    sent = [path for path in closing.statements if path.parent.name == "DELTK"]
    assert [path.name for path in sent] == ["STATEMENT_20260327.txt"]

    export_journal(old, "DELTK", extract := tmp_path / "extract.jsonl", since=dt.date(2026, 3, 20))
    found = verify_statements(*HELD.glob("STATEMENT_*"), *sent, extract)
    assert (found.problems, len(found.heads)) == ((), 4)
