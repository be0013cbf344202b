"""The agreements that have no opposite.

The day's agreements of all members are sorted by trade number, and read some hundreds of trades at a time. Only for
a trade that then lacks a side is every member asked for one that was performed on an earlier day.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator
from itertools import groupby, islice, product
from operator import attrgetter
from typing import NamedTuple

from ...domain import AgreementView, Register
from ...domain.model.clearing.agreement import read_agreements
from ...domain.model.clearing.sides import BUY, SELL
from ...domain.state.clearing.agreements import agreement_view
from ...domain.values.clock import DAY, day_of, end_of
from ..reports.basis import When
from ..reports.clearing.listed import parts_of_the_day
from ..reports.sorting import in_order
from .journals import Journals

TRADES_AT_A_TIME = 1000


class _Side(NamedTuple):
    trade_no: int
    member: str
    side: str


def unmatched(register: Register, day: When = None) -> Iterator[AgreementView]:
    """Each agreement that is open or had a part performed on the day, and has no opposite, by trade number.

    `day` is a date, an aware datetime, or None for now. They stream, so the register must stay open.
    """
    return unmatched_in(Journals(register, day))


def unmatched_in(journals: Journals) -> Iterator[AgreementView]:
    sides = in_order(_sides_of_the_day(journals, end_of(journals.day - DAY)), journals.cipher)
    trades = (set(of_trade) for _, of_trade in groupby(sides, attrgetter("trade_no")))
    while current := set[_Side]().union(*islice(trades, TRADES_AT_A_TIME)):
        yield from sorted(_without_opposite(journals, current), key=_side_of)


def _sides_of_the_day(journals: Journals, midnight: dt.datetime) -> Iterator[_Side]:
    for cut in journals:
        for _, part in parts_of_the_day(cut, cut.until(midnight)):
            yield _Side(part.trade_no, cut.journal, part.side)


def _without_opposite(journals: Journals, current: set[_Side]) -> list[AgreementView]:
    """Sides that have come equally far pair off first. So of two buyers, the one that the seller met is matched."""
    left = _unpaired(_read(journals, current), _terms_and_progress)
    numbers = {view.trade_no for view in left}
    possible = {_Side(*each) for each in product(numbers, journals.members, (BUY, SELL))}
    finished = _read(journals, possible - current)
    return [view for view in _unpaired(finished + left, _terms) if _side_of(view) in current]


def _read(journals: Journals, sides: Iterable[_Side]) -> list[AgreementView]:
    """Those that exist and are not cancelled, in order of member."""
    views: list[AgreementView] = []
    for member, of_member in groupby(sorted(sides, key=attrgetter("member")), attrgetter("member")):
        cut = journals.of(member)
        agreements = read_agreements(cut, ((each.trade_no, each.side) for each in of_member))
        views += [agreement_view(cut, each) for each in agreements if each.version and not each.cancelled]
    return views


def _unpaired(views: list[AgreementView], alike: Callable[[AgreementView], Hashable]) -> list[AgreementView]:
    """Each pairs with the earliest one before it that is alike, on the other side, and still alone."""
    alone = defaultdict[Hashable, list[AgreementView]](list)
    for view in views:
        waiting = alone[alike(view)]
        if waiting and waiting[0].side != view.side:
            del waiting[0]
        else:
            waiting.append(view)
    return [view for waiting in alone.values() for view in waiting]


def _terms(view: AgreementView) -> Hashable:
    """What an agreement and its opposite agree in."""
    parts = tuple((part.due, part.amount) for part in (view.first, view.second) if part)
    return view.trade_no, day_of(view.traded_at), view.security, view.quantity, view.currency, view.pool, parts


def _terms_and_progress(view: AgreementView) -> Hashable:
    return _terms(view), view.first.status, view.status


def _side_of(view: AgreementView) -> _Side:
    return _Side(view.trade_no, view.member, view.side)
