"""Reports in volumes, in one ZIP archive."""

import hashlib
import zipfile
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from pathlib import Path
from tempfile import SpooledTemporaryFile
from typing import IO, Any, NamedTuple

from eventsourcing.persistence import Cipher

from ...domain import ASTANA
from ...projections import Report
from ...projections.reports.catalogue import Included
from ...projections.reports.spool import Spool
from .xml import body, closing, opening

_MOST_VOLUMES = 999
_IN_MEMORY = 2**20  # bytes
_READABLE_BY_ALL = 0o644 << 16  # a ZIP entry keeps its Unix mode in the upper half


class _Volume(NamedTuple):
    """How much of a spool one volume's rows take: so many pages, with `size` bytes of XML."""

    pages: int
    size: int


def write_archive(
    file: IO[bytes], reports: Iterable[Included], rows_per_volume: int, scratch: Path, cipher: Cipher | None
) -> dict[str, str]:
    """Write each report that has rows or is wanted even if empty, and return each file's SHA-256.

    Every volume says how many there are, so a report's rows wait in the `scratch` folder until they are all read.
    """
    digests: dict[str, str] = {}
    with zipfile.ZipFile(file, "w") as archive:
        for report, even_if_empty in reports:
            with SpooledTemporaryFile(_IN_MEMORY, dir=str(scratch)) as temporary:
                spool = Spool(temporary, cipher)
                volumes = list(_spool_volumes(spool, report, rows_per_volume))
                if even_if_empty and not volumes:
                    volumes = [_Volume(pages=0, size=0)]
                pages = spool.pages()
                for number, volume in enumerate(volumes, 1):
                    name = f"{report.member}_{report.code}_{report.day}_{len(volumes)}{number:03}.xml"
                    before, after = opening(report, number, len(volumes)), closing(report)
                    entry = _entry(name, report, len(before) + volume.size + len(after))
                    digests[name] = _add(archive, entry, chain([before], islice(pages, volume.pages), [after]))
    return digests


def _spool_volumes(spool: Spool, report: Report[Any], rows_per_volume: int) -> Iterator[_Volume]:
    rows = iter(report.rows)
    for number, first in enumerate(rows, 1):
        if number > _MOST_VOLUMES:
            needed = number + sum(1 for _ in rows) // rows_per_volume
            raise ValueError(f"{report.code} would need {needed} volumes. Allow more rows per volume.")
        pages = size = 0
        for page in body(report, chain([first], islice(rows, rows_per_volume - 1))):
            spool.write(page)
            pages, size = pages + 1, size + len(page)
        yield _Volume(pages, size)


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
