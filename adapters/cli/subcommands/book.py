"""The `book` command."""

import datetime as dt
from itertools import chain
from pathlib import Path
from typing import Annotated

import typer

from ....domain import AgreementView
from ....projections.market.book import BookRow, Payment, book_of, payments_of
from ....projections.market.journals import Journals
from ....projections.market.matching import unmatched_in
from .. import moments
from ..options import At, Json, Output, chosen_format, store_of
from ..output.records import grid, json_array, spelled, to_json
from ..output.tables import write_csv, write_table
from ..output.terminal import REFUSED, note, write_lines
from .show import Format


def book(
    context: typer.Context,
    at: At = None,
    since: Annotated[
        str | None, typer.Option(metavar="YYYY-MM-DD", help="The period's first day, if not the day shown.")
    ] = None,
    postings: Annotated[
        bool, typer.Option("--postings", help="List instead the postings behind paid_in and paid_out.")
    ] = False,
    format: Annotated[Format | None, typer.Option(help="By default as --output ends, or else a table.")] = None,
    json: Json = False,
    output: Output = None,
) -> None:
    """Show the house's trial balance, and below it each agreement that has no opposite. Nothing is recorded.

    The exit code is 1 if the book is out of balance or a side is unmatched. --postings checks neither.

    clearing-register book
    clearing-register book --at 2026-03-06 --since 2026-03-02 --output week.csv
    clearing-register book --postings --output bank.csv
    """
    chosen = chosen_format(Format, format, json, output)
    with store_of(context).open() as register:
        journals = Journals(register, None if at is None else moments.day_or_moment(at))
        show = _show_postings if postings else _show_book
        show(journals, None if since is None else moments.day(since), chosen, output)


def _show_postings(journals: Journals, since: dt.date | None, format: str, output: Path | None) -> None:
    payments = payments_of(journals, since)
    if format == "json":
        write_lines(json_array(payments), output)
    else:
        write = write_csv if format == "csv" else write_table
        write(grid(Payment, payments), output)


def _show_book(journals: Journals, since: dt.date | None, format: str, output: Path | None) -> None:
    built, sides = book_of(journals, since), unmatched_in(journals)
    first = next(sides, None)
    sides = chain([first] if first else [], sides)
    if format == "json":
        envelope = to_json(built).removesuffix("}")
        write_lines(json_array(sides, f'{envelope}, "unmatched": ', "}"), output)
    else:
        write = write_csv if format == "csv" else write_table
        write(grid(BookRow, built.rows), output, below=grid(AgreementView, sides) if first else None)
    period = f"From {built.since} to {spelled(built.moment.replace(microsecond=0))}"
    if built.balanced:
        note(f"{period}, the book balances.")
    else:
        assets = ", ".join(row.asset for row in built.rows if not row.balanced)
        note(f"{period}, the book is out of balance in {assets}: see settled and open.", "red")
    if first:
        note("Each agreement listed has no opposite. Accept its other side, or cancel it.", "red")
    if first or not built.balanced:
        raise typer.Exit(REFUSED)
