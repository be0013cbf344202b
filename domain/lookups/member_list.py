"""The house's list of members, and of the EDMS codes that they send from."""

from ..events.member import EdmsCodeNoted, MemberListed
from ..journal.books import Books
from ..journal.cut import Cut
from ..journal.entries import HOUSE


class MemberList:
    """The list as a member's transaction changes it, which must then write the house's journal too."""

    def __init__(self, books: Books) -> None:
        self._books = books

    def is_taken(self, edms_code: str) -> bool:
        return edms_code == self._books.rulebook.house or holder_of(self._books.house, edms_code) is not None

    def add(self, member: str) -> None:
        self._books.joint[HOUSE].note(member, MemberListed, member=member)

    def note_holder(self, edms_code: str, member: str | None) -> None:
        self._books.joint[HOUSE].note(edms_code, EdmsCodeNoted, member=member)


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
