"""What collateral is worth in USD, by the platform's prices and discounts, and the margin that it calls for."""

from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from ...events.clearing.valuation import CollateralPriceSet, MarginCallSet
from ...journal.cut import Cut
from ...values.money import PERCENT, ZERO, minus, rounded, times

COLLATERAL_CURRENCY = "USD"


class Quote(NamedTuple):
    """The price of one unit, and the discount in percent."""

    price: Decimal
    discount: Decimal

    def total(self, quantity: Decimal) -> Decimal:
        return rounded(times(quantity, self.price))

    def discounted(self, quantity: Decimal) -> Decimal:
        return rounded(times(quantity, self.price, minus(Decimal(100), self.discount), PERCENT))


_AT_PAR, _WORTHLESS = Quote(Decimal(1), Decimal(0)), Quote(Decimal(0), Decimal(100))


def quotes_of(house: Cut, assets: Iterable[str]) -> list[Quote]:
    """USD is worth 1 with no discount, and an asset with no price nothing. Only these prices are read."""
    assets = list(assets)
    house.fetch(CollateralPriceSet, assets)
    return [_quote_of(house, asset) for asset in assets]


def _quote_of(house: Cut, asset: str) -> Quote:
    if asset == COLLATERAL_CURRENCY:
        return _AT_PAR
    priced = house.last(CollateralPriceSet, asset)
    return Quote(priced.price, priced.discount) if priced else _WORTHLESS


def margin_call_on(cut: Cut, tca: str) -> MarginCallSet | None:
    """A call of zero is no call."""
    call = cut.last(MarginCallSet, tca)
    return call if call and call.amount > ZERO else None
