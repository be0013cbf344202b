"""Rows under a line of columns' names, from a CSV or a workbook. Whatever could be read in two ways is an error."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import NamedTuple

from .cells import KEPT_DIGITS, Mark, looks_rounded, plain_text, value_of
from .fields import ANY_FORMAT, Format, Shape
from .numerals import DecimalMarks, two_readings

TITLE_ROWS = 20
SEPARATORS = ",;\t|"

_USUAL_TITLE, _LONGEST_TITLE = 2, 3  # in cells
_MOST_LISTED = 30  # more than any message has, while a batch knows every command's fields
_MOST_CELLS_LISTED = 100  # of one column
_TWO_WORDS = re.compile(r"[^\W\d]{2},? [^\W\d]{2}")
_LETTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"


class Layout(NamedTuple):
    """What a command wants of a sheet. The `ignored` columns are left out, whatever they hold.

    Both functions take a row's cells by name. `formats_of` gives its fields' formats, which in a batch depend on the
    row's command. `faults_of` names the fields that are wrong or missing, and has None if it cannot tell them all.
    """

    columns: Collection[str]
    ignored: Collection[str]
    most_rows: int
    formats_of: Callable[[Mapping[str, str]], Mapping[str, Format]]
    faults_of: Callable[[Mapping[str, str]], Collection[str | None]]


class SheetRow(NamedTuple):
    """A line that is not blank. It has its filled cells, and a workbook's marks on them, by their columns from 1.

    Only a CSV has a `width`, which counts the empty cells too.
    """

    line: int
    cells: dict[int, str]
    width: int | None = None
    marks: Mapping[int, Mark] = {}
    hidden: bool = False


class Title(NamedTuple):
    """A line above the columns' names, which was left out."""

    line: int
    cells: list[str]


@dataclass
class Sheet:
    """`rows` has each row's filled cells by the number of its line.

    `doubts` are of values that were read. `faults` are of those that could not be, so with any the rows are of no use.
    """

    titles: list[Title]
    rows: dict[int, dict[str, str]] = field(default_factory=dict[int, dict[str, str]])
    doubts: list[str] = field(default_factory=list[str])
    faults: list[str] = field(default_factory=list[str])


class BlankColumn(NamedTuple):
    """A column of a sheet that is to be filled in. `hint` says what may be written in it."""

    name: str
    required: bool
    meaning: str
    hint: str

    @property
    def need(self) -> str:
        return "required" if self.required else "optional"


class Blank(NamedTuple):
    title: str
    columns: list[BlankColumn]
    most_rows: int


def column_name(cell: str) -> str:
    return re.sub(r"[\s-]+", "_", cell.strip().lower())


def names_known(cells: Iterable[str], columns: Collection[str]) -> int:
    return sum(column_name(cell) in columns for cell in cells)


def separators_in(text: str, separator: str) -> int:
    """One that a space or a line's end follows is only punctuation."""
    return text.count(separator) - sum(text.count(separator + space) for space in " \r\n")


def no_header(columns: Collection[str]) -> ValueError:
    if len(columns) > _MOST_LISTED:
        return ValueError("No line names the columns. Start the file with the line that `template` writes.")
    return ValueError(f"No line names the columns. Start the file with a line of these: {_listed(columns)}.")


def cell_address(line: int, column: int) -> str:
    """As a spreadsheet shows it: `E2`."""
    letters = ""
    while column:
        column, place = divmod(column - 1, len(_LETTERS))
        letters = _LETTERS[place] + letters
    return f"{letters}{line}"


@dataclass
class _BadCells:
    """Cells of one column with one kind of fault. The first is explained, and the others are listed."""

    first: str
    others: list[str] = field(default_factory=list[str])

    def __str__(self) -> str:
        if not self.others:
            return self.first
        unlisted = len(self.others) - _MOST_CELLS_LISTED
        more = f" and {unlisted:,} more" if unlisted > 0 else ""
        return f"{self.first} The same goes for {', '.join(self.others[:_MOST_CELLS_LISTED])}{more}."


