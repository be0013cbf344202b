"""The commands that close days and reopen them: `close-day` and `correct-clock`."""

from typing import Annotated

import typer

from ....domain import Rejected, commands
from ....domain.journal.cut import Cut
from ....domain.journal.entries import HOUSE
from ....domain.register import internals
from ....domain.services.closing import journals_ahead
from ....domain.values.clock import DAY, day_of
from ...closing import job
from .. import moments
from ..options import Actor, ByAddress, Json, Language, Outbox, store_of
from ..output.outcomes import RequestId, Source, show_refusal, show_result, warn_if_handled
from ..output.records import named, to_json
from ..output.terminal import REFUSED, counted, note, progress, say, write_lines


def close_day(
    context: typer.Context,
    outbox: Outbox,
    day: Annotated[str | None, typer.Option(metavar="YYYY-MM-DD", help="Yesterday by default.")] = None,
    by_address: ByAddress = False,
    language: Language = None,
    actor: Actor = None,
    json: Json = False,
) -> None:
    """Close a day for good, and send each member its final package and its statement. Prints the heads to keep.

    It may be run again at any time, with the same `--outbox` and `--by-address`, and delivers each file once.

    clearing-register close-day --outbox reports --day 2026-03-02 > heads-2026-03-02.txt
    """
    with store_of(context).open_to_decide() as register, progress("Closing") as advance:
        asked = day_of(register.as_of().moment) - DAY if day is None else moments.day(day)
        try:
            closing = job.close_day(
                register, outbox, asked, actor=actor, language=language, by_address=by_address, progress=advance
            )
        except Rejected as rejected:
            show_refusal(rejected, json)
            raise typer.Exit(REFUSED) from None
    heads = [str(head) for head in closing.heads]
    if json:
        say(to_json(named(closing) | {"heads": heads}))
        return
    write_lines(heads)
    sent = f"{counted(len(closing.packages), 'package')} and {counted(len(closing.statements), 'statement')}"
    note(f"{closing.day} is closed. Delivered {sent} to {outbox}.", "green")


def correct_clock(
    context: typer.Context,
    reason: Annotated[str, typer.Option(metavar="VALUE", help="Why this is done. It is kept in the journal.")],
    journal: Annotated[
        str | None, typer.Option(metavar="VALUE", help="The member, or house, whose journal is ahead of the clock.")
    ] = None,
    reopen: Annotated[
        bool, typer.Option("--reopen", help="Correct every journal that is ahead, and void the closes of days to come.")
    ] = False,
    actor: Actor = None,
    request_id: RequestId = None,
    source: Source = None,
    json: Json = False,
) -> None:
    """Count a journal's entries that are ahead of the clock as made now. Nothing is removed or rehashed.

    Make sure first that this clock is right: one that is behind would take sound entries back with it.

    clearing-register correct-clock --journal ALFAK --reason "The server ran a year ahead"
    clearing-register correct-clock --reopen --reason "The nightly job ran a day ahead"
    """
    if journal is None and not reopen:
        raise ValueError("Name the journal with --journal, or give --reopen for all that are ahead.")
    with store_of(context).open_to_decide() as register:
        door = internals(register)
        ahead = journals_ahead(Cut.latest(door.store.recorder, HOUSE), door.store.now()) if reopen else []
        journals = dict.fromkeys([*filter(None, [journal]), *ahead]) or [HOUSE]  # which is refused as not ahead
        try:
            corrections = [commands.CorrectClock(journal=each, reason=reason, reopen=reopen) for each in journals]
            warn_if_handled(register, source)
            outcome = door.execute(corrections, actor, request_id, batch=reopen, source=source)
        except Rejected as rejected:
            show_refusal(rejected, json)
            raise typer.Exit(REFUSED) from None
    if reopen:
        note(f"Corrected {counted(len(journals), 'journal')}. Keep new heads: those of the wrong clock will fail.")
    show_result(outcome._replace(results=[None]), json)
