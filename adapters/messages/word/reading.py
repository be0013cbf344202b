"""A filled Word form to rows of cells. What a reader of the page could take otherwise than we do is refused."""

import re
from typing import NamedTuple

from lxml.etree import _Element

from ....domain import Rejected, ResultCode
from ....domain.values.words import Words
from ..decoding import normalised
from ..text import HEADER_WIDTH, unquoted
from .looks import Looks
from .markup import (
    CHANGES,
    NOT_TEXT,
    TBL,
    TR,
    P,
    cells_of,
    children_of,
    drop_field_codes,
    drop_prompts,
    is_merged,
    text_of,
    width_of,
)
from .package import open_document

_NUMBER_CAPTION = re.compile(r"no|n0|n|№|№пп")
_VALUE_CAPTION = re.compile(r"(?=.*member).*(?:details|data).*|данные.*")
_OTHER_CAPTION = re.compile(r"assignment|designation|comments?|maxsize|[mм][oо]|назначение|комментари[ий]")
_COMMENTS_CAPTION = re.compile(r"comments?|комментари[ий]")
_DASHES = {"‐", "‑", "‒", "–", "—", "−"}  # what Word makes of a lone hyphen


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
_NOT_PLAIN = Words("the value has a picture, symbol, equation, list or table, so retype it as plain text",
                   "в значении есть рисунок, символ, формула, список или таблица, наберите его простым текстом")
_DISGUISED = Words("the value has hidden, struck-out, raised, lowered, faint or tiny text, so retype it as plain text",
                   "в значении есть скрытый, зачёркнутый, смещённый, бледный или мелкий текст, наберите его заново")
# fmt: on


class _Columns(NamedTuple):
    """Where a table's captions put the numbers and the values, as places in its grid, and the grid's width.

    The specification's header table has no column to fill in, so there the values are typed `in_comments`.
    """

    number: range
    value: range
    width: int
    in_comments: bool = False


def read_form(data: bytes) -> list[list[str]]:
    """The header and one row for each filled table. Raises `Rejected` for anything else than a readable form."""
    body, styles = open_document(data)
    if next(body.iter(*CHANGES), None) is not None:
        raise _not_a_form(_TRACKED)
    if not drop_field_codes(body):
        raise Rejected(ResultCode.DAMAGED_DOCUMENT)
    drop_prompts(body)
    looks = Looks(styles)
    rows = _typed_header(body, looks)
    rows += _filled_tables(body, looks, has_header=bool(rows))
    if not rows or len(rows[0]) != HEADER_WIDTH:
        raise _not_a_form(_NO_HEADER)
    return rows


def _typed_header(body: _Element, looks: Looks) -> list[list[str]]:
    """The header may be typed above the tables, as in a text message."""
    for block in children_of(body, P, TBL):
        if block.tag == P and re.match(r"\s*[0-9][0-9.-]{5,9} *\t", text_of(block)):
            try:
                line = _shown(block, looks)
            except _Unreadable as unreadable:
                raise _not_a_form(unreadable.problem) from None
            if re.search("[\r\n]", line):
                raise _not_a_form(_SEVERAL_LINES)
            return [[unquoted(cell) for cell in line.split("\t", HEADER_WIDTH)]]
        if any(_is_captions(cells_of(row)) for row in children_of(block, TR)):
            break
    return []


def _filled_tables(body: _Element, looks: Looks, has_header: bool) -> list[list[str]]:
    """A table with no captions continues the one before, as after a page break, or else is no part of the form."""
    lines, columns = list[list[str]](), None
    for table_no, table in enumerate(children_of(body, TBL), 1):
        captioned = continues = False
        for row_no, cells in enumerate(map(cells_of, children_of(table, TR)), 1):
            if row_no == 1 and cells:
                continues = _number_in(next(iter(cells.values()))) is not None
            try:
                if _is_captions(cells):
                    columns, captioned = _columns(cells, may_be_header=not (has_header or lines)), True
                elif captioned or continues:
                    _add_field(lines, cells, columns, looks, may_begin=captioned)
            except _Unreadable as unreadable:
                raise _not_a_form(unreadable.problem, table_no, row_no) from None
    return [line for line in lines if any(line)]


class _Unreadable(Exception):
    """What is wrong with a row, for the caller to say where."""

    def __init__(self, problem: Words) -> None:
        self.problem = problem


def _add_field(
    lines: list[list[str]],
    cells: dict[range, _Element],
    columns: _Columns | None,
    looks: Looks,
    may_begin: bool,
) -> None:
    if columns is None:
        raise _Unreadable(_CAPTIONS)
    numbered, filled = cells.get(columns.number), cells.get(columns.value)
    if numbered is None or filled is None or width_of(cells) != columns.width or is_merged(filled):
        raise _Unreadable(_MERGED)
    number, value = _number_in(numbered), _value(filled, looks, columns.in_comments)
    if number == 1 and may_begin and not (columns.in_comments and lines):
        lines.append([value])
    elif lines and number == len(lines[-1]) + 1:
        lines[-1].append(value)
    elif value or text_of(numbered).strip():  # a row with neither is only a comment that runs on
        raise _Unreadable(_CAPTIONS if number == 1 else _ORDER)


def _is_captions(cells: dict[range, _Element]) -> bool:
    captions = map(_caption, cells.values())
    return bool(_NUMBER_CAPTION.fullmatch(next(captions, ""))) and any(map(_OTHER_CAPTION.fullmatch, captions))


def _columns(cells: dict[range, _Element], may_be_header: bool) -> _Columns:
    number, *others = cells
    values = [place for place in others if not _OTHER_CAPTION.fullmatch(_caption(cells[place]))]
    comments = [place for place in others if _COMMENTS_CAPTION.fullmatch(_caption(cells[place]))]
    if may_be_header and not values and len(comments) == 1:
        return _Columns(number, comments[0], width_of(cells), in_comments=True)
    if len(values) != 1 or not _VALUE_CAPTION.fullmatch(_caption(cells[values[0]])):
        raise _Unreadable(_CAPTIONS)
    return _Columns(number, values[0], width_of(cells))


def _caption(cell: _Element) -> str:
    return re.sub(r"[^\w№]", "", text_of(cell)[:100]).lower()


def _number_in(cell: _Element) -> int | None:
    found = re.fullmatch(r"([0-9]{1,3})\.?", text_of(cell).strip())
    return int(found[1]) if found else None


def _value(cell: _Element, looks: Looks, in_comments: bool) -> str:
    text = _shown(cell, looks)
    if in_comments:  # such as "Recipient code in the Electronic Document Management System: ITSCP"
        text = text.rpartition(":")[2].strip()
    if re.search("[\t\r\n]", text):
        raise _Unreadable(_SEVERAL_LINES)
    return "-" if text in _DASHES else unquoted(text)


def _shown(element: _Element, looks: Looks) -> str:
    """Its text, which must be all that the page shows there, and no more."""
    if next(element.iter(*NOT_TEXT), None) is not None or looks.has_list(element):
        raise _Unreadable(_NOT_PLAIN)
    if looks.is_disguised(element):
        raise _Unreadable(_DISGUISED)
    return normalised(text_of(element)).strip()


def _not_a_form(problem: Words, table: int = 0, row: int = 0) -> Rejected:
    if table:
        problem = Words(f"in table {table}, row {row}, {problem.en}", f"в таблице {table}, строке {row} {problem.ru}")
    return Rejected(ResultCode.NOT_A_FORM, problem=problem)
