"""TRANSFER_SETTLE."""

import pytest

from support.lifecycles import block, cash, charge, claim, client, confirmed, fund, in_memory, outcomes, tca, transfer


@pytest.fixture
def its(its):
    fund(its, "1000")
    return its


def test_a_transfer_moves_funds_at_once_and_leaves_no_order(its):
    assert its.accept("TRANSFER_SETTLE", transfer("300"))

    assert (cash(its, "OWN1"), cash(its, "OWN2")) == ((700, 0, 700), (300, 0, 300))
    assert its.state.orders("ALFAK") == []


@in_memory
def test_a_transfer_takes_neither_reserved_nor_blocked_funds(its):
    its.accept("CLAIM_WITHDRAW", claim("300"))
    block(its, "200")

    assert outcomes(its.send("TRANSFER_SETTLE", transfer("500.01"), transfer("500"))) == ["INSUFFICIENT_FUNDS", "OK"]
    assert (cash(its, "OWN1"), cash(its, "OWN2")) == ((500, 300, 0), (500, 0, 500))


@in_memory
def test_only_dollars_and_tenge_are_transferred(its):
    currencies = ["USD", "KZT", "EUR", "RUB"]
    for currency in currencies:
        its.deposit("OWN1", "1", currency)

    answer = its.send("TRANSFER_SETTLE", *(transfer("1", currency=currency) for currency in currencies))

    assert outcomes(answer) == ["OK", "OK", "BAD_FORMAT", "BAD_FORMAT"]


@in_memory
def test_a_transfer_needs_two_different_registered_tcas(its):
    its.refuse("SAME_TCA", "TRANSFER_SETTLE", transfer("1", to_tca="own1"))
    assert "(from_tca)" in its.refuse("UNKNOWN_TCA", "TRANSFER_SETTLE", transfer("1", from_tca="NONE")).description
    assert "(to_tca)" in its.refuse("UNKNOWN_TCA", "TRANSFER_SETTLE", transfer("1", to_tca="NONE")).description
    assert cash(its) == (1000, 0, 1000)


@in_memory
def test_a_transfer_can_repay_a_debt(its):
    its.deposit("OWN2", "50")
    charge(its, "1030")

    its.accept("TRANSFER_SETTLE", transfer("50", from_tca="OWN2", to_tca="OWN1"))

    balance = its.state.balance("ALFAK", "OWN1", "USD")
    assert (balance.total, balance.debts) == (20, ())


@in_memory
def test_the_clients_of_a_transfer_are_registered_ones(its):
    its.accept("CLIENTS", client("CL1"), client("CL2"))

    its.refuse("UNKNOWN_CLIENT", "TRANSFER_SETTLE", transfer("1", from_client="NONE"), transfer("1", to_client="NONE"))
    its.accept("TRANSFER_SETTLE", transfer("1", from_client="CL1", to_client="CL2"))
    assert cash(its) == (999, 0, 999)


@in_memory
def test_a_separate_clients_side_of_a_transfer_names_no_other_client(its):
    confirmed(its, client("CL1"), client("CL2"))
    its.accept("TCA_REGISTER", tca("SEP1", type="c", client="CL1", separate_client=True))
    its.accept("TRANSFER_SETTLE", transfer("10", to_tca="SEP1", from_client="CL2", to_client="CL1"))

    into, out_of = transfer("1", to_tca="SEP1", to_client="CL2"), transfer("1", from_tca="SEP1", from_client="CL2")
    its.refuse("SEPARATE_CLIENT_FIXED", "TRANSFER_SETTLE", into, out_of)
    assert cash(its, "SEP1") == (10, 0, 10)
