"""A journal never runs backwards. A clock up to five seconds behind it takes its time; a slower one is an error."""

import pytest

from clearing_register.adapters import Gateway
from clearing_register.domain import ClockError, Rejected, commands
from support.lifecycles import correction, in_memory, march, set_trading_day, tca


def test_a_clock_five_seconds_behind_takes_the_time_of_the_last_entry(its):
    its.at("12:00:05").accept("TCA_REGISTER", tca("OWN1"))
    last, position = its.now, its.state.position

    its.at("12:00:00").accept("TCA_REGISTER", tca("OWN2"))

    assert {recorded.event.timestamp for recorded in its.register.events(after=position)} == {last}
    assert [found.tca for found in its.state.tcas("ALFAK")] == ["OWN1", "OWN2"]


def test_a_clock_further_behind_is_an_error_and_not_a_refusal_and_writes_nothing(its):
    its.at("12:00:05.000001").accept("TCA_REGISTER", tca("OWN1"))
    data, position = its.message("TCA_REGISTER", tca("OWN2")), its.state.position

    its.at("12:00:00")
    with pytest.raises(ClockError):
        Gateway(its.register).receive(data)
    with pytest.raises(ClockError) as raised:
        its.execute(commands.SuspendMember(member="ALFAK"))

    assert not isinstance(raised.value, Rejected)
    assert its.state.position == position
    assert Gateway(its.at("12:00:00.000001").register).receive(data).accepted


@in_memory
def test_small_steps_back_do_not_add_up(its):
    its.at("12:00:08").accept("TCA_REGISTER", tca("OWN1"))
    its.at("12:00:04").accept("TCA_REGISTER", tca("OWN2"))

    with pytest.raises(ClockError):
        its.at("12:00:00").send("TCA_REGISTER", tca("OWN3"))


@in_memory
def test_a_slow_clock_cannot_bring_back_the_time_before_the_cut_off(its):
    its.at("19:00:00").accept("TCA_REGISTER", tca("OWN1"), tca("OWN2"))

    its.at("18:59:58").accept("TCA_CORRECTION", correction("OWN1", commission_tca="OWN2"))

    assert its.state.tca("ALFAK", "OWN1").terms.commission_tca is None


@in_memory
def test_a_slow_clock_cannot_bring_back_yesterday(its):
    its.at("2026-03-03 00:00:01").accept("TCA_REGISTER", tca("OWN1"))

    its.at("2026-03-02 23:59:58").accept("TCA_REGISTER", tca("OWN2"))

    assert its.state.tca("ALFAK", "OWN2").active_from == march(4)


@in_memory
def test_each_member_and_the_calendar_keep_their_own_time(its):
    its.admit("BETAK")
    its.at("12:00").accept("TCA_REGISTER", tca("OWN1"), sender="BETAK")
    set_trading_day(its, march(4), open=False)

    its.at("11:00").accept("TCA_REGISTER", tca("OWN1"))
    with pytest.raises(ClockError):
        set_trading_day(its, march(5), open=False)
