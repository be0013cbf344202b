"""Every journal at one moment, or at one position of the log."""

import datetime as dt
from collections.abc import Mapping

from ..values.clock import TOLERATED_SKEW, day_of
from .books import Books
from .cut import Cut
from .joint import commit_of
from .mapper import decode
from .recorder import Reader
from .store import Store


class AsOf:
    """Whatever is committed after it was made stays invisible to it. Journals are cut when first asked for.

    It shows the rows up to `position` that were made by `until`, and what has fallen due by `moment`.
    Its `log` is pinned.
    """

    def __init__(self, log: Reader, position: int, moment: dt.datetime, until: dt.datetime | None) -> None:
        self.log, self.position, self.moment, self._until = log, position, moment, until
        self._cuts: dict[str, Cut] = {}

    @staticmethod
    def of(store: Store, moment: dt.datetime | None = None) -> "AsOf":
        """At a moment, or now."""
        log = store.recorder.pinned()
        if moment:
            return AsOf(log, log.last_position(), moment, moment)
        now = store.now()
        # A journal may be a little ahead of this clock, and "now" must still show what was just written.
        return AsOf(log, log.last_position(), now, now + TOLERATED_SKEW)

    @staticmethod
    def after(log: Reader, position: int) -> "AsOf":
        """Just after the transaction that holds a row, and at its time. Position 0 is the new, empty store."""
        position = max(position, 1)
        [row] = log.select_log(position - 1, position, 1)
        event = decode(row)
        entry = Cut.latest(log, event.journal).at_entry(event.entry)
        return AsOf(log, max(each.position for each in commit_of(entry).values()), event.timestamp, None)

    def including(self, books: Mapping[str, Books]) -> "AsOf":
        """Show these journals as a transaction has them so far."""
        self._cuts.update(books)
        return self

    def latest(self, journal: str) -> Cut:
        """The journal as it is at `position`, whatever the moment shown."""
        cut = self._cuts.get(journal)
        return cut if isinstance(cut, Books) else Cut.latest(self.log, journal, self.position)

    def cut(self, journal: str) -> Cut:
        if journal not in self._cuts:
            latest = self.latest(journal)
            self._cuts[journal] = latest.until(self._until) if self._until else latest
        return self._cuts[journal]

    def day(self, journal: str) -> dt.date:
        return day_of(max(self.moment, self.cut(journal).reached or self.moment))
