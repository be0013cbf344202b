"""Blank Word forms. That of a message has the header's table, then one table for each line."""

from collections.abc import Iterable, Sequence

from ....domain.rulebooks.catalogue import rulebook_named
from ..layout import HEADER
from ..types import message_type
from .paper_forms import PAPER_FORMS, paper_form
from .writing import WordPage

MOST_LINES = 100
_WIDTHS_MM = {"No.": 12, "Assignment": 68, "Comments": 60, "Member's details": 75, "MaxSize": 22, "M/O": 14}
_GUIDE = (
    "Type each value on one line under Member's details. Fields marked M are mandatory. "
    "Fill in one table for each application, and give their number in field 6 of the header. "
    "A table left empty is not counted. Save the form as .docx."
)


def blank_form(type: str, *, rulebook: str = "its", lines: int = 1) -> bytes:
    """A .docx form with room for `lines` applications.

    `type` is a message type, whose filled form `Gateway.receive` executes, or a paper application, which it keeps
    for the staff: CURRENCY_REPLACEMENT, FEE_TIMING, INVOICED_FEES, MEMBER_TRANSFER or MEMBER_CODE.
    It needs the `word` extra, and raises `ImportError` without it.
    """
    rules = rulebook_named(rulebook)
    if paper := PAPER_FORMS.get(type.upper()):
        _require_room(type.upper(), lines, MOST_LINES)
        return paper_form(paper, rules.house_name, lines)
    kind = message_type(rulebook, type)
    _require_room(kind.name, lines, min(kind.max_lines, MOST_LINES))
    page = WordPage(f"{kind.name}: {kind.title}", landscape=True)
    page.paragraph(_GUIDE)
    given = {"Recipient": rules.house, "Document type": kind.name}
    _add_table(page, "Header", ((title, note, given.get(title, ""), size, "M") for title, note, size in HEADER))
    fields = [(title, hint, "", size, mark) for title, hint, size, mark in map(kind.describe, kind.columns)]
    for number in range(1, lines + 1):
        _add_table(page, f"Application {number}", fields)
    return page.saved()


def _require_room(name: str, lines: int, most: int) -> None:
    if not 1 <= lines <= most:
        raise ValueError(f"A form for {name} has at least 1 line and at most {most}, not {lines}.")


def _add_table(page: WordPage, heading: str, fields: Iterable[Sequence[str]]) -> None:
    page.heading(heading)
    page.table(_WIDTHS_MM, ((str(number), *field) for number, field in enumerate(fields, 1)))
