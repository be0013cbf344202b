"""The visible pages of an .xlsx as rows of text, read in one pass over its XML.

openpyxl's own reader cannot serve. In full, it builds a cell for every place that a merge or a hyperlink covers.
Read-only, it does not tell what is hidden or merged.
"""

import datetime as dt
import math
import posixpath
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal
from io import BytesIO
from typing import NamedTuple
from xml.etree.ElementTree import Element, fromstring, iterparse
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format
from openpyxl.utils.cell import column_index_from_string, range_boundaries
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

from ...messages.decoding import normalised
from ...messages.text import MEBIBYTE
from .cells import KEPT_DIGITS, Mark
from .columns import SheetRow

_UNPACKED_LIMIT = 64 * MEBIBYTE
_MOST_ELEMENTS = 3_000_000  # a filled cell takes two or three
_LAST_LINE, _LAST_COLUMN = 1_048_576, 16_384

_SPREADSHEET = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_STRICT = {  # Strict Open XML has the same elements under other namespaces
    "http://purl.oclc.org/ooxml/spreadsheetml/main": _SPREADSHEET,
    "http://purl.oclc.org/ooxml/officeDocument/relationships": _LINKS,
}
_MAIN = f"{{{_SPREADSHEET}}}"
_CELL, _VALUE, _FORMULA, _INLINE, _ROW = f"{_MAIN}c", f"{_MAIN}v", f"{_MAIN}f", f"{_MAIN}is", f"{_MAIN}row"
_COLUMNS, _MERGE, _SHARED, _RUN, _TEXT = f"{_MAIN}cols", f"{_MAIN}mergeCell", f"{_MAIN}si", f"{_MAIN}r", f"{_MAIN}t"
_PART_ID = f"{{{_LINKS}}}id"
_TRUE = ("1", "true")
_LOCAL_TIME = re.compile("[0-9]{4}-[0-9]{2}-[0-9]{2}T[0-9:.]+")
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")  # how a workbook spells a character that XML lacks
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[[^]]*]')  # in a number's format
# openpyxl lacks the formats of East Asian and Thai editions. Each varies by country, but only its kind matters here.
_FORMATS = (
    BUILTIN_FORMATS
    | dict.fromkeys([*range(27, 37), *range(50, 59), *range(71, 82)], "yyyy-mm-dd")
    | dict.fromkeys([67, 68], "0%")
)


class OtherFormatError(ValueError):
    """The file is a spreadsheet of another kind."""


class Area(NamedTuple):
    lines: range
    columns: range


@dataclass
class Page:
    """One sheet of a workbook: its rows that are not blank, in order, and its merged areas.

    An `uncalculated` area waits for the results of one formula, which only its first cell holds.
    """

    title: str
    rows: list[SheetRow] = field(default_factory=list[SheetRow])
    merged: list[Area] = field(default_factory=list[Area])
    uncalculated: list[Area] = field(default_factory=list[Area])


class _Cell(NamedTuple):
    text: str
    mark: Mark | None = None


_NO_RESULT = _Cell("=", Mark.NO_RESULT)


class _Style(NamedTuple):
    """`shows` is what it makes of a number."""

    shows: Mark = Mark.NUMBER
    shows_time: bool = False
    struck_out: bool = False


class _Link(NamedTuple):
    type: str
    part: str


def visible_pages(data: bytes) -> list[Page]:
    """Damage surfaces as whatever the ZIP or XML library happens to raise."""
    with ZipFile(BytesIO(data)) as archive:
        package = _Package(archive)
        if package.has("mimetype") and b"opendocument.spreadsheet" in package.read("mimetype"):
            raise OtherFormatError("an OpenDocument spreadsheet, .ods")
        [main] = [link.part for link in package.links_of("").values() if link.type == "officeDocument"]
        book, links = fromstring(package.read(main)), package.links_of(main)
        parts = {link.type: link.part for link in links.values() if package.has(link.part)}
        pages = {
            sheet.attrib["name"]: package.read(link.part)
            for sheet in _child(book, "sheets")
            if (link := links[sheet.attrib[_PART_ID]]).type == "worksheet" and sheet.get("state") in (None, "visible")
        }
        strings = list(_strings(package.read(parts["sharedStrings"]))) if "sharedStrings" in parts else []
        styles = list(_styles(fromstring(package.read(parts["styles"])))) if "styles" in parts else []
    from_1904 = any(each.get("date1904") in _TRUE for each in book.iter(f"{_MAIN}workbookPr"))
    # A script cannot calculate. It writes a placeholder for each result, and asks whoever opens the file to do it.
    uncalculated = any(each.get("fullCalcOnLoad") in _TRUE for each in book.iter(f"{_MAIN}calcPr"))
    reader = _PageReader(strings, styles or [_Style()], MAC_EPOCH if from_1904 else WINDOWS_EPOCH, uncalculated)
    return [reader.read(title, xml) for title, xml in pages.items()]


