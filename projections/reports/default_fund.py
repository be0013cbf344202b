"""CLR76: a member's contributions to the Default Fund."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from ...domain import Register
from ...domain.events.cash import DefaultFundObligationSet
from ...domain.journal.cut import Cut
from ...domain.lookups.holdings import holdings_of
from ...domain.lookups.member_list import member_identifiers
from ...domain.model.cash_register import cash_registers_of
from ...domain.model.clearing.valuation import COLLATERAL_CURRENCY, quotes_of
from ...domain.model.tca import default_fund_code
from ...domain.values.money import CURRENCIES, ZERO, plus, share
from ...domain.values.words import Words
from .basis import Basis, Others, When
from .clearing.collateral import AssetRow, valued
from .report import Report


class ContributionRow(NamedTuple):
    """A row of CLR76. Each currency is a fund of its own, and securities count toward that in USD.

    `share` is the contribution as a fraction of all members' contributions in that currency.
    """

    currency: str
    currency_name: str
    obligation: Decimal
    contribution: Decimal
    share: Decimal


class MixedContributionRow(ContributionRow):
    """The USD row of a member that has securities in the fund. Its `contribution` is `cash` and the `securities`."""

    cash: Decimal
    securities: tuple[AssetRow, ...]


def clr76(register: Register, member: str, day: When = None, *, language: str | None = None) -> Report[ContributionRow]:
    """A member's Default Fund obligations and contributions. `day` is a date, an aware datetime, or None."""
    return build(Basis(register, member, day, language))


def build(basis: Basis) -> Report[ContributionRow]:
    return basis.report("CLR76", Words("Default Fund contributions", "Взносы в Гарантийный фонд"), _rows)


def _rows(basis: Basis) -> Iterator[ContributionRow]:
    own, securities = _contributions(basis.cut, basis.others), _securities(basis.cut)
    funds = basis.others.shared(_funds) if own else {}
    basis.cut.fetch(DefaultFundObligationSet, CURRENCIES)
    for currency in CURRENCIES:
        owed = basis.cut.last(DefaultFundObligationSet, currency)
        if not owed and currency not in own:
            continue
        paid, obligation = own.get(currency, ZERO), owed.amount if owed else ZERO
        row = ContributionRow(
            currency=currency,
            currency_name=basis.currency_name(currency),
            obligation=obligation,
            contribution=paid,
            share=share(paid, funds.get(currency, ZERO)),
        )
        if currency == COLLATERAL_CURRENCY and securities:
            row = MixedContributionRow(*row)
            row.cash, row.securities = _cash(basis.cut).get(currency, ZERO), tuple(valued(basis, securities))
        yield row


def _funds(others: Others) -> dict[str, Decimal]:
    """All members' contributions, by currency."""
    funds = defaultdict[str, Decimal](lambda: ZERO)
    for member in member_identifiers(others.latest_house):
        for currency, paid in _contributions(others.cut(member), others).items():
            funds[currency] = plus(funds[currency], paid)
    return funds


def _contributions(cut: Cut, others: Others) -> dict[str, Decimal]:
    paid = _cash(cut)
    if securities := _securities(cut):
        priced = zip(quotes_of(others.house, securities), securities.values(), strict=True)
        values = (quote.discounted(quantity) for quote, quantity in priced)
        paid[COLLATERAL_CURRENCY] = plus(paid.get(COLLATERAL_CURRENCY, ZERO), *values)
    return paid


def _cash(cut: Cut) -> dict[str, Decimal]:
    registers = cash_registers_of(cut, default_fund_code(cut.journal))
    return {cash.currency: max(cash.balance.total, ZERO) for cash in registers if cash.postings}


def _securities(cut: Cut) -> dict[str, Decimal]:
    return {holding.security: holding.quantity for holding in holdings_of(cut, default_fund_code(cut.journal))}
