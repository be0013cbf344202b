"""CLR14: what a member's collateral is worth, and its margin calls."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from ....domain import Register
from ....domain.events import MarginCallSet
from ....domain.lookups.holdings import holdings_of
from ....domain.model.cash_register import cash_registers_of
from ....domain.model.clearing.security import is_cash
from ....domain.model.clearing.valuation import COLLATERAL_CURRENCY, margin_call_on, quotes_of
from ....domain.model.tca import DEFAULT_FUND, Tca
from ....domain.values.money import ZERO, plus
from ....domain.values.words import Words
from ..basis import Basis, When
from ..report import Report

_CALL_NAMES = {
    "N": Words("No margin call", "Маржинального требования нет"),
    "MC": Words("Margin call", "Маржинальное требование"),
    "UMC": Words("Outstanding margin call", "Неисполненное маржинальное требование"),
}


class AssetRow(NamedTuple):
    """Cash (C) or a security (S) held as collateral. `total` and `discounted` are in USD, and `discount` in percent."""

    position_type: str
    asset: str
    name: str
    isin: str | None
    quantity: Decimal
    total: Decimal
    discounted: Decimal
    discount: Decimal


class CollateralRow(NamedTuple):
    """A row of CLR14: one TCA. `collateral` adds the discounted values, and `blocked` has no discount."""

    tca: str
    separate: bool
    currency: str
    currency_name: str
    collateral: Decimal
    blocked: Decimal
    margin_call: Decimal
    assets: tuple[AssetRow, ...]


@dataclass(frozen=True)
class CollateralReport(Report[CollateralRow]):
    """CLR14, with the member's whole margin call. `call_type` is N (none), MC, or UMC if one is outstanding."""

    call_type: str
    call_name: str
    total_call: Decimal


def clr14(register: Register, member: str, day: When = None, *, language: str | None = None) -> CollateralReport:
    """Each live TCA's collateral and margin call, in USD. `day` is a date, an aware datetime, or None for now."""
    return build(Basis(register, member, day, language))


def build(basis: Basis) -> CollateralReport:
    tcas = [tca for tca in basis.cut.scan(Tca) if not tca.deleted_on and tca.type != DEFAULT_FUND]
    basis.cut.fetch(MarginCallSet, (tca.code for tca in tcas))
    calls = [call for tca in tcas if (call := margin_call_on(basis.cut, tca.code))]
    call_type = "N"
    if calls:
        call_type = "UMC" if any(call.outstanding for call in calls) else "MC"
    description = Words("Collateral and margin calls", "Обеспечение и маржинальные требования")
    return CollateralReport(
        **vars(basis.report("CLR14", description, lambda basis: (_row(basis, tca) for tca in tcas))),
        call_type=call_type,
        call_name=_CALL_NAMES[call_type].of(basis.language),
        total_call=plus(*(call.amount for call in calls)),
    )


def _row(basis: Basis, tca: Tca) -> CollateralRow:
    cut = basis.cut.afresh()
    balances = {cash.currency: cash.balance for cash in cash_registers_of(cut, tca.code)}
    held = {currency: balance.total for currency, balance in balances.items() if balance.total > 0}
    held |= {holding.security: holding.quantity for holding in holdings_of(cut, tca.code)}
    assets, call = tuple(valued(basis, held)), margin_call_on(basis.cut, tca.code)
    quotes = zip(quotes_of(basis.others.house, balances), balances.values(), strict=True)
    return CollateralRow(
        tca=tca.code,
        separate=tca.separate,
        currency=COLLATERAL_CURRENCY,
        currency_name=basis.currency_name(COLLATERAL_CURRENCY),
        collateral=plus(*(asset.discounted for asset in assets)),
        blocked=plus(*(quote.total(balance.blocked) for quote, balance in quotes)),
        margin_call=call.amount if call else ZERO,
        assets=assets,
    )


def valued(basis: Basis, held: dict[str, Decimal]) -> Iterator[AssetRow]:
    for (asset, quantity), quote in zip(held.items(), quotes_of(basis.others.house, held), strict=True):
        security = None if is_cash(asset) else basis.security(asset)
        yield AssetRow(
            position_type="S" if security else "C",
            asset=asset,
            name=security.name if security else basis.currency_name(asset),
            isin=security.isin if security else None,
            quantity=quantity,
            total=quote.total(quantity),
            discounted=quote.discounted(quantity),
            discount=quote.discount,
        )
