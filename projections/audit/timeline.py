"""A member's history as spans of state, one lane for each thing, with the journal entries that caused them."""

import datetime as dt
from collections import Counter, deque
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Literal, NamedTuple

from ...domain import ClientStatus, MemberStatus, OrderStatus, Register, TcaStatus
from ...domain.journal.aggregate import Event, Note
from ...domain.model.member import Member
from ...domain.model.short_code import ShortCode
from ...domain.model.tca import Tca
from ...domain.model.withdrawal_account import WithdrawalAccount
from ...domain.model.withdrawal_order import WithdrawalOrder
from ...domain.values.clock import Instant, day_of, start_of
from ...domain.values.told import Subject
from .causes import Cause
from .history import Change, history

MOST_LANES = 100  # of each subject
MOST_ENTRIES = 500
MOST_LINES = 25  # changes of one entry, and as many refusals
BATCH = "Batch"  # stands for the command of an entry that has several

SpanState = (
    MemberStatus
    | TcaStatus
    | ClientStatus
    | OrderStatus
    | Literal["registered", "linked", "default", "deleted", "unconfirmed", "waiting", "released"]
)
_Thing = Member | Tca | WithdrawalAccount | ShortCode | WithdrawalOrder
_KINDS: dict[Subject, type[_Thing]] = {
    "member": Member,
    "tca": Tca,
    "account": WithdrawalAccount,
    "short_code": ShortCode,
    "order": WithdrawalOrder,
}


@dataclass(frozen=True, slots=True)
class Span:
    """A state from `start` until `end`, or until now. If it `fell_due`, its cause was recorded on an earlier day."""

    state: SpanState
    start: Instant
    end: Instant | None
    cause: Cause
    fell_due: bool = False


@dataclass(frozen=True, slots=True)
class Lane:
    """The states of one thing, with no gap between them. `upcoming` is decided, but not yet due."""

    subject: Subject
    key: str
    spans: tuple[Span, ...]
    upcoming: Span | None


@dataclass(frozen=True, slots=True)
class Entry:
    """A message, a command or a batch: its first changes and refusals, and how many of each there were in all."""

    cause: Cause
    recorded_at: Instant
    changes: tuple[Change, ...]
    change_count: int
    refusal_count: int


@dataclass(frozen=True, slots=True)
class Timeline:
    """The newest lanes of each subject and the latest entries, up to `moment`. The counts include those left out."""

    moment: Instant
    lanes: tuple[Lane, ...]
    entries: tuple[Entry, ...]
    lane_counts: dict[Subject, int]
    entry_count: int


def timeline(
    register: Register,
    member: str,
    *,
    tca: str | None = None,
    account: str | None = None,
    order: str | None = None,
    short_code: str | None = None,
) -> Timeline:
    """The timeline of a member, or of one thing of its. It reads `history` once, in bounded memory."""
    changes = history(register, member, tca=tca, account=account, order=order, short_code=short_code)
    moment, tracks = register.as_of().moment, _Tracks()
    entries, entry_count = deque[Entry](maxlen=MOST_ENTRIES), 0
    for _, of_entry in groupby(map(tracks.follow, changes), lambda change: change.cause.entry):
        entries.append(_entry(of_entry))
        entry_count += 1
    if entries:
        moment = max(moment, entries[-1].recorded_at)  # a journal may be a little ahead of this clock
    counts: dict[Subject, int] = {subject: tracks.counts[subject] for subject in _KINDS if tracks.counts[subject]}
    return Timeline(moment, tracks.lanes(moment), tuple(entries), counts, entry_count)


def _entry(changes: Iterable[Change]) -> Entry:
    kept, counts = list[Change](), Counter[bool]()
    for change in changes:
        refused = bool(change.refused)
        counts[refused] += 1
        if counts[refused] <= MOST_LINES:
            kept.append(change)
    cause = replace(kept[0].cause, line=None)
    if cause.command and kept[0].cause.line:
        cause = replace(cause, command=BATCH)
    return Entry(cause, kept[0].recorded_at, tuple(kept), counts[False], counts[True])


class _Due(NamedTuple):
    day: dt.date
    cause: Cause


class _Track:
    """Replays one aggregate, and asks it for its state after each event and on the day that it waits for."""

    def __init__(self, thing: _Thing) -> None:
        self._thing = thing
        self._key = ""
        self._spans: list[Span] = []
        self._due: _Due | None = None

    def follow(self, change: Change, event: Event) -> None:
        self._pass_to(change.recorded_at)
        self._key = change.key
        self._thing.apply(event)
        today, due = day_of(change.recorded_at), _due_day(self._thing)
        self._enter(Span(_state(self._thing, today), change.recorded_at, None, change.cause))
        if due is None or due <= today:
            self._due = None
        elif self._due is None or self._due.day != due:
            self._due = _Due(due, change.cause)

    def lane(self, subject: Subject, moment: dt.datetime) -> Lane:
        self._pass_to(moment)
        return Lane(subject, self._key, tuple(self._spans), self._upcoming())

    def _upcoming(self) -> Span | None:
        if self._due is None:
            return None
        day, cause = self._due
        state = _state(self._thing, day)
        return None if state == self._spans[-1].state else Span(state, start_of(day), None, cause, fell_due=True)

    def _pass_to(self, moment: dt.datetime) -> None:
        if (span := self._upcoming()) and span.start <= moment:
            self._enter(span)

    def _enter(self, span: Span) -> None:
        spans = self._spans
        if spans and spans[-1].state == span.state:
            return
        if spans and (spans[-1].cause, spans[-1].start) == (span.cause, span.start):
            spans.pop()  # a step within one line, such as an account's unlinking on its way to deletion
        if spans:
            spans[-1] = replace(spans[-1], end=span.start)
        spans.append(span)


class _Tracks:
    """The newest things of each subject, and a count of all."""

    def __init__(self) -> None:
        self.counts = Counter[Subject]()
        self._tracks: dict[Subject, dict[str, _Track]] = {subject: {} for subject in _KINDS}

    def follow(self, change: Change) -> Change:
        event, kind = change.event, _KINDS.get(change.subject)
        if event and kind and not isinstance(event, Note) and event.originator_id.split("/")[1] == kind.stream:
            tracks = self._tracks[change.subject]
            if event.originator_version == 1:
                self.counts[change.subject] += 1
                tracks[event.originator_id] = _Track(kind.blank(event.originator_id))
                if len(tracks) > MOST_LANES:
                    del tracks[next(iter(tracks))]
            if track := tracks.get(event.originator_id):
                track.follow(change, event)
        return change

    def lanes(self, moment: dt.datetime) -> tuple[Lane, ...]:
        return tuple(track.lane(subject, moment) for subject, of in self._tracks.items() for track in of.values())


def _state(thing: _Thing, day: dt.date) -> SpanState:
    match thing:
        case Member() | Tca():
            return thing.status(day)
        case WithdrawalOrder():
            return thing.status
        case WithdrawalAccount() if not thing.is_live:
            return "deleted"
        case WithdrawalAccount():
            return "default" if thing.default_in else "linked" if thing.tcas else "registered"
        case ShortCode() if thing.status is ClientStatus.REGISTERED:
            return "unconfirmed" if not thing.confirmed else "waiting" if day < thing.first_day else thing.status
        case ShortCode():
            return thing.status or "released"


def _due_day(thing: _Thing) -> dt.date | None:
    match thing:
        case Member():
            return thing.suspended_from
        case Tca():
            return thing.active_from
        case ShortCode():
            return thing.first_day
        case _:
            return None
