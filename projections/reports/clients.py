"""CLR82, or MFB82 under the SPB rulebook: a member's clients. It streams, in constant memory."""

import datetime as dt
from bisect import bisect_right
from collections.abc import Iterator
from heapq import merge
from operator import attrgetter
from typing import NamedTuple

from ...domain import Register
from ...domain.model.member import Member, MemberStatus
from ...domain.model.short_code import ClientStatus, ShortCode
from ...domain.values.clock import DAY
from ...domain.values.words import Words
from .basis import Basis, When
from .report import Report

_ENTRY = attrgetter("entry")
_MEMBER_STATUS = {MemberStatus.ACTIVE: "A", MemberStatus.SUSPENDED: "N", MemberStatus.TERMINATED: "D"}
_CLIENT_STATUS: dict[ClientStatus | None, str] = {
    ClientStatus.REGISTERED: "a",
    ClientStatus.SUSPENDED: "n",
    ClientStatus.DELETED: "d",
}


class ClientRow(NamedTuple):
    """A row of CLR82. `status` is a, n or d for a client, and A, N or D for the member's own codes."""

    short_code: str
    principal: bool
    type: str
    identification: str
    country: str | None
    client_code: str
    cross_trades: bool | None
    status: str
    registered_on: dt.date
    deleted_on: dt.date | None
    changed: bool


def clr82(register: Register, member: str, day: When = None, *, language: str | None = None) -> Report[ClientRow]:
    """The member and its clients, a deleted one on that day only. `day` is a date, an aware datetime, or None."""
    return build(Basis(register, member, day, language))


def build(basis: Basis) -> Report[ClientRow]:
    description = Words("Client codes and short codes", "Коды и краткие коды клиентов")
    return basis.report(basis.rulebook.clients_report, description, _rows)


def _rows(basis: Basis) -> Iterator[ClientRow]:
    member, was = basis.cut.load(Member), basis.yesterday.load(Member)
    own = _own_row(member, basis.day)
    own = own._replace(changed=not was.version or own != _own_row(was, basis.day - DAY))
    return merge([own], _client_rows(basis, member, was), key=lambda row: row.short_code.upper())


def _client_rows(basis: Basis, member: Member, was: Member) -> Iterator[ClientRow]:
    """One pass over each code's events gives both yesterday's row and today's."""
    day, midnight = basis.day, basis.yesterday.entry
    member_changed = was.version != member.version or was.status(day - DAY) is not member.status(day)
    for events in basis.cut.streams(ShortCode):
        code = ShortCode.blank(events[0].originator_id)
        is_new = events[0].entry > midnight
        if is_new or (events[-1].entry <= midnight and not member_changed):
            row = _client_row(member, code.replay(events), day, changed=is_new)
        else:
            older = bisect_right(events, midnight, key=_ENTRY)
            before = _client_row(was, code.replay(events[:older]), day - DAY, changed=False)
            row = _client_row(member, code.replay(events[older:]), day, changed=False)
            row = row and row._replace(changed=row != before)
        if row:
            yield row


def _client_row(member: Member, code: ShortCode, day: dt.date, changed: bool) -> ClientRow | None:
    if code.status not in _CLIENT_STATUS or (code.deleted_on and code.deleted_on != day):
        return None
    identity, status, deleted_on = code.identity(member), _CLIENT_STATUS[code.status], code.deleted_on
    if member.is_itself(identity):  # the member's status, unless the code's own is further from active
        status = max(status.upper(), _MEMBER_STATUS[member.status(day)], key="AND".index)
        deleted_on = deleted_on or member.terminated_on
    return ClientRow(
        short_code=code.code,
        principal=member.is_principal(identity),
        type=identity.type,
        identification=identity.identification,
        country=identity.country,
        client_code=member.client_code(identity),
        cross_trades=code.details.cross_trades,
        status=status,
        registered_on=code.registered_on,
        deleted_on=deleted_on,
        changed=changed,
    )


def _own_row(member: Member, day: dt.date) -> ClientRow:
    identity = member.details.identity
    return ClientRow(
        short_code=member.identifier,
        principal=True,
        type=identity.type,
        identification=identity.identification,
        country=identity.country,
        client_code=member.code,
        cross_trades=None,
        status=_MEMBER_STATUS[member.status(day)],
        registered_on=member.registered_on,
        deleted_on=member.terminated_on,
        changed=False,
    )
