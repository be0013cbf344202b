"""The market's actions from before a member's admission.

Few commands ask, so no look-up is stored. The house's journal has each as a command, whichever release wrote it.
"""

import datetime as dt
from collections.abc import Iterator
from functools import cache
from itertools import islice
from typing import ClassVar, NamedTuple, cast

from pydantic import TypeAdapter

from ..events.clearing.corporate_actions import ActionTerms, CorporateActionApplied
from ..events.member import MemberListed
from ..journal.aggregate import Aggregate
from ..journal.books import Books
from ..journal.cut import Cut
from ..journal.entries import HOUSE, BatchExecuted, CommandExecuted, Executed, Source, executed_by
from ..model.member import Member
from ..values.clock import day_of, end_of
from .actions import action_named


class Version(NamedTuple):
    """An action as it was first given, or a correction of it. `action` is the first one's reference."""

    reference: str
    action: str
    terms: ActionTerms


def missed_by(books: Books, security: str, since: dt.date) -> dict[str, list[Version]]:
    """The versions of each market action with a record date from a day on, unless the member was there by then."""
    listed = cast("MemberListed", books.house.last(MemberListed, books.journal))
    if day_of(listed.timestamp) <= since:  # an action comes after its record date
        return {}
    given = dict[str, Version]()
    for each in books.joint.get(HOUSE, books).index(MarketActions).given_after(since):
        if each.terms.security == security and each.terms.record_date >= since:
            given.setdefault(each.reference, each)
    found = {each.action: [each] for each in given.values() if each.action == each.reference}
    for each in given.values():
        if each.action != each.reference and each.action in found:  # or it corrects what members got one by one
            found[each.action].append(each)
    return found


class MarketActions:
    """Get it with `books.index(MarketActions)`. It reads back only as far as it is asked to."""

    of: ClassVar[type[Aggregate]] = Member

    def __init__(self, books: Books) -> None:
        self._house, self._versions = books.house, list[Version]()
        self._day, self._entry = dt.date.max, books.house.entry

    def put(self, _member: Member) -> None:
        """No change of a member changes them."""

    def add(self, version: Version) -> None:
        """One of this transaction, whose commands are not in the journal yet."""
        self._versions.append(version)

    def given_after(self, day: dt.date) -> list[Version]:
        """In order. Some earlier ones may be among them."""
        if day < self._day:
            entry = self._house.until(end_of(day)).entry
            self._versions[:0] = self._read(entry)
            self._day, self._entry = day, entry
        return self._versions

    def _read(self, after: int) -> Iterator[Version]:
        for row in islice(self._house.rows(Source, after=after), self._entry - after):
            if row.topic in (CommandExecuted.topic, BatchExecuted.topic):
                commands = executed_by(self._house.decode(row))
                # By a field, since a host's own subclass has another name.
                yield from (self._version(each) for each in commands if "record_date" in each.arguments)

    def _version(self, executed: Executed) -> Version:
        """A correction may name any version, and those who got it noted which action that is."""
        action = reference = executed.arguments["reference"]
        if executed.arguments.get("corrects"):
            member = Cut.latest(self._house.recorder, min(cast("dict[str, str]", executed.result)))
            action = cast("CorporateActionApplied", action_named(member, reference)).action
        return Version(reference, action, _terms().validate_python({"tax_rate": 0} | executed.arguments))


@cache
def _terms() -> TypeAdapter[ActionTerms]:
    return TypeAdapter(ActionTerms)
