"""The register: commands in, events and views out."""

import datetime as dt
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, Protocol, Self, TypeVar

from eventsourcing.persistence import Cipher

from .commands.base import Command
from .commands.hooks import Hooks, checked_label
from .commands.requests import MOST_COMMANDS, Outcome, Request
from .journal.as_of import AsOf
from .journal.books import Books
from .journal.cut import read_log
from .journal.entries import FORMAT, HOUSE, RegisterOpened
from .journal.joint import Joints
from .journal.mapper import decode
from .journal.recorded import Recorded
from .journal.recorder import Recorder
from .journal.store import LOG, Store, log_fields, settings_of
from .journal.subscription import Subscription, require_position
from .lookups.upkeep import UPKEEPS
from .rulebooks.catalogue import rulebook_named
from .state import State
from .state.live import Live
from .values.clock import in_utc, system_clock
from .values.errors import Rejected, StorageError

R = TypeVar("R", covariant=True)

_LONGEST_AGE = 86400


class Executable(Protocol[R]):
    """Any command, seen by a type checker as the type of its result."""

    def _handle(self, books: Books) -> R: ...


class Register:
    """A clearing house's register. `open_register` gives one, and threads may share it."""

    def __init__(self, store: Store, sandbox: bool, hooks: Hooks) -> None:
        self._store = store
        self._sandbox = sandbox
        self._hooks = hooks

    @property
    def rulebook(self) -> str:
        """`its` or `spb`."""
        return self._store.rulebook.name

    @property
    def sandbox(self) -> bool:
        """Whether the store was made for rehearsal, and so accepts a clock other than the system's."""
        return self._sandbox

    def execute(
        self,
        command: Executable[R],
        actor: str | None = None,
        request_id: str | None = None,
        *,
        source: str | None = None,
        dry_run: bool = False,
    ) -> R:
        """Run a command in a transaction of its own, and return what was assigned, or raise `Rejected`.

        `actor` goes into the journal. Repeating a command under its `request_id` returns the first result and
        changes nothing. Request IDs are scoped to the member, and a refusal does not use one up.
        `source` is the number of the correspondence that the command is keyed in from, which is marked handled.
        A `dry_run` decides in the same way and stores nothing, so the numbers that it returns are not real.
        """
        return (
            internals(self)
            .execute([command], actor, request_id, batch=False, source=source, dry_run=dry_run)
            .results[0]
        )

    def execute_all(
        self,
        commands: Iterable[Executable[R]],
        actor: str | None = None,
        request_id: str | None = None,
        *,
        source: str | None = None,
        progress: Callable[[int, int], object] | None = None,
        dry_run: bool = False,
    ) -> list[R]:
        """Run up to 250,000 commands in one transaction, across members and the house, and return their results.

        Each sees those before it. If one is refused nothing changes, and `Rejected.index` says which it was.
        The other arguments are as in `execute`. `progress(done, total)` is called now and then.
        """
        return (
            internals(self)
            .execute(commands, actor, request_id, batch=True, source=source, progress=progress, dry_run=dry_run)
            .results
        )

    def as_of(self, moment: dt.datetime | None = None, *, position: int | None = None) -> State:
        """The register at a moment, or just after the transaction that holds a row of the log, or now.

        A future moment shows what is already due by then. Inside a hook, now includes the transaction so far.
        """
        if position is not None:
            if moment is not None:
                raise ValueError("Give a moment or a position, not both.")
            log = self._store.recorder.pinned()
            require_position(log, position)
            return State(AsOf.after(log, position))
        moment, deciding = None if moment is None else in_utc(moment), self._store.deciding
        if deciding and (moment is None or moment >= deciding.moment):
            return State(AsOf.of(self._store, moment or deciding.moment).including(deciding.books))
        return State(AsOf.of(self._store, moment))

    def live(self, max_age: float = 0.1) -> Live:
        """A view for a risk gateway to keep. It is at most `max_age` seconds behind other writers."""
        if not 0 <= max_age <= _LONGEST_AGE:
            raise ValueError(f"max_age is {max_age}: give a number of seconds from 0 to {_LONGEST_AGE}.")
        return Live(self._store, max_age)

    def events(self, after: int = 0) -> Iterator[Recorded]:
        """Every event after a position, in commit order, up to the end of the log as it is at this call."""
        log = self._store.recorder.pinned()
        end = require_position(log, after)
        return (Recorded(row.position, decode(row)) for row in map(Joints(log).filled, read_log(log, after, end)))

    def subscribe(self, after: int = 0, topics: Iterable[str] = ()) -> Subscription:
        """Every event after a position, or those of some topics, waiting for more until it is stopped.

        Use it in a `with` block. Any thread may call its `stop`.
        """
        return Subscription(self._store.recorder, after, topics)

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
    hooks: Hooks

    def execute(
        self,
        commands: Iterable[object],
        actor: str | None,
        request_id: str | None,
        *,
        batch: bool,
        source: str | None = None,
        progress: Callable[[int, int], object] | None = None,
        dry_run: bool = False,
    ) -> Outcome:
        """As `Register.execute` or `execute_all`, and it also tells whether the request was a repeat."""
        hooks, request_id = (
            self.hooks._replace(actor=checked_label("actor", actor)),
            checked_label("request_id", request_id),
        )
        request = Request(_checked(commands, batch), batch, request_id, hooks, progress)
        count = len(request.commands)
        if not count:
            return Outcome([], repeated=False)
        try:
            whole = request if source is None else request.keyed_in_from(source, self.store.recorder)
            results, repeated = whole.execute(self.store, dry_run)
        except Rejected as rejected:
            if rejected.index == count:  # the mark on the source, which is none of the caller's commands
                rejected.index, rejected.field = None, "source"
                rejected.faults = tuple(fault._replace(field="source") for fault in rejected.faults)
            if not batch:
                rejected.index = None
            refused = request.commands[rejected.index or 0]
            name, journal = type(refused).__name__, refused._journals()[0]
            if not dry_run:  # the refusal's text is left out, since it may quote a client's details
                fields = log_fields(journal, None, actor, name, rejected.code)
                LOG.warning(
                    "Refused %s for %s from actor %r: %s", name, journal, actor, rejected.code.name, extra=fields
                )
            raise
        return Outcome(results[:count], repeated)


