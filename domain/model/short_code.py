"""A client short code, under which a member's client trades.

    free         never used, released from a booking, or deleted before today
    booked       held for a client who is not named yet
    registered   directly, or by activating a booking. An update replaces the client's details.
    suspended    by the platform, until it is resumed
    deleted      and free again from the next calendar day

`stopped_because` lists what a code needs in order to trade. A booked code waits for the trading day after its booking.
A further code of the same person waits for the trading day after its registration, and inherits confirmed documents.
A client is bound while a separate TCA, a pending order or an obligation is in its name. Its code then stays that
person's: it is not deleted, and may take new documents but not another type or another client's identity.
It may follow another code of the same person to that code's new documents.
A code that has the member's identifier and country is the member's own, and follows the member's identification.
"""

import datetime as dt
from enum import StrEnum
from typing import Literal, NamedTuple, Protocol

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
from ..journal.aggregate import Aggregate, Event, Now, turn_of
from ..journal.cut import Cut
from ..rulebooks.rulebook import Identity, Rulebook
from ..values.clock import day_of
from ..values.errors import Rejected
from ..values.releases import OldRule
from ..values.results import ResultCode
from ..values.spoilt import Party, judge_what_is_new
from ..values.words import Words
from .calendar import require_original_day
from .member import Member, MemberStatus
from .persons import Clients, intermediary_stands, is_sole_intermediary, is_the_member, namesakes_of, resembles_another


class ClientStatus(StrEnum):
    """Where a short code stands. CLR82 leaves booked codes out, and writes the others as a, n and d."""

    BOOKED = "booked"
    REGISTERED = "registered"
    SUSPENDED = "suspended"
    DELETED = "deleted"


Stop = Literal[
    "deleted", "booked", "member_terminated", "member_suspended", "suspended", "unconfirmed", "no_broker", "too_early"
]
"""Why a short code cannot trade."""


class Client(NamedTuple):
    """A client as its member describes it. `short_code` is as typed."""

    short_code: str
    type: str
    identification: str
    country: str | None = None
    cross_trades: bool = False
    investment_account: bool = False
    name: str | None = None


class ClientTies(Clients, Protocol):
    """What a short code's verbs need to know of the rulebook, the calendar, and what is in a client's name."""

    rulebook: Rulebook

    def trading_day(self) -> dt.date: ...
    def next_trading_day(self, after: dt.date) -> dt.date: ...
    def booked_codes(self) -> int: ...
    def came_from(self, old: Identity, new: Identity) -> bool: ...
    def tca_naming(self, short_code: str) -> str | None: ...
    def tca_kept_for(self, short_code: str) -> str | None: ...
    def has_pending_order(self, short_code: str) -> bool: ...
    def has_obligation(self, short_code: str) -> bool: ...


class _Standing(NamedTuple):
    """Whether a code is a further one of its person, and whether that person's documents are confirmed."""

    additional: bool
    confirmed: bool


_LIVE = (ClientStatus.REGISTERED, ClientStatus.SUSPENDED)


