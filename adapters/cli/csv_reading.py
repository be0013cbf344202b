"""A CSV with named columns, as people save it. Whatever could be read in two ways is an error."""

import codecs
import csv
import io
import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from itertools import islice

from ...domain import Rejected
from ..messages.decoding import decode
from ..messages.reading import SIZE_LIMIT
from ..messages.signatures import signature_of
from ..messages.text import END_OF_FILE, MEBIBYTE
from .sheets import TITLE_ROWS, Row, Sheet, names_known, no_header, sheet_of

_SEPARATORS = ",;\t|"
_SAVE_AS = 'Save it as "CSV UTF-8".'
_MARKED = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)
# What another code page looks like when read as Windows-1251: rare signs, or two alphabets in one word.
_GARBLED = re.compile(r"[^\0-\x7fА-яЁё№«»“”’–—…\xa0]|[A-Za-z][А-яЁё]|[А-яЁё][A-Za-z]|\b[а-я][А-Я]{3}")
_DECIMAL_COMMA = re.compile("[0-9]+,[0-9]{1,2}")  # three digits after it could be thousands


def decoded(data: bytes, *, size_limit: int = SIZE_LIMIT) -> str:
    """UTF-8, UTF-16 with its mark, or Windows-1251."""
    if len(data) > size_limit:
        raise ValueError(f"The file is over {size_limit // MEBIBYTE} MiB. Split it.")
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


def read_sheet(
    data: bytes,
    columns: Collection[str],
    most_rows: int,
    *,
    amounts: Collection[str] = (),
    ignored: Collection[str] = (),
    size_limit: int = SIZE_LIMIT,
) -> Sheet:
    """A spreadsheet separates by semicolons where the comma is the decimal sign, so there `amounts` may have one."""
    text, separators = decoded(data, size_limit=size_limit), _SEPARATORS
    if declared := re.match(r'(?i)"?sep=([^"\r\n])"?(?=[\r\n])', text):
        text, separators = text[declared.end() :], declared[1]
    separator, header_line = _find_header(text, separators, columns)
    sheet = sheet_of(_rows(text, separator), header_line, columns, most_rows, ignored)
    if separator == ";":
        for row in sheet.rows.values():
            for name in amounts:
                if _DECIMAL_COMMA.fullmatch(row.get(name, "")):
                    row[name] = row[name].replace(",", ".")
    return sheet


def _rows(text: str, separator: str) -> Iterator[Row]:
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


def _find_header(text: str, separators: str, columns: Collection[str]) -> tuple[str, int]:
    """The separator and the first line that between them give the most known names."""
    best, found = 0, None
    for separator in separators:
        with suppress(ValueError):  # quotation marks need not make sense under the wrong separator
            for line, cells in islice(_rows(text, separator), TITLE_ROWS + 1):
                if (known := names_known(cells, columns)) > best:
                    best, found = known, (separator, line)
    if found is None:
        raise no_header(columns)
    return found