class _Package:
    """Each part is measured before it is parsed, and none is inflated beyond the size that it declares."""

    def __init__(self, archive: ZipFile) -> None:
        self._archive, self._bytes, self._elements = archive, 0, 0
        self._parts = {_part_key(part.filename): part for part in archive.infolist()}

    def has(self, name: str) -> bool:
        return _part_key(name) in self._parts

    def read(self, name: str) -> bytes:
        part = self._parts[_part_key(name)]
        self._bytes += part.file_size
        if self._bytes > _UNPACKED_LIMIT or part.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
            raise BadZipFile("too large")
        with self._archive.open(part) as packed:
            xml = packed.read(part.file_size)
        self._elements += xml.count(b"<") - xml.count(b"</")
        if self._elements > _MOST_ELEMENTS or b"<!DOCTYPE" in xml:  # an entity could multiply them
            raise BadZipFile("too large")
        for strict, usual in _STRICT.items():
            for quote in "\"'":
                xml = xml.replace(f"={quote}{strict}{quote}".encode(), f'="{usual}"'.encode())
        return xml

    def links_of(self, part: str) -> dict[str, _Link]:
        """The parts that one refers to, by their IDs."""
        folder, name = posixpath.split(part)
        links: dict[str, _Link] = {}
        for link in fromstring(self.read(posixpath.join(folder, "_rels", f"{name}.rels"))):
            target = posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/")
            links[link.attrib["Id"]] = _Link(posixpath.basename(link.attrib["Type"]), target)
        return links


def _part_key(name: str) -> str:
    """Letter case does not tell parts apart, and some programs write a path as Windows does."""
    return name.lower().replace("\\", "/")


def _child(parent: Element, name: str) -> Element:
    [found] = parent.findall(_MAIN + name)
    return found


def _strings(xml: bytes) -> Iterator[_Cell]:
    for _, element in iterparse(BytesIO(xml)):
        if element.tag == _SHARED:
            yield _string(element)
            element.clear()


def _string(element: Element) -> _Cell:
    """Plain text, or runs that each have a font."""
    runs = element.findall(_RUN)
    text = "".join(part.findtext(_TEXT, "") for part in (element, *runs))
    return _Cell(_unescaped(text), Mark.STRUCK_OUT if any(map(_is_struck_out, runs)) else None)


def _unescaped(text: str) -> str:
    return normalised(_ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), text)).strip(" \t")


def _is_struck_out(font: Element) -> bool:
    return any(strike.get("val", "true") in _TRUE for strike in font.iter(f"{_MAIN}strike"))


def _styles(sheet: Element) -> Iterator[_Style]:
    own = sheet.iterfind(f"{_MAIN}numFmts/{_MAIN}numFmt")
    formats = _FORMATS | {int(each.attrib["numFmtId"]): each.attrib["formatCode"] for each in own}
    struck_out = {number for number, font in enumerate(sheet.iterfind(f"{_MAIN}fonts/*")) if _is_struck_out(font)}
    for style in sheet.iterfind(f"{_MAIN}cellXfs/{_MAIN}xf"):
        format = formats.get(int(style.get("numFmtId", 0)), "")[:255]  # the longest that a spreadsheet takes
        codes = _LITERALS.sub("", format).lower()
        shows = Mark.DATE if is_date_format(format) else Mark.PERCENTAGE if "%" in codes else Mark.NUMBER
        yield _Style(shows, shows_time="h" in codes, struck_out=int(style.get("fontId", 0)) in struck_out)