def internals(register: Register) -> Internals:
    """The one way in for this library's other layers. It is not part of the public interface."""
    return Internals(register._store, register._hooks)


def _checked(commands: Iterable[object], batch: bool) -> list[Command]:
    checked: list[Command] = []
    try:
        for command in commands:
            if not isinstance(command, Command):
                raise TypeError(f"{command!r} is not a command: build one from clearing_register.domain.commands")
            if len(checked) == MOST_COMMANDS:
                raise ValueError(f"A batch holds at most {MOST_COMMANDS:,} commands. Split it. Nothing was written.")
            checked.append(command._checked())
    except Rejected as rejected:
        rejected.index = len(checked) if batch else None
        raise
    return checked


def register_over(
    recorder: Recorder,
    rulebook: str | None,
    create: bool,
    sandbox: bool,
    clock: Callable[[], dt.datetime] | None,
    hooks: Hooks,
    max_gap: dt.timedelta | None = None,
    cipher: Cipher | None = None,
) -> Register:
    """The register that a recorder holds. Hosts call `open_register`, which explains the arguments."""
    if not recorder.last_position():
        require_clock_allowed(clock, sandbox)
        if create:
            store = Store(recorder, rulebook_named(rulebook or "its"), UPKEEPS, clock or system_clock)
            store.transact([HOUSE], None, lambda books: _found(books, sandbox))
    settings = settings_of(recorder)
    if rulebook not in (None, settings.rulebook):
        raise StorageError(f"This store follows the {settings.rulebook!r} rulebook, not {rulebook!r}.")
    require_clock_allowed(clock or sandbox, settings.sandbox)
    store = Store(
        recorder,
        rulebook_named(settings.rulebook),
        UPKEEPS,
        clock or system_clock,
        max_gap,
        cipher,
        hooks.policy is None,
    )
    return Register(store, settings.sandbox, hooks)


def require_clock_allowed(own_clock: object, sandbox: bool) -> None:
    if own_clock and not sandbox:
        raise ValueError(
            "This is a real store, which keeps the system's time. "
            "Rehearse in a new one that is created as a sandbox: pass sandbox=True, or run init --sandbox."
        )


def _found(books: Books, sandbox: bool) -> None:
    if not books.entry:  # another process may have got there first
        books.conclude(RegisterOpened, format=FORMAT, rulebook=books.rulebook.name, sandbox=sandbox)
