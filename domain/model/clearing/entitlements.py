"""What corporate actions give on one part of an agreement. Dates decide, and the time of keying in does not.

An action reaches what is undelivered at the end of its record date: the part, if it was traded by then, and what
earlier actions gave it in that security, less what was performed. What was delivered is the depository's to adjust.

    split      the difference
    spin-off   so much for each security
    income     the same, in cash or in kind, but only once the part earns it

A split counts every earlier split. Otherwise an earlier action counts only if it was paid by the record date.
With a price for fractions, securities are rounded down to a whole number, and the rest is paid in cash.
"""

import datetime as dt
from collections.abc import Container, Mapping, Sequence
from decimal import ROUND_FLOOR, Decimal
from functools import cache
from typing import NamedTuple

from ...events.clearing.corporate_actions import ActionTerms
from ...values.money import ZERO, divided, minus, plus, times, trimmed
from .security import in_units

DIVIDEND, COUPON, SPIN_OFF = "DIVIDEND_PAYMENT", "COUPON_PAYMENT", "SPIN_OFF"
SPLIT, REVERSE_SPLIT = "STOCK_SPLIT", "REVERSE_SPLIT"
INCOMES, SPLITS = (DIVIDEND, COUPON), (SPLIT, REVERSE_SPLIT)


class Place(NamedTuple):
    """When and how something is owed."""

    due: dt.date
    pool: str
    operation: int


class Claim(NamedTuple):
    """What a part's receiver claims from its deliverer, or owes it if negative."""

    place: Place
    asset: str
    amount: Decimal
    performed_on: dt.date | None = None

    def was_performed_by(self, day: dt.date) -> bool:
        return self.performed_on is not None and self.performed_on <= day


class Deliverable(NamedTuple):
    """A part of an agreement, as an action sees it: its `own` quantity, and by action the claims that stand.

    An outright trade earns income from its due date, a repo's parts once the first is performed.
    """

    own: Claim
    traded_on: dt.date
    earns_income_from: dt.date | None
    standing: Mapping[str, Sequence[Claim]]


class Entitlement(NamedTuple):
    """What an action gives the receiver of `quantity` securities. A consolidation gives less than nothing."""

    quantity: Decimal
    given: Decimal = ZERO
    for_fraction: Decimal = ZERO


def entitlements(
    part: Deliverable, actions: Mapping[str, ActionTerms], restated: Container[str]
) -> dict[str, Entitlement]:
    """By reference, what each of the `restated` actions gives in all. The others count as they stand."""
    own, since_the_trade = part.own, [ref for ref, each in actions.items() if part.traded_on <= each.record_date]
    counted_by = {
        reference: frozenset(ref for ref in since_the_trade if counts(actions[ref], action))
        for reference, action in actions.items()
    }

    @cache
    def entitlement(reference: str, counted: frozenset[str]) -> Entitlement:
        action = actions[reference]
        if not _concerns(action, part):
            return Entitlement(own.amount)
        undelivered = ZERO if own.was_performed_by(action.record_date) else own.amount
        for earlier in counted:
            claims = [each for each in part.standing.get(earlier, ()) if each.asset == own.asset]
            if earlier not in restated and counted_by[earlier] <= counted:
                given = plus(*(each.amount for each in claims))
            else:  # an action that does not count is also left out of those that do
                given = entitlement(earlier, counted_by[earlier] & counted).given
            delivered = (each.amount for each in claims if each.was_performed_by(action.record_date))
            undelivered = minus(plus(undelivered, given), *delivered)
        return _entitlement(action, trimmed(undelivered))

    return {ref: entitlement(ref, counted_by[ref]) for ref in actions if ref in restated}


def changes_quantity_before(earlier: ActionTerms, action: ActionTerms) -> bool:
    """Whether it gives or takes the security itself, and has an earlier record date."""
    return earlier.record_date < action.record_date and asset_given(earlier) == action.security


def counts(earlier: ActionTerms, action: ActionTerms) -> bool:
    """Whether an action reaches what another gave."""
    are_splits = earlier.type in SPLITS and action.type in SPLITS
    return changes_quantity_before(earlier, action) and (are_splits or earlier.payment_date <= action.record_date)


def _concerns(action: ActionTerms, part: Deliverable) -> bool:
    earns_income = part.earns_income_from is not None and part.earns_income_from <= action.record_date
    return part.traded_on <= action.record_date and (action.type not in INCOMES or earns_income)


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
