"""Bytes to rows of cells and back. Harmless ways of saving a file are undone here, and nothing is guessed."""

import codecs
import re
import unicodedata
from collections.abc import Iterable, Sequence

from ...domain import Rejected, ResultCode
from ...domain.values.words import Words

MEBIBYTE = 2**20
HEADER_WIDTH = 6
MOST_ROWS = 10_002  # the header, the longest message, and one more to show that a file is too long
MOST_CELLS = 256

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LINE_END = re.compile(r"\r\n|\n\r|\n|\r")
_SAME_LOOKING = {"\xa0": " "} | {unicodedata.normalize("NFD", letter): letter for letter in "ЙйЁёЎўЇїЃѓЌќ"}
_SIGNS = "€™•‰°§©®±·"  # ordinary by themselves, but at the start of a word they are another code page's capitals
_NOT_RUSSIAN = re.compile(f"[^\0-\x7fА-яЁё\xa0«»„“”‘’–—…№{_SIGNS}]|[{_SIGNS}][А-яЁё]")
_QUOTED = re.compile(r'"((?:[^"]++|"")*+)"')
_CONTROLS = bytes({*range(0x20), 0x7F} - set(b"\t\r\n"))
_VISIBLE = bytes.maketrans(_CONTROLS, b"?" * len(_CONTROLS))
_UTF8_CYRILLIC = re.compile(rb"(?:\xd0[\x81\x90-\xbf]|\xd1[\x80-\x8f\x91]){3}")
_SEPARATORS = {
    ";": Words("a semicolon", "точка с запятой"),
    ",": Words("a comma", "запятая"),
    "|": Words("a vertical bar", "вертикальная черта"),
    " ": Words("a space", "пробел"),
}


def decode(data: bytes) -> str:
    """A byte-order mark decides. Without one, what is not valid UTF-8 is Windows-1251."""
    marked = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    try:
        text = data.decode(marked or "utf-8")
    except UnicodeDecodeError:
        text = data.decode("cp1251", errors="replace")
        if marked or _UTF8_CYRILLIC.search(data) or _in_another_code_page(data, text):  # names would be garbled
            raise Rejected(ResultCode.UNREADABLE_ENCODING) from None
    if "\0" in text[:8]:  # UTF-16 without its mark, or no text at all
        raise Rejected(ResultCode.UNREADABLE_ENCODING)
    return normalised(text)


def _in_another_code_page(data: bytes, as_cp1251: str) -> bool:
    """Whether bytes that make odd Windows-1251 are plain Russian in another encoding, as that of MS-DOS."""
    if not _NOT_RUSSIAN.search(as_cp1251):
        return False
    readings = (data.decode(encoding, errors="replace") for encoding in ("cp866", "mac_cyrillic", "gbk"))
    return any(not _NOT_RUSSIAN.search(text) and re.search("[А-я]{3}", text) for text in readings)


def normalised(text: str) -> str:
    """One spelling for what looks the same. Unicode's own normalisation takes quadratic time on a run of accents."""
    if not text.isascii():
        for spelling, plain in _SAME_LOOKING.items():
            text = text.replace(spelling, plain)
    return text


def read_rows(data: bytes) -> list[list[str]]:
    """The header and the lines, trimmed and unquoted. An empty line between lines is an empty row."""
    text = decode(data)
    content = len(text.rstrip(" \t\r\n"))
    if not content:
        raise Rejected(ResultCode.FILE_EMPTY)
    last_end = _LINE_END.search(text, content)
    lines = _LINE_END.split(text[: last_end.start()] if last_end else text, MOST_ROWS)[:MOST_ROWS]
    rows = [_cells(line) for line in lines]
    header = rows[0]
    fits = len(header) == HEADER_WIDTH or (is_padded(rows) and not any(header[HEADER_WIDTH:]))
    if not fits or not any(header[1:]):
        raise _why_no_header(lines[0], rows)
    return rows


def is_padded(rows: Sequence[Sequence[str]]) -> bool:
    """A spreadsheet gives every line, the header included, the same width."""
    return len(rows[0]) >= HEADER_WIDTH and len({len(row) for row in rows if row}) == 1


def without_padding(rows: list[list[str]], width: int) -> list[list[str]]:
    """Drop a spreadsheet's empty surplus cells. A line of any other width is left for its count to be refused."""
    header, *lines = rows
    if len(header) > width and is_padded(rows):
        lines = [line if any(line[width:]) else line[:width] for line in lines]
    return [header[:HEADER_WIDTH], *lines]


def _cells(line: str) -> list[str]:
    cells = line.split("\t", MOST_CELLS)
    if '"' in line or " " in line:
        cells = [unquoted(cell) for cell in cells]
    return cells if any(cells) else []


def unquoted(cell: str) -> str:
    cell = cell.strip(" ")
    quoted = _QUOTED.fullmatch(cell)
    return quoted[1].replace('""', '"').strip(" ") if quoted else cell


def _why_no_header(first_line: str, rows: list[list[str]]) -> Rejected:
    for number, row in enumerate(rows[1:20], 2):
        if len(row) >= HEADER_WIDTH and re.fullmatch(r"[0-9]{2}\.[0-9]{2}\.[0-9]{2,4}", row[0]):
            return Rejected(ResultCode.TITLE_ABOVE_HEADER, line=number)
    for separator, name in _SEPARATORS.items():
        if "\t" not in first_line and first_line.count(separator) >= HEADER_WIDTH - 1:
            return Rejected(ResultCode.WRONG_SEPARATOR, separator=name)
    return Rejected(ResultCode.NO_HEADER, count=len(rows[0]))


def write_rows(rows: Iterable[Sequence[str]]) -> bytes:
    """Windows-1251, tabs, CR LF and one empty line at the end. What cannot be written becomes a question mark."""
    text = "".join(["\t".join(row) + "\r\n" for row in rows]) + "\r\n"
    return (text.encode("ascii") if text.isascii() else text.encode("cp1251", errors="replace")).translate(_VISIBLE)
