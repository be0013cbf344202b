"""Word's markup as a reader of the page sees it: text and cells."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from docx.oxml.ns import nsmap, qn
from lxml.etree import XPath, _Element, strip_elements

_MOST_COLUMNS = 63  # as in Word


def xpath(expression: str) -> XPath:
    return XPath(expression, namespaces=nsmap)


TBL, TR, TC, P, T, VAL = map(qn, ("w:tbl", "w:tr", "w:tc", "w:p", "w:t", "w:val"))
_SETTINGS = {qn(f"w:{name}") for name in ("pPr", "rPr", "tcPr", "sdtPr")}
_WRAPPERS = {qn(f"w:{name}") for name in ("sdt", "sdtContent", "customXml", "smartTag", "hyperlink", "fldSimple")}
CHANGES = [qn(f"w:{name}") for name in ("ins", "del", "moveFrom", "moveTo", "cellIns", "cellDel", "cellMerge")]
_MARKS = {qn("w:noBreakHyphen"): "-", qn("w:tab"): "\t", qn("w:ptab"): "\t", qn("w:br"): "\n", qn("w:cr"): "\n"}
_FIELD_MARK, _FIELD_CODE = qn("w:fldChar"), qn("w:instrText")
# fmt: off
NOT_TEXT = [
    *(qn(f"w:{name}") for name in (
        "tbl", "drawing", "pict", "object", "sym", "altChunk", "ruby", "dir", "bdo", "ddList", "checkBox",
        "footnoteReference", "endnoteReference", "footnoteRef", "endnoteRef", "instrText", "delText", "pgNum",
        "dayShort", "dayLong", "monthShort", "monthLong", "yearShort", "yearLong", "contentPart", "subDoc",
    )),
    qn("m:oMath"),
    # Each program shows the one of its branches that it understands.
    "{http://schemas.openxmlformats.org/markup-compatibility/2006}AlternateContent",
]
# fmt: on
_PROMPT_MARKS = xpath("descendant::w:sdt/w:sdtPr/w:showingPlcHdr")


def drop_prompts(body: _Element) -> None:
    """The text of a content control that was not filled in is no value."""
    for mark in filter(is_on, _PROMPT_MARKS(body)):
        strip_elements(next(mark.iterancestors(qn("w:sdt"))), T)


def drop_field_codes(body: _Element) -> bool:
    """Leave of each field only its result, which is what the page shows. False if the fields do not pair up.

    A field's code runs from its beginning to its separator, with any fields inside it. A field that has no result is
    drawn by Word, as an equation is, so its code is left for `NOT_TEXT` to find.
    """
    pieces = list(body.iter(_FIELD_MARK, _FIELD_CODE, T, *_MARKS))
    starts: list[int | None] = []  # where the code of each open field began, or None once its result has
    codes: list[slice] = []
    for place, piece in enumerate(pieces):
        mark = piece.get(qn("w:fldCharType")) if piece.tag == _FIELD_MARK else None
        if mark == "begin":
            starts.append(place)
        elif mark and not starts:
            return False
        elif mark == "end":
            starts.pop()
        elif mark and (start := starts[-1]) is not None:
            while codes and codes[-1].start > start:
                codes.pop()  # those inside this one
            codes.append(slice(start, place))
            starts[-1] = None
    for piece in (piece for code in codes for piece in pieces[code]):
        if piece.tag != _FIELD_MARK and (parent := piece.getparent()) is not None:
            parent.remove(piece)
    return not starts


def is_on(setting: _Element) -> bool:
    return setting.get(VAL) not in ("0", "false", "off", "baseline")


def cells_of(row: _Element) -> dict[range, _Element]:
    """Each cell by the columns of the grid that it covers."""
    cells, start = dict[range, _Element](), _count(row, "w:trPr/w:gridBefore", 0)
    for cell in islice(children_of(row, TC), _MOST_COLUMNS):
        place = range(start, start + _count(cell, "w:tcPr/w:gridSpan", 1))
        cells[place], start = cell, place.stop
    return cells


def width_of(cells: dict[range, _Element]) -> int:
    return max(place.stop for place in cells)


def is_merged(cell: _Element) -> bool:
    return any(property_of(cell, f"w:tcPr/w:{name}") is not None for name in ("vMerge", "hMerge"))


def _count(element: _Element, path: str, least: int) -> int:
    with suppress(ValueError):
        return max(least, int(property_of(element, path) or least))
    return least


def property_of(element: _Element, path: str) -> str | None:
    found = element.find(path, nsmap)
    return None if found is None else found.get(VAL, "")


def children_of(parent: _Element, *tags: str) -> Iterator[_Element]:
    """Content controls and links are transparent."""
    for child in parent:
        if child.tag in tags:
            yield child
        elif child.tag in _WRAPPERS:
            yield from children_of(child, *tags)


def text_of(element: _Element) -> str:
    """Paragraphs end with a line feed."""
    if element.tag == T:
        return element.text or ""
    if element.tag in _SETTINGS:
        return ""
    return _MARKS.get(str(element.tag)) or "".join(map(text_of, element)) + "\n" * (element.tag == P)
