"""Counts that answer questions about all of a member's clients in one read, however many there are."""

from functools import lru_cache
from itertools import accumulate
from typing import cast

from ..events.client import EntityNoted, IdentityNoted
from ..journal.aggregate import hashed, turn_of
from ..journal.books import Books
from ..journal.cut import Cut
from ..model.member import Member
from ..rulebooks.rulebook import FOREIGN_WITH_INN, Identity, inn_of


@lru_cache(maxsize=512)  # a line's key is needed for the batch's read, and again to decide the line
def identity_key(type: str, identification: str, country: str | None) -> str:
    return hashed(type, identification, country or "")


class Namesakes:
    """The live short codes that have one type, identification and country."""

    __slots__ = ("_books", "_identity", "_key", "confirmed", "live")

    def __init__(self, books: Books, identity: Identity) -> None:
        self._books, self._identity = books, identity
        self._key = _key_of(identity)
        noted = books.last(IdentityNoted, self._key)
        self.live, self.confirmed = (noted.live, noted.confirmed) if noted else (0, 0)

    def add(self, confirmed: bool) -> None:
        self._count(1, 1 if confirmed else 0)

    def remove(self, confirmed: bool) -> None:
        self._count(-1, -1 if confirmed else 0)

    def confirm(self) -> None:
        self._count(0, 1)

    def _count(self, live: int, confirmed: int) -> None:
        """Note a change in the number of live codes and of confirmed ones."""
        books, identity = self._books, self._identity
        books.note(self._key, IdentityNoted, live=self.live + live, confirmed=self.confirmed + confirmed)
        if confirmed and identity.entity:
            before = _confirmed_codes(books, identity.entity, identity.country)
            books.note(hashed(identity.entity, identity.country or ""), EntityNoted, confirmed=before + confirmed)


def _confirmed_codes(cut: Cut, entity: str, country: str | None) -> int:
    noted = cut.last(EntityNoted, hashed(entity, country or ""))
    return noted.confirmed if noted else 0


def intermediary_stands(cut: Cut, identity: Identity) -> bool:
    """A second-tier client needs its broker or trustee: a confirmed legal entity other than the member."""
    broker, country = identity.intermediary, identity.country
    if not broker:
        return True
    return _confirmed_codes(cut, broker, country) > 0 and not is_the_member(cut, broker, country)


def is_the_member(cut: Cut, identifier: str | None, country: str | None) -> bool:
    """Whether an identifier is the member's under any of its names: its own, its INN, or one given with that INN."""
    member = cut.load(Member)
    if member.is_entity(identifier, country):
        return True
    inn = inn_of(member.details.identity)
    if inn is None:
        return False
    with_that_inn = identity_key(FOREIGN_WITH_INN, f"{inn}/{identifier}", country)
    return identifier == inn or _is_live(cut, with_that_inn)


def resembles_another(cut: Cut, old: Identity, new: Identity) -> bool:
    """Whether a new identity is another live client's, or the member's, but for a representative or a bank code."""
    if new.entity is None:
        persons = _beginnings(new.identification) - _beginnings(old.identification) - {new.identification}
        return any(_is_live(cut, identity_key(new.type, person, new.country)) for person in persons)
    if (new.entity, new.country) == (old.entity, old.country):
        return False
    namesakes = cut.last(IdentityNoted, _key_of(new))
    others = _confirmed_codes(cut, new.entity, new.country) - (namesakes.confirmed if namesakes else 0)
    return others > 0 or is_the_member(cut, new.entity, new.country)


def came_from(cut: Cut, old: Identity, new: Identity) -> bool:
    """Whether the new identity was first taken by an update from the old one, and such a code surely has it still.

    Only an update changes the counts of two identities in one line. The counts do not say which code left.
    """
    left_old = {turn_of(note) for before, note in _changes(cut, old) if note.live < before}
    came = 0
    for before, note in _changes(cut, new):
        if note.live < before:
            came = max(came - 1, 0)
        elif turn_of(note) in left_old and (came or not before):
            came += 1
    return came > 0


def _changes(cut: Cut, identity: Identity) -> list[tuple[int, IdentityNoted]]:
    """Each note of an identity, after the number of its live codes until then."""
    notes = cast("list[IdentityNoted]", list(cut.events(IdentityNoted, _key_of(identity))))
    return list(zip([0, *(note.live for note in notes)], notes, strict=False))


def _key_of(identity: Identity) -> str:
    return identity_key(identity.type, identity.identification, identity.country)


def _beginnings(identification: str) -> set[str]:
    return set(accumulate(identification.split("/"), "{}/{}".format))


def _is_live(cut: Cut, key: str) -> bool:
    noted = cut.last(IdentityNoted, key)
    return noted is not None and noted.live > 0


def is_sole_intermediary(cut: Cut, confirmed: Identity, client: Identity) -> bool:
    """Whether one confirmed short code is all that stands as a client's broker or trustee."""
    broker, country = client.intermediary, client.country
    if not broker or (broker, country) != (confirmed.entity, confirmed.country):
        return False
    return _confirmed_codes(cut, broker, country) == 1