class _PageReader(NamedTuple):
    strings: list[_Cell]
    styles: list[_Style]
    epoch: dt.datetime
    uncalculated: bool

    def read(self, title: str, xml: bytes) -> Page:
        page, hidden_columns = Page(title), set[int]()
        line = cells_in_row = 0
        for _, element in iterparse(BytesIO(xml)):
            if element.tag == _CELL:
                cells_in_row += 1
                if cells_in_row > _LAST_COLUMN:
                    raise BadZipFile("too large")
            elif element.tag == _ROW:
                above, line = line, int(float(element.get("r", line + 1)))
                if not above < line <= _LAST_LINE:  # one row would take another's place
                    raise BadZipFile("rows out of order")
                if cells_in_row and (row := self._row(line, element, hidden_columns)).cells:
                    page.rows.append(row)
                cells_in_row = 0
                element.clear()
            elif element.tag == _COLUMNS:
                hidden_columns.update(_hidden_columns(element))
            elif element.tag == _MERGE:
                page.merged.append(_area(element.attrib["ref"]))
            elif self.uncalculated and element.tag == _FORMULA and element.get("t") in ("array", "dataTable"):
                page.uncalculated.append(_area(element.attrib["ref"]))
        return page

    def _row(self, line: int, row: Element, hidden_columns: set[int]) -> SheetRow:
        cells, marks, column = dict[int, str](), dict[int, Mark](), 0
        for element in row.iterfind(_CELL):
            letters = element.get("r", "").rstrip("0123456789")
            before, column = column, column_index_from_string(letters) if letters else column + 1
            if not before < column <= _LAST_COLUMN:
                raise BadZipFile("cells out of order")
            if not len(element):
                continue
            style = self.styles[int(element.get("s") or 0)]
            text, mark = self._cell(element, style)
            if text:
                cells[column] = text
                if column in hidden_columns:
                    marks[column] = Mark.IN_HIDDEN_COLUMN
                elif style.struck_out:
                    marks[column] = Mark.STRUCK_OUT
                elif mark:
                    marks[column] = mark
        return SheetRow(line, cells, marks=marks, hidden=_is_hidden(row, "ht"))

    def _cell(self, element: Element, style: _Style) -> _Cell:
        """A formula gives its last result."""
        value = element.findtext(_VALUE)
        match element.get("t", "n"):
            case _ if self.uncalculated and element.find(_FORMULA) is not None:
                return _NO_RESULT
            case "inlineStr" if (inline := element.find(_INLINE)) is not None:
                return _string(inline)
            case "str" if value is not None:
                return _Cell(_unescaped(value))
            case _ if not value:
                return _Cell("") if element.find(_FORMULA) is None else _NO_RESULT
            case "s":
                return self.strings[int(value)]
            case "b":
                return _Cell("TRUE" if value in _TRUE else "FALSE", Mark.TRUTH)
            case "d" if _LOCAL_TIME.fullmatch(value):  # by way of a number, which rounds it to the millisecond
                return self._date((dt.datetime.fromisoformat(value) - self.epoch) / dt.timedelta(days=1), style)
            case "d":
                return _Cell(value.replace("T", " "), Mark.DATE)
            case "n" if math.isfinite(number := float(value)):
                return self._date(number, style) if style.shows is Mark.DATE else _Cell(_digits(number), style.shows)
            case _:
                return _Cell(value, Mark.ERROR)

    def _date(self, number: float, style: _Style) -> _Cell:
        """It has a time of day if it holds one or shows one."""
        try:
            when = from_excel(number, self.epoch)
        except OverflowError:
            return _Cell("###", Mark.ERROR)
        is_a_day = isinstance(when, dt.datetime) and when.time() == dt.time.min and not style.shows_time
        return _Cell(f"{when:%Y-%m-%d}" if is_a_day else str(when), Mark.DATE)


def _digits(number: float) -> str:
    """Those that a spreadsheet shows, less the noise of binary fractions."""
    return f"{Decimal(f'{number:.{KEPT_DIGITS}g}'):f}"


def _is_hidden(row_or_columns: Element, size: str) -> bool:
    return row_or_columns.get("hidden") in _TRUE or float(row_or_columns.get(size, 1)) == 0


def _hidden_columns(spans: Element) -> Iterator[int]:
    """Each once, however the spans overlap."""
    hidden = sorted((int(span.attrib["min"]), int(span.attrib["max"])) for span in spans if _is_hidden(span, "width"))
    reached = 0
    for first, last in hidden:
        yield from range(max(first, reached + 1), min(last, _LAST_COLUMN) + 1)
        reached = max(reached, last)


def _area(reference: str) -> Area:
    """`A1:C2`, or whole lines as `1:1`, or whole columns as `A:B`."""
    left, top, right, bottom = range_boundaries(reference)
    return Area(range(top or 1, (bottom or _LAST_LINE) + 1), range(left or 1, (right or _LAST_COLUMN) + 1))
