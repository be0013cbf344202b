"""The answers to `AccountTies`."""

from collections import defaultdict
from typing import ClassVar

from ..events.account import BankDetails
from ..journal.aggregate import Aggregate
from ..journal.books import Books
from ..model.member import Member
from ..model.withdrawal_account import WithdrawalAccount, account_code, account_named
from .accounts import default_account
from .order_index import pending_orders_to


class AccountLookUps:
    def __init__(self, books: Books) -> None:
        self._books = books

    @property
    def member(self) -> Member:
        return self._books.load(Member)

    def kept_for(self, details: BankDetails) -> list[WithdrawalAccount]:
        """The live accounts that have this bank and number, the one under the usual code first."""
        usual = account_code(details)
        codes = [usual, *self._books.index(_UnusualCodes).by_usual_code[usual]]
        return [account for code in codes if (account := account_named(self._books, code)).is_live]

    def default_in(self, currency: str) -> WithdrawalAccount | None:
        return default_account(self._books, currency)

    def pending_orders(self, code: str) -> int:
        return pending_orders_to(self._books, code)


class _UnusualCodes:
    """One bank account is one withdrawal account, also where it is kept under another code than it would be given now.

    An account that was moved in has its old code, and the first release kept an IBAN's label and dashes in the code.
    """

    of: ClassVar[type[Aggregate]] = WithdrawalAccount

    def __init__(self, books: Books) -> None:
        self.by_usual_code = defaultdict[str, list[str]](list)
        for account in books.scan(WithdrawalAccount):
            self.put(account)

    def put(self, account: WithdrawalAccount) -> None:
        usual = account_code(account.details)
        codes = self.by_usual_code[usual]
        if not account.is_live and account.code in codes:
            codes.remove(account.code)
        elif account.is_live and account.code not in (usual, *codes):
            codes.append(account.code)
