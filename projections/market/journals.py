"""Every member's journal, cut at one position of the log and one moment."""

from collections.abc import Iterator

from ...domain import Register
from ...domain.journal.as_of import AsOf
from ...domain.journal.cut import Cut
from ...domain.journal.entries import HOUSE
from ...domain.lookups.member_list import member_identifiers
from ...domain.register import internals
from ...domain.values.clock import day_of
from ..reports.basis import When, moment_shown, present_for


class Journals:
    """`when` is read as for a report. Former members are included."""

    def __init__(self, register: Register, when: When) -> None:
        store = internals(register).store
        as_of, self.cipher = AsOf.of(store), store.cipher
        self.members = member_identifiers(as_of.latest(HOUSE))
        latest = Cut.latest_of(as_of.log, self.members)
        self.moment = moment_shown(when, present_for(latest, as_of.moment))
        self.day = day_of(self.moment)
        self._cuts = {cut.journal: cut.until(self.moment) for cut in latest}

    def of(self, member: str) -> Cut:
        """With nothing loaded, so that what is read through it goes when the reader lets it go."""
        return self._cuts[member].afresh()

    def __iter__(self) -> Iterator[Cut]:
        return map(self.of, self.members)
