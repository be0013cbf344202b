"""Bringing the rows that a corporate action has on one part of an agreement to what it should give.

Rows are only ever added. What is performed stays, and what is still open in the wrong place is moved.
A split changes the balance of a part that is open and not due before it. Anything else is an obligation of its own,
on the action's due date: for a split in the part's pool, and otherwise in the main pool.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from ..events.clearing.agreements import AgreementAccepted
from ..events.clearing.corporate_actions import ActionTerms
from ..events.clearing.obligations import Obligation
from ..journal.books import Books
from ..lookups.ledger import Ledger
from ..lookups.nets import NetKey
from ..model.clearing.entitlements import SPLITS, asset_given
from ..model.clearing.security import in_units, is_cash, require_in_range
from ..model.clearing.tranche import AGREEMENTS, CORPORATE_ACTION, INCOME, MAIN_POOL, Tranche, tranche_numbered
from ..model.client_money import require_open_to
from ..model.tca import Tca
from ..values.errors import Rejected
from ..values.money import ZERO, minus, negated, plus
from ..values.results import ResultCode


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
        tranche = self.books.buffer(Ledger).tranche(self._tca(), self._pool, self.action.due)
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

    def _tca(self) -> str:
        books, agreement = self.books, self.agreement
        if not books.load(Tca, agreement.tca).deleted_on:
            return agreement.tca
        if self.fallback is None:
            raise Rejected(ResultCode.FALLBACK_TCA_NEEDED, "fallback_tca", member=books.journal, tca=agreement.tca)
        require_open_to(books, self.fallback, agreement.client, agreement.entry, "fallback_tca")
        return self.fallback.code


def summed(obligations: Iterable[Obligation]) -> list[Obligation]:
    """One for each tranche, operation and asset, less those that come to nothing."""
    sums = defaultdict[NetKey, Decimal](lambda: ZERO)
    for each in obligations:
        key = NetKey(each.tranche, each.operation, each.asset)
        sums[key] = plus(sums[key], each.amount)
    return [Obligation(*key, amount) for key, amount in sums.items() if amount]
