"""Views and report rows as named values: nested for JSON, flat for tables and CSV."""

import datetime as dt
import json
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import fields, is_dataclass
from decimal import Decimal
from enum import Enum
from functools import cache
from typing import Any, NamedTuple, cast, get_args, get_origin, get_type_hints

from ....domain import ASTANA, Balance


@cache
def _fields(kind: Any) -> tuple[str, ...]:
    """None unless it is a dataclass or a named tuple."""
    names = tuple(field.name for field in fields(kind)) if is_dataclass(kind) else getattr(kind, "_fields", ())
    return (*names[:3], "available", *names[3:]) if kind is Balance else names


def named(record: object, *without: str) -> dict[str, Any]:
    return {name: getattr(record, name) for name in _fields(type(record)) if name not in without}


def plain(value: object) -> Any:
    """What JSON can hold. An amount is a string, so that no reader makes a float of it."""
    match value:
        case Enum():
            return value.value
        case None | str() | int() | float():
            return value
        case Decimal():
            return f"{value:f}"
        case dt.datetime():
            return value.astimezone(ASTANA).isoformat()
        case Mapping():
            return {str(key): plain(item) for key, item in cast("Mapping[object, object]", value).items()}
        case _ if _fields(type(value)):
            return plain(named(value))
        case tuple() | list():
            return [plain(item) for item in cast("Iterable[object]", value)]
        case _:
            return str(value)


def to_json(value: object) -> str:
    return json.dumps(plain(value))


def json_array(items: Iterable[object], opening: str = "", closing: str = "") -> Iterator[str]:
    """One item a line, so that millions can stream."""
    line, comma = f"{opening}[", ""
    for item in items:
        text = to_json(item)
        yield line + comma
        line, comma = text, ","
    yield line
    yield f"]{closing}"


def spelled(value: object) -> str:
    """A value in one cell. A moment is Astana's, in the form that `--at` takes."""
    match value:
        case None:
            return ""
        case bool():
            return "Y" if value else "N"
        case dt.datetime():
            return value.astimezone(ASTANA).replace(tzinfo=None).isoformat(" ")
        case Mapping():
            return spelled(list(cast("Mapping[object, object]", value).items()))
        case tuple() | list():
            items = cast("Iterable[Any]", value)
            return ", ".join(" ".join(map(spelled, _parts(item))) for item in items)
        case _:
            return str(plain(value))


def _parts(item: Any) -> Iterable[object]:
    return cast("Iterable[object]", item) if isinstance(item, tuple) else named(item).values() or [item]


class Grid(NamedTuple):
    columns: list[str]
    rows: Iterator[list[object]]


def narrowed(whole: Grid, columns: Mapping[str, str]) -> Grid:
    """Only some columns, each under a heading of its own."""
    places = [whole.columns.index(column) for column in columns.values()]
    return Grid(list(columns), ([row[at] for at in places] for row in whole.rows))


def grid(kind: type, records: Iterable[Any]) -> Grid:
    """The columns follow from the type alone. A report's row is repeated for each of its inner rows."""
    columns, cells = _flat(kind)
    for name, hint in get_type_hints(kind).items():
        if get_origin(hint) is tuple and hasattr(inner := get_args(hint)[0], "_fields"):
            at, blank = columns.index(name), [None] * len(inner._fields)
            columns[at : at + 1] = [f"{name}.{field}" for field in inner._fields]
            rows = map(cells, records)
            return Grid(columns, ([*row[:at], *part, *row[at + 1 :]] for row in rows for part in row[at] or [blank]))
    return Grid(columns, map(cells, records))


def _flat(kind: type) -> tuple[list[str], Callable[[Any], list[Any]]]:
    """A nested record, such as a TCA's terms, is spread over columns of its own."""
    hints, paths = get_type_hints(kind), list[tuple[str, ...]]()
    for name in _fields(kind):
        nested = next((part for part in (hints[name], *get_args(hints[name])) if is_dataclass(part)), None)
        paths += [(name, field) for field in _fields(nested)] or [(name,)]

    def cell(record: Any, path: tuple[str, ...]) -> Any:
        for name in path:
            record = None if record is None else getattr(record, name)
        return record

    return [".".join(path) for path in paths], lambda record: [cell(record, path) for path in paths]
