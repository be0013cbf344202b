"""A batch file, JSON or a sheet, as commands."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from difflib import get_close_matches
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

from ....domain import Rejected
from ....domain.commands import Command
from ....domain.commands.requests import MOST_COMMANDS
from ...messages.text import MEBIBYTE
from .. import moments
from .columns import Layout, Sheet, Title, column_name
from .fields import Format, Shape, UnreadableTimeError, command_from, formats_of, kind_named, kinds
from .json_reading import Entry, Place, json_entries, starts_as_json
from .sheet_files import content_of, read_sheet

MOST_REFUSALS = 100
_SIZE_LIMIT = 256 * MEBIBYTE
_JSON_ENDINGS = (".json", ".jsonl", ".ndjson")
_COMMAND = "command"
_ALMOST_THE_SAME = 0.9  # of two names, by difflib's ratio


class RefusedCommand(NamedTuple):
    """It has no `place` if the batch is refused as a whole."""

    place: Place | None
    rejected: Rejected


class Batch(NamedTuple):
    """The commands and the place of each, the first refusals of those whose format is wrong, and what was left out."""

    commands: list[Command]
    places: list[Place]
    refusals: list[RefusedCommand]
    titles: list[Title]


def read_batch(
    file: Path, default: str | None, ignored: Collection[str], advance: Callable[[int, int | None], None]
) -> Batch:
    """A line names its command, or else is of the `default` one. A file that cannot be read is a `ValueError`."""
    if default is not None:
        kind_named(default)
    entries, titles = _entries(file, default, ignored)
    batch = Batch([], [], [], titles)
    for count, (place, fields) in enumerate(entries, 1):
        try:
            batch.commands.append(_command(fields, default))
            batch.places.append(place)
        except Rejected as rejected:
            batch.refusals.append(RefusedCommand(place, rejected))
            if len(batch.refusals) == MOST_REFUSALS:
                break
        except ValueError as error:
            raise ValueError(f"Line {place}, {error}") from None
        if not count % 1000:
            advance(count, None)
    if not batch.commands and not batch.refusals:
        raise ValueError(f"{file} holds no commands.")
    return batch


def _entries(file: Path, default: str | None, ignored: Collection[str]) -> tuple[Iterable[Entry], list[Title]]:
    content = content_of(file, _SIZE_LIMIT)
    if isinstance(content, str) and (starts_as_json(content) or file.suffix.lower() in _JSON_ENDINGS):
        entries = json_entries(content, MOST_COMMANDS)
        return _without(ignored, entries) if ignored else entries, []
    columns = dict.fromkeys([_COMMAND, *(field for kind in kinds().values() for field in kind.model_fields)])
    layout = Layout(columns, ignored, MOST_COMMANDS, partial(_formats, default), partial(_faults, default))
    sheet = read_sheet(content, layout)
    return _drained(sheet), sheet.titles


def _without(ignored: Collection[str], entries: Iterable[Entry]) -> Iterator[Entry]:
    left_out = set(map(column_name, ignored))
    for place, fields in entries:
        yield Entry(place, {name: value for name, value in fields.items() if column_name(name) not in left_out})


def _drained(sheet: Sheet) -> Iterator[Entry]:
    """A row is let go once it is a command, so that a large batch is not held twice."""
    for line in list(sheet.rows):
        yield Entry(Place(line), dict(sheet.rows.pop(line)))


def _formats(default: str | None, row: Mapping[str, str]) -> Mapping[str, Format]:
    kind = kinds().get(row.get(_COMMAND, default or ""))
    return formats_of(kind) if kind else {}


def _faults(default: str | None, row: Mapping[str, str]) -> Collection[str | None]:
    """Of a line above the columns' names. One that names a command, even with a slip, is meant as one."""
    name = row.get(_COMMAND, "")
    if " " not in name and get_close_matches(name[:80], kinds(), cutoff=_ALMOST_THE_SAME):
        return []
    if not (kind := kinds().get(name or default or "")):
        return [_COMMAND, None]
    try:
        _command(dict(row), default)
    except Rejected as rejected:  # an unreadable day hides the other faults
        required = {field for field, info in kind.model_fields.items() if info.is_required()}
        return [*(fault.field for fault in rejected.faults), *required - row.keys()]
    return []


@cache
def _days_and_moments(kind: type[Command]) -> list[str]:
    return [field for field, format in formats_of(kind).items() if format.shape in (Shape.DAY, Shape.MOMENT)]


def _command(fields: dict[str, object], default: str | None) -> Command:
    name = fields.pop(_COMMAND, default)
    if not isinstance(name, str):
        raise ValueError(f"{_COMMAND}: none is named. Name it there, as in post-entry, or give --command.")
    kind = kind_named(name)
    for field in _days_and_moments(kind):
        if isinstance(text := fields.get(field), str):
            fields[field] = moments.year_first(text)
    try:
        return command_from(kind, fields)
    except UnreadableTimeError as error:
        raise error.refusal from None
