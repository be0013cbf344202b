"""The options that several commands share, and the store that the global ones name."""

import datetime as dt
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from ...domain import Register
from ..storage.opening import open_register

STORE_VARIABLE = "CLEARING_REGISTER_STORE"


Member = Annotated[str, typer.Option("--member", metavar="ID", help="The member's identifier, such as ALFAK.")]
AnyMember = Annotated[str | None, typer.Option("--member", metavar="ID", help="One member instead of all.")]
Actor = Annotated[str | None, typer.Option("--actor", metavar="NAME", help="Who does this, for the journal.")]
Json = Annotated[bool, typer.Option("--json", help="Print the result as JSON.")]
Language = Annotated[
    str | None, typer.Option("--language", metavar="EN|RU", help="The language, if not the member's own.")
]
Rulebook = Annotated[
    str | None, typer.Option("--rulebook", metavar="its|spb", help="By default the store's, or its without one.")
]
Output = Annotated[
    Path | None, typer.Option("--output", metavar="FILE", help="Write this file instead of standard output.")
]
At = Annotated[
    str | None,
    typer.Option(
        "--at", metavar="MOMENT", help='"2026-03-04 15:00", or 2026-03-04 for that day\'s end. Now by default.'
    ),
]


@dataclass(frozen=True)
class Store:
    """What `--store` and `--now` said. Every command finds it in its context's `obj`."""

    given: str | None
    now: dt.datetime | None

    @property
    def location(self) -> str:
        if not self.given:
            raise ValueError(f"Name the store with --store PATH, or in {STORE_VARIABLE}.")
        if self.given == ":memory:":
            raise ValueError("A store in memory would be gone when the command ends. Give a path or a URL.")
        return self.given

    def open(self, rulebook: str | None = None, *, create: bool = False, sandbox: bool = False) -> Register:
        now = self.now
        clock = None if now is None else lambda: now
        return open_register(self.location, rulebook, create=create, sandbox=sandbox, clock=clock)

    def rulebook(self, asked: str | None) -> str:
        if asked or self.given is None:
            return asked or "its"
        with self.open() as register:
            return register.rulebook


def store_of(context: typer.Context) -> Store:
    return context.obj


def chosen_format(formats: type[StrEnum], format: StrEnum | None, json: bool, output: Path | None) -> str:
    """`--json` is short for `--format json`. Without either, the ending of `--output` decides."""
    if json and format not in (None, "json"):
        raise ValueError(f"--json contradicts --format {format}. Give one of them.")
    ending = output.suffix.lower().removeprefix(".") if output else ""
    return "json" if json else format or (ending if ending in list(formats) else "table")
