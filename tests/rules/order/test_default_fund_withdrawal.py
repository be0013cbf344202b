"""GUARANTEE_WITHDRAW, and the suspension that follows its payment."""

import pytest

from clearing_register.domain import MemberStatus, commands
from support.lifecycles import (
    USD_ACCOUNT,
    account,
    cash,
    contribute,
    failure,
    fund,
    fund_claim,
    in_memory,
    link,
    march,
    outcomes,
    set_trading_day,
    settlement,
)

FUND = "ALFAK.GF"


@pytest.fixture
def its(its):
    """1,000 dollars of collateral and 500 in the Default Fund."""
    fund(its, "1000")
    contribute(its, "500")
    return its


def pay_out(its):
    its.execute(settlement(its.accept("GUARANTEE_WITHDRAW", fund_claim("100"))))


def member(its):
    return its.state.member("ALFAK")


def test_an_order_reserves_the_fund_and_never_collateral(its):
    answer = its.send("GUARANTEE_WITHDRAW", fund_claim("500.01"), fund_claim("500"), fund_claim("0.01"))

    assert outcomes(answer) == ["INSUFFICIENT_FUNDS", "OK", "INSUFFICIENT_FUNDS"]
    assert [(order.kind, order.tca) for order in its.state.pending_orders()] == [("default_fund", FUND)]
    assert (cash(its, FUND), cash(its, "OWN1")) == ((500, 500, 0), (1000, 0, 1000))


@in_memory
def test_a_member_that_never_contributed_has_nothing_to_withdraw(its):
    its.admit("BETAK")
    its.accept("ACC_WITHDRAW_USD", account(), sender="BETAK")

    its.refuse("INSUFFICIENT_FUNDS", "GUARANTEE_WITHDRAW", fund_claim("0.01"), sender="BETAK")


@in_memory
def test_the_fund_goes_to_any_account_in_its_currency_linked_or_not(its):
    its.accept("ACC_WITHDRAW_TCA", link(USD_ACCOUNT, "OWN1"))
    euros = its.accept("ACC_WITHDRAW_USD", account("2002", currency="EUR"))

    answer = its.send("GUARANTEE_WITHDRAW", *(fund_claim("1", account=to) for to in [USD_ACCOUNT, euros, "NONE_1"]))

    assert outcomes(answer) == ["OK", "WRONG_ACCOUNT_CURRENCY", "UNKNOWN_ACCOUNT"]


def test_paying_the_fund_out_suspends_the_member_from_the_next_settlement_day(its):
    pay_out(its.at("2026-03-06 10:00"))

    assert cash(its, FUND) == (400, 0, 400)
    assert member(its.at("2026-03-08 23:59:59.999999")).status is MemberStatus.ACTIVE
    assert member(its.at("2026-03-09 00:00")).status is MemberStatus.SUSPENDED


@in_memory
def test_the_suspension_skips_a_holiday_and_is_not_moved_by_a_later_calendar(its):
    set_trading_day(its, march(3), open=False)
    pay_out(its)

    set_trading_day(its, march(3), open=True)

    assert member(its).suspended_from == march(4)
    assert member(its.next_day()).status is MemberStatus.ACTIVE


@in_memory
def test_a_second_payment_does_not_put_the_suspension_off(its):
    pay_out(its)

    pay_out(its.next_day("10:00"))

    assert (member(its).status, member(its).suspended_from) == (MemberStatus.SUSPENDED, march(3))


@in_memory
def test_an_order_that_is_pending_failed_or_cancelled_suspends_nobody(its):
    _, failed, cancelled = (its.accept("GUARANTEE_WITHDRAW", fund_claim("100")) for _ in range(3))

    its.execute(failure(failed))
    its.accept("CANCEL_WITHDRAW", document_no=cancelled)

    assert member(its.next_trading_day()).status is MemberStatus.ACTIVE
    assert cash(its, FUND) == (500, 100, 400)


@in_memory
def test_resuming_calls_off_a_suspension_that_is_not_yet_due(its):
    pay_out(its)

    its.execute(commands.ResumeMember(member="ALFAK"))

    assert member(its.next_trading_day()).status is MemberStatus.ACTIVE


@in_memory
def test_the_platform_can_suspend_at_once_without_waiting_for_that_day(its):
    pay_out(its)

    its.execute(commands.SuspendMember(member="ALFAK"))

    assert member(its).status is MemberStatus.SUSPENDED
