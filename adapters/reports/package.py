"""Issuing packages: a member's reports for a day, in an archive that the journal knows of."""

import datetime as dt
import os
from dataclasses import dataclass
from pathlib import Path

from ...domain import ClockError, Register, Rejected, StorageError
from ...domain.commands.issuing import Overtaken, RecordIssue
from ...domain.events import ReportsIssued
from ...domain.journal.entries import HOUSE
from ...domain.lookups.issues import ARCHIVES, EVENING_ARCHIVE, last_issue, next_issue
from ...domain.lookups.member_list import member_identifiers
from ...projections.reports.basis import Basis, Edition
from ...projections.reports.catalogue import reports_in
from ..files import durable_file, sync_folder
from .archive import write_archive
from .drafts import deliver, digest_of, new_draft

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
    rows_per_volume: int = 100_000,
    actor: str | None = None,
    archive: int = EVENING_ARCHIVE,
    reissue: bool = True,
) -> list[Package]:
    """Write `<folder>/<member>/CLR<yyyymmdd>_<archive>.zip` for a day, or today, and record the issue in the journal.

    Archive 2 is the evening package, 1 has CLR14, and 0 has CLR98A. With no `member`, every member admitted by
    that day gets one. Any later issue of an archive for the day is `..._CORRECTION.zip`, which replaces an earlier
    correction in the folder. A member's `ClockError` is raised once all the others have theirs.

    With `reissue=False`, a member that has had the archive is passed over. A job that was killed can then be run
    again on the same folder and day, and returns only the packages that it delivers itself.
    """
    if rows_per_volume < 1:
        raise ValueError("rows_per_volume must be at least 1.")
    if type(archive) is not int or archive not in ARCHIVES:
        raise ValueError(f"There is no archive {archive!r}. Give 2 for the evening's, 1 for CLR14 or 0 for CLR98A.")
    job = _Job(register, Path(folder), archive, rows_per_volume, actor, reissue)
    edition, packages, clock_faults = Edition(register), list[Package](), list[ClockError]()
    for each in member_identifiers(edition.as_of.latest(HOUSE)) if member is None else [member]:
        for _ in range(_ATTEMPTS):
            basis = Basis(edition, each, day, language)
            day = day or basis.day
            try:
                if (member or basis.cut.entry) and (package := job.serve(basis)):
                    packages.append(package)
            except Overtaken:
                edition = Edition(register)
                continue
            except ClockError as fault:
                clock_faults.append(fault)
            break
        else:
            raise StorageError(f"The journal of {each} kept changing while its reports were built. Try again.")
    if clock_faults:
        raise clock_faults[0]
    return packages


@dataclass(frozen=True)
class _Job:
    register: Register
    folder: Path
    archive: int
    rows_per_volume: int
    actor: str | None
    reissue: bool

    def serve(self, basis: Basis) -> Package | None:
        """What a killed job left undelivered goes first, so that no correction comes without its original."""
        member = basis.cut.journal
        issued: ReportsIssued | RecordIssue | None = last_issue(basis.latest, basis.day, self.archive)
        if issued and self.reissue:
            deliver(self.folder / member / issued.archive, issued.issue, issued.archive_digest)
        if self.reissue or not issued:
            issued = self._draft_and_record(basis)
        path = self.folder / member / issued.archive
        delivered = deliver(path, issued.issue, issued.archive_digest)
        return Package(member, basis.day, issued.issue, path, issued.files) if delivered or self.reissue else None

    def _draft_and_record(self, basis: Basis) -> RecordIssue:
        issue = next_issue(basis.latest, basis.day, self.archive)
        name = f"CLR{basis.day:%Y%m%d}_{self.archive}{'_CORRECTION' if issue > 1 else ''}.zip"
        draft = new_draft(self.folder / basis.cut.journal / name, issue)
        files, digest = self._write(basis, draft)
        record = RecordIssue(
            member=basis.cut.journal,
            day=basis.day,
            issue=issue,
            moment=basis.moment,
            shown_entry=basis.cut.entry,
            archive=name,
            archive_digest=digest,
            files=files,
            archive_no=self.archive,
            position=basis.position,
        )
        try:
            self.register.execute(record, self.actor)
        except (Overtaken, ClockError, Rejected):  # after any other error the record may have got through
            draft.unlink(missing_ok=True)
            raise
        return record

    def _write(self, basis: Basis, draft: Path) -> tuple[dict[str, str], str]:
        """The SHA-256 of each file, and that of the archive. The draft is then safe on the disk."""
        draft.parent.mkdir(parents=True, exist_ok=True)
        try:
            with durable_file(draft) as file:
                reports = reports_in(self.archive, basis)
                files = write_archive(file, reports, self.rows_per_volume, draft.parent, basis.cipher)
            sync_folder(draft.parent)
        except BaseException:
            draft.unlink(missing_ok=True)
            raise
        try:
            return files, digest_of(draft)
        except FileNotFoundError:  # another job recorded this issue, and cleared away the other attempts
            raise Overtaken from None
