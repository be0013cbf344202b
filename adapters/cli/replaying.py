"""The `replay` command."""

from collections import Counter
from collections.abc import Iterable, Iterator

import typer

from ..replaying.auditing import Discrepancy, replay
from .options import Json, store_of
from .records import json_array
from .terminal import REFUSED, counted, note, progress, visible, write_lines


def replay_(context: typer.Context, json: Json = False) -> None:
    """Decide every stored file and command again, and list what comes out otherwise. Nothing is written.

    It finds an event that was altered with its hashes made good, which `verify` cannot. The exit code is 1 unless
    a rule that has since changed may explain all that is listed.

    clearing-register replay
    """
    may_be_rule = Counter[bool]()

    def tallied(found: Iterable[Discrepancy]) -> Iterator[Discrepancy]:
        for discrepancy in found:
            may_be_rule[discrepancy.may_be_changed_rule] += 1
            yield discrepancy

    with store_of(context).open() as register, progress("Replaying") as advance:
        found = tallied(replay(register, advance))
        write_lines(json_array(found) if json else (visible(str(discrepancy)) for discrepancy in found))
    if may_be_rule[True]:
        note(f"{counted(may_be_rule[True], 'difference')} may come from changed rules. Review each.", "yellow")
    if may_be_rule[False]:
        note(f"Replay failed: no change of rules explains {counted(may_be_rule[False], 'difference')}.", "red")
        raise typer.Exit(REFUSED)
    if not may_be_rule:
        note("Everything is as its file or command gives it.", "green")
