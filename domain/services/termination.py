"""Winding up a membership: each TCA's available funds go to its latest linked account, or else to the DEFAULT one.

Funds with neither stay, and so do all securities, the house's TCAs, and a TCA with a debt or open obligations.
"""

from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from ..journal.books import Books
from ..lookups.accounts import default_account, linked_accounts
from ..lookups.holdings import holdings_of
from ..lookups.order_ties import OrderLookUps
from ..lookups.tca_ties import has_obligations
from ..model.cash_register import CashRegister, cash_registers_of
from ..model.member import Member
from ..model.tca import Tca
from ..model.withdrawal_account import WithdrawalAccount
from ..model.withdrawal_order import Payout, WithdrawalOrder
from ..values.money import in_currency, minus

Reason = Literal["house_tca", "debt", "open_obligations", "no_account", "blocked"]


@dataclass(frozen=True, slots=True)
class FundsOrdered:
    """A withdrawal order that termination placed."""

    tca: str
    currency: str
    amount: Decimal
    account: str
    document_no: str


@dataclass(frozen=True, slots=True)
class FundsLeft:
    """Money that termination left on a TCA, beyond what pending orders will take. A debt is negative."""

    tca: str
    currency: str
    amount: Decimal
    reason: Reason


@dataclass(frozen=True, slots=True)
class SecuritiesLeft:
    """A holding that termination left on a TCA."""

    tca: str
    security: str
    quantity: Decimal


@dataclass(frozen=True, slots=True)
class Termination:
    """What `TerminateMember` ordered out, the money that stayed, and the securities, which all stay."""

    ordered: tuple[FundsOrdered, ...]
    stayed: tuple[FundsLeft, ...]
    securities: tuple[SecuritiesLeft, ...] = ()


def terminate(books: Books) -> Termination:
    books.load(Member).terminate(books.now)
    ordered: list[FundsOrdered] = []
    stayed: list[FundsLeft] = []
    securities: list[SecuritiesLeft] = []
    for tca in books.scan(Tca):
        securities += (SecuritiesLeft(tca.code, held.security, held.quantity) for held in holdings_of(books, tca.code))
        registers = cash_registers_of(books, tca.code)
        held_back = _held_back(books, tca, registers)
        for cash in registers:
            currency, available = cash.currency, _payable(cash)
            account = None if held_back else _destination(books, tca.code, currency)
            if account and available > 0:
                payout = Payout("termination", tca, account, currency, available)
                order = WithdrawalOrder.place(books.now, payout, OrderLookUps(books))
                ordered.append(FundsOrdered(tca.code, currency, available, account.code, order.key))
            if left := minus(cash.balance.total, cash.balance.reserved):
                stayed.append(FundsLeft(tca.code, currency, left, held_back or _why_left(cash, left, account)))
    return Termination(tuple(ordered), tuple(stayed), tuple(securities))


def _held_back(books: Books, tca: Tca, registers: list[CashRegister]) -> Reason | None:
    if tca.run_by_house:
        return "house_tca"
    if any(cash.balance.total < 0 for cash in registers):
        return "debt"
    return "open_obligations" if has_obligations(books, tca.code) else None


def _payable(cash: CashRegister) -> Decimal:
    """What is available, less any fraction of a yen."""
    available = cash.balance.available
    nearest = in_currency(available, cash.currency)
    return nearest if nearest <= available else minus(nearest, Decimal(1))


def _why_left(cash: CashRegister, left: Decimal, account: WithdrawalAccount | None) -> Reason:
    """No account can take a fraction of a yen."""
    if left < 0:
        return "debt"
    return "blocked" if account and cash.balance.blocked else "no_account"


def _destination(books: Books, tca: str, currency: str) -> WithdrawalAccount | None:
    return next(linked_accounts(books, tca, currency), None) or default_account(books, currency)
