"""Counts that answer questions about all of a member's clients in one read, however many there are."""

from functools import cached_property, lru_cache
from typing import NamedTuple, cast

from ..events.client import BookingsNoted, EntityNoted, IdentityNoted
from ..journal.aggregate import hashed, turn_of
from ..journal.books import Books
from ..journal.cut import Cut
from ..model.member import Member
from ..model.persons import Namesakes, namesakes_of
from ..model.short_code import ClientStatus, ShortCode
from ..rulebooks.rulebook import Identity

_NONE = Namesakes()


@lru_cache(maxsize=512)  # a line's key is needed for the batch's read, and again to decide the line
def identity_key(type: str, identification: str, country: str | None) -> str:
    return hashed(type, identification, country or "")


def key_of(identity: Identity) -> str:
    return identity_key(identity.type, identity.identification, identity.country)


class _Counts:
    """The counts as they are stored."""

    def __init__(self, cut: Cut) -> None:
        self._cut = cut

    @property
    def member(self) -> Member:
        return self._cut.load(Member)

    def namesakes(self, type: str, identification: str, country: str | None) -> Namesakes:
        noted = self._cut.last(IdentityNoted, identity_key(type, identification, country))
        return Namesakes(noted.live, noted.confirmed) if noted else _NONE

    def confirmed_codes(self, entity: str, country: str | None) -> int:
        noted = self._cut.last(EntityNoted, hashed(entity, country or ""))
        return noted.confirmed if noted else 0

    def booked_codes(self) -> int:
        noted = self._cut.last(BookingsNoted)
        return noted.count if noted else 0

    def came_from(self, old: Identity, new: Identity) -> bool:
        """Whether the new identity was first taken by an update from the old one, and such a code surely has it still.

        Only an update changes the counts of two identities in one line. The counts do not say which code left.
        """
        left_old = {turn_of(note) for before, note in self._changes(old) if note.live < before}
        came = 0
        for before, note in self._changes(new):
            if note.live < before:
                came = max(came - 1, 0)
            elif turn_of(note) in left_old and (came or not before):
                came += 1
        return came > 0

    def _changes(self, identity: Identity) -> list[tuple[int, IdentityNoted]]:
        """Each note of an identity, after the number of its live codes until then."""
        notes = cast("list[IdentityNoted]", list(self._cut.events(IdentityNoted, key_of(identity))))
        return list(zip([0, *(note.live for note in notes)], notes, strict=False))


class Clientele(_Counts):
    """The answers to `Clients`, for as long as no short code or member changes.

    The member's own codes follow it with no event, so they are still counted under an identity that it left.
    Finding them reads every code, which is done only for a count under a former identifier of the member.
    """

    def namesakes(self, type: str, identification: str, country: str | None) -> Namesakes:
        counted = super().namesakes(type, identification, country)
        if not (counted.live and self._has_former_identifier(identification)):
            return counted
        key = identity_key(type, identification, country)
        left = [code for code in self._codes_that_left if key_of(code.details.identity) == key]
        return Namesakes(counted.live - len(left), counted.confirmed - sum(code.confirmed for code in left))

    def confirmed_codes(self, entity: str, country: str | None) -> int:
        counted = super().confirmed_codes(entity, country)
        if not (counted and self._has_former_identifier(entity)):
            return counted
        left = (code.details.identity for code in self._codes_that_left if code.confirmed)
        return counted - sum((each.entity, each.country) == (entity, country) for each in left)

    def _has_former_identifier(self, identification: str) -> bool:
        entities = (former.identity.entity for former in self.member.former_identities)
        return any(entity and entity in identification for entity in entities)

    @cached_property
    def _codes_that_left(self) -> list[ShortCode]:
        member, codes = self.member, self._cut.scan(ShortCode, after="")  # a scan after a key is never narrowed
        return [code for code in codes if code.is_live and code.identity(member) != code.details.identity]


class Share(NamedTuple):
    """Only a live code has an `identity`."""

    identity: Identity | None = None
    confirmed: bool = False
    booked: bool = False


_FREE, _BOOKED = Share(), Share(booked=True)


def share_of(code: ShortCode) -> Share:
    if code.is_live:
        return Share(code.details.identity, code.confirmed)
    return _BOOKED if code.status is ClientStatus.BOOKED else _FREE


def note(books: Books, _code: ShortCode, before: Share, after: Share) -> None:
    if before.identity and before.identity == after.identity:
        _count(books, before.identity, 0, after.confirmed - before.confirmed)
        return
    if before.identity:
        _count(books, before.identity, -1, -before.confirmed)
    if after.identity:
        _count(books, after.identity, 1, after.confirmed)
    if booked := after.booked - before.booked:
        books.note("", BookingsNoted, count=_Counts(books).booked_codes() + booked)


def _count(books: Books, identity: Identity, live: int, confirmed: int) -> None:
    """Note a change in the number of live codes and of confirmed ones."""
    counts = _Counts(books)
    before = namesakes_of(counts, identity)
    books.note(key_of(identity), IdentityNoted, live=before.live + live, confirmed=before.confirmed + confirmed)
    if confirmed and (entity := identity.entity):
        total = counts.confirmed_codes(entity, identity.country) + confirmed
        books.note(hashed(entity, identity.country or ""), EntityNoted, confirmed=total)
