"""The auditor's commands: `history`, `fetch` and `diff`."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Annotated

import typer

from .... import projections
from .. import moments
from ..options import AnyMember, Json, Output, store_of
from ..output.records import grid, json_array, named, spelled
from ..output.tables import write_table
from ..output.terminal import note, progress, visible, with_progress, write_bytes, write_lines

Journal = Annotated[
    str,
    typer.Option(
        "--member", metavar="ID", help="A member, or house for the calendar, securities and files of no member."
    ),
]


def history(
    context: typer.Context,
    member: Journal,
    tca: Annotated[str | None, typer.Option(metavar="CODE", help="Only this TCA.")] = None,
    account: Annotated[str | None, typer.Option(metavar="CODE", help="Only this withdrawal account.")] = None,
    order: Annotated[str | None, typer.Option(metavar="DOCUMENT", help="Only this order or transfer.")] = None,
    short_code: Annotated[str | None, typer.Option(metavar="CODE", help="Only this short code.")] = None,
    trade_no: Annotated[int | None, typer.Option(metavar="NUMBER", help="Only this trade.")] = None,
    security: Annotated[str | None, typer.Option(metavar="CODE", help="Only this security.")] = None,
    refused: Annotated[bool, typer.Option("--refused", help="Only refused lines and files.")] = False,
    html: Annotated[Path | None, typer.Option(metavar="FILE", help="Write a timeline as one web page.")] = None,
    json: Json = False,
) -> None:
    """Tell what happened to a member or to one thing of its: when, from when, and on whose word.

    clearing-register history --member ALFAK --tca OWN1
    clearing-register history --member ALFAK --refused
    clearing-register history --member ALFAK --html alfak.html
    """
    one = {"tca": tca, "account": account, "order": order, "short_code": short_code}
    if html and (refused or json):
        raise ValueError("A timeline is a web page with everything on it. Leave --refused and --json out.")
    if html and (trade_no, security) != (None, None):
        raise ValueError("A timeline draws no single trade or security. Leave --html out.")
    with store_of(context).open() as register:
        if html:
            from ...timeline import timeline_html

            with progress("Drawing the timeline"):
                page = timeline_html(register, member, **one)
            write_bytes(page.encode(), html)
            return
        found = projections.history(register, member, **one, trade_no=trade_no, security=security)
        changes = (change for change in with_progress("Reading history", found) if change.refused or not refused)
        write_lines(json_array(named(change, "event") for change in changes) if json else _told(changes))


def _told(changes: Iterable[projections.Change]) -> Iterator[str]:
    change = None
    for change in changes:
        later = change.effective_at not in (None, change.recorded_at)
        yield visible(f"{spelled(change.recorded_at)}  {change.text}")
        yield visible(f"    {change.cause}" + (f"; in effect from {spelled(change.effective_at)}" if later else ""))
    if change is None:
        note("Nothing is recorded.")


def fetch(
    context: typer.Context,
    member: Journal,
    entry: Annotated[int, typer.Option(metavar="NUMBER", help="The journal entry, as history gives it.")],
    answer: Annotated[bool, typer.Option("--answer", help="The answer instead of the file.")] = False,
    output: Output = None,
) -> None:
    """Get a file as it was received, or its answer, byte for byte.

    clearing-register fetch --member ALFAK --entry 2 --output received.txt
    clearing-register fetch --member ALFAK --entry 2 --answer --output answer.txt
    """
    with store_of(context).open() as register:
        stored = projections.stored_file(register, member, entry)
    content = stored.answer if answer else stored.content
    if content is None:
        raise ValueError(f"That file was over the size limit, so only a digest was kept: {stored.digest}.")
    write_bytes(content, output)


def diff(
    context: typer.Context,
    start: Annotated[str, typer.Option("--from", metavar="MOMENT", help="A day alone stands for its end.")],
    end: Annotated[str | None, typer.Option("--to", metavar="MOMENT", help="Now by default.")] = None,
    member: AnyMember = None,
    json: Json = False,
) -> None:
    """Compare the register at two moments, field by field.

    clearing-register diff --from "2026-03-02 09:00" --to 2026-03-03 --member ALFAK
    """
    with store_of(context).open() as register:
        found = projections.diff(register, moments.moment(start), None if end is None else moments.moment(end), member)
        differences = with_progress("Comparing", found)
        if json:
            write_lines(json_array(differences))
        else:
            write_table(grid(projections.Difference, differences))
