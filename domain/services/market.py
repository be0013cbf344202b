"""The whole market in one commit: every member's session, or one corporate action for them all.

A settlement is refused whole for any shortage, and unless its nets, fees aside, add up to zero in every asset.
So without leave to make debts or an imbalance, the house never gives out what it does not take in.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import Decimal

from ..journal.books import Books
from ..lookups.actions import action_named, corrections_after
from ..lookups.market_actions import MarketActions, Version
from ..lookups.member_list import member_identifiers
from ..model.clearing.security import in_units
from ..values.errors import Fault, Rejected
from ..values.money import ZERO, plus
from ..values.releases import OldRule
from ..values.results import ResultCode
from .corporate_action import CorporateAction
from .session import Session, cash_first, require_not_ahead, require_session_day


class JournalsChanged(Exception):
    """A member was admitted or a day closed after the transaction's journals were chosen, so it must begin again."""


def members_books(house: Books) -> list[Books]:
    """Those of every member, former ones included, in code order."""
    members = member_identifiers(house)
    if not house.joint.keys() >= set(members):
        raise JournalsChanged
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

    def settle(self, allow_debt: bool, imbalance: Mapping[str, Decimal] | None) -> None:
        """The nets must add up to `imbalance`, and to zero in any asset that it lacks. With None, any sum will do."""
        faults = [fault for session in self._sessions.values() for fault in session.shortages(allow_debt)]
        if imbalance is not None:
            faults += self._imbalances(imbalance)
        if faults:
            raise Rejected._of(faults)
        for session in self._sessions.values():
            session.settle(allow_debt)

    def _imbalances(self, expected: Mapping[str, Decimal]) -> Iterator[Fault]:
        totals = defaultdict[str, Decimal](lambda: ZERO)
        for session in self._sessions.values():
            for asset, amount in session.traded():
                totals[asset] = plus(totals[asset], amount)
        for asset in sorted({*totals, *expected}, key=cash_first):
            if totals[asset] != (sum_expected := expected.get(asset, Decimal(0))):
                figures = {"net": f"{in_units(totals[asset], asset):f}", "expected": f"{sum_expected:f}"}
                yield Fault(ResultCode.MARKET_OUT_OF_BALANCE, None, {"asset": asset, **figures})


def apply_to_market(house: Books, action: CorporateAction) -> dict[str, str]:
    """Return the document number by member.

    It passes over a member that has the action already. A correction also passes over one that lacks what it
    corrects, or has a later correction.
    """
    action.require_sound(house)
    members = members_books(house)
    concerned = _corrections(members, action, action.corrects) if action.corrects else dict.fromkeys(members, action)
    knowing = {books: own for books, own in concerned.items() if own.is_known_to(books)}
    lacking = {books: own for books, own in concerned.items() if books not in knowing}
    if lacking and knowing and action.corrects and not OldRule.OLDER_CORRECTION_WINS.applies:
        later = {each for books in knowing for each in corrections_after(books, action.reference)}
        lacking = {
            books: own
            for books, own in lacking.items()
            if not own.superseded_by(books) and not any(action_named(books, each) for each in later)
        }
    # If no member lacks it, the first refuses it as a repeated reference.
    numbers = {books.journal: own.apply_to(books) for books, own in (lacking or knowing).items()}
    applied = next((action_named(books, action.reference) for books in lacking), None)
    house.index(MarketActions).add(
        Version(action.reference, applied.action if applied else action.reference, action.terms)
    )
    return numbers


def _corrections(members: list[Books], correction: CorporateAction, corrects: str) -> dict[Books, CorporateAction]:
    """For each member that has the action. One that missed the version named knows it by its first reference."""
    firsts = sorted({named.action for books in members if (named := action_named(books, corrects))})
    if not firsts:
        raise Rejected(ResultCode.UNKNOWN_ACTION, "corrects", value=corrects)
    known_as = {
        books: next((ref for ref in (corrects, *firsts) if action_named(books, ref)), None) for books in members
    }
    return {books: replace(correction, corrects=reference) for books, reference in known_as.items() if reference}
