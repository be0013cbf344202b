"""A client short code, under which a member's client trades.

    free         never used, released from a booking, or deleted before today
    booked       held for a client who is not named yet
    registered   directly, or by activating a booking. An update replaces the client's details.
    suspended    by the platform, until it is resumed
    deleted      and free again from the next calendar day

`can_trade` lists what a code needs in order to trade.
While a TCA, an order or an obligation relies on a client, its code stays that person's (see `client_bindings.py`).
"""

import datetime as dt
from enum import StrEnum
from typing import TypedDict

from ..events.client import (
    BookingReleased,
    ClientDeleted,
    ClientDescribed,
    ClientDocumentsConfirmed,
    ClientMovedIn,
    ClientRegistered,
    ClientResumed,
    ClientSuspended,
    ClientUpdated,
    ShortCodeBooked,
)
from ..journal.aggregate import Aggregate, Event, Now
from ..journal.cut import Cut
from ..rulebooks.rulebook import Identity
from ..values.clock import day_of
from ..values.errors import Rejected
from ..values.results import ResultCode
from .lookups.client_counts import intermediary_stands
from .member import Member, MemberStatus


class ClientStatus(StrEnum):
    """Where a short code stands. CLR82 leaves booked codes out, and writes the others as a, n and d."""

    BOOKED = "booked"
    REGISTERED = "registered"
    SUSPENDED = "suspended"
    DELETED = "deleted"


class ClientDetails(TypedDict):
    identity: Identity
    cross_trades: bool
    investment_account: bool | None
    name: str | None


_LIVE = (ClientStatus.REGISTERED, ClientStatus.SUSPENDED)


