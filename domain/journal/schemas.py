"""An event as pydantic sees it: whole for a host, and in the store without what its row already says."""

import zlib
from collections.abc import Mapping
from dataclasses import MISSING, Field, fields
from typing import Annotated, Any, get_type_hints

from pydantic import AfterValidator, ConfigDict, GetCoreSchemaHandler, PlainSerializer
from pydantic_core import CoreSchema, core_schema

BYTES_IN_BASE64 = ConfigDict(ser_json_bytes="base64", val_json_bytes="base64")

Packed = Annotated[bytes, "packed"]
"""Bytes that are compressed in the store, and nowhere else."""

_IN_THE_ROW = ("originator_id", "originator_version")
_ALWAYS_GIVEN = "timestamp"  # its default is no real moment


def one_of_topics(kinds: Mapping[str, type], handler: GetCoreSchemaHandler) -> CoreSchema:
    choices = {topic: handler.generate_schema(kind) for topic, kind in kinds.items()}
    return core_schema.tagged_union_schema(choices, discriminator="topic")


def with_topic(schema: CoreSchema, topic: str, handler: GetCoreSchemaHandler) -> CoreSchema:
    """Give a dataclass's schema the field `topic`, by which a reader tells one event from another.

    pydantic has no hook for adding a field, so this edits the schema that it made. A test holds that schema's shape.
    """
    dataclass: Any = handler.resolve_ref_schema(schema)
    if "topic" not in dataclass["fields"]:  # an event that a type names twice has one schema
        constant = core_schema.with_default_schema(core_schema.literal_schema([topic]), default=topic)
        dataclass["fields"].insert(0, "topic")
        dataclass["schema"]["fields"].insert(0, core_schema.dataclass_field("topic", constant, kw_only=True))
        for field in dataclass["schema"]["fields"]:
            if field["name"] == _ALWAYS_GIVEN:
                field["schema"] = field["schema"]["schema"]
    return schema


def as_stored(kind: type, handler: GetCoreSchemaHandler) -> CoreSchema:
    """The schema of a row's state. The topic, the stream and the version have columns of their own."""
    types = get_type_hints(kind, include_extras=True)
    stored = [field for field in fields(kind) if field.name not in _IN_THE_ROW]
    schemas = [_stored_field(field, types[field.name], handler) for field in stored]
    arguments = core_schema.dataclass_args_schema(kind.__name__, schemas)
    config = core_schema.CoreConfig(extra_fields_behavior="forbid", ser_json_bytes="base64", val_json_bytes="base64")
    return core_schema.dataclass_schema(kind, arguments, [field.name for field in stored], config=config)


def _stored_field(field: Field[Any], declared: Any, handler: GetCoreSchemaHandler) -> core_schema.DataclassField:
    schema = handler.generate_schema(_compressed_if_packed(declared))
    if field.default_factory is not MISSING:
        schema = core_schema.with_default_schema(schema, default_factory=field.default_factory)
    elif field.default is not MISSING and field.name != _ALWAYS_GIVEN:
        schema = core_schema.with_default_schema(schema, default=field.default)
    return core_schema.dataclass_field(field.name, schema, kw_only=True)


def _compressed_if_packed(declared: Any) -> Any:
    compressed: Any = Annotated[bytes, AfterValidator(_unpack), PlainSerializer(_pack)]
    packed: Any = Packed
    if declared == packed:
        return compressed
    return compressed | None if declared == packed | None else declared


def _pack(content: bytes) -> bytes:
    return zlib.compress(content, 1)


def _unpack(content: bytes) -> bytes:
    try:
        return zlib.decompress(content)
    except zlib.error as error:
        raise ValueError(error) from error
