"""Which tranches are open: all of a member's, and each TCA's."""

from collections.abc import Iterable, Iterator
from typing import cast

from ..events.clearing.obligations import ObligedNoted, TcaTranchesNoted
from ..journal.books import Books, Transaction
from ..journal.cut import Cut
from ..journal.roster import Roster, RosterNoted, note_listing
from ..model.clearing.agreement import Agreement, agreement_key
from ..model.clearing.tranche import CORPORATE_ACTION, INCOME, Tranche, tranches_numbered
from ..model.member import Member
from ..model.tca import Tca
from .listings import listed_in
from .nets import open_nets

_OPEN = "tranches"


def open_tranches(cut: Cut, since: Cut | None = None) -> list[Tranche]:
    """Those that are open, or have been at any time since an earlier cut, the oldest first."""
    roster = Roster(cut, _OPEN)
    return tranches_numbered(cut, roster.listed_since(since) if since else roster.listed())


def new_tranche(books: Books) -> Tranche:
    """Each opening changes the roster, so no number comes twice."""
    return books.create(Tranche, str(books.version_of(RosterNoted, _OPEN) + 1))


def obliged_key(tca: str) -> str:
    return f"tca/{tca}"


def noted_tranches(cut: Cut, tca: str) -> Iterable[int]:
    """Its open tranches are among these."""
    noted = cast("TcaTranchesNoted | ObligedNoted | None", cut.last(TcaTranchesNoted, obliged_key(tca)))
    if isinstance(noted, ObligedNoted):
        return dict(noted.counts).keys()
    return noted.tranches if noted else ()


def tranches_of(cut: Cut, tca: str) -> list[Tranche]:
    return [tranche for tranche in tranches_numbered(cut, noted_tranches(cut, tca)) if tranche.is_open]


def binds(cut: Cut, tranche: int) -> bool:
    """An earlier release left open the entitlements that came to nothing. Only their agreements tell them apart."""
    if any(amount or key.operation not in (INCOME, CORPORATE_ACTION) for key, amount in open_nets(cut, tranche)):
        return True
    return any(each.binds_in(tranche) for each in agreements_in(cut, tranche))


def agreements_in(cut: Cut, tranche: int) -> Iterator[Agreement]:
    return (cut.load(Agreement, agreement_key(each.trade_no, each.side)) for each in listed_in(cut, tranche))


def share_of(tranche: Tranche) -> bool:
    return tranche.is_open


def note(books: Books, tranche: Tranche, _was_open: bool, is_open: bool) -> None:
    note_listing(books, _OPEN, tranche.key, is_open)
    if is_open:
        others = [each.number for each in tranches_of(books, tranche.terms.tca)]
        books.note(obliged_key(tranche.terms.tca), TcaTranchesNoted, tranches=(*others, tranche.number))


def read_for_trades(transaction: Transaction, named: set[tuple[str, str]]) -> None:
    """Load members and their TCAs in rounds, since a TCA names the one that pays its fees, and each its tranches."""
    books = transaction.books
    tcas = [
        (member, code) for member, code in named if not books[member].has_loaded(TcaTranchesNoted, obliged_key(code))
    ]
    if not tcas:
        return
    transaction.fetch((member, Member, "") for member, _ in tcas)
    transaction.fetch((member, Tca, code) for member, code in tcas)
    for member, code in list(tcas):
        tca = books[member].load(Tca, code)
        if tca.version and (payer := tca.terms_on(books[member].now.day).commission_tca):
            tcas.append((member, payer))
    transaction.fetch((member, Tca, code) for member, code in tcas)
    transaction.fetch((member, TcaTranchesNoted, obliged_key(code)) for member, code in tcas)
    transaction.fetch((member, Tranche, str(n)) for member, code in tcas for n in noted_tranches(books[member], code))
