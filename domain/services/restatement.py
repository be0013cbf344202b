"""Bringing the rows that a corporate action has on one part of an agreement to what it should give.

Rows are only ever added. What is performed stays, and what is still open in the wrong place is moved.
A split changes the balance of a part that is open and not due before it. Anything else is an obligation of its own,
on the action's due date: for a split in the part's pool, and otherwise in the main pool.
"""

from collections import defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from ..events.clearing.agreements import AgreementAccepted
from ..events.clearing.corporate_actions import ActionTerms, CorporateActionApplied
from ..events.clearing.obligations import Obligation
from ..journal.books import Books
from ..journal.cut import Cut
from ..lookups.actions import actions_on
from ..lookups.ledger import Ledger
from ..model.clearing.agreement import Agreement
from ..model.clearing.entitlements import SPLITS, Deliverable, Entitlement, asset_given, entitlements
from ..model.clearing.security import in_units, is_cash, require_in_range
from ..model.clearing.sides import signed, summed
from ..model.clearing.tranche import AGREEMENTS, CORPORATE_ACTION, INCOME, MAIN_POOL, Tranche, tranche_numbered
from ..model.client_money import is_client_of
from ..model.tca import Tca
from ..values.clock import day_of
from ..values.errors import Rejected
from ..values.money import ZERO, minus, negated, plus
from ..values.releases import OldRule
from ..values.results import ResultCode


def give_what_it_missed(books: Books, agreement: Agreement) -> None:
    """An agreement that was just accepted gets the entitlements of the actions since its trade."""
    # An action comes after its record date, so only a wrong clock lets one concern a trade of today.
    is_late = agreement.terms.traded_at and day_of(agreement.traded_at) < books.now.day
    if (is_late or books.corrections) and not OldRule.ACTIONS_BY_KEYING_TIME.applies:
        missed = actions_on(books, agreement.terms.asset)
        for part in agreement.parts if missed else ():
            restate(books, agreement, part, missed, missed.keys())


def restate(
    books: Books,
    agreement: Agreement,
    part: int,
    actions: Mapping[str, CorporateActionApplied],
    restated: Container[str],
    fallback: Tca | None = None,
) -> None:
    """Add the rows by which what the `restated` ones of its security's actions give differs from what stands."""
    terms = agreement.terms
    left = {action: _given_by(agreement, action, part) for action in actions if action not in restated}
    found = entitlements(_deliverable(books, agreement, part), {ref: each.terms for ref, each in actions.items()}, left)
    for action, applied in actions.items():
        if action not in restated:
            continue
        entitlement = found.get(action, Entitlement(terms.quantity))
        due = {asset_given(applied.terms): signed(terms, part, entitlement.given)}
        if entitlement.for_fraction and applied.terms.currency:
            due[applied.terms.currency] = signed(terms, part, entitlement.for_fraction)
        restatement = Restatement(books, terms, part, applied.terms, fallback)
        for obligation in restatement.differences(due, _rows_of(agreement, action, part)):
            agreement.entitle(books.now, part, applied, entitlement.quantity, obligation)


def _deliverable(cut: Cut, agreement: Agreement, part: int) -> Deliverable:
    terms, performed = agreement.terms, [agreement.performed_at(cut, each) for each in agreement.parts]
    first, *second = (day_of(moment) if moment else None for moment in performed)
    traded_on = day_of(min(agreement.traded_at, terms.timestamp))
    if part == 2:
        return Deliverable(terms.quantity, traded_on, second[0], earns_income_from=first)
    return Deliverable(terms.quantity, traded_on, first, earns_income_from=None if second else terms.parts[0].due)


def _rows_of(agreement: Agreement, action: str, part: int) -> list[Obligation]:
    return [each.obligation for each in agreement.entitlements if (each.action, each.part) == (action, part)]


def _given_by(agreement: Agreement, action: str, part: int) -> Decimal:
    """How many of the securities that it delivers an action has added to a part."""
    terms, rows = agreement.terms, _rows_of(agreement, action, part)
    return signed(terms, part, plus(*(each.amount for each in rows if each.asset == terms.asset)))


@dataclass(frozen=True)
class Restatement:
    """`fallback` stands in for the agreement's TCA, if that has been deleted."""

    books: Books
    agreement: AgreementAccepted
    part: int
    action: ActionTerms
    fallback: Tca | None

    def differences(self, due: Mapping[str, Decimal], standing: Sequence[Obligation]) -> Iterator[Obligation]:
        """The obligations that make the `standing` ones add up to what is `due` in each asset."""
        missing = defaultdict[str, Decimal](lambda: ZERO, due)
        for each in summed(standing):
            tranche = tranche_numbered(self.books, each.tranche)
            if tranche.is_open and not self._belongs_in(tranche, each):
                yield replace(each, amount=in_units(negated(each.amount), each.asset))
            else:
                missing[each.asset] = minus(missing[each.asset], each.amount)
        for asset, amount in missing.items():
            if amount:
                require_in_range(amount.copy_abs(), "new" if self.action.new else "per_security")
                yield self._obligation(asset, in_units(amount, asset))

    def _obligation(self, asset: str, amount: Decimal) -> Obligation:
        if self._changes_balance(asset):
            return Obligation(self.agreement.parts[self.part - 1].tranche, AGREEMENTS, asset, amount)
        tranche = self.books.buffer(Ledger).tranche(self.tca(), self._pool, self.action.due)
        return Obligation(tranche, INCOME if is_cash(asset_given(self.action)) else CORPORATE_ACTION, asset, amount)

    def _belongs_in(self, tranche: Tranche, obligation: Obligation) -> bool:
        in_balance = obligation.operation == AGREEMENTS
        if self._changes_balance(obligation.asset):
            return in_balance
        return not in_balance and (tranche.terms.pool, tranche.terms.due) == (self._pool, self.action.due)

    def _changes_balance(self, asset: str) -> bool:
        part = self.agreement.parts[self.part - 1]
        is_split = self.action.type in SPLITS and asset == self.action.security
        return is_split and part.due >= self.action.due and tranche_numbered(self.books, part.tranche).is_open

    @property
    def _pool(self) -> str:
        return self.agreement.pool if self.action.type in SPLITS else MAIN_POOL

    def tca(self) -> str:
        books, agreement = self.books, self.agreement
        if not books.load(Tca, agreement.tca).deleted_on:
            return agreement.tca
        if self.fallback is None:
            raise Rejected(ResultCode.FALLBACK_TCA_NEEDED, "fallback_tca", member=books.journal, tca=agreement.tca)
        self.fallback.require_kept_for(
            is_client_of(books, self.fallback, agreement.client, agreement.entry), "fallback_tca"
        )
        return self.fallback.code
