"""What asked for a journal entry, as far as history shows it."""

import datetime as dt
from dataclasses import dataclass, replace
from typing import cast

from pydantic import BaseModel, ValidationError

from ...domain.journal.cut import Cut
from ...domain.journal.entries import (
    BatchExecuted,
    CommandExecuted,
    EntrySealed,
    FileAnswered,
    Refusal,
    Source,
    executed_by,
)
from ...domain.journal.joint import source_of
from ...domain.journal.recorder import StoredRow
from ...domain.values.told import Thing


@dataclass(frozen=True, slots=True)
class Cause:
    """A journal entry: a line of a message file, or a command that the platform executed.

    `actor` is whoever `execute` or the gateway was told, or else the file's sender. `stored_file` fetches the file by
    `entry`. In a batch, `line` is the command's place, from 1. `source` is the paper that it was keyed in from.
    """

    journal: str
    entry: int
    actor: str | None
    command: str | None = None
    message_type: str | None = None
    message_number: str | None = None
    filename: str | None = None
    line: int | None = None
    source: str | None = None
    request_id: str | None = None

    def __str__(self) -> str:
        what = self.command or " ".join(filter(None, (self.message_type or "file", self.message_number)))
        parts = (
            what + (f" ({self.filename})" if self.filename else ""),
            self.line and f"line {self.line}",
            who(self),
            self.source and f"keyed in from {self.source}",
            self.request_id and f"request {self.request_id}",
            f"entry {self.entry}",
        )
        return ", ".join(part for part in parts if part)


def who(cause: Cause) -> str | None:
    """A file is from its member only if the member itself is the actor."""
    if not cause.actor:
        return None
    if cause.command:
        return f"by {cause.actor}"
    return f"{'from' if cause.actor.partition('@')[0] == cause.journal else 'brought in by'} {cause.actor}"


class Causes:
    """What caused each line of a cut's last entry, and which lines were refused."""

    def __init__(self, cut: Cut) -> None:
        entry, row = cast("EntrySealed", cut.head), cut.row_at(Source, cut.entry)
        self.moment: dt.datetime = entry.timestamp
        self._cause = Cause(entry.journal, entry.entry, entry.actor)
        self._commands: dict[int | None, str] = {}
        self._refusals: tuple[Refusal, ...] = ()
        source = _outline(row) or cut.decode(row)
        if isinstance(source, _FileOutline):
            self._refusals = source.refusals
            self._cause = replace(
                self._cause, message_type=source.type, message_number=source.number, filename=source.filename
            )
        elif isinstance(source, CommandExecuted | BatchExecuted):
            self._commands = {executed.line: executed.command for executed in executed_by(source)}
            paper = source_of(cut, entry, source) if isinstance(source, BatchExecuted) else None
            self._cause = replace(self._cause, source=paper, request_id=source.request_id)

    def of(self, line: int | None) -> Cause:
        return replace(self._cause, command=self._commands.get(line), line=line)

    def refusals(self, naming: Thing | None) -> list[Refusal]:
        return [each for each in self._refusals if naming is None or f"{naming.kind}:{naming.key}" in each.subjects]


class _FileOutline(BaseModel, defer_build=True):
    """A `FileAnswered` without the file and its answer, which may be large and would have to be unpacked."""

    filename: str | None = None
    type: str | None = None
    number: str | None = None
    digest: str
    refusals: tuple[Refusal, ...] = ()


def _outline(row: StoredRow) -> _FileOutline | None:
    """None for a damaged row too, which decoding then reports."""
    try:
        return _FileOutline.model_validate_json(row.state) if row.topic == FileAnswered.topic else None
    except ValidationError:
        return None
