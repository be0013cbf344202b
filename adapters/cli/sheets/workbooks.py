"""An .xlsx to fill in, and reading one back. It needs the `excel` extra."""

from bisect import bisect_left
from collections.abc import Collection, Mapping, Sequence
from io import BytesIO

try:
    from openpyxl import Workbook
    from openpyxl.styles import Alignment, Font
    from openpyxl.utils import get_column_letter
    from openpyxl.worksheet.datavalidation import DataValidation
except ImportError as error:
    raise ImportError("Workbooks need openpyxl: install this package with its [excel] extra.") from error

from .cells import NOT_CALCULATED
from .columns import TITLE_ROWS, Blank, Layout, Sheet, SheetReader, SheetRow, cell_address, names_known, no_header
from .xlsx import Area, OtherFormatError, Page, visible_pages

_TEXT = "@"
_GUIDE = "Columns"
_MOST_CELLS = 1_000_000
_SAVE_AS = 'Save its rows alone as an "Excel Workbook" or as "CSV UTF-8".'


def blank_workbook(blank: Blank) -> bytes:
    """Every column is text, and explains itself when a cell is selected. A second sheet lists the explanations."""
    book = Workbook()
    book.properties.creator = None
    sheet, guide = book.worksheets[0], book.create_sheet(_GUIDE)
    sheet.title, sheet.freeze_panes = blank.title[:31], "A2"  # the longest name that Excel takes
    sheet.append([column.name for column in blank.columns])
    guide.append(["Column", "Needed", "Meaning", "Value"])
    for number, column in enumerate(blank.columns, 1):
        letter = get_column_letter(number)
        guide.append([column.name, column.need, column.meaning, column.hint])
        sheet.column_dimensions[letter].number_format = _TEXT
        sheet.column_dimensions[letter].width = 26
        prompt = f"{column.meaning}. {column.hint}"[:255]  # the most that Excel shows
        title, cells = f"{column.name}, {column.need}"[:32], f"{letter}1:{letter}{blank.most_rows + 1}"
        sheet.add_data_validation(DataValidation(sqref=cells, showInputMessage=True, promptTitle=title, prompt=prompt))
    for letter, width in zip("ABCD", (26, 12, 55, 55), strict=True):
        guide.column_dimensions[letter].width = width
    for cell in (cell for row in guide.iter_rows() for cell in row):
        cell.alignment = Alignment(wrap_text=True, vertical="top")
    for cell in (*sheet[1], *guide[1]):
        cell.font = Font(bold=True)
    book.save(saved := BytesIO())
    return saved.getvalue()


def read_workbook(data: bytes, layout: Layout) -> Sheet:
    """The one visible sheet that names the columns."""
    pages = _pages(data)
    page, header = _find_header(pages, layout.columns)
    if page.rows[-1].line * len(header.cells) > _MOST_CELLS:
        raise ValueError(
            f"The sheet {page.title!r} runs on far past its rows, or has over {_MOST_CELLS:,} cells. {_SAVE_AS}"
        )
    reader = SheetReader(layout, header, dot_by_default=True)
    sheet = reader.read(page.rows)
    lines = list(sheet.rows)
    for area in page.merged:
        _require_none_covered(area, lines, reader.names, "the cell is merged with another. Give it a value of its own.")
    for area in page.uncalculated:
        _require_none_covered(area, lines, reader.names, NOT_CALCULATED)
    for other in pages:
        if other is not page and (row := next(filter(reader.is_surely_data, other.rows[: TITLE_ROWS + 1]), None)):
            raise ValueError(
                f"Line {row.line} of the sheet {other.title!r} is a row too, but only {page.title!r} is read. "
                "Move the rows there, or delete that sheet."
            )
    return sheet


def _pages(data: bytes) -> list[Page]:
    try:
        return visible_pages(data)
    except OtherFormatError as other:
        raise ValueError(f"The file is {other}. {_SAVE_AS}") from None
    except Exception:  # whatever the ZIP or XML library happens to raise
        raise ValueError(f"The file is damaged, too large, or not an .xlsx workbook. {_SAVE_AS}") from None


def _find_header(pages: list[Page], columns: Collection[str]) -> tuple[Page, SheetRow]:
    def known(row: SheetRow) -> int:
        return names_known(row.cells.values(), columns)

    tops = [(page, page.rows[: TITLE_ROWS + 1]) for page in pages if page.title != _GUIDE]
    found = [(page, max(top, key=known)) for page, top in tops if any(map(known, top))]
    if len(found) > 1:
        first, second, *_ = (page.title for page, _ in found)
        raise ValueError(f"The sheets {first!r} and {second!r} both name columns. Keep one.")
    if not found:
        raise no_header(columns)
    return found[0]


def _require_none_covered(area: Area, lines: Sequence[int], names: Mapping[int, str], problem: str) -> None:
    """The area's first cell decides what the others show. If it covers any that is read, two lines tell."""
    first = bisect_left(lines, area.lines.start)
    for line in lines[first : first + 2]:
        for column, name in names.items():
            is_first_cell = (line, column) == (area.lines.start, area.columns.start)
            if line in area.lines and column in area.columns and not is_first_cell:
                raise ValueError(f"Line {line}, column {name} (cell {cell_address(line, column)}): {problem}")
