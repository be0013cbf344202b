"""ACC_WITHDRAW_DELETE, and the guard of pending orders."""

import pytest

from support.lifecycles import (
    USD_ACCOUNT,
    account,
    claim,
    contribute,
    failure,
    fund,
    fund_claim,
    in_memory,
    link,
    outcomes,
    settlement,
)


@pytest.fixture
def its(its):
    fund(its)
    return its


@in_memory
def test_an_account_is_deleted_once_and_in_all_its_currencies(its):
    its.accept("ACC_WITHDRAW_USD", account(currency="EUR"))

    answer = its.send("ACC_WITHDRAW_DELETE", {"account": USD_ACCOUNT.lower()}, {"account": USD_ACCOUNT})

    assert outcomes(answer) == ["OK", "UNKNOWN_ACCOUNT"]
    assert its.state.accounts("ALFAK") == []
    its.refuse("UNKNOWN_ACCOUNT", "CLAIM_WITHDRAW", claim("1"), claim("1", currency="EUR"))


def test_an_account_cannot_be_deleted_until_every_order_to_it_has_ended(its):
    settled, failed, cancelled = (its.accept("CLAIM_WITHDRAW", claim("1")) for _ in range(3))

    its.execute(settlement(settled))
    its.execute(failure(failed))
    its.refuse("ACCOUNT_HAS_PENDING_ORDER", "ACC_WITHDRAW_DELETE", account=USD_ACCOUNT)

    its.accept("CANCEL_WITHDRAW", document_no=cancelled)
    its.accept("ACC_WITHDRAW_DELETE", account=USD_ACCOUNT)


@in_memory
def test_a_pending_default_fund_order_holds_its_own_account_only(its):
    other = its.accept("ACC_WITHDRAW_USD", account("2002"))
    contribute(its)
    its.accept("GUARANTEE_WITHDRAW", fund_claim("1"))

    answer = its.send("ACC_WITHDRAW_DELETE", {"account": USD_ACCOUNT}, {"account": other})

    assert outcomes(answer) == ["ACCOUNT_HAS_PENDING_ORDER", "OK"]


def test_a_deleted_code_can_be_registered_again_and_inherits_nothing(its):
    other = its.accept("ACC_WITHDRAW_USD", account("2002", currency="EUR"), account("2002"))
    its.accept("ACC_WITHDRAW_TCA", link(other, "OWN1"))
    its.accept("ACC_WITHDRAW_DELETE", account=other)

    assert its.accept("ACC_WITHDRAW_USD", account("2002", recipient_name="Renamed Firm")) == other

    found = its.state.account("ALFAK", other)
    assert (found.details.recipient_name, found.currencies, found.tcas) == ("Renamed Firm", ("USD",), ())
    its.accept("CLAIM_WITHDRAW", claim("1", account=USD_ACCOUNT))


@in_memory
def test_an_order_keeps_the_details_that_it_was_paid_to(its):
    order = its.accept("CLAIM_WITHDRAW", claim("1"))
    its.execute(settlement(order))

    its.accept("ACC_WITHDRAW_DELETE", account=USD_ACCOUNT)
    its.accept("ACC_WITHDRAW_USD", account(recipient_name="Renamed Firm"))

    assert its.state.order("ALFAK", order).details.recipient_name == "Example Firm"
