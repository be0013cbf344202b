"""A journal's own rows: what asked for each transaction, and the entry that seals it into a hash chain.

In the log, each transaction of a journal is its events, then its source, then its entry. The source and
the entry have the same version, which is also the `entry` of every event before them.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from hashlib import sha256
from io import BytesIO
from itertools import starmap
from typing import Any, NamedTuple

from pydantic import JsonValue
from pydantic_core import from_json

from ..values.clock import Day
from ..values.results import ResultCode
from ..values.told import Told
from .aggregate import Event, LookUp, Note
from .mapper import encode
from .recorder import NewRow
from .schemas import Packed

HOUSE = "house"
"""The journal of what belongs to no member. Member identifiers are in capitals, so none can be this."""

FORMAT = 1


class EntrySealed(Note):
    """The last row of a transaction in one journal.

    If the commit wrote several, `journals` counts them, and the feed gives the others' entries in `joint`. That is not
    stored, so that no member's journal names another. `source_elsewhere` says that another of them holds the paper
    that it was keyed in from. The random `nonce` is the commit's, and tells it from an identical one.
    `library` is the release that decided it, or None for 1.0.0. `house_entry` is the entry of the house's journal
    that it read. It is None if it wrote that journal or did not read it, and before release 1.2.0.
    """

    topic = "clearing.journal.sealed"
    stream = "journal"
    class_version = 4
    actor: str | None = None
    rows: int
    joint: dict[str, int] | None = None
    journals: int | None = None
    source_elsewhere: bool | None = None
    nonce: str
    library: str | None = None
    house_entry: int | None = None
    hash: str | None = None

    @staticmethod
    def upcast_v1_v2(fields: dict[str, Any]) -> None:
        """The hook that reads an entry of release 1.0.0, which lacks only `library`. It is not for hosts."""

    @staticmethod
    def upcast_v2_v3(fields: dict[str, Any]) -> None:
        """The hook that reads an entry of release 1.1.0, which lacks only `house_entry`. It is not for hosts."""

    @staticmethod
    def upcast_v3_v4(fields: dict[str, Any]) -> None:
        """The hook that reads an entry of release 1.2.0 or before, which stores `joint`. It is not for hosts."""
        if joint := fields.get("joint"):
            fields["journals"] = len(joint) + 1


class Source(Note):
    """What asked for a transaction."""

    stream = "source"

    def _logged(self) -> tuple[str | None, int]:
        """The command and the result code of a log record."""
        return None, ResultCode.OK


class RegisterOpened(Source):
    """The store was created. This is always its first row."""

    topic = "clearing.register.opened"
    format: int
    rulebook: str
    sandbox: bool


class CommandExecuted(Source):
    """The platform executed a command directly."""

    topic = "clearing.command.executed"
    command: str
    arguments: dict[str, Any]
    request_id: str | None = None
    result: JsonValue = None

    def _logged(self) -> tuple[str | None, int]:
        return self.command, ResultCode.OK


class BatchExecuted(Source):
    """The platform executed a batch of `size` commands. The `line` of an event is its command's place in it.

    `commands` has those that concern this journal, as JSON Lines of `[line, command, arguments, result]`.
    `source` is the number of the letter or paper application that they were keyed in from, unless that is another
    member's.
    """

    topic = "clearing.batch.executed"
    size: int
    commands: Packed
    request_id: str | None = None
    source: str | None = None

    def _logged(self) -> tuple[str | None, int]:
        return "batch", ResultCode.OK


class Executed(NamedTuple):
    """A command as its source keeps it. `line` is None for one that came alone."""

    line: int | None
    command: str
    arguments: dict[str, Any]
    result: JsonValue


def executed_by(source: Event) -> Iterator[Executed]:
    """The platform's commands that a source holds."""
    if isinstance(source, CommandExecuted):
        yield Executed(None, source.command, source.arguments, source.result)
    elif isinstance(source, BatchExecuted):
        yield from (Executed(*from_json(line)) for line in BytesIO(source.commands))


@dataclass(frozen=True, slots=True, kw_only=True)
class Refusal:
    """Why a line was refused, or the whole file if `line` is None. `subjects` are such as `tca:OWN1`."""

    line: int | None = None
    codes: tuple[int, ...]
    description: str
    subjects: tuple[str, ...] = ()


class FileAnswered(Source):
    """A file came in and was answered. Of a file over the size limit only a digest is kept."""

    topic = "clearing.file.answered"
    filename: str | None = None
    sender: str | None = None
    recipient: str | None = None
    type: str | None = None
    number: str | None = None
    dated: Day | None = None
    digest: str
    content: Packed | None = None
    answer_filename: str
    answer: Packed
    refusals: tuple[Refusal, ...] = ()

    def _logged(self) -> tuple[str | None, int]:
        return self.type, self.refusals[0].codes[0] if self.refusals else ResultCode.OK


class PolicyRequired(Note):
    """The platform said whether only a register that was opened with a policy may write."""

    topic = "clearing.policy.required"
    stream = "policy"
    required: bool

    def _told(self) -> Told:
        return Told("member", self.journal, f"A writer {'needs a' if self.required else 'needs no'} policy")


class RequestNoted(LookUp):
    """Look-up: the entry that a request ID produced."""

    topic = "clearing.request.noted"
    stream = "request"


class MessageNoted(LookUp):
    """Look-up: the entry that used a message's type, date and number, and a digest of its lines."""

    topic = "clearing.message.noted"
    stream = "message"
    digest: str


def framed(stream_id: str, version: int, topic: str, state: bytes) -> bytes:
    """A row as it is hashed."""
    return f"{stream_id} {version} {topic} {len(state)}\n".encode() + state


def entry_hash(previous: str, rows_digest: str, unsealed_entry: bytes) -> str:
    """`previous` is empty for a journal's first entry, and `unsealed_entry` is the framed row less its hash."""
    return sha256(f"{previous}\n{rows_digest}\n".encode() + unsealed_entry).hexdigest()


def seal(entry: Event, previous: str, rows: Iterable[NewRow]) -> NewRow:
    digest = sha256(b"".join(starmap(framed, rows))).hexdigest()
    unsealed = encode(entry)
    return unsealed._replace(state=unsealed.state[:-1] + _ending(entry_hash(previous, digest, framed(*unsealed))))


def unseal(state: bytes, hash: str) -> bytes:
    """An entry's state as it was hashed. It is cut from the stored bytes, never serialised again."""
    return state.removesuffix(_ending(hash)) + b"}"


def _ending(hash: str) -> bytes:
    return f',"hash":"{hash}"}}'.encode()
