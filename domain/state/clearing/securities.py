"""Securities, holdings, prices and margin calls, as `as_of` shows them."""

from dataclasses import dataclass
from decimal import Decimal

from ...events.clearing.securities import SecurityRegistered
from ...events.clearing.valuation import CollateralPriceSet, MarginCallSet
from ...journal.aggregate import in_capitals
from ...journal.entries import HOUSE
from ...lookups.holdings import has_traded, holdings_of
from ...model.clearing.valuation import margin_call_on
from ...model.holding import holding_of
from ...model.tca import Tca
from ...values.money import CURRENCIES
from ..part import StatePart


@dataclass(frozen=True, slots=True)
class SecurityView:
    """A security. `base` is the asset delivered, if that is another."""

    security: str
    name: str
    isin: str | None
    board: str
    category: int | None
    price_type: str
    price_currency: str
    face_value: Decimal | None
    face_currency: str | None
    base: str | None


@dataclass(frozen=True, slots=True)
class HoldingView:
    """What a TCA holds of a security."""

    member: str
    tca: str
    security: str
    quantity: Decimal


@dataclass(frozen=True, slots=True)
class PriceView:
    """An asset's price as collateral, in USD, and its discount in percent."""

    asset: str
    price: Decimal
    discount: Decimal


@dataclass(frozen=True, slots=True)
class MarginCallView:
    """A TCA's margin call, in USD."""

    member: str
    tca: str
    amount: Decimal
    outstanding: bool


class Securities(StatePart):
    def securities(self) -> list[SecurityView]:
        """Every security that the house has registered."""
        return [_security(terms) for terms in self._as_of.cut(HOUSE).scan_notes(SecurityRegistered)]

    def security(self, security: str) -> SecurityView | None:
        """One security."""
        terms = self._as_of.cut(HOUSE).last(SecurityRegistered, in_capitals(security))
        return _security(terms) if terms else None

    def holdings(self, member: str) -> list[HoldingView]:
        """All that a member holds."""
        cut = self._as_of.cut(member)
        held = (holding for tca in cut.scan(Tca) for holding in holdings_of(cut, tca.code)) if has_traded(cut) else ()
        return [HoldingView(member, holding.tca, holding.security, holding.quantity) for holding in held]

    def holding(self, member: str, tca: str, security: str) -> Decimal:
        """What a TCA holds of a security: zero if it never held any."""
        return holding_of(self._as_of.cut(member), in_capitals(tca), in_capitals(security)).quantity

    def prices(self) -> list[PriceView]:
        """The prices in force, of the currencies and securities that have one."""
        house = self._as_of.cut(HOUSE)
        assets = sorted([*CURRENCIES, *(terms.security for terms in house.scan_notes(SecurityRegistered))])
        house.fetch(CollateralPriceSet, assets)
        prices = filter(None, (house.last(CollateralPriceSet, asset) for asset in assets))
        return [PriceView(each.asset, each.price, each.discount) for each in prices]

    def margin_calls(self, member: str) -> list[MarginCallView]:
        """A member's margin calls above zero."""
        cut = self._as_of.cut(member)
        codes = [tca.code for tca in cut.scan(Tca)]
        cut.fetch(MarginCallSet, codes)
        calls = filter(None, (margin_call_on(cut, code) for code in codes))
        return [MarginCallView(member, call.tca, call.amount, call.outstanding) for call in calls]


def _security(terms: SecurityRegistered) -> SecurityView:
    return SecurityView(
        security=terms.security,
        name=terms.name,
        isin=terms.isin,
        board=terms.board,
        category=terms.category,
        price_type=terms.price_type,
        price_currency=terms.price_currency,
        face_value=terms.face_value,
        face_currency=terms.face_currency,
        base=terms.base,
    )
