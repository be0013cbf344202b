"""A refusal, which is the register's answer, and the faults of storage and clock, which are not."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple, Self

from .results import ResultCode
from .words import Language, Words

_LONGEST_QUOTE = 80


class Fault(NamedTuple):
    """One cause of a refusal."""

    code: ResultCode
    field: str | None
    values: Mapping[str, object]

    def text(self, language: Language = "EN") -> str:
        """The cause and its fix, without the field's name."""
        values = {name: _quoted(value, language, name == "value") for name, value in self.values.items()}
        return self.code.wording.of(language).format_map(values)


def _quoted(value: object, language: Language, as_given: bool) -> str:
    """What a sender gave may be of any length, so only its beginning is repeated."""
    if isinstance(value, Words):
        return value.of(language)
    text = str(value)
    text = text[: _LONGEST_QUOTE - 3] + "..." if as_given and len(text) > _LONGEST_QUOTE else text
    return "".join(character if character.isprintable() else "?" for character in text)


class Rejected(ValueError):
    """The rules refuse a command. Nothing has changed.

    `code` and `field` give the first cause. Faults of format come together, and `faults` has them all.
    `index` is the place in a batch, from 0, of the command that was refused.
    """

    code: ResultCode
    field: str | None
    faults: tuple[Fault, ...]
    index: int | None = None

    def __init__(self, code: ResultCode, field: str | None = None, /, **values: object) -> None:
        super().__init__(code, field)
        self.code = code
        self.field = field
        self.faults = (Fault(code, field, values),)

    @classmethod
    def _of(cls, faults: Iterable[Fault]) -> Self:
        first, *others = faults
        rejected = cls(first.code, first.field)
        rejected.faults = (first, *others)
        return rejected

    def __str__(self) -> str:
        return "; ".join(f"{f.field}: {f.text()}" if f.field else f.text() for f in self.faults)


class StorageError(Exception):
    """The store cannot be opened, read or written. This is never a refusal: the same request may be retried."""


class ClockError(Exception):
    """The clock is over five seconds behind a journal, or further ahead than `max_gap`. Nothing was written.

    `journal` is the member, or `house`, whose journal is ahead of the clock. It is None for a gap.
    """

    journal: str | None = None
