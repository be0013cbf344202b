"""The answers to `TcaTies`."""

from collections.abc import Collection

from ..events.clearing.valuation import MarginCallSet
from ..events.tca import ObligationsSet
from ..journal.books import Books
from ..journal.cut import Cut
from ..model.cash_register import CashRegister, cash_registers_of
from ..model.clearing.valuation import margin_call_on
from ..model.holding import Holding
from ..model.member import Member
from ..model.short_code import confirmed_client, short_code_named
from ..model.tca import Tca
from ..model.withdrawal_account import WithdrawalAccount, account_named
from .accounts import TcaLinks
from .holdings import holdings_of
from .tca_roles import TcaRoles
from .tranches import binds, tranches_of


class TcaLookUps:
    def __init__(self, books: Books) -> None:
        self._books = books

    def tca(self, code: str) -> Tca:
        return self._books.load(Tca, code)

    def confirmed_client(self, short_code: str) -> str:
        return confirmed_client(self._books, short_code, "client").code

    def is_own_code(self, short_code: str) -> bool:
        member = self._books.load(Member)
        return member.is_itself(short_code_named(self._books, short_code).identity(member))

    def cash(self, code: str) -> list[CashRegister]:
        return cash_registers_of(self._books, code)

    def has_obligations(self, code: str) -> bool:
        return has_obligations(self._books, code)

    def margin_call(self, code: str) -> MarginCallSet | None:
        return margin_call_on(self._books, code)

    def holdings(self, code: str) -> list[Holding]:
        return holdings_of(self._books, code)

    def linked_accounts(self, code: str) -> list[WithdrawalAccount]:
        return [account_named(self._books, account) for account in self._books.load(TcaLinks, code).accounts]

    def charging_commission_to(self, code: str) -> str | None:
        return self._books.index(TcaRoles).charging_commission_to(code)

    def fee_payers(self, separate_too: bool) -> Collection[set[str]]:
        """Today's, and tomorrow's."""
        roles = self._books.index(TcaRoles)
        return (roles.marked_to_pay if separate_too else roles.fee_payers).values()

    def next_document_no(self) -> str:
        return self._books.next_document_no()


def has_obligations(cut: Cut, code: str) -> bool:
    """Whether the platform says so, or an agreement, a fee or an entitlement is still to be performed."""
    said = cut.last(ObligationsSet, code)
    return (said is not None and said.open) or any(binds(cut, each.number) for each in tranches_of(cut, code))


def all_cash_registers(cut: Cut) -> list[CashRegister]:
    """Every cash register that a member has used, in order of TCA and currency."""
    return cash_registers_of(cut, *(tca.code for tca in cut.scan(Tca)))
