"""An .xlsx to fill in for `compose`, and reading it back. A cell that may not hold what was typed is an error."""

import warnings
from collections.abc import Collection, Iterator, Sequence
from decimal import Decimal
from io import BytesIO
from zipfile import BadZipFile, ZipFile

try:
    from openpyxl import Workbook, load_workbook
    from openpyxl.cell.cell import Cell, MergedCell
    from openpyxl.styles import Alignment, Font
    from openpyxl.utils import get_column_letter
    from openpyxl.worksheet.datavalidation import DataValidation
    from openpyxl.worksheet.worksheet import Worksheet
except ImportError as error:
    raise ImportError("Workbooks need openpyxl: install this package with its [excel] extra.") from error

from ..messages.decoding import normalised
from ..messages.layout import Column, MessageType
from ..messages.text import MEBIBYTE
from .sheets import TITLE_ROWS, Row, Sheet, column_name, names_known, no_header, sheet_of

_TEXT = "@"
_GUIDE = "Columns"
_KEPT_DIGITS = 15  # of a number, by any spreadsheet
_UNPACKED_LIMIT = 64 * MEBIBYTE
_MOST_CELLS = 1_000_000
_RETYPE = "Format the column as text and type it again."


def blank_workbook(kind: MessageType, columns: Sequence[Column]) -> bytes:
    """Every column is text, and explains itself when a cell is selected. A second sheet lists the explanations."""
    book = Workbook()
    book.properties.creator = None
    sheet, guide = book.worksheets[0], book.create_sheet(_GUIDE)
    sheet.title, sheet.freeze_panes = kind.name, "A2"
    sheet.append([column.name for column in columns])
    guide.append(["Column", "Needed", "Meaning", "Value"])
    for number, column in enumerate(columns, 1):
        letter, hint = get_column_letter(number), kind.hint_for(column)
        need = "required" if kind.is_required(column) else "optional"
        guide.append([column.name, need, column.title, hint])
        sheet.column_dimensions[letter].number_format = _TEXT
        sheet.column_dimensions[letter].width = 26
        prompt = f"{column.title}. {hint}"[:255]  # the most that Excel shows
        title, cells = f"{column.name}, {need}"[:32], f"{letter}1:{letter}{kind.max_lines + 1}"
        sheet.add_data_validation(DataValidation(sqref=cells, showInputMessage=True, promptTitle=title, prompt=prompt))
    for letter, width in zip("ABCD", (26, 12, 55, 55), strict=True):
        guide.column_dimensions[letter].width = width
    for cell in (cell for row in guide.iter_rows() for cell in row):
        cell.alignment = Alignment(wrap_text=True, vertical="top")
    for cell in (*sheet[1], *guide[1]):
        cell.font = Font(bold=True)
    book.save(saved := BytesIO())
    return saved.getvalue()


def read_workbook(data: bytes, kind: MessageType, ignored: Collection[str] = ()) -> Sheet:
    """The one visible sheet that names the columns. A formula gives its last result."""
    results, formulas = _opened(data, data_only=True), _opened(data, data_only=False)
    page, header_line = _find_header(results, kind.numbers)
    sheet = sheet_of(_rows(page), header_line, kind.numbers, kind.max_lines, ignored)
    read = kind.numbers.keys() - {column_name(name.strip()) for name in ignored}
    names = {cell.column: name for cell in page[header_line] if (name := column_name(_shown(cell))) in read}
    for cells in page.iter_rows(min_row=header_line + 1):
        for cell in (cell for cell in cells if cell.column in names):
            name, is_formula = names[cell.column], formulas[page.title][cell.coordinate].data_type == "f"
            if problem := _problem_of(cell, is_formula, kind, name):
                raise ValueError(f"Line {cell.row}, column {name} (cell {cell.coordinate}): {problem}")
    if hidden := [line for line in sheet.rows if page.row_dimensions[line].hidden]:
        raise ValueError(f"Line {hidden[0]} is hidden or filtered out. Show it if it is to be sent, or delete it.")
    return sheet


def _opened(data: bytes, data_only: bool) -> Workbook:
    try:
        with ZipFile(BytesIO(data)) as package, warnings.catch_warnings(action="ignore"):  # of parts it would not save
            if sum(part.file_size for part in package.infolist()) > _UNPACKED_LIMIT:
                raise BadZipFile("too large")
            return load_workbook(BytesIO(data), data_only=data_only, keep_links=False)
    except Exception:  # damage surfaces as whatever the ZIP, XML or workbook library happens to raise
        raise ValueError(
            "The file is damaged, too large, or not an .xlsx workbook. "
            'Save its rows alone as an "Excel Workbook" or as "CSV UTF-8".'
        ) from None


def _find_header(book: Workbook, columns: Collection[str]) -> tuple[Worksheet, int]:
    found: list[tuple[Worksheet, int]] = []
    for page in book.worksheets:
        if page.sheet_state == "visible" and page.title != _GUIDE:
            known = {line: names_known(cells, columns) for line, cells in _rows(page, TITLE_ROWS + 1)}
            if any(known.values()):
                found.append((page, max(known, key=known.__getitem__)))
    if len(found) > 1:
        raise ValueError(f"The sheets {found[0][0].title!r} and {found[1][0].title!r} both name columns. Keep one.")
    if not found:
        raise no_header(columns)
    return found[0]


def _rows(page: Worksheet, last: int | None = None) -> Iterator[Row]:
    if (last or page.max_row) * page.max_column > _MOST_CELLS:
        raise ValueError(f"The sheet {page.title!r} runs on far past its rows. Copy them to a new workbook.")
    for line, cells in enumerate(page.iter_rows(max_row=last), 1):
        if any(texts := [_shown(cell) for cell in cells]):
            yield line, texts


def _shown(cell: Cell | MergedCell) -> str:
    if isinstance(cell.value, float):  # the digits that a spreadsheet shows, less the noise of binary fractions
        return f"{Decimal(f'{cell.value:.{_KEPT_DIGITS}g}'):f}"
    return "" if cell.value is None else normalised(str(cell.value)).strip(" \t")


def _problem_of(cell: Cell | MergedCell, is_formula: bool, kind: MessageType, name: str) -> str | None:
    if isinstance(cell, MergedCell):
        return "the cell is merged with another. Give it a value of its own."
    if cell.value is None:
        is_unknown = is_formula and cell.data_type == "n"
        return "the formula has no result yet. Open the workbook and save it." if is_unknown else None
    if cell.data_type in ("d", "b"):
        return f"a spreadsheet has turned the value into a date or a truth value. {_RETYPE}"
    if cell.data_type != "n":
        return None
    digits = _shown(cell)
    if "%" in cell.number_format:
        return f"the cell shows a percentage, but holds {digits}. {_RETYPE}"
    if name in kind.amounts:
        is_exact = len(digits.partition(".")[0]) + len("00") <= _KEPT_DIGITS
        return None if is_exact else f"{digits} is stored as a number, which keeps only 15 digits. {_RETYPE}"
    # No numeric client type starts with a zero, and a number that fills its field had no room for one.
    fills_its_field = kind.size_of(kind.columns[kind.numbers[name] - 1])[1:] == str(len(digits))
    if digits.isdigit() and len(digits) <= _KEPT_DIGITS and (fills_its_field or name == "type"):
        return None
    return f"{digits} is stored as a number, so it may have lost leading zeros or its last digits. {_RETYPE}"
