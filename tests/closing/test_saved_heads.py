"""Saved heads expose an entry that was written after them and dated before them."""

import pytest

from clearing_register.adapters.testing import Scenario
from clearing_register.domain import commands
from clearing_register.projections import verify
from support.closing import THU, TUE, WED, correct, open_market, reopen
from support.tampering import forge


def problems(its, heads):
    assert verify(its.register).ok
    return [problem.text for problem in verify(its.register, heads).problems]


@pytest.mark.parametrize(("time", "found"), [("09:00:00", 0), ("08:59:59", 1)])
def test_a_quiet_members_entry_may_be_dated_an_hour_before_the_newest_head(market, time, found):
    market.at(f"{THU} 10:00").deposit("OWN1", 1, member="BETAK")
    heads = verify(market.register).heads
    market.at(time).deposit("OWN1", 1000000)
    assert len(problems(market.at("11:00"), heads)) == found


def test_a_correction_by_a_clock_that_is_behind_is_found(market):
    market.at(f"{THU} 10:00").deposit("OWN1", 1)
    heads = verify(market.register).heads
    correct(market.at(f"{WED} 10:00"), "ALFAK")
    [found] = problems(market.at(f"{THU} 11:00"), heads)
    assert "is dated 2026-03-04 10:00:00, but was written after a saved head of 2026-03-05 10:00:00" in found


def test_an_entry_before_the_last_of_the_heads_is_not_judged(market):
    market.at(f"{THU} 10:00").deposit("OWN1", 1, member="BETAK")
    market.at(f"{WED} 10:00").deposit("OWN1", 1)
    assert problems(market.at(f"{THU} 11:00"), verify(market.register).heads) == []


def test_heads_of_a_clock_that_was_ahead_fail_once_their_day_has_come(market):
    market.at(f"{THU} 00:05").execute(commands.CloseDay(day=WED))
    heads = verify(market.register).heads
    reopen(market.at(f"{TUE} 15:00"))
    renewed = verify(market.register).heads
    market.deposit("OWN1", 1)
    assert problems(market.at(f"{THU} 00:04"), heads) == []
    assert (len(problems(market.at("00:05"), heads)), problems(market, renewed)) == (4, [])


@pytest.mark.parametrize("member", ["ALFAK", "GAMAK"])
def test_a_close_binds_within_the_hour_also_for_a_member_admitted_since(tmp_path, member):
    with Scenario(store=(store := tmp_path / "r.db")) as its:
        open_market(its).at(f"{WED} 00:05").execute(commands.CloseDay(day=TUE))
        its.admit("GAMAK")
        heads, position = verify(its.register).heads, its.state.position
        its.execute(commands.SuspendMember(member=member))

    def backdated(rows):
        return rows[:position] + [
            row._replace(state=row.state.replace(b"T19:05", b"T18:59")) for row in rows[position:]
        ]

    forge(store, backdated)
    with Scenario(f"{WED} 09:00", store=store) as its:
        [found] = problems(its, heads)
    assert "dated 2026-03-03 23:59:00, though days were closed through 2026-03-03" in found
