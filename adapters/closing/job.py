"""`close_day`: the close, and then each member's package and statement."""

import datetime as dt
import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from ...domain import Register, commands
from ...domain.commands.issuing import RecordStatement
from ...domain.events import ReportsIssued
from ...domain.journal.cut import Cut
from ...domain.journal.entries import HOUSE
from ...domain.lookups.closes import next_statement, standing_statement
from ...domain.lookups.issues import EVENING_ARCHIVE, archives_of, last_issue
from ...domain.lookups.member_list import member_identifiers
from ...domain.register import internals
from ...domain.values.clock import Day, end_of
from ...domain.values.words import language_named
from ...projections import Head
from ...projections.audit.chains import head_of
from ...projections.reports.outdated import is_outdated, missed_days
from ..reports.drafts import statement_name
from ..reports.package import ROWS_PER_VOLUME, Job, Package, for_each_member
from .statements import Statement


@dataclass(frozen=True, slots=True)
class Closing:
    """What one run of `close_day` delivered, and the `heads` of all journals, to keep outside the store."""

    day: Day
    packages: tuple[Package, ...]
    statements: tuple[Path, ...]
    heads: tuple[Head, ...]


def close_day(
    register: Register,
    folder: str | os.PathLike[str],
    day: dt.date,
    *,
    actor: str | None = None,
    language: str | None = None,
    by_address: bool = False,
    progress: Callable[[int, int], object] | None = None,
) -> Closing:
    """Close a day that has ended, and send each member its final evening package and its statement.

    A package that was issued during the day is corrected only if it is no longer true. Earlier days since a member's
    last statement are served first, if it had a package or a posting in them. However often it is killed or run,
    each file is delivered once, as long as `folder` and `by_address` stay the same.
    `progress(done, total)` counts members.
    """
    close = commands.CloseDay(day=day)
    if language:
        language_named(language)
    register.execute(close, actor)
    night = _Night(Job(register, Path(folder), by_address, actor, language), close.day)
    members = member_identifiers(night.job.edition.as_of.latest(HOUSE))

    def in_turn() -> Iterator[str]:
        for done, member in enumerate(members, 1):
            yield member
            if progress:
                progress(done, len(members))

    for_each_member(in_turn(), night.serve)
    return Closing(close.day, tuple(night.job.packages), tuple(night.statements), _heads(register))


class _Night:
    def __init__(self, job: Job, day: dt.date) -> None:
        self.job, self._day = job, day
        self.statements: list[Path] = []

    def serve(self, member: str) -> None:
        cut = self._journal_now(member)
        self._deliver_what_was_left(cut)
        if cut.until(end_of(self._day)).entry:
            for day in (*missed_days(cut, self._day), self._day):
                self.job.until_done(member, partial(self._serve_day, member, day))

    def _serve_day(self, member: str, day: dt.date) -> None:
        basis = self.job.basis(member, day)
        issued = last_issue(basis.latest, day, EVENING_ARCHIVE)
        if issued is None or is_outdated(issued, basis):
            self.job.issue(basis, EVENING_ARCHIVE, ROWS_PER_VOLUME)
        self._state(self._journal_now(member), day)

    def _journal_now(self, member: str) -> Cut:
        return Cut.latest(internals(self.job.register).store.recorder.pinned(), member)

    def _deliver_what_was_left(self, cut: Cut) -> None:
        outbox = self.job.outbox(cut)
        for issued in outbox.left_behind(cut):
            if path := outbox.deliver_recorded(cut, issued):
                if isinstance(issued, ReportsIssued):
                    self.job.note(issued, path)
                else:
                    self.statements.append(path)

    def _state(self, cut: Cut, day: dt.date) -> None:
        statement, standing = Statement(day, head_of(cut), archives_of(cut, day)), standing_statement(cut, day)
        self._deliver_what_was_left(cut)  # no statement comes before an archive that it lists, or before its original
        if standing and standing.archives == statement.archives:
            return
        outbox, issue = self.job.outbox(cut), next_statement(cut, day)
        name = statement_name(day, issue)
        draft = outbox.new_draft(name, issue)
        draft.write(lambda file: file.write(statement.content()))
        record = RecordStatement(
            member=cut.journal,
            attempt=draft.attempt,
            day=day,
            issue=issue,
            filename=name,
            head_entry=cut.entry,
            archives=statement.archives,
        )
        draft.record(self.job.register, record, self.job.actor)
        self.statements += filter(None, [outbox.deliver(name, issue, draft.attempt)])


def _heads(register: Register) -> tuple[Head, ...]:
    log = internals(register).store.recorder.pinned()
    end = log.last_position()
    journals = [HOUSE, *member_identifiers(Cut.latest(log, HOUSE, end))]
    return tuple(sorted(map(head_of, Cut.latest_of(log, journals, end))))
