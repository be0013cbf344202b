"""The bases of every event and aggregate."""

import datetime as dt
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from hashlib import sha256
from typing import Any, ClassVar, ParamSpec, Protocol, Self, dataclass_transform

from eventsourcing.domain import BaseAggregate, CanMutateAggregate
from pydantic import ConfigDict, GetCoreSchemaHandler
from pydantic_core import CoreSchema

from ..values.clock import Instant
from ..values.told import Told
from .schemas import BYTES_IN_BASE64, one_of_topics, with_topic

P = ParamSpec("P")

EVENT_TYPES: dict[str, type["Event"]] = {}
_NEVER = dt.datetime.min.replace(tzinfo=dt.UTC)


@dataclass_transform(frozen_default=True, kw_only_default=True)
@dataclass(frozen=True, kw_only=True)
class Event(CanMutateAggregate[str]):
    """Something that the register decided. Every event is a frozen dataclass.

    `timestamp` is when it was recorded, `entry` the journal entry that recorded it, and `line` the line
    of the message file that caused it, if one did. `originator_id` names its stream.
    """

    __pydantic_config__ = ConfigDict(extra="forbid") | BYTES_IN_BASE64

    topic: ClassVar[str]
    TOPIC: ClassVar[str]
    class_version: ClassVar[int] = 1
    _is_bookkeeping: ClassVar[bool] = False  # whether it only mirrors other events

    originator_id: str = ""
    originator_version: int = 0
    timestamp: Instant = _NEVER
    entry: int = 0
    line: int | None = None

    def __init_subclass__(cls) -> None:
        dataclass(frozen=True, kw_only=True)(cls)
        if "topic" in vars(cls):
            if taken := EVENT_TYPES.get(cls.topic):
                raise TypeError(f"The topic {cls.topic} belongs to {taken.__name__}. Give {cls.__name__} its own.")
            EVENT_TYPES[cls.topic] = cls
            cls.TOPIC = cls.topic  # the name by which eventsourcing's get_topic knows it

    @classmethod
    def __get_pydantic_core_schema__(cls, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        """A base such as `Event` itself stands for any of the events derived from it."""
        if hasattr(cls, "topic"):
            return with_topic(handler(source), cls.topic, handler)
        return one_of_topics({topic: kind for topic, kind in EVENT_TYPES.items() if issubclass(kind, cls)}, handler)

    @property
    def journal(self) -> str:
        """The member whose journal holds the event, or `house`."""
        return self.originator_id.partition("/")[0]

    def apply(self, aggregate: "Aggregate") -> None:
        """The hook that eventsourcing's `mutate` calls. It is not for hosts."""
        aggregate.apply(self)

    def _told(self) -> Told | None:
        """Its subject and its words, for history. Only look-ups, sources and journal entries have none."""
        return None


class Note(Event):
    """An event that stands alone: the last of its stream is all there is to know."""

    stream: ClassVar[str]
    last_event_suffices: ClassVar[bool] = True


class LookUp(Note):
    """A note that only spares a scan, such as a count."""

    _is_bookkeeping = True


class Keeper(Protocol):
    """What keeps the look-ups of one journal's aggregates in step with them."""

    def share_of(self, aggregate: "Aggregate") -> object:
        """What an aggregate adds to the look-ups now."""

    def follow(self, aggregate: "Aggregate", before: object) -> None:
        """Bring the look-ups in step with an aggregate whose share was `before`."""


@dataclass(slots=True)
class Now:
    """The occasion of a decision, which collects the events in the order they were decided."""

    moment: dt.datetime
    day: dt.date
    entry: int
    keeper: Keeper
    line: int | None = None
    events: list[Event] = field(default_factory=list[Event])

    def record(self, event_type: Any, stream_id: str, version: int, fields: dict[str, Any]) -> Event:
        """Callers' fields are checked by the type checker, and again when the event is serialised."""
        fields["originator_id"], fields["originator_version"] = stream_id, version
        fields["timestamp"], fields["entry"], fields["line"] = self.moment, self.entry, self.line
        event = object.__new__(event_type)
        object.__setattr__(event, "__dict__", fields)  # as eventsourcing's mapper does: __init__ is far slower
        self.events.append(event)
        return event


class Aggregate(BaseAggregate[str]):
    """An aggregate starts blank, at version 0, so one that was never registered can give its own refusal."""

    stream: ClassVar[str]
    last_event_suffices: ClassVar[bool] = False

    _created_on = _modified_on = _NEVER

    @classmethod
    def blank(cls, stream_id: str) -> Self:
        aggregate = cls.__new__(cls)
        aggregate._id, aggregate._version = stream_id, 0  # it has no pending events of its own: `Now` collects them
        return aggregate

    @property
    def journal(self) -> str:
        """The member that it belongs to, or `house`."""
        return self.id.partition("/")[0]

    @property
    def key(self) -> str:
        """What follows the journal and the kind in the stream's id."""
        return self.id.split("/", 2)[2]

    def replay(self, events: Iterable[Event]) -> Self:
        """What each event's `mutate` does, which is slower, and is left to say so if the event is not the next."""
        for event in events:
            if event.originator_version != self._version + 1:
                event.mutate(self)
            self._version, self._modified_on = event.originator_version, event.timestamp
            self.apply(event)
        return self

    def record(self, now: Now, event_type: Callable[P, Event], /, *_: P.args, **fields: P.kwargs) -> None:
        """What `trigger_event` does, less checking the id and the version that it has just given. Look-ups follow."""
        before = now.keeper.share_of(self)
        self._version, self._modified_on = self._version + 1, now.moment
        self.apply(now.record(event_type, self._id, self._version, fields))
        now.keeper.follow(self, before)

    def apply(self, event: Event) -> None:
        """Take the event into the state. This never validates, and never asks a clock or a rulebook."""
        raise NotImplementedError


def turn_of(event: Event) -> tuple[int, int]:
    """What puts one journal's decisions in order. An entry may hold many, each on a line of its own."""
    return event.entry, event.line or 0


def hashed(*parts: str) -> str:
    """A stream key for text that is personal or unbounded."""
    return sha256("\n".join(parts).encode(errors="surrogatepass")).hexdigest()[:32]


def in_capitals(code: str) -> str:
    """The stream key for a code in any letter case. Codes are ASCII, and no other letter may fold into one."""
    return code.upper() if code.isascii() else code
