"""Negative accrued interest, pence, and a price in another currency than the settlement."""

import pytest

from clearing_register.domain import Rejected, commands
from support.having import Having
from support.market import REPO, THU

BOND = {"side": "B", "quantity": 10, "price": 99, "security": "BOND"}
IN_TENGE = {"currency": "KZT", "tca": "CL1", "client": "ANN", "second_due": THU, "rate": "7.3"}
CURRENCY_FIELDS = [
    (name, field)
    for name in commands.__all__
    for field in getattr(getattr(commands, name), "model_fields", ())
    if field.endswith("currency") or field in ("asset", "base")
]


def test_a_bond_traded_without_its_coupon_has_negative_interest_in_either_part(market):
    market.trade(**BOND, **REPO, accrued_interest="-4.11", second_accrued_interest="-0.01")
    assert market.rows("clr06") == [
        Having(RepoPart=1, Value="9900.00", AccInt="-4.11", Amount="9895.89"),
        Having(RepoPart=2, Value="9895.90", AccInt="-0.01", Amount="9895.89", Price="98.959"),
    ]


def test_negative_interest_takes_no_amount_below_zero(market, refused):
    assert market.trade(**BOND, accrued_interest="-9900").first.amount == 0
    with refused("AMOUNT_OUT_OF_RANGE", "accrued_interest"):
        market.trade(**BOND, accrued_interest="-9900.01")


def test_a_share_has_no_negative_interest_and_a_fee_is_never_negative(market, refused):
    with refused("INTEREST_NEEDS_PERC", "accrued_interest"):
        market.trade(accrued_interest=-1)
    with pytest.raises(Rejected, match="exchange_fee"):
        market.trade(exchange_fee=-1)


def test_pence_are_refused_wherever_a_command_takes_a_currency():
    def codes(name, field, currency):
        with pytest.raises(Rejected) as caught:
            getattr(commands, name)(**{field: currency})
        return [fault.code.name for fault in caught.value.faults if fault.field == field]

    in_pounds = [each for each in CURRENCY_FIELDS if not codes(*each, "GBP")]
    assert len(in_pounds) > 20
    assert [each for each in in_pounds if codes(*each, "GBp") != ["PENCE"]] == []
    assert all(codes(*each, "GBp") for each in CURRENCY_FIELDS)


@pytest.mark.parametrize("spelling", ["GBP", "gbp", "Gbp"])
def test_any_other_spelling_means_pounds(market, spelling):
    market.deposit(1, currency=spelling)
    assert market.cash(currency="GBP") == 1


def test_pence_are_refused_in_a_message(market):
    market.scenario.refuse("PENCE", "CLAIM_WITHDRAW", tca="OWN1", currency="GBp", amount="1", account="EXMPKZKA_1")


def test_a_second_price_and_value_stay_in_the_prices_currency(market):
    market.trade("B", 10, 100, amount=500_000, second_amount=500_100, **IN_TENGE)
    assert market.rows("clr06") == [
        Having(RepoPart=1, Price=100, Value="1000.00", Amount="500000.00"),
        Having(RepoPart=2, Price="100.02", Value="1000.20", Amount="500100.00"),
    ]
    assert market.rows("clr06c") == [Having(Price=100, Value="500000.00"), Having(Price="100.02", Value="500100.00")]


def test_the_implied_rate_leaves_accrued_interest_out(market):
    first = {"amount": 4_950_000 + 2000, "accrued_interest": 2000}  # 9,900 dollars at 500
    second = {"second_amount": 4_955_000 + 2500, "second_accrued_interest": 2500}
    repo = market.trade(**BOND, **first, **second, **IN_TENGE)
    assert repo.second == Having(price="99.1", value="9910.00", amount="4957500.00")
    assert market.rows("clr06c") == [Having(Value="4950000.00"), Having(Value="4955000.00")]


def test_a_first_part_that_is_all_interest_implies_no_rate(market, refused):
    with refused("AMOUNT_OUT_OF_RANGE", "amount"):
        market.trade(**BOND, amount=2000, accrued_interest=2000, second_amount=3000, **IN_TENGE)
