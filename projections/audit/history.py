"""Who changed what and when, and which lines were refused."""

import datetime as dt
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from heapq import merge
from itertools import groupby
from operator import attrgetter
from typing import cast

from ...domain import Register, ResultCode
from ...domain.journal.aggregate import Event, in_capitals
from ...domain.journal.cut import Cut, read_log
from ...domain.journal.entries import HOUSE, BatchExecuted, EntrySealed, FileAnswered, Source, executed_by
from ...domain.journal.joint import source_of
from ...domain.model.member import Member
from ...domain.register import internals
from ...domain.values.told import Subject, Thing, ThingKind
from .subjects import rows_of


@dataclass(frozen=True, slots=True)
class Cause:
    """A journal entry: a line of a message file, or a command that the platform executed.

    `actor` is the message's sender, or whoever `execute` was told. `stored_file` fetches the file by `entry`.
    In a batch, `line` is the command's place, from 1. `source` is the correspondence that it was keyed in from.
    """

    journal: str
    entry: int
    actor: str | None
    command: str | None = None
    message_type: str | None = None
    message_number: str | None = None
    filename: str | None = None
    line: int | None = None
    source: str | None = None

    def __str__(self) -> str:
        what = self.command or " ".join(filter(None, (self.message_type or "file", self.message_number)))
        parts = (
            what + (f" ({self.filename})" if self.filename else ""),
            self.line and f"line {self.line}",
            self.actor and f"{'by' if self.command else 'from'} {self.actor}",
            self.source and f"keyed in from {self.source}",
            f"entry {self.entry}",
        )
        return ", ".join(part for part in parts if part)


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
    member: str,
    *,
    tca: str | None = None,
    account: str | None = None,
    order: str | None = None,
    short_code: str | None = None,
    trade_no: int | None = None,
    security: str | None = None,
) -> Iterator[Change]:
    """Everything that happened to a member, or to one thing of its, oldest first, with the refused lines.

    The member `house` has the calendar, securities and prices, and the files that could not be put to any member.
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
    cut = _journal(register, member)
    return _of_thing(cut, things[0]) if things else _of_journal(cut)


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


def _of_journal(cut: Cut) -> Iterator[Change]:
    for row in cut.rows(EntrySealed):
        entry = cast("EntrySealed", cut.decode(row))
        source_position = row.position - 1
        source = cut.decode(cut.recorder.select_log(source_position - 1, source_position, 1)[0])
        events = map(cut.decode, read_log(cut.recorder, source_position - entry.rows, source_position - 1))
        causes = _Causes(cut, entry, source)
        yield from merge(_changes(events, causes), _refusals(source, causes), key=_order)


def _of_thing(cut: Cut, thing: Thing) -> Iterator[Change]:
    def changes() -> Iterator[Change]:
        events = map(cut.decode, rows_of(cut, thing))
        for number, group in groupby(events, attrgetter("entry")):
            yield from _changes(group, _Causes(cut, cut.note_at(EntrySealed, number), cut.note_at(Source, number)))

    def refusals() -> Iterator[Change]:
        name = f"{thing.kind}:{thing.key}"
        for source in map(cut.decode, (row for row in cut.rows(Source) if row.topic == FileAnswered.topic)):
            assert isinstance(source, FileAnswered)
            if naming := tuple(refusal for refusal in source.refusals if name in refusal.subjects):
                causes = _Causes(cut, cut.note_at(EntrySealed, source.entry), source)
                yield from _refusals(replace(source, refusals=naming), causes)

    return merge(changes(), refusals(), key=_order)


class _Causes:
    """What caused each line of one journal entry."""

    def __init__(self, cut: Cut, entry: EntrySealed, source: Event) -> None:
        self._cause = Cause(entry.journal, entry.entry, entry.actor)
        self._commands = {executed.line: executed.command for executed in executed_by(source)}
        if isinstance(source, BatchExecuted):
            self._cause = replace(self._cause, source=source_of(cut, entry, source))
        elif isinstance(source, FileAnswered):
            self._cause = replace(
                self._cause, message_type=source.type, message_number=source.number, filename=source.filename
            )

    def of(self, line: int | None) -> Cause:
        return replace(self._cause, command=self._commands.get(line), line=line)


def _changes(events: Iterable[Event], causes: _Causes) -> Iterator[Change]:
    for event in events:
        if told := event._told():
            when = event.timestamp
            yield Change(
                when, told.effective(when), told.subject, told.key, told.text, causes.of(event.line), (), event
            )


def _refusals(source: Event, causes: _Causes) -> Iterator[Change]:
    for refusal in source.refusals if isinstance(source, FileAnswered) else ():
        text = f"{'Line' if refusal.line else 'File'} refused: {refusal.description}"
        codes = tuple(map(ResultCode, refusal.codes))
        yield Change(source.timestamp, None, "file", str(source.entry), text, causes.of(refusal.line), codes)


def _order(change: Change) -> tuple[int, int]:
    return change.cause.entry, change.cause.line or 0
