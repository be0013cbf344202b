"""Withdrawal accounts, as `as_of` shows them."""

from dataclasses import dataclass

from ..events.account import BankDetails
from ..journal.aggregate import in_capitals
from ..model.withdrawal_account import WithdrawalAccount, account_named
from .part import StatePart


@dataclass(frozen=True, slots=True)
class AccountView:
    """A withdrawal account, the currencies in which it is DEFAULT, and the TCAs linked to it."""

    member: str
    account: str
    details: BankDetails
    currencies: tuple[str, ...]
    default_in: tuple[str, ...]
    tcas: tuple[str, ...]


class Accounts(StatePart):
    def accounts(self, member: str) -> list[AccountView]:
        """A member's live withdrawal accounts."""
        live = (account for account in self._as_of.cut(member).scan(WithdrawalAccount) if account.is_live)
        return sorted((_account(member, account) for account in live), key=lambda view: view.account)

    def account(self, member: str, account: str) -> AccountView | None:
        """One live withdrawal account."""
        found = account_named(self._as_of.cut(member), in_capitals(account))
        return _account(member, found) if found.is_live else None


def _account(member: str, account: WithdrawalAccount) -> AccountView:
    currencies, default_in, tcas = (
        tuple(sorted(codes)) for codes in (account.currencies, account.default_in, account.tcas)
    )
    return AccountView(member, account.code, account.details, currencies, default_in, tcas)
