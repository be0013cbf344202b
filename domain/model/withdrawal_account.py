"""A withdrawal account: a bank account that a member's money is paid to.

    registered   once for each currency, always with the same details and under one code
    DEFAULT      in a currency, until a newer account takes the sign
    linked       to one or more TCAs, which then alone may pay to it
    deleted      in all its currencies at once. The code may be registered again, with any details.

An account is never both DEFAULT and linked, and is not deleted while an order to it is pending.
"""

import datetime as dt
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

from ..events.account import (
    AccountDeleted,
    AccountLinked,
    AccountMovedIn,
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
from ..values.bank_details import head_office, plain_number
from ..values.errors import Rejected
from ..values.results import ResultCode


class WithdrawalAccount(Aggregate):
    stream = "account"

    code: str
    details: BankDetails
    currencies: tuple[str, ...] = ()
    default_in: tuple[str, ...] = ()

    @cached_property
    def tcas(self) -> set[str]:
        return set()

    @property
    def is_live(self) -> bool:
        return bool(self.currencies)

    # Guards

    def require_currency(self, currency: str) -> None:
        if currency not in self.currencies:
            raise Rejected(ResultCode.WRONG_ACCOUNT_CURRENCY, "currency", account=self.code, currency=currency)

    def require_open_to(self, tca: str, currency: str, linked_to_tca: Iterator["WithdrawalAccount"]) -> None:
        """Links bind both sides: if either has one, the two must be linked to each other."""
        if tca in self.tcas:
            return
        if self.tcas:
            raise Rejected(ResultCode.ACCOUNT_LINKED_ELSEWHERE, "account", account=self.code, tca=tca)
        if any(linked_to_tca):
            raise Rejected(ResultCode.TCA_LINKED_ELSEWHERE, "account", tca=tca, currency=currency)

    def require_new_currency(self, currency: str) -> None:
        if currency in self.currencies:
            raise Rejected(ResultCode.ACCOUNT_EXISTS, "account_number", account=self.code, currency=currency)

    def _require_same_details(self, details: BankDetails) -> None:
        if _comparable(details) != _comparable(self.details):
            raise Rejected(ResultCode.ACCOUNT_DETAILS_DIFFER, "account_number", account=self.code)

    def _require_no_links(self) -> None:
        if self.tcas:
            raise Rejected(ResultCode.LINKED_CANNOT_BE_DEFAULT, "default", account=self.code)

    def _require_not_default(self) -> None:
        if self.default_in:
            raise Rejected(ResultCode.DEFAULT_TAKES_NO_LINKS, "account", account=self.code)

    def _require_not_linked_to(self, tca: str) -> None:
        if tca in self.tcas:
            raise Rejected(ResultCode.LINK_EXISTS, "tca", account=self.code, tca=tca)

    def _require_linked_to(self, tca: str) -> None:
        if tca not in self.tcas:
            raise Rejected(ResultCode.UNKNOWN_LINK, "tca", account=self.code, tca=tca)

    def require_no_pending_order(self, cut: Cut) -> None:
        if _pending_orders(cut, self.code):
            raise Rejected(ResultCode.ACCOUNT_HAS_PENDING_ORDER, "account", account=self.code)

    # Changes

    def register(self, now: Now, code: str, details: BankDetails, currency: str, default: bool) -> None:
        if self.is_live:
            self.require_new_currency(currency)
            self._require_same_details(details)
            details = self.details  # as they were first spelled
        if default:
            self._require_no_links()
        self.record(now, AccountRegistered, account=code, currency=currency, details=details, default=default)

    def move_in(self, now: Now, currency: str, registered_on: dt.date | None) -> None:
        self.record(now, AccountMovedIn, account=self.code, currency=currency, registered_on=registered_on)

    def lose_default_sign(self, now: Now, currency: str) -> None:
        self.record(now, DefaultSignLost, account=self.code, currency=currency)

    def link(self, now: Now, tca: str) -> None:
        self._require_not_default()
        self._require_not_linked_to(tca)
        self.record(now, AccountLinked, account=self.code, tca=tca)

    def unlink(self, now: Now, tca: str) -> None:
        self._require_linked_to(tca)
        self.record(now, AccountUnlinked, account=self.code, tca=tca)

    def delete(self, now: Now) -> None:
        for tca in sorted(self.tcas):
            self.unlink(now, tca)
        self.record(now, AccountDeleted, account=self.code)

    def apply(self, event: Event) -> None:
        match event:
            case AccountRegistered():
                self.code, self.details = event.account, event.details
                self.currencies += (event.currency,)
                if event.default:
                    self.default_in += (event.currency,)
            case AccountMovedIn():
                pass  # it is there for history
            case DefaultSignLost():
                self.default_in = tuple(currency for currency in self.default_in if currency != event.currency)
            case AccountLinked():
                self.tcas.add(event.tca)
            case AccountUnlinked():
                self.tcas.remove(event.tca)
            case AccountDeleted():
                self.currencies = self.default_in = ()
            case _:
                super().apply(event)


def account_code(details: BankDetails) -> str:
    """The code that an account is given at registration."""
    return f"{head_office(details.bank)}_{plain_number(details.account_number)}"


def _comparable(details: BankDetails) -> BankDetails:
    """The details without what is only a way of writing them."""
    return replace(
        details,
        bank=head_office(details.bank),
        account_number=plain_number(details.account_number),
        correspondent_swift=head_office(details.correspondent_swift or ""),
        correspondent_account=plain_number(details.correspondent_account or ""),
        recipient_swift=head_office(details.recipient_swift or ""),
    )


def account_named(cut: Cut, code: str) -> WithdrawalAccount:
    """The code holds an account number, so the stream is named by its hash."""
    return cut.load(WithdrawalAccount, hashed(code))


def live_account(cut: Cut, code: str) -> WithdrawalAccount:
    account = account_named(cut, code)
    if not account.is_live:
        raise Rejected(ResultCode.UNKNOWN_ACCOUNT, "account", account=code)
    return account


def default_account(cut: Cut, currency: str) -> str | None:
    noted = cut.last(DefaultAccountNoted, currency)
    return noted.account if noted else None


def _pending_orders(cut: Cut, code: str) -> int:
    noted = cut.last(PendingOrdersNoted, hashed(code))
    return noted.count if noted else 0


def count_pending_order(books: Books, code: str, change: int) -> None:
    books.note(hashed(code), PendingOrdersNoted, count=_pending_orders(books, code) + change)
