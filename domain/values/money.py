"""Exact sums of money, whatever decimal context the host has set."""

from decimal import ROUND_HALF_UP, Context, Decimal, DivisionByZero, InvalidOperation
from functools import reduce

CURRENCIES = ("AUD", "CAD", "CHF", "EUR", "GBP", "JPY", "KZT", "RUB", "TRY", "USD")
ZERO = Decimal("0.00")
PERCENT = Decimal("0.01")
TOO_LARGE = Decimal(10**20)  # a figure has at most 20 digits before the dot

# No figure has more than 32 digits, and no product more than five factors, so none comes near this precision.
_EXACT = Context(
    prec=200, rounding=ROUND_HALF_UP, Emin=-999, Emax=999, clamp=0, traps=[InvalidOperation, DivisionByZero]
)
_STEPS = [Decimal((0, (1,), -places)) for places in range(41)]


def plus(*amounts: Decimal) -> Decimal:
    return reduce(_EXACT.add, amounts, ZERO)


def minus(amount: Decimal, *others: Decimal) -> Decimal:
    return reduce(_EXACT.subtract, others, amount)


def negated(amount: Decimal) -> Decimal:
    return _EXACT.subtract(ZERO, amount)


def rounded(amount: Decimal, places: int = 2) -> Decimal:
    """Round half up."""
    return _EXACT.quantize(amount, _STEPS[places])


def trimmed(number: Decimal) -> Decimal:
    """The same number with no zeros at the end of its fraction, and no minus before a zero."""
    whole = _EXACT.to_integral_value(number)
    return _EXACT.plus(_EXACT.quantize(whole, _STEPS[0])) if whole == number else _EXACT.normalize(number)


def places_of(currency: str) -> int:
    return 0 if currency == "JPY" else 2


def in_currency(amount: Decimal, currency: str) -> Decimal:
    """Rounded half up, once, to what the currency can pay, and then written with two places like every sum."""
    return rounded(rounded(amount, places_of(currency)))


def times(amount: Decimal, *factors: Decimal | int) -> Decimal:
    return reduce(_EXACT.multiply, factors, amount)


def divided(amount: Decimal, divisor: Decimal | int) -> Decimal:
    """Good to far more places than any result keeps, so divide last, and then round."""
    return _EXACT.divide(amount, divisor)


def share(part: Decimal, whole: Decimal) -> Decimal:
    """A fraction of one, to eight places."""
    return rounded(divided(part, whole) if whole > 0 else ZERO, 8)
