"""The rulebooks by name."""

from .its import ITS
from .rulebook import Rulebook
from .spb import SPB

RULEBOOKS: dict[str, Rulebook] = {rulebook.name: rulebook for rulebook in (ITS, SPB)}


def rulebook_named(name: str) -> Rulebook:
    if name not in RULEBOOKS:
        raise ValueError(f"There is no rulebook {name!r}. Use one of: {', '.join(RULEBOOKS)}.")
    return RULEBOOKS[name]
