"""A filled Word form to rows of cells. What a reader of the page could take otherwise than we do is refused."""

import re
from collections.abc import Iterator
from contextlib import suppress
from io import BytesIO
from itertools import islice
from typing import NamedTuple
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile

import docx
from docx.oxml.ns import nsmap, qn
from lxml.etree import XPath, _Element, strip_elements

from ...domain import Rejected, ResultCode
from ...domain.results import Words
from .text import HEADER_WIDTH, MEBIBYTE, normalised, unquoted

UNPACKED_LIMIT = 16 * MEBIBYTE
_MOST_PARTS = 1000
_MOST_TAGS = 400_000
_MOST_COLUMNS = 63  # as in Word

_NUMBER_CAPTION = re.compile(r"no|n0|n|№|№пп")
_VALUE_CAPTION = re.compile(r"(?=.*member).*(?:details|data).*|данные.*")
_OTHER_CAPTION = re.compile(r"assignment|designation|comments?|maxsize|[mм][oо]|назначение|комментари[ий]")
_DASHES = {"‐", "‑", "‒", "–", "—", "−"}  # what Word makes of a lone hyphen


def _xpath(expression: str) -> XPath:
    return XPath(expression, namespaces=nsmap)


_TBL, _TR, _TC, _P, _T, _VAL = map(qn, ("w:tbl", "w:tr", "w:tc", "w:p", "w:t", "w:val"))
_SETTINGS = {qn(f"w:{name}") for name in ("pPr", "rPr", "tcPr", "sdtPr")}
_WRAPPERS = {qn(f"w:{name}") for name in ("sdt", "sdtContent", "customXml", "smartTag", "hyperlink", "fldSimple")}
_CHANGES = [qn(f"w:{name}") for name in ("ins", "del", "moveFrom", "moveTo", "cellIns", "cellDel", "cellMerge")]
_MARKS = {qn("w:noBreakHyphen"): "-", qn("w:tab"): "\t", qn("w:ptab"): "\t", qn("w:br"): "\n", qn("w:cr"): "\n"}
_NOT_TEXT = [
    *(qn(f"w:{name}") for name in ("tbl", "drawing", "pict", "object", "sym", "altChunk", "ruby", "dir", "bdo")),
    *(qn(f"w:{name}") for name in ("ddList", "checkBox", "footnoteReference", "endnoteReference", "numPr")),
    qn("m:oMath"),
]
_ON = "not(@w:val='0' or @w:val='false' or @w:val='off' or @w:val='baseline')"
_DISGUISE = f"w:rPr/*[self::w:vanish or self::w:strike or self::w:dstrike or self::w:vertAlign][{_ON}]"
_UNFILLED_CONTROLS = _xpath(f"descendant::w:sdt[w:sdtPr/w:showingPlcHdr[{_ON}]]")
_STRAY_NODES = _xpath("descendant::w:t[node()[not(self::text())]]")
_DISGUISING_STYLES = _xpath(f"w:style[{_DISGUISE}]/@w:styleId")
_DISGUISED_RUNS = _xpath(f"descendant::w:r[w:t[normalize-space()] or w:noBreakHyphen][{_DISGUISE}]")

# fmt: off
_TRACKED = Words("it has tracked changes, so accept or reject them all",
                 "в нём есть исправления, примите или отклоните их все")
_NO_HEADER = Words("it does not begin with the header's six fields, as a filled table or a line with tabs",
                   "в начале нет шести полей заголовка: заполненной таблицы или строки с табуляцией")
_CAPTIONS = Words("the captions must be No., Assignment, Comments and one column of the member's details",
                  "нужны столбцы №, Назначение, Комментарии и один столбец с данными участника")
_MERGED = Words("cells are merged, split or missing, so restore the row",
                "ячейки объединены, разделены или удалены, восстановите строку")
_ORDER = Words("the field numbers must be typed and run 1, 2, 3 with no gap",
               "номера полей должны быть набраны вручную и идти подряд: 1, 2, 3")
_SEVERAL_LINES = Words("the value has several lines or a tab, so retype it as one line",
                       "в значении несколько строк или табуляция, наберите его в одну строку")
_NOT_PLAIN = Words("the value has a picture, symbol, list or table, so retype it as plain text",
                   "в значении есть рисунок, символ, список или таблица, наберите его простым текстом")
_DISGUISED = Words("the value has hidden, struck-out, raised or lowered text, so retype it as plain text",
                   "в значении есть скрытый или зачёркнутый текст либо индекс, наберите его простым текстом")
# fmt: on


