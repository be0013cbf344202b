"""The rows of one corporate action on one part: a receiver's claims, as a member's obligations in their tranches."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from decimal import Decimal

from ..events.clearing.agreements import AgreementAccepted
from ..events.clearing.corporate_actions import ActionTerms
from ..events.clearing.obligations import Obligation
from ..journal.books import Books
from ..journal.cut import Cut
from ..lookups.ledger import Ledger
from ..model.clearing.entitlements import Claim, Place
from ..model.clearing.security import in_units, require_in_range
from ..model.clearing.sides import signed
from ..model.clearing.tranche import AGREEMENTS, tranche_numbered
from ..model.client_money import is_client_of
from ..model.tca import Tca
from ..values.clock import day_of
from ..values.errors import Rejected
from ..values.money import minus, negated
from ..values.results import ResultCode


def claim_of(cut: Cut, terms: AgreementAccepted, part: int, row: Obligation) -> Claim:
    tranche = tranche_numbered(cut, row.tranche)
    place, settled = Place(tranche.terms.due, tranche.terms.pool, row.operation), tranche.settled
    return Claim(place, row.asset, signed(terms, part, row.amount), day_of(settled.timestamp) if settled else None)


@dataclass(frozen=True)
class ActionRows:
    """`fallback` stands in for the agreement's TCA, if that has been deleted."""

    books: Books
    agreement: AgreementAccepted
    part: int
    action: ActionTerms
    fallback: Tca | None

    def differences(self, wanted: Iterable[Claim], standing: Iterable[Obligation]) -> Iterator[Obligation]:
        """The obligations that turn the open ones among those `standing` into the claims that are `wanted`."""
        missing = {(each.place, each.asset): each.amount for each in wanted}
        for row in standing:
            place, asset, amount, performed_on = claim_of(self.books, self.agreement, self.part, row)
            if performed_on:
                continue
            if (place, asset) in missing:
                missing[place, asset] = minus(missing[place, asset], amount)
            else:
                yield replace(row, amount=in_units(negated(row.amount), asset))
        for (place, asset), amount in missing.items():
            if amount:
                require_in_range(amount.copy_abs(), "new" if self.action.new else "per_security")
                yield self.obligation(place, asset, amount)

    def obligation(self, place: Place, asset: str, claimed: Decimal) -> Obligation:
        if place.operation == AGREEMENTS:
            tranche = self.agreement.parts[self.part - 1].tranche
        else:
            tranche = self.books.buffer(Ledger).tranche(self._tca(), place.pool, place.due)
        return Obligation(tranche, place.operation, asset, in_units(signed(self.agreement, self.part, claimed), asset))

    def _tca(self) -> str:
        books, agreement = self.books, self.agreement
        if not books.load(Tca, agreement.tca).deleted_on:
            return agreement.tca
        if self.fallback is None:
            raise Rejected(ResultCode.FALLBACK_TCA_NEEDED, "fallback_tca", member=books.journal, tca=agreement.tca)
        self.fallback.require_kept_for(
            is_client_of(books, self.fallback, agreement.client, agreement.entry), "fallback_tca"
        )
        return self.fallback.code
