"""A grid of values as lines of a table or of CSV, streamed."""

import codecs
import re
import shutil
import sys
from collections.abc import Iterable, Iterator
from decimal import Decimal
from itertools import chain, islice
from pathlib import Path

from .records import Grid, spelled
from .terminal import note, text_destination, visible, write_lines

_SAMPLE = 1000  # rows that set the columns' widths
# A spreadsheet that splits at semicolons would start a cell in the middle of ours.
_FORMULA = re.compile(r"""(?:^|(?<=;))(?=[\s"]*[=+\-@'])""")
_MANGLED = re.compile(r"0\d+|\d{12,}|[\d.]+[eE][+-]?\d+|\d+(?:[-/.,:]\d+)+")


def write_table(grid: Grid, output: Path | None = None, below: Grid | None = None) -> None:
    """No value is ever cut. Rows too wide for the terminal are shown as lists of their fields."""
    width = shutil.get_terminal_size().columns if output is None and sys.stdout.isatty() else sys.maxsize
    lines = _table_lines(grid, width)
    write_lines(chain(lines, [""], _table_lines(below, width)) if below else lines, output)


def _table_lines(grid: Grid, width: int) -> Iterator[str]:
    sample = list(islice(grid.rows, _SAMPLE))
    if not sample:
        note("No rows.")
        return
    numeric = [any(isinstance(value, Decimal) for value in column) for column in zip(*sample, strict=True)]
    sizes = [max(len(_cell(value)) for value in column) for column in zip(*sample, strict=True)]
    shown = [at for at, size in enumerate(sizes) if size or len(sample) == _SAMPLE]
    sizes = [max(size, len(name)) for size, name in zip(sizes, grid.columns, strict=True)]
    rows = ([_cell(value) for value in row] for row in chain(sample, grid.rows))
    if sum(sizes[at] + 2 for at in shown) - 2 <= width:
        for row in chain([grid.columns], rows):
            cells = (row[at].rjust(sizes[at]) if numeric[at] else row[at].ljust(sizes[at]) for at in shown)
            yield "  ".join(cells).rstrip()
        return
    margin = max(len(grid.columns[at]) for at in shown)
    for row in rows:
        yield from (f"{grid.columns[at]:{margin}}  {row[at]}" for at in shown if row[at])
        yield ""


def _cell(value: object) -> str:
    return visible(spelled(value))


def write_csv(grid: Grid, output: Path | None = None, below: Grid | None = None) -> None:
    """UTF-8. A file starts with the byte-order mark, without which a spreadsheet would garble Cyrillic."""
    with text_destination(output) as file:
        file.write(codecs.BOM_UTF8 if output else b"")
        file.writelines(_csv_line(row) for row in chain([grid.columns], grid.rows))
        if below:
            file.writelines(_csv_line(row) for row in chain([[], below.columns], below.rows))


def _csv_line(row: Iterable[object]) -> bytes:
    return (",".join(map(_csv_cell, row)) + "\r\n").encode()


def _csv_cell(value: object) -> str:
    """An apostrophe keeps text from being run as a formula, or turned into a number or a date.

    It also keeps a long whole number, such as a trade's, from being rounded.
    """
    text = _cell(value)
    if isinstance(value, str | tuple) or (isinstance(value, int) and value >= 0):
        text = f"'{text}" if _MANGLED.fullmatch(text) else _FORMULA.sub("'", text)
    return '"' + text.replace('"', '""') + '"' if "," in text or '"' in text or ";" in text else text
