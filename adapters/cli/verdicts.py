"""What became of a command or of a batch, on screen and as JSON."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import is_dataclass
from typing import Annotated, cast

import typer

from ...domain import Fault, Rejected, Termination
from ...domain.commands.requests import Outcome
from ...domain.events.clearing.obligations import Net
from .fields import flag_of
from .records import grid, json_array, named, spelled, to_json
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


def show_result(outcome: Outcome, json: bool) -> None:
    [result] = outcome.results
    if json:
        say(to_json({"accepted": True, "repeated": outcome.repeated, "result": result}))
        return
    if nets := _nets_in(result):
        write_table(grid(Net, nets))
    else:
        write_lines(map(visible, _told(result)))
    _note_accepted(outcome, "Accepted.")


def show_results(outcome: Outcome, lines: Sequence[int], json: bool) -> None:
    """`lines` has the line of the file on which each command stood."""
    results = zip(lines, outcome.results, strict=True)
    if json:
        opening = f'{{"accepted": true, "repeated": {to_json(outcome.repeated)}, "results": '
        write_lines(json_array(({"line": line, "result": result} for line, result in results), opening, "}"))
        return
    write_lines(visible(f"Line {line}: {text}") for line, result in results for text in _told(result))
    _note_accepted(outcome, f"Accepted {counted(len(lines), 'command')} in one transaction.")


def _note_accepted(outcome: Outcome, text: str) -> None:
    if outcome.repeated:
        note(_REPEATED, "yellow")
    else:
        note(text, "green")


def _nets_in(result: object) -> list[Net]:
    items = cast("Sequence[object]", result) if isinstance(result, tuple) else ()
    return [item for item in items if isinstance(item, Net)]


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
    elif isinstance(result, tuple):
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


def show_refusals(refusals: Mapping[int | None, Rejected], json: bool) -> None:
    """A batch's refusals by the line of the file, or under None if it is refused as a whole."""
    faults = [(line, fault) for line, rejected in refusals.items() for fault in rejected.faults]
    if json:
        say(to_json({"accepted": False, "faults": [{"line": line, **_record(fault)} for line, fault in faults]}))
        return
    for line, fault in faults:
        _note_fault(fault, [place for place in (line and f"line {line}", fault.field) if place])
    note("Nothing was applied.", "red")


def _record(fault: Fault) -> dict[str, object]:
    return {"code": fault.code, "field": fault.field, "description": fault.text()}


def _note_fault(fault: Fault, places: list[str]) -> None:
    where = f"{', '.join(places)}: " if places else ""
    note(f"Refused ({fault.code.value} {fault.code.name}): {where}{fault.text()}", "red")
