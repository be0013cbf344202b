"""A CSV with named columns, as people save it. Whatever could be read in two ways is an error."""

import codecs
import csv
import re
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from itertools import groupby, islice
from operator import itemgetter

from ....domain import Rejected
from ...messages.decoding import decode
from ...messages.reading import SIZE_LIMIT
from ...messages.signatures import Signature, signature_of
from ...messages.text import END_OF_FILE, MEBIBYTE
from .columns import SEPARATORS, TITLE_ROWS, Layout, Sheet, SheetReader, SheetRow, names_known, no_header, separators_in

_SAVE_AS = 'Save it as "CSV UTF-8".'
_MARKED = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)
# What another code page looks like when read as Windows-1251: rare signs, or two alphabets in one word.
_GARBLED = re.compile(r"[^\0-\x7fА-яЁё№«»“”’–—…\xa0]|[A-Za-z][А-яЁё]|[А-яЁё][A-Za-z]|\b[а-я][А-Я]{3}")
_LINE = re.compile(r"[^\r\n]*+(?:\r\n?|\n)|[^\r\n]+")
_SPACES = " \t\xa0"
_BLOCK = 16  # rows, which Excel saves only as wide as the widest of them
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")  # the part in which Office keeps a file that has a password

# A spreadsheet saves up to 1,048,576 rows of 16,384 columns, and may save the empty ones too.
_MOST_LINES = 1_100_000
_MOST_COLUMNS = 16_384
_MOST_SEPARATORS = 16_000_000
_LONGEST_LINE = MEBIBYTE
_LINES_SEARCHED = 1000  # for the columns' names


def require_size(data: bytes, limit: int) -> None:
    if len(data) > limit:
        raise ValueError(f"The file is over {limit // MEBIBYTE} MiB. Split it.")


def decoded(data: bytes, *, size_limit: int = SIZE_LIMIT) -> str:
    """UTF-8, UTF-16 with its mark, or Windows-1251."""
    require_size(data, size_limit)
    if signature_of(data) is Signature.OLD_OFFICE and _ENCRYPTED in data:
        raise ValueError("The file is a workbook or a document with a password. Save a copy without the password.")
    if signature_of(data):
        raise ValueError(f"The file is a workbook or a document, not text. {_SAVE_AS}")
    try:
        text = decode(data)
    except Rejected as rejected:
        raise ValueError(f"{str(rejected).partition('. ')[0]}. {_SAVE_AS}") from None
    guessed = not (text.isascii() or data.startswith(_MARKED)) and data.decode(errors="ignore").encode() != data
    if guessed and (odd := _GARBLED.search(text)):
        line = len(text[: odd.end()].splitlines())
        raise ValueError(f"Line {line}: {odd[0]!r} suggests an encoding other than Windows-1251. {_SAVE_AS}")
    return text.removesuffix(END_OF_FILE)


def read_csv(text: str, layout: Layout) -> Sheet:
    """A spreadsheet separates by semicolons where the comma is the decimal sign, so there a dot may part thousands."""
    separators = SEPARATORS
    if declared := re.match(r'(?i)"?sep=([^"\r\n])"?(?=[\r\n])', text):
        text, separators = text[declared.end() :], declared[1]
    if max(text.count("\n"), text.count("\r")) > _MOST_LINES:
        raise ValueError(f"The file has over {_MOST_LINES:,} lines. Delete the blank ones, or split it.")
    if sum(map(text.count, separators)) > _MOST_SEPARATORS:
        raise ValueError(f"The file has over {_MOST_SEPARATORS:,} cells. Delete the empty ones, or split it.")
    separator, header = _find_header(list(islice(_lines(text), _LINES_SEARCHED)), separators, layout.columns)
    rows = _rows(_lines(text), separator)
    is_whole = text.endswith(("\r", "\n"))  # or else a short row may have been cut
    restored = _widened(rows, header.width or 0) if is_whole else (row for _, row in rows)
    return SheetReader(layout, header, dot_by_default=separator != ";").read(restored)


def _widened(rows: Iterable[tuple[int, SheetRow]], width: int) -> Iterator[SheetRow]:
    """Give back the empty last cells that Excel drops from a whole block. One short row among others is a slip."""
    for _, numbered in groupby(rows, key=itemgetter(0)):
        block = [row for _, row in numbered]
        widths = {row.width or 0 for row in block}
        is_narrowed = len(widths) == 1 and max(widths) < width
        yield from [row._replace(width=width) for row in block] if is_narrowed else block


def _lines(text: str) -> Iterator[str]:
    for number, line in enumerate(_LINE.finditer(text), 1):
        if line.end() - line.start() > _LONGEST_LINE:
            raise ValueError(f"Line {number} has over {_LONGEST_LINE:,} characters. Give each row a line of its own.")
        yield line[0]


def _rows(lines: Iterable[str], separator: str) -> Iterator[tuple[int, SheetRow]]:
    """Each row that is not blank, trimmed, with the line on which it starts. The number of its block comes first."""
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    line = 1
    try:
        for above, row in enumerate(reader):
            if "".join(row).strip(_SPACES):
                if len(row) > _MOST_COLUMNS:
                    raise ValueError(f"Line {line} has over {_MOST_COLUMNS:,} cells. Delete the empty ones.")
                if reader.line_num > line and any(_holds_a_row(cell, separator, len(row)) for cell in row):
                    raise ValueError(
                        f"Line {line} has a quotation mark that runs on to line {reader.line_num}, and takes in what "
                        "looks like another row. Remove the mark, or keep the cell on one line."
                    )
                cells = {column: text for column, cell in enumerate(row, 1) if (text := cell.strip(_SPACES))}
                yield above // _BLOCK, SheetRow(line, cells, width=len(row))
            line = reader.line_num + 1
    except csv.Error as error:
        raise ValueError(f"Line {line} is not CSV ({error}). Check its quotation marks.") from None


def _holds_a_row(cell: str, separator: str, width: int) -> bool:
    """As when two rows each have a ditto mark, and all that is between the marks becomes one cell."""
    return len(cell.splitlines()) > 1 and separators_in(cell, separator) >= max(width - 1, 1)


def _find_header(lines: list[str], separators: str, columns: Collection[str]) -> tuple[str, SheetRow]:
    """The separator and the first line that between them give the most known names."""
    best, found = 0, None
    for separator in separators:
        with suppress(ValueError):  # quotation marks need not make sense under the wrong separator
            for _, row in islice(_rows(lines, separator), TITLE_ROWS + 1):
                if (known := names_known(row.cells.values(), columns)) > best:
                    best, found = known, (separator, row)
    if found is None:
        raise no_header(columns)
    return found
