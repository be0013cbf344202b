"""The commands that prove the past: the house's `verify`, and a member's `verify-statements`."""

from pathlib import Path
from typing import Annotated

import typer

from .... import projections
from ...closing.checking import StatementCheck
from ...messages.files import read_message
from ..options import Json, store_of
from ..output.records import named, to_json
from ..output.terminal import REFUSED, counted, note, progress, say, visible, write_lines
from ..sheets.csv_reading import decoded
from .intake import expanded


def verify(
    context: typer.Context,
    heads: Annotated[
        Path | None,
        typer.Option(exists=True, dir_okay=False, metavar="FILE", help="The heads that an earlier run printed."),
    ] = None,
    json: Json = False,
) -> None:
    """Read the whole log and check its hash chains and its money. Prints the chains' heads, or what is wrong.

    Keep the heads elsewhere: given back later, they expose a cut-off tail, a rewritten chain or a backdated entry.

    clearing-register verify > heads.txt
    clearing-register verify --heads heads.txt
    """
    saved = decoded(read_message(heads)).split() if heads else []
    if heads and not saved:
        raise ValueError(f"{heads} holds no heads. Give a file that an earlier `verify` printed.")
    with store_of(context).open() as register, progress("Verifying") as advance:
        found = projections.verify(register, saved, advance)
    _show(found, json)
    again = f" Found {counted(len(set(saved)), 'saved head')} again." if saved else ""
    note(f"Verified {counted(found.rows, 'row')} of {counted(len(found.heads), 'journal')}.{again}", "green")


def verify_statements(
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="Statements, archives and at most one extract.")
    ],
    json: Json = False,
) -> None:
    """Check one member's statements against its archives and an extract of its journal. It needs no store.

    clearing-register verify-statements STATEMENT_20260302.txt CLR20260302_2.zip alfak.jsonl
    """
    check = StatementCheck(expanded(files))
    with progress("Verifying") as advance:
        found = check.run(advance)
    for path, statement in check.statements.items():
        if statement.head not in found.heads:
            note(f"No extract bears out the head in {path}.", "yellow")
    _show(found, json)
    heads = f"{len(found.heads):,} of {counted(len(check.statements), 'head')}"
    note(f"Verified {counted(len(check.archives), 'archive')}, and found {heads} in an extract.", "green")


def _show(found: projections.Verification, json: bool) -> None:
    """The problems, which end the command, or else the heads."""
    if json:
        say(to_json({"ok": found.ok, **named(found), "heads": [str(head) for head in found.heads]}))
    else:
        write_lines(visible(str(line)) for line in found.problems or found.heads)
    if not found.ok:
        note(f"Verification failed: {counted(len(found.problems), 'problem')}.", "red")
        raise typer.Exit(REFUSED)
