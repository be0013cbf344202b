"""`replay`: each transaction in turn, decided again on the past as it was stored."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from ...domain import Register, Rejected
from ...domain.journal.aggregate import Event
from ...domain.journal.cut import Cut, read_log, stream_id
from ...domain.journal.entries import HOUSE, RegisterOpened, Source
from ...domain.journal.mapper import decode
from ...domain.journal.recorder import Row
from ...domain.register import internals
from ...domain.values.clock import TOLERATED_SKEW
from . import releases
from .commits import Commit, commits_in, journal_of
from .comparing import ACCEPTED, REPEAT, Mismatch, OtherVerdict, mismatches
from .deciding import decide_again
from .past import Rehearsal, UnreachableError

_MOST_UNSEEN = 8  # entries of the house that may be committed while one transaction is being decided


@dataclass(frozen=True, slots=True)
class Discrepancy:
    """Something stored that its file or command does not give when it is decided again.

    `position` is its transaction's first row, `line` its place in the file or the batch, and `library` the release
    that the entry says wrote it. Unless it `may_be_changed_rule`, the log was altered or damaged.
    """

    position: int
    journal: str
    entry: int
    line: int | None
    text: str
    library: str
    may_be_changed_rule: bool

    def __str__(self) -> str:
        line = f", line {self.line}" if self.line else ""
        cause = f"A rule may have changed since {self.library}" if self.may_be_changed_rule else _UNEXPLAINED
        return f"Row {self.position}, entry {self.entry} of {self.journal}{line}: {self.text}. {cause}."


_UNEXPLAINED = "No change of rules explains this"


def replay(register: Register, progress: Callable[[int, int], object] | None = None) -> Iterator[Discrepancy]:
    """Decide every stored file and command again at its recorded time, and yield whatever comes out otherwise.

    It only reads, up to the end of the log as it is when iteration starts. `progress(done, total)` is called now
    and then.
    """
    real = internals(register).store
    log = real.recorder.pinned()
    store, end = Rehearsal(real, log), log.last_position()
    for commit in commits_in(read_log(log, 0, end)):
        yield from _discrepancies(store, commit)
        store.past.move_past(commit)
        if progress:
            progress(commit.last_position, end)


def _discrepancies(store: Rehearsal, commit: Commit) -> list[Discrepancy]:
    if commit.first_position == 1 and [row.topic for row in commit.rows] == [RegisterOpened.topic]:
        return []
    if not commit.entries:
        journal = journal_of((commit.rows or commit.entry_rows)[0])
        return [Discrepancy(commit.first_position, journal, 0, None, "no entry seals these rows", "", False)]
    first = commit.entries[0]
    library, entries = first.library or releases.FIRST, {entry.journal: entry.entry for entry in commit.entries}

    def discrepancy(journal: str, line: int | None, text: str, may_be_changed_rule: bool) -> Discrepancy:
        journal = journal if journal in entries else first.journal
        return Discrepancy(commit.first_position, journal, entries[journal], line, text, library, may_be_changed_rule)

    try:
        found = _mismatches(store, commit, library)
        backdated = library == releases.FIRST and _follows_a_later_release(store, first.journal)
    except UnreachableError as failure:
        raise failure.__cause__ or failure from None
    except Exception as error:  # a forged past may break any handler, and the rest must still be replayed
        text = f"it cannot be decided again: {str(error).rstrip('.') or type(error).__name__}"
        return [discrepancy(first.journal, None, text, releases.is_unknown(library))]
    explained = releases.explained(library, found)
    listed = [
        discrepancy(mismatch.journal, mismatch.line, str(mismatch), is_explained and not backdated)
        for mismatch, is_explained in zip(found, explained, strict=True)
    ]
    if backdated:
        text = f"its entry is of release {library}, which cannot write after the later one that wrote the entry before"
        listed.insert(0, discrepancy(first.journal, None, text, False))
    return listed


def _follows_a_later_release(store: Rehearsal, journal: str) -> bool:
    head = Cut.latest(store.recorder, journal).head
    return head is not None and head.library is not None


def _mismatches(store: Rehearsal, commit: Commit, library: str) -> list[Mismatch]:
    """None if the transaction is as it would be under any state of the house journal that it may have read."""
    journals = [entry.journal for entry in commit.entries]
    source_ids = {stream_id(journal, Source) for journal in journals}
    sources = [decode(row) for row in commit.rows if row.stream_id in source_ids]
    if not sources:
        raise ValueError("it has no file or command")
    store.moment = commit.entries[0].timestamp
    store.past.assumed = assumed = releases.assumed_for(library, journals)
    found = _compared(store, commit, sources, library)
    if found and HOUSE not in journals:
        for head in _earlier_heads_of_the_house(store, journals[0]):
            store.past.assumed = assumed | {head.stream_id: head}
            if not _compared(store, commit, sources, library):
                return []
    return found


def _earlier_heads_of_the_house(store: Rehearsal, journal: str) -> Iterator[Row]:
    """A member's transaction reads the house journal without locking it, so it may have missed its newest entries."""
    own, house = Cut.latest_of(store.recorder, [journal, HOUSE])
    for _ in range(_MOST_UNSEEN):
        if house.position < own.position or not house.reached or house.reached < store.moment - TOLERATED_SKEW:
            return
        house = house.at_entry(house.entry - 1)
        if house.head_row:
            yield house.head_row


def _compared(store: Rehearsal, commit: Commit, sources: list[Event], library: str) -> list[Mismatch]:
    journal = sources[0].journal
    try:
        replayed = decide_again(store, sources)
    except Rejected as rejected:
        line = None if rejected.index is None else rejected.index + 1
        return [OtherVerdict(journal, line, ACCEPTED, tuple(fault.code.value for fault in rejected.faults))]
    if not replayed:
        return [OtherVerdict(journal, None, "decided afresh", REPEAT)]
    return mismatches(commit.rows, releases.as_written_by(library, replayed))
