"""QUANTITY_26 and REPO_LIMIT."""

from decimal import Decimal

import pytest

from support.lifecycles import in_memory, outcomes, tca

ISIN = "KZ0000000005"


@pytest.fixture
def its(its):
    its.accept("TCA_REGISTER", tca("OWN1"))
    return its


def funds(amount, **fields):
    return {"tca": "OWN1", "currency": "USD", "amount": amount} | fields


def securities(quantity, **fields):
    return {"tca": "OWN1", "isin": ISIN, "quantity": quantity} | fields


def limits(its):
    return {limit.asset: limit.quantity for limit in its.state.limits("ALFAK")}


def test_a_limit_applies_at_once_and_replaces_the_last_for_that_asset(its):
    its.accept("QUANTITY_26", funds("100"), funds("7", currency="KZT"), funds("40.50"))
    its.accept("REPO_LIMIT", securities("10"), securities("3"))

    assert limits(its) == {"USD": Decimal("40.50"), "KZT": 7, ISIN: 3}


@in_memory
def test_a_limit_may_be_zero_but_not_negative(its):
    assert outcomes(its.send("QUANTITY_26", funds("0"), funds("-0.01"))) == ["OK", "NEGATIVE"]
    assert outcomes(its.send("REPO_LIMIT", securities("0"), securities("-1"))) == ["OK", "NEGATIVE"]
    assert limits(its) == {"USD": 0, ISIN: 0}


@in_memory
def test_a_limit_in_money_is_in_dollars_or_tenge(its):
    answer = its.send("QUANTITY_26", *(funds("1", currency=currency) for currency in ["USD", "kzt", "EUR", "RUB"]))

    assert outcomes(answer) == ["OK", "OK", "BAD_FORMAT", "BAD_FORMAT"]


@in_memory
def test_a_security_is_named_by_an_isin_with_a_sound_check_digit(its):
    answer = its.send("REPO_LIMIT", *(securities("1", isin=isin) for isin in [ISIN.lower(), "KZ0000000004", "KZ0"]))

    assert outcomes(answer) == ["OK", "BAD_CHECK_DIGITS", "BAD_FORMAT"]
    assert limits(its) == {ISIN: 1}


@in_memory
def test_a_number_of_securities_is_whole_though_it_may_be_written_as_money(its):
    answer = its.send(
        "REPO_LIMIT", securities("9" * 20), securities("15.00"), securities("15.50"), securities("1" * 21)
    )

    assert outcomes(answer) == ["OK", "OK", "TOO_MANY_DECIMALS", "BAD_FORMAT"]
    assert limits(its) == {ISIN: 15}


@in_memory
def test_only_a_live_tca_has_limits(its):
    its.accept("QUANTITY_26", funds("100"))
    its.accept("TCA_DELETE", tca="OWN1")

    assert limits(its) == {}
    assert outcomes(its.send("QUANTITY_26", funds("1"), funds("1", tca="NONE"))) == ["TCA_DELETED", "UNKNOWN_TCA"]
    its.refuse("UNKNOWN_TCA", "REPO_LIMIT", securities("1", tca="NONE"))
