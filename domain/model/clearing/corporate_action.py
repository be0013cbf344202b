"""A corporate action: what it gives for each agreement part that was open at the end of its record date.

    income      on the second parts of repos whose first part was performed, in cash or in kind
    spin-off    on every part, in another security
    split       on every part: it changes the balance of one still open, and is owed apart for one since performed

Whoever had to deliver the security owes the entitlement, and the other side claims it.
A correction has the same terms but for the figures and the due date, and adds the difference from what stands.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from ...events.clearing.corporate_actions import ActionTerms, CorporateActionApplied
from ...events.clearing.obligations import Obligation
from ...journal.aggregate import hashed
from ...journal.books import Books
from ...journal.cut import Cut
from ...values.clock import end_of
from ...values.errors import Rejected
from ...values.money import divided, minus, times
from ...values.results import ResultCode
from ..client_money import require_open_to
from ..lookups.ledger import Ledger
from ..lookups.listings import delivering
from ..tca import Tca
from .agreement import Agreement, agreement_key, signed
from .security import in_units, is_cash, require_in_range
from .tranche import AGREEMENTS, CORPORATE_ACTION, INCOME, MAIN_POOL, open_tranches

DIVIDEND, COUPON, SPLIT, REVERSE_SPLIT, SPIN_OFF = (
    "DIVIDEND_PAYMENT",
    "COUPON_PAYMENT",
    "STOCK_SPLIT",
    "REVERSE_SPLIT",
    "SPIN_OFF",
)
INCOMES, SPLITS = (DIVIDEND, COUPON), (SPLIT, REVERSE_SPLIT)

_FIXED = ("type", "security", "record_date", "payment_date", "currency", "new_security")


def asset_given(terms: ActionTerms) -> str:
    return terms.currency or terms.new_security or terms.security


def given_for(terms: ActionTerms, balance: Decimal) -> Decimal:
    """What falls to the holder of so many securities, rounded. It is negative for a consolidation."""
    if terms.old and terms.new:
        gain = divided(times(balance, terms.new - terms.old), terms.old)
    else:
        gain = times(balance, terms.per_security or 0, minus(Decimal(1), terms.tax_rate))
    require_in_range(gain.copy_abs(), "new" if terms.new else "per_security")
    return in_units(gain, asset_given(terms))


def action_named(cut: Cut, reference: str) -> CorporateActionApplied | None:
    return cut.last(CorporateActionApplied, hashed(reference))


def action_corrected(cut: Cut, reference: str, terms: ActionTerms) -> str:
    """The reference of the first action of those that a correction is about. It may name any of them."""
    earlier = action_named(cut, reference)
    if earlier is None:
        raise Rejected(ResultCode.UNKNOWN_ACTION, "corrects", value=reference)
    for field in _FIXED:
        if getattr(terms, field) != getattr(earlier.terms, field):
            raise Rejected(ResultCode.ACTION_DIFFERS, field, value=reference)
    return earlier.action


@dataclass(frozen=True)
class CorporateAction:
    """`action` is the reference of the one that it corrects, or its own. `fallback` stands in for a deleted TCA."""

    reference: str
    action: str
    terms: ActionTerms
    fallback: Tca | None

    def apply_to(self, books: Books, document_no: str) -> None:
        key, terms = hashed(self.reference), self.terms
        books.note(
            key,
            CorporateActionApplied,
            reference=self.reference,
            action=self.action,
            document_no=document_no,
            terms=terms,
        )
        then = books.afresh().until(end_of(terms.record_date))
        for agreement, part in self._concerned(books, then):
            balance = agreement.balance_of(part, then.entry)
            due = signed(agreement.terms, part, given_for(terms, balance))
            if amount := minus(due, agreement.entitled_by(self.action, part)):
                obligation = self._obligation(books, agreement, part, in_units(amount, asset_given(terms)))
                agreement.entitle(
                    books,
                    part,
                    obligation,
                    reference=self.reference,
                    action=self.action,
                    type=terms.type,
                    quantity=balance,
                )

    def _concerned(self, books: Books, then: Cut) -> Iterator[tuple[Agreement, int]]:
        income = self.terms.type in INCOMES
        for tranche in open_tranches(then):
            for listed in delivering(then, tranche.number, self.terms.security):
                agreement = books.load(Agreement, agreement_key(listed.trade_no, listed.side))
                if not agreement.cancelled and (
                    not income or (listed.part == 2 and agreement.tranche_of(then, 1).settled)
                ):
                    yield agreement, listed.part

    def _obligation(self, books: Books, agreement: Agreement, part: int, amount: Decimal) -> Obligation:
        asset, own = asset_given(self.terms), agreement.tranche_of(books, part)
        if self.terms.type in SPLITS and own.is_open:
            agreement.require_balance_covers(part, signed(agreement.terms, part, amount))
            return Obligation(own.number, AGREEMENTS, asset, amount)
        tranche = books.buffer(Ledger).tranche(self._tca_for(books, agreement), MAIN_POOL, self.terms.due)
        return Obligation(tranche, INCOME if is_cash(asset) else CORPORATE_ACTION, asset, amount)

    def _tca_for(self, books: Books, agreement: Agreement) -> str:
        code = agreement.terms.tca
        if not books.load(Tca, code).deleted_on:
            return code
        if self.fallback is None:
            raise Rejected(ResultCode.FALLBACK_TCA_NEEDED, "fallback_tca", tca=code)
        require_open_to(books, self.fallback, agreement.terms.client, agreement.terms.entry, "fallback_tca")
        return self.fallback.code


def has_actions(cut: Cut) -> bool:
    return any(cut.rows_under(CorporateActionApplied))
