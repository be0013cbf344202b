"""Any stored event, as a type for pydantic."""

from typing import Annotated

from pydantic import Field

from ..journal.aggregate import Event

AnyEvent = Annotated[Event, Field(description="Any event of the register. Its `topic` says which.")]
"""`TypeAdapter(AnyEvent)` takes any event to JSON and back, whole."""
