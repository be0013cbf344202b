"""Writing rows as the XML that an element declares. Every report spends most of its time here."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property, lru_cache, partial
from itertools import groupby
from operator import attrgetter
from typing import Any
from xml.sax.saxutils import escape

from .declarations import Attribute, Element, Field


class Writer:
    """An element's declaration, worked out once for all the rows that it will write."""

    def __init__(self, element: Element, depth: int) -> None:
        self._element, indent = element, "  " * depth
        self._start, self._end = f"{indent}<{element.tag}", f"{indent}</{element.tag}>\n"
        self._children = [Writer(child, depth + 1) for child in element.children]

    @cached_property
    def start_tag(self) -> Callable[[Any], str]:
        return _start_tag_of(self._start, self._element.attributes)

    @cached_property
    def _whole(self) -> Callable[[Any], str]:
        return self._with_children if self._children else _start_tag_of(self._start, self._element.attributes, "/>\n")

    def write(self, rows: Iterable[Any]) -> Iterator[str]:
        element = self._element
        if element.each:
            items = _getter(element.each)
            rows = (item for row in rows for item in items(row))
        if element.when:
            rows = filter(attrgetter(element.when), rows)
        return self._groups(rows) if element.group else map(self._whole, rows)

    def _with_children(self, row: Any) -> str:
        inner = "".join(line for child in self._children for line in child.write([row]))
        return f"{self.start_tag(row)}>\n{inner}{self._end}" if inner else f"{self.start_tag(row)}/>\n"

    def _groups(self, rows: Iterable[Any]) -> Iterator[str]:
        """Groups within groups are compared all at once, as most rows start none of them."""
        levels: list[Writer] = [self]
        while (inner := levels[-1]._children[0])._element.group:
            levels.append(inner)
        fields = [field for level in levels for field in level._fields()]
        opened: list[tuple[str, Any]] = []
        for alike in (group for _, group in groupby(rows, _getter(*fields))):
            first = next(alike)
            tags = [
                (level.start_tag(first), level._element.by and getattr(first, level._element.by)) for level in levels
            ]
            kept = 0  # how many of the outer elements stay open
            while kept < len(opened) and opened[kept] == tags[kept]:
                kept += 1
            yield from (level._end for level in reversed(levels[kept : len(opened)]))
            yield from (f"{tag}>\n" for tag, _ in tags[kept:])
            opened = tags
            yield inner._whole(first)
            yield from map(inner._whole, alike)
        yield from (level._end for level in reversed(levels[: len(opened)]))

    def _fields(self) -> list[Field]:
        shown = [attribute.field for attribute in self._element.attributes if attribute.field]
        return [*shown, self._element.by] if self._element.by else shown


def _getter(*fields: Field) -> Callable[[Any], Any]:
    names = [field for field in fields if isinstance(field, str)]
    if len(names) == len(fields):
        return attrgetter(*names)
    getters = [attrgetter(field) if isinstance(field, str) else field for field in fields]
    return getters[0] if len(getters) == 1 else lambda row: [get(row) for get in getters]


_QUOTES = {'"': "&quot;", "'": "&apos;"}
_HELPERS: dict[str, Any] = {
    "special": re.compile("""[&<>"']""").search,
    "escaped": partial(escape, entities=_QUOTES),
    "spelled": lru_cache(maxsize=1024)(str),
}
# How each type of value is written, as the inside of an f-string. A fixed value needs no escaping, and text may.
_SPELLINGS: dict[object, str] = {
    "decimal": "{value:f}",
    "date": "{spelled(value)}",
    "time": "{spelled(value)}",
    "datetime": "{value:%Y-%m-%d %H:%M:%S}",
    "integer": "{value}",
}
_FIXED_VALUE, _TEXT = "{value}", "{value if value.isalnum() or not special(value) else escaped(value)}"


def _start_tag_of(start: str, attributes: Iterable[Attribute], end: str = "") -> Callable[[Any], str]:
    """A function with one expression for all the attributes, which is three times as fast as a loop over them.

    It is compiled from the declarations alone, as a dataclass's methods are. No row's text ever becomes code.
    """
    names = dict(_HELPERS)
    parts = [repr(start)]
    for attribute in attributes:
        if attribute.field is None:
            parts += [repr(f' {attribute.name}="{attribute.constant}"')] if attribute.constant else []
        else:
            parts.append(f"'' if {_is_absent(attribute.name, attribute.field, names)} else {_written(attribute)}")
    return eval(f"lambda row: ''.join(({', '.join(parts)}, {end!r}))", names)


def _is_absent(name: str, field: Field, names: dict[str, Any]) -> str:
    """A condition that also puts the field into `value`. A function of the row is added to the `names`."""
    if not isinstance(field, str):
        names[name] = field
        return f"(value := {name}(row)) is None"
    record, _, inner = field.rpartition(".")
    if record:
        return f"(record := row.{record}) is None or (value := record.{inner}) is None"
    return f"(value := row.{field}) is None"


def _written(attribute: Attribute) -> str:
    if attribute.type == "flag":
        return f"""(' {attribute.name}="Y"' if value else ' {attribute.name}="N"')"""
    spelling = _FIXED_VALUE if isinstance(attribute.type, tuple) else _SPELLINGS.get(attribute.type, _TEXT)
    return f"""f' {attribute.name}="{spelling}"'"""
