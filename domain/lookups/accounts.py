"""The DEFAULT account of each currency, and the links from the TCA's side."""

from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from ..events.account import DefaultAccountNoted, LinkNoted
from ..journal.aggregate import Aggregate, Event
from ..journal.books import Books
from ..journal.cut import Cut
from ..model.withdrawal_account import WithdrawalAccount, account_named


class TcaLinks(Aggregate):
    stream = "links"

    @cached_property
    def accounts(self) -> dict[str, None]:
        """Their codes, in the order in which they were linked."""
        return {}

    def apply(self, event: Event) -> None:
        match event:
            case LinkNoted(linked=True):
                self.accounts[event.account] = None
            case LinkNoted():
                del self.accounts[event.account]
            case _:
                super().apply(event)


def linked_accounts(cut: Cut, tca: str, currency: str) -> Iterator[WithdrawalAccount]:
    """The accounts in a currency that are linked to a TCA, the latest first. Nothing is read until it is asked for."""
    for code in reversed(cut.load(TcaLinks, tca).accounts):
        if currency in (account := account_named(cut, code)).currencies:
            yield account


def default_account(cut: Cut, currency: str) -> WithdrawalAccount | None:
    noted = cut.last(DefaultAccountNoted, currency)
    return account_named(cut, noted.account) if noted and noted.account else None


class Share(NamedTuple):
    default_in: tuple[str, ...]
    tcas: frozenset[str]


def share_of(account: WithdrawalAccount) -> Share:
    return Share(account.default_in, frozenset(account.tcas))


def note(books: Books, account: WithdrawalAccount, before: Share, after: Share) -> None:
    for tca in sorted(before.tcas ^ after.tcas):
        books.load(TcaLinks, tca).record(books.now, LinkNoted, account=account.code, linked=tca in after.tcas)
    for currency in sorted({*before.default_in} ^ {*after.default_in}):
        if currency in after.default_in:
            books.note(currency, DefaultAccountNoted, account=account.code)
        elif default_account(books, currency) is account:  # and no newer account has taken the sign
            books.note(currency, DefaultAccountNoted, account=None)
