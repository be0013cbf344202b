"""A member's states at two moments, narrowed to the things that can differ, so that a day is compared at a day's cost.

A member's orders, agreements and the like pile up. One of them can differ only if it had an event between the moments,
or if something else that its view reads has changed. Whatever a view of these kinds reads must be allowed for here.
"""

import datetime as dt
from collections.abc import Iterable, Iterator
from itertools import islice

from ...domain import State
from ...domain.events import EntityNoted, LimitSet, TcaDeleted, TrancheSettled
from ...domain.events.calendar import TradingDaySet
from ...domain.journal.aggregate import Event
from ...domain.journal.as_of import AsOf
from ...domain.journal.books import Books
from ...domain.journal.cut import Cut, Kind, read_streams
from ...domain.journal.entries import HOUSE
from ...domain.journal.recorder import StoredRow
from ...domain.lookups.listings import listed_in
from ...domain.model.calendar import is_trading_day
from ...domain.model.clearing.agreement import Agreement, agreement_key
from ...domain.model.member import Member
from ...domain.model.member_transfer import MemberTransfer
from ...domain.model.persons import bears_on_brokers
from ...domain.model.short_code import ShortCode
from ...domain.model.withdrawal_account import WithdrawalAccount
from ...domain.model.withdrawal_order import WithdrawalOrder
from ...domain.values.clock import DAY, end_of

Keys = dict[str, set[str]]
"""By kind of stream, the keys of the things that can differ. Of a kind that is left out, any can."""

_PILING_UP = (Agreement, EntityNoted, LimitSet, MemberTransfer, ShortCode, WithdrawalAccount, WithdrawalOrder)
_MOST_KEYS = 250_000  # of one kind. Beyond that all of the kind are compared, which takes no memory.
_AT_A_TIME = 500


def narrowed(one: State, other: State, member: str) -> tuple[State, State]:
    """Their lists leave out some of what is the same in both."""
    earlier, later = sorted((one._as_of, other._as_of), key=lambda as_of: (as_of.cut(member).entry, as_of.day(member)))
    start, end = earlier.cut(member), later.cut(member)
    if not start.entry or start.corrections != end.corrections or Books in (type(start), type(end)):
        return one, other
    days = sorted(as_of.day(member) for as_of in (earlier, later))
    keys = _changed(start, end)
    if ShortCode.stream in keys and _bears_on_all_clients(_NarrowCut(start, keys), _NarrowCut(end, keys), *days):
        del keys[ShortCode.stream]
    if days[0] != days[1]:
        _add(keys, ShortCode.stream, _maybe_waiting(start, later.latest(HOUSE), days[0]))
    return State(_NarrowAsOf(one._as_of, member, keys)), State(_NarrowAsOf(other._as_of, member, keys))


def _changed(start: Cut, end: Cut) -> Keys:
    """What had an event, the agreements that a session performed, and the limits of a TCA that was deleted."""
    keys: Keys = {kind.stream: set() for kind in _PILING_UP}
    for row in _rows_between(start, end):
        stream, key = _named(row)
        _add(keys, stream, [key])
        if row.topic == TrancheSettled.topic:
            _add(keys, Agreement.stream, (agreement_key(part.trade_no, part.side) for part in listed_in(end, int(key))))
        elif row.topic == TcaDeleted.topic:
            _add(keys, LimitSet.stream, (_named(limit)[1] for limit in end.rows_under(LimitSet, f"{key}/")))
    return keys


def _add(keys: Keys, stream: str, more: Iterable[str]) -> None:
    for key in more if stream in keys else ():
        keys[stream].add(key)
        if len(keys[stream]) > _MOST_KEYS:
            del keys[stream]
            return


def _bears_on_all_clients(start: "_NarrowCut", end: "_NarrowCut", first_day: dt.date, last_day: dt.date) -> bool:
    """Whether the member or its status changed, or what lets a broker stand for second-tier clients."""
    was, now = start.load(Member), end.load(Member)
    if was.version != now.version or was.status(first_day) is not now.status(last_day):
        return True
    # An entity that was unknown at the start had no clients then.
    stood = {entity.originator_id: entity.confirmed > 0 for entity in start.scan_notes(EntityNoted)}
    if any(stood.get(each.originator_id) is (each.confirmed == 0) for each in end.scan_notes(EntityNoted)):
        return True
    clients = (code.details.identity for cut in (start, end) for code in cut.scan(ShortCode) if code.is_live)
    return bears_on_brokers(now, clients)


def _maybe_waiting(cut: Cut, house: Cut, day: dt.date) -> Iterator[str]:
    """The short codes for which something may yet fall due after a day.

    None waits beyond the next trading day. So they are those with an event since the last earlier day that the
    calendar has always had open.
    """
    day -= DAY
    while house.last(TradingDaySet, day.isoformat()) or not is_trading_day(house, day):
        day -= DAY
    for stream, key in map(_named, _rows_between(cut.until(end_of(day - DAY)), cut)):
        if stream == ShortCode.stream:
            yield key


def _rows_between(start: Cut, end: Cut) -> Iterator[StoredRow]:
    return (row for entry in end.each_entry(after=start.entry) for row in entry.decided())


def _named(row: StoredRow) -> tuple[str, str]:
    _, stream, key = row.stream_id.split("/", 2)
    return stream, key


class _NarrowAsOf(AsOf):
    def __init__(self, whole: AsOf, member: str, keys: Keys) -> None:
        super().__init__(whole.log, whole.position, whole.moment, whole._until)
        self._cuts[member] = _NarrowCut(whole.cut(member), keys)


class _NarrowCut(Cut):
    """A scan finds only the streams with the keys given for its kind, if any are. One after a key finds them all."""

    def __init__(self, whole: Cut, keys: Keys) -> None:
        super().__init__(whole.recorder, whole.journal, whole.head_row, whole.corrections)
        self._keys = keys

    def streams(self, kind: Kind, after: str | None = None) -> Iterator[list[Event]]:
        if kind.stream not in self._keys or after is not None:
            yield from super().streams(kind, after)
            return
        wanted = (self.id_of(kind, key) for key in sorted(self._keys[kind.stream]))
        while ids := list(islice(wanted, _AT_A_TIME)):
            rows = read_streams(self.recorder, kind, ids, self.position)
            yield from (list(map(self.decode, rows[id])) for id in ids if id in rows)
