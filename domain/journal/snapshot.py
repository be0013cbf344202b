"""Every journal at one moment."""

import datetime as dt

from ..values.clock import TOLERATED_SKEW, day_of
from .cut import Cut
from .store import Store


class Snapshot:
    """Whatever is committed after it was taken stays invisible to it. Journals are cut when first asked for."""

    def __init__(self, store: Store, moment: dt.datetime | None = None) -> None:
        self._recorder = store.recorder
        self.position = store.recorder.last_position()
        self.moment = moment or store.now()
        # A journal may be a little ahead of this clock, and "now" must still show what was just written.
        self._until = moment or self.moment + TOLERATED_SKEW
        self._cuts: dict[str, Cut] = {}

    def latest(self, journal: str) -> Cut:
        """The journal as it was when the snapshot was taken, whatever moment that shows."""
        return Cut.latest(self._recorder, journal, self.position)

    def cut(self, journal: str) -> Cut:
        if journal not in self._cuts:
            self._cuts[journal] = self.latest(journal).until(self._until)
        return self._cuts[journal]

    def day(self, journal: str) -> dt.date:
        head = self.cut(journal).head
        return day_of(max(self.moment, head.timestamp) if head else self.moment)
