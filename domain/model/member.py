"""A clearing member: active, suspended and resumed, and at last terminated."""

import datetime as dt
from enum import StrEnum
from typing import Protocol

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


class Member(Aggregate):
    stream = "member"

    identifier: str
    details: MemberDetails
    registered_on: dt.date
    former_identities: tuple[tuple[tuple[int, int], Identity], ...] = ()  # each with the turn at which it was left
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
        own = self.details.identity
        return identifier == own.entity and own.country in (country, None)

    def is_itself(self, client: Identity) -> bool:
        """Whether a short code with this identity is an additional code of the member's own."""
        return _are_one_entity(client, self.details.identity)

    def identity_of(self, client: ClientDescribed) -> Identity:
        """Who is behind a short code now. One that was described as the member itself follows its identification."""
        for left_at, former in self.former_identities:
            if turn_of(client) < left_at:
                follows = _are_one_entity(client.identity, former) and not OldRule.OWN_CODE_IS_A_CLIENT.applies
                return self.details.identity if follows else client.identity
        return client.identity

    def is_principal(self, client: Identity) -> bool:
        """Whether a short code stands for the member itself, or for the member as a manager."""
        return client.type in _MANAGER_TYPES or self.is_entity(client.entity, client.country)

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
        self.record(now, MemberUpdated, details=details)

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
                    self.former_identities += ((turn_of(event), self.details.identity),)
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


def _are_one_entity(client: Identity, member: Identity) -> bool:
    return client.entity == member.entity and client.country == member.country


def _require_free(edms_code: str, ties: MemberTies) -> None:
    if ties.is_taken(edms_code):
        raise Rejected(ResultCode.EDMS_CODE_TAKEN, "edms_code", code=edms_code)
