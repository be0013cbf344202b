"""An event as the feed gives it."""

from typing import Any, NamedTuple

from pydantic import GetCoreSchemaHandler
from pydantic_core import CoreSchema, core_schema

from .aggregate import Event


class Recorded(NamedTuple):
    """An event and its position in the log. Positions count from 1 in commit order, without gaps."""

    position: int
    event: Event

    @classmethod
    def __get_pydantic_core_schema__(cls, _source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        """Older versions of pydantic write a named tuple's items without their schemas, which loses the topic."""
        pair = core_schema.tuple_schema([core_schema.int_schema(), handler.generate_schema(Event)])
        return core_schema.no_info_after_validator_function(cls._make, pair)
