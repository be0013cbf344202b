"""`replay`: each transaction in turn, decided again on the past as it was stored."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import ClassVar

from ...domain import Register, Rejected
from ...domain.journal.aggregate import Event
from ...domain.journal.cut import Cut, stream_id
from ...domain.journal.entries import HOUSE, RegisterOpened, Source
from ...domain.journal.mapper import decode
from ...domain.journal.subscription import require_position
from ...domain.register import internals
from ...domain.values.releases import deciding_as, release_named
from .commits import Commit, commits_ending, journal_of
from .comparing import ACCEPTED, REPEAT, Mismatch, OtherVerdict, mismatches
from .deciding import UnknownCommandError, decide_again
from .earlier import excusing, first_release
from .house import ImpossibleReadError, states_of_the_house
from .past import Rehearsal, UnreachableError


@dataclass(frozen=True, slots=True)
class Discrepancy:
    """Something stored that its file or command does not give when it is decided again.

    `position` is its transaction's first row, `line` its place in the file or the batch, and `library` the release
    that the entry says wrote it. Unless it `may_be_changed_rule`, the log was altered or damaged, or else the `text`
    says that the command is unknown, and so was not checked.
    """

    position: int
    journal: str
    entry: int
    line: int | None
    text: str
    library: str
    may_be_changed_rule: bool

    _otherwise: ClassVar[str] = "No change of rules explains this"

    def __str__(self) -> str:
        line = f", line {self.line}" if self.line else ""
        cause = f"A rule may have changed since {self.library}" if self.may_be_changed_rule else self._otherwise
        return f"Row {self.position}, entry {self.entry} of {self.journal}{line}: {self.text}. {cause}."


class Unchecked(Discrepancy):
    """A transaction with a command that this process does not know."""

    __slots__ = ()
    _otherwise = "The transaction was not checked"


def replay(
    register: Register,
    progress: Callable[[int, int], object] | None = None,
    *,
    after: int = 0,
    upto: int | None = None,
) -> Iterator[Discrepancy]:
    """Decide every stored file and command again at its recorded time, and yield whatever comes out otherwise.

    It takes the transactions that end after position `after` and not after `upto`. It only reads, and no further
    than the end of the log as it is when iteration starts. `progress(done, total)` is called now and then.
    """
    real = internals(register).store
    log = real.recorder.pinned()
    end = require_position(log, after)
    if upto is not None and upto < after:
        raise ValueError(f"The range ends at {upto}, before it starts at {after}. Give the lower position as after.")
    upto = end if upto is None else min(upto, end)
    store = Rehearsal(real, log)
    for commit in commits_ending(log, after, upto, end):
        store.past.position = commit.first_position - 1
        yield from _discrepancies(store, commit)
        store.past.move_past(commit)
        if progress:
            progress(commit.last_position - after, upto - after)


def _discrepancies(store: Rehearsal, commit: Commit) -> list[Discrepancy]:
    if commit.first_position == 1 and [row.topic for row in commit.rows] == [RegisterOpened.topic]:
        return []
    if not commit.entries:
        journal = journal_of((commit.rows or commit.entry_rows)[0])
        return [Discrepancy(commit.first_position, journal, 0, None, "no entry seals these rows", "", False)]
    first = commit.entries[0]
    library, entries = first.library or first_release.NAME, {entry.journal: entry.entry for entry in commit.entries}

    def discrepancy(journal: str, line: int | None, text: str, may_be_changed_rule: bool) -> Discrepancy:
        journal = journal if journal in entries else first.journal
        return Discrepancy(commit.first_position, journal, entries[journal], line, text, library, may_be_changed_rule)

    try:
        sources = _sources(commit)
        backdated = _follows_a_later_release(store, commit, library)
        with deciding_as(release_named(library)):
            found = _mismatches(store, commit, sources, library)
        explained = excusing.explained(library, found)
        if not found and excusing.is_earlier(library):
            found = _changes_since(store, commit, sources, library)
            explained = [True] * len(found)
    except UnreachableError as failure:
        raise failure.__cause__ or failure from None
    except UnknownCommandError as unknown:
        is_later = excusing.is_later(library)
        return [Unchecked(commit.first_position, first.journal, first.entry, None, str(unknown), library, is_later)]
    except ImpossibleReadError as error:
        return [discrepancy(first.journal, None, str(error), False)]
    except Exception as error:  # a forged past may break any handler, and the rest must still be replayed
        text = f"it cannot be decided again: {str(error).rstrip('.') or type(error).__name__}"
        return [discrepancy(first.journal, None, text, excusing.is_later(library))]
    finally:
        store.past.assume_nothing()
    listed = [
        discrepancy(mismatch.journal, mismatch.line, str(mismatch), is_explained and not backdated)
        for mismatch, is_explained in zip(found, explained, strict=True)
    ]
    if backdated:
        text = f"its entry is of release {library}, which cannot write after the later one that wrote the entry before"
        listed.insert(0, discrepancy(first.journal, None, text, False))
    return listed


def _sources(commit: Commit) -> list[Event]:
    """The house's comes first, since it alone has the whole of a command that concerns every member."""
    ids = {stream_id(journal, Source) for journal in commit.journals}
    sources = [decode(row) for row in commit.rows if row.stream_id in ids]
    if not sources:
        raise ValueError("it has no file or command")
    return sorted(sources, key=lambda source: source.journal != HOUSE)


def _follows_a_later_release(store: Rehearsal, commit: Commit, library: str) -> bool:
    """An earlier release cannot read a later one's entry, so it cannot write the next."""
    if not excusing.is_earlier(library):
        return False
    heads = [cut.head for cut in Cut.latest_of(store.recorder, commit.journals) if cut.head]
    return any(release_named(head.library or first_release.NAME) > release_named(library) for head in heads)


def _mismatches(store: Rehearsal, commit: Commit, sources: list[Event], library: str) -> list[Mismatch]:
    """Empty if the transaction is right by its release's rules, under any state of the house that it may have read."""
    store.moment = commit.entries[0].timestamp
    if library == first_release.NAME:
        store.past.assumed = first_release.assumed_lookups(commit.journals)
    best: list[Mismatch] = []
    for house in states_of_the_house(store, commit):
        store.past.show_house(house)
        found = _compared(store, commit, sources, library)
        if not found:
            return []
        # An honest entry of the first release may both have missed an entry of the house and meet a changed rule.
        if not best or (excusing.is_earlier(library) and all(excusing.explained(library, found))):
            best = found
    return best


def _changes_since(store: Rehearsal, commit: Commit, sources: list[Event], library: str) -> list[Mismatch]:
    """What today's rules do otherwise, in a transaction that was just found right by those of its release."""
    return [each for each in _compared(store, commit, sources, library) if not excusing.is_bookkeeping(each)]


def _compared(store: Rehearsal, commit: Commit, sources: list[Event], library: str) -> list[Mismatch]:
    journal = commit.journals[0]
    try:
        replayed = decide_again(store, sources)
    except Rejected as rejected:
        line = None if rejected.index is None else rejected.index + 1
        return [OtherVerdict(journal, line, ACCEPTED, tuple(fault.code.value for fault in rejected.faults))]
    if not replayed:
        return [OtherVerdict(journal, None, "decided afresh", REPEAT)]
    return mismatches(*excusing.comparable(library, commit.rows, replayed))
