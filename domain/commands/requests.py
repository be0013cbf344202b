"""Running the platform's commands, one alone or a batch, in a transaction, and knowing a request that is repeated."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Any, NamedTuple, cast, get_type_hints

from pydantic import TypeAdapter

from ..journal.aggregate import hashed
from ..journal.books import Books, Transaction, Wanted
from ..journal.cut import Cut, Kind
from ..journal.entries import (
    HOUSE,
    BatchExecuted,
    CommandExecuted,
    Executed,
    RequestNoted,
    executed_by,
)
from ..journal.joint import sources_of
from ..journal.recorder import Reader
from ..journal.store import Store
from ..lookups.member_list import member_identifiers
from ..model.correspondence import journal_of
from ..services.market import JournalsChanged
from ..values.errors import Rejected
from ..values.releases import OldRule
from ..values.results import ResultCode
from .base import Command, MarketCommand
from .clock import CorrectClock
from .correspondence import MarkCorrespondenceHandled
from .hooks import NO_HOOKS, Hooks

MOST_COMMANDS = 250_000
AT_A_TIME = 50  # commands that share one read of the store, yet are too few to set the garbage collector going


class Outcome(NamedTuple):
    """Each command's result. A `repeated` request applied nothing, and has the results of its first run."""

    results: list[Any]
    repeated: bool


def decide(books: Books, command: Command, hooks: Hooks) -> object:
    """The one way in for every command, from a message line or from the platform."""
    command._admit(books)
    hooks.screen(command)
    return command._handle(books)


def prefetch(transaction: Transaction, commands: Sequence[Command]) -> set[Kind]:
    """Read what some commands will need, for all their journals at once. Returns the kinds that they named."""
    wanted: list[Wanted] = []
    for command in commands:
        journal = command._journals()[0]
        for kind, key in command._reads():
            wanted.append((journal, kind, key))
    transaction.fetch(wanted)
    for command_type in dict.fromkeys(type(each) for each in commands):
        command_type._read_shared(transaction, [each for each in commands if type(each) is command_type])
    return {kind for _, kind, _ in wanted}


