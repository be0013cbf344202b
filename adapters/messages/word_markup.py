"""Word's markup as a reader of the page sees it: text, cells and styles."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from docx.oxml.ns import nsmap, qn
from lxml.etree import XPath, _Element

_MOST_COLUMNS = 63  # as in Word


def xpath(expression: str) -> XPath:
    return XPath(expression, namespaces=nsmap)


TBL, TR, _TC, P, T, VAL = map(qn, ("w:tbl", "w:tr", "w:tc", "w:p", "w:t", "w:val"))
_SETTINGS = {qn(f"w:{name}") for name in ("pPr", "rPr", "tcPr", "sdtPr")}
_WRAPPERS = {qn(f"w:{name}") for name in ("sdt", "sdtContent", "customXml", "smartTag", "hyperlink", "fldSimple")}
CHANGES = [qn(f"w:{name}") for name in ("ins", "del", "moveFrom", "moveTo", "cellIns", "cellDel", "cellMerge")]
_MARKS = {qn("w:noBreakHyphen"): "-", qn("w:tab"): "\t", qn("w:ptab"): "\t", qn("w:br"): "\n", qn("w:cr"): "\n"}
NOT_TEXT = [
    *(qn(f"w:{name}") for name in ("tbl", "drawing", "pict", "object", "sym", "altChunk", "ruby", "dir", "bdo")),
    *(qn(f"w:{name}") for name in ("ddList", "checkBox", "footnoteReference", "endnoteReference", "numPr")),
    qn("m:oMath"),
]
_ON = "not(@w:val='0' or @w:val='false' or @w:val='off' or @w:val='baseline')"
_DISGUISE = f"w:rPr/*[self::w:vanish or self::w:strike or self::w:dstrike or self::w:vertAlign][{_ON}]"
UNFILLED_CONTROLS = xpath(f"descendant::w:sdt[w:sdtPr/w:showingPlcHdr[{_ON}]]")
_DISGUISING_STYLES = xpath(f"w:style[{_DISGUISE}]/@w:styleId")
DISGUISED_RUNS = xpath(f"descendant::w:r[w:t[normalize-space()] or w:noBreakHyphen][{_DISGUISE}]")


def disguising_styles(styles: _Element) -> set[str]:
    """The styles that hide, strike out, raise or lower their text, themselves or through those they are based on."""
    heirs: dict[str | None, list[str]] = {}
    for style in styles.iterchildren(qn("w:style")):
        heirs.setdefault(_property(style, "w:basedOn"), []).append(style.get(qn("w:styleId"), ""))
    found: list[str] = _DISGUISING_STYLES(styles)
    for name in found:
        found += heirs.pop(name, ())
    return set(found)


def cells_of(row: _Element) -> dict[range, _Element]:
    """Each cell by the columns of the grid that it covers."""
    cells, start = dict[range, _Element](), _count(row, "w:trPr/w:gridBefore", 0)
    for cell in islice(children_of(row, _TC), _MOST_COLUMNS):
        place = range(start, start + _count(cell, "w:tcPr/w:gridSpan", 1))
        cells[place], start = cell, place.stop
    return cells


def width_of(cells: dict[range, _Element]) -> int:
    return max(place.stop for place in cells)


def is_merged(cell: _Element) -> bool:
    return any(_property(cell, f"w:tcPr/w:{name}") is not None for name in ("vMerge", "hMerge"))


def _count(element: _Element, path: str, least: int) -> int:
    with suppress(ValueError):
        return max(least, int(_property(element, path) or least))
    return least


def _property(element: _Element, path: str) -> str | None:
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
