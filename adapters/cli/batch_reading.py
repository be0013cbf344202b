"""A batch file, JSON Lines or CSV, as commands."""

import io
import json
from collections.abc import Callable, Iterator
from decimal import Decimal
from difflib import get_close_matches
from functools import cache
from pathlib import Path
from typing import NamedTuple, cast

from ...domain import Rejected, commands
from ...domain.commands import Command
from ...domain.commands.requests import MOST_COMMANDS
from .csv_reading import decoded, read_sheet
from .fields import UnreadableTimeError, command_from, name_of
from .terminal import note

MOST_REFUSALS = 100
_SIZE_LIMIT = 256 * 2**20
_COMMAND = "command"

Fields = dict[str, object]


class Batch(NamedTuple):
    """By the line of the file: the commands, and the first refusals of those whose format is wrong."""

    commands: dict[int, Command]
    refusals: dict[int | None, Rejected]


def read_batch(file: Path, default: str | None, advance: Callable[[int, int | None], None]) -> Batch:
    """A line names its command, or else is of the `default` one. A file that cannot be read is a `ValueError`."""
    with file.open("rb") as opened:
        data = opened.read(_SIZE_LIMIT + 1)
    if default is not None:
        _kind_named(default)
    text = decoded(data, size_limit=_SIZE_LIMIT)
    is_json = text.lstrip().startswith(("{", "[")) or file.suffix.lower() in (".json", ".jsonl", ".ndjson")
    batch = Batch({}, {})
    for count, (line, fields) in enumerate(_json_lines(text) if is_json else _csv_rows(data), 1):
        if count > MOST_COMMANDS:
            raise ValueError(f"Line {line}: a batch holds at most {MOST_COMMANDS:,} commands. Split the file.")
        try:
            batch.commands[line] = _command(fields, default)
        except Rejected as rejected:
            batch.refusals[line] = rejected
            if len(batch.refusals) == MOST_REFUSALS:
                break
        except ValueError as error:
            raise ValueError(f"Line {line}, {error}") from None
        if not count % 1000:
            advance(count, None)
    if not batch.commands and not batch.refusals:
        raise ValueError(f"{file} holds no commands.")
    return batch


def _command(fields: Fields, default: str | None) -> Command:
    name = fields.pop(_COMMAND, default)
    if not isinstance(name, str):
        raise ValueError(f"{_COMMAND}: none is named. Name it there, as in post-entry, or give --command.")
    try:
        return command_from(_kind_named(name), fields)
    except UnreadableTimeError as error:
        raise error.refusal from None


@cache
def _kinds() -> dict[str, type[Command]]:
    exported: list[type[Command]] = [getattr(commands, name) for name in commands.__all__]
    return {name_of(kind): kind for kind in exported if kind._handle is not Command._handle}


@cache
def _kind_named(name: str) -> type[Command]:
    """As its subcommand or as its class is named."""
    for known, kind in _kinds().items():
        if name in (known, kind.__name__):
            return kind
    [nearest] = get_close_matches(name[:80].lower(), _kinds(), 1, cutoff=0)
    raise ValueError(f"{_COMMAND}: there is none called {name[:80]!r}. The nearest is {nearest}.")


def _csv_rows(data: bytes) -> Iterator[tuple[int, Fields]]:
    columns = {_COMMAND, *(field for kind in _kinds().values() for field in kind.model_fields)}
    rows, titles = read_sheet(data, sorted(columns), MOST_COMMANDS, size_limit=_SIZE_LIMIT)
    for line in titles:
        note(f"Line {line} was taken for a title, and left out.", "yellow")
    for line in list(rows):
        yield line, dict(rows.pop(line))


def _json_lines(text: str) -> Iterator[tuple[int, Fields]]:
    decoder = json.JSONDecoder(parse_float=Decimal, object_pairs_hook=_each_once)
    for line, written in enumerate(io.StringIO(text, newline=None), 1):
        if written.isspace():
            continue
        try:
            fields: object = decoder.decode(written)
        except json.JSONDecodeError as error:
            fault = f"{error.msg} at character {error.pos + 1}"
            raise ValueError(f"Line {line} is not JSON: {fault}. Write one object on each line.") from None
        except (ValueError, ArithmeticError, RecursionError) as error:
            raise ValueError(f"Line {line} cannot be read: {error}") from None
        if not isinstance(fields, dict):
            raise ValueError(f"Line {line} is not a JSON object. Write one on each line, with no [ ] around them.")
        yield line, cast("Fields", fields)


def _each_once(pairs: list[tuple[str, object]]) -> Fields:
    """JSON itself would keep the last of two amounts."""
    fields = dict(pairs)
    if len(fields) < len(pairs):
        names = [name for name, _ in pairs]
        repeated = next(name for name in names if names.count(name) > 1)
        raise ValueError(f"{repeated[:80]} is there twice. Keep one.")
    return fields
