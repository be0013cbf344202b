"""The `compose` command, with which a member turns a sheet into a message."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from ....domain.intake import FIRST_LINE
from ....domain.rulebooks.catalogue import rulebook_named
from ....domain.values.clock import day_of, system_clock
from ...messages import composing
from ...messages.gateway import check_format
from ...messages.layout import Column, MessageType
from ...messages.lines import LineReader
from ...messages.reading import SIZE_LIMIT
from ...messages.types import message_type, message_types
from .. import moments
from ..options import Member, Output, Rulebook, store_of
from ..output.terminal import REFUSED, note, write_bytes
from ..output.verdicts import refusal_line
from ..sheets.columns import Layout
from ..sheets.fields import Format, Shape
from ..sheets.sheet_files import Ignore, content_of, read_sheet

Type = Annotated[str, typer.Argument(metavar="TYPE", help=f"One of: {', '.join(message_types('its'))}.")]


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
    ignore: Ignore = None,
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
    sheet = read_sheet(content_of(file, SIZE_LIMIT), _layout(kind, rules, member, ignore or []))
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


def _layout(kind: MessageType, rulebook: str, member: str, ignored: list[str]) -> Layout:
    formats = {column.name: _format(kind, column) for column in kind.columns}

    def formats_of(_row: Mapping[str, str]) -> Mapping[str, Format]:
        return formats

    def faults_of(row: Mapping[str, str]) -> Collection[str | None]:
        writable = {name: text for name, text in row.items() if can_be_written({name: text})}
        cells = composing.compose_line(kind, member, writable)
        rejected = LineReader(kind, rulebook_named(rulebook), member).check(cells)
        return [*row.keys() - writable.keys(), *(fault.field for fault in (rejected.faults if rejected else ()))]

    def can_be_written(row: Mapping[str, str]) -> bool:
        try:
            composing.compose_line(kind, member, row)
        except ValueError:  # a character that no message can hold
            return False
        return True

    return Layout(kind.numbers, ignored, kind.max_lines, formats_of, faults_of)


def _format(kind: MessageType, column: Column) -> Format:
    """From the specification's notation: `n20.2` is a number, and `c12` is text."""
    notation = kind.size_of(column)
    size, _, places = notation[1:].partition(".")
    if notation.startswith("n"):
        return Format(Shape.NUMBER, places=int(places))
    return Format.of_text(column.name, int(size or 0))
