"""The `batch` command: a file of commands in one transaction."""

from pathlib import Path
from typing import Annotated

import typer

from ...domain import Rejected
from ...domain.register import internals
from .batch_reading import MOST_REFUSALS, read_batch
from .options import Actor, Json, store_of
from .terminal import REFUSED, note, progress
from .verdicts import RequestId, Source, show_refusals, show_results


def batch(
    context: typer.Context,
    file: Annotated[Path, typer.Argument(exists=True, dir_okay=False, metavar="FILE", help="JSON Lines or CSV.")],
    command: Annotated[
        str | None, typer.Option("--command", metavar="NAME", help="The command of each line that names none.")
    ] = None,
    actor: Actor = None,
    request_id: RequestId = None,
    source: Source = None,
    json: Json = False,
) -> None:
    """Run a file of commands in one transaction: all of them, or none.

    Each line has a command's fields, and its name under `command`. A CSV names its columns in its first line.

    clearing-register batch postings.jsonl --request-id eod-2026-03-02
    clearing-register batch trades.csv --command accept-agreement
    """
    with store_of(context).open() as register:
        with progress("Reading") as advance:
            commands, refusals = read_batch(file, command, advance)
        lines = list(commands)
        if not refusals:
            try:
                with progress("Deciding") as advance:
                    execute = internals(register).execute
                    outcome = execute(commands.values(), actor, request_id, batch=True, source=source, progress=advance)
            except Rejected as rejected:
                refusals[None if rejected.index is None else lines[rejected.index]] = rejected
            else:
                show_results(outcome, lines, json)
                return
    if len(refusals) == MOST_REFUSALS:
        note(f"Reading stopped after {MOST_REFUSALS} bad lines.")
    show_refusals(refusals, json)
    raise typer.Exit(REFUSED)
