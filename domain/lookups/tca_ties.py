"""What ties a TCA to the rest of its member's books: what its verbs need to know, and what goes when it does."""

from ..events.clearing.valuation import MarginCallSet
from ..events.tca import ObligationsSet
from ..journal.books import Books
from ..journal.cut import Cut
from ..model.cash_register import CashRegister, cash_registers_of
from ..model.clearing.holding import withdraw_holdings
from ..model.clearing.valuation import margin_call_on
from ..model.short_code import ShortCode, confirmed_client
from ..model.tca import Tca
from ..model.withdrawal_account import account_named
from .account_ties import AccountTies
from .links import TcaLinks
from .obliged import tranches_of
from .tca_roles import TcaRoles


class TcaTies:
    def __init__(self, books: Books) -> None:
        self._books = books

    @property
    def roles(self) -> TcaRoles:
        return self._books.index(TcaRoles)

    def tca(self, code: str) -> Tca:
        return self._books.load(Tca, code)

    def confirmed_client(self, short_code: str) -> ShortCode:
        return confirmed_client(self._books, short_code, "client")

    def cash(self, code: str) -> list[CashRegister]:
        return cash_registers_of(self._books, code)

    def has_obligations(self, code: str) -> bool:
        return has_obligations(self._books, code)

    def margin_call(self, code: str) -> MarginCallSet | None:
        return margin_call_on(self._books, code)

    def withdraw_securities(self, code: str) -> None:
        withdraw_holdings(self._books, code)

    def drop_links(self, code: str) -> None:
        books = self._books
        for account in list(books.load(TcaLinks, code).accounts):
            account_named(books, account).unlink(books.now, code, AccountTies(books))


def has_obligations(cut: Cut, code: str) -> bool:
    """Whether the platform says so, or an agreement, a fee or an entitlement is still to be performed."""
    said = cut.last(ObligationsSet, code)
    return (said is not None and said.open) or bool(tranches_of(cut, code))


def all_cash_registers(cut: Cut) -> list[CashRegister]:
    """Every cash register that a member has used, in order of TCA and currency."""
    return cash_registers_of(cut, *(tca.code for tca in cut.scan(Tca)))