@dataclass(frozen=True)
class Request:
    """Commands that stand or fall together. Unless it is a `batch` there is one, and its events have no `line`."""

    commands: Sequence[Command]
    batch: bool
    request_id: str | None = None
    hooks: Hooks = NO_HOOKS
    progress: Callable[[int, int], object] | None = None
    source: str | None = None

    def keyed_in_from(self, source: str, log: Reader) -> "Request":
        """The same request, which ends by marking the paper that it came from as handled."""
        try:
            mark = MarkCorrespondenceHandled(number=source)
            mark._require_source_for([command._journals()[0] for command in self.commands], log)
        except Rejected as rejected:
            rejected.index = len(self.commands)
            raise
        return replace(self, commands=[*self.commands, mark], batch=True, source=mark.number)

    def execute(self, store: Store, dry_run: bool = False) -> Outcome:
        """A `dry_run` decides in the same way, and stores nothing."""
        correcting, overtaken = bool(self._corrections), False
        while True:
            journals = self._journals(lambda: Cut.latest(store.recorder, HOUSE))
            try:
                if dry_run:
                    return store.rehearse(journals, self._run, correcting)
                return store.transact(journals, self.hooks.actor, self._run, correcting, overtaken)
            except JournalsChanged:
                overtaken = True

    @cached_property
    def _corrections(self) -> Sequence[CorrectClock]:
        """Only a request that does nothing else may open a journal that is ahead of the clock."""
        only = all(isinstance(command, CorrectClock) for command in self.commands)
        return cast("Sequence[CorrectClock]", self.commands) if only else ()

    @cached_property
    def _market_commands(self) -> list[MarketCommand]:
        if not any(issubclass(kind, MarketCommand) for kind in set(map(type, self.commands))):  # far quicker
            return []
        return [command for command in self.commands if isinstance(command, MarketCommand)]

    def _journals(self, read_house: Callable[[], Cut]) -> list[str]:
        """Every journal that the commands write."""
        journals = [journal for command in self.commands for journal in command._journals()]
        if self._market_commands:
            house = read_house()
            if not all(command._is_idle(house) for command in self._market_commands):
                journals += member_identifiers(house)
        return list(dict.fromkeys(journals))

    def _run(self, books: Books) -> Outcome:
        """Decide in the transaction that these books belong to, and conclude it."""
        transaction, key = books.transaction, self.request_id and hashed(self.request_id)
        transaction.source = self.source
        transaction.reopening = {each.journal for each in self._corrections if each.reopen}
        # A request ID is scoped to the member, so a batch takes it in the journal of each command's member.
        owners = {command._journals()[0]: None for command in self.commands} if key else {}
        scope = [transaction.books[journal] for journal in owners]
        for own in scope:
            if key and (earlier := own.last(RequestNoted, key)):
                return Outcome(self._first_results(own, earlier.entry), repeated=True)
        idle = sum(command._is_idle(transaction.house) for command in self._market_commands)
        if idle and transaction.books.keys() != set(self._journals(lambda: transaction.house)):
            raise JournalsChanged
        results = self._decide_batch(transaction) if self.batch else [decide(books, self.commands[0], self.hooks)]
        if idle == len(results):
            return Outcome(results, repeated=False)
        transaction.write_buffers()
        for own in scope:
            own.note(key or "", RequestNoted)
        if self.batch:
            self._conclude_batch(transaction, results)
        else:
            self._conclude_one(transaction, results[0])
        return Outcome(results, repeated=False)

    def _decide_batch(self, transaction: Transaction) -> list[object]:
        results = list[object]()
        for start in range(0, len(self.commands), AT_A_TIME):
            some = [(each, each._journals_in(transaction)) for each in self.commands[start : start + AT_A_TIME]]
            kinds = prefetch(transaction, [command for command, _ in some])
            for command, journals in some:
                if not command._shares_buffers():
                    transaction.write_buffers()
                results.append(self._decide_line(transaction, command, journals, index=len(results)))
            for journal in {journal for _, journals in some for journal in journals}:
                transaction.books[journal].flush(kinds)
            if self.progress:
                self.progress(len(results), len(self.commands))
        return results

    def _decide_line(self, transaction: Transaction, command: Command, journals: Sequence[str], index: int) -> object:
        for journal in journals:
            transaction.books[journal].now.line = index + 1
        try:
            result = decide(transaction.books[journals[0]], command, self.hooks)
        except Rejected as rejected:
            rejected.index = index
            raise
        for journal in journals:
            transaction.books[journal].now.line = None
        return result

    def _conclude_one(self, transaction: Transaction, result: object) -> None:
        [command] = self.commands
        name, given = type(command).__name__, command.model_dump(mode="json", exclude_unset=True)
        for journal, books in transaction.books.items():
            stored = _result_type(type(command)).dump_python(command._share_of(journal, result), mode="json")
            books.conclude(CommandExecuted, command=name, arguments=given, request_id=self.request_id, result=stored)

    def _conclude_batch(self, transaction: Transaction, results: list[object]) -> None:
        """Each journal keeps only the commands that concern it, so no member's journal tells of another's."""
        lines = defaultdict[str, list[bytes]](list)
        for line, (command, result) in enumerate(zip(self.commands, results, strict=True), 1):
            kind = type(command)
            given = kind.__pydantic_serializer__.to_json(command, exclude_unset=True)
            for journal in set(command._journals_in(transaction)):
                share = command._share_of(journal, result)
                stored = b"null" if share is None else _result_type(kind).dump_json(share)
                lines[journal].append(b'[%d,"%b",%b,%b]\n' % (line, kind.__name__.encode(), given, stored))
        for journal, books in transaction.books.items():
            own = b"".join(lines.pop(journal))
            books.conclude(
                BatchExecuted,
                size=len(results),
                commands=own,
                request_id=self.request_id,
                source=self._source_in(journal),
            )

    def _source_in(self, journal: str) -> str | None:
        """A member's paper has that member in its number."""
        is_anothers = self.source and journal != HOUSE and journal_of(self.source) not in (journal, HOUSE)
        return None if is_anothers and not OldRule.SOURCE_IN_EVERY_JOURNAL.applies else self.source

    def _first_results(self, books: Books, entry: int) -> list[object]:
        first = _executed_with(books, entry)
        if len(first) != len(self.commands) or not all(map(_is_same, first, self.commands)):
            raise Rejected(ResultCode.REQUEST_ID_REUSED, value=self.request_id)
        pairs = zip(first, self.commands, strict=True)
        return [_result_type(type(command)).validate_python(executed.result) for executed, command in pairs]


def _executed_with(books: Books, entry: int) -> list[Executed]:
    """The commands of an earlier transaction, in order."""
    # The house comes last, since it has a market command's whole result.
    sources = sorted(sources_of(books.at_entry(entry)), key=lambda source: source.journal == HOUSE)
    by_line = {executed.line or 1: executed for source in sources for executed in executed_by(source)}
    return [by_line[line] for line in sorted(by_line)]


def _is_same(first: Executed, command: Command) -> bool:
    kind = type(command)
    try:
        return first.command == kind.__name__ and kind(**first.arguments)._meaning() == command._meaning()
    except Rejected:  # an earlier release took what this one refuses, so it cannot be the same
        return False


@cache
def _result_type(command: type[Command]) -> TypeAdapter[Any]:
    return TypeAdapter(get_type_hints(command._handle)["return"])
