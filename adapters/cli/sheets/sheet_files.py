"""The one way in for the files of `compose` and `batch`. A file's bytes say what it is, whatever its name."""

from pathlib import Path
from typing import Annotated

import typer

from ...files import readable
from ...messages.signatures import Signature, signature_of
from ...messages.text import MEBIBYTE
from ..output.terminal import counted, note
from .columns import Layout, Sheet
from .csv_reading import decoded, read_csv, require_size

Ignore = Annotated[
    list[str] | None, typer.Option(metavar="COLUMN", help="Leave out a column of your own. It may be repeated.")
]

_MOST_DOUBTS = 20


def content_of(file: Path, size_limit: int) -> bytes | str:
    """A workbook's bytes, or else the file's text."""
    pieces: list[bytes] = []
    with readable(file).open("rb") as opened:
        while len(pieces) * MEBIBYTE <= size_limit and (piece := opened.read(MEBIBYTE)):
            pieces.append(piece)
    data = b"".join(pieces)
    pieces.clear()
    require_size(data, size_limit)
    return data if signature_of(data) is Signature.ZIP else decoded(data, size_limit=size_limit)


def read_sheet(content: bytes | str, layout: Layout) -> Sheet:
    """It tells the operator every cell that cannot be read, or else what was left out and which values to check."""
    if isinstance(content, str):
        sheet = read_csv(content, layout)
    else:
        from .workbooks import read_workbook

        sheet = read_workbook(content, layout)
    if sheet.faults:
        *others, last = sheet.faults
        for fault in others:
            note(f"Error: {fault}", "red")
        raise ValueError(last)
    for title in sheet.titles:
        note(f"Line {title.line} was taken for a title and left out.", "yellow")
    for doubt in sheet.doubts[:_MOST_DOUBTS]:
        note(doubt, "yellow")
    if others := sheet.doubts[_MOST_DOUBTS:]:
        note(f"The same goes for {counted(len(others), 'more value')}.", "yellow")
    return sheet
