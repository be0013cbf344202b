"""What happens to a withdrawal account."""

from dataclasses import dataclass

from ..journal.aggregate import Event, LookUp
from ..values.clock import Day
from ..values.told import Thing, Told, listed, of_account


@dataclass(frozen=True, slots=True)
class BankDetails:
    """Where money is paid. `bank` is a SWIFT code, or the BIK of a rouble account, which alone has an INN."""

    bank: str
    account_number: str
    bank_name: str | None = None
    correspondent_swift: str | None = None
    correspondent_account: str | None = None
    recipient_name: str | None = None
    recipient_swift: str | None = None
    recipient_inn: str | None = None
    recipient_address: str | None = None


class AccountRegistered(Event):
    """An account was registered in one currency."""

    topic = "clearing.account.registered"
    account: str
    currency: str
    details: BankDetails
    default: bool

    def _told(self) -> Told:
        return of_account(self.account, f"registered in {self.currency}{' as DEFAULT' if self.default else ''}")


class AccountMovedIn(Event):
    """The account just registered in `currency` comes from a former register, and keeps the code that it had there."""

    topic = "clearing.account.moved_in"
    account: str
    currency: str
    registered_on: Day | None = None

    def _told(self) -> Told:
        first = self.registered_on and f"first registered on {self.registered_on}"
        return of_account(self.account, listed(f"moved in, in {self.currency}", first))


class DefaultSignLost(Event):
    """A newer account took the DEFAULT sign in this currency."""

    topic = "clearing.account.default_sign_lost"
    account: str
    currency: str

    def _told(self) -> Told:
        return of_account(self.account, f"lost the DEFAULT sign in {self.currency} to a newer account")


class AccountLinked(Event):
    """An account was linked to a TCA."""

    topic = "clearing.account.linked"
    account: str
    tca: str

    def _told(self) -> Told:
        return of_account(self.account, f"linked to TCA {self.tca}", Thing("tca", self.tca))


class AccountUnlinked(Event):
    """A link was removed, by the member or with the deletion of either side."""

    topic = "clearing.account.unlinked"
    account: str
    tca: str

    def _told(self) -> Told:
        return of_account(self.account, f"unlinked from TCA {self.tca}", Thing("tca", self.tca))


class AccountDeleted(Event):
    """An account was deleted in all its currencies."""

    topic = "clearing.account.deleted"
    account: str

    def _told(self) -> Told:
        return of_account(self.account, "deleted")


class DefaultAccountNoted(LookUp):
    """Look-up: the DEFAULT account of a currency, if there is one."""

    topic = "clearing.account.default_noted"
    stream = "default"
    account: str | None = None


class LinkNoted(Event):
    """Look-up: a link as its TCA sees it, made or removed."""

    topic = "clearing.account.link_noted"
    _is_bookkeeping = True
    account: str
    linked: bool


class PendingOrdersNoted(LookUp):
    """Look-up: how many orders to an account are pending."""

    topic = "clearing.account.pending_orders_noted"
    stream = "pending"
    count: int
