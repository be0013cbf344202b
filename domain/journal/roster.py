"""A set of keys in an append-only log, which is read at the cost of its present size and not of its past."""

from collections.abc import Iterable
from typing import cast

from .aggregate import LookUp
from .books import Books
from .cut import Cut

_SLACK = 16  # removals that never call for a restatement, so that a small roster is not restated all the time


class RosterNoted(LookUp):
    """Look-up: keys that joined or left a set, such as a member's pending orders, and its `size` after that.

    The notes from version `since` on give the whole set. They hold `stale` removals.
    """

    topic = "clearing.journal.roster_noted"
    stream = "roster"
    added: tuple[str, ...] = ()
    removed: tuple[str, ...] = ()
    size: int
    since: int
    stale: int


class Roster:
    """Once more keys have left than remain, the remainder is stated afresh. A change reads only the last note."""

    def __init__(self, cut: Cut, name: str) -> None:
        self._cut, self._name = cut, name

    @property
    def started(self) -> bool:
        """Whether it was ever changed."""
        return self._last() is not None

    @property
    def size(self) -> int:
        last = self._last()
        return last.size if last else 0

    def listed(self) -> list[str]:
        """The keys, in the order in which they joined."""
        last, keys = self._last(), dict[str, None]()
        for note in self._notes(after=last.since - 1) if last and last.size else ():
            keys.update(dict.fromkeys(note.added))
            for key in note.removed:
                del keys[key]
        return list(keys)

    def listed_since(self, earlier: Cut) -> set[str]:
        """Every key that it has held at any time from an earlier cut on."""
        then = Roster(earlier, self._name)
        last = then._last()
        joined = (key for note in self._notes(after=last.originator_version if last else 0) for key in note.added)
        return {*then.listed(), *joined}

    def _last(self) -> RosterNoted | None:
        return self._cut.last(RosterNoted, self._name)

    def _notes(self, after: int) -> Iterable[RosterNoted]:
        return cast("Iterable[RosterNoted]", self._cut.events(RosterNoted, self._name, after))


def note_listing(books: Books, name: str, key: str, is_listed: bool) -> None:
    """A key has just joined a roster, or left it."""
    (enrol if is_listed else _strike_off)(books, name, key)


def enrol(books: Books, name: str, *keys: str) -> None:
    """Add keys that the roster does not hold. With none, this starts an empty roster."""
    last = books.last(RosterNoted, name)
    size, since, stale = (last.size, last.since, last.stale) if last else (0, 1, 0)
    books.note(name, RosterNoted, added=keys, size=size + len(keys), since=since, stale=stale)


def _strike_off(books: Books, name: str, key: str) -> None:
    last = books.last(RosterNoted, name)
    if last is None or not last.size:
        raise RuntimeError(f"The roster {name} of {books.journal} does not hold what is struck off it")
    size, stale = last.size - 1, last.stale + 1
    if stale <= size + _SLACK:
        books.note(name, RosterNoted, removed=(key,), size=size, since=last.since, stale=stale)
        return
    staying = tuple(each for each in Roster(books, name).listed() if each != key)
    books.note(name, RosterNoted, added=staying, size=size, since=last.originator_version + 1, stale=0)
