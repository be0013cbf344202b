"""The platform's hook, which stands in for the Clearing Rules."""

import pytest

from clearing_register.adapters import Gateway
from clearing_register.adapters.testing import Scenario
from clearing_register.domain import commands
from support.lifecycles import cash, claim, client, confirm, fund, outcomes, settlement, tca, transfer


def closed_depository_account(command):
    if isinstance(command, commands.RegisterTca) and command.trading_account == "CLOSED":
        return "the trading account is not open"
    return None


def test_a_vetoed_line_is_refused_with_the_reason_while_the_others_apply():
    with Scenario(veto=closed_depository_account) as its:
        answer = its.send("TCA_REGISTER", tca("OWN1", trading_account="CLOSED"), tca("OWN2", trading_account="OPEN"))

        assert outcomes(answer) == ["VETOED", "OK"]
        assert "the trading account is not open" in answer.results[0].description
        assert [found.tca for found in its.state.tcas("ALFAK")] == ["OWN2"]


def test_a_members_command_is_vetoed_when_the_platform_executes_it_directly():
    with Scenario(veto=closed_depository_account) as its:
        its.refuse_command("VETOED", commands.RegisterTca(member="ALFAK", **tca("OWN1", trading_account="CLOSED")))


def test_the_hook_sees_each_sound_command_of_a_member_and_none_of_the_platforms_own():
    seen = []
    with Scenario(veto=seen.append) as its:
        fund(its)
        its.execute(settlement(its.accept("CLAIM_WITHDRAW", claim("1"))))
        its.send("CLIENTS", client("CL1"), client("NOT A CODE"))
        confirm(its, "CL1")

    names = [type(command).__name__ for command in seen]
    assert names == ["RegisterTca", "RegisterTca", "RegisterSwiftAccount", "WithdrawCollateral", "RegisterClient"]


def test_the_hook_can_read_the_register_to_stop_a_transfer_out_of_segregation():
    def veto(command):
        leaves = (
            isinstance(command, commands.TransferFunds) and its.state.tca(command.member, command.from_tca).separate
        )
        return "these funds are segregated" if leaves else None

    with Scenario(veto=veto) as its:
        fund(its)
        its.accept("TCA_REGISTER", tca("SEP1", separate=True))

        answer = its.send("TRANSFER_SETTLE", transfer("10", to_tca="SEP1"), transfer("10", from_tca="SEP1"))

        assert outcomes(answer) == ["OK", "VETOED"]
        assert cash(its, "SEP1") == (10, 0, 10)


def test_a_hook_that_fails_refuses_nothing_and_the_message_can_be_sent_again():
    down = {"OWN2"}

    def veto(command):
        if command.tca in down:
            raise ConnectionError("the depository does not answer")

    with Scenario(veto=veto) as its:
        data, position = its.message("TCA_REGISTER", tca("OWN1"), tca("OWN2")), its.state.position
        with pytest.raises(ConnectionError):
            Gateway(its.register).receive(data)
        assert its.state.position == position

        down.clear()
        assert Gateway(its.register).receive(data).accepted


def test_a_long_reason_is_given_whole():
    reason = "the depository account is not open, " * 4 + "so open it first"
    with Scenario(veto=lambda command: reason) as its:
        assert its.refuse("VETOED", "TCA_REGISTER", tca("OWN1")).description.endswith(reason)
