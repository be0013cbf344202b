"""Short codes, as `as_of` shows them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

from ..journal.aggregate import in_capitals
from ..lookups.client_counts import Clientele
from ..model.member import Member, MemberStatus
from ..model.short_code import ClientStatus, ShortCode, Stop
from ..values.clock import Day
from .paging import checked_limit
from .part import StatePart


@dataclass(frozen=True, slots=True)
class ShortCodeView:
    """A short code. A booked one has no client yet. The risk gateway sees the code from `visible_from`.

    `stopped_because` is None if it can trade. Otherwise it is the first that holds of deleted, booked,
    member_terminated, member_suspended, suspended, unconfirmed, no_broker and too_early.
    """

    member: str
    short_code: str
    status: ClientStatus
    can_trade: bool
    can_cross_trade: bool
    visible_from: Day
    first_trading_day: Day
    booked_on: Day | None
    registered_on: Day | None = None
    deleted_on: Day | None = None
    client_code: str | None = None
    type: str | None = None
    identification: str | None = None
    country: str | None = None
    name: str | None = None
    confirmed: bool = False
    cross_trades: bool = False
    investment_account: bool = False
    stopped_because: Stop | None = None


class ShortCodes(StatePart):
    def short_codes(
        self, member: str, *, after: str | None = None, limit: int | None = None
    ) -> Iterator[ShortCodeView]:
        """A member's booked, registered and deleted short codes. There may be millions, so they stream.

        For a page, give a `limit`, and the last short code seen as `after`.
        """
        if after is not None and not re.fullmatch("[A-Za-z0-9_]+", after):
            raise ValueError(f"{after!r} is not a short code: give the last one of the page before.")
        codes = self._as_of.cut(member).scan(ShortCode, after and after.upper())
        views = (self._short_code(member, code) for code in codes)
        return islice(filter(None, views), checked_limit(limit))

    def short_code(self, member: str, short_code: str) -> ShortCodeView | None:
        """One short code, in any letter case."""
        return self._short_code(member, self._as_of.cut(member).load(ShortCode, in_capitals(short_code)))

    def can_trade(self, member: str, short_code: str) -> bool:
        """Whether orders may be placed under a short code, the member's own included. False if unknown."""
        cut, day = self._as_of.cut(member), self._as_of.day(member)
        if in_capitals(short_code) == member:
            found = cut.load(Member)
            return found.version > 0 and found.status(day) is MemberStatus.ACTIVE
        return cut.load(ShortCode, in_capitals(short_code)).can_trade(self._clients(member), day)

    def can_cross_trade(self, member: str, short_code: str) -> bool:
        """Whether a client may be on both sides of a trade. False if unknown."""
        cut = self._as_of.cut(member)
        return cut.load(ShortCode, in_capitals(short_code)).can_cross_trade(
            self._clients(member), self._as_of.day(member)
        )

    @cached_property
    def _clienteles(self) -> dict[str, Clientele]:
        return {}

    def _clients(self, member: str) -> Clientele:
        """One for each member, since it keeps what is slow to find."""
        return self._clienteles.get(member) or self._clienteles.setdefault(member, Clientele(self._as_of.cut(member)))

    def _short_code(self, member: str, code: ShortCode) -> ShortCodeView | None:
        if code.status is None:
            return None
        clients, day = self._clients(member), self._as_of.day(member)
        stop = code.stopped_because(clients, day)
        view = ShortCodeView(
            member,
            code.code,
            code.status,
            can_trade=stop is None,
            can_cross_trade=code.can_cross_trade(clients, day),
            visible_from=code.visible_from,
            first_trading_day=code.first_day,
            booked_on=code.booked_on,
            stopped_because=stop,
        )
        if code.status is ClientStatus.BOOKED:
            return view
        details, identity = code.details, code.identity(clients.member)
        return replace(
            view,
            registered_on=code.registered_on,
            deleted_on=code.deleted_on,
            client_code=clients.member.client_code(identity),
            type=identity.type,
            identification=identity.identification,
            country=identity.country,
            name=details.name,
            confirmed=code.confirmed,
            cross_trades=details.cross_trades,
            investment_account=bool(details.investment_account),
        )
