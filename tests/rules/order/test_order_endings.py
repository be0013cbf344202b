"""An order ends once: settled or failed by the platform, or cancelled by the member."""

import pytest

from clearing_register.domain import Debt, OrderStatus, commands
from support.lifecycles import (
    USD_ACCOUNT,
    account,
    block,
    cash,
    charge,
    claim,
    failure,
    fund,
    in_memory,
    link,
    outcomes,
    settlement,
    transfer,
)


def cancellation(document_no):
    return commands.CancelWithdrawal(member="ALFAK", document_no=document_no)


@pytest.fixture
def order(its):
    """A pending order for 300 of OWN1's 1,000 dollars."""
    fund(its, "1000")
    return its.accept("CLAIM_WITHDRAW", claim("300", application_id="W-1"))


def test_settling_takes_the_reserved_amount_off_the_balance(its, order):
    its.at("15:00").execute(settlement(order))

    found = its.state.order("ALFAK", order)
    assert (found.status, found.ended_at) == (OrderStatus.SETTLED, its.now)
    assert cash(its) == (700, 0, 700)
    assert its.state.pending_orders() == []


def test_failing_frees_the_amount_and_keeps_the_reason(its, order):
    its.execute(failure(order))

    found = its.state.order("ALFAK", order)
    assert (found.status, found.reason) == (OrderStatus.FAILED, "The bank returned it")
    assert cash(its) == (1000, 0, 1000)


def test_cancelling_frees_the_amount_of_that_order_only(its, order):
    its.accept("CLAIM_WITHDRAW", claim("50"))

    its.accept("CANCEL_WITHDRAW", document_no=order)

    assert its.state.order("ALFAK", order).status is OrderStatus.CANCELLED
    assert cash(its) == (1000, 50, 950)


@in_memory
def test_an_order_stays_pending_for_as_long_as_nobody_ends_it(its, order):
    assert [found.document_no for found in its.at("2027-03-02 10:00").state.pending_orders()] == [order]


@in_memory
@pytest.mark.parametrize(
    ("end", "refusal"), [(settlement, "ORDER_SETTLED"), (failure, "ORDER_FAILED"), (cancellation, "ORDER_CANCELLED")]
)
def test_an_order_ends_once(its, order, end, refusal):
    its.execute(end(order))
    after = cash(its)

    its.refuse_command(refusal, settlement(order))
    its.refuse_command(refusal, failure(order))
    its.refuse(refusal, "CANCEL_WITHDRAW", document_no=order)
    assert cash(its) == after


@in_memory
def test_an_order_cancelled_twice_in_one_message_is_freed_once(its, order):
    assert outcomes(its.send("CANCEL_WITHDRAW", *[{"document_no": order}] * 2)) == ["OK", "ORDER_CANCELLED"]
    assert cash(its) == (1000, 0, 1000)


@in_memory
def test_only_a_withdrawal_order_can_be_ended(its, order):
    moved = its.accept("TRANSFER_SETTLE", transfer("1"))

    its.refuse("UNKNOWN_DOCUMENT", "CANCEL_WITHDRAW", {"document_no": "NONE"}, {"document_no": moved})
    its.refuse_command("UNKNOWN_DOCUMENT", settlement(moved))


@in_memory
def test_each_control_field_of_a_cancellation_must_match_the_order(its, order):
    matching = {"document_no": order, "currency": "usd", "amount": "300.0", "application_id": "W-1"}

    for field, value in {"currency": "EUR", "amount": "300.01", "application_id": "W-2"}.items():
        assert f"({field})" in its.refuse("CONTROL_MISMATCH", "CANCEL_WITHDRAW", matching | {field: value}).description
    assert cash(its) == (1000, 300, 700)
    its.accept("CANCEL_WITHDRAW", matching)


@in_memory
def test_settling_rechecks_nothing(its, order):
    its.accept("ACC_WITHDRAW_TCA", link(its.accept("ACC_WITHDRAW_USD", account("2002")), "OWN1"))
    its.accept("ACC_WITHDRAW_TCA", link(USD_ACCOUNT, "OWN2"))
    block(its, "5000")
    its.execute(commands.SuspendMember(member="ALFAK"))

    its.execute(settlement(order))

    assert its.state.balance("ALFAK", "OWN1", "USD").total == 700


@in_memory
def test_a_payment_that_the_balance_no_longer_covers_is_owed_to_the_house(its, order):
    charge(its, "900")

    its.execute(settlement(order))

    balance = its.state.balance("ALFAK", "OWN1", "USD")
    assert (balance.total, balance.reserved, balance.debts) == (-200, 0, (Debt("CLEARING", 200),))


def test_an_order_that_is_being_paid_cannot_be_cancelled(its, order):
    started = its.at("11:00").now
    its.execute(commands.StartPayment(member="ALFAK", document_no=order))
    its.at("12:00").execute(commands.StartPayment(member="ALFAK", document_no=order))

    its.refuse("PAYMENT_STARTED", "CANCEL_WITHDRAW", document_no=order)
    assert [(o.status, o.payment_started_at) for o in its.state.pending_orders()] == [(OrderStatus.PENDING, started)]


@pytest.mark.parametrize(("ending", "total"), [(settlement, 700), (failure, 1000)])
def test_an_order_that_is_being_paid_can_still_settle_or_fail(its, order, ending, total):
    its.execute(commands.StartPayment(member="ALFAK", document_no=order))
    its.execute(ending(order))
    assert cash(its) == (total, 0, total)


def test_a_cancelled_order_cannot_be_taken_for_payment(its, order):
    its.execute(cancellation(order))
    its.refuse_command("ORDER_CANCELLED", commands.StartPayment(member="ALFAK", document_no=order))
