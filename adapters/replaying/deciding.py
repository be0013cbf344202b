"""Putting a stored file or command through the register's own doors again."""

from collections.abc import Iterator, Sequence
from functools import cache

from ...domain import Register, Rejected, ResultCode
from ...domain.commands import Command
from ...domain.commands import issuing as issuing  # no public name imports its command, which is looked up by name
from ...domain.commands.hooks import Hooks
from ...domain.commands.requests import Request
from ...domain.journal.aggregate import Event
from ...domain.journal.entries import BatchExecuted, CommandExecuted, Executed, FileAnswered, executed_by
from ...domain.journal.recorder import StoredRow
from ..messages.gateway import Gateway
from ..messages.reading import SIZE_LIMIT
from .past import Rehearsal


class UnknownCommandError(Exception):
    """A stored command is of no class that this process has."""


def decide_again(store: Rehearsal, sources: Sequence[Event]) -> list[StoredRow]:
    """The rows that a transaction's sources give now, without its entries. Commands may raise `Rejected`."""
    match sources[0]:
        case FileAnswered() as file:
            _receive(store, file)
        case CommandExecuted(request_id=request_id):
            Request(_commands(sources), False, request_id).execute(store)
        case BatchExecuted(request_id=request_id):
            commands = _commands(sources)
            paper = next((each.source for each in sources if isinstance(each, BatchExecuted) and each.source), None)
            request = Request(commands[:-1] if paper else commands, True, request_id)  # less the paper's mark
            (request.keyed_in_from(paper, store.recorder) if paper else request).execute(store)
        case other:
            raise ValueError(f"its source is a {type(other).__name__}, which is neither a file nor a command")
    decided, store.decided = store.decided, []
    return decided


def _receive(store: Rehearsal, file: FileAnswered) -> None:
    vetoed = {refusal.line for refusal in file.refusals if ResultCode.VETOED in refusal.codes}

    def veto(_command: Command) -> str | None:
        books = store.deciding.books.values() if store.deciding else ()
        return "as recorded" if any(each.now.line in vetoed for each in books) else None

    content = bytes(SIZE_LIMIT + 1) if file.content is None else file.content  # only its size decided its answer
    gateway = Gateway(Register(store, sandbox=True, hooks=Hooks(veto if vetoed else None)))
    gateway.receive(content, file.filename, file.sender, file.recipient)


def _commands(sources: Sequence[Event]) -> list[Command]:
    """In the batch's order. Each journal keeps those that concern it, so several may keep one."""
    by_line: dict[int, Command] = {}
    for source in sources:
        for executed in executed_by(source):
            if (line := executed.line or 1) not in by_line:
                by_line[line] = _built(executed)
    return [by_line[line] for line in sorted(by_line)]


def _built(executed: Executed) -> Command:
    kind = _kind_named(executed.command)
    try:
        return kind(**executed.arguments)
    except Rejected as rejected:
        rejected.index = executed.line and executed.line - 1
        raise


@cache
def _kind_named(name: str) -> type[Command]:
    """One of ours, or else a host's own subclass, if the host has imported it."""
    kinds = [kind for kind in _derived_from(Command) if kind.__name__ == name]
    if not kinds:
        raise UnknownCommandError(
            f"its command is unknown: this release has no command {name[:80]!r}. If that is a host's own class, import "
            "it and call replay from Python. If a later release wrote it, upgrade. If neither, the name was altered"
        )
    return next((kind for kind in kinds if kind.__module__.startswith("clearing_register.")), kinds[0])


def _derived_from(base: type[Command]) -> Iterator[type[Command]]:
    for kind in base.__subclasses__():
        yield kind
        yield from _derived_from(kind)
