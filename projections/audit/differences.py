"""How the register differs between two moments, field by field."""

import datetime as dt
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, fields, is_dataclass
from heapq import merge
from itertools import chain, groupby
from operator import attrgetter
from typing import Any, NamedTuple

from ...domain import Register, State
from ...domain.journal.as_of import AsOf
from ...domain.journal.entries import HOUSE
from ...domain.lookups.member_list import member_identifiers
from ...domain.model.member import Member
from ...domain.register import internals
from .narrowing import narrowed


class _Item(NamedTuple):
    key: Any
    view: Any


class _Pair(NamedTuple):
    """A thing's view at two moments, or None where it is absent."""

    key: Any
    before: Any
    after: Any


Keyed = Iterable[_Item]  # in the order of the keys


@dataclass(frozen=True, slots=True)
class Difference:
    """One field of one thing. It is None on the side where the thing, or the field's value, is absent.

    `subject` is member, tca, limit, balance, account, order, transfer, short_code, holding, margin_call,
    agreement, obligation, calendar, security or price.
    """

    member: str
    subject: str
    key: str
    field: str
    before: object
    after: object


def _sorted(views: Iterable[Any], *naming: str) -> Keyed:
    items = (_Item("/".join(str(getattr(view, name)) for name in naming), view) for view in views)
    return sorted(items, key=attrgetter("key"))


_SUBJECTS: dict[str, Callable[[State, str], Keyed]] = {
    "member": lambda state, member: _sorted(filter(None, [state.member(member)]), "member"),
    "tca": lambda state, member: _sorted(state.tcas(member), "tca"),
    "limit": lambda state, member: _sorted(state.limits(member), "tca", "asset"),
    "balance": lambda state, member: (
        _Item(key, view.balance) for key, view in _sorted(state.balances(member), "tca", "currency")
    ),
    "account": lambda state, member: _sorted(state.accounts(member), "account"),
    "order": lambda state, member: _sorted(state.orders(member), "document_no"),
    "transfer": lambda state, member: _sorted(state.transfers(member), "document_no"),
    "short_code": lambda state, member: (_Item(view.short_code.upper(), view) for view in state.short_codes(member)),
    "holding": lambda state, member: _sorted(state.holdings(member), "tca", "security"),
    "margin_call": lambda state, member: _sorted(state.margin_calls(member), "tca"),
    "agreement": lambda state, member: (_Item((view.trade_no, view.side), view) for view in state.agreements(member)),
    "obligation": lambda state, member: _sorted(state.obligations(member), "tca", "pool", "due", "asset", "type"),
}
_OF_THE_HOUSE: dict[str, Callable[[State, str], Keyed]] = {
    "security": lambda state, _: _sorted(state.securities(), "security"),
    "price": lambda state, _: _sorted(state.prices(), "asset"),
}


def diff(
    register: Register, start: dt.datetime, end: dt.datetime | None = None, member: str | None = None
) -> Iterator[Difference]:
    """What differs between `start` and `end`, or now, for one member or for all and the house.

    A change that merely fell due, such as a TCA turning active overnight, is a difference too.
    """
    before, after = register.as_of(start), register.as_of(end)
    as_of = AsOf.of(internals(register).store)
    if member is not None:
        as_of.latest(member).load(Member).require_registered()
        return _of_members(before, after, [member])
    members = member_identifiers(as_of.latest(HOUSE))
    return chain(
        _of_members(before, after, members),
        _of_calendar(before, after),
        _of_journal(before, after, HOUSE, _OF_THE_HOUSE),
    )


def _of_members(before: State, after: State, members: list[str]) -> Iterator[Difference]:
    for member in members:
        yield from _of_journal(*narrowed(before, after, member), member, _SUBJECTS)


def _of_journal(
    before: State, after: State, journal: str, subjects: dict[str, Callable[[State, str], Keyed]]
) -> Iterator[Difference]:
    for subject, keyed in subjects.items():
        for key, old, new in _paired(keyed(before, journal), keyed(after, journal)):
            if old != new:
                was, now = dict(_flat(old)), dict(_flat(new))
                named = key if isinstance(key, str) else "/".join(map(str, key))
                changed = (name for name in was | now if name != "member" and was.get(name) != now.get(name))
                yield from (Difference(journal, subject, named, n, was.get(n), now.get(n)) for n in changed)


def _of_calendar(before: State, after: State) -> Iterator[Difference]:
    for day in sorted(before.calendar() | after.calendar()):
        if (old := before.is_trading_day(day)) != (new := after.is_trading_day(day)):
            yield Difference(HOUSE, "calendar", day.isoformat(), "open", old, new)


def _paired(before: Keyed, after: Keyed) -> Iterator[_Pair]:
    """Join two sorted streams without holding either."""
    olds = (_Pair(item.key, item.view, None) for item in before)
    news = (_Pair(item.key, None, item.view) for item in after)
    for key, group in groupby(merge(olds, news, key=attrgetter("key")), attrgetter("key")):
        sides = list(group)  # the old side comes first
        yield _Pair(key, sides[0].before, sides[-1].after)


def _flat(view: Any, prefix: str = "") -> Iterator[tuple[str, object]]:
    for field in fields(view) if view is not None else ():
        value = getattr(view, field.name)
        if is_dataclass(value):
            yield from _flat(value, f"{prefix}{field.name}.")
        else:
            yield prefix + field.name, value
