"""Links from the TCA's side, which the accounts' own events would show only to a scan of them all."""

from collections.abc import Iterator
from functools import cached_property

from ..events.account import LinkNoted
from ..journal.aggregate import Aggregate, Event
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
