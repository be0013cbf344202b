"""The `batch` command: a file of commands in one transaction."""

from pathlib import Path
from typing import Annotated

import typer

from ....domain import Rejected
from ....domain.register import internals
from ..options import Actor, Json, store_of
from ..output.outcomes import RequestId, Source, show_refusals, show_results, warn_if_handled
from ..output.terminal import REFUSED, note, progress
from ..sheets.batch_reading import MOST_REFUSALS, RefusedCommand, read_batch
from ..sheets.sheet_files import Ignore


def batch(
    context: typer.Context,
    file: Annotated[Path, typer.Argument(exists=True, dir_okay=False, metavar="FILE", help="A CSV, an .xlsx or JSON.")],
    command: Annotated[
        str | None, typer.Option("--command", metavar="NAME", help="The command of each line that names none.")
    ] = None,
    ignore: Ignore = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Store nothing, and list up to 100 refusals.")] = False,
    actor: Actor = None,
    request_id: RequestId = None,
    source: Source = None,
    json: Json = False,
) -> None:
    """Run a file of commands in one transaction: all of them, or none.

    Each row or JSON object has a command's fields, and its name under `command`. `template` writes a blank sheet.

    clearing-register batch postings.jsonl --request-id eod-2026-03-02
    clearing-register batch trades.xlsx --command accept-agreement --ignore notes --dry-run
    """
    with store_of(context).open_to_decide() as register:
        with progress("Reading") as advance:
            read = read_batch(file, command, ignore or [], advance)
        if dry_run or not read.refusals:
            warn_if_handled(register, source)
        commands, places, refusals = read.commands, read.places, read.refusals
        # A dry run goes on without each refused command, so that a file is not mended one row a run.
        while not refusals or (dry_run and len(refusals) < MOST_REFUSALS):
            try:
                with progress("Deciding") as advance:
                    outcome = internals(register).execute(
                        commands, actor, request_id, batch=True, source=source, progress=advance, dry_run=dry_run
                    )
            except Rejected as rejected:
                if rejected.index is None:
                    refusals.append(RefusedCommand(None, rejected))
                    break
                del commands[rejected.index]
                refusals.append(RefusedCommand(places.pop(rejected.index), rejected))
            else:
                if refusals:
                    break
                show_results(read, outcome, json, dry_run)
                return
    refusals.sort(key=lambda refused: (refused.place is None, refused.place))
    if len(refusals) == MOST_REFUSALS:
        note(f"Reading stopped after {MOST_REFUSALS} bad lines.")
    show_refusals(read, json)
    raise typer.Exit(REFUSED)
