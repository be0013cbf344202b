"""What corporate actions give on one part of an agreement. Dates decide, and the time of keying in does not.

An action concerns a part that was traded by the end of its record date, and not performed by then.

    split      the difference, on the quantity after every split with an earlier record date
    spin-off   so much for each security, after those earlier splits that were paid by its record date
    income     the same, in cash or in kind, but only once the part earns it

With a price for fractions, securities are rounded down to a whole number, and the rest is paid in cash.
"""

import datetime as dt
from collections.abc import Mapping
from decimal import ROUND_FLOOR, Decimal
from typing import NamedTuple

from ...events.clearing.corporate_actions import ActionTerms
from ...values.money import ZERO, divided, minus, plus, times, trimmed
from .security import in_units

DIVIDEND, COUPON, SPIN_OFF = "DIVIDEND_PAYMENT", "COUPON_PAYMENT", "SPIN_OFF"
SPLIT, REVERSE_SPLIT = "STOCK_SPLIT", "REVERSE_SPLIT"
INCOMES, SPLITS = (DIVIDEND, COUPON), (SPLIT, REVERSE_SPLIT)


class Deliverable(NamedTuple):
    """A part of an agreement, as an action sees it.

    An outright trade earns income from its due date, and a repo's second part once the first is performed.
    """

    quantity: Decimal
    traded_on: dt.date
    performed_on: dt.date | None
    earns_income_from: dt.date | None


class Entitlement(NamedTuple):
    """What an action gives the receiver of `quantity` securities. A consolidation gives less than nothing."""

    quantity: Decimal
    given: Decimal = ZERO
    for_fraction: Decimal = ZERO


def entitlements(
    delivery: Deliverable, actions: Mapping[str, ActionTerms], standing: Mapping[str, Decimal]
) -> dict[str, Entitlement]:
    """By reference, for each action that concerns the delivery, in order of record date.

    `standing` has what was given by those splits that are to be left as they are.
    """
    found: dict[str, Entitlement] = {}
    for reference, action in sorted(actions.items(), key=lambda each: each[1].record_date):
        if not _concerns(action, delivery):
            continue
        earlier = [each for each in found if _is_split_before(actions[each], action)]
        counted = [
            each for each in earlier if action.type in SPLITS or actions[each].payment_date <= action.record_date
        ]
        quantity = delivery.quantity
        for split, in_turn in zip(counted, earlier, strict=False):
            # What a split gave includes its share of the splits before it, so it serves only if none was left out.
            as_given = standing.get(split, found[split].given)
            quantity = plus(quantity, as_given if split == in_turn else _entitlement(actions[split], quantity).given)
        found[reference] = _entitlement(action, trimmed(quantity))
    return found


def _concerns(action: ActionTerms, delivery: Deliverable) -> bool:
    def by_then(day: dt.date | None) -> bool:
        return day is not None and day <= action.record_date

    was_open = by_then(delivery.traded_on) and not by_then(delivery.performed_on)
    return was_open and (action.type not in INCOMES or by_then(delivery.earns_income_from))


def _is_split_before(other: ActionTerms, action: ActionTerms) -> bool:
    return other.type in SPLITS and other.record_date < action.record_date


def _entitlement(action: ActionTerms, quantity: Decimal) -> Entitlement:
    """The gain is kept as a fraction until it is rounded, so that a half stays a half."""
    if action.old and action.new:
        kept, gain, divisor = quantity, times(quantity, action.new - action.old), action.old
    else:
        kept, gain, divisor = ZERO, times(quantity, action.per_security or 0, minus(Decimal(1), action.tax_rate)), 1
    if action.fraction_price is None or action.currency is None or not gain:
        return Entitlement(quantity, in_units(divided(gain, divisor), asset_given(action)))
    whole = plus(kept, divided(gain, divisor)).to_integral_value(ROUND_FLOOR)
    given = trimmed(minus(whole, kept))
    fraction = minus(gain, times(given, divisor))
    cash = in_units(divided(times(fraction, action.fraction_price), divisor), action.currency)
    return Entitlement(quantity, given, cash)


def asset_given(action: ActionTerms) -> str:
    if action.type in SPLITS:
        return action.security
    return action.new_security or action.currency or action.security


def comes_to_nothing(action: ActionTerms) -> bool:
    return action.old == action.new and not action.per_security
