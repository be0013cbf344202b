"""Writing rows as the XML that an element declares. Every report spends most of its time here."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, groupby
from operator import attrgetter, methodcaller
from typing import Any
from xml.sax.saxutils import escape

from .declarations import Attribute, Element, Field, Type

_MARKUP = re.compile("""[&<>"']""")
_QUOTES = {'"': "&quot;", "'": "&apos;"}


@dataclass(frozen=True, slots=True)
class _Prepared:
    """An attribute: what stands before its value, how to read that from a row, and how to spell it."""

    opening: str
    read: Callable[[Any], Any]
    spell: Callable[[Any], str]


class Writer:
    """An element's declaration, prepared once for all the rows that it will write."""

    def __init__(self, element: Element, depth: int) -> None:
        self._element, indent = element, "  " * depth
        self._start, self._end = f"{indent}<{element.tag}", f"{indent}</{element.tag}>\n"
        self._attributes = [_prepared(each) for each in element.attributes if each.field or each.constant]
        self._children = [Writer(child, depth + 1) for child in element.children]
        self._grouped_by = [attribute.read for attribute in self._attributes]
        if element.by:
            self._grouped_by.append(attrgetter(element.by))

    def start_tag(self, row: Any) -> str:
        """Without its closing bracket. An attribute whose value is None is left out."""
        tag = self._start
        for attribute in self._attributes:
            value = attribute.read(row)
            if value is not None:
                tag += f'{attribute.opening}{attribute.spell(value)}"'
        return tag

    def write(self, rows: Iterable[Any]) -> Iterator[str]:
        element = self._element
        if element.each:
            rows = chain.from_iterable(map(_reader(element.each), rows))
        if element.when:
            rows = filter(attrgetter(element.when), rows)
        return self._groups(rows) if element.group else map(self._whole, rows)

    def _whole(self, row: Any) -> str:
        inner = ""
        for child in self._children:
            inner += "".join(child.write([row]))
        return f"{self.start_tag(row)}>\n{inner}{self._end}" if inner else f"{self.start_tag(row)}/>\n"

    def _groups(self, rows: Iterable[Any]) -> Iterator[str]:
        for _, alike in groupby(rows, self._group_of):
            yield from self._group(alike)

    def _group(self, rows: Iterator[Any]) -> Iterator[str]:
        first, [child] = next(rows), self._children
        yield f"{self.start_tag(first)}>\n"
        yield from child.write(chain([first], rows))
        yield self._end

    def _group_of(self, row: Any) -> list[Any]:
        return [read(row) for read in self._grouped_by]


def _prepared(attribute: Attribute) -> _Prepared:
    read = _reader(attribute.field or (lambda _row: attribute.constant))
    return _Prepared(f' {attribute.name}="', read, _SPELLINGS.get(attribute.type, _text))


def _reader(field: Field) -> Callable[[Any], Any]:
    if not isinstance(field, str):
        return field
    if "." not in field:
        return attrgetter(field)
    outer, inner = field.split(".")

    def read(row: Any) -> Any:
        record = getattr(row, outer)
        return None if record is None else getattr(record, inner)

    return read


def _text(value: str) -> str:
    """Looking for markup is much quicker than escaping, and little text has any."""
    return value if value.isalnum() or not _MARKUP.search(value) else escape(value, _QUOTES)


_SPELLINGS: dict[Type, Callable[[Any], str]] = {
    "date": methodcaller("isoformat"),
    "time": methodcaller("isoformat"),
    "datetime": lambda moment: f"{moment:%Y-%m-%d %H:%M:%S}",
    "decimal": lambda number: f"{number:f}",
    "integer": str,
    "flag": lambda on: "Y" if on else "N",
}
