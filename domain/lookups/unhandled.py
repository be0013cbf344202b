"""The correspondence that waits for the staff."""

from ..journal.books import Books
from ..journal.cut import Cut
from ..journal.roster import Roster, note_listing
from ..model.correspondence import Correspondence

_ROSTER = "correspondence"


def unhandled_numbers(cut: Cut) -> list[str]:
    return Roster(cut, _ROSTER).listed()


def share_of(piece: Correspondence) -> bool:
    return piece.version > 0 and piece.handled_at is None


def note(books: Books, piece: Correspondence, _waited: bool, waits: bool) -> None:
    note_listing(books, _ROSTER, piece.key, waits)
