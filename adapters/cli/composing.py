"""The `compose` and `template` commands, with which a member prepares a message."""

from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from ...domain.intake import FIRST_LINE
from ...domain.values.clock import day_of, system_clock
from ..messages import composing
from ..messages.files import read_message
from ..messages.forms import blank_form
from ..messages.gateway import check_format
from ..messages.layout import Column
from ..messages.types import message_type, message_types
from . import moments
from .csv_reading import read_sheet
from .options import Member, Output, Rulebook, store_of
from .outcomes import refusal_line
from .records import Grid
from .tables import write_csv
from .terminal import REFUSED, note, write_bytes

Type = Annotated[str, typer.Argument(metavar="TYPE", help=f"One of: {', '.join(message_types('its'))}.")]


class Format(StrEnum):
    CSV = "csv"
    DOCX = "docx"


def compose(
    context: typer.Context,
    type: Type,
    file: Annotated[
        Path, typer.Argument(exists=True, dir_okay=False, metavar="CSV", help="Its columns are those of template.")
    ],
    member: Member,
    number: Annotated[str, typer.Option("--number", metavar="NUMBER", help="The message's number, new for its day.")],
    day: Annotated[str | None, typer.Option(metavar="YYYY-MM-DD", help="The header's date. Today by default.")] = None,
    edms_code: Annotated[
        str | None, typer.Option(metavar="CODE", help="The member's EDMS code, if that is not its identifier.")
    ] = None,
    rulebook: Rulebook = None,
    output: Output = None,
) -> None:
    """Build a message, header and count included, from a CSV with named columns.

    Nothing is written unless the format of every row is right.

    clearing-register compose TCA_REGISTER tcas.csv --member ALFAK --number 1 --output TCA_REGISTER_1.txt
    """
    store = store_of(context)
    rules = store.rulebook(rulebook)
    kind = message_type(rules, type)
    dated = day_of(store.now or system_clock()) if day is None else moments.day(day)
    sheet = read_sheet(read_message(file), kind.numbers, kind.max_lines)
    for line in sheet.titles:
        note(f"Line {line} was taken for a title and left out.", "yellow")
    for line, row in sheet.rows.items():
        try:
            composing.compose_line(kind, member, row)
        except ValueError as error:
            raise ValueError(f"Line {line}: {error}") from None
    message = composing.compose(
        kind.name, sheet.rows.values(), member=member, number=number, day=dated, sender=edms_code, rulebook=rules
    )
    lines = dict(enumerate(sheet.rows, FIRST_LINE))
    if refusals := [result for result in check_format(message, rulebook=rules).results if not result.accepted]:
        for result in refusals:
            note(refusal_line(replace(result, line=result.line and lines[result.line])), "red")
        note("No message was written.")
        raise typer.Exit(REFUSED)
    write_bytes(message, output)


def template(
    context: typer.Context,
    type: Type,
    format: Annotated[Format | None, typer.Option(help="By default as --output ends, or else CSV.")] = None,
    lines: Annotated[int, typer.Option(help="How many applications a Word form has room for.")] = 1,
    rulebook: Rulebook = None,
    output: Output = None,
) -> None:
    """Write a blank CSV for `compose` and explain its columns, or write a blank Word form for `submit`.

    clearing-register template TCA_REGISTER --output blank.csv
    clearing-register template CANCEL_WITHDRAW --output cancel.docx
    """
    rules = store_of(context).rulebook(rulebook)
    kind = message_type(rules, type)
    if output and output.exists():
        raise ValueError(f"{output} exists, and may have been filled in. Name a new file.")
    if format is Format.DOCX or (format is None and output and output.suffix.lower() == ".docx"):
        write_bytes(blank_form(kind.name, rulebook=rules, lines=lines), output)
        return
    columns = [column for column in kind.columns if _is_typed(column)]
    write_csv(Grid([column.name for column in columns], iter(())), output)
    margin = max(len(column.name) for column in columns)
    for column in columns:
        need, hint = "required" if kind.is_required(column) else "optional", kind.hint_for(column)
        note(f"{column.name:{margin}}  {need}  {column.title}" + (f" ({hint})" if hint else ""))


def _is_typed(column: Column) -> bool:
    """`compose` itself fills in the member, the spare columns and those that can hold only one value."""
    spare = column.only_echoed and not column.choices
    return not (spare or column.name == "member" or (column.required and len(column.choices) == 1))
