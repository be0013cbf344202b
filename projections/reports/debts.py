"""CLR22: a member's debts."""

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from ...domain import Register
from ...domain.lookups.tca_ties import all_cash_registers
from ...domain.values.words import Words
from .basis import Basis, When
from .report import Report


class DebtRow(NamedTuple):
    """A row of CLR22: what one cash register owes, of one type (TRADE, CLEARING or BANK)."""

    tca: str
    register_code: str
    currency: str
    currency_name: str
    debt_type: str
    amount: Decimal


def clr22(register: Register, member: str, day: When = None, *, language: str | None = None) -> Report[DebtRow]:
    """A member's debts. `day` is a date, an aware datetime, or None for now."""
    return build(Basis(register, member, day, language))


def build(basis: Basis) -> Report[DebtRow]:
    return basis.report("CLR22", Words("Debts on cash registers", "Задолженность по денежным регистрам"), _rows)


def _rows(basis: Basis) -> Iterator[DebtRow]:
    for cash in all_cash_registers(basis.cut):
        code, name = basis.register_code(cash.tca, cash.currency), basis.currency_name(cash.currency)
        for debt in sorted(cash.balance.debts, key=lambda debt: debt.type):
            yield DebtRow(cash.tca, code, cash.currency, name, debt.type, debt.amount)
