"""The whole market in one commit: every member's session, or one corporate action for them all.

A settlement is refused whole for any shortage, and unless its nets, fees aside, add up to zero in every asset.
So without leave to make debts or an imbalance, the house never gives out what it does not take in.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from decimal import Decimal

from ..events.clearing.corporate_actions import ActionTerms, CorporateActionApplied
from ..journal.books import Books
from ..lookups.actions import action_named, versions_of
from ..lookups.market_actions import MarketActions, copies_of, missed_by
from ..lookups.member_list import member_identifiers
from ..model.clearing.entitlements import asset_given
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
    if action.corrects:
        concerned = _corrections(members, action, action.corrects)
    else:
        first = action.reference
        concerned = {books: action for books in members if _copy(books, action.terms, [first]) in (None, first)}
    knowing = {books: own for books, own in concerned.items() if own.is_known_to(books)}
    lacking = {books: own for books, own in concerned.items() if books not in knowing}
    if lacking and action.corrects:
        others = [versions_of(books, known) for books in knowing if (known := action_named(books, action.reference))]
        lacking = {books: own for books, own in lacking.items() if not own.superseded_by(books, others)}
    # If no member lacks it, the first refuses it as a repeated reference.
    numbers = {books.journal: own.apply_to(books) for books, own in (lacking or knowing or concerned).items()}
    house.index(MarketActions).add(action.reference, action.corrects, action.terms, numbers)
    return numbers


def _corrections(members: list[Books], correction: CorporateAction, corrects: str) -> dict[Books, CorporateAction]:
    """For each member that has the action. One that missed the version named knows it by its first reference."""

    def named(books: Books, reference: str) -> CorporateActionApplied | None:
        """Not another action under that reference."""
        applied = action_named(books, reference)
        return applied if applied and _subject(applied.terms) == _subject(correction.terms) else None

    names = [corrects, *sorted({each.action for books in members if (each := named(books, corrects))})]
    found = dict[Books, CorporateAction]()
    for books in members:
        if known_as := _copy(books, correction.terms, names) or next((ref for ref in names if named(books, ref)), None):
            found[books] = replace(correction, corrects=known_as)
    # If no member has it, one with another action under that reference says what differs.
    found = found or {books: correction for books in members if action_named(books, corrects)}
    if not found:
        raise Rejected(ResultCode.UNKNOWN_ACTION, "corrects", value=corrects)
    return found


def _subject(terms: ActionTerms) -> tuple[object, ...]:
    return terms.type, terms.security, terms.record_date, asset_given(terms)


def _copy(books: Books, terms: ActionTerms, names: Collection[str]) -> str | None:
    """The reference under which a later member has the market's action that has a version with one of the `names`."""
    if OldRule.OWN_COPY_PASSED_OVER.applies:
        return None
    missed = missed_by(books, terms.security, terms.record_date)
    copies = copies_of(books, terms.security, missed)
    return next(
        (own for action, own in copies.items() if any(each.reference in names for each in missed[action])), None
    )
