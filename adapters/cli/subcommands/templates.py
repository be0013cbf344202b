"""The `template` command: a blank sheet for `compose` or `batch`, or a blank Word form."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from ....domain.commands import Command
from ....domain.commands.requests import MOST_COMMANDS
from ...messages.composing import only_value
from ...messages.correspondence import APPLICATION_PREFIXES
from ...messages.layout import Column, MessageType
from ...messages.types import message_type, message_types
from ...messages.word.forms import blank_form
from ...messages.word.paper_forms import PAPER_FORMS
from ..options import Output, Rulebook, store_of
from ..output.records import Grid
from ..output.tables import write_csv
from ..output.terminal import DOCUMENT_ENDINGS, PROGRAM, note, write_bytes
from ..sheets.columns import Blank, BlankColumn
from ..sheets.fields import cell_hint_of, kind_named, kinds, meaning_of, name_of

_TYPES = ", ".join([*message_types("its"), *PAPER_FORMS])


class Format(StrEnum):
    CSV = "csv"
    XLSX = "xlsx"
    DOCX = "docx"


def template(
    context: typer.Context,
    type: Annotated[str, typer.Argument(metavar="TYPE", help=f"A command, such as post-entry, or one of: {_TYPES}.")],
    format: Annotated[Format | None, typer.Option(help="By default as --output ends, or else CSV.")] = None,
    lines: Annotated[int, typer.Option(help="How many applications a Word form has room for.")] = 1,
    rulebook: Rulebook = None,
    output: Output = None,
) -> None:
    """Write a blank CSV or workbook for `compose` or `batch`, or a Word form of a message or of a paper application.

    clearing-register template TCA_REGISTER --output blank.xlsx
    clearing-register template post-entry --output entries.xlsx
    clearing-register template CANCEL_WITHDRAW --output cancel.docx
    clearing-register template CURRENCY_REPLACEMENT --output replacement.docx
    """
    rules, paper = store_of(context).rulebook(rulebook), PAPER_FORMS.get(type.upper())
    chosen = _chosen(format, output, Format.DOCX if paper else Format.CSV)
    if output and output.exists():
        raise ValueError(f"{output} exists, and may have been filled in. Name a new file.")
    if paper:
        if chosen is not Format.DOCX:
            raise ValueError(f"{type.upper()} is a paper application, which has only a Word form. Ask for a .docx.")
        write_bytes(blank_form(type, rulebook=rules, lines=lines), output)
        note(f'Send it under a name that starts with "{APPLICATION_PREFIXES[paper.kind].en}".')
    elif type in kinds() or "-" in type:  # no message type has a hyphen
        kind = kind_named(type)
        if chosen is Format.DOCX:
            raise ValueError(f"{type} is a command, which has no Word form. Ask for a .csv or an .xlsx.")
        _write_sheet(_blank_for_command(kind), chosen, output)
        note(f"Once it is filled in: {PROGRAM} batch {output or 'FILE'} --command {name_of(kind)}")
    elif chosen is Format.DOCX:
        write_bytes(blank_form(type, rulebook=rules, lines=lines), output)
    else:
        _write_sheet(_blank_for_message(message_type(rules, type)), chosen, output)


def _chosen(format: Format | None, output: Path | None, default: Format) -> Format:
    ending = output.suffix.lower() if output else ""
    chosen = format or next((each for each in Format if ending == f".{each}"), default)
    if ending in DOCUMENT_ENDINGS and ending != f".{chosen}":
        raise ValueError(f"A {chosen} template cannot be named {ending}. Templates are .csv, .xlsx or .docx.")
    return chosen


def _blank_for_command(kind: type[Command]) -> Blank:
    columns: list[BlankColumn] = []
    for name, field in kind.model_fields.items():
        meaning = meaning_of(kind, name).replace("`", "").removesuffix(".")
        columns.append(BlankColumn(name, field.is_required(), meaning, cell_hint_of(kind, name)))
    return Blank(name_of(kind), columns, MOST_COMMANDS)


def _blank_for_message(kind: MessageType) -> Blank:
    typed = filter(_is_typed, kind.columns)
    columns = [BlankColumn(each.name, kind.is_required(each), each.title, kind.hint_for(each)) for each in typed]
    return Blank(kind.name, columns, kind.max_lines)


def _is_typed(column: Column) -> bool:
    """`compose` itself fills in the member, the spare columns and those that can hold only one value."""
    spare = column.only_echoed and not column.choices
    return not (spare or column.name == "member" or only_value(column))


def _write_sheet(blank: Blank, format: Format, output: Path | None) -> None:
    if format is Format.XLSX:
        from ..sheets.workbooks import blank_workbook

        write_bytes(blank_workbook(blank), output)
        return
    write_csv(Grid([column.name for column in blank.columns], iter(())), output)
    margin = max(len(column.name) for column in blank.columns)
    for column in blank.columns:
        note(f"{column.name:{margin}}  {column.need}  {column.meaning}" + (f" ({column.hint})" if column.hint else ""))