class _Columns(NamedTuple):
    """Where a table's captions put the numbers and the values, as places in its grid, and the grid's width."""

    number: range
    value: range
    width: int


def read_form(data: bytes) -> list[list[str]]:
    """The header and one row for each filled table. Raises `Rejected` for anything else than a readable form."""
    body, styles = _open(data)
    if next(body.iter(*_CHANGES), None) is not None:
        raise _not_a_form(_TRACKED)
    for control in _UNFILLED_CONTROLS(body):
        strip_elements(control, _T)  # its text is a prompt
    disguising = _disguising(styles)
    rows = _typed_header(body, disguising) + _filled_tables(body, disguising)
    if not rows or len(rows[0]) != HEADER_WIDTH:
        raise _not_a_form(_NO_HEADER)
    return rows


def _open(data: bytes) -> tuple[_Element, _Element]:
    """The document's body and its styles."""
    try:
        document = docx.Document(_unpacked(data))
        (body,) = document.element.iterchildren(qn("w:body"))
        if body.getroottree().docinfo.doctype or _STRAY_NODES(body):
            raise Rejected(ResultCode.DAMAGED_DOCUMENT)
        return body, document.styles.element
    except Rejected:
        raise
    except Exception:  # damage surfaces as whatever the ZIP, XML or Word library happens to raise
        raise Rejected(ResultCode.DAMAGED_DOCUMENT) from None


