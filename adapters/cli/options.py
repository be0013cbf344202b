"""The options that several commands share, and the store that the global ones name."""

import datetime as dt
import os
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path
from pkgutil import resolve_name
from typing import Annotated, cast

import typer
from eventsourcing.persistence import Cipher

from ...domain import Register
from ...domain.commands.hooks import Policy
from ..storage.keys import cipher_from
from ..storage.opening import STORE_VARIABLE as STORE_VARIABLE
from ..storage.opening import open_register

Member = Annotated[str, typer.Option("--member", metavar="ID", help="The member's identifier, such as ALFAK.")]
AnyMember = Annotated[str | None, typer.Option("--member", metavar="ID", help="One member instead of all.")]
Actor = Annotated[
    str | None,
    typer.Option("--actor", envvar="CLEARING_REGISTER_ACTOR", metavar="NAME", help="Who does this, for the journal."),
]
Outbox = Annotated[Path, typer.Option("--outbox", metavar="FOLDER", help="Each member gets a folder in this one.")]
ByAddress = Annotated[bool, typer.Option("--by-address", help="Name each member's folder <EDMS code>@REPORT.")]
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
class NamedStore:
    """What the global options said. Every command finds it in its context's `obj`."""

    given: str | None
    now: dt.datetime | None
    key_file: str | None = None
    max_gap_days: int | None = None
    policy_name: str | None = None

    @property
    def cipher(self) -> Cipher | None:
        return cipher_from(os.environ, self.key_file)

    @property
    def location(self) -> str:
        if not self.given:
            raise ValueError(f"Name the store with --store PATH, or in {STORE_VARIABLE}.")
        if self.given == ":memory:":
            raise ValueError("A store in memory would be gone when the command ends. Give a path or a URL.")
        return self.given

    def open(self, rulebook: str | None = None, *, create: bool = False, sandbox: bool = False) -> Register:
        """For reading, which needs no policy."""
        return self._open(rulebook, create, sandbox, None)

    def open_to_decide(self, rulebook: str | None = None) -> Register:
        """For writing or rehearsing."""
        return self._open(rulebook, False, False, None if self.policy_name is None else _policy_named(self.policy_name))

    def _open(self, rulebook: str | None, create: bool, sandbox: bool, policy: Policy | None) -> Register:
        now = self.now
        clock = None if now is None else lambda: now
        gap = None if self.max_gap_days is None else dt.timedelta(days=self.max_gap_days)
        return open_register(
            self.location,
            rulebook,
            create=create,
            sandbox=sandbox,
            clock=clock,
            cipher=self.cipher,
            max_gap=gap,
            policy=policy,
        )

    def rulebook(self, asked: str | None) -> str:
        if asked or self.given is None:
            return asked or "its"
        with self.open() as register:
            return register.rulebook


def _policy_named(name: str) -> Policy:
    fix = "Give --policy as module:function, with the module installed or on PYTHONPATH."
    try:
        policy = resolve_name(name) if ":" in name else None
    except Exception as error:  # importing runs the host's code
        raise ValueError(f"The policy {name} cannot be loaded ({type(error).__name__}: {error}). {fix}") from None
    if not callable(policy):
        raise ValueError(f"The policy {name!r} is not a function. {fix}")
    return cast("Policy", policy)


def store_of(context: typer.Context) -> NamedStore:
    return context.obj


def chosen_format(formats: type[StrEnum], format: StrEnum | None, json: bool, output: Path | None) -> str:
    """`--json` is short for `--format json`. Without either, the ending of `--output` decides."""
    if json and format not in (None, "json"):
        raise ValueError(f"--json contradicts --format {format}. Give one of them.")
    ending = output.suffix.lower().removeprefix(".") if output else ""
    return "json" if json else format or (ending if ending in list(formats) else "table")
