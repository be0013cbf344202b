"""The store of release 1.1.0, which 1.2.0 went on with for a market of two, opens whole in every later release.

So does its encrypted copy, whose key guards nothing real. The fixtures are never regenerated.
"""

import datetime as dt

import pytest

from clearing_register import projections
from clearing_register.domain import commands
from support.promises import FIXTURES
from support.released import assert_same_reports, assert_whole, opened_copy

STORED = FIXTURES / "release-1.2"
HEADS = (STORED / "heads.txt").read_text().split()


@pytest.fixture(params=["sqlite", "encrypted", "postgres"])
def old(request, tmp_path):
    with opened_copy(STORED, request, tmp_path, "2026-03-20 09:00") as register:
        yield register


def test_it_is_read_whole_and_verifies_and_replays(old):
    assert_whole(old, STORED)


def test_it_gives_the_reports_that_it_gave(old):
    assert_same_reports(old, STORED, how_many=9)


def test_it_knows_a_repeated_market_command_and_its_market_still_settles(old):
    position = old.as_of().position
    first = old.execute(commands.SettleMarket(due_by=dt.date(2026, 3, 18)), request_id="SETTLE-18")
    assert (list(first), old.as_of().position) == (["DELTK", "EPSIK"], position)

    nets = old.execute(commands.SettleMarket())["DELTK"]
    assert [(net.asset, str(net.debit), str(net.credit)) for net in nets] == [
        ("USD", "326.75", "0.00"),  # a late purchase for 300, and a postponed dividend of 0.25 on 107
        ("WIDGET", "0", "3"),  # the 30 that were bought, consolidated 10 to 1
    ]
    assert projections.house_book(old, since=dt.date(2026, 3, 18)).balanced
    assert projections.verify(old, HEADS).problems == ()
