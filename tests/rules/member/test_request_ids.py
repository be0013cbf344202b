"""A command repeated under its request ID returns the first result and changes nothing."""

import pytest

from clearing_register.domain import Rejected, ResultCode, commands
from support.lifecycles import cash, claim, fund, in_memory, march, settlement


def withdrawal(amount):
    return commands.WithdrawCollateral(member="ALFAK", **claim(amount))


def refusal(its, command, request_id):
    with pytest.raises(Rejected) as raised:
        its.register.execute(command, request_id=request_id)
    return raised.value.code


def test_a_repeated_request_returns_the_first_result_however_late(its):
    fund(its, "1000")
    first = its.register.execute(withdrawal("1000"), request_id="r-1")
    position = its.state.position

    again = its.at("2027-01-01 10:00").register.execute(withdrawal("1000.00"), actor="another", request_id="r-1")

    assert (again, its.state.position, cash(its)) == (first, position, (1000, 1000, 0))


@in_memory
def test_without_an_id_a_repeated_command_is_a_new_one(its):
    fund(its, "1000")

    assert its.execute(withdrawal("10")) != its.execute(withdrawal("10"))
    assert cash(its) == (1000, 20, 980)


@in_memory
def test_an_id_cannot_be_used_for_another_command(its):
    fund(its, "1000")
    order = its.register.execute(withdrawal("10"), request_id="r-1")

    assert refusal(its, withdrawal("10.01"), "r-1") is ResultCode.REQUEST_ID_REUSED
    assert refusal(its, settlement(order), "r-1") is ResultCode.REQUEST_ID_REUSED
    assert cash(its) == (1000, 10, 990)


@in_memory
def test_a_refusal_does_not_use_an_id_up(its):
    fund(its, "1000")

    assert refusal(its, withdrawal("1001"), "r-1") is ResultCode.INSUFFICIENT_FUNDS
    its.deposit("OWN1", "1")
    its.register.execute(withdrawal("1001"), request_id="r-1")

    assert cash(its) == (1001, 1001, 0)


@in_memory
def test_a_late_repeat_does_not_undo_what_came_after_it(its):
    suspension = commands.SuspendMember(member="ALFAK")
    its.register.execute(suspension, request_id="r-1")
    its.execute(commands.ResumeMember(member="ALFAK"))

    its.register.execute(suspension, request_id="r-1")

    assert its.state.can_trade("ALFAK", "ALFAK")


@in_memory
def test_each_member_and_the_calendar_have_ids_of_their_own(its):
    admission = commands.RegisterMember(member="BETAK", name="Beta Example", identification="REG42")
    holiday = commands.SetTradingDay(day=march(3), open=False)
    each = [admission, holiday, commands.SuspendMember(member="ALFAK")]

    for _ in range(2):
        assert [its.register.execute(command, request_id="r-1") for command in each] == ["BETAK_REG42", None, None]
    assert (its.state.is_trading_day(march(3)), its.state.can_trade("ALFAK", "ALFAK")) == (False, False)


def test_an_update_that_also_clears_a_field_is_another_request(its):
    its.register.execute(commands.UpdateMember(member="ALFAK", name="Renamed"), request_id="U1")
    with pytest.raises(Rejected) as refused:
        its.register.execute(commands.UpdateMember(member="ALFAK", name="Renamed", booking_cap=None), request_id="U1")
    assert refused.value.code is ResultCode.REQUEST_ID_REUSED


@in_memory
@pytest.mark.parametrize("label", ["actor", "request_id"])
@pytest.mark.parametrize("text", ["", "x" * 513, "\udcff", 7])
def test_an_actor_or_request_id_that_cannot_be_kept_as_text_is_an_error(its, label, text):
    with pytest.raises(ValueError, match=f"{label} is not text"):
        its.register.execute(commands.SuspendMember(member="ALFAK"), **{label: text})
    its.register.execute(commands.SuspendMember(member="ALFAK"), **{label: "x" * 512})