class ShortCode(Aggregate):
    """Its stream is named in capitals, and `code` is as first typed. A free code has no status."""

    stream = "client"

    code: str
    details: ClientDescribed
    registered_on: dt.date
    first_day: dt.date
    grace_day: dt.date
    visible_from: dt.date  # to the risk gateway. An update may put off `first_day`, but not this.
    status: ClientStatus | None = None
    confirmed: bool = False
    booked_on: dt.date | None = None
    deleted_on: dt.date | None = None
    deletion: ClientDeleted | None = None

    @property
    def is_live(self) -> bool:
        return self.status in _LIVE

    def identity(self, member: Member) -> Identity:
        ended = turn_of(self.deletion) if self.deleted_on and self.deletion else None
        return member.identity_of(self.details, ended)

    def stopped_because(self, clients: Clients, day: dt.date) -> Stop | None:
        """The first reason why a code that is not free cannot trade, or None if it can."""
        if not self.is_live:
            return "booked" if self.status is ClientStatus.BOOKED else "deleted"
        if (status := clients.member.status(day)) is not MemberStatus.ACTIVE:
            return "member_suspended" if status is MemberStatus.SUSPENDED else "member_terminated"
        if self.status is ClientStatus.SUSPENDED:
            return "suspended"
        if not self.confirmed:
            return "unconfirmed"
        if not intermediary_stands(clients, self.details.identity):
            return "no_broker"
        return "too_early" if day < self.first_day else None

    def can_trade(self, clients: Clients, day: dt.date) -> bool:
        return self.stopped_because(clients, day) is None

    def can_cross_trade(self, clients: Clients, day: dt.date) -> bool:
        """Until the end of the trading day of its registration, a client may whatever its details say."""
        return self.can_trade(clients, day) and (self.details.cross_trades or day <= self.grace_day)

    # Verbs

    def book(self, now: Now, code: str, ties: ClientTies) -> None:
        self._require_free(now)
        cap = ties.member.details.booking_cap
        if cap is not None and ties.booked_codes() >= cap:
            raise Rejected(ResultCode.BOOKING_CAP_REACHED, "short_code", limit=cap)
        self.record(now, ShortCodeBooked, short_code=code, first_day=ties.next_trading_day(now.day))

    def register(self, now: Now, client: Client, ties: ClientTies) -> None:
        self._require_free(now)
        self._admit(now, client, now.day, ties)

    def activate(self, now: Now, client: Client, ties: ClientTies) -> None:
        """An early activation is accepted, but the code still waits for the day that its booking set."""
        self._require_booked()
        self._admit(now, client._replace(short_code=self.code), max(now.day, self.first_day), ties)

    def _admit(self, now: Now, client: Client, first_day: dt.date, ties: ClientTies) -> None:
        identity = _identify(client, ties)
        standing = _standing(identity, ties)
        if standing.additional:
            first_day = max(first_day, ties.next_trading_day(now.day))
        self._record_registered(now, client, identity, standing.confirmed, now.day, first_day, ties.trading_day())

    def move_in(self, now: Now, client: Client, confirmed: bool, since: dt.date, ties: ClientTies) -> None:
        """Its first trading day, and the one on which it might cross-trade regardless, were in the former register."""
        self._require_free(now)
        identity = _identify(client, ties)
        require_original_day(since, now.day)
        self._record_registered(now, client, identity, confirmed, since, first_day=since, grace_day=since)
        self.record(now, ClientMovedIn, short_code=self.code, registered_on=since)

    def _record_registered(
        self,
        now: Now,
        client: Client,
        identity: Identity,
        confirmed: bool,
        registered_on: dt.date,
        first_day: dt.date,
        grace_day: dt.date,
    ) -> None:
        self.record(
            now,
            ClientRegistered,
            short_code=client.short_code,
            identity=identity,
            cross_trades=client.cross_trades,
            investment_account=client.investment_account or None,
            name=client.name,
            confirmed=confirmed,
            first_day=first_day,
            registered_on=registered_on,
            grace_day=grace_day,
        )

    def update(self, now: Now, client: Client, ties: ClientTies) -> None:
        """With another identity it stands as a new code of that person would, and loses its own confirmation."""
        self.require_registered(client.short_code)
        old = self.identity(ties.member)
        new = _identify(client, ties, old, self.details.name)
        self._require_not_its_own_broker(old, new, ties)
        confirmed, first_day = self.confirmed, self.first_day
        if new != old:
            self._require_same_person_if_bound(old, new, ties)
            additional, confirmed = _standing(new, ties)
            if additional:
                first_day = max(first_day, ties.next_trading_day(self.registered_on))
        self.record(
            now,
            ClientUpdated,
            short_code=self.code,
            identity=new,
            cross_trades=client.cross_trades,
            investment_account=client.investment_account or None,
            name=client.name,
            confirmed=confirmed,
            first_day=first_day,
        )

    def confirm_documents(self, now: Now) -> None:
        self.require_registered(self.key)
        if not self.confirmed:
            self.record(now, ClientDocumentsConfirmed, short_code=self.code)

    def suspend(self, now: Now) -> None:
        self.require_registered(self.key)
        if self.status is ClientStatus.SUSPENDED:
            raise Rejected(ResultCode.CLIENT_SUSPENDED, "short_code", short_code=self.code)
        self.record(now, ClientSuspended, short_code=self.code)

    def resume(self, now: Now) -> None:
        self.require_registered(self.key)
        if self.status is not ClientStatus.SUSPENDED:
            raise Rejected(ResultCode.CLIENT_NOT_SUSPENDED, "short_code", short_code=self.code)
        self.record(now, ClientResumed, short_code=self.code)

    def delete(self, now: Now, code: str, ties: ClientTies) -> None:
        """A code that is only booked is released."""
        if self.status is ClientStatus.BOOKED:
            self.record(now, BookingReleased, short_code=self.code)
            return
        self.require_registered(code)
        if tca := ties.tca_naming(self.code):
            raise Rejected(ResultCode.CLIENT_NAMED_BY_TCA, "short_code", short_code=self.code, tca=tca)
        if binding := self._binding(ties):
            raise Rejected(ResultCode.CLIENT_BOUND, "short_code", short_code=self.code, binding=binding)
        self.record(now, ClientDeleted, short_code=self.code)

    # Guards

    def require_registered(self, as_typed: str, field: str = "short_code") -> None:
        if self.status is ClientStatus.BOOKED:
            raise Rejected(ResultCode.SHORT_CODE_BOOKED, field, short_code=as_typed)
        if not self.is_live:
            raise Rejected(ResultCode.UNKNOWN_CLIENT, field, short_code=as_typed)

    def _require_free(self, now: Now) -> None:
        if self.status is ClientStatus.BOOKED:
            raise Rejected(ResultCode.SHORT_CODE_BOOKED, "short_code", short_code=self.code)
        if self.is_live:
            raise Rejected(ResultCode.CLIENT_EXISTS, "short_code", short_code=self.code)
        if self.deleted_on == now.day:
            raise Rejected(ResultCode.SHORT_CODE_DELETED_TODAY, "short_code", short_code=self.code)

    def _require_booked(self) -> None:
        if self.is_live:
            raise Rejected(ResultCode.CLIENT_EXISTS, "short_code", short_code=self.key)
        if self.status is not ClientStatus.BOOKED:
            raise Rejected(ResultCode.SHORT_CODE_NOT_BOOKED, "short_code", short_code=self.key)

    def _require_not_its_own_broker(self, old: Identity, new: Identity, ties: ClientTies) -> None:
        """The only confirmed code of a broker cannot become that broker's client."""
        if self.confirmed and is_sole_intermediary(ties, old, new):
            raise Rejected(ResultCode.INTERMEDIARY_NOT_CONFIRMED, "identification", identifier=new.intermediary)

    def _require_same_person_if_bound(self, old: Identity, new: Identity, ties: ClientTies) -> None:
        is_another_person = new.type != old.type or resembles_another(ties, old, new)
        is_in_use = namesakes_of(ties, new).live > 0
        if not (is_another_person or is_in_use):
            return  # these are only new documents
        binding = self._binding(ties)
        if binding is None:
            return
        if not is_another_person and ties.came_from(old, new) and not OldRule.BOUND_CODE_FOLLOWS_NONE.applies:
            return  # it follows another code of the same person
        field = "type" if new.type != old.type else "identification"
        raise Rejected(ResultCode.CLIENT_IDENTITY_FIXED, field, short_code=self.code, binding=binding)

    def _binding(self, ties: ClientTies) -> Words | None:
        if tca := ties.tca_kept_for(self.code):
            return Words(f"the separate TCA {tca}", f"обособленный ТКС {tca}")
        if ties.has_pending_order(self.code):
            return Words("a pending withdrawal order", "неисполненное поручение на вывод")
        if ties.has_obligation(self.code):
            return Words("an open obligation", "неисполненное обязательство")
        return None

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
                self.status, self.deleted_on, self.deletion = ClientStatus.DELETED, day_of(event.timestamp), event
            case _:
                super().apply(event)

    def _wait_until(self, day: dt.date) -> None:
        """The first trading day never moves back, also where a correction of the clock has derived the days anew."""
        self.first_day = max(self.first_day, day)


