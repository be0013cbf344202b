"""Events to stored rows and back. The state is plain JSON, and the topic is the event's stable name."""

import json
from functools import cache
from typing import Annotated, Any

from pydantic import GetPydanticSchema, TypeAdapter

from ..values.errors import StorageError
from .aggregate import EVENT_TYPES, Event
from .recorder import NewRow, StoredRow
from .schemas import as_stored

_VERSIONED = b'{"class_version":%d,'  # how the state of any version after the first begins


@cache
def _codec(kind: type[Event]) -> TypeAdapter[Event]:
    stored: Any = Annotated[object, GetPydanticSchema(lambda _type, handler: as_stored(kind, handler))]
    return TypeAdapter(stored, config=Event.__pydantic_config__)  # which the values within an event inherit


def encode(event: Event) -> NewRow:
    kind = type(event)
    state = _codec(kind).serializer.to_json(event, exclude_none=True)
    if kind.class_version > 1:
        state = _VERSIONED % kind.class_version + state[1:]
    return NewRow(event.originator_id, event.originator_version, kind.topic, state)


def decode(row: StoredRow) -> Event:
    position, stream_id, version, topic, state = row
    try:
        kind = EVENT_TYPES[topic]
        event = _codec(kind).validator.validate_json(_upcast(kind, state) if kind.class_version > 1 else state)
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        raise StorageError(
            f"Row {position} ({stream_id}, version {version}, {topic}) cannot be read. "
            "It is damaged, or a later release wrote it: run verify, or upgrade."
        ) from error
    event.__dict__.update(originator_id=stream_id, originator_version=version)  # it is frozen, but not yet seen
    return event


def _upcast(kind: type[Event], state: bytes) -> bytes | str:
    """Bring an older state up to date through the class's `upcast_v1_v2(fields)` and its successors."""
    if state.startswith(current := _VERSIONED % kind.class_version):
        return b"{" + state.removeprefix(current)
    fields = json.loads(state)
    written = fields.pop("class_version", 1)
    if written > kind.class_version:
        raise ValueError(f"version {written} is newer than {kind.class_version}")
    for version in range(written, kind.class_version):
        getattr(kind, f"upcast_v{version}_v{version + 1}")(fields)
    return json.dumps(fields)
