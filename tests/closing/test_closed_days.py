"""Once a day is closed, nothing can be dated in it, short of a reopening that every journal records."""

import datetime as dt

import pytest

from clearing_register.adapters import Gateway, close_day
from clearing_register.domain import ClockError, Rejected, commands, events
from clearing_register.projections import clr99, history
from support.audit_story import astana
from support.closing import MON, THU, TUE, WED, correct, is_sound, open_market, reopen, sent

CASH = {"member": "ALFAK", "tca": "OWN1", "currency": "USD", "amount": 1}


def close(its, day):
    return its.execute(commands.CloseDay(day=day))


def journals_written(its, after):
    return [event.journal for _, event in its.register.events(after) if isinstance(event, events.EntrySealed)]


def test_a_day_is_closed_from_its_midnight_in_every_journal_former_members_included(its):
    open_market(its).execute(commands.TerminateMember(member="BETAK"))
    its.at(f"{TUE} 23:59:59.999999").refuse_command("DAY_NOT_ENDED", commands.CloseDay(day=TUE))
    its.refuse_command("DAY_NOT_ENDED", commands.CloseDay(day=dt.date.min))
    before = its.state
    assert close(its.at(f"{WED} 00:00"), TUE) is None
    assert journals_written(its, before.position) == ["house", "ALFAK", "BETAK"]
    assert (before.closed_through(), its.state.closed_through()) == (None, TUE)
    assert is_sound(its.register)


@pytest.mark.parametrize("day", [MON, TUE])
def test_closing_a_closed_day_writes_no_entry_alone_or_in_a_batch(night, day):
    close(night, TUE)
    position = night.state.position
    night.register.execute(commands.CloseDay(day=day), request_id="AGAIN")
    night.register.execute_all([commands.CloseDay(day=day)])
    assert night.state.position == position

    night.register.execute_all([commands.CloseDay(day=day), commands.DepositFunds(**CASH, reference="D")])
    assert journals_written(night, position) == ["house", "ALFAK"]
    assert (night.state.closed_through(), is_sound(night.register)) == (TUE, True)


def test_a_batch_with_a_close_is_known_again_by_its_request_id(night):
    batch = [commands.DepositFunds(**CASH, reference="D"), commands.CloseDay(day=TUE)]
    first = night.register.execute_all(batch, request_id="NIGHT")
    position = night.state.position
    assert (night.register.execute_all(batch, request_id="NIGHT"), night.state.position) == (first, position)


def test_no_way_in_dates_an_entry_in_a_closed_day(night):
    file = night.at(f"{TUE} 12:00").message("TCA_REGISTER", tca="OWN2", type="p", pays_fees=False)
    close(night.at(f"{WED} 00:00"), TUE)
    night.at(f"{TUE} 23:59:54")
    for write in (
        lambda: night.deposit("OWN1", 1),
        lambda: night.admit("GAMAK"),
        lambda: night.execute(commands.SetCollateralPrice(asset="ACME", price=1, discount=0)),
        lambda: Gateway(night.register).receive(file),
        lambda: Gateway(night.register).receive(b"no message"),
    ):
        with pytest.raises(ClockError, match="changes the reports of the days"):
            write()

    night.at(f"{TUE} 23:59:55").deposit("OWN1", 1)  # a clock that is a little behind takes the time of the close
    assert [row.closing for row in clr99(night.at(f"{WED} 09:00").register, "ALFAK", TUE).rows] == [100]


@pytest.mark.parametrize("journal", ["house", "ALFAK", "GAMAK"])
def test_the_clock_is_corrected_after_a_closed_day_but_not_inside_it(night, journal):
    close(night, TUE)
    night.admit("GAMAK")
    correction = commands.CorrectClock(journal=journal, reason="This clock is behind")
    night.at(f"{TUE} 23:59:59").refuse_command("DAY_IS_CLOSED", correction)
    night.at(f"{WED} 00:00").execute(correction)
    assert (night.at(f"{WED} 09:00").state.closed_through(), is_sound(night.register)) == (TUE, True)


@pytest.mark.parametrize("left_out", ["house", "ALFAK", "GAMAK"])
@pytest.mark.parametrize("given_without_leave", [False, True])
def test_a_reopening_needs_every_journal_that_is_ahead(night, left_out, given_without_leave):
    close(night, TUE)
    night.admit("GAMAK")
    night.at(f"{TUE} 15:00")
    journals = [each for each in ("house", "ALFAK", "BETAK", "GAMAK") if each != left_out]
    batch = [commands.CorrectClock(journal=each, reason="Ahead", reopen=True) for each in journals]
    batch += [commands.CorrectClock(journal=left_out, reason="Ahead")] * given_without_leave
    with pytest.raises(Rejected) as refused:
        night.register.execute_all(batch)
    assert refused.value.code.name == "DAY_IS_CLOSED"


def test_one_journal_cannot_reopen_alone_within_seconds_of_the_close(market):
    market.at(f"{TUE} 23:59:58").deposit("OWN1", 1)
    close(market.at(f"{WED} 00:00:01"), TUE)
    alone = commands.CorrectClock(journal="ALFAK", reason="Ahead", reopen=True)
    market.at(f"{TUE} 23:59:54").refuse_command("DAY_IS_CLOSED", alone)


@pytest.mark.parametrize("wrong_day", [TUE, TUE.replace(year=2027)], ids=["a day", "a year"])
def test_a_house_whose_clock_was_ahead_gets_back_to_work(market, out, wrong_day):
    close_day(market.register, out, MON)
    close_day(market.at(f"{wrong_day + dt.timedelta(days=1)} 00:05").register, out, wrong_day)
    market.admit("GAMAK")

    reopen(market.at(f"{TUE} 15:00"))
    assert market.state.closed_through() == MON
    assert "The days after 2026-03-02 are open again" in [each.text for each in history(market.register, "GAMAK")]
    market.deposit("OWN1", 7)

    names = ["CLR20260303_2_CORRECTION.zip", "STATEMENT_20260303_CORRECTION.txt"]
    expected = [f"{member}/{name}" for member in ("ALFAK", "BETAK") for name in names]
    expected += ["GAMAK/CLR20260303_2.zip", "GAMAK/STATEMENT_20260303.txt"]
    assert sent(close_day(market.at(f"{WED} 00:05").register, out, TUE)) == expected
    assert sent(close_day(market.register, out, TUE)) == []
    assert [row.closing for row in clr99(market.register, "ALFAK", TUE).rows] == [107]
    assert is_sound(market.register)


def test_a_reopened_day_is_made_good_though_its_night_is_missed_and_no_statement_stands(night, out):
    close_day(night.register, out, TUE)
    reopen(night.at(f"{TUE} 15:00"))
    assert "ALFAK/STATEMENT_20260303_CORRECTION.txt" in sent(close_day(night.at(f"{THU} 00:05").register, out, WED))


def test_a_close_stands_if_its_day_has_ended_by_the_correction(market):
    close(market.at(f"{THU} 00:05"), TUE)
    close(market, WED)
    reopen(market.at(f"{WED} 00:00"))
    assert market.state.closed_through() == TUE
    assert market.register.as_of(astana(f"{TUE} 23:00")).closed_through() is None


def test_leave_to_reopen_does_nothing_more_outside_a_closed_day(night):
    close(night, TUE)
    night.at(f"{THU} 10:00").deposit("OWN1", 1)
    correct(night.at(f"{WED} 10:00"), "ALFAK", reopen=True)
    assert not [event for _, event in night.register.events() if isinstance(event, events.DaysReopened)]