def _identify(client: Client, ties: ClientTies, held: Identity | None = None, held_name: str | None = None) -> Identity:
    """Who the client is by the rulebook, if this member may have such a client. What its code holds may be spoilt."""
    rulebook, member = ties.rulebook, ties.member.details.identity
    was = held and Party(held_name, held.identification, held.country, held.type)
    if judge_what_is_new(Party(client.name, client.identification, client.country, client.type), was) or not held:
        identity = rulebook.identify_client(client.type, client.identification, client.country)
    else:
        identity = held
    rulebook.require_type_open_to(member, client.type)
    if client.investment_account:
        rulebook.require_investment_account_open_to(member, identity)
    if client.name and not rulebook.investment_account_phrase:
        raise Rejected(ResultCode.MUST_BE_BLANK, "name")
    if identity.intermediary and is_the_member(ties, identity.intermediary, identity.country):
        raise Rejected(ResultCode.INTERMEDIARY_IS_MEMBER, "identification")
    if identity.intermediary and not intermediary_stands(ties, identity):
        raise Rejected(ResultCode.INTERMEDIARY_NOT_CONFIRMED, "identification", identifier=identity.intermediary)
    return identity


def _standing(identity: Identity, clients: Clients) -> _Standing:
    """The member's own documents vouch for its code, but not for a country that it never gave."""
    member = clients.member
    if member.is_itself(identity) and member.details.identity.country == identity.country:
        return _Standing(additional=True, confirmed=True)
    namesakes = namesakes_of(clients, identity)
    return _Standing(namesakes.live > 0, namesakes.confirmed > 0)


def short_code_named(cut: Cut, code: str, field: str = "short_code") -> ShortCode:
    """Short codes are compared without regard to case, and the member's own is not a client's."""
    key = code.upper()
    if key == cut.journal:
        raise Rejected(ResultCode.OWN_SHORT_CODE, field, short_code=key)
    return cut.load(ShortCode, key)


def registered_client(cut: Cut, code: str, field: str = "short_code") -> ShortCode:
    client = short_code_named(cut, code, field)
    client.require_registered(code, field)
    return client


def confirmed_client(cut: Cut, code: str, field: str) -> ShortCode:
    client = registered_client(cut, code, field)
    if not client.confirmed:
        raise Rejected(ResultCode.DOCUMENTS_NOT_CONFIRMED, field, short_code=client.code)
    return client
