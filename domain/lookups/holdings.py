"""Which securities each TCA holds, and whether a member has ever been on the trade side."""

from ..events.clearing.securities import TradingNoted
from ..journal.books import Books
from ..journal.cut import Cut
from ..journal.roster import Roster, note_listing
from ..model.holding import Holding, fetch_holdings


def holdings_of(cut: Cut, tca: str, since: Cut | None = None) -> list[Holding]:
    """What a TCA holds, or has held at any time since an earlier cut, in code order."""
    roster = Roster(cut, _roster(tca))
    return fetch_holdings(cut, tca, sorted(roster.listed_since(since) if since else roster.listed()))


def has_traded(cut: Cut) -> bool:
    """Whether a member has ever had an agreement, a holding or a charged fee."""
    return cut.last(TradingNoted) is not None


def note_trading(books: Books) -> None:
    if not has_traded(books):
        books.note("", TradingNoted)


def share_of(holding: Holding) -> bool:
    return holding.quantity > 0


def note(books: Books, holding: Holding, _was_held: bool, is_held: bool) -> None:
    note_listing(books, _roster(holding.tca), holding.security, is_held)
    note_trading(books)


def _roster(tca: str) -> str:
    return f"holdings/{tca}"
