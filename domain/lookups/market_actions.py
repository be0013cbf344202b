"""The market's actions, and how a member's own stand to them.

Few commands ask, so no look-up is stored. The house's journal has each as a command, whichever release wrote it.
"""

import datetime as dt
from collections.abc import Collection, Iterator, Mapping, Sequence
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
from .actions import action_named, may_have_actions, versions_on


class Version(NamedTuple):
    """An action as it was first given, or a correction of it. `action` is the first one's reference."""

    reference: str
    action: str
    terms: ActionTerms


def has_version(cut: Cut, version: Version) -> bool:
    applied = action_named(cut, version.reference)
    return applied is not None and (applied.action, applied.terms) == (version.action, version.terms)


def place_among(versions: Sequence[Version | CorporateActionApplied], held: Sequence[CorporateActionApplied]) -> int:
    """How far a member has come in an action's versions: to the last with the reference or the terms that it has.

    `held` are its own, in order. Where the latest has no place, the one before decides.
    """
    for own in reversed(held):
        places = [n for n, each in enumerate(versions) if _stands_for(own, each)]
        if places:
            return places[-1]
    return 0


def with_own_correction(versions: list[Version], held: Sequence[CorporateActionApplied]) -> list[Version]:
    """A correction of the member's own is later than all the market's, if the member has had the last of those."""
    standing = held[-1]
    is_own = standing.reference not in (standing.action, *(each.reference for each in versions))
    if is_own and any(_stands_for(own, versions[-1]) for own in held):
        return [*versions, Version(standing.reference, standing.action, standing.terms)]
    return versions


def _stands_for(own: CorporateActionApplied, version: Version | CorporateActionApplied) -> bool:
    return own.reference == version.reference or own.terms == version.terms


def market_actions(books: Books, security: str, since: dt.date) -> dict[str, list[Version]]:
    """By action, the versions that the market gave, of those with a record date from a day on."""
    given = dict[str, Version]()
    for each, corrects in books.joint.get(HOUSE, books).index(MarketActions).given_after(since):
        if each.terms.security == security and each.terms.record_date >= since:
            given.setdefault(
                each.reference, each._replace(action=given[corrects].action) if corrects in given else each
            )
    found = {each.action: [each] for each in given.values() if each.action == each.reference}
    for each in given.values():
        if each.action != each.reference:
            found.setdefault(each.action, []).append(each)
    return found


def missed_by(books: Books, security: str, since: dt.date) -> dict[str, list[Version]]:
    """The same, unless the member was there by then, and less the actions that members got one by one."""
    if day_of(_admission(books.house, books.journal).timestamp) <= since:  # an action comes after its record date
        return {}
    return {
        action: each for action, each in market_actions(books, security, since).items() if each[0].reference == action
    }


def copies_of(books: Books, security: str, missed: Mapping[str, list[Version]]) -> dict[str, str]:
    """For each of the market's actions that a later member has, the reference of its first version there.

    The platform may have given it one under any reference, and then it is known by the terms of some version.
    The surest matches are made first, since one action's old terms may be another's latest.
    """
    held = versions_on(books, security)[::-1] if missed and may_have_actions(books) else []
    copies = dict[str, str]()
    for is_copy in (_is_a_version, _has_the_latest_terms, _has_some_terms):
        for action, versions in reversed(list(missed.items())):
            for own in held:
                if is_copy(own, versions) and own.action not in copies.values():
                    copies.setdefault(action, own.action)
    return copies


def _is_a_version(own: CorporateActionApplied, versions: list[Version]) -> bool:
    return any((each.reference, each.terms) == (own.reference, own.terms) for each in versions)


def _has_the_latest_terms(own: CorporateActionApplied, versions: list[Version]) -> bool:
    return own.terms == versions[-1].terms


def _has_some_terms(own: CorporateActionApplied, versions: list[Version]) -> bool:
    return any(each.terms == own.terms for each in versions)


def _admission(house: Cut, member: str) -> MemberListed:
    return cast("MemberListed", house.last(MemberListed, member))


class _Given(NamedTuple):
    version: Version
    corrects: str | None


class MarketActions:
    """Get it with `books.index(MarketActions)`. It reads back only as far as it is asked to."""

    of: ClassVar[type[Aggregate]] = Member

    def __init__(self, books: Books) -> None:
        self._house, self._joint, self._versions = books.house, books.joint, list[_Given]()
        self._day, self._entry = dt.date.max, books.house.entry

    def put(self, _member: Member) -> None:
        """No change of a member changes them."""

    def add(self, reference: str, corrects: str | None, terms: ActionTerms, members: Collection[str]) -> None:
        """One of this transaction, whose commands are not in the journal yet."""
        self._versions.append(self._given(reference, corrects, terms, members))

    def given_after(self, day: dt.date) -> list[_Given]:
        """In order. Some earlier ones may be among them."""
        if day < self._day:
            entry = self._house.until(end_of(day)).entry
            self._versions[:0] = self._read(entry)
            self._day, self._entry = day, entry
        return self._versions

    def _read(self, after: int) -> Iterator[_Given]:
        for row in islice(self._house.rows(Source, after=after), self._entry - after):
            if row.topic in (CommandExecuted.topic, BatchExecuted.topic):
                commands = executed_by(self._house.decode(row))
                # By a field, since a host's own subclass has another name.
                yield from (self._stored(each) for each in commands if "record_date" in each.arguments)

    def _stored(self, executed: Executed) -> _Given:
        arguments, members = executed.arguments, cast("dict[str, str]", executed.result)
        terms = _terms().validate_python({"tax_rate": 0} | arguments)
        return self._given(arguments["reference"], arguments.get("corrects"), terms, members)

    def _given(self, reference: str, corrects: str | None, terms: ActionTerms, members: Collection[str]) -> _Given:
        """A correction may name any version, and those who got it noted which action that is.

        The oldest of them is asked, since a later one may have a copy under another reference.
        """
        action = reference
        if corrects:
            self._house.fetch(MemberListed, members)
            oldest = min(members, key=lambda each: _admission(self._house, each).entry)
            cut = self._joint.get(oldest) or Cut.latest(self._house.recorder, oldest)
            action = cast("CorporateActionApplied", action_named(cut, reference)).action
        return _Given(Version(reference, action, terms), corrects)


@cache
def _terms() -> TypeAdapter[ActionTerms]:
    return TypeAdapter(ActionTerms)
