"""A withdrawal account: a bank account that a member's money is paid to.

    registered   once for each currency, always with the same details and under one code
    DEFAULT      in a currency, until a newer account takes the sign
    linked       to one or more TCAs, which then alone may pay to it
    deleted      in all its currencies at once. The code may be registered again, with any details.

A currency has one DEFAULT account at most.
An account is never both DEFAULT and linked, and is not deleted while an order to it is pending.
"""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Protocol

from ..events.account import (
    AccountDeleted,
    AccountLinked,
    AccountMovedIn,
    AccountRegistered,
    AccountUnlinked,
    BankDetails,
    DefaultSignLost,
)
from ..journal.aggregate import Aggregate, Event, Now, hashed
from ..journal.cut import Cut
from ..values.bank_details import head_office, plain_number
from ..values.errors import Rejected
from ..values.results import ResultCode
from .calendar import require_original_day
from .member import Member
from .tca import Tca


@dataclass(frozen=True, slots=True)
class Payee:
    """An account as it is to be registered, in one currency."""

    code: str
    details: BankDetails
    currency: str
    default: bool = False


class AccountTies(Protocol):
    """What an account's verbs need to know of the member, its other accounts and its orders."""

    @property
    def member(self) -> Member: ...
    def kept_for(self, details: BankDetails) -> list["WithdrawalAccount"]: ...
    def default_in(self, currency: str) -> "WithdrawalAccount | None": ...
    def pending_orders(self, code: str) -> int: ...


class WithdrawalAccount(Aggregate):
    stream = "account"

    details: BankDetails
    code: str = ""
    currencies: tuple[str, ...] = ()
    default_in: tuple[str, ...] = ()

    @cached_property
    def tcas(self) -> set[str]:
        return set()

    @property
    def is_live(self) -> bool:
        return bool(self.currencies)

    # Verbs

    def register(self, now: Now, payee: Payee, ties: AccountTies) -> None:
        details, currency = payee.details, payee.currency
        _require_complete(details, currency, ties.member)
        for same_account in (*ties.kept_for(details), self):
            same_account._require_new_currency(currency)
        if self.is_live:
            self._require_same_details(details)
            details = self.details  # as they were first spelled
        if payee.default:
            self._require_no_links()
        previous = ties.default_in(currency) if payee.default else None
        self.record(
            now, AccountRegistered, account=payee.code, currency=currency, details=details, default=payee.default
        )
        if previous:
            previous.record(now, DefaultSignLost, account=previous.code, currency=currency)

    def move_in(self, now: Now, payee: Payee, since: dt.date | None, ties: AccountTies) -> None:
        """It keeps the code that it had in the former register, which registered it on the day `since`."""
        if since:
            require_original_day(since, now.day)
        self.register(now, payee, ties)
        self.record(now, AccountMovedIn, account=self.code, currency=payee.currency, registered_on=since)

    def link(self, now: Now, tca: Tca) -> None:
        self.require_live()
        tca.require_members_own("tca")
        self._require_not_default()
        self._require_not_linked_to(tca.code)
        self.record(now, AccountLinked, account=self.code, tca=tca.code)

    def unlink(self, now: Now, tca: str) -> None:
        self._require_linked_to(tca)
        self.record(now, AccountUnlinked, account=self.code, tca=tca)

    def delete(self, now: Now, ties: AccountTies) -> None:
        self.require_live()
        self._require_no_pending_order(ties)
        for tca in sorted(self.tcas):
            self.unlink(now, tca)
        self.record(now, AccountDeleted, account=self.code)

    # Guards

    def require_live(self) -> None:
        if not self.is_live:
            raise Rejected(ResultCode.UNKNOWN_ACCOUNT, "account", account=self.code)

    def require_currency(self, currency: str) -> None:
        if currency not in self.currencies:
            raise Rejected(ResultCode.WRONG_ACCOUNT_CURRENCY, "currency", account=self.code, currency=currency)

    def require_open_to(self, tca: str, currency: str, linked_to_tca: Iterator["WithdrawalAccount"]) -> None:
        """Links bind both sides: if either has one, the two must be linked to each other."""
        if tca in self.tcas:
            return
        if self.tcas:
            raise Rejected(ResultCode.ACCOUNT_LINKED_ELSEWHERE, "account", account=self.code, tca=tca)
        if next(linked_to_tca, None) is not None:
            raise Rejected(ResultCode.TCA_LINKED_ELSEWHERE, "account", tca=tca, currency=currency)

    def _require_new_currency(self, currency: str) -> None:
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

    def _require_no_pending_order(self, ties: AccountTies) -> None:
        if ties.pending_orders(self.code):
            raise Rejected(ResultCode.ACCOUNT_HAS_PENDING_ORDER, "account", account=self.code)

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


def _require_complete(details: BankDetails, currency: str, member: Member) -> None:
    """A bank can pay on these details. Only a credit institution needs no address, and nobody for roubles."""
    if not (details.recipient_name or details.recipient_swift):
        raise Rejected(ResultCode.RECIPIENT_MISSING, "recipient_name")
    if details.correspondent_swift and not details.correspondent_account:
        raise Rejected(ResultCode.CORRESPONDENT_ACCOUNT_MISSING, "correspondent_account")
    if not (details.recipient_address or member.details.credit_institution or currency == "RUB"):
        raise Rejected(ResultCode.ADDRESS_MISSING, "recipient_address")


def account_code(details: BankDetails) -> str:
    """The code that an account is given at registration."""
    return f"{head_office(details.bank)}_{plain_number(details.account_number)}"


def code_to_register_under(details: BankDetails, ties: AccountTies) -> str:
    """A further currency joins the account that is kept, under whatever code it has."""
    kept = ties.kept_for(details)
    return kept[0].code if kept else account_code(details)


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
