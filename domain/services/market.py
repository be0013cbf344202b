"""The whole market in one commit: every member's session, or one corporate action for them all.

A settlement is refused whole for any shortage, and unless its nets, fees aside, add up to zero in every asset.
So without leave to make debts or an imbalance, the house never gives out what it does not take in.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from ..journal.books import Books
from ..lookups.actions import action_named
from ..lookups.member_list import member_identifiers
from ..model.clearing.security import in_units
from ..values.errors import Fault, Rejected
from ..values.money import ZERO, plus
from ..values.results import ResultCode
from .corporate_action import CorporateAction
from .session import Session, cash_first, require_not_ahead, require_session_day


class MemberAdmitted(Exception):
    """A member was admitted after the transaction's journals were chosen, so it must begin again."""


def members_books(house: Books) -> list[Books]:
    """Those of every member, former ones included, in code order."""
    members = member_identifiers(house)
    if not house.joint.keys() >= set(members):
        raise MemberAdmitted
    return [house.joint[member] for member in members]


class MarketSession:
    def __init__(self, house: Books, pool: str, due_by: dt.date | None) -> None:
        require_session_day(house, due_by or house.now.day)
        require_not_ahead(house, due_by or house.now.day)
        self._sessions = {books.journal: Session(books, pool, due_by=due_by) for books in members_books(house)}
        self.nets = {member: session.nets for member, session in self._sessions.items() if session.nets}

    def determine(self) -> None:
        for session in self._sessions.values():
            session.determine()

    def settle(self, allow_debt: bool, allow_imbalance: bool) -> None:
        faults = [fault for session in self._sessions.values() for fault in session.shortages(allow_debt)]
        if not allow_imbalance:
            faults += self._imbalances()
        if faults:
            raise Rejected._of(faults)
        for session in self._sessions.values():
            session.settle(allow_debt)

    def _imbalances(self) -> Iterator[Fault]:
        totals = defaultdict[str, Decimal](lambda: ZERO)
        for session in self._sessions.values():
            for asset, amount in session.traded():
                totals[asset] = plus(totals[asset], amount)
        for asset in sorted(totals, key=cash_first):
            if totals[asset]:
                net = f"{in_units(totals[asset], asset):f}"
                yield Fault(ResultCode.MARKET_OUT_OF_BALANCE, None, {"asset": asset, "net": net})


def apply_to_market(house: Books, action: CorporateAction) -> dict[str, str]:
    """Return the document number by member.

    It passes over a member that has the action already, and a correction over one that lacks what it corrects.
    """
    action.require_sound(house)
    members = members_books(house)
    concerned = _corrections(members, action, action.corrects) if action.corrects else dict.fromkeys(members, action)
    lacking = {books: own for books, own in concerned.items() if not own.is_known_to(books)}
    # If no member lacks it, the first refuses it as a repeated reference.
    return {books.journal: own.apply_to(books) for books, own in (lacking or concerned).items()}


def _corrections(members: list[Books], correction: CorporateAction, corrects: str) -> dict[Books, CorporateAction]:
    """For each member that has the action. One that missed the version named knows it by its first reference."""
    firsts = sorted({named.action for books in members if (named := action_named(books, corrects))})
    if not firsts:
        raise Rejected(ResultCode.UNKNOWN_ACTION, "corrects", value=corrects)
    known_as = {
        books: next((ref for ref in (corrects, *firsts) if action_named(books, ref)), None) for books in members
    }
    return {books: replace(correction, corrects=reference) for books, reference in known_as.items() if reference}
