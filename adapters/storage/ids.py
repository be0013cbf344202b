"""Stream ids that are built from a caller's text."""

from collections.abc import Sequence


def storable(ids: Sequence[str]) -> Sequence[str]:
    """Every real id is ASCII without NUL. Any other names nothing, and a database might refuse it or cut it short."""
    return ids if _is_sound("".join(ids)) else list(filter(_is_sound, ids))


def _is_sound(text: str) -> bool:
    return text.isascii() and "\0" not in text
