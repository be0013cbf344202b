"""The platform's hook, which stands in for the Clearing Rules."""

import datetime as dt
from concurrent.futures import ThreadPoolExecutor

import pytest

from clearing_register.adapters import Gateway
from clearing_register.adapters.testing import Scenario
from clearing_register.domain import Rejected, commands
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


@pytest.fixture
def capped(scenario_store):
    """A hook that caps pending withdrawals at 500, and a line that orders 8."""

    def cap(command):
        if isinstance(command, commands.WithdrawCollateral):
            state = scenario.state
            pending = sum(order.amount for order in state.pending_orders("ALFAK"))
            assert pending == state.balance("ALFAK", "OWN1", "USD").reserved
            return "over the cap" if pending + command.amount > 500 else None
        return None

    with Scenario(store=scenario_store, veto=cap) as scenario:
        scenario.accept("TCA_REGISTER", tca="OWN1", type="p", pays_fees=False)
        scenario.deposit("OWN1", 10_000)
        payee = {"recipient_name": "Alfa", "recipient_address": "Astana", "currency": "USD"}
        account = scenario.accept("ACC_WITHDRAW_USD", bank_swift="EXMPKZKA", account_number="1001", **payee)
        yield scenario, {"tca": "OWN1", "account": account, "currency": "USD", "amount": 8}


@pytest.mark.parametrize("way", ["check", "receive"])
def test_the_hook_sees_the_lines_before_however_many(capped, way):
    scenario, line = capped
    answer = getattr(Gateway(scenario.register), way)(scenario.message("CLAIM_WITHDRAW", *[line] * 64))
    assert [result.accepted for result in answer.results] == [True] * 62 + [False] * 2


def test_the_hook_sees_the_commands_before_in_a_batch(capped):
    scenario, line = capped
    with pytest.raises(Rejected) as refused:
        scenario.register.execute_all([commands.WithdrawCollateral(member="ALFAK", **line)] * 64)
    assert (refused.value.index, scenario.state.pending_orders()) == (62, [])


def test_another_thread_and_an_earlier_moment_see_only_what_is_committed():
    seen = []

    def count(*moment):
        return len(scenario.register.as_of(*moment).tcas("ALFAK"))

    def look(_command):
        with ThreadPoolExecutor(1) as pool:
            seen.append((count(), pool.submit(count).result(), count(scenario.now - dt.timedelta(hours=1))))

    with Scenario(veto=look) as scenario:
        scenario.at("12:00").accept("TCA_REGISTER", *({"tca": code, "type": "p", "pays_fees": False} for code in "AB"))
    assert seen == [(0, 0, 0), (1, 0, 0)]


def test_the_hook_can_page_through_the_orders_of_earlier_lines(scenario_store):
    seen = []

    def veto(command):
        if isinstance(command, commands.WithdrawCollateral):
            seen.append([order.amount for order in its.register.as_of().orders("ALFAK", limit=2)])

    with Scenario(store=scenario_store, veto=veto) as its:
        fund(its)
        its.deposit("OWN1", 1000)
        its.accept("CLAIM_WITHDRAW", *(claim(str(amount)) for amount in range(1, 61)))

    assert seen == [[], [1], *[[1, 2]] * 58]