class SheetReader:
    """Reads the rows by one line of names. `names` has those that are read, by their columns."""

    def __init__(self, layout: Layout, header: SheetRow, *, dot_by_default: bool) -> None:
        self._layout, self._header = layout, header
        self._decimals = DecimalMarks(dot_by_default=dot_by_default)
        self._bad: dict[tuple[int, object], _BadCells] = {}
        self.names = _names(header, layout)

    def read(self, rows: Iterable[SheetRow]) -> Sheet:
        sheet = Sheet(titles=[])
        for row in rows:
            if row.line < self._header.line:
                self._require_title(row, sheet.titles)
                sheet.titles.append(Title(row.line, list(row.cells.values())))
            elif row.line > self._header.line:
                self._require_data(row)
                self._add(row, sheet)
        if not sheet.rows:
            raise ValueError(f"Line {self._header.line} names the columns, but no row follows it.")
        for line, column, text in self._decimals.unsettled():
            self._refuse(line, column, "doubtful", two_readings(text))
        sheet.faults += map(str, self._bad.values())
        return sheet

    def _refuse(self, line: int, column: int, kind: object, problem: str) -> None:
        address = cell_address(line, column) if self._header.width is None else None  # a CSV has only lines
        if bad := self._bad.get((column, kind)):
            bad.others.append(address or f"line {line}")
        else:
            cell = f" (cell {address})" if address else ""
            self._bad[column, kind] = _BadCells(f"Line {line}, column {self.names[column]}{cell}: {problem}")

    def _require_title(self, row: SheetRow, above: list[Title]) -> None:
        """A title is left out, so nothing that could be data may pass for one."""
        if self._is_line_of_names(row.cells.values()):
            raise self._two_tables(row.line)
        # A name alone, such as Amount, is a title unless it has something under it.
        if above and len(above[-1].cells) == names_known(above[-1].cells, self._layout.columns):
            raise self._two_tables(above[-1].line)
        if self._could_be_data(row):
            raise ValueError(f"Line {row.line} looks like data, but is above the columns' names. Move it or delete it.")

    def _is_line_of_names(self, cells: Iterable[str]) -> bool:
        """Under any separator, since two files that were joined need not have the same one."""
        parts = [part for cell in cells for part in re.split(f"[{SEPARATORS}]", cell) if part]
        known = names_known((part.strip('"') for part in parts), self._layout.columns)
        return known > 1 and 2 * known > len(parts)

    def _two_tables(self, line: int) -> ValueError:
        first, second = sorted([line, self._header.line])
        return ValueError(f"Line {first} names columns, and so does line {second}. Give each table a file of its own.")

    def _could_be_data(self, row: SheetRow) -> bool:
        """Whether it could be a row, even one with a slip in it or with another file's separator."""
        filled = len(row.cells)
        if filled > _LONGEST_TITLE or filled > max(_USUAL_TITLE, len(self._header.cells) / 2):
            return True
        if any(separators_in(text, each) >= _LONGEST_TITLE for text in row.cells.values() for each in SEPARATORS):
            return True
        if not (cells := self._by_name(row)):
            return False
        faults = self._faults_of(row)
        if faults <= cells.keys():  # it has all that a row needs
            return not faults or not _is_wording(next(iter(row.cells.values())))
        sound, formats = cells.keys() - faults, self._layout.formats_of(cells)
        has_a_sum = any(formats.get(name, ANY_FORMAT).shape is Shape.NUMBER for name in sound)
        return len(sound) > 1 and (filled > _USUAL_TITLE or has_a_sum)

    def is_surely_data(self, row: SheetRow) -> bool:
        """It is a sound row, and too long to be an item of some list."""
        return len(self._by_name(row)) > _USUAL_TITLE and not self._faults_of(row)

    def _faults_of(self, row: SheetRow) -> set[str | None]:
        cells = self._by_name(row)
        formats = self._layout.formats_of(cells)
        for column, name in self.names.items():
            if name in cells:
                format = formats.get(name, ANY_FORMAT)
                cells[name] = plain_text(cells[name], row.marks.get(column), format)
        return set(self._layout.faults_of(cells))

    def _require_data(self, row: SheetRow) -> None:
        header = self._header
        first = next(iter(row.cells.values()))
        if first in header.cells.values() or column_name(first) in self._layout.columns:  # few rows need a closer look
            if sorted(map(column_name, row.cells.values())) == sorted(map(column_name, header.cells.values())):
                raise ValueError(f"Line {row.line} repeats the columns' names. Delete it.")
            if self._is_line_of_names(row.cells.values()):
                raise self._two_tables(row.line)
        if row.width != header.width:  # even empty surplus cells: 100,50 would be an amount of 100 and an ID of 50
            raise ValueError(
                f"Line {row.line} has {row.width} cell(s), but the line of names has {header.width}. "
                "Look for a missing separator, or for one inside a value, such as a decimal comma."
            )
        if unnamed := row.cells.keys() - header.cells.keys():
            column = min(unnamed)
            raise ValueError(
                f"Line {row.line}: {row.cells[column][:80]!r} is in column {column}, which has no name. "
                "Name it or clear it."
            )

    def _add(self, row: SheetRow, sheet: Sheet) -> None:
        if not (cells := self._by_name(row)):
            return
        if row.hidden:
            raise ValueError(f"Line {row.line} is hidden or filtered out. Show it if it is to be sent, or delete it.")
        if len(sheet.rows) == self._layout.most_rows:
            raise ValueError(f"Line {row.line}: at most {self._layout.most_rows:,} row(s) fit. Split the file.")
        formats = self._layout.formats_of(cells)
        for column, text in row.cells.items():
            if name := self.names.get(column):
                format, mark = formats.get(name, ANY_FORMAT), row.marks.get(column)
                try:
                    cells[name] = value_of(text, mark, format)
                except ValueError as error:
                    self._refuse(row.line, column, mark, str(error))
                if mark is None and format.is_numeric:
                    self._decimals.note(row.line, column, text, format)
                if looks_rounded(text, format):
                    sheet.doubts.append(
                        f"Line {row.line}, column {name}: {text} has only zeros after its {KEPT_DIGITS}th digit, "
                        "as if a spreadsheet had rounded it. Check it."
                    )
        sheet.rows[row.line] = cells

    def _by_name(self, row: SheetRow) -> dict[str, str]:
        return {self.names[column]: text for column, text in row.cells.items() if column in self.names}


def _is_wording(text: str) -> bool:
    """It starts with a capitalised word or has two words together, as no mistyped code, sum or day does."""
    return (text[:3].isalpha() and text[:3].istitle()) or _TWO_WORDS.search(text) is not None


def _names(header: SheetRow, layout: Layout) -> dict[int, str]:
    names, ignored = dict[int, str](), set(map(column_name, layout.ignored))
    for column, cell in header.cells.items():
        if (name := column_name(cell)) in ignored:
            continue
        if name not in layout.columns:
            raise ValueError(
                f"Line {header.line}: there is no column {cell[:80]!r}. {_instead(name, layout.columns)} "
                "If the column is your own, name it with --ignore."
            )
        if name in names.values():
            raise ValueError(f"Line {header.line}: the column {name} is there twice. Keep one.")
        names[column] = name
    return names


def _listed(columns: Collection[str]) -> str:
    return ", ".join(name for name in columns if not name.startswith("spare_"))


def _instead(name: str, columns: Collection[str]) -> str:
    if len(columns) <= _MOST_LISTED:
        return f"Use these: {_listed(columns)}."
    return f"The nearest are {_listed(get_close_matches(name[:80], columns, cutoff=0))}."
