"""Whether a short code can trade, and whether it can be on both sides of a trade."""

import pytest

from clearing_register.domain import ClientStatus, commands
from support.lifecycles import BROKER, broker, client, confirm, confirmed, deletion, in_memory, march, set_trading_day

SUSPEND = commands.SuspendClient(member="ALFAK", short_code="CL1")
RESUME = commands.ResumeClient(member="ALFAK", short_code="CL1")


def crosses(its):
    return its.state.can_cross_trade("ALFAK", "CL1")


def test_an_unknown_code_or_member_cannot_trade(its):
    confirmed(its, client("CL1"))

    for member, code in [("ALFAK", "NONE"), ("ALFAK", ""), ("NONEK", "CL1"), ("NONEK", "NONEK")]:
        assert not its.state.can_trade(member, code)
        assert not its.state.can_cross_trade(member, code)


def test_a_suspended_client_cannot_trade_until_it_is_resumed(its):
    confirmed(its, client("CL1"), client("CL2"))

    its.execute(SUSPEND)
    assert [(found.status, found.can_trade) for found in its.state.short_codes("ALFAK")] == [
        (ClientStatus.SUSPENDED, False),
        (ClientStatus.REGISTERED, True),
    ]

    its.execute(RESUME)
    assert its.state.can_trade("ALFAK", "CL1")


@in_memory
def test_a_client_is_suspended_once_and_resumed_once(its):
    its.refuse_command("UNKNOWN_CLIENT", SUSPEND)
    its.accept("CLIENTS", client("CL1"))

    its.refuse_command("CLIENT_NOT_SUSPENDED", RESUME)
    its.execute(SUSPEND)
    its.refuse_command("CLIENT_SUSPENDED", SUSPEND)


@in_memory
def test_the_member_cannot_end_a_clients_suspension_by_message(its):
    confirmed(its, client("CL1"))
    its.execute(SUSPEND)

    its.accept("CLIENTS", client("CL1", "U"))
    its.refuse("CLIENT_EXISTS", "CLIENTS", client("CL1"))

    assert not its.state.can_trade("ALFAK", "CL1")


@in_memory
def test_the_answer_is_that_of_the_moment_asked_about(its):
    its.at("11:00").accept("CLIENTS", client("CL1"))
    confirm(its.at("12:00"), "CL1")
    its.at("13:00").execute(SUSPEND)

    moments = [its.now.replace(hour=hour) for hour in (10, 11, 12, 13)]

    assert [its.register.as_of(then).can_trade("ALFAK", "CL1") for then in moments] == [False, False, True, False]


@in_memory
@pytest.mark.parametrize(("flag", "allowed"), [("Y", True), ("y", True), ("N", False), ("-", False), ("", False)])
def test_cross_trades_are_allowed_on_the_day_of_registration_and_then_only_with_y(its, flag, allowed):
    confirmed(its, client("CL1", cross_trades=flag))

    assert crosses(its.at("23:59:59.999999"))
    assert crosses(its.next_day()) is allowed


@in_memory
def test_a_client_registered_on_a_day_off_may_cross_trade_through_the_next_trading_day(its):
    set_trading_day(its, march(9), open=False)

    confirmed(its.at("2026-03-07 10:00"), client("CL1"))

    assert crosses(its.at("2026-03-10 23:59:59"))
    assert not crosses(its.next_day())


@in_memory
def test_the_day_of_grace_of_a_booked_code_is_that_of_its_activation(its):
    its.accept("CLIENT_BOOKING", short_code="CL1")

    its.at("2026-03-05 10:00").accept("CLIENT_ONLINE", client("CL1", "K"))
    confirm(its, "CL1")

    assert crosses(its)
    assert not crosses(its.next_day())


def test_an_update_must_repeat_the_flag_and_gives_no_new_day_of_grace(its):
    confirmed(its, client("CL1", cross_trades=True))

    its.next_day().accept("CLIENTS", client("CL1", "U", cross_trades="-"))
    assert not crosses(its)

    its.accept("CLIENTS", client("CL1", "U", cross_trades=True))
    assert crosses(its)


@in_memory
def test_a_client_that_cannot_trade_cannot_cross_trade(its):
    its.accept("CLIENTS", client("CL1", cross_trades=True))

    assert not crosses(its)


def test_a_foreign_letter_does_not_fold_into_a_short_code(its):
    its.accept("CLIENTS", client("CLS"))
    confirm(its, "CLS")
    assert its.state.can_trade("ALFAK", "cls")
    assert not its.state.can_trade("ALFAK", "clſ")


@in_memory
def test_a_code_says_why_it_cannot_trade(its):
    def why():
        view = its.state.short_code("ALFAK", "CL1")
        assert view.can_trade == (view.stopped_because is None) == its.state.can_trade("ALFAK", "CL1")
        return view.stopped_because

    confirmed(its, broker())
    its.accept("CLIENT_BOOKING", short_code="CL1")
    assert why() == "booked"
    its.accept("CLIENT_ONLINE", client("CL1", "K", type="22", identification=f"{BROKER}/N1/860"))
    assert why() == "unconfirmed"
    confirm(its, "CL1")
    assert why() == "too_early"
    its.next_day()
    assert why() is None
    its.accept("CLIENTS", deletion("BRK"))
    assert why() == "no_broker"
    its.execute(commands.SuspendClient(member="ALFAK", short_code="CL1"))
    assert why() == "suspended"
    its.execute(commands.SuspendMember(member="ALFAK"))
    assert why() == "member_suspended"
    its.accept("CLIENTS", deletion("CL1"))
    assert why() == "deleted"
    its.execute(commands.TerminateMember(member="ALFAK"))
    assert why() == "deleted"


@in_memory
def test_a_former_members_client_says_so(its):
    confirmed(its, client("CL1"))
    its.execute(commands.TerminateMember(member="ALFAK"))

    assert its.state.short_code("ALFAK", "CL1").stopped_because == "member_terminated"
