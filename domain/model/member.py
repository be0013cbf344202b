"""A clearing member: active, suspended and resumed, and at last terminated."""

import datetime as dt
from collections.abc import Iterable, Iterator
from dataclasses import replace
from enum import StrEnum
from typing import NamedTuple, Protocol

from ..events.client import ClientDescribed
from ..events.member import (
    FeeTimingChosen,
    InvoicedFeesChosen,
    MemberDetails,
    MemberMovedIn,
    MemberRegistered,
    MemberResumed,
    MemberSuspended,
    MemberTerminated,
    MemberUpdated,
)
from ..journal.aggregate import Aggregate, Event, Now, turn_of
from ..rulebooks.rulebook import Identity
from ..values.clock import day_of
from ..values.errors import Rejected
from ..values.releases import OldRule
from ..values.results import ResultCode
from .calendar import require_original_day
from .cash_register import FEE_ITEMS

_TRUSTEE_TYPES = ("8", "8A")
_MANAGER_TYPES = (*_TRUSTEE_TYPES, "8P")
_NOT_INVOICED_IN_TENGE = 9


class MemberStatus(StrEnum):
    """Where a member stands."""

    ACTIVE = "active"
    SUSPENDED = "suspended"
    TERMINATED = "terminated"


ACTIVE_ONLY = (MemberStatus.ACTIVE,)
UNTIL_TERMINATED = (MemberStatus.ACTIVE, MemberStatus.SUSPENDED)
ALWAYS = tuple(MemberStatus)


class MemberTies(Protocol):
    def is_taken(self, edms_code: str) -> bool: ...

    def separate_clients(self) -> Iterable[tuple[str, Identity]]:
        """Each live TCA that is kept for a separate client, and who that is."""
        ...


class FormerIdentity(NamedTuple):
    identity: Identity
    left_at: tuple[int, int]  # the turn
    left_on: dt.date


