"""Building a message from named fields, so that nobody has to count tabs."""

import datetime as dt
from collections.abc import Iterable, Mapping
from decimal import Decimal

from ...domain.rulebooks.catalogue import rulebook_named
from .decoding import normalised
from .layout import Column, MessageType
from .text import unquoted, write_rows
from .types import message_type


def compose(
    type: str,
    lines: Iterable[Mapping[str, object]],
    *,
    member: str,
    number: str,
    day: dt.date,
    sender: str | None = None,
    rulebook: str = "its",
) -> bytes:
    """A message file with its header and count. `sender` is the member's EDMS code, if that is not `member`.

    Each line maps column names to text, a Decimal, an int, True, False or None. A column left out is blank,
    unless it can hold only one value. Values are written as given, good or bad: `check_format` checks them.
    """
    kind = message_type(rulebook, type)
    rows = [compose_line(kind, member, line) for line in lines]
    header = (
        f"{day:%d.%m.%y}",
        number,
        sender or member,
        rulebook_named(rulebook).house,
        kind.name,
        len(rows),
    )
    return write_rows([[_cell("header", str(value)) for value in header], *rows])


def compose_line(kind: MessageType, member: str, line: Mapping[str, object]) -> list[str]:
    if unknown := [name for name in line if name not in kind.numbers]:
        raise ValueError(f"{kind.name} has no column {unknown[0]!r}. Its columns are: {', '.join(kind.numbers)}.")
    cells: list[str] = []
    for column in kind.columns:
        if column.name in line:
            text = _spelled(column, line[column.name])
        else:
            text = member if column.name == "member" else only_value(column)
        cells.append(_cell(column.name, text))
    return cells


def only_value(column: Column) -> str:
    """What a column must hold if there is no choice, or else nothing."""
    return next(iter(column.choices)) if column.required and len(column.choices) == 1 else ""


def _spelled(column: Column, value: object) -> str:
    match value:
        case None:
            return ""
        case bool() if column.choices and (value or column.required):
            return next((text for text, meaning in column.choices.items() if meaning is value), str(value))
        case False:
            return ""
        case Decimal():
            return f"{value:f}"
        case str() | int():
            return str(value)
        case _:
            raise ValueError(f"Column {column.name}: give text, a Decimal, an int or a bool, not {value!r}.")


def _cell(name: str, text: str) -> str:
    text = normalised(text)
    for character in text:
        if character < " " or character == "\x7f" or not character.encode("cp1251", errors="ignore"):
            raise ValueError(f"Column {name}: a message cannot hold the character U+{ord(character):04X}. Replace it.")
    # A value that is itself in quotes is quoted again, as a spreadsheet would, so that it is read back whole.
    return text if unquoted(text) == text.strip(" ") else '"' + text.replace('"', '""') + '"'
