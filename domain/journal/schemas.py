"""An event as pydantic sees it: whole for a host, and in the store without what its row already says."""

from collections.abc import Mapping
from typing import Any

from pydantic import GetCoreSchemaHandler
from pydantic_core import CoreSchema, core_schema

_IN_THE_ROW = ("originator_id", "originator_version")


def one_of_topics(kinds: Mapping[str, type], handler: GetCoreSchemaHandler) -> CoreSchema:
    choices = {topic: handler.generate_schema(kind) for topic, kind in kinds.items()}
    return core_schema.tagged_union_schema(choices, discriminator="topic")


def with_topic(schema: CoreSchema, topic: str, handler: GetCoreSchemaHandler) -> CoreSchema:
    """Give a dataclass's schema the field `topic`, by which a reader tells one event from another."""
    dataclass: Any = handler.resolve_ref_schema(schema)
    if "topic" not in dataclass["fields"]:  # an event that a type names twice has one schema
        constant = core_schema.with_default_schema(core_schema.literal_schema([topic]), default=topic)
        dataclass["fields"].insert(0, "topic")
        dataclass["schema"]["fields"].insert(0, core_schema.dataclass_field("topic", constant, kw_only=True))
        for field in dataclass["schema"]["fields"]:
            if field["name"] == "timestamp":  # its default is no real moment, so it must be given
                field["schema"] = field["schema"]["schema"]
    return schema


def as_stored(kind: type, handler: GetCoreSchemaHandler) -> CoreSchema:
    """The schema of a row's state. The topic, the stream and the version have columns of their own."""
    schema = handler.generate_schema(kind)
    dataclass: Any = handler.resolve_ref_schema(schema)
    dataclass["fields"].remove("topic")
    arguments = dataclass["schema"]
    arguments["fields"] = [field for field in arguments["fields"] if field["name"] != "topic"]
    for field in arguments["fields"]:
        if field["name"] in _IN_THE_ROW:
            field["serialization_exclude"] = True
    return schema
