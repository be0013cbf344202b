"""Reports as XML, streamed a row at a time."""

import datetime as dt
import os
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import chain, islice
from pathlib import Path
from typing import IO, Any, NamedTuple, overload

from ...domain import ASTANA
from ...domain.journal.aggregate import hashed
from ...projections import Report
from ..files import atomic_file
from .envelope import FIRM, REQUISITES, doc_info
from .layouts import LAYOUTS
from .writer import Writer


@overload
def to_xml(report: Report[Any]) -> bytes: ...
@overload
def to_xml(report: Report[Any], file: str | os.PathLike[str] | IO[bytes]) -> None: ...
def to_xml(report: Report[Any], file: str | os.PathLike[str] | IO[bytes] | None = None) -> bytes | None:
    """A report as UTF-8 XML: returned, or streamed in constant memory to a path or a binary file."""
    chunks = chain([opening(report)], body(report, report.rows), [closing(report)])
    if file is None:
        return b"".join(chunks)
    if isinstance(file, str | os.PathLike):
        with atomic_file(Path(file)) as opened:
            opened.writelines(chunks)
    else:
        file.writelines(chunks)
    return None


class _Envelope(NamedTuple):
    report: Report[Any]
    date: dt.date
    time: dt.time
    document_no: str
    member_type: str
    volume: int
    volumes: int


def opening(report: Report[Any], volume: int = 1, volumes: int = 1) -> bytes:
    """All that comes before the rows."""
    layout, built = LAYOUTS[report.code], report.built_at.astimezone(ASTANA).replace(microsecond=0)
    number = hashed(report.number, report.language, built.isoformat(), f"{volume}/{volumes}")[:20].upper()
    member_type = "Credit" if report.credit_institution else "Non-credit"
    envelope = _Envelope(report, built.date(), built.time(), number, member_type, volume, volumes)
    return "".join(
        [
            '<?xml version="1.0" encoding="UTF-8"?>\n<RTS_DOC>\n',
            *_writer(REQUISITES, 1).write([envelope]),
            "  <REPORT>\n",
            *_writer(doc_info(layout, (report.code,)), 2).write([envelope]),
            _writer(FIRM, 2).start_tag(envelope) + ">\n" if layout.firm else "",
        ]
    ).encode()


def body(report: Report[Any], rows: Iterable[Any]) -> Iterator[bytes]:
    layout = LAYOUTS[report.code]
    lines = _writer(layout.rows, 3 if layout.firm else 2).write(rows)
    while chunk := "".join(islice(lines, 1000)):
        yield chunk.encode()


def closing(report: Report[Any]) -> bytes:
    layout = LAYOUTS[report.code]
    last = _writer(layout.closing, 2).write([report]) if layout.closing else ()
    return "".join(["    </FIRM>\n" if layout.firm else "", *last, "  </REPORT>\n</RTS_DOC>\n"]).encode()


_writer = cache(Writer)
