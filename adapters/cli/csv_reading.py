"""A CSV with named columns, as people save it. Whatever could be read in two ways is an error."""

import codecs
import csv
import io
import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple

from ...domain import Rejected
from ..messages.decoding import decode
from ..messages.reading import SIZE_LIMIT
from ..messages.signatures import signature_of
from ..messages.text import END_OF_FILE, MEBIBYTE

_SEPARATORS = ",;\t|"
_TITLE_ROWS = 20
_SAVE_AS = 'Save it as "CSV UTF-8".'
_MARKED = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)
# What another code page looks like when read as Windows-1251: rare signs, or two alphabets in one word.
_GARBLED = re.compile(r"[^\0-\x7fА-яЁё№«»“”’–—…\xa0]|[A-Za-z][А-яЁё]|[А-яЁё][A-Za-z]|\b[а-я][А-Я]{3}")
_SPOILT = re.compile(r"[0-9](?:[.,][0-9]+)?E\+[0-9]+|#(?:NAME\?|ИМЯ\?|N/A|Н/Д|[A-ZА-Я/0]+!)|#{3,}")


class Sheet(NamedTuple):
    """`rows` has each row's filled cells by the number of its line. `titles` are the lines above the header."""

    rows: dict[int, dict[str, str]]
    titles: list[int]


def decoded(data: bytes) -> str:
    """UTF-8, UTF-16 with its mark, or Windows-1251."""
    if len(data) > SIZE_LIMIT:
        raise ValueError(f"The file is over {SIZE_LIMIT // MEBIBYTE} MiB. Split it.")
    if signature_of(data):
        raise ValueError(f"The file is a workbook or a document, not text. {_SAVE_AS}")
    try:
        text = decode(data)
    except Rejected as rejected:
        raise ValueError(f"{str(rejected).partition('. ')[0]}. {_SAVE_AS}") from None
    guessed = not data.startswith(_MARKED) and data.decode(errors="ignore").encode() != data
    if guessed and (odd := _GARBLED.search(text)):
        line = len(text[: odd.end()].splitlines())
        raise ValueError(f"Line {line}: {odd[0]!r} suggests an encoding other than Windows-1251. {_SAVE_AS}")
    return text.removesuffix(END_OF_FILE)


def read_sheet(data: bytes, columns: Collection[str], most_rows: int) -> Sheet:
    text, separators = decoded(data), _SEPARATORS
    if declared := re.match(r'(?i)"?sep=([^"\r\n])"?(?=[\r\n])', text):
        text, separators = text[declared.end() :], declared[1]
    separator, header_line = _find_header(text, separators, columns)
    sheet, names, above = Sheet({}, []), list[str](), list[tuple[int, list[str]]]()
    for line, cells in _rows(text, separator):
        if line < header_line:
            above.append((line, cells))
        elif line == header_line:
            names = _names(line, cells, columns)
            sheet.titles.extend(_title(number, title, names) for number, title in above)
        elif len(sheet.rows) == most_rows:
            raise ValueError(f"Line {line}: this message holds at most {most_rows:,} row(s). Split the file.")
        else:
            sheet.rows[line] = _filled(line, cells, names)
    if not sheet.rows:
        raise ValueError(f"Line {header_line} names the columns, but no row follows it. Add one for each application.")
    return sheet


def _rows(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    """Each row that is not blank, trimmed, with the line on which it starts."""
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True, strict=True)
    line = 1
    try:
        for row in reader:
            if any(cells := [cell.strip(" \t\xa0") for cell in row]):
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        raise ValueError(f"Line {line} is not CSV ({error}). Check its quotation marks.") from None


def _name(cell: str) -> str:
    return re.sub(r"[\s-]+", "_", cell.lower())


def _find_header(text: str, separators: str, columns: Collection[str]) -> tuple[str, int]:
    """The separator and the first line that between them give the most known names."""
    best, found = 0, None
    for separator in separators:
        with suppress(ValueError):  # quotation marks need not make sense under the wrong separator
            for line, cells in islice(_rows(text, separator), _TITLE_ROWS + 1):
                if (known := sum(_name(cell) in columns for cell in cells)) > best:
                    best, found = known, (separator, line)
    if found is None:
        raise ValueError(f"No line names the columns. Start the file with a line of these: {_listed(columns)}.")
    return found


def _listed(columns: Collection[str]) -> str:
    return ", ".join(name for name in columns if not name.startswith("spare_"))


def _names(line: int, cells: list[str], columns: Collection[str]) -> list[str]:
    names = [_name(cell) for cell in cells]
    for cell, name in zip(cells, names, strict=True):
        if name and name not in columns:
            raise ValueError(f"Line {line}: there is no column {cell[:80]!r}. Use these: {_listed(columns)}.")
        if name and names.count(name) > 1:
            raise ValueError(f"Line {line}: the column {name} is there twice. Keep one.")
    return names


def _title(line: int, cells: list[str], names: list[str]) -> int:
    if (filled := sum(map(bool, cells))) > 1 and 2 * filled > sum(map(bool, names)):
        raise ValueError(f"Line {line} looks like data, but is above the columns' names. Move it or delete it.")
    return line


def _filled(line: int, cells: list[str], names: list[str]) -> dict[str, str]:
    if len(cells) != len(names):  # even empty surplus cells: 100,50 would be an amount of 100 and an ID of 50
        raise ValueError(
            f"Line {line} has {len(cells)} cell(s), but the line of names has {len(names)}. "
            "Look for a missing separator, or for one inside a value, such as a decimal comma."
        )
    if [_name(cell) for cell in cells] == names:
        raise ValueError(f"Line {line} repeats the columns' names. Delete it.")
    for number, (name, cell) in enumerate(zip(names, cells, strict=True), 1):
        if cell and not name:
            raise ValueError(
                f"Line {line}: {cell[:80]!r} is in column {number}, which has no name. Name it or clear it."
            )
        if _SPOILT.fullmatch(cell):
            raise ValueError(
                f"Line {line}, column {name}: a spreadsheet has turned the value into {cell[:80]}. "
                "Format the column as text and type it again."
            )
    return {name: cell for name, cell in zip(names, cells, strict=True) if cell}
