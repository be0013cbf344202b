"""Amounts are exact: positive, with up to 20 digits before the dot and 2 after."""

import decimal
from decimal import Decimal

import pytest

from clearing_register.domain import Rejected, ResultCode, commands
from support.lifecycles import amounts, block, cash, claim, fund, in_memory, outcomes, settlement, transfer

LARGEST = "99999999999999999999.99"


@in_memory
@pytest.mark.parametrize(("kind", "line"), [("CLAIM_WITHDRAW", claim), ("TRANSFER_SETTLE", transfer)])
def test_an_amount_is_positive_and_has_at_most_twenty_digits_and_two_decimals(its, kind, line):
    fund(its, LARGEST)
    expected = {
        "0": "NOT_POSITIVE",
        "0.00": "NOT_POSITIVE",
        "-1": "NOT_POSITIVE",
        "0.001": "TOO_MANY_DECIMALS",
        "1" + "0" * 20: "BAD_FORMAT",
        "NaN": "BAD_FORMAT",
        "": "MISSING",
        LARGEST: "OK",
    }

    assert outcomes(its.send(kind, *map(line, expected))) == list(expected.values())


@pytest.mark.parametrize("amount", [0.5, True, Decimal("NaN"), Decimal("Infinity"), Decimal("1E+20")], ids=repr)
def test_a_command_takes_no_float_and_nothing_that_is_not_an_amount(amount):
    with pytest.raises(Rejected) as refusal:
        commands.WithdrawCollateral(member="ALFAK", **claim(amount))

    assert (refusal.value.code, refusal.value.field) == (ResultCode.BAD_FORMAT, "amount")


@pytest.mark.parametrize("traps", [[], [decimal.Inexact, decimal.Rounded]], ids=["silent", "trapping"])
def test_sums_of_22_digits_stay_exact_when_the_host_narrows_its_decimal_context(its, traps):
    with decimal.localcontext(prec=4, rounding=decimal.ROUND_UP, Emax=6, traps=traps):
        fund(its, LARGEST)
        its.deposit("OWN1", "0.02")
        block(its, "0.01")
        order = its.accept("CLAIM_WITHDRAW", claim("12345678901234567890.12"))
        pending = cash(its)
        its.refuse("INSUFFICIENT_FUNDS", "TRANSFER_SETTLE", transfer("87654321098765432109.89"))
        its.accept("TRANSFER_SETTLE", transfer("87654321098765432109.88"))
        its.refuse("CONTROL_MISMATCH", "CANCEL_WITHDRAW", document_no=order, amount="12345678901234567890.13")
        its.execute(settlement(order))
        source, target = cash(its, "OWN1"), cash(its, "OWN2")

    assert pending == amounts("100000000000000000000.01", "12345678901234567890.12", "87654321098765432109.88")
    assert source == amounts("0.01", "0", "0")
    assert target == amounts("87654321098765432109.88", "0", "87654321098765432109.88")
