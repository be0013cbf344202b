"""The `verify` command."""

from pathlib import Path
from typing import Annotated

import typer

from .... import projections
from ...messages.files import read_message
from ..options import Json, store_of
from ..output.records import named, to_json
from ..output.terminal import REFUSED, counted, note, progress, say, visible, write_lines
from ..sheets.csv_reading import decoded


def verify(
    context: typer.Context,
    heads: Annotated[
        Path | None,
        typer.Option(exists=True, dir_okay=False, metavar="FILE", help="The heads that an earlier run printed."),
    ] = None,
    json: Json = False,
) -> None:
    """Read the whole log and check its hash chains and its money. Prints the chains' heads, or what is wrong.

    Keep the heads elsewhere: given back later, they expose a cut-off tail or a rewritten chain.

    clearing-register verify > heads.txt
    clearing-register verify --heads heads.txt
    """
    saved = decoded(read_message(heads)).split() if heads else []
    if heads and not saved:
        raise ValueError(f"{heads} holds no heads. Give a file that an earlier `verify` printed.")
    with store_of(context).open() as register, progress("Verifying") as advance:
        found = projections.verify(register, saved, advance)
    if json:
        say(to_json({"ok": found.ok, **named(found), "heads": [str(head) for head in found.heads]}))
    else:
        write_lines(visible(str(line)) for line in found.problems or found.heads)
    if not found.ok:
        note(f"Verification failed: {counted(len(found.problems), 'problem')}.", "red")
        raise typer.Exit(REFUSED)
    note(f"Verified {counted(found.rows, 'row')} of {counted(len(found.heads), 'journal')}.", "green")