def _unpacked(data: bytes) -> BytesIO:
    """A copy without compression. No part is inflated beyond the size that it declares, true or not."""
    copy, tags = BytesIO(), 0
    too_large = Rejected(ResultCode.DOCUMENT_TOO_LARGE, limit=UNPACKED_LIMIT // MEBIBYTE)
    with ZipFile(BytesIO(data)) as source, ZipFile(copy, "w") as target:
        parts = {part.filename: part for part in source.infolist()}
        if "xl/workbook.xml" in parts or "xl/workbook.bin" in parts or "content.xml" in parts:
            raise Rejected(ResultCode.OTHER_OFFICE_FORMAT)
        if len(parts) > _MOST_PARTS or sum(part.file_size for part in parts.values()) > UNPACKED_LIMIT:
            raise too_large
        if len(parts) != len(source.infolist()):  # of two parts with one name, Word may show the other
            raise Rejected(ResultCode.DAMAGED_DOCUMENT)
        for name, part in parts.items():
            if part.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
                raise Rejected(ResultCode.DAMAGED_DOCUMENT)
            with source.open(part) as packed:
                content = packed.read(part.file_size)
            if (tags := tags + content.count(b"<")) > _MOST_TAGS:
                raise too_large
            target.writestr(name, content)
    return copy


def _typed_header(body: _Element, disguising: set[str]) -> list[list[str]]:
    """The specification's header table has no column to fill in, so the header may be typed above the tables."""
    for block in _children(body, _P, _TBL):
        if block.tag == _P and re.match(r"\s*[0-9.]{8,10} *\t", _text(block)):
            try:
                return [[unquoted(cell) for cell in _plain_text(block, disguising).split("\t", HEADER_WIDTH)]]
            except _Unreadable as problem:
                raise _not_a_form(problem.args[0]) from None
        if any(_is_captions(_cells(row)) for row in _children(block, _TR)):
            break
    return []


def _filled_tables(body: _Element, disguising: set[str]) -> list[list[str]]:
    """A table with no captions continues the one before, as after a page break, or else is no part of the form."""
    lines, columns = list[list[str]](), None
    for table_no, table in enumerate(_children(body, _TBL), 1):
        captioned = continues = False
        for row_no, cells in enumerate(map(_cells, _children(table, _TR)), 1):
            if row_no == 1 and cells:
                continues = _number_in(next(iter(cells.values()))) is not None
            try:
                if _is_captions(cells):
                    columns, captioned = _columns(cells), True
                elif captioned or continues:
                    _add_field(lines, cells, columns, disguising, may_begin=captioned)
            except _Unreadable as problem:
                raise _not_a_form(problem.args[0], table_no, row_no) from None
    return [line for line in lines if any(line)]


class _Unreadable(Exception):
    """What is wrong with a row, for the caller to say where."""


def _add_field(
    lines: list[list[str]],
    cells: dict[range, _Element],
    columns: _Columns | None,
    disguising: set[str],
    may_begin: bool,
) -> None:
    if columns is None:
        raise _Unreadable(_CAPTIONS)
    numbered, filled = cells.get(columns.number), cells.get(columns.value)
    if numbered is None or filled is None or _width(cells) != columns.width or _is_merged(filled):
        raise _Unreadable(_MERGED)
    number, value = _number_in(numbered), _value(filled, disguising)
    if number == 1 and may_begin:
        lines.append([value])
    elif lines and number == len(lines[-1]) + 1:
        lines[-1].append(value)
    elif value or _text(numbered).strip():  # a row with neither is only a comment that runs on
        raise _Unreadable(_CAPTIONS if number == 1 else _ORDER)


def _is_captions(cells: dict[range, _Element]) -> bool:
    captions = map(_caption, cells.values())
    return bool(_NUMBER_CAPTION.fullmatch(next(captions, ""))) and any(map(_OTHER_CAPTION.fullmatch, captions))


def _columns(cells: dict[range, _Element]) -> _Columns:
    number, *others = cells
    values = [place for place in others if not _OTHER_CAPTION.fullmatch(_caption(cells[place]))]
    if len(values) != 1 or not _VALUE_CAPTION.fullmatch(_caption(cells[values[0]])):
        raise _Unreadable(_CAPTIONS)
    return _Columns(number, values[0], _width(cells))


def _caption(cell: _Element) -> str:
    return re.sub(r"[^\w№]", "", _text(cell)[:100]).lower()


def _number_in(cell: _Element) -> int | None:
    found = re.fullmatch(r"([0-9]{1,3})\.?", _text(cell).strip())
    return int(found[1]) if found else None


def _value(cell: _Element, disguising: set[str]) -> str:
    text = _plain_text(cell, disguising)
    if "\t" in text:
        raise _Unreadable(_SEVERAL_LINES)
    return "-" if text in _DASHES else unquoted(text)


def _plain_text(element: _Element, disguising: set[str]) -> str:
    """One line of text, which is all that the page shows there."""
    text = normalised(_text(element)).strip()
    styles = (style.get(_VAL) for style in element.iter(qn("w:pStyle"), qn("w:rStyle")))
    if next(element.iter(*_NOT_TEXT), None) is not None:
        raise _Unreadable(_NOT_PLAIN)
    if text and (_DISGUISED_RUNS(element) or disguising.intersection(styles)):
        raise _Unreadable(_DISGUISED)
    if "\n" in text or "\r" in text:
        raise _Unreadable(_SEVERAL_LINES)
    return text


def _disguising(styles: _Element) -> set[str]:
    """The styles that hide, strike out, raise or lower their text, themselves or through those they are based on."""
    heirs: dict[str | None, list[str]] = {}
    for style in styles.iterchildren(qn("w:style")):
        heirs.setdefault(_property(style, "w:basedOn"), []).append(style.get(qn("w:styleId"), ""))
    found: list[str] = _DISGUISING_STYLES(styles)
    for name in found:
        found += heirs.pop(name, ())
    return set(found)


def _cells(row: _Element) -> dict[range, _Element]:
    """Each cell by the columns of the grid that it covers."""
    cells, start = dict[range, _Element](), _count(row, "w:trPr/w:gridBefore", 0)
    for cell in islice(_children(row, _TC), _MOST_COLUMNS):
        place = range(start, start + _count(cell, "w:tcPr/w:gridSpan", 1))
        cells[place], start = cell, place.stop
    return cells


def _width(cells: dict[range, _Element]) -> int:
    return max(place.stop for place in cells)


def _is_merged(cell: _Element) -> bool:
    return any(_property(cell, f"w:tcPr/w:{name}") is not None for name in ("vMerge", "hMerge"))


def _count(element: _Element, path: str, least: int) -> int:
    with suppress(ValueError):
        return max(least, int(_property(element, path) or least))
    return least


def _property(element: _Element, path: str) -> str | None:
    found = element.find(path, nsmap)
    return None if found is None else found.get(_VAL, "")


def _children(parent: _Element, *tags: str) -> Iterator[_Element]:
    """Content controls and links are transparent."""
    for child in parent:
        if child.tag in tags:
            yield child
        elif child.tag in _WRAPPERS:
            yield from _children(child, *tags)


def _text(element: _Element) -> str:
    """Paragraphs end with a line feed."""
    if element.tag == _T:
        return element.text or ""
    if element.tag in _SETTINGS:
        return ""
    return _MARKS.get(str(element.tag)) or "".join(map(_text, element)) + "\n" * (element.tag == _P)


def _not_a_form(problem: Words, table: int = 0, row: int = 0) -> Rejected:
    if table:
        problem = Words(f"in table {table}, row {row}, {problem.en}", f"в таблице {table}, строке {row} {problem.ru}")
    return Rejected(ResultCode.NOT_A_FORM, problem=problem)
