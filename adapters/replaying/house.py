"""Which state of the house a transaction may have read.

A member's transaction reads the house journal without locking it, so the house may write more before it commits.
"""

from collections.abc import Iterator

from ...domain.events import CorrespondenceReceived
from ...domain.journal.cut import Cut
from ...domain.journal.entries import HOUSE, EntrySealed, FileAnswered
from ...domain.journal.joint import commit_of
from ...domain.journal.mapper import decode
from ...domain.lookups.member_list import member_identifiers
from ...domain.values.clock import CLOCKS_APART
from .commits import Commit
from .past import Rehearsal


class ImpossibleReadError(Exception):
    """An entry says that it read an entry of the house that it cannot have read."""


def states_of_the_house(store: Rehearsal, commit: Commit) -> Iterator[Cut]:
    """The one that the entry records, or else each that may give another decision, the newest first.

    The caller decides the transaction on one state before it asks for the next.
    """
    house, recorded = Cut.latest(store.recorder, HOUSE), commit.entries[0].house_entry
    if recorded is not None:
        if HOUSE in commit.journals or not _could_have_read(store, commit, house, recorded):
            raise ImpossibleReadError(f"it says that it read entry {recorded} of the house, which it cannot have")
        yield house if recorded == house.entry else house.at_entry(recorded)
        return
    yield house
    if HOUSE in commit.journals and not _is_file(commit):
        return
    # Only a state that lacks a row which the decision read can change it, however many entries lie between.
    while newest := store.past.newest_read_of_house:
        earlier = min(decode(newest).entry, store.past.house_entry) - 1
        store.past.show_whole_house()
        if not _could_have_read(store, commit, house, earlier):
            return
        yield house.at_entry(earlier)


def _could_have_read(store: Rehearsal, commit: Commit, house: Cut, entry: int) -> bool:
    """`house` is that journal as it was at the commit."""
    if not 1 <= entry <= house.entry:
        return False
    if entry == house.entry:
        return True
    # The first entry that it missed may have been long in the making. The second was begun after this transaction.
    if entry + 2 <= house.entry and house.note_at(EntrySealed, entry + 2).timestamp < store.moment - CLOCKS_APART:
        return False
    missed = house.at_entry(entry + 1)
    # A transaction reads its own journals first, so it saw whatever was committed before or with their last entries.
    own = [] if _was_only_routed(commit) else Cut.latest_of(store.recorder, commit.journals)
    return not any(_is_no_later(missed, each) for each in own) and not _was_long_committed(store, missed)


def _was_long_committed(store: Rehearsal, missed: Cut) -> bool:
    """Whether some member began an entry after it was committed, and well before this transaction.

    That entry must also be dated well after it, so that one wrong clock cannot make a race look like a forgery.
    """
    earliest, latest = (missed.reached or store.moment) + CLOCKS_APART, store.moment - CLOCKS_APART
    if earliest >= latest:
        return False
    members = member_identifiers(Cut.latest(store.recorder, HOUSE))
    for member in Cut.latest_of(store.recorder, members):
        then = member.until(latest)
        if then.reached and earliest < then.reached < latest and _is_no_later(missed, then.at_entry(then.entry - 1)):
            return True
    return False


def _is_no_later(house: Cut, own: Cut) -> bool:
    return house.position < own.position or house.head_row in commit_of(own).values()


def _was_only_routed(commit: Commit) -> bool:
    """A file's sender is looked up before any journal is opened, and may be known otherwise by then.

    Such a file goes to the house's journal, or is refused whole in a member's, or is only kept for the staff.
    """
    is_kept = any(row.topic == CorrespondenceReceived.topic for row in commit.rows)
    return _is_file(commit) and (commit.journals == [HOUSE] or len(commit.rows) == 1 or is_kept)


def _is_file(commit: Commit) -> bool:
    return commit.rows[-1].topic == FileAnswered.topic
