"""A withdrawal account: registered once for each currency, either DEFAULT or linked to TCAs, then deleted."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

from ..events.account import (
    AccountDeleted,
    AccountLinked,
    AccountRegistered,
    AccountUnlinked,
    BankDetails,
    DefaultAccountNoted,
    DefaultSignLost,
    PendingOrdersNoted,
)
from ..journal.aggregate import Aggregate, Event, Now, hashed
from ..journal.books import Books
from ..journal.cut import Cut
from ..values.errors import Rejected
from ..values.results import ResultCode


class WithdrawalAccount(Aggregate):
    """It is live while it has a currency. A deleted code may be registered again, with any details."""

    stream = "account"

    code: str
    details: BankDetails
    currencies: tuple[str, ...] = ()
    default_in: tuple[str, ...] = ()

    @cached_property
    def tcas(self) -> set[str]:
        return set()

    def register(self, now: Now, details: BankDetails, currency: str, default: bool) -> None:
        code = account_code(details)
        if currency in self.currencies:
            raise Rejected(ResultCode.ACCOUNT_EXISTS, "account_number", account=code, currency=currency)
        if self.currencies and _comparable(details) != _comparable(self.details):
            raise Rejected(ResultCode.ACCOUNT_DETAILS_DIFFER, "account_number", account=code)
        if default and self.tcas:
            raise Rejected(ResultCode.LINKED_CANNOT_BE_DEFAULT, "default", account=code)
        details = self.details if self.currencies else details
        self.record(now, AccountRegistered, account=code, currency=currency, details=details, default=default)

    def lose_default_sign(self, now: Now, currency: str) -> None:
        self.record(now, DefaultSignLost, account=self.code, currency=currency)

    def link(self, now: Now, tca: str) -> None:
        if self.default_in:
            raise Rejected(ResultCode.DEFAULT_TAKES_NO_LINKS, "account", account=self.code)
        if tca in self.tcas:
            raise Rejected(ResultCode.LINK_EXISTS, "tca", account=self.code, tca=tca)
        self.record(now, AccountLinked, account=self.code, tca=tca)

    def unlink(self, now: Now, tca: str) -> None:
        if tca not in self.tcas:
            raise Rejected(ResultCode.UNKNOWN_LINK, "tca", account=self.code, tca=tca)
        self.record(now, AccountUnlinked, account=self.code, tca=tca)

    def delete(self, now: Now, pending_orders: int) -> None:
        if pending_orders:
            raise Rejected(ResultCode.ACCOUNT_HAS_PENDING_ORDER, "account", account=self.code)
        for tca in sorted(self.tcas):
            self.unlink(now, tca)
        self.record(now, AccountDeleted, account=self.code)

    def require_currency(self, currency: str) -> None:
        if currency not in self.currencies:
            raise Rejected(ResultCode.WRONG_ACCOUNT_CURRENCY, "currency", account=self.code, currency=currency)

    def require_open_to(self, tca: str, currency: str, linked_to_tca: Iterator["WithdrawalAccount"]) -> None:
        """Links bind both sides: if either has one, the two must be linked to each other."""
        if tca in self.tcas:
            return
        if self.tcas:
            raise Rejected(ResultCode.ACCOUNT_LINKED_ELSEWHERE, "account", account=self.code, tca=tca)
        if next(linked_to_tca, None):
            raise Rejected(ResultCode.TCA_LINKED_ELSEWHERE, "account", tca=tca, currency=currency)

    def apply(self, event: Event) -> None:
        match event:
            case AccountRegistered():
                self.code, self.details = event.account, event.details
                self.currencies += (event.currency,)
                self.default_in += (event.currency,) if event.default else ()
            case DefaultSignLost():
                self.default_in = tuple(c for c in self.default_in if c != event.currency)
            case AccountLinked():
                self.tcas.add(event.tca)
            case AccountUnlinked():
                self.tcas.remove(event.tca)
            case AccountDeleted():
                self.currencies = self.default_in = ()
            case _:
                super().apply(event)


def account_code(details: BankDetails) -> str:
    return f"{_head_office(details.bank)}_{details.account_number}"


def _head_office(swift: str) -> str:
    """A SWIFT code means the same with or without the branch XXX."""
    return swift[:8] if swift[8:] == "XXX" else swift


def _comparable(details: BankDetails) -> BankDetails:
    return replace(
        details,
        bank=_head_office(details.bank),
        correspondent_swift=_head_office(details.correspondent_swift or ""),
        recipient_swift=_head_office(details.recipient_swift or ""),
    )


def account_named(cut: Cut, code: str) -> WithdrawalAccount:
    """The code holds an account number, so the stream is named by its hash."""
    return cut.load(WithdrawalAccount, hashed(code))


def live_account(cut: Cut, code: str) -> WithdrawalAccount:
    account = account_named(cut, code)
    if not account.currencies:
        raise Rejected(ResultCode.UNKNOWN_ACCOUNT, "account", account=code)
    return account


def default_account(cut: Cut, currency: str) -> str | None:
    noted = cut.last(DefaultAccountNoted, currency)
    return noted.account if noted else None


def pending_orders(cut: Cut, code: str) -> int:
    noted = cut.last(PendingOrdersNoted, hashed(code))
    return noted.count if noted else 0


def count_pending_order(books: Books, code: str, change: int) -> None:
    books.note(hashed(code), PendingOrdersNoted, count=pending_orders(books, code) + change)
