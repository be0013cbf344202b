"""What corporate actions give one part of an agreement, in exact fractions. It imports nothing from the product."""

import datetime as dt
from dataclasses import dataclass
from fractions import Fraction
from math import floor

CURRENCIES = ("USD", "KZT", "JPY")
INCOMES = ("DIVIDEND_PAYMENT", "COUPON_PAYMENT")
SPLITS = ("STOCK_SPLIT", "REVERSE_SPLIT")
NEVER = dt.date.max


def rounded(number, places):
    """Half up, which is away from zero."""
    size = Fraction(int(abs(number) * 10**places + Fraction(1, 2)), 10**places)
    return size if number >= 0 else -size


def in_units(number, asset):
    """Rounded to what there can be of an asset."""
    return rounded(number, 0 if asset == "JPY" else 2 if asset in CURRENCIES else 8)


@dataclass(frozen=True)
class Action:
    """As last corrected."""

    type: str
    security: str
    record_date: dt.date
    payment_date: dt.date
    due: dt.date
    per_security: Fraction | None = None
    tax_rate: Fraction = Fraction(0)
    currency: str | None = None
    new_security: str | None = None
    old: int | None = None
    new: int | None = None
    fraction_price: Fraction | None = None

    @property
    def asset(self):
        return self.security if self.type in SPLITS else self.new_security or self.currency

    @property
    def rate(self):
        """What one security gains."""
        if self.type in SPLITS:
            return Fraction(self.new - self.old, self.old)
        return self.per_security * (1 - self.tax_rate)


@dataclass(frozen=True)
class Delivery:
    """The facts of a part that decide."""

    security: str
    quantity: Fraction
    traded: dt.date
    performed: dt.date
    earns_from: dt.date
    """The day that its agreement's first part was performed, or an outright trade's due date if that is earlier."""
    delivered: tuple = ()
    """The action, the day and the number of each delivery of that security which an action called for."""


def concerns(action, part):
    is_traded = part.security == action.security and part.traded <= action.record_date
    return is_traded and (action.type not in INCOMES or part.earns_from <= action.record_date)


def counts(earlier, action):
    is_earlier = earlier.asset == earlier.security == action.security and earlier.record_date < action.record_date
    both_split = earlier.type in SPLITS and action.type in SPLITS
    return is_earlier and (both_split or earlier.payment_date <= action.record_date)


def undelivered(part, action, actions):
    """The quantity that an action is worked out on. `actions` are by name."""
    counted = {name: each for name, each in actions.items() if counts(each, action)}
    given = sum(gives(each, part, counted).get(part.security, 0) for each in counted.values())
    gone = sum(number for name, day, number in part.delivered if name in counted and day <= action.record_date)
    return (part.quantity if part.performed > action.record_date else 0) + given - gone


def gives(action, part, actions):
    """What the part's buyer claims from its seller, by asset."""
    return _gain(action, undelivered(part, action, actions)) if concerns(action, part) else {}


def _gain(action, quantity):
    gain = quantity * action.rate
    if action.fraction_price is None or not action.rate:
        return {action.asset: in_units(gain, action.asset)}
    had = quantity if action.type in SPLITS else 0
    whole = floor(had + gain)
    cash = (had + gain - whole) * action.fraction_price
    return {action.asset: whole - had, action.currency: in_units(cash, action.currency)}
