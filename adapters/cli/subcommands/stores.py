"""Commands that make or copy a whole store."""

import sys
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from ....domain import StorageError
from ....domain.register import require_clock_allowed
from ...closing.extracts import write_extract
from ...storage.export import export_log, import_log
from ...storage.opening import open_register
from .. import moments
from ..options import AnyMember, Output, store_of
from ..output.terminal import REFUSED, counted, destination, note, progress, say


def init(
    context: typer.Context,
    rulebook: Annotated[str, typer.Option(metavar="its|spb", help="Whose rules the store follows, for good.")] = "its",
    sandbox: Annotated[bool, typer.Option("--sandbox", help="A store for rehearsal, which accepts --now.")] = False,
) -> None:
    """Create a new store. An existing one is refused.

    clearing-register init --store register.db
    clearing-register init --store rehearsal.db --rulebook spb --sandbox
    clearing-register init --store register.db --key-file register.key
    """
    store = store_of(context)
    require_clock_allowed(store.now, sandbox)
    with suppress(StorageError), open_register(store.location, create=False, cipher=store.cipher):
        raise ValueError("This store exists already, and was left as it is. Name a new one.")
    with store.open(rulebook, create=True, sandbox=sandbox) as register:
        say(f"Created a {'sandbox' if register.sandbox else 'real'} store under the {register.rulebook} rulebook.")
    if store.cipher:
        say("It is encrypted. Keep a copy of the key: nothing can be read without it.")


def export(
    context: typer.Context,
    output: Output = None,
    member: AnyMember = None,
    since: Annotated[
        str | None, typer.Option(metavar="YYYY-MM-DD", help="The first day of a member's extract.")
    ] = None,
) -> None:
    """Write the whole log as JSON Lines, for a backup or a move, or one member's journal, for that member.

    clearing-register export --output register.jsonl
    clearing-register export --member ALFAK --since 2026-03-02 --output alfak.jsonl
    """
    if since is not None and member is None:
        raise ValueError("Only a member's extract can start at a day. Give --member, or leave --since out.")
    first_day = None if since is None else moments.day(since)
    store = store_of(context)
    with (
        store.open() as register,
        destination(output) as file,
        progress("Exporting", wanted=output is not None or not sys.stdout.isatty()) as advance,
    ):
        if member is None:
            rows = export_log(register, file, advance)
        else:
            rows = write_extract(register, member, file, first_day, advance)
    note(f"Exported {counted(rows, 'row')}.")
    if store.cipher:
        note("The export is not encrypted. Protect it, or delete it once it is imported.")


def import_(
    context: typer.Context,
    file: Annotated[Path, typer.Argument(exists=True, dir_okay=False, metavar="FILE", help="What export wrote.")],
) -> None:
    """Fill a new store from an export, verifying it on the way. A cut or damaged export imports nothing.

    clearing-register import register.jsonl --store copy.db
    clearing-register import register.jsonl --store encrypted.db --key-file register.key
    """
    store = store_of(context)
    location, cipher = store.location, store.cipher
    if store.now:
        raise ValueError("An import keeps the times that were recorded. Leave --now out.")
    try:
        with progress("Importing") as advance:
            verification = import_log(file, location, advance, cipher=cipher)
    except ValueError as damage:
        note(str(damage), "red")
        raise typer.Exit(REFUSED) from None
    say(f"Imported and verified {counted(verification.rows, 'row')} of {counted(len(verification.heads), 'journal')}.")
