"""What a trade comes to, and what the second part of a repo does. Each figure is rounded half up, once."""

import calendar
import datetime as dt
from decimal import Decimal
from typing import NamedTuple

from ...events.clearing.securities import SecurityRegistered
from ...values.errors import Rejected
from ...values.money import PERCENT, ZERO, divided, minus, plus, rounded, times, trimmed
from ...values.results import ResultCode
from .security import PERCENT_OF_FACE, QUANTITY_PLACES, in_units, require_in_range, require_whole_units


class Priced(NamedTuple):
    """`value` is without the accrued interest, and `amount` is what is paid."""

    price: Decimal
    value: Decimal
    amount: Decimal
    accrued_interest: Decimal | None


class RepoTerm(NamedTuple):
    """Interest runs at `rate` percent a year, from the day after `start` through `end`."""

    rate: Decimal
    start: dt.date
    end: dt.date

    def grown(self, amount: Decimal) -> Decimal:
        """Each day is a 365th or a 366th of its own year. One division comes last, so a half stays a half."""
        in_leap_years = sum(self._days_in(year) for year in self._years() if calendar.isleap(year))
        in_other_years = (self.end - self.start).days - in_leap_years
        whole = Decimal(100 * 365 * 366)
        interest = times(self.rate, in_other_years * 366 + in_leap_years * 365)
        return divided(times(amount, plus(whole, interest)), whole)

    def _years(self) -> range:
        return range(self.start.year, self.end.year + 1)

    def _days_in(self, year: int) -> int:
        eve, last = dt.date(year - 1, 12, 31), dt.date(year, 12, 31)
        return (min(self.end, last) - max(self.start, eve)).days


def first_part(
    security: SecurityRegistered,
    price: Decimal,
    quantity: Decimal,
    currency: str,
    accrued_interest: Decimal | None,
    amount: Decimal | None,
) -> Priced:
    """An outright trade, or the first part of a repo. A given `amount` overrides the one worked out."""
    _require_sound_figures(security, currency, accrued_interest, amount, "")
    if face_value := _face_value_priced(security):
        worth, worth_in = times(price, PERCENT, face_value, quantity), security.face_currency
    else:
        worth, worth_in = times(price, quantity), security.price_currency
    if amount is None and worth_in != currency:
        raise Rejected(ResultCode.AMOUNT_NEEDED, "amount", priced_in=worth_in, currency=currency)
    value = in_units(worth, worth_in or currency)
    if amount is None:
        amount = plus(value, accrued_interest) if accrued_interest else value
    require_in_range(max(value, amount), "quantity")
    return Priced(price, value, amount, accrued_interest)


def second_part(
    security: SecurityRegistered,
    first: Priced,
    quantity: Decimal,
    currency: str,
    term: RepoTerm,
    accrued_interest: Decimal | None,
    amount: Decimal | None,
) -> Priced:
    """The amount comes first, and the price follows from it. A given `amount` overrides the formula."""
    _require_sound_figures(security, currency, accrued_interest, amount, "second_")
    face_value, field = _face_value_priced(security), "rate" if amount is None else "second_amount"
    if amount is None:
        lent = first.amount if face_value else times(first.price, quantity)
        amount = in_units(term.grown(lent), currency)
    value = minus(amount, accrued_interest or ZERO)
    units = times(quantity, face_value, PERCENT) if face_value else quantity
    price = trimmed(rounded(divided(value, units), QUANTITY_PLACES))
    for figure in (value, amount, price):
        require_in_range(figure, field)
    return Priced(price, value, amount, accrued_interest)


def _face_value_priced(security: SecurityRegistered) -> Decimal | None:
    """The face value, if prices are a percentage of it."""
    return security.face_value if security.price_type == PERCENT_OF_FACE else None


def _require_sound_figures(
    security: SecurityRegistered, currency: str, accrued_interest: Decimal | None, amount: Decimal | None, prefix: str
) -> None:
    if accrued_interest and security.price_type != PERCENT_OF_FACE:
        raise Rejected(ResultCode.INTEREST_NEEDS_PERC, f"{prefix}accrued_interest", security=security.security)
    if accrued_interest or amount:
        require_whole_units(accrued_interest, currency, f"{prefix}accrued_interest")
        require_whole_units(amount, currency, f"{prefix}amount")
