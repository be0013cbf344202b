"""A blank Word form for a message: the header's table, then one table for each line."""

from collections.abc import Iterable, Sequence
from io import BytesIO
from typing import TYPE_CHECKING

from ...domain.rulebooks.catalogue import rulebook_named
from .layout import HEADER
from .types import message_type

if TYPE_CHECKING:
    from docx.document import Document

MOST_LINES = 100
_WIDTHS_MM = {"No.": 12, "Assignment": 68, "Comments": 60, "Member's details": 75, "MaxSize": 22, "M/O": 14}
_GUIDE = (
    "Type each value on one line under Member's details. Fields marked M are mandatory. "
    "Fill in one table for each application, and give their number in field 6 of the header. "
    "A table left empty is not counted. Save the form as .docx."
)


def blank_form(type: str, *, rulebook: str = "its", lines: int = 1) -> bytes:
    """A .docx form with tables for `lines` applications, which `Gateway.receive` reads once it is filled in.

    It needs the `word` extra, and raises `ImportError` without it.
    """
    kind = message_type(rulebook, type)
    most = min(kind.max_lines, MOST_LINES)
    if not 1 <= lines <= most:
        raise ValueError(f"A form for {kind.name} has at least 1 line and at most {most}, not {lines}.")
    document = _new_document(f"{kind.name}: {kind.title}")
    given = {"Recipient": rulebook_named(rulebook).house, "Document type": kind.name}
    _add_table(document, "Header", ((title, note, given.get(title, ""), size, "M") for title, note, size in HEADER))
    fields = [(title, hint, "", size, mark) for title, hint, size, mark in map(kind.describe, kind.columns)]
    for number in range(1, lines + 1):
        _add_table(document, f"Application {number}", fields)
    document.save(saved := BytesIO())
    return saved.getvalue()


def _new_document(title: str) -> "Document":
    try:
        import docx
        from docx.enum.section import WD_ORIENT
        from docx.shared import Mm
    except ImportError as error:
        raise ImportError("Word forms need python-docx: install this package with its [word] extra.") from error
    document = docx.Document()
    document.core_properties.title = title
    document.core_properties.author = document.core_properties.comments = ""
    page = document.sections[0]
    page.orientation, page.page_width, page.page_height = WD_ORIENT.LANDSCAPE, Mm(297), Mm(210)
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = Mm(20)
    document.add_heading(title)
    document.add_paragraph(_GUIDE)
    return document


def _add_table(document: "Document", heading: str, fields: Iterable[Sequence[str]]) -> None:
    from docx.shared import Mm

    document.add_heading(heading, level=2)
    table = document.add_table(0, 0, style="Table Grid")
    table.autofit = False
    for width in _WIDTHS_MM.values():
        table.add_column(Mm(width))
    for cell, caption in zip(table.add_row().cells, _WIDTHS_MM, strict=True):
        cell.paragraphs[0].add_run(caption).bold = True
    for number, field in enumerate(fields, 1):
        for cell, text in zip(table.add_row().cells, (str(number), *field), strict=True):
            cell.text = text
