"""Events to stored rows and back. The state is plain JSON, and the topic is the event's stable name."""

import json
from collections.abc import Callable
from functools import cache
from typing import Annotated

from pydantic import GetPydanticSchema, TypeAdapter

from ..values.errors import StorageError
from .aggregate import EVENT_TYPES, Event
from .recorder import NewRow, Row
from .schemas import as_stored, packed_bytes

_VERSIONED = b'{"class_version":%d,'  # how the state of any version after the first begins

Packed = Annotated[bytes, GetPydanticSchema(lambda _type, _handler: packed_bytes())]
"""Bytes that are compressed in the store, and nowhere else."""


@cache
def _codec(kind: type[Event]) -> TypeAdapter[Event]:
    stored = GetPydanticSchema(lambda _type, handler: as_stored(kind, handler))
    return TypeAdapter(Annotated[Event, stored])


@cache
def _reader(kind: type[Event]) -> Callable[[bytes | str], Event]:
    return _codec(kind).validator.validate_json


def encode(event: Event) -> NewRow:
    kind = type(event)
    state = _codec(kind).serializer.to_json(event, exclude_none=True)
    if kind.class_version > 1:
        state = _VERSIONED % kind.class_version + state[1:]
    return NewRow(event.originator_id, event.originator_version, kind.topic, state)


def decode(row: Row) -> Event:
    position, stream_id, version, topic, state = row
    try:
        kind = EVENT_TYPES[topic]
        event = _reader(kind)(_upcast(kind, state) if kind.class_version > 1 else state)
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        raise StorageError(
            f"Row {position} ({stream_id}, version {version}, {topic}) cannot be read. "
            "It is damaged, or a later release wrote it: run verify, or upgrade."
        ) from error
    fields = event.__dict__
    fields["originator_id"] = stream_id
    fields["originator_version"] = version
    return event


def _upcast(kind: type[Event], state: bytes) -> bytes | str:
    """Bring an older state up to date through the class's `upcast_v1_v2(fields)` and its successors."""
    if state.startswith(opening := _VERSIONED % kind.class_version):
        return b"{" + state[len(opening) :]
    fields = json.loads(state)
    written = fields.pop("class_version", 1)
    if written > kind.class_version:
        raise ValueError(f"version {written} is newer than {kind.class_version}")
    for version in range(written, kind.class_version):
        getattr(kind, f"upcast_v{version}_v{version + 1}")(fields)
    return json.dumps(fields)
