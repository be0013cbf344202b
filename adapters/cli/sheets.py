"""Rows under a line of columns' names, from a CSV or a workbook. Whatever could be read in two ways is an error."""

import re
from collections.abc import Collection, Iterable
from difflib import get_close_matches
from typing import NamedTuple

TITLE_ROWS = 20
Row = tuple[int, list[str]]  # the number of a line that is not blank, and its cells

_MOST_LISTED = 30  # more than any message has, while a batch knows every command's fields
_SPOILT = re.compile(r"[0-9](?:[.,][0-9]+)?E\+[0-9]+|#(?:NAME\?|ИМЯ\?|N/A|Н/Д|[A-ZА-Я/0]+!)|#{3,}")


class UnknownColumn(ValueError):
    """The line of names has one that was not expected."""


class Sheet(NamedTuple):
    """`rows` has each row's filled cells by the number of its line. `titles` are the lines above the header."""

    rows: dict[int, dict[str, str]]
    titles: list[int]


def column_name(cell: str) -> str:
    return re.sub(r"[\s-]+", "_", cell.lower())


def names_known(cells: Iterable[str], columns: Collection[str]) -> int:
    return sum(column_name(cell) in columns for cell in cells)


def no_header(columns: Collection[str]) -> ValueError:
    return ValueError(f"No line names the columns. Start the file with a line of these: {_listed(columns)}.")


def sheet_of(
    rows: Iterable[Row], header_line: int, columns: Collection[str], most_rows: int, ignored: Collection[str] = ()
) -> Sheet:
    """The `ignored` columns are left out, whatever they are called and whatever they hold."""
    sheet, names, above = Sheet({}, []), list[str](), list[Row]()
    left_out = {column_name(name.strip()) for name in ignored}
    for line, cells in rows:
        if line < header_line:
            above.append((line, cells))
        elif line == header_line:
            names = _names(line, cells, columns, left_out)
            sheet.titles.extend(_title(number, title, names) for number, title in above)
        elif filled := _filled(line, cells, names, left_out):
            if len(sheet.rows) == most_rows:
                raise ValueError(f"Line {line}: at most {most_rows:,} row(s) fit. Split the file.")
            sheet.rows[line] = filled
    if not sheet.rows:
        raise ValueError(f"Line {header_line} names the columns, but no row follows it.")
    return sheet


def _listed(columns: Collection[str]) -> str:
    return ", ".join(name for name in columns if not name.startswith("spare_"))


def _instead(name: str, columns: Collection[str]) -> str:
    if len(columns) <= _MOST_LISTED:
        return f"Use these: {_listed(columns)}."
    return f"The nearest are {_listed(get_close_matches(name[:80], columns, cutoff=0))}."


def _names(line: int, cells: list[str], columns: Collection[str], left_out: set[str]) -> list[str]:
    names = [column_name(cell) for cell in cells]
    for cell, name in zip(cells, names, strict=True):
        if not name or name in left_out:
            continue
        if name not in columns:
            raise UnknownColumn(f"Line {line}: there is no column {cell[:80]!r}. {_instead(name, columns)}")
        if names.count(name) > 1:
            raise ValueError(f"Line {line}: the column {name} is there twice. Keep one.")
    return names


def _title(line: int, cells: list[str], names: list[str]) -> int:
    if (filled := sum(map(bool, cells))) > 1 and 2 * filled > sum(map(bool, names)):
        raise ValueError(f"Line {line} looks like data, but is above the columns' names. Move it or delete it.")
    return line


def _filled(line: int, cells: list[str], names: list[str], left_out: set[str]) -> dict[str, str]:
    if len(cells) != len(names):  # even empty surplus cells: 100,50 would be an amount of 100 and an ID of 50
        raise ValueError(
            f"Line {line} has {len(cells)} cell(s), but the line of names has {len(names)}. "
            "Look for a missing separator, or for one inside a value, such as a decimal comma."
        )
    if column_name(cells[0]) == names[0] and [column_name(cell) for cell in cells] == names:
        raise ValueError(f"Line {line} repeats the columns' names. Delete it.")
    filled: dict[str, str] = {}
    for number, (name, cell) in enumerate(zip(names, cells, strict=True), 1):
        if not cell or name in left_out:
            continue
        if not name:
            raise ValueError(
                f"Line {line}: {cell[:80]!r} is in column {number}, which has no name. Name it or clear it."
            )
        if _SPOILT.fullmatch(cell):
            raise ValueError(
                f"Line {line}, column {name}: a spreadsheet has turned the value into {cell[:80]}. "
                "Format the column as text and type it again."
            )
        filled[name] = cell
    return filled
