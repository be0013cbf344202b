"""Who changed what and when, and which lines were refused."""

import datetime as dt
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from heapq import merge
from itertools import chain, groupby
from operator import attrgetter

from ...domain import Register, ResultCode
from ...domain.events.cash import ReplacementDecided
from ...domain.events.tca import LimitSet, ObligationsSet
from ...domain.journal.aggregate import Event, hashed
from ...domain.journal.cut import Cut, Kind, read_log, read_range
from ...domain.journal.entries import HOUSE, CommandExecuted, EntrySealed, FileAnswered, Source
from ...domain.journal.mapper import decode
from ...domain.journal.recorder import Row
from ...domain.model.cash_register import CashRegister
from ...domain.model.member import Member
from ...domain.model.member_transfer import MemberTransfer
from ...domain.model.short_code import ShortCode
from ...domain.model.tca import Tca
from ...domain.model.withdrawal_account import WithdrawalAccount
from ...domain.model.withdrawal_order import WithdrawalOrder
from ...domain.register import internals
from .wording import tell
from .wording.told import Subject


@dataclass(frozen=True, slots=True)
class Cause:
    """A journal entry: a line of a message file, or a command that the platform executed.

    `actor` is the message's sender, or whoever `execute` was told. `stored_file` fetches the file by `entry`.
    """

    journal: str
    entry: int
    actor: str | None
    command: str | None = None
    message_type: str | None = None
    message_number: str | None = None
    filename: str | None = None
    line: int | None = None

    def __str__(self) -> str:
        what = self.command or " ".join(filter(None, (self.message_type or "file", self.message_number)))
        parts = (
            what + (f" ({self.filename})" if self.filename else ""),
            self.line and f"line {self.line}",
            self.actor and f"{'by' if self.command else 'from'} {self.actor}",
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
) -> Iterator[Change]:
    """Everything that happened to a member, or to one thing of its, oldest first, with the refused lines.

    The member `house` has the calendar, and the files that could not be put to any member.
    """
    asked: dict[Subject, str | None] = {"tca": tca, "account": account, "order": order, "short_code": short_code}
    subjects: list[tuple[Subject, str]] = [(subject, key.upper()) for subject, key in asked.items() if key is not None]
    if len(subjects) > 1:
        raise ValueError("Ask for the history of one thing at a time: a TCA, an account, an order or a short code.")
    cut = _journal(register, member)
    return _of_subject(cut, *subjects[0]) if subjects else _of_journal(cut)


def stored_file(register: Register, member: str, entry: int) -> FileAnswered:
    """The file behind a journal entry: its `content` and its `answer`, byte for byte."""
    cut = _journal(register, member)
    source = cut.note_at(Source, entry) if 1 <= entry <= cut.entry else None
    if not isinstance(source, FileAnswered):
        raise ValueError(f"Entry {entry} of {member} is not a file. The member's history gives each file's entry.")
    return source


def _journal(register: Register, member: str) -> Cut:
    cut = Cut.latest(internals(register).store.recorder, member)
    if member != HOUSE:
        cut.load(Member).require_registered()
    return cut


def _of_journal(cut: Cut) -> Iterator[Change]:
    for row in cut.rows(EntrySealed):
        entry = decode(row)
        assert isinstance(entry, EntrySealed)
        *events, source = map(decode, read_log(cut.recorder, row[0] - 1 - entry.rows, row[0] - 1))
        cause = _cause(entry, source)
        yield from merge(_changes(events, cause), _refusals(source, cause), key=_order)


def _of_subject(cut: Cut, subject: Subject, key: str) -> Iterator[Change]:
    def changes() -> Iterator[Change]:
        events = map(decode, sorted(_rows_of(cut, subject, key)))  # in commit order
        for number, group in groupby(events, attrgetter("entry")):
            yield from _changes(group, _cause(cut.note_at(EntrySealed, number), cut.note_at(Source, number)))

    def refusals() -> Iterator[Change]:
        name = f"{subject}:{key}"
        for source in cut.events(Source):
            if isinstance(source, FileAnswered) and (naming := [r for r in source.refusals if name in r.subjects]):
                cause = _cause(cut.note_at(EntrySealed, source.entry), source)
                yield from _refusals(replace(source, refusals=tuple(naming)), cause)

    return merge(changes(), refusals(), key=_order)


def _rows_of(cut: Cut, subject: Subject, key: str) -> Iterable[Row]:
    if subject == "account":
        return cut.rows(WithdrawalAccount, hashed(key))
    if subject == "order":
        return chain(cut.rows(WithdrawalOrder, key), cut.rows(MemberTransfer, key))
    if subject == "short_code":
        return cut.rows(ShortCode, key)
    elsewhere = chain(_rows_under(cut, WithdrawalAccount), cut.rows(ReplacementDecided))
    return chain(
        cut.rows(Tca, key),
        cut.rows(ObligationsSet, key),
        _rows_under(cut, LimitSet, f"{key}/"),
        _rows_under(cut, CashRegister, f"{key}/"),
        (row for row in elsewhere if getattr(decode(row), "tca", None) == key),
    )


def _rows_under(cut: Cut, kind: Kind, prefix: str = "") -> Iterator[Row]:
    start = cut.id_of(kind, prefix)
    return read_range(cut.recorder, (start, 0), start + "\x7f", cut.position)


def _cause(entry: EntrySealed, source: Event) -> Cause:
    cause = Cause(entry.journal, entry.entry, entry.actor)
    if isinstance(source, FileAnswered):
        return replace(cause, message_type=source.type, message_number=source.number, filename=source.filename)
    return replace(cause, command=source.command) if isinstance(source, CommandExecuted) else cause


def _changes(events: Iterable[Event], cause: Cause) -> Iterator[Change]:
    for event in events:
        if told := tell(event):
            when, caused = event.timestamp, replace(cause, line=event.line)
            yield Change(when, told.effective(when), told.subject, told.key, told.text, caused, event=event)


def _refusals(source: Event, cause: Cause) -> Iterator[Change]:
    for refusal in source.refusals if isinstance(source, FileAnswered) else ():
        text = f"{'Line' if refusal.line else 'File'} refused: {refusal.description}"
        codes, caused = tuple(map(ResultCode, refusal.codes)), replace(cause, line=refusal.line)
        yield Change(source.timestamp, None, "file", str(source.entry), text, caused, codes)


def _order(change: Change) -> tuple[int, int]:
    return change.cause.entry, change.cause.line or 0
