"""When and how a part's entitlements are owed, as far as they are not performed.

A split changes the balance of a part that is open and not due before it. Anything else is owed apart, on the
action's due date: for a split in the part's pool, and otherwise in the main pool.

A consolidation never takes back what has yet to come. It takes from the balance, then from what is due by its own
due date, and then from what is owed apart for later days. It leaves in each what is to be given back on a later day.
Any remainder is owed on its due date.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal

from ...events.clearing.corporate_actions import ActionTerms
from ...values.money import ZERO, minus, negated, plus
from .entitlements import REVERSE_SPLIT, SPLIT, SPLITS, Claim, Deliverable, Entitlement, Place, asset_given, counts
from .security import is_cash
from .tranche import CORPORATE_ACTION, INCOME, MAIN_POOL


def open_claims(
    part: Deliverable, actions: Mapping[str, ActionTerms], found: Mapping[str, Entitlement]
) -> dict[str, list[Claim]]:
    """By reference, the claims that should be open for each entitlement that was `found`."""
    claims, wanted = dict(part.standing), dict[str, list[Claim]]()
    for reference in sorted(found, key=lambda each: actions[each].record_date):
        action, wanted[reference] = actions[reference], []
        performed = [each for each in claims.get(reference, ()) if each.performed_on]
        for asset, amount in still_owed(action, found[reference], performed).items():
            takes_back = action.type == REVERSE_SPLIT or (action.type == SPLIT and amount < 0)
            if takes_back and asset == action.security:
                earlier = [claim for ref, each in claims.items() if counts(actions[ref], action) for claim in each]
                wanted[reference] += _spread(amount, part, action, [part.own, *earlier, *performed])
            elif amount:
                wanted[reference].append(Claim(place_of(part, action, asset), asset, amount))
        claims[reference] = performed + wanted[reference]
    return wanted


def still_owed(action: ActionTerms, entitlement: Entitlement, performed: Iterable[Claim]) -> dict[str, Decimal]:
    """By asset."""
    owed = {asset_given(action): entitlement.given}
    if entitlement.for_fraction and action.currency:
        owed[action.currency] = entitlement.for_fraction
    for each in performed:
        owed[each.asset] = minus(owed.get(each.asset, ZERO), each.amount)
    return owed


def place_of(part: Deliverable, action: ActionTerms, asset: str) -> Place:
    own = part.own
    if action.type in SPLITS and asset == own.asset and not own.performed_on and own.place.due >= action.due:
        return own.place
    return _apart(part, action)


def _apart(part: Deliverable, action: ActionTerms) -> Place:
    pool = part.own.place.pool if action.type in SPLITS else MAIN_POOL
    return Place(action.due, pool, INCOME if is_cash(asset_given(action)) else CORPORATE_ACTION)


def _spread(rest: Decimal, part: Deliverable, split: ActionTerms, before: Iterable[Claim]) -> Iterator[Claim]:
    """Take it from the claims `before` it, as far as it goes against them. A split minds only the balance."""
    usual, apart = place_of(part, split, split.security), _apart(part, split)
    held, performed_ahead = defaultdict[Place, Decimal](lambda: ZERO), ZERO
    for each in before:
        if each.asset != split.security or each.was_performed_by(split.record_date):
            continue
        if each.place == usual:
            held[usual] = plus(held[usual], each.amount)
        elif each.place.due <= split.due:
            held[apart] = plus(held[apart], each.amount)
        elif each.performed_on:
            performed_ahead = plus(performed_ahead, each.amount)
        else:
            held[each.place] = plus(held[each.place], each.amount)
    spread = defaultdict[Place, Decimal](lambda: ZERO)
    for place in dict.fromkeys([usual, *(sorted(held) if split.type == REVERSE_SPLIT else ())]):
        limits = [held[place]]
        if split.type == REVERSE_SPLIT:
            limits += (plus(performed_ahead, total) for total in _totals_from(place.due, held))
        spread[place] = min((_against(rest, limit) for limit in limits), key=Decimal.copy_abs)
        held[place], rest = plus(held[place], spread[place]), minus(rest, spread[place])
    last = usual if rest > 0 else apart
    spread[last] = plus(spread[last], rest)
    return (Claim(place, split.security, amount) for place, amount in spread.items() if amount)


def _totals_from(day: dt.date, held: Mapping[Place, Decimal]) -> Iterator[Decimal]:
    """The running total at the end of each day from one on."""
    for until in sorted({place.due for place in held if place.due >= day}):
        yield plus(*(amount for place, amount in held.items() if place.due <= until))


def _against(amount: Decimal, held: Decimal) -> Decimal:
    """As much of an amount as brings what is held towards zero."""
    low, high = sorted((ZERO, negated(held)))
    return min(max(amount, low), high)
