"""Who changed what and when, and which lines were refused."""

import datetime as dt
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from heapq import merge
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from ...domain import Register, ResultCode
from ...domain.journal.aggregate import Event, in_capitals
from ...domain.journal.cut import Cut
from ...domain.journal.entries import HOUSE, FileAnswered, Source
from ...domain.lookups.member_list import member_identifiers
from ...domain.model.member import Member
from ...domain.register import internals
from ...domain.values.clock import end_of, in_utc, start_of
from ...domain.values.told import Subject, Thing, ThingKind
from ..reports.basis import When, is_day
from .causes import Cause, Causes
from .subjects import entries_refusing, rows_of


@dataclass(frozen=True, slots=True)
class Change:
    """One thing that happened, in plain words. A refusal has `refused` codes, no `event` and no effect."""

    recorded_at: dt.datetime
    effective_at: dt.datetime | None
    subject: Subject
    key: str
    text: str
    cause: Cause
    refused: tuple[ResultCode, ...] = ()
    event: Event | None = None


def history(
    register: Register,
    member: str | None = None,
    *,
    since: When = None,
    until: When = None,
    actor: str | None = None,
    tca: str | None = None,
    account: str | None = None,
    order: str | None = None,
    short_code: str | None = None,
    trade_no: int | None = None,
    security: str | None = None,
) -> Iterator[Change]:
    """Everything that happened to a member, or to one thing of its, oldest first, with the refused lines.

    The member `house` has the calendar, securities and prices, and the files that could not be put to any member.
    With no member it tells of all journals. `since` and `until` are days or aware datetimes, and both are included.
    `actor` keeps only what that actor caused.
    """
    asked: dict[ThingKind, str | None] = {
        "tca": tca,
        "account": account,
        "order": order,
        "short_code": short_code,
        "trade_no": None if trade_no is None else str(trade_no),
        "security": security,
    }
    things = [Thing(kind, in_capitals(key)) for kind, key in asked.items() if key is not None]
    if len(things) > 1:
        raise ValueError("Ask for the history of one thing at a time, such as a TCA, an order or a short code.")
    first, last = _period(since, until)
    journals = _all_journals(register) if member is None else [_journal(register, member)]
    entries = merge(*(_entries(cut, first, last, things[0] if things else None) for cut in journals), key=_age)
    return (change for entry in entries if actor is None or entry.is_by(actor) for change in entry.changes())


def stored_file(register: Register, member: str, entry: int) -> FileAnswered:
    """The file behind a journal entry: its `content` and its `answer`, byte for byte."""
    cut = _journal(register, member)
    source = cut.note_at(Source, entry) if 1 <= entry <= cut.entry else None
    if not isinstance(source, FileAnswered):
        raise ValueError(f"Entry {entry} of {member} is not a file. The member's history gives each file's entry.")
    return source


def _journal(register: Register, member: str) -> Cut:
    cut = Cut.latest(internals(register).store.recorder.pinned(), member)
    if member != HOUSE:
        cut.load(Member).require_registered()
    return cut


def _all_journals(register: Register) -> list[Cut]:
    house = _journal(register, HOUSE)
    return [house, *Cut.latest_of(house.recorder, member_identifiers(house))]


def _period(since: When, until: When) -> tuple[dt.datetime | None, dt.datetime | None]:
    first = None if since is None else _start(since)
    last = None if until is None else _start(until)
    if last and is_day(until):
        last = end_of(until)
    if first and last and first > last:
        raise ValueError(f"since is {since}, which is after until, {until}. Give the earlier one as since.")
    return first, last


def _start(when: dt.date | dt.datetime) -> dt.datetime:
    return start_of(when) if is_day(when) else in_utc(when)


class _Entry(NamedTuple):
    """The journal at an entry, with those of its events that are asked for. Read them before taking the next."""

    cut: Cut
    events: Iterable[Event]
    thing: Thing | None = None

    def is_by(self, actor: str) -> bool:
        return self.cut.head is not None and self.cut.head.actor == actor

    def changes(self) -> Iterator[Change]:
        causes = Causes(self.cut)
        return merge(self._made(causes), self._refused(causes), key=lambda change: change.cause.line or 0)

    def _made(self, causes: Causes) -> Iterator[Change]:
        for event in self.events:
            if told := event._told():
                when, cause = event.timestamp, causes.of(event.line)
                yield Change(when, told.effective(when), told.subject, told.key, told.text, cause, (), event)

    def _refused(self, causes: Causes) -> Iterator[Change]:
        for refusal in causes.refusals(self.thing):
            text = f"{'Line' if refusal.line else 'File'} refused: {refusal.description}"
            codes = tuple(map(ResultCode, refusal.codes))
            yield Change(causes.moment, None, "file", str(self.cut.entry), text, causes.of(refusal.line), codes)


def _age(entry: _Entry) -> tuple[dt.datetime | None, int]:
    return entry.cut.reached, entry.cut.position


def _entries(cut: Cut, first: dt.datetime | None, last: dt.datetime | None, thing: Thing | None) -> Iterator[_Entry]:
    cut = cut.until(last) if last else cut
    before = cut.until(first - dt.timedelta.resolution) if first else cut.at_entry(0)
    if thing:
        return _entries_about(cut, before, thing)
    dated = (each for each in cut.each_entry(after=before.entry) if each.reached)  # all but the store's creation
    return (_Entry(each, map(cut.decode, each.decided())) for each in dated)


def _entries_about(cut: Cut, before: Cut, thing: Thing) -> Iterator[_Entry]:
    refusing = entries_refusing(cut, thing, after=before.entry)
    events = (cut.decode(row) for row in rows_of(cut, thing) if row.position > before.position)
    numbered = merge(((event.entry, event) for event in events), ((n, None) for n in refusing), key=itemgetter(0))
    for number, of_entry in groupby(numbered, itemgetter(0)):
        yield _Entry(cut.at_entry(number), (event for _, event in of_entry if event), thing)
