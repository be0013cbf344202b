"""Text to rows of cells and back. Harmless ways of saving a file are undone here, and nothing is guessed."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple, Self

from ...domain import Rejected, ResultCode
from ...domain.values.words import Words
from .decoding import decode

MEBIBYTE = 2**20
HEADER_WIDTH = 6
MOST_ROWS = 10_002  # the header, the longest message, and one more to show that a file is too long
MOST_CELLS = 256
CELL_BREAK = "\u2028"  # stands for a line break inside a cell
END_OF_FILE = "\x1a"  # Ctrl-Z, which `copy` appends on Windows

_BLANK = " \t\r\n"
_LINE_END = re.compile(r"\r\n|\n\r|\n|\r")
_QUOTED = re.compile(r'"((?:[^"]++|"")*+)"')
_QUOTED_ACROSS_LINES = re.compile(r'(?<![^\t\r\n])"(?:[^"\t\r\n]++|"")*+[\r\n](?:[^"\t]++|"")*+"(?![^\t\r\n])')
_CONTROLS = bytes({*range(0x20), 0x7F} - set(b"\t\r\n"))
_VISIBLE = bytes.maketrans(_CONTROLS, b"?" * len(_CONTROLS))
_DATE = re.compile(r"[0-9]{1,2}\.[0-9]{1,2}\.[0-9]{2,4}|[0-9]{4}-[0-9]{2}-[0-9]{2}")
_RESULT_CODES = re.compile(r"0|[0-9]{3,4}(?:;[0-9]{3,4})*")
_SEPARATORS = {
    ";": Words("a semicolon", "точка с запятой"),
    ",": Words("a comma", "запятая"),
    "|": Words("a vertical bar", "вертикальная черта"),
    " ": Words("a space", "пробел"),
}


class Header(NamedTuple):
    """The first line of a message, as it was written. An answer's starts in the same way."""

    date: str
    number: str
    sender: str
    recipient: str
    type: str
    line_count: str

    @classmethod
    def of(cls, row: Sequence[str]) -> Self:
        return cls(*row[:HEADER_WIDTH])


def read_rows(data: bytes) -> list[list[str]]:
    """The header and the lines, trimmed and unquoted. An empty line between lines is an empty row."""
    above, lines = split_lines(decode(data))
    rows = [_cells(line) for line in lines]
    header = rows[0]
    fits = len(header) == HEADER_WIDTH or (is_padded(rows) and not any(header[HEADER_WIDTH:]))
    if not fits or not any(header[1:]):
        raise _why_no_header(lines[0], rows, above)
    return rows


def split_lines(text: str, most: int = MOST_ROWS) -> tuple[int, list[str]]:
    """The count of empty lines at the top, and the lines from the first filled one to the last."""
    if (ended := text.rstrip("\r\n")).endswith(END_OF_FILE):
        text = ended.rstrip(END_OF_FILE)
    content = len(text.rstrip(_BLANK))
    if not content:
        raise Rejected(ResultCode.FILE_EMPTY)
    margin = text[: len(text) - len(text.lstrip(_BLANK))].rstrip(" \t")
    last_end = _LINE_END.search(text, content)
    text = text[len(margin) : last_end.start() if last_end else None]
    if '"' in text:
        text = _QUOTED_ACROSS_LINES.sub(lambda cell: _LINE_END.sub(CELL_BREAK, cell[0]), text)
    return max(margin.count("\n"), margin.count("\r")), _LINE_END.split(text, most)[:most]


def is_answer(rows: Sequence[Sequence[str]]) -> bool:
    """Whether the rows are a file that a gateway wrote: an answer, or the single line of a refusal or a receipt."""
    first = rows[0]
    if len(first) > HEADER_WIDTH:
        return Header.of(first).type.startswith("ANSWER_")
    return len(rows) == 1 and len(first) in (2, 3) and _RESULT_CODES.fullmatch(first[0]) is not None


def is_padded(rows: Sequence[Sequence[str]]) -> bool:
    """A spreadsheet gives every line, the header included, the same width."""
    return len(rows[0]) >= HEADER_WIDTH and len({len(row) for row in rows if row}) == 1


def fitted_lines(rows: list[list[str]], width: int) -> list[list[str]]:
    """Drop a spreadsheet's empty surplus cells, or restore the empty last columns that it left out.

    A line of any other width is left for its count to be refused.
    """
    header, *lines = rows
    if len(header) != width and is_padded(rows):
        if len(header) > width:
            lines = [line if any(line[width:]) else line[:width] for line in lines]
        elif not may_be_a_dropped_tab(len(header), width):
            lines = [line and line + [""] * (width - len(line)) for line in lines]
    return lines


def may_be_a_dropped_tab(count: int, width: int) -> bool:
    """Under a header of six, a line of six where seven are due shows no sign of having come from a spreadsheet."""
    return count == HEADER_WIDTH == width - 1


def _cells(line: str) -> list[str]:
    cells = line.split("\t", MOST_CELLS)
    if '"' in line or " " in line:
        cells = [unquoted(cell) for cell in cells]
    return cells if any(cells) else []


def unquoted(cell: str) -> str:
    cell = cell.strip(" ")
    quoted = _QUOTED.fullmatch(cell)
    return quoted[1].replace('""', '"').strip(" ") if quoted else cell


def _why_no_header(first_line: str, rows: list[list[str]], empty_above: int) -> Rejected:
    if is_answer(rows):
        return Rejected(ResultCode.ANSWER_SENT_BACK)
    for number, row in enumerate(rows[1:20], empty_above + 2):
        if len(row) >= HEADER_WIDTH and _DATE.fullmatch(row[0]):
            return Rejected(ResultCode.TITLE_ABOVE_HEADER, line=number)
    for separator, name in _SEPARATORS.items():
        if "\t" not in first_line and first_line.count(separator) >= HEADER_WIDTH - 1:
            return Rejected(ResultCode.WRONG_SEPARATOR, separator=name)
    return Rejected(ResultCode.NO_HEADER, count=len(rows[0]))


def write_rows(rows: Iterable[Sequence[str]]) -> bytes:
    """Windows-1251, tabs, CR LF and one empty line at the end. What cannot be written becomes a question mark."""
    text = "".join(["\t".join(row) + "\r\n" for row in rows]) + "\r\n"
    return (text.encode("ascii") if text.isascii() else text.encode("cp1251", errors="replace")).translate(_VISIBLE)