class ShortCode(Aggregate):
    """Its stream is named in capitals, and `code` is as first typed. A free code has no status."""

    stream = "client"

    code: str
    details: ClientDescribed
    registered_on: dt.date
    first_day: dt.date
    grace_day: dt.date
    visible_from: dt.date
    status: ClientStatus | None = None
    confirmed: bool = False
    booked_on: dt.date | None = None
    deleted_on: dt.date | None = None

    @property
    def is_live(self) -> bool:
        return self.status in _LIVE

    def can_trade(self, cut: Cut, day: dt.date) -> bool:
        return (
            self.status is ClientStatus.REGISTERED
            and self.confirmed
            and day >= self.first_day
            and cut.load(Member).status(day) is MemberStatus.ACTIVE
            and intermediary_stands(cut, self.details.identity)
        )

    def can_cross_trade(self, cut: Cut, day: dt.date) -> bool:
        """Until the end of the trading day of its registration, a client may whatever its details say."""
        return self.can_trade(cut, day) and (self.details.cross_trades or day <= self.grace_day)

    # Guards

    def require_free(self, now: Now) -> None:
        if self.status is ClientStatus.BOOKED:
            raise Rejected(ResultCode.SHORT_CODE_BOOKED, "short_code", short_code=self.code)
        if self.is_live:
            raise Rejected(ResultCode.CLIENT_EXISTS, "short_code", short_code=self.code)
        if self.deleted_on == now.day:
            raise Rejected(ResultCode.SHORT_CODE_DELETED_TODAY, "short_code", short_code=self.code)

    def require_booked(self) -> None:
        if self.is_live:
            raise Rejected(ResultCode.CLIENT_EXISTS, "short_code", short_code=self.key)
        if self.status is not ClientStatus.BOOKED:
            raise Rejected(ResultCode.SHORT_CODE_NOT_BOOKED, "short_code", short_code=self.key)

    def _require_not_suspended(self) -> None:
        if self.status is ClientStatus.SUSPENDED:
            raise Rejected(ResultCode.CLIENT_SUSPENDED, "short_code", short_code=self.code)

    def _require_suspended(self) -> None:
        if self.status is not ClientStatus.SUSPENDED:
            raise Rejected(ResultCode.CLIENT_NOT_SUSPENDED, "short_code", short_code=self.code)

    # Changes

    def book(self, now: Now, code: str, next_trading_day: dt.date) -> None:
        self.record(now, ShortCodeBooked, short_code=code, first_day=next_trading_day)

    def release(self, now: Now) -> None:
        self.record(now, BookingReleased, short_code=self.code)

    def register(
        self,
        now: Now,
        code: str,
        details: ClientDetails,
        confirmed: bool,
        first_day: dt.date,
        trading_day: dt.date,
        registered_on: dt.date | None = None,
    ) -> None:
        """An early activation is accepted, but the code still waits for the day that its booking set."""
        if self.status is ClientStatus.BOOKED:
            code, first_day = self.code, max(first_day, self.first_day)
        self.record(
            now,
            ClientRegistered,
            short_code=code,
            identity=details["identity"],
            cross_trades=details["cross_trades"],
            investment_account=details["investment_account"],
            name=details["name"],
            confirmed=confirmed,
            first_day=first_day,
            registered_on=registered_on or now.day,
            grace_day=trading_day,
        )

    def move_in(self, now: Now, code: str, details: ClientDetails, confirmed: bool, since: dt.date) -> None:
        """Its first trading day, and the one on which it might cross-trade regardless, were in the former register."""
        self.register(now, code, details, confirmed, first_day=since, trading_day=since, registered_on=since)
        self.record(now, ClientMovedIn, short_code=code, registered_on=since)

    def update(self, now: Now, details: ClientDetails, confirmed: bool, first_day: dt.date) -> None:
        first_day = max(first_day, self.first_day)
        self.record(now, ClientUpdated, short_code=self.code, **details, confirmed=confirmed, first_day=first_day)

    def confirm_documents(self, now: Now) -> None:
        self.record(now, ClientDocumentsConfirmed, short_code=self.code)

    def suspend(self, now: Now) -> None:
        self._require_not_suspended()
        self.record(now, ClientSuspended, short_code=self.code)

    def resume(self, now: Now) -> None:
        self._require_suspended()
        self.record(now, ClientResumed, short_code=self.code)

    def delete(self, now: Now) -> None:
        self.record(now, ClientDeleted, short_code=self.code)

    def apply(self, event: Event) -> None:
        match event:
            case ClientRegistered():
                if self.status is ClientStatus.BOOKED:
                    self._wait_until(event.first_day)
                else:
                    self.first_day = self.visible_from = event.first_day
                    self.booked_on = self.deleted_on = None
                self.code, self.details, self.confirmed = event.short_code, event, event.confirmed
                self.grace_day = event.grace_day
                self.status, self.registered_on = ClientStatus.REGISTERED, event.registered_on
            case ClientDocumentsConfirmed():
                self.confirmed = True
            case ShortCodeBooked():
                self.code, self.status, self.confirmed = event.short_code, ClientStatus.BOOKED, False
                self.first_day = self.visible_from = event.first_day
                self.booked_on, self.deleted_on = day_of(event.timestamp), None
            case BookingReleased():
                self.status = None
            case ClientMovedIn():
                since = min(event.registered_on, day_of(event.timestamp))
                self.registered_on = self.first_day = self.visible_from = self.grace_day = since
            case ClientUpdated():
                self.details, self.confirmed = event, event.confirmed
                self._wait_until(event.first_day)
            case ClientSuspended():
                self.status = ClientStatus.SUSPENDED
            case ClientResumed():
                self.status = ClientStatus.REGISTERED
            case ClientDeleted():
                self.status, self.deleted_on = ClientStatus.DELETED, day_of(event.timestamp)
            case _:
                super().apply(event)

    def _wait_until(self, day: dt.date) -> None:
        """The first trading day never moves back, also where a correction of the clock has derived the days anew."""
        self.first_day = max(self.first_day, day)


def is_same_client(cut: Cut, code: str, earlier_code: str, entry: int) -> bool:
    """Whether a short code stands for the client that `earlier_code` stood for at an entry.

    Once deleted, a code may pass to another person, and its client may come back under another code.
    """
    holder = None
    for event in cut.events(ShortCode, earlier_code.upper()):
        if isinstance(event, ClientDescribed):
            holder = event.identity
        elif isinstance(event, ClientDeleted) and event.entry >= entry:
            return cut.load(ShortCode, code.upper()).details.identity == holder
    return code.upper() == earlier_code.upper()


def short_code_named(cut: Cut, code: str, field: str = "short_code") -> ShortCode:
    """Short codes are compared without regard to case, and the member's own is not a client's."""
    key = code.upper()
    if key == cut.journal:
        raise Rejected(ResultCode.OWN_SHORT_CODE, field, short_code=key)
    return cut.load(ShortCode, key)


def registered_client(cut: Cut, code: str, field: str = "short_code") -> ShortCode:
    client = short_code_named(cut, code, field)
    if client.status is ClientStatus.BOOKED:
        raise Rejected(ResultCode.SHORT_CODE_BOOKED, field, short_code=code)
    if not client.is_live:
        raise Rejected(ResultCode.UNKNOWN_CLIENT, field, short_code=code)
    return client


def confirmed_client(cut: Cut, code: str, field: str) -> ShortCode:
    client = registered_client(cut, code, field)
    if not client.confirmed:
        raise Rejected(ResultCode.DOCUMENTS_NOT_CONFIRMED, field, short_code=client.code)
    return client
