"""What the platform says collateral is worth, and what more it calls for."""

from decimal import Decimal

from ...journal.aggregate import Note
from ...values.told import Thing, Told, of_tca


class CollateralPriceSet(Note):
    """An asset's price in USD and its discount in percent were replaced."""

    topic = "clearing.valuation.price_set"
    stream = "price"
    asset: str
    price: Decimal
    discount: Decimal

    def _told(self) -> Told:
        text = f"{self.asset} is worth {self.price:f} USD as collateral, less {self.discount:f}%"
        return Told("member", self.journal, text, also=(Thing("security", self.asset),))


class MarginCallSet(Note):
    """A TCA's margin call, in USD, was replaced."""

    topic = "clearing.valuation.margin_call_set"
    stream = "margin"
    tca: str
    amount: Decimal
    outstanding: bool

    def _told(self) -> Told:
        call = f"{'an outstanding' if self.outstanding else 'a'} margin call of {self.amount:f} USD"
        return of_tca(self.tca, f"has {call if self.amount else 'no margin call'}")