class Member(Aggregate):
    stream = "member"

    identifier: str
    details: MemberDetails
    registered_on: dt.date
    former_identities: tuple[FormerIdentity, ...] = ()
    moved_in_by: int | None = None  # the journal entry
    suspended_from: dt.date | None = None
    terminated_on: dt.date | None = None
    fees_on_settlement_date: bool = False
    invoiced_fees: tuple[int, ...] = ()
    invoice_currency: str | None = None

    def status(self, day: dt.date) -> MemberStatus:
        if self.terminated_on:
            return MemberStatus.TERMINATED
        if self.suspended_from and self.suspended_from <= day:
            return MemberStatus.SUSPENDED
        return MemberStatus.ACTIVE

    def require_registered(self) -> None:
        if not self.version:
            raise Rejected(ResultCode.UNKNOWN_MEMBER, "member", member=self.journal)

    def require(self, allowed: tuple[MemberStatus, ...], day: dt.date) -> None:
        self.require_registered()
        if self.status(day) not in allowed:
            code = ResultCode.MEMBER_TERMINATED if self.terminated_on else ResultCode.MEMBER_SUSPENDED
            raise Rejected(code, member=self.identifier)

    def require_moving_in(self, now: Now) -> None:
        if self.moved_in_by != now.entry:
            raise Rejected(ResultCode.NOT_MOVING_IN, "member", member=self.identifier)

    def require_withheld(self, operation: int) -> None:
        if self.is_invoiced(operation):
            raise Rejected(ResultCode.FEE_IS_INVOICED, "operation", item=FEE_ITEMS[operation])

    def is_invoiced(self, operation: int) -> bool:
        """Whether the member gets an invoice for this kind of fee, so that it is not withheld."""
        return FEE_ITEMS.get(operation) in self.invoiced_fees

    @property
    def code(self) -> str:
        identity = self.details.identity
        return "_".join(filter(None, (self.identifier, identity.identification, identity.country)))

    def client_code(self, client: Identity) -> str:
        """It follows the member's present identification, so it is worked out and never stored."""
        joint = "/" if client.type in _TRUSTEE_TYPES else "_"
        code = f"{self.identifier}_{self.details.code_stem}{joint}{client.identification}_{client.type}"
        country = client.code_country or client.country
        return f"{code}_{country}" if country else code

    def is_entity(self, identifier: str | None, country: str | None) -> bool:
        return _is_entity(self.details.identity, identifier, country)

    def is_itself(self, client: Identity) -> bool:
        """Whether a short code with this identity is an additional code of the member's own."""
        return self.is_entity(client.entity, client.country)

    def identity_of(self, client: ClientDescribed, ended: tuple[int, int] | None = None) -> Identity:
        """Who is behind a short code now. One that has been the member's own follows its identification.

        `ended` is the turn of its deletion.
        """
        given, own = client.identity, self.details.identity
        if not self.former_identities or OldRule.OWN_CODE_IS_A_CLIENT.applies:
            return given
        if not any(_is_entity(each, given.entity, given.country) for each in self._left(turn_of(client), ended)):
            return given
        return replace(own, country=given.country) if own.country is None and own.type == given.type else own

    def _left(self, since: tuple[int, int], until: tuple[int, int] | None) -> Iterator[Identity]:
        """The former identities that it had between two turns.

        One that it took in between was a slip if it was gone the same day, or gave way to the one before it.
        """
        left = [former for former in self.former_identities if since < former.left_at]
        held = [*(former.identity for former in left), self.details.identity]
        yield from held[:-1][:1]
        for before, former, after in zip(left, left[1:], held[2:], strict=False):
            is_slip = former.left_on == before.left_on or after == before.identity
            if not is_slip and (until is None or before.left_at < until):
                yield former.identity

    def is_principal(self, client: Identity) -> bool:
        """Whether a short code stands for the member itself, or for the member as a manager."""
        return client.type in _MANAGER_TYPES or self.is_itself(client)

    def register(self, now: Now, details: MemberDetails, ties: MemberTies) -> None:
        if self.version:
            raise Rejected(ResultCode.MEMBER_EXISTS, "member", member=self.identifier)
        _require_free(details.edms_code, ties)
        self.record(now, MemberRegistered, details=details)

    def move_in(self, now: Now, details: MemberDetails, since: dt.date, ties: MemberTies) -> None:
        require_original_day(since, now.day)
        self.register(now, details, ties)
        self.record(now, MemberMovedIn, registered_on=since)

    def update(self, now: Now, details: MemberDetails, ties: MemberTies) -> None:
        self.require_registered()
        if details.edms_code != self.details.edms_code:
            _require_free(details.edms_code, ties)
        if details.identity != self.details.identity and not OldRule.OWN_CODE_IS_A_CLIENT.applies:
            self._require_no_separate_client(details.identity, ties)
        self.record(now, MemberUpdated, details=details)

    def _require_no_separate_client(self, new: Identity, ties: MemberTies) -> None:
        """An earlier release let the member's own code be one, and that code goes on following it."""
        for tca, client in ties.separate_clients():
            if _is_entity(new, client.entity, client.country) and not self.is_itself(client):
                raise Rejected(ResultCode.MEMBER_IS_SEPARATE_CLIENT, "identification", tca=tca)

    def suspend(self, now: Now) -> None:
        self.require(ACTIVE_ONLY, now.day)
        self.record(now, MemberSuspended, effective=now.day)

    def suspend_from(self, now: Now, day: dt.date) -> None:
        """Schedule a suspension, unless an earlier one or the end of membership has made it idle."""
        if not self.terminated_on and (self.suspended_from is None or day < self.suspended_from):
            self.record(now, MemberSuspended, effective=day)

    def resume(self, now: Now) -> None:
        if self.suspended_from is None:
            raise Rejected(ResultCode.MEMBER_NOT_SUSPENDED, member=self.identifier)
        self.record(now, MemberResumed)

    def terminate(self, now: Now) -> None:
        self.require(UNTIL_TERMINATED, now.day)
        self.record(now, MemberTerminated)

    def choose_fee_timing(self, now: Now, on_settlement_date: bool) -> None:
        self.require(UNTIL_TERMINATED, now.day)
        self.record(now, FeeTimingChosen, on_settlement_date=on_settlement_date)

    def choose_invoiced_fees(self, now: Now, items: tuple[int, ...], currency: str) -> None:
        self.require(UNTIL_TERMINATED, now.day)
        if currency == "KZT" and _NOT_INVOICED_IN_TENGE in items:
            raise Rejected(ResultCode.NO_INVOICE_IN_TENGE, "items", item=_NOT_INVOICED_IN_TENGE)
        self.record(now, InvoicedFeesChosen, items=tuple(sorted(set(items))), currency=currency)

    def apply(self, event: Event) -> None:
        match event:
            case MemberRegistered():
                self.identifier, self.details = event.journal, event.details
                self.registered_on = day_of(event.timestamp)
            case MemberMovedIn():
                self.registered_on = min(event.registered_on, self.registered_on)
                self.moved_in_by = event.entry
            case MemberUpdated():
                if event.details.identity != self.details.identity:
                    self.former_identities += (
                        FormerIdentity(self.details.identity, turn_of(event), day_of(event.timestamp)),
                    )
                self.details = event.details
            case MemberSuspended():
                self.suspended_from = event.effective
            case MemberResumed():
                self.suspended_from = None
            case MemberTerminated():
                self.terminated_on, self.suspended_from = day_of(event.timestamp), None
            case FeeTimingChosen():
                self.fees_on_settlement_date = event.on_settlement_date
            case InvoicedFeesChosen():
                self.invoiced_fees, self.invoice_currency = event.items, event.currency
            case _:
                super().apply(event)


def _is_entity(member: Identity, identifier: str | None, country: str | None) -> bool:
    """A member that gave no country is known by its identifier alone."""
    return identifier == member.entity and member.country in (country, None)


def _require_free(edms_code: str, ties: MemberTies) -> None:
    if ties.is_taken(edms_code):
        raise Rejected(ResultCode.EDMS_CODE_TAKEN, "edms_code", code=edms_code)
