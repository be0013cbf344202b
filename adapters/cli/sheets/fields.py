"""A command's fields as an operator writes them, in an option or in a cell. The command itself checks them."""

import datetime as dt
import re
from collections.abc import Callable, Mapping
from decimal import Decimal
from difflib import get_close_matches
from enum import Enum, auto
from functools import cache, partial
from typing import Any, Literal, NamedTuple, Self, cast, get_args, get_origin

from ....domain import Fault, Rejected, ResultCode, commands
from ....domain.commands import Command
from ....domain.values.formats import ANY_TEXT, Number, Text
from ....domain.values.words import Words
from .. import moments

_MOST_FAULTS = 100  # a list has one for each bad value
_YES, _NO = ("y", "yes", "true", "истина", "1"), ("n", "no", "false", "ложь", "0")
_FLAGS = dict.fromkeys(_YES, True) | dict.fromkeys(_NO, False)


class Shape(Enum):
    TEXT = auto()
    NUMBER = auto()
    FLAG = auto()
    WHOLE = auto()
    DAY = auto()
    MOMENT = auto()


_NUMERIC = (Shape.NUMBER, Shape.WHOLE)


class Format(NamedTuple):
    """What a reader of cells must know of a field: the `size` of text, or the `places` of a number.

    An `unpadded` code never starts with a zero.
    """

    shape: Shape | None
    size: int = 0
    places: int = 0
    unpadded: bool = False

    @classmethod
    def of_text(cls, field: str, size: int) -> Self:
        return cls(Shape.TEXT, size, unpadded=field == "type")

    @property
    def is_numeric(self) -> bool:
        return self.shape in _NUMERIC


ANY_FORMAT = Format(None)  # of a cell that is left to the command, such as one for a field that it lacks

# A bool is an int, and a datetime is a date, so each comes first.
_SHAPES = (
    (bool, Shape.FLAG),
    (int, Shape.WHOLE),
    (Decimal, Shape.NUMBER),
    (dt.datetime, Shape.MOMENT),
    (dt.date, Shape.DAY),
)
_SPELLINGS = {
    Shape.DAY: Words("a day, as 2026-03-04 or 04.03.2026", "дата, например 2026-03-04 или 04.03.2026"),
    Shape.MOMENT: Words("a moment, as 2026-03-04 15:00", "дата и время, например 2026-03-04 15:00"),
    Shape.FLAG: Words("Y or N", "Y или N"),
}
_QUOTED = Words("text. Quote it, since a JSON number may have lost zeros", "текст. Возьмите значение в кавычки")


def name_of(kind: type[Command]) -> str:
    """`PostEntry` is `post-entry`."""
    return re.sub("(?<=.)(?=[A-Z])", "-", kind.__name__).lower()


@cache
def kinds() -> dict[str, type[Command]]:
    """Every command, under its subcommand's name and under its class's."""
    exported: list[type[Command]] = [getattr(commands, name) for name in commands.__all__]
    return {name: kind for kind in exported if kind is not Command for name in (name_of(kind), kind.__name__)}


def kind_named(name: str) -> type[Command]:
    if kind := kinds().get(name):
        return kind
    [nearest] = get_close_matches(name[:80].lower(), filter(str.islower, kinds()), 1, cutoff=0)
    raise ValueError(f"command: there is none called {name[:80]!r}. The nearest is {nearest}.")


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
    classes = [part for part in parts_of(kind, field) if isinstance(part, type)]
    return next((shape for base, shape in _SHAPES if any(issubclass(each, base) for each in classes)), Shape.TEXT)


@cache
def formats_of(kind: type[Command]) -> dict[str, Format]:
    formats: dict[str, Format] = {}
    for field in kind.model_fields:
        match kind._format_of(field):
            case Number(places=places):
                formats[field] = Format(Shape.NUMBER, places=places)
            case Text(size=size):
                formats[field] = Format.of_text(field, size)
            case _ if shape_of(kind, field) is Shape.WHOLE and tuple in parts_of(kind, field):
                formats[field] = ANY_FORMAT  # in a list, 1 100 and 1,0 are two numbers
            case _:
                formats[field] = Format(shape_of(kind, field))
    return formats


def meaning_of(kind: type[Command], field: str) -> str:
    return kind.model_fields[field].description or ""


def hints_of(kind: type[Command], name: str) -> list[str]:
    """What may be written in a field, and what holds if nothing is."""
    field, parts, format = kind.model_fields[name], parts_of(kind, name), kind._format_of(name)
    hints = [] if format is None or format.expected is ANY_TEXT else [format.expected.en]
    hints += [f"one of {', '.join(map(str, get_args(part)))}" for part in parts if get_origin(part) is Literal]
    if tuple in parts:
        hints.append("several are separated by commas")
    if not field.is_required() and field.default is not None:
        default = ("yes" if field.default else "no") if bool in parts else field.default
        hints.append(f"{default} by default")
    return hints


def cell_hint_of(kind: type[Command], field: str) -> str:
    """A cell must also be told how to spell what an option shows in its own form."""
    spelling = _SPELLINGS.get(shape_of(kind, field))
    return "; ".join([*([spelling.en] if spelling else []), *hints_of(kind, field)])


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
    try:
        return kind(**fields)
    except Rejected as rejected:
        raise Rejected._of(_with_advice(kind, fault) for fault in rejected.faults[:_MOST_FAULTS]) from None


def _with_advice(kind: type[Command], fault: Fault) -> Fault:
    """Only JSON can give a number for text."""
    value, format = fault.values.get("value"), formats_of(kind).get(fault.field or "", ANY_FORMAT)
    if format.shape is Shape.TEXT and type(value) in (int, Decimal):
        return Fault(ResultCode.BAD_FORMAT, fault.field, {"value": value, "expected": _QUOTED})
    return fault


@cache
def _readers(kind: type[Command]) -> dict[str, Callable[[object], object]]:
    """How to read each field that does not take plain text."""
    readers: dict[str, Callable[[object], object]] = {}
    for field in kind.model_fields:
        shape = shape_of(kind, field)
        if tuple in parts_of(kind, field):
            readers[field] = partial(_several, shape)
        elif shape not in (Shape.TEXT, Shape.NUMBER):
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
