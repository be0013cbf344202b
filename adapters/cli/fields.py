"""A command's fields as an operator writes them, in an option or in a cell. The command itself checks them."""

import re
from collections.abc import Callable, Mapping
from enum import Enum, auto
from functools import cache, partial
from typing import Any, cast, get_args, get_origin

from ...domain import Rejected, ResultCode
from ...domain.commands import Command
from ...domain.values.words import Words
from . import moments

_FLAGS = {"y": True, "yes": True, "true": True, "1": True, "n": False, "no": False, "false": False, "0": False}


class Shape(Enum):
    TEXT = auto()
    FLAG = auto()
    WHOLE = auto()
    DAY = auto()
    MOMENT = auto()


# By name, since freezegun swaps the classes of time.
_SHAPES = {
    "bool": Shape.FLAG,
    "int": Shape.WHOLE,
    "date": Shape.DAY,
    "FakeDate": Shape.DAY,
    "datetime": Shape.MOMENT,
    "FakeDatetime": Shape.MOMENT,
}
_SPELLINGS = {
    Shape.DAY: Words("a day, as 2026-03-04", "дата, например 2026-03-04"),
    Shape.MOMENT: Words("a moment, as 2026-03-04 15:00", "дата и время, например 2026-03-04 15:00"),
}


def name_of(kind: type[Command]) -> str:
    """`PostEntry` is `post-entry`."""
    return re.sub("(?<=.)(?=[A-Z])", "-", kind.__name__).lower()


def flag_of(field: str) -> str:
    return "--" + field.replace("_", "-")


def parts_of(kind: type[Command], field: str) -> list[Any]:
    """Everything that a field's annotation is built of: `tuple` and `int`, say."""
    parts: list[Any] = []
    pending: list[Any] = [kind.model_fields[field].annotation]
    while pending:
        parts.append(part := pending.pop())
        if origin := get_origin(part):
            pending += [origin, *get_args(part)]
    return parts


def shape_of(kind: type[Command], field: str) -> Shape:
    """Of a list, that of its items."""
    names = (getattr(part, "__name__", "") for part in parts_of(kind, field))
    return next((_SHAPES[name] for name in names if name in _SHAPES), Shape.TEXT)


class UnreadableTimeError(ValueError):
    """A day or a moment that cannot be read. A batch lists it among its lines' other faults, as `refusal`."""

    def __init__(self, field: str, value: object, shape: Shape, reason: ValueError) -> None:
        super().__init__(f"{field}: {reason}")
        self.refusal = Rejected(ResultCode.BAD_FORMAT, field, value=value, expected=_SPELLINGS[shape])


def command_from(kind: type[Command], given: Mapping[str, object]) -> Command:
    """Raises `Rejected` or `UnreadableTimeError`."""
    fields = dict(given)
    for field, read in _readers(kind).items():
        if fields.get(field) not in (None, "", "-"):
            try:
                fields[field] = read(fields[field])
            except ValueError as error:
                raise UnreadableTimeError(field, fields[field], shape_of(kind, field), error) from None
    return kind(**fields)


@cache
def _readers(kind: type[Command]) -> dict[str, Callable[[object], object]]:
    """How to read each field that does not take plain text."""
    readers: dict[str, Callable[[object], object]] = {}
    for field in kind.model_fields:
        shape = shape_of(kind, field)
        if tuple in parts_of(kind, field):
            readers[field] = partial(_several, shape)
        elif shape is not Shape.TEXT:
            readers[field] = partial(_one, shape)
    return readers


def _several(shape: Shape, given: object) -> object:
    items = cast("list[object]", given) if isinstance(given, list) else [given]
    values: list[object] = []
    for item in items:
        values += item.replace(",", " ").split() if isinstance(item, str) else [item]
    return tuple(_one(shape, value) for value in values)


def _one(shape: Shape, given: object) -> object:
    match shape:
        case Shape.DAY:
            return moments.day(str(given))
        case Shape.MOMENT:
            return moments.exact_moment(str(given))
        case Shape.FLAG if isinstance(given, str):
            return _FLAGS.get(given.lower(), given)
        case Shape.WHOLE if isinstance(given, str) and re.fullmatch("-?[0-9]{1,20}", given):
            return int(given)
        case _:
            return given
