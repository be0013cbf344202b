"""The `replay` command."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Annotated

import typer

from ...replaying.auditing import Discrepancy, Unchecked, replay
from ..options import Json, store_of
from ..output.records import json_array
from ..output.terminal import REFUSED, counted, note, progress, visible, write_lines

After = Annotated[int, typer.Option(min=0, metavar="POSITION", help="Only the transactions that end after this row.")]
Upto = Annotated[int | None, typer.Option(min=0, metavar="POSITION", help="Only those that end at this row or before.")]


def replay_(context: typer.Context, after: After = 0, upto: Upto = None, json: Json = False) -> None:
    """Decide every stored file and command again, and list what comes out otherwise. Nothing is written.

    It finds an event that was altered with its hashes made good, which `verify` cannot. The exit code is 1 unless
    a rule that has since changed may explain all that is listed. `show store` gives the log's last position.

    clearing-register replay
    clearing-register replay --after 10 --upto 500
    """
    counts = Counter[str]()

    def tallied(found: Iterable[Discrepancy]) -> Iterator[Discrepancy]:
        for discrepancy in found:
            if discrepancy.may_be_changed_rule:
                counts["excused"] += 1
            else:
                counts["unchecked" if isinstance(discrepancy, Unchecked) else "unexplained"] += 1
            yield discrepancy

    with store_of(context).open() as register, progress("Replaying") as advance:
        found = tallied(replay(register, advance, after=after, upto=upto))
        write_lines(json_array(found) if json else (visible(str(discrepancy)) for discrepancy in found))
    if excused := counts["excused"]:
        note(f"{counted(excused, 'difference')} may come from changed rules. Review each.", "yellow")
    if unchecked := counts["unchecked"]:
        note(f"Replay is incomplete: an unknown command left {counted(unchecked, 'transaction')} unchecked.", "yellow")
    if unexplained := counts["unexplained"]:
        note(f"Replay failed: no change of rules explains {counted(unexplained, 'difference')}.", "red")
    if unchecked or unexplained:
        raise typer.Exit(REFUSED)
    if not excused:
        within = " in that range" if after or upto is not None else ""
        note(f"Everything{within} is as its file or command gives it.", "green")
