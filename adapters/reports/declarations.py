"""The terms in which a report's XML is declared. The writer and the XSDs both follow such declarations."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

Field = str | Callable[[Any], Any]
"""The name of a row's field, which may go on into a record that can be None, or else a function of the row."""

Type = int | tuple[str, ...] | Literal["date", "time", "datetime", "decimal", "integer", "flag"]
"""A greatest length, the allowed values, or the name of a type."""


@dataclass(frozen=True)
class Attribute:
    """It shows a row's `field`, or a `constant`, or nothing if the register has no such data."""

    name: str
    field: Field | None
    type: Type
    required: bool = True
    constant: str | None = None


@dataclass(frozen=True)
class Element:
    """By default there is one for each row, and its children show the same row.

    With `group`, one element holds all the consecutive rows that agree in its attributes, and in the field `by`.
    With `each`, there is one for each item of that field. With `when`, there is one only if that field has a value.
    """

    tag: str
    attributes: tuple[Attribute, ...]
    children: tuple["Element", ...] = ()
    group: bool = False
    by: str | None = None
    each: Field | None = None
    when: str | None = None


@dataclass(frozen=True)
class Layout:
    """What follows DOC_INFO, inside FIRM if the report has one. The `closing` element shows the report itself."""

    rows: Element
    firm: bool = True
    member_type: bool = False
    closing: Element | None = None


def optional(name: str, field: Field | None, type: Type) -> Attribute:
    return Attribute(name, field, type, required=False)


def fixed(name: str, value: str) -> Attribute:
    return Attribute(name, None, (value,), constant=value)


def nested(*levels: Element) -> Element:
    """Each element inside the one before, which groups its rows."""
    *groups, inner = levels
    for group in reversed(groups):
        inner = Element(group.tag, group.attributes, (inner,), group=True, by=group.by)
    return inner
