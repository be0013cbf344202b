"""Prices, discounts and margin calls. Each replaces the last, at once."""

from collections.abc import Iterable
from typing import Annotated

from pydantic import Field

from ...events.clearing.securities import SecurityRegistered
from ...events.clearing.valuation import CollateralPriceSet, MarginCallSet
from ...journal.books import Books
from ...journal.cut import Kind
from ...journal.entries import HOUSE
from ...model.clearing.security import deliverable_security, is_cash
from ...model.clearing.valuation import COLLATERAL_CURRENCY
from ...model.member import ALWAYS
from ...model.tca import DEFAULT_FUND, live_tca
from ...values.errors import Rejected
from ...values.fields import AmountOrZero, Flag, TcaCode
from ...values.results import ResultCode
from ..base import Command, MemberCommand
from .fields import AssetCode, QuantityOrZero, at_most


class SetCollateralPrice(Command):
    """Set what one unit of a security or a currency is worth in USD, and the discount on it in percent."""

    asset: AssetCode = Field(description="A security or a currency.")
    price: QuantityOrZero = Field(description="What one unit is worth, in USD.")
    discount: Annotated[QuantityOrZero, at_most(100)] = Field(
        description="By how many percent its value as collateral is lowered."
    )

    def _journals(self) -> tuple[str, ...]:
        return (HOUSE,)

    def _reads(self) -> Iterable[tuple[Kind, str]]:
        return [(CollateralPriceSet, self.asset), (SecurityRegistered, self.asset)]

    def _handle(self, books: Books) -> None:
        if self.asset == COLLATERAL_CURRENCY and (self.price, self.discount) != (1, 0):
            raise Rejected(ResultCode.USD_AT_PAR, "asset")
        if not is_cash(self.asset):
            deliverable_security(books, self.asset, "asset")
        books.note(self.asset, CollateralPriceSet, asset=self.asset, price=self.price, discount=self.discount)


class SetMarginCall(MemberCommand):
    """Set a TCA's margin call, in USD. Zero lifts it. While there is one, the TCA cannot be deleted."""

    tca: TcaCode = Field(description="The trading and clearing account.")
    amount: AmountOrZero = Field(description="The whole call from now on, in USD.")
    outstanding: Flag = Field(default=False, description="Whether the call is overdue.")

    _open_to = ALWAYS

    def _handle(self, books: Books) -> None:
        if live_tca(books, self.tca).type == DEFAULT_FUND:
            raise Rejected(ResultCode.NO_CALL_ON_FUND, "tca", tca=self.tca)
        books.note(self.tca, MarginCallSet, tca=self.tca, amount=self.amount, outstanding=self.outstanding)
