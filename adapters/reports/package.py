"""Issuing packages: a member's reports for a day, in an archive that the journal knows of."""

import datetime as dt
import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from ...domain import ClockError, Register, StorageError
from ...domain.commands.issuing import Overtaken, RecordIssue
from ...domain.events import ReportsIssued
from ...domain.journal.cut import Cut
from ...domain.journal.entries import HOUSE
from ...domain.lookups.issues import ARCHIVES, EVENING_ARCHIVE, last_issue, next_issue
from ...domain.lookups.member_list import member_identifiers
from ...domain.values.clock import day_of
from ...projections.reports.basis import Basis, Edition
from ...projections.reports.catalogue import reports_in
from .archive import write_archive
from .drafts import Outbox, archive_name, digest_of

ROWS_PER_VOLUME = 100_000
_ATTEMPTS = 5


@dataclass(frozen=True, slots=True)
class Package:
    """An archive that was issued. `issue` counts from 1, and `files` has the SHA-256 of each file in it."""

    member: str
    day: dt.date
    issue: int
    path: Path
    files: dict[str, str]


def issue_packages(
    register: Register,
    folder: str | os.PathLike[str],
    day: dt.date | None = None,
    member: str | None = None,
    *,
    language: str | None = None,
    rows_per_volume: int = ROWS_PER_VOLUME,
    actor: str | None = None,
    archive: int = EVENING_ARCHIVE,
    reissue: bool = True,
    by_address: bool = False,
) -> list[Package]:
    """Write `<folder>/<member>/CLR<yyyymmdd>_<archive>.zip` for a day, or today, and record the issue in the journal.

    Archive 2 is the evening package, 1 has CLR14, and 0 has CLR98A. With no `member`, every member admitted by
    that day gets one. Any later issue of an archive for the day is `..._CORRECTION.zip`, which replaces an earlier
    correction in the folder. A member's `ClockError` is raised once all the others have theirs.

    With `reissue=False`, a member that has had the archive is passed over. A job that was killed can then be run
    again on the same folder and day, and returns only the packages that it delivers itself.
    `by_address` names each member's folder `<EDMS code>@REPORT`.
    """
    if rows_per_volume < 1:
        raise ValueError("rows_per_volume must be at least 1.")
    if type(archive) is not int or archive not in ARCHIVES:
        raise ValueError(f"There is no archive {archive!r}. Give 2 for the evening's, 1 for CLR14 or 0 for CLR98A.")
    job = Job(register, Path(folder), by_address, actor, language)
    day = day or day_of(job.edition.as_of.moment)

    def serve(each: str) -> None:
        basis = job.basis(each, day)
        if member or basis.cut.entry:
            # What a killed job left undelivered goes first, so that no correction comes without its original.
            if issued := last_issue(basis.latest, basis.day, archive):
                path = job.outbox(basis.latest).deliver_recorded(basis.latest, issued)
                if path and not reissue:
                    job.note(issued, path)
            if reissue or not issued:
                job.issue(basis, archive, rows_per_volume, even_if_another_delivers=reissue)

    members = member_identifiers(job.edition.as_of.latest(HOUSE)) if member is None else [member]
    for_each_member(members, lambda each: job.until_done(each, partial(serve, each)))
    return job.packages


def for_each_member(members: Iterable[str], serve: Callable[[str], None]) -> None:
    """One member's wrong clock holds up no other."""
    clock_faults: list[ClockError] = []
    for member in members:
        try:
            serve(member)
        except ClockError as fault:
            clock_faults.append(fault)
    if clock_faults:
        raise clock_faults[0]


class Job:
    """One run over the members' folders. `packages` are those that it has delivered."""

    def __init__(
        self, register: Register, folder: Path, by_address: bool, actor: str | None, language: str | None
    ) -> None:
        self.register, self.actor, self.edition = register, actor, Edition(register)
        self._folder, self._by_address, self._language = folder, by_address, language
        self.packages: list[Package] = []

    def basis(self, member: str, day: dt.date) -> Basis:
        return Basis(self.edition, member, day, self._language)

    def outbox(self, cut: Cut) -> Outbox:
        return Outbox(self._folder, cut, self._by_address)

    def until_done(self, member: str, serve: Callable[[], None]) -> None:
        """Serve a member again, on the register as it then is, whenever another writer overtakes this one."""
        for _ in range(_ATTEMPTS):
            try:
                return serve()
            except Overtaken:
                self.edition = Edition(self.register)
        raise StorageError(f"The journal of {member} kept changing while its reports were built. Try again.")

    def note(self, issued: ReportsIssued, path: Path) -> None:
        self.packages.append(Package(issued.journal, issued.day, issued.issue, path, issued.files))

    def issue(self, basis: Basis, archive: int, rows_per_volume: int, even_if_another_delivers: bool = False) -> None:
        outbox, issue = self.outbox(basis.latest), next_issue(basis.latest, basis.day, archive)
        name = archive_name(basis.day, archive, issue)
        draft, reports = outbox.new_draft(name, issue), reports_in(archive, basis)
        files = draft.write(lambda file: write_archive(file, reports, rows_per_volume, outbox.folder, basis.cipher))
        try:
            digest = digest_of(draft.path)
        except FileNotFoundError:  # another job recorded this issue, and cleared away the other attempts
            raise Overtaken from None
        record = RecordIssue(
            member=basis.cut.journal,
            attempt=draft.attempt,
            day=basis.day,
            issue=issue,
            moment=basis.moment,
            shown_entry=basis.cut.entry,
            archive=name,
            archive_digest=digest,
            files=files,
            archive_no=archive,
            position=basis.position,
        )
        draft.record(self.register, record, self.actor)
        if outbox.deliver(name, issue, draft.attempt) or even_if_another_delivers:
            self.packages.append(Package(record.member, basis.day, issue, outbox.folder / name, files))
