"""The auditor's commands: `history`, `fetch` and `diff`."""

import re
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from .... import projections
from ....domain import Register, Rejected
from ....domain.journal.entries import HOUSE, FileAnswered
from ....domain.rulebooks.catalogue import rulebook_named
from .. import moments
from ..options import AnyMember, Json, Output, store_of
from ..output.records import grid, json_array, named, spelled
from ..output.tables import write_table
from ..output.terminal import note, progress, visible, with_progress, write_bytes, write_lines

_LONGEST_HEADER = 500  # bytes

Journal = Annotated[
    str,
    typer.Option(
        "--member", metavar="ID", help="A member, or house for the calendar, securities and files of no member."
    ),
]


def history(
    context: typer.Context,
    member: Annotated[
        str | None, typer.Option(metavar="ID", help="A member, or house for what is no member's. All by default.")
    ] = None,
    since: Annotated[str | None, typer.Option(metavar="DAY|MOMENT", help="Only from this on.")] = None,
    until: Annotated[str | None, typer.Option(metavar="DAY|MOMENT", help="Only up to this, which is included.")] = None,
    actor: Annotated[str | None, typer.Option(metavar="NAME", help="Only what this actor did.")] = None,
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
    """Tell what happened to a member, to one thing of its or to all: when, from when, and on whose word.

    clearing-register history --member ALFAK --tca OWN1
    clearing-register history --member ALFAK --refused
    clearing-register history --since 2026-03-03 --until 2026-03-03 --actor "night desk"
    clearing-register history --member ALFAK --html alfak.html
    """
    if html and (refused or json or (since, until, actor) != (None, None, None)):
        raise ValueError(
            "A timeline is a web page with everything on it. Leave --refused, --since, --until, --actor and --json out."
        )
    if html and (trade_no, security) != (None, None):
        raise ValueError("A timeline draws no single trade or security. Leave --html out.")
    first, last = (None if text is None else moments.day_or_moment(text) for text in (since, until))
    with store_of(context).open() as register:
        if html:
            from ...timeline import timeline_html

            if member is None:
                raise ValueError("A timeline is of one member. Give --member.")
            with progress("Drawing the timeline"):
                page = timeline_html(register, member, tca=tca, account=account, order=order, short_code=short_code)
            write_bytes(page.encode(), html)
            return
        asked = partial(projections.history, register, since=first, until=last, actor=actor)
        found = asked(
            member, tca=tca, account=account, order=order, short_code=short_code, trade_no=trade_no, security=security
        )
        changes = (change for change in with_progress("Reading history", found) if change.refused or not refused)
        write_lines(json_array(named(change, "event") for change in changes) if json else _told(changes, not member))
        if refused and member and member != HOUSE:
            _point_to_the_house(register, member, asked(HOUSE))


def _told(changes: Iterable[projections.Change], with_journal: bool) -> Iterator[str]:
    change = None
    for change in changes:
        cause = f"{change.cause} of {change.cause.journal}" if with_journal else change.cause
        later = change.effective_at not in (None, change.recorded_at)
        yield visible(f"{spelled(change.recorded_at)}  {change.text}")
        yield visible(f"    {cause}" + (f"; in effect from {spelled(change.effective_at)}" if later else ""))
    if change is None:
        note("Nothing is recorded.")


def _point_to_the_house(register: Register, member: str, of_the_house: Iterable[projections.Change]) -> None:
    """A file that is unreadable, misaddressed or from an unknown sender is in no member's journal."""
    view = register.as_of().member(member)
    names = {member, view.edms_code if view else member}
    refused = dict.fromkeys(change.cause.entry for change in of_the_house if change.refused)
    if own := [n for n in refused if names & _senders(projections.stored_file(register, HOUSE, n), register.rulebook)]:
        note(
            f"{len(own)} file(s) that seem to be {member}'s were refused under {HOUSE}, as "
            f"{'entry' if len(own) == 1 else 'entries'} {', '.join(map(str, own))}. "
            f"See: clearing-register history --member {HOUSE} --refused"
        )


def _senders(file: FileAnswered, rulebook: str) -> set[str]:
    """The firm in its address and the sender in its header. Of a header that cannot be read, any word may be that."""
    from ...messages.addressing import firm_of
    from ...messages.reading import read_file

    content = file.content or b""
    try:
        words = [read_file(content, rulebook_named(rulebook)).sender]
    except Rejected:
        header = content[:_LONGEST_HEADER].replace(b"\0", b"").partition(b"\n")[0]  # UTF-16 is half zeros
        words = re.findall("[A-Za-z0-9+_-]+", header.decode("latin-1"))
    return {firm_of(file.sender or ""), *map(str.upper, words)}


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
