"""Trading days are Monday to Friday, less or plus the days that the platform records."""

import pytest

from clearing_register.domain import commands
from support.lifecycles import in_memory, march, set_trading_day


def week(its):
    return [day for day in range(2, 9) if its.state.is_trading_day(march(day))]


@in_memory
def test_trading_days_are_monday_to_friday(its):
    assert week(its) == [2, 3, 4, 5, 6]


def test_the_platform_can_close_a_weekday_and_open_a_saturday(its):
    set_trading_day(its, march(4), open=False)
    set_trading_day(its, march(7), open=True)

    assert week(its) == [2, 3, 5, 6, 7]
    assert its.state.calendar() == {march(4): False, march(7): True}


@in_memory
def test_the_last_word_on_a_day_counts_and_the_past_keeps_its_own_calendar(its):
    set_trading_day(its, march(4), open=False)
    then = its.now

    set_trading_day(its.at("11:00"), march(4), open=True)

    assert its.state.is_trading_day(march(4))
    assert not its.register.as_of(then).is_trading_day(march(4))


def test_a_day_can_be_edited_until_it_ends(its):
    set_trading_day(its.at("23:59:59.999999"), march(2), open=False)

    its.next_day().refuse_command("PAST_DAY", commands.SetTradingDay(day=march(2), open=True))

    assert not its.state.is_trading_day(march(2))


@in_memory
def test_the_next_trading_day_follows_the_calendar_as_it_stood_when_it_was_needed(its):
    its.at("2026-03-06 10:00").accept("CLIENT_BOOKING", short_code="A")
    set_trading_day(its, march(9), open=False)
    set_trading_day(its, march(10), open=False)
    its.accept("CLIENT_BOOKING", short_code="B")
    set_trading_day(its, march(7), open=True)
    its.accept("CLIENT_BOOKING", short_code="C")

    assert [found.first_trading_day for found in its.state.short_codes("ALFAK")] == [march(9), march(11), march(7)]


@in_memory
def test_a_moment_is_not_mistaken_for_a_day(its):
    set_trading_day(its, its.today, open=False)

    with pytest.raises(TypeError, match="not a day"):
        its.state.is_trading_day(its.now)
