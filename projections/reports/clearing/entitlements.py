"""CLR98 and CLR98A: what corporate actions gave on a member's agreements."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple, cast

from ....domain import Register
from ....domain.events import CorporateActionApplied, EntitlementArose
from ....domain.events.clearing.corporate_actions import ActionTerms
from ....domain.events.clearing.obligations import Obligation
from ....domain.journal.cut import Cut
from ....domain.lookups.actions import action_named, may_have_actions
from ....domain.lookups.listings import ENTITLEMENTS, listed_in
from ....domain.lookups.nets import NetKey, net_amount, nets_of
from ....domain.lookups.tranches import open_tranches
from ....domain.model.clearing.agreement import Agreement, read_agreements
from ....domain.model.clearing.entitlements import INCOMES
from ....domain.model.clearing.security import in_units, is_cash
from ....domain.model.clearing.tranche import AGREEMENTS, Tranche
from ....domain.services.session import cash_first
from ....domain.values.clock import Day, day_of
from ....domain.values.money import divided, plus
from ....domain.values.words import Words
from ..basis import Basis, When
from ..report import Report
from ..sorting import in_order
from .assets import named

_IN_MEMORY = 10_000  # whole rows are sorted here, so fewer of them


class EntitlementRow(NamedTuple):
    """A row of CLR98 or CLR98A. `side` is D if the member owes `amount`, and C if it claims it.

    `quantity` is what was undelivered at the record date, and `per_security` what each security gets or loses.
    A row that takes back a moved obligation is `due` on the old day, so that each day's rows add up to what is owed.
    """

    tca: str
    register_code: str | None
    trading_account: str | None
    reference: str
    trade_no: int
    otc_no: str | None
    client: str | None
    trade_date: Day
    first_date: Day
    second_date: Day | None
    side: str
    special_type: str | None
    security: str
    security_name: str
    isin: str | None
    quantity: Decimal
    type: str
    record_date: Day
    payment_date: Day
    due: Day
    performed: bool
    new_security: str | None
    new_security_name: str | None
    new_isin: str | None
    currency: str | None
    currency_name: str | None
    per_security: Decimal
    tax_rate: Decimal | None
    amount: Decimal


class PostedEntitlementRow(EntitlementRow):
    """A row of CLR98 that was performed by a posting. `operation_no` is the journal entry of its session."""

    operation_no: int


def clr98(register: Register, member: str, day: When = None, *, language: str | None = None) -> Report[EntitlementRow]:
    """Each entitlement, from the day it is made through the day it is performed or lapses. `day` is as in CLR20."""
    return build(Basis(register, member, day, language))


def clr98a(register: Register, member: str, day: When = None, *, language: str | None = None) -> Report[EntitlementRow]:
    """The entitlements to income that were made on a day. `day` is a date, an aware datetime, or None for now."""
    return build_notice(Basis(register, member, day, language))


def build(basis: Basis) -> Report[EntitlementRow]:
    description = Words("Corporate actions and income to transfer", "Корпоративные действия и передача дохода")
    return basis.report("CLR98", description, lambda basis: _rows(basis, new_income=False))


def build_notice(basis: Basis) -> Report[EntitlementRow]:
    description = Words("Notice of income to transfer", "Уведомление о передаче дохода")
    return basis.report("CLR98A", description, lambda basis: _rows(basis, new_income=True))


class _Placed(NamedTuple):
    place: tuple[object, ...]
    operation_no: int | None
    row: EntitlementRow


class _Postings:
    """Which obligations the day's sessions posted. An operation that netted to nothing has no posting."""

    def __init__(self, cut: Cut, tranches: Iterable[Tranche]) -> None:
        self._cut, self._by_session = cut, defaultdict[tuple[str, str], list[int]](list)
        for tranche in tranches:
            if tranche.settled:
                self._by_session[tranche.settled.document_no, tranche.terms.tca].append(tranche.number)

    def number_of(self, tranche: Tranche, obligation: Obligation) -> int | None:
        """The session's journal entry. A row that changed a part's balance has no posting of its own."""
        if tranche.settled is None or obligation.operation == AGREEMENTS:
            return None
        together = self._by_session[tranche.settled.document_no, tranche.terms.tca]
        nets = nets_of(self._cut, [NetKey(number, obligation.operation, obligation.asset) for number in together])
        return tranche.settled.entry if plus(*map(net_amount, nets)) else None


