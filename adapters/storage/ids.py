"""Stream ids that are built from a caller's text."""

from collections.abc import Iterable


def storable(ids: Iterable[str]) -> list[str]:
    """Every real id is ASCII without NUL. Any other names nothing, and a database might refuse it or cut it short."""
    return [stream_id for stream_id in ids if stream_id.isascii() and "\0" not in stream_id]
