"""What became of a command or of a batch, on screen and as JSON."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import is_dataclass
from typing import Annotated, cast

import typer

from ....domain import Fault, Register, Rejected, Termination
from ....domain.commands import MarkCorrespondenceHandled
from ....domain.commands.requests import Outcome
from ....domain.events.clearing.obligations import Net
from ..sheets.batch_reading import Batch
from ..sheets.fields import flag_of
from ..sheets.json_reading import Place
from .records import Grid, grid, json_array, named, spelled, to_json
from .tables import write_table
from .terminal import counted, note, say, visible, write_lines

RequestId = Annotated[
    str | None,
    typer.Option(metavar="ID", help="Makes a retry safe: a repeat prints the first result and changes nothing."),
]
Source = Annotated[
    str | None,
    typer.Option(metavar="NUMBER", help="The letter or application that this is keyed in from. It is marked handled."),
]

_REPEATED = "This request ID is a repeat, so nothing was applied. It was accepted the first time."


def warn_if_handled(register: Register, source: str | None) -> None:
    """One paper may be the source of several commands, but it may also be keyed in twice by mistake."""
    if source is None:
        return
    try:
        number = MarkCorrespondenceHandled(number=source).number
    except Rejected:  # as the command that names it will be
        return
    if (paper := register.as_of().correspondence(number)) and paper.handled_at:
        when = spelled(paper.handled_at.replace(microsecond=0))
        note(f"Warning: {number} was already handled, at {when}. Check that it is not keyed in twice.", "yellow")


def show_result(outcome: Outcome, json: bool) -> None:
    [result] = outcome.results
    if json:
        say(to_json({"accepted": True, "repeated": outcome.repeated, "result": result}))
        return
    if nets := _nets_in(result):
        write_table(grid(Net, nets))
    elif nets_by_member := _nets_by_member(result):
        write_table(nets_by_member)
    else:
        write_lines(map(visible, _told(result)))
    _note_accepted(outcome, "Accepted.")


def show_results(batch: Batch, outcome: Outcome, json: bool, dry_run: bool) -> None:
    members = (getattr(command, "member", None) for command in batch.commands)
    results = zip(batch.places, members, outcome.results, strict=True)
    if json:
        summary = {"accepted": True, "repeated": outcome.repeated, "dry_run": dry_run, "skipped": batch.titles}
        records = ({**_where(place), "member": member, "result": result} for place, member, result in results)
        write_lines(json_array(records, f'{to_json(summary).removesuffix("}")}, "results": ', "}"))
        return
    write_lines(
        visible(f"Line {place} ({member}): {text}" if member else f"Line {place}: {text}")
        for place, member, result in results
        for text in _told(result)
    )
    count = counted(len(batch.commands), "command")
    if dry_run:
        _note_accepted(outcome, f"Dry run: {count} would be accepted. Nothing was stored, and no number is reserved.")
    else:
        _note_accepted(outcome, f"Accepted {count} in one transaction.")


def _where(place: Place | None) -> dict[str, int | None]:
    if place is None:
        return {"line": None}
    return {"line": place.line} if place.item is None else {"line": place.line, "item": place.item}


def _note_accepted(outcome: Outcome, text: str) -> None:
    if outcome.repeated:
        note(_REPEATED, "yellow")
    else:
        note(text, "green")


def _nets_in(result: object) -> list[Net]:
    items = cast("Sequence[object]", result) if isinstance(result, tuple | list) else ()
    return [item for item in items if isinstance(item, Net)]


def _nets_by_member(result: object) -> Grid | None:
    if not isinstance(result, Mapping):
        return None
    by_member = cast("Mapping[str, object]", result)
    rows = [[member, *row] for member, nets in by_member.items() for row in grid(Net, _nets_in(nets)).rows]
    return Grid(["member", *grid(Net, []).columns], iter(rows)) if rows else None


def _told(result: object) -> Iterator[str]:
    if isinstance(result, Termination):
        for order in result.ordered:
            yield f"{order.tca}: {order.amount:f} {order.currency} ordered to {order.account} as {order.document_no}"
        for left in result.stayed:
            yield f"{left.tca}: {left.amount:f} {left.currency} stayed ({left.reason.replace('_', ' ')})"
        for held in result.securities:
            yield f"{held.tca}: {held.quantity:f} {held.security} stayed"
    elif is_dataclass(result):
        yield from (f"{name}: {spelled(value)}" for name, value in named(result).items())
    elif isinstance(result, Mapping):
        for member, own in cast("Mapping[str, object]", result).items():
            yield from (f"{member}: {text}" for text in _told(own))
    elif isinstance(result, tuple | list):
        for item in cast("Sequence[object]", result):
            yield ", ".join(_told(item))
    elif result is not None:
        yield spelled(result)


def show_refusal(rejected: Rejected, json: bool) -> None:
    if json:
        say(to_json({"accepted": False, "faults": [_record(fault) for fault in rejected.faults]}))
        return
    for fault in rejected.faults:
        _note_fault(fault, [flag_of(fault.field)] if fault.field else [])


def show_refusals(batch: Batch, json: bool) -> None:
    faults = [(place, fault) for place, rejected in batch.refusals for fault in rejected.faults]
    if json:
        records = [_where(place) | _record(fault) for place, fault in faults]
        say(to_json({"accepted": False, "skipped": batch.titles, "faults": records}))
        return
    for place, fault in faults:
        _note_fault(fault, [each for each in (place and f"line {place}", fault.field) if each])
    note("Nothing was applied.", "red")


def _record(fault: Fault) -> dict[str, object]:
    return {"code": fault.code, "field": fault.field, "description": fault.text()}


def _note_fault(fault: Fault, places: list[str]) -> None:
    where = f"{', '.join(places)}: " if places else ""
    note(f"Refused ({fault.code.value} {fault.code.name}): {where}{fault.text()}", "red")