def _rows(basis: Basis, new_income: bool) -> Iterator[EntitlementRow]:
    for _, operation_no, row in in_order(_placed_rows(basis, new_income), basis.cipher, _IN_MEMORY):
        if operation_no is not None:
            row = PostedEntitlementRow(*row)
            row.operation_no = operation_no
        yield row


def _placed_rows(basis: Basis, new_income: bool) -> Iterator[_Placed]:
    cut, midnight = basis.cut, basis.yesterday.entry
    tranches = {tranche.number: tranche for tranche in open_tranches(cut, since=basis.yesterday)}
    postings = _Postings(cut, tranches.values())
    listed = (
        (each.trade_no, each.side)
        for number in (tranches if may_have_actions(cut) else ())
        for each in listed_in(cut, number)
        if each.under == ENTITLEMENTS
    )
    for agreement in read_agreements(cut, (once for once, _ in groupby(in_order(listed, basis.cipher)))):
        for each in () if agreement.cancelled else agreement.entitlements:
            tranche, lapse = tranches.get(each.obligation.tranche), agreement.lapse_of(each)
            if tranche is None or (lapse and lapse.entry <= midnight):
                continue
            if not new_income or (each.entry > midnight and each.type in INCOMES):
                asset = cash_first(each.obligation.asset)
                place = tranche.terms.tca, asset, each.trade_no, each.side, each.part, each.originator_version
                row = _row(basis, agreement, each, tranche)
                yield _Placed(place, postings.number_of(tranche, each.obligation) if row.performed else None, row)


def _row(basis: Basis, agreement: Agreement, entitlement: EntitlementArose, tranche: Tranche) -> EntitlementRow:
    action = cast("CorporateActionApplied", action_named(basis.cut, entitlement.reference)).terms
    terms, details, obligation = agreement.terms, agreement.terms.details, entitlement.obligation
    account, security = named(basis, tranche.terms.tca, obligation.asset), basis.security(terms.security)
    new = basis.security(action.new_security) if action.new_security else None
    first_date, *second = (_settle_date(basis.cut, agreement, part) for part in agreement.parts)
    corrects = _is_correction(agreement, entitlement)
    return EntitlementRow(
        tca=tranche.terms.tca,
        register_code=account.register_code,
        trading_account=account.trading_account,
        reference=entitlement.reference,
        trade_no=terms.trade_no,
        otc_no=details and details.otc_no,
        client=terms.client,
        trade_date=day_of(agreement.traded_at),
        first_date=first_date,
        second_date=second[0] if second else None,
        side="C" if obligation.amount > 0 else "D",
        special_type="CORRECTION" if corrects else details and details.special_type,
        security=security.security,
        security_name=security.name,
        isin=security.isin,
        quantity=entitlement.quantity,
        type=action.type,
        record_date=action.record_date,
        payment_date=action.payment_date,
        due=action.due if obligation.operation == AGREEMENTS else tranche.terms.due,
        performed=tranche.settled is not None and not agreement.lapse_of(entitlement),
        new_security=new and new.security,
        new_security_name=new and new.name,
        new_isin=new and new.isin,
        currency=account.currency,
        currency_name=account.currency_name,
        per_security=_per_security(action, obligation.asset),
        tax_rate=action.tax_rate if action.type in INCOMES else None,
        amount=obligation.amount.copy_abs(),
    )


def _settle_date(cut: Cut, agreement: Agreement, part: int) -> Day:
    """The day on which a part was performed, or else that on which it is due."""
    performed_at = agreement.performed_at(cut, part)
    return day_of(performed_at) if performed_at else agreement.terms.parts[part - 1].due


def _is_correction(agreement: Agreement, row: EntitlementArose) -> bool:
    """Its action was corrected, or was restated by one with an earlier record date."""
    first = next(each for each in agreement.entitlements if (each.action, each.part) == (row.action, row.part))
    return row.action != row.reference or (first.entry, first.line) != (row.entry, row.line)


def _per_security(action: ActionTerms, asset: str) -> Decimal:
    if action.fraction_price is not None and is_cash(asset):
        return action.fraction_price
    if action.old and action.new:
        return in_units(divided(Decimal(abs(action.new - action.old)), action.old), action.security)
    return action.per_security or Decimal(0)
