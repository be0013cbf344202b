"""CLR76: a member's contributions to the Default Fund."""

from collections.abc import Iterator
from decimal import Decimal
from functools import cache
from typing import NamedTuple

from ...domain import Register
from ...domain.events.cash import DefaultFundObligationSet
from ...domain.journal.cut import Cut
from ...domain.journal.entries import HOUSE
from ...domain.model.cash_register import registers_of
from ...domain.model.member import member_identifiers
from ...domain.model.tca import default_fund_code
from ...domain.values.money import CURRENCIES, ZERO, plus, share
from ...domain.values.words import Words
from .report import Basis, Report, When


class ContributionRow(NamedTuple):
    """A row of CLR76. The register has no exchange rates, so each currency is a fund of its own.

    `share` is the contribution as a fraction of all members' contributions in that currency.
    """

    currency: str
    currency_name: str
    obligation: Decimal
    contribution: Decimal
    share: Decimal


def clr76(register: Register, member: str, day: When = None, *, language: str | None = None) -> Report[ContributionRow]:
    """A member's Default Fund obligations and contributions. `day` is a date, an aware datetime, or None."""
    return build(Basis(register, member, day, language))


def build(basis: Basis) -> Report[ContributionRow]:
    rows = cache(lambda: list(_rows(basis)))  # they are few, and take a read of every member's journal
    return basis.report(
        "CLR76", Words("Default Fund contributions", "Взносы в Гарантийный фонд"), lambda _: iter(rows())
    )


def _rows(basis: Basis) -> Iterator[ContributionRow]:
    own, latest = _contributions(basis.cut), basis.snapshot.latest
    members = member_identifiers(latest(HOUSE)) if own else []
    everyone = [_contributions(latest(member).until(basis.moment)) for member in members]
    basis.cut.fetch(DefaultFundObligationSet, CURRENCIES)
    for currency in CURRENCIES:
        owed = basis.cut.last(DefaultFundObligationSet, currency)
        if owed or currency in own:
            paid, fund = own.get(currency, ZERO), plus(*(each.get(currency, ZERO) for each in everyone))
            name = basis.currency_name(currency)
            yield ContributionRow(currency, name, owed.amount if owed else ZERO, paid, share(paid, fund))


def _contributions(cut: Cut) -> dict[str, Decimal]:
    registers = registers_of(cut, default_fund_code(cut.journal))
    return {cash.currency: max(cash.balance.total, ZERO) for cash in registers if cash.postings}
