"""The evening package: a member's reports for a day, in volumes, in one ZIP archive."""

import datetime as dt
import hashlib
import os
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import IO, Any

from ...domain import ASTANA, ClockError, Register, StorageError
from ...domain.commands.issuing import Overtaken, RecordIssue, next_issue
from ...domain.journal.entries import HOUSE
from ...domain.journal.snapshot import Snapshot
from ...domain.model.member import member_identifiers
from ...domain.register import internals
from ...projections import Report
from ...projections.reports.evening import evening_reports
from ...projections.reports.report import Basis
from ..files import draft_of, durable_file, publish
from .xml import xml_chunks

_ATTEMPTS = 5
_MOST_VOLUMES = 999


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
) -> list[Package]:
    """Write `<folder>/<member>/CLR<yyyymmdd>_2.zip` for a day, or today, and record the issue in the journal.

    With no `member`, every member admitted by that day gets one. Any later issue for the day is
    `..._2_CORRECTION.zip`, which replaces an earlier correction in the folder.
    """
    if rows_per_volume < 1:
        raise ValueError("rows_per_volume must be at least 1.")
    packages, clock_faults = list[Package](), list[ClockError]()
    house = Snapshot.of(internals(register).store).latest(HOUSE)
    for each in member_identifiers(house) if member is None else [member]:
        for _ in range(_ATTEMPTS):
            basis = Basis(register, each, day, language)
            day = day or basis.day
            try:
                if member or basis.cut.entry:
                    packages.append(_issue(register, basis, Path(folder, each), rows_per_volume, actor))
                break
            except Overtaken:
                continue
            except ClockError as fault:  # it holds up no other member
                clock_faults.append(fault)
                break
        else:
            raise StorageError(f"The journal of {each} kept changing while its reports were built. Try again.")
    if clock_faults:
        raise clock_faults[0]
    return packages


def _issue(register: Register, basis: Basis, folder: Path, rows_per_volume: int, actor: str | None) -> Package:
    member, issue = basis.cut.journal, next_issue(basis.latest, basis.day)
    path = folder / f"CLR{basis.day:%Y%m%d}_2{'_CORRECTION' if issue > 1 else ''}.zip"
    folder.mkdir(parents=True, exist_ok=True)
    with draft_of(path) as draft:
        with durable_file(draft) as file:
            files = _write_archive(file, basis, rows_per_volume)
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
        )
        register.execute(record, actor)  # first, so that no archive is ever seen that the journal does not know
        publish(draft, path)
    return Package(member, basis.day, issue, path, files)


def _write_archive(file: IO[bytes], basis: Basis, rows_per_volume: int) -> dict[str, str]:
    digests: dict[str, str] = {}
    with zipfile.ZipFile(file, "w") as archive:
        for report in evening_reports(basis):
            volumes = max(1, -(-sum(1 for _ in report.rows) // rows_per_volume))
            if volumes > _MOST_VOLUMES:
                raise ValueError(f"{report.code} would need {volumes} volumes. Allow more rows per volume.")
            rows = iter(report.rows)
            for volume in range(1, volumes + 1):
                name = f"{report.member}_{report.code}_{report.day}_{volumes}{volume:03}.xml"
                chunks = xml_chunks(report, islice(rows, rows_per_volume), volume, volumes)
                digests[name] = _add(archive, name, report, chunks)
    return digests


def _add(archive: zipfile.ZipFile, name: str, report: Report[Any], chunks: Iterator[bytes]) -> str:
    entry, digest = zipfile.ZipInfo(name, report.built_at.astimezone(ASTANA).timetuple()[:6]), hashlib.sha256()
    entry.compress_type, entry.external_attr = zipfile.ZIP_DEFLATED, 0o644 << 16
    with archive.open(entry, "w", force_zip64=True) as member:
        for chunk in chunks:
            digest.update(chunk)
            member.write(chunk)
    return digest.hexdigest()
