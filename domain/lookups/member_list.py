"""The house's list of members, and of the EDMS codes that they send from."""

from collections.abc import Iterator

from ..events.member import EdmsCodeNoted, MemberListed
from ..journal.books import Books
from ..journal.cut import Cut
from ..journal.entries import HOUSE
from ..model.member import Member
from ..model.short_code import ShortCode
from ..model.tca import Tca
from ..rulebooks.rulebook import Identity


class MemberLookUps:
    """The answers to `MemberTies`."""

    def __init__(self, books: Books) -> None:
        self._books = books

    def is_taken(self, edms_code: str) -> bool:
        return edms_code == self._books.rulebook.house or holder_of(self._books.house, edms_code) is not None

    def separate_clients(self) -> Iterator[tuple[str, Identity]]:
        books = self._books
        for tca in books.scan(Tca):
            if tca.separate_client and not tca.deleted_on and tca.terms.client:
                yield tca.code, books.load(ShortCode, tca.terms.client.upper()).identity(books.load(Member))


def member_identifiers(house: Cut) -> list[str]:
    """Every member ever admitted, in code order."""
    return [listed.member for listed in house.scan_notes(MemberListed)]


def holder_of(house: Cut, edms_code: str) -> str | None:
    """The member whose EDMS code this is."""
    noted = house.last(EdmsCodeNoted, edms_code)
    return noted.member if noted else None


def journal_for_paper(house: Cut, firm: str) -> str:
    """That of the member with this EDMS code, or else with this identifier, or else the house's."""
    return holder_of(house, firm) or (firm if house.last(MemberListed, firm) else HOUSE)


def share_of(member: Member) -> str | None:
    return member.details.edms_code if member.version else None


def note(books: Books, member: Member, old_code: str | None, new_code: str | None) -> None:
    """A transaction that admits a member or changes its code writes the house's journal too."""
    house = books.joint[HOUSE]
    if old_code is None:
        house.note(member.identifier, MemberListed, member=member.identifier)
    if new_code:
        house.note(new_code, EdmsCodeNoted, member=member.identifier)
    if old_code:
        house.note(old_code, EdmsCodeNoted, member=None)
