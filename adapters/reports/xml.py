"""Reports as XML, streamed a row at a time."""

import datetime as dt
import os
import re
from collections.abc import Callable, Iterable, Iterator
from functools import cache
from itertools import groupby, islice
from operator import attrgetter
from pathlib import Path
from typing import IO, Any, NamedTuple, overload
from xml.sax.saxutils import escape

from ...domain import ASTANA
from ...domain.journal.aggregate import hashed
from ...projections import Report
from ..files import atomic_file
from .layouts import FIRM, LAYOUTS, REQUISITES, Attribute, Element, doc_info

_SPECIAL = re.compile("""[&<>"']""").search
_QUOTES = {'"': "&quot;", "'": "&apos;"}


@overload
def to_xml(report: Report[Any]) -> bytes: ...
@overload
def to_xml(report: Report[Any], file: str | os.PathLike[str] | IO[bytes]) -> None: ...
def to_xml(report: Report[Any], file: str | os.PathLike[str] | IO[bytes] | None = None) -> bytes | None:
    """A report as UTF-8 XML: returned, or streamed in constant memory to a path or a binary file."""
    chunks = xml_chunks(report, report.rows)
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


def xml_chunks(report: Report[Any], rows: Iterable[Any], volume: int = 1, volumes: int = 1) -> Iterator[bytes]:
    lines = _document(report, rows, volume, volumes)
    while chunk := "".join(islice(lines, 1000)):
        yield chunk.encode()


def _document(report: Report[Any], rows: Iterable[Any], volume: int, volumes: int) -> Iterator[str]:
    layout, built = LAYOUTS[report.code], report.built_at.astimezone(ASTANA).replace(microsecond=0)
    number = hashed(report.number, report.language, built.isoformat(), f"{volume}/{volumes}")[:20].upper()
    member_type = "Credit" if report.credit_institution else "Non-credit"
    envelope = _Envelope(report, built.date(), built.time(), number, member_type, volume, volumes)
    yield '<?xml version="1.0" encoding="UTF-8"?>\n<RTS_DOC>\n'
    yield from _Writer(REQUISITES, 1).write([envelope])
    yield "  <REPORT>\n"
    yield from _Writer(doc_info(layout, (report.code,)), 2).write([envelope])
    if layout.firm:
        yield _Writer(FIRM, 2).start_tag(envelope) + ">\n"
    yield from _Writer(layout.rows, 3 if layout.firm else 2).write(rows)
    if layout.firm:
        yield "    </FIRM>\n"
    yield "  </REPORT>\n</RTS_DOC>\n"


class _Writer:
    """An element's declaration, worked out once for all the rows that it will write."""

    def __init__(self, element: Element, depth: int) -> None:
        self._element, indent = element, "  " * depth
        self._start, self._end = f"{indent}<{element.tag}", f"{indent}</{element.tag}>\n"
        self._attributes = [_compiled(a) for a in element.attributes if a.field or a.constant]
        self._children = [_Writer(child, depth + 1) for child in element.children]

    def start_tag(self, row: Any) -> str:
        tag = self._start
        for get, spell in self._attributes:
            tag += spell(get(row))
        return tag

    def write(self, rows: Iterable[Any]) -> Iterator[str]:
        element = self._element
        if element.each:
            rows = (item for row in rows for item in getattr(row, element.each))
        if element.when:
            rows = filter(attrgetter(element.when), rows)
        if element.group:
            for start, group in groupby(rows, self.start_tag):
                yield start + ">\n"
                yield from self._children[0].write(group)
                yield self._end
            return
        for row in rows:
            inner = self._children and "".join(line for child in self._children for line in child.write([row]))
            yield f"{self.start_tag(row)}>\n{inner}{self._end}" if inner else f"{self.start_tag(row)}/>\n"


def _text(value: str) -> str:
    return escape(value, _QUOTES) if _SPECIAL(value) else value


_SPELLINGS: dict[object, Callable[[Any], str]] = {
    "flag": lambda value: "Y" if value else "N",
    "decimal": "{:f}".format,
    "date": str,
    "time": str,
    "integer": str,
}


def _compiled(attribute: Attribute) -> tuple[Callable[[Any], Any], Callable[[Any], str]]:
    """How to get an attribute's value from a row, and how to write it. One with no value is left out."""
    get: Callable[[Any], Any] = attrgetter(attribute.field) if attribute.field else lambda _: attribute.constant
    name, kind, spell = attribute.name, attribute.type, _SPELLINGS.get(attribute.type, _text)

    def write(value: Any) -> str:
        return "" if value is None else f' {name}="{spell(value)}"'

    few_values = kind in ("flag", "date") or isinstance(kind, tuple) or (isinstance(kind, int) and kind <= 3)
    return get, cache(write) if few_values else write
