"""Issuing packages: a member's reports for a day, in an archive that the journal knows of."""

import datetime as dt
import hashlib
import os
from dataclasses import dataclass
from pathlib import Path

from ...domain import ClockError, Register, StorageError
from ...domain.commands.issuing import Overtaken, RecordIssue
from ...domain.journal.entries import HOUSE
from ...domain.model.lookups.issues import ARCHIVES, EVENING_ARCHIVE, next_issue
from ...domain.model.lookups.member_list import member_identifiers
from ...projections.reports.basis import Basis, Edition
from ...projections.reports.catalogue import reports_in
from ..files import draft_of, durable_file, publish
from .archive import write_archive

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
) -> list[Package]:
    """Write `<folder>/<member>/CLR<yyyymmdd>_<archive>.zip` for a day, or today, and record the issue in the journal.

    Archive 2 is the evening package, 1 has CLR14, and 0 has CLR98A. With no `member`, every member admitted by
    that day gets one. Any later issue of an archive for the day is `..._CORRECTION.zip`, which replaces an earlier
    correction in the folder. A member's `ClockError` is raised once all the others have theirs.
    """
    if rows_per_volume < 1:
        raise ValueError("rows_per_volume must be at least 1.")
    if type(archive) is not int or archive not in ARCHIVES:
        raise ValueError(f"There is no archive {archive!r}. Give 2 for the evening's, 1 for CLR14 or 0 for CLR98A.")
    edition, packages, clock_faults = Edition(register), list[Package](), list[ClockError]()
    for each in member_identifiers(edition.as_of.latest(HOUSE)) if member is None else [member]:
        for _ in range(_ATTEMPTS):
            basis = Basis(edition, each, day, language)
            day = day or basis.day
            try:
                if member or basis.cut.entry:
                    packages.append(_issue(register, basis, archive, Path(folder, each), rows_per_volume, actor))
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


def _issue(
    register: Register, basis: Basis, archive: int, folder: Path, rows_per_volume: int, actor: str | None
) -> Package:
    member, issue = basis.cut.journal, next_issue(basis.latest, basis.day, archive)
    path = folder / f"CLR{basis.day:%Y%m%d}_{archive}{'_CORRECTION' if issue > 1 else ''}.zip"
    folder.mkdir(parents=True, exist_ok=True)
    with draft_of(path) as draft:
        with durable_file(draft) as file:
            files = write_archive(file, reports_in(archive, basis), rows_per_volume, folder)
        with draft.open("rb") as file:
            digest = hashlib.file_digest(file, "sha256").hexdigest()
        record = RecordIssue(
            member=member,
            day=basis.day,
            issue=issue,
            moment=basis.moment,
            shown_entry=basis.cut.entry,
            archive=path.name,
            archive_digest=digest,
            files=files,
            archive_no=archive,
            position=basis.position,
        )
        register.execute(record, actor)  # first, so that no archive is ever seen that the journal does not know
        publish(draft, path)
    return Package(member, basis.day, issue, path, files)
