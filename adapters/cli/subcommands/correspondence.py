"""The staff's commands for letters and paper applications: `correspondence` and `answer-replacement`."""

from pathlib import Path
from typing import Annotated

import typer

from .... import projections
from ....domain import CorrespondenceView, Register
from ....domain.journal.entries import HOUSE
from ...messages.files import write_answer
from ...messages.word.replacement_answer import replacement_answer
from .. import moments
from ..options import Json, Language, Member, Output, store_of
from ..output.records import grid, json_array
from ..output.tables import write_table
from ..output.terminal import say, write_bytes, write_lines


def correspondence(
    context: typer.Context,
    number: Annotated[str | None, typer.Argument(metavar="[NUMBER]", help="Fetch this one, handled or not.")] = None,
    member: Annotated[
        str | None, typer.Option("--member", metavar="ID", help="List one member's, or with house unknown senders'.")
    ] = None,
    json: Json = False,
    output: Output = None,
) -> None:
    """List the letters, attachments and paper applications that wait for the staff, or fetch one.

    One leaves the list by `mark-correspondence-handled`, or when a command names it as its `--source`.

    clearing-register correspondence
    clearing-register correspondence ALFAK-5-1 --output letter.pdf
    """
    if number is not None and (member or json):
        raise ValueError("A number fetches one file as it was received. Leave --member and --json out.")
    with store_of(context).open() as register:
        if number is not None:
            write_bytes(_content_of(register, number), output)
            return
        state = register.as_of()
        if member not in (None, HOUSE) and state.member(member) is None:
            raise ValueError(f"There is no member {member!r}. `show members` lists them.")
        waiting = state.unhandled_correspondence(member)
    if json:
        write_lines(json_array(waiting), output)
    else:
        write_table(grid(CorrespondenceView, waiting), output)


def _content_of(register: Register, number: str) -> bytes:
    found = register.as_of().correspondence(number)
    if found is None:
        raise ValueError(f"There is no correspondence {number!r}. Give the number on its receipt.")
    return projections.stored_file(register, found.journal, found.entry).content or b""


def answer_replacement(
    context: typer.Context,
    member: Member,
    day: Annotated[str, typer.Option(metavar="YYYY-MM-DD", help="The day on which it was decided.")],
    number: Annotated[int, typer.Option("--number", metavar="NUMBER", help="Its number within that day.")],
    outbox: Annotated[Path, typer.Option(metavar="FOLDER", help="Where the answer goes.")] = Path(),
    language: Language = None,
) -> None:
    """Write the Word answer to a currency replacement that was executed or declined.

    clearing-register answer-replacement --member ALFAK --day 2026-03-02 --number 1 --outbox answers
    """
    with store_of(context).open() as register:
        answer = replacement_answer(register, member, moments.day(day), number, language=language)
    say(str(write_answer(outbox, answer)))
