"""Events in the form that eventsourcing's `Follower` can read.

A follower reads with a plain mapper that it makes itself, which would leave amounts, days and tuples as JSON has them.
That mapper's one hook is the upcast that it looks up on an event's class, by the version that the state names.
"""

import json
from typing import Any

from eventsourcing.persistence import Notification, StoredEvent
from eventsourcing.utils import register_topic

from ...domain.journal.aggregate import EVENT_TYPES, Event
from ...domain.journal.mapper import decode
from ...domain.journal.recorder import NewRow, StoredRow
from ...domain.journal.unsaved import NO_POSITION


def teach_plain_mappers() -> None:
    """The one patch: the base `Event` gets `_decode_in_place` as the upcast of each version that `wrapped` names."""
    for topic, kind in EVENT_TYPES.items():
        register_topic(topic, kind)
        version = _wrapped_version(kind)
        setattr(Event, f"upcast_v{version}_v{version + 1}", staticmethod(_decode_in_place))


def wrapped(row: StoredRow | NewRow) -> bytes:
    version = _wrapped_version(EVENT_TYPES.get(row.topic, Event))
    state = row.state.decode(errors="replace")
    return json.dumps({"class_version": version, "topic": row.topic, "state": state}).encode()


def unwrapped(stored: StoredEvent) -> StoredRow:
    position = stored.id if isinstance(stored, Notification) else NO_POSITION
    state: str = json.loads(stored.state)["state"]
    return StoredRow(position, str(stored.originator_id), stored.originator_version, stored.topic, state.encode())


def _wrapped_version(kind: type[Event]) -> float:
    """Half a version behind, so that exactly one upcast runs. After a whole number, the class's own would run too."""
    return kind.class_version - 0.5


def _decode_in_place(fields: dict[str, Any]) -> None:
    topic, state = fields.pop("topic"), fields.pop("state").encode()
    fields.update(
        vars(decode(StoredRow(NO_POSITION, fields["originator_id"], fields["originator_version"], topic, state)))
    )
