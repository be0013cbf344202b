"""CLAIM_WITHDRAW: what may be ordered out."""

import pytest

from clearing_register.domain import OrderStatus
from support.lifecycles import (
    USD_ACCOUNT,
    account,
    block,
    cash,
    charge,
    claim,
    client,
    confirmed,
    fund,
    in_memory,
    outcomes,
    rouble_account,
    tca,
)


@pytest.fixture
def its(its):
    fund(its, "1000")
    return its


def test_an_accepted_order_is_pending_and_reserves_its_amount(its):
    number = its.accept("CLAIM_WITHDRAW", claim("300", application_id="W-1", purpose="KBE25 margin"))

    [order] = its.state.pending_orders()
    assert (order.document_no, order.status, order.kind) == (number, OrderStatus.PENDING, "collateral")
    assert (order.tca, order.account, order.currency, order.amount) == ("OWN1", USD_ACCOUNT, "USD", 300)
    assert (order.application_id, order.purpose, order.placed_at) == ("W-1", "KBE25 margin", its.now)
    assert cash(its) == (1000, 300, 700)


def test_orders_can_take_all_that_is_available_and_not_a_cent_more(its):
    its.accept("CLAIM_WITHDRAW", claim("300"))

    answer = its.send("CLAIM_WITHDRAW", claim("700.01"), claim("700.00"), claim("0.01"))

    assert outcomes(answer) == ["INSUFFICIENT_FUNDS", "OK", "INSUFFICIENT_FUNDS"]
    assert "700.00" in answer.results[0].description
    assert cash(its) == (1000, 1000, 0)


@in_memory
def test_what_the_platform_blocks_is_not_available(its):
    block(its, "400")

    assert outcomes(its.send("CLAIM_WITHDRAW", claim("600.01"), claim("600"))) == ["INSUFFICIENT_FUNDS", "OK"]


@in_memory
def test_a_block_may_exceed_the_balance_and_zero_lifts_it(its):
    block(its, "5000")
    its.refuse("INSUFFICIENT_FUNDS", "CLAIM_WITHDRAW", claim("0.01"))

    block(its, "0")
    its.accept("CLAIM_WITHDRAW", claim("1000"))


@in_memory
def test_nothing_leaves_a_register_in_debt(its):
    charge(its, "1000.01")

    its.refuse("INSUFFICIENT_FUNDS", "CLAIM_WITHDRAW", claim("0.01"))


@in_memory
def test_funds_of_another_tca_or_currency_do_not_count(its):
    its.accept("ACC_WITHDRAW_USD", account(currency="EUR"))

    its.refuse("INSUFFICIENT_FUNDS", "CLAIM_WITHDRAW", claim("1", tca="OWN2"), claim("1", currency="EUR"))


@in_memory
def test_the_tca_and_the_account_must_be_registered(its):
    its.accept("TCA_DELETE", tca="OWN2")

    answer = its.send("CLAIM_WITHDRAW", claim("1", tca="NONE"), claim("1", tca="OWN2"), claim("1", account="NONE_1"))

    assert outcomes(answer) == ["UNKNOWN_TCA", "TCA_DELETED", "UNKNOWN_ACCOUNT"]


@in_memory
def test_the_currency_must_be_the_accounts(its):
    its.deposit("OWN1", "10", "EUR")

    its.refuse("WRONG_ACCOUNT_CURRENCY", "CLAIM_WITHDRAW", claim("1", currency="EUR"))


@in_memory
def test_each_of_the_ten_currencies_can_be_withdrawn_and_no_other(its):
    currencies = ["KZT", "EUR", "GBP", "CHF", "AUD", "JPY", "CAD", "TRY"]
    its.accept("ACC_WITHDRAW_USD", *(account(currency=currency) for currency in currencies))
    roubles = its.accept("ACC_WITHDRAW_RUB", rouble_account())
    for currency in [*currencies, "RUB"]:
        its.deposit("OWN1", "1", currency)

    its.accept("CLAIM_WITHDRAW", *(claim("1", currency=currency) for currency in [*currencies, "USD"]))
    its.accept("CLAIM_WITHDRAW", claim("1", currency="RUB", account=roubles))
    its.refuse("BAD_FORMAT", "CLAIM_WITHDRAW", claim("1", currency="CNY"))


@in_memory
def test_a_purpose_is_blank_or_up_to_twenty_characters_with_a_kbe_code(its):
    good, bad = ["", "-", "KBE25", "Margin, KBE14 return"], ["Margin", "KBE2", "KBE 25", "25KBE"]

    its.accept("CLAIM_WITHDRAW", *(claim("1", purpose=purpose) for purpose in good))
    its.refuse("KBE_MISSING", "CLAIM_WITHDRAW", *(claim("1", purpose=purpose) for purpose in bad))
    its.refuse("TOO_LONG", "CLAIM_WITHDRAW", claim("1", purpose="Margin, KBE14 returns"))
    assert [order.purpose for order in its.state.orders("ALFAK")] == [None, None, *good[2:]]


@in_memory
def test_a_purpose_holds_cyrillic_only_for_roubles(its):
    roubles = its.accept("ACC_WITHDRAW_RUB", rouble_account())
    its.deposit("OWN1", "10", "RUB")

    its.refuse("PURPOSE_NOT_LATIN", "CLAIM_WITHDRAW", claim("1", purpose="KBE25 возврат"))
    its.accept("CLAIM_WITHDRAW", claim("1", purpose="KBE25 возврат", currency="RUB", account=roubles))
    its.refuse("KBE_MISSING", "CLAIM_WITHDRAW", claim("1", purpose="КВЕ25", currency="RUB", account=roubles))


@in_memory
def test_a_client_named_in_an_order_is_a_registered_one(its):
    its.accept("CLIENTS", client("Cl1"))
    its.accept("CLIENT_BOOKING", short_code="HELD")

    answer = its.send("CLAIM_WITHDRAW", *(claim("1", client=name) for name in ["NOBODY", "HELD", "CL1"]))

    assert outcomes(answer) == ["UNKNOWN_CLIENT", "SHORT_CODE_BOOKED", "OK"]
    assert [order.client for order in its.state.orders("ALFAK")] == ["Cl1"]


@in_memory
def test_an_order_on_a_separate_clients_tca_names_no_other_client(its):
    confirmed(its, client("CL1"), client("CL2"))
    its.accept("TCA_REGISTER", tca("SEP1", type="c", client="CL1", separate_client=True))
    its.deposit("SEP1", "10")

    answer = its.send("CLAIM_WITHDRAW", *(claim("1", tca="SEP1", client=name) for name in ["CL2", "cl1", ""]))

    assert outcomes(answer) == ["SEPARATE_CLIENT_FIXED", "OK", "OK"]
