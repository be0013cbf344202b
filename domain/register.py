"""The register: commands in, events and views out."""

import datetime as dt
import re
from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import Any, NamedTuple, Protocol, Self, TypeVar, cast, get_type_hints

from pydantic import TypeAdapter

from .commands.base import Command
from .intake import Veto, decide
from .journal.aggregate import Event, hashed
from .journal.books import Books
from .journal.cut import read_log
from .journal.entries import FORMAT, HOUSE, CommandExecuted, RegisterOpened, RequestNoted
from .journal.mapper import decode
from .journal.recorder import Recorder
from .journal.snapshot import Snapshot
from .journal.store import Store, settings_of
from .rulebooks.catalogue import rulebook_named
from .state import State
from .values.clock import in_utc, system_clock
from .values.errors import Rejected, StorageError
from .values.results import ResultCode

R = TypeVar("R", covariant=True)

_LABEL = re.compile("[^\ud800-\udfff]{1,512}")


class Executable(Protocol[R]):
    """Any command, seen by a type checker as the type of its result."""

    def _handle(self, books: Books) -> R: ...


class Recorded(NamedTuple):
    """An event and its position in the log. Positions count from 1 in commit order, without gaps."""

    position: int
    event: Event


class Register:
    """A clearing house's register. `open_register` gives one, and threads may share it."""

    def __init__(self, store: Store, sandbox: bool, veto: Veto | None) -> None:
        self._store = store
        self._sandbox = sandbox
        self._veto = veto

    @property
    def rulebook(self) -> str:
        """`its` or `spb`."""
        return self._store.rulebook.name

    @property
    def sandbox(self) -> bool:
        """Whether the store was made for rehearsal, and so accepts a clock other than the system's."""
        return self._sandbox

    def execute(self, command: Executable[R], actor: str | None = None, request_id: str | None = None) -> R:
        """Run a command in a transaction of its own, and return what was assigned, or raise `Rejected`.

        `actor` goes into the journal. Repeating a command under its `request_id` returns the first result and
        changes nothing. Request IDs are scoped to the member, and a refusal does not use one up.
        """
        if not isinstance(command, Command):
            raise TypeError(f"{command!r} is not a command: build one from clearing_register.domain.commands")
        for label, text in (("actor", actor), ("request_id", request_id)):
            if text is not None and not (type(text) is str and _LABEL.fullmatch(text)):
                raise ValueError(f"The {label} is not text of 1 to 512 characters. Correct it, or leave it out.")
        # Built again, since pydantic's model_copy and model_construct go round the fields' checks.
        checked = type(command)(**{name: getattr(command, name) for name in command.model_fields_set})
        return cast("R", self._store.transact(checked._journals(), actor, partial(self._run, checked, request_id)))

    def _run(self, command: Command, request_id: str | None, books: Books) -> object:
        kind = type(command)
        name, results = kind.__name__, _result_type(kind)
        if request_id and (earlier := books.last(RequestNoted, hashed(request_id))):
            first = books.note_at(CommandExecuted, earlier.entry)
            if first.command != name or kind(**first.arguments)._meaning() != command._meaning():
                raise Rejected(ResultCode.REQUEST_ID_REUSED, value=request_id)
            return results.validate_python(first.result)
        result = decide(books, command, self._veto)
        if request_id:
            books.note(hashed(request_id), RequestNoted)
        given, stored = command.model_dump(mode="json", exclude_unset=True), results.dump_python(result, mode="json")
        for journal in (books, *books.joint.values()):
            journal.conclude(CommandExecuted, command=name, arguments=given, request_id=request_id, result=stored)
        return result

    def as_of(self, moment: dt.datetime | None = None) -> State:
        """The register at a moment, or now. A future moment shows what is already due by then."""
        return State(Snapshot(self._store, None if moment is None else in_utc(moment)))

    def events(self, after: int = 0) -> Iterator[Recorded]:
        """Every event after a position, in commit order, up to the end of the log as it is at this call."""
        recorder = self._store.recorder
        if not 0 <= after <= (end := recorder.last_position()):
            raise ValueError(f"The log has no position {after}: it ends at {end}. Was the store restored from a copy?")
        return (Recorded(row[0], decode(row)) for row in read_log(recorder, after, end))

    def close(self) -> None:
        """Release the store. Views and reports read lazily, so finish with them first."""
        self._store.recorder.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class Internals(NamedTuple):
    """What the projections and the adapters need of a register, and hosts do not."""

    store: Store
    veto: Veto | None


def internals(register: Register) -> Internals:
    """The one way in for this library's other layers. It is not part of the public interface."""
    return Internals(register._store, register._veto)


def register_over(
    recorder: Recorder,
    rulebook: str | None,
    create: bool,
    sandbox: bool,
    clock: Callable[[], dt.datetime] | None,
    veto: Veto | None,
) -> Register:
    """The register that a recorder holds. Hosts call `open_register`, which explains the arguments."""
    if clock and not sandbox and not recorder.last_position():
        raise ValueError(_REAL_CLOCK_ONLY)
    if create and not recorder.last_position():
        store = Store(recorder, rulebook_named(rulebook or "its"), clock or system_clock)
        store.transact([HOUSE], None, lambda books: _found(books, sandbox))
    settings = settings_of(recorder)
    if rulebook not in (None, settings.rulebook):
        raise StorageError(f"This store follows the {settings.rulebook!r} rulebook, not {rulebook!r}.")
    if (clock or sandbox) and not settings.sandbox:
        raise ValueError(_REAL_CLOCK_ONLY)
    return Register(Store(recorder, rulebook_named(settings.rulebook), clock or system_clock), settings.sandbox, veto)


_REAL_CLOCK_ONLY = "This is a real store, which keeps the system's time. Rehearse in a store created as a sandbox."


def _found(books: Books, sandbox: bool) -> None:
    if not books.entry:  # another process may have got there first
        books.conclude(RegisterOpened, format=FORMAT, rulebook=books.rulebook.name, sandbox=sandbox)


@cache
def _result_type(command: type[Command]) -> TypeAdapter[Any]:
    return TypeAdapter(get_type_hints(command._handle)["return"])
