"""What the platform says collateral is worth, and what more it calls for."""

from decimal import Decimal

from ...journal.aggregate import Note


class CollateralPriceSet(Note):
    """An asset's price in USD and its discount in percent were replaced."""

    topic = "clearing.valuation.price_set"
    stream = "price"
    asset: str
    price: Decimal
    discount: Decimal


class MarginCallSet(Note):
    """A TCA's margin call, in USD, was replaced."""

    topic = "clearing.valuation.margin_call_set"
    stream = "margin"
    tca: str
    amount: Decimal
    outstanding: bool
