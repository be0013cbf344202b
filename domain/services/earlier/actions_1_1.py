"""`OldRule.ACTIONS_BY_KEYING_TIME`: an action took the books as they stood at the end of its record date."""

from collections.abc import Iterator
from decimal import Decimal

from ...events.clearing.corporate_actions import ActionTerms, CorporateActionApplied
from ...events.clearing.obligations import Obligation
from ...journal.books import Books
from ...journal.cut import Cut
from ...lookups.listings import delivering
from ...lookups.tranches import open_tranches
from ...model.clearing.agreement import Agreement, agreement_key
from ...model.clearing.entitlements import INCOMES, SPLITS, Place, asset_given
from ...model.clearing.security import in_units, is_cash
from ...model.clearing.sides import signed
from ...model.clearing.tranche import AGREEMENTS, CORPORATE_ACTION, INCOME, MAIN_POOL, tranche_numbered
from ...model.tca import Tca
from ...values.clock import end_of
from ...values.money import divided, minus, plus, times
from ..action_rows import ActionRows


def entitle_by_keying_time(books: Books, applied: CorporateActionApplied, fallback: Tca | None) -> None:
    terms, then = applied.terms, books.afresh().until(end_of(applied.terms.record_date))
    for agreement, part in _concerned(books, then, terms):
        trade, rows = agreement.terms, [row for row in agreement.entitlements if row.part == part]
        by_then = (row.obligation for row in rows if row.entry <= then.entry)
        added = plus(*(row.amount for row in by_then if row.operation == AGREEMENTS))
        balance = in_units(plus(trade.quantity, signed(trade, part, added)), trade.asset)
        standing = plus(*(row.obligation.amount for row in rows if row.action == applied.action))
        if amount := minus(signed(trade, part, _given_for(balance, terms)), standing):
            owed = _obligation(ActionRows(books, trade, part, terms, fallback), amount)
            agreement.entitle(books.now, part, applied, balance, owed)


def _concerned(books: Books, then: Cut, terms: ActionTerms) -> Iterator[tuple[Agreement, int]]:
    """The parts that were accepted and open by then. Income concerned only running repos."""
    for tranche in open_tranches(then):
        parts = list(delivering(then, tranche.number, terms.security))
        keys = [agreement_key(listed.trade_no, listed.side) for listed in parts]
        for each, listed in zip(books.load_all(Agreement, keys), parts, strict=True):
            if not each.cancelled and (terms.type not in INCOMES or each.performed_at(then, 1)):
                yield each, listed.part


def _given_for(balance: Decimal, terms: ActionTerms) -> Decimal:
    if terms.old and terms.new:
        return in_units(divided(times(balance, terms.new - terms.old), terms.old), terms.security)
    return in_units(times(balance, terms.per_security or 0, minus(Decimal(1), terms.tax_rate)), asset_given(terms))


def _obligation(of: ActionRows, amount: Decimal) -> Obligation:
    """A split changed the balance of any open part, whenever that was due. All else went to the main pool."""
    asset, own = asset_given(of.action), tranche_numbered(of.books, of.agreement.parts[of.part - 1].tranche)
    apart = INCOME if is_cash(asset) else CORPORATE_ACTION
    place = Place(of.action.due, MAIN_POOL, AGREEMENTS if of.action.type in SPLITS and own.is_open else apart)
    return of.obligation(place, asset, signed(of.agreement, of.part, amount))
