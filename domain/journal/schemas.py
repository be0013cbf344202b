"""An event as pydantic sees it: whole for a host, and in the store without what its row already says."""

import zlib
from collections.abc import Mapping
from typing import Any

from pydantic import ConfigDict, GetCoreSchemaHandler
from pydantic_core import CoreSchema, core_schema

BYTES_IN_BASE64 = ConfigDict(ser_json_bytes="base64", val_json_bytes="base64")

_IN_THE_ROW = ("topic", "originator_id", "originator_version")
_PACKED = "clearing_register_packed"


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
    dataclass["slots"] = False  # a base's empty __slots__ would have the fields set one by one, not as one __dict__
    dataclass["fields"] = [name for name in dataclass["fields"] if name not in _IN_THE_ROW]
    arguments = dataclass["schema"]
    arguments["fields"] = [field for field in arguments["fields"] if field["name"] not in _IN_THE_ROW]
    for field in arguments["fields"]:
        _compress_if_packed(field)
    return schema


def packed_bytes() -> CoreSchema:
    """Plain bytes, marked for `as_stored` to compress."""
    return core_schema.bytes_schema(metadata={_PACKED: True})


def _compress_if_packed(outer: dict[str, Any]) -> None:
    """A field's schema may be wrapped in others, for its default and for None."""
    inner = outer.get("schema", {})
    if _PACKED in inner.get("metadata", ()):
        pack = core_schema.plain_serializer_function_ser_schema(_pack, return_schema=core_schema.bytes_schema())
        outer["schema"] = core_schema.no_info_after_validator_function(_unpack, inner, serialization=pack)
    elif inner:
        _compress_if_packed(inner)


def _pack(content: bytes) -> bytes:
    return zlib.compress(content, 1)


def _unpack(content: bytes) -> bytes:
    try:
        return zlib.decompress(content)
    except zlib.error as error:
        raise ValueError(error) from error
