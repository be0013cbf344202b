"""Securities, which the house registers for all members, and assets: a security that can be held, or a currency."""

import datetime as dt
from decimal import Decimal

from ...events.clearing.securities import SecurityRegistered
from ...journal.cut import Cut
from ...values.clock import day_of
from ...values.errors import Rejected
from ...values.money import CURRENCIES, TOO_LARGE, in_currency, places_of, rounded, trimmed
from ...values.releases import OldRule
from ...values.results import ResultCode

CURRENCY_BOARD = "CRCY_F"
BOARDS = ("EQF", "EBOND", CURRENCY_BOARD, "EQCIS", "OTC", "OTCBOND")
PERCENT_OF_FACE = "PERC"
QUANTITY_PLACES = 8

_CASH = frozenset(CURRENCIES)


def is_cash(asset: str) -> bool:
    return asset in _CASH


def in_units(quantity: Decimal, asset: str) -> Decimal:
    """Rounded half up to what an asset can be divided into. Cash shows two places, and securities no idle zeros."""
    if is_cash(asset):
        return in_currency(quantity, asset)
    return trimmed(rounded(quantity, QUANTITY_PLACES))


def require_whole_units(quantity: Decimal | None, currency: str, field: str) -> None:
    """Cash has two decimal places, and yen none."""
    if quantity and rounded(quantity, places_of(currency)) != quantity:
        raise Rejected(
            ResultCode.FINER_THAN_CURRENCY, field, value=quantity, currency=currency, limit=places_of(currency)
        )


def require_in_range(figure: Decimal, field: str) -> None:
    """A figure that is worked out must fit where one that is given does."""
    if not 0 <= figure < TOO_LARGE:
        raise Rejected(ResultCode.AMOUNT_OUT_OF_RANGE, field, value=f"{figure:f}")


def known_security(house: Cut, code: str, field: str = "security") -> SecurityRegistered:
    security = house.last(SecurityRegistered, code)
    if security is None:
        raise Rejected(ResultCode.UNKNOWN_SECURITY, field, security=code)
    return security


def security_on(house: Cut, code: str, day: dt.date) -> SecurityRegistered:
    """Its terms at the end of a day, or its first terms if it was registered later."""
    security = known_security(house, code)
    if OldRule.LATEST_TERMS.applies:
        return security
    while security.originator_version > 1 and day_of(security.timestamp) > day:
        security = house.note_at(SecurityRegistered, security.originator_version - 1, code)
    return security


def deliverable_security(house: Cut, code: str, field: str = "security") -> SecurityRegistered:
    """One that is itself delivered and held, and not only traded for its base."""
    security = known_security(house, code, field)
    if security.base:
        raise Rejected(ResultCode.SECURITY_HAS_BASE, field, security=code, base=security.base)
    return security


def base_of(house: Cut, code: str, board: str, base: str | None) -> str | None:
    """The asset that a security being registered delivers, if not itself. It never changes."""
    earlier = house.last(SecurityRegistered, code)
    if earlier and base and base != (earlier.base or code):
        raise Rejected(ResultCode.BASE_FIXED, "base", security=code, base=earlier.base or code)
    base = earlier.base if earlier else base
    if is_cash(base or code) != (board == CURRENCY_BOARD):
        raise Rejected(ResultCode.BASE_AND_BOARD, "board" if earlier else "base")
    if base in (None, code):
        return None
    return base if is_cash(base) else deliverable_security(house, base, "base").security
