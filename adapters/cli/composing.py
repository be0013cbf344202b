"""The `compose` and `template` commands, with which a member prepares a message."""

import re
from collections.abc import Iterator
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from ...domain.intake import FIRST_LINE
from ...domain.values.clock import day_of, system_clock
from ..messages import composing
from ..messages.correspondence import APPLICATION_PREFIXES
from ..messages.files import read_message
from ..messages.forms import blank_form
from ..messages.gateway import check_format
from ..messages.layout import Column, MessageType
from ..messages.paper_forms import PAPER_FORMS
from ..messages.reading import SIZE_LIMIT
from ..messages.signatures import Signature, signature_of
from ..messages.types import message_type, message_types
from . import moments
from .csv_reading import read_sheet
from .options import Member, Output, Rulebook, store_of
from .outcomes import refusal_line
from .records import Grid
from .sheets import Sheet, UnknownColumn
from .tables import write_csv
from .terminal import DOCUMENT_ENDINGS, REFUSED, note, write_bytes

Type = Annotated[str, typer.Argument(metavar="TYPE", help=f"One of: {', '.join(message_types('its'))}.")]
TypeOrPaper = Annotated[
    str, typer.Argument(metavar="TYPE", help=f"One of: {', '.join([*message_types('its'), *PAPER_FORMS])}.")
]

_ROUNDED = re.compile("[1-9][0-9]{14}0+")  # a spreadsheet keeps 15 digits of a number, and puts zeros for the rest


class Format(StrEnum):
    CSV = "csv"
    XLSX = "xlsx"
    DOCX = "docx"


def compose(
    context: typer.Context,
    type: Type,
    file: Annotated[
        Path,
        typer.Argument(exists=True, dir_okay=False, metavar="FILE", help="A CSV or .xlsx with template's columns."),
    ],
    member: Member,
    number: Annotated[str, typer.Option("--number", metavar="NUMBER", help="The message's number, new for its day.")],
    day: Annotated[str | None, typer.Option(metavar="YYYY-MM-DD", help="The header's date. Today by default.")] = None,
    edms_code: Annotated[
        str | None, typer.Option(metavar="CODE", help="The member's EDMS code, if that is not its identifier.")
    ] = None,
    ignore: Annotated[
        list[str] | None, typer.Option(metavar="COLUMN", help="Leave out a column of your own. It may be repeated.")
    ] = None,
    rulebook: Rulebook = None,
    output: Output = None,
) -> None:
    """Build a message, header and count included, from a CSV or a workbook with named columns.

    Nothing is written unless the format of every row is right.

    clearing-register compose TCA_REGISTER tcas.csv --member ALFAK --number 1 --output TCA_REGISTER_1.txt
    clearing-register compose CLIENTS clients.xlsx --member ALFAK --number 2 --ignore notes --output CLIENTS_2.txt
    """
    if output and output.exists() and output.samefile(file):
        raise ValueError(f"{output} is the file being read. Name another --output.")
    store = store_of(context)
    rules = store.rulebook(rulebook)
    kind = message_type(rules, type)
    dated = day_of(store.now or system_clock()) if day is None else moments.day(day)
    try:
        sheet = _read(read_message(file), kind, ignore or [])
    except UnknownColumn as error:
        raise ValueError(f"{error} If the column is your own, name it with --ignore.") from None
    for warning in _warnings(sheet, kind):
        note(warning, "yellow")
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


def _read(data: bytes, kind: MessageType, ignored: list[str]) -> Sheet:
    if signature_of(data) is Signature.ZIP and len(data) <= SIZE_LIMIT:
        from .workbooks import read_workbook

        return read_workbook(data, kind, ignored)
    return read_sheet(data, kind.numbers, kind.max_lines, amounts=kind.amounts, ignored=ignored)


def _warnings(sheet: Sheet, kind: MessageType) -> Iterator[str]:
    for line in sheet.titles:
        yield f"Line {line} was taken for a title and left out."
    for line, row in sheet.rows.items():
        for name, value in row.items():
            if name not in kind.amounts and _ROUNDED.fullmatch(value):
                yield (
                    f"Line {line}, column {name}: {value} has only zeros after its 15th digit, "
                    "as if a spreadsheet had rounded it. Check it before you send the message."
                )


def template(
    context: typer.Context,
    type: TypeOrPaper,
    format: Annotated[Format | None, typer.Option(help="By default as --output ends, or else CSV.")] = None,
    lines: Annotated[int, typer.Option(help="How many applications a Word form has room for.")] = 1,
    rulebook: Rulebook = None,
    output: Output = None,
) -> None:
    """Write a blank CSV or workbook for `compose`, or a blank Word form of a message or of a paper application.

    clearing-register template TCA_REGISTER --output blank.xlsx
    clearing-register template CANCEL_WITHDRAW --output cancel.docx
    clearing-register template CURRENCY_REPLACEMENT --output replacement.docx
    """
    rules, paper = store_of(context).rulebook(rulebook), PAPER_FORMS.get(type.upper())
    chosen = _chosen(format, output, Format.DOCX if paper else Format.CSV)
    if output and output.exists():
        raise ValueError(f"{output} exists, and may have been filled in. Name a new file.")
    if paper and chosen is not Format.DOCX:
        raise ValueError(f"{type.upper()} is a paper application, which has only a Word form. Ask for a .docx.")
    if chosen is Format.DOCX:
        write_bytes(blank_form(type, rulebook=rules, lines=lines), output)
    else:
        _write_blank_sheet(message_type(rules, type), chosen, output)
    if paper:
        note(f'Send it under a name that starts with "{APPLICATION_PREFIXES[paper.kind].en}".')


def _chosen(format: Format | None, output: Path | None, default: Format) -> Format:
    ending = output.suffix.lower() if output else ""
    chosen = format or next((each for each in Format if ending == f".{each}"), default)
    if ending in DOCUMENT_ENDINGS and ending != f".{chosen}":
        raise ValueError(f"A {chosen} template cannot be named {ending}. Templates are .csv, .xlsx or .docx.")
    return chosen


def _write_blank_sheet(kind: MessageType, format: Format, output: Path | None) -> None:
    columns = [column for column in kind.columns if _is_typed(column)]
    if format is Format.XLSX:
        from .workbooks import blank_workbook

        write_bytes(blank_workbook(kind, columns), output)
        return
    write_csv(Grid([column.name for column in columns], iter(())), output)
    margin = max(len(column.name) for column in columns)
    for column in columns:
        need, hint = "required" if kind.is_required(column) else "optional", kind.hint_for(column)
        note(f"{column.name:{margin}}  {need}  {column.title}" + (f" ({hint})" if hint else ""))


def _is_typed(column: Column) -> bool:
    """`compose` itself fills in the member, the spare columns and those that can hold only one value."""
    spare = column.only_echoed and not column.choices
    return not (spare or column.name == "member" or composing.only_value(column))
