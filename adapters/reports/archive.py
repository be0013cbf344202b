"""Reports in volumes, in one ZIP archive."""

import hashlib
import zipfile
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import IO, Any

from ...domain import ASTANA
from ...projections import Report
from ...projections.reports.catalogue import Included
from .xml import body, closing, opening

_MOST_VOLUMES = 999
_CHUNK = 2**20
_READABLE_BY_ALL = 0o644 << 16  # a ZIP entry keeps its Unix mode in the upper half


def write_archive(file: IO[bytes], reports: Iterable[Included], rows_per_volume: int, scratch: Path) -> dict[str, str]:
    """Write each report that has rows or is wanted even if empty, and return each file's SHA-256.

    Every volume says how many there are, so a report's rows wait in the `scratch` folder until they are all read.
    """
    digests: dict[str, str] = {}
    with zipfile.ZipFile(file, "w") as archive:
        for report, even_if_empty in reports:
            with SpooledTemporaryFile(_CHUNK, dir=str(scratch)) as spool:
                sizes = list(_spool_volumes(spool, report, rows_per_volume))
                if even_if_empty and not sizes:
                    sizes = [0]
                spool.seek(0)
                for volume, size in enumerate(sizes, 1):
                    name = f"{report.member}_{report.code}_{report.day}_{len(sizes)}{volume:03}.xml"
                    before, after = opening(report, volume, len(sizes)), closing(report)
                    entry = _entry(name, report, len(before) + size + len(after))
                    digests[name] = _add(archive, entry, chain([before], _read(spool, size), [after]))
    return digests


def _spool_volumes(spool: IO[bytes], report: Report[Any], rows_per_volume: int) -> Iterator[int]:
    """The size of each volume's rows."""
    rows = iter(report.rows)
    for volume, first in enumerate(rows, 1):
        if volume > _MOST_VOLUMES:
            needed = volume + sum(1 for _ in rows) // rows_per_volume
            raise ValueError(f"{report.code} would need {needed} volumes. Allow more rows per volume.")
        yield sum(map(spool.write, body(report, chain([first], islice(rows, rows_per_volume - 1)))))


def _read(spool: IO[bytes], size: int) -> Iterator[bytes]:
    for start in range(0, size, _CHUNK):
        yield spool.read(min(_CHUNK, size - start))


def _entry(name: str, report: Report[Any], size: int) -> zipfile.ZipInfo:
    """Told the size, zipfile writes ZIP64 only for a file that needs it. Older programs cannot read that."""
    entry = zipfile.ZipInfo(name, report.built_at.astimezone(ASTANA).timetuple()[:6])
    entry.compress_type = zipfile.ZIP_DEFLATED
    entry.external_attr = _READABLE_BY_ALL
    entry.file_size = size
    return entry


def _add(archive: zipfile.ZipFile, entry: zipfile.ZipInfo, chunks: Iterable[bytes]) -> str:
    digest = hashlib.sha256()
    with archive.open(entry, "w") as member:
        for chunk in chunks:
            digest.update(chunk)
            member.write(chunk)
    return digest.hexdigest()
