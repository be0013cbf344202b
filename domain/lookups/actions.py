"""A member's corporate actions, by reference and by security.

Release 1.1.0 kept no list for each security. The lists are made by one scan, when the first is needed.
"""

from ..events.clearing.corporate_actions import CorporateActionApplied
from ..journal.aggregate import hashed
from ..journal.books import Books
from ..journal.cut import Cut
from ..journal.roster import Roster, enrol
from ..values.documents import place_of

_LISTED = "actions"  # an empty roster, which says that each security has its own


def action_named(cut: Cut, reference: str) -> CorporateActionApplied | None:
    return cut.last(CorporateActionApplied, hashed(reference))


def may_have_actions(cut: Cut) -> bool:
    return Roster(cut, _LISTED).started or any(cut.rows_under(CorporateActionApplied))


def actions_on(books: Books, security: str) -> dict[str, CorporateActionApplied]:
    """Each as last corrected, by the reference of its first version."""
    return {applied.action: applied for applied in versions_on(books, security)}


def versions_of(books: Books, applied: CorporateActionApplied) -> list[CorporateActionApplied]:
    """All that the member has of the same action."""
    return [each for each in versions_on(books, applied.terms.security) if each.action == applied.action]


def versions_on(books: Books, security: str) -> list[CorporateActionApplied]:
    """In the order in which the member got them."""
    if not Roster(books, _LISTED).started:
        _list_all(books)
    keys = Roster(books, actions_roster(security)).listed()
    books.fetch(CorporateActionApplied, keys)
    return [applied for key in keys if (applied := books.last(CorporateActionApplied, key))]


def list_action(books: Books, applied: CorporateActionApplied) -> None:
    enrol(books, actions_roster(applied.terms.security), hashed(applied.reference))


def actions_roster(security: str) -> str:
    return f"{_LISTED}/{security}"


def _list_all(books: Books) -> None:
    for applied in sorted(books.scan_notes(CorporateActionApplied), key=lambda each: place_of(each.document_no)):
        list_action(books, applied)
    enrol(books, _LISTED)
