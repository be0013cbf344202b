"""What a trade comes to, and what the second part of a repo does. Each figure is rounded half up, once."""

import calendar
import datetime as dt
from decimal import Decimal
from typing import NamedTuple

from ...events.clearing.securities import SecurityRegistered
from ...values.errors import Rejected
from ...values.money import PERCENT, ZERO, divided, minus, plus, rounded, times, trimmed
from ...values.releases import OldRule
from ...values.results import ResultCode
from .security import PERCENT_OF_FACE, QUANTITY_PLACES, in_units, is_cash, require_in_range, require_whole_units
from .trade import SecondPart, Trade


class Priced(NamedTuple):
    """`value` is without the accrued interest, and `amount` is what is paid."""

    due: dt.date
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


def price_parts(security: SecurityRegistered, trade: Trade) -> list[Priced]:
    first = _first_part(security, trade)
    parts = [first, _second_part(security, trade, first, trade.second)] if trade.second else [first]
    require_whole_units(trade.fees.exchange, trade.currency, "exchange_fee")
    require_whole_units(trade.fees.clearing, trade.currency, "clearing_fee")
    require_whole_units(trade.fees.licence, trade.currency, "licence_fee")
    return parts


def _first_part(security: SecurityRegistered, trade: Trade) -> Priced:
    """An outright trade, or the first part of a repo. A given `amount` overrides the one worked out."""
    currency, accrued_interest, amount = trade.currency, trade.accrued_interest, trade.amount
    if security.base == currency:
        raise Rejected(ResultCode.PAID_IN_ITSELF, "currency", currency=currency)
    if security.base and is_cash(security.base):
        require_whole_units(trade.quantity, security.base, "quantity")
    _require_sound_figures(security, currency, accrued_interest, amount, "")
    worth_in = value_currency(security)
    if amount is None and worth_in != currency:
        raise Rejected(ResultCode.AMOUNT_NEEDED, "amount", priced_in=worth_in, currency=currency)
    value = in_units(times(trade.price, _units(security, trade.quantity)), worth_in)
    if amount is None:
        amount = plus(value, accrued_interest) if accrued_interest else value
    require_in_range(max(value, amount), "quantity")
    require_in_range(amount, "accrued_interest")
    return Priced(trade.due, trade.price, value, amount, accrued_interest)


def _second_part(security: SecurityRegistered, trade: Trade, first: Priced, second: SecondPart) -> Priced:
    """The amount comes first, and the price follows from it. A given `amount` overrides the formula."""
    currency, amount = trade.currency, second.amount
    if amount is None and trade.amount is not None:
        raise Rejected(ResultCode.SECOND_AMOUNT_NEEDED, "second_amount")
    _require_sound_figures(security, currency, second.accrued_interest, amount, "second_")
    field = "rate" if amount is None else "second_amount"
    if amount is None:
        lent = first.amount if _face_value_priced(security) else times(first.price, trade.quantity)
        amount = in_units(RepoTerm(second.rate, first.due, second.due).grown(lent), currency)
    worth = minus(amount, second.accrued_interest or ZERO)
    worth_in = currency if OldRule.SECOND_PRICE_UNCONVERTED.applies else value_currency(security)
    if worth_in != currency:
        worth = _converted(worth, first)
    value = in_units(worth, worth_in)
    price = trimmed(rounded(divided(worth, _units(security, trade.quantity)), QUANTITY_PLACES))
    for figure in (value, amount, price):
        require_in_range(figure, field)
    return Priced(second.due, price, value, amount, second.accrued_interest)


def _converted(paid: Decimal, first: Priced) -> Decimal:
    """From the settlement currency into the price's, at the rate that the first part implies."""
    first_paid = minus(first.amount, first.accrued_interest or ZERO)
    if first_paid <= 0:
        raise Rejected(ResultCode.AMOUNT_OUT_OF_RANGE, "amount", value=f"{first_paid:f}")
    return divided(times(paid, first.value), first_paid)


def value_currency(security: SecurityRegistered) -> str:
    """The currency of price times quantity."""
    return (security.face_currency if _face_value_priced(security) else None) or security.price_currency


def _units(security: SecurityRegistered, quantity: Decimal) -> Decimal:
    """What a price is multiplied by."""
    face_value = _face_value_priced(security)
    return times(quantity, face_value, PERCENT) if face_value else quantity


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
