"""CLR98 and CLR98A: what corporate actions gave on a member's agreements."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple, cast

from ....domain import Register
from ....domain.events import CorporateActionApplied, EntitlementArose
from ....domain.model.clearing.agreement import Agreement, read_agreements
from ....domain.model.clearing.corporate_action import INCOMES, action_named, given_for, has_actions
from ....domain.model.clearing.session import cash_first
from ....domain.model.clearing.tranche import Tranche, open_tranches, tranche_numbered
from ....domain.model.lookups.listings import ENTITLEMENTS, listed_in
from ....domain.values.clock import Day, day_of
from ....domain.values.words import Words
from ..basis import Basis, When
from ..report import Report
from ..sorting import in_order
from .assets import named

_IN_MEMORY = 10_000  # whole rows are sorted here, so fewer of them


class EntitlementRow(NamedTuple):
    """A row of CLR98 or CLR98A. `side` is D if the member owes `amount`, and C if it claims it.

    `quantity` is the part's balance at the record date, and `per_security` what each security gets or loses.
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


def clr98(register: Register, member: str, day: When = None, *, language: str | None = None) -> Report[EntitlementRow]:
    """Each entitlement, from the day it is made through the day it is performed. `day` is as in the other reports."""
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


def _rows(basis: Basis, new_income: bool) -> Iterator[EntitlementRow]:
    return (row for _, row in in_order(_placed_rows(basis, new_income), basis.cipher, _IN_MEMORY))


def _placed_rows(basis: Basis, new_income: bool) -> Iterator[tuple[tuple[object, ...], EntitlementRow]]:
    cut, midnight = basis.cut, basis.yesterday.entry
    tranches = {tranche.number: tranche for tranche in open_tranches(cut, since=basis.yesterday)}
    listed = (
        (each.trade_no, each.side)
        for number in (tranches if has_actions(cut) else ())
        for each in listed_in(cut, number)
        if each.under == ENTITLEMENTS
    )
    for agreement in read_agreements(cut, (once for once, _ in groupby(in_order(listed, basis.cipher)))):
        for each in agreement.entitlements:
            tranche = tranches.get(each.obligation.tranche)
            if tranche and (not new_income or (each.entry > midnight and each.type in INCOMES)):
                asset = cash_first(each.obligation.asset)
                place = tranche.terms.tca, asset, each.trade_no, each.side, each.part, each.originator_version
                yield place, _row(basis, agreement, each, tranche)


def _row(basis: Basis, agreement: Agreement, entitlement: EntitlementArose, tranche: Tranche) -> EntitlementRow:
    action = cast("CorporateActionApplied", action_named(basis.cut, entitlement.reference)).terms
    terms, details, obligation = agreement.terms, agreement.terms.details, entitlement.obligation
    account, security = named(basis, tranche.terms.tca, obligation.asset), basis.security(terms.security)
    new = basis.security(action.new_security) if action.new_security else None
    first_date, *second = (_settle_date(tranche_numbered(basis.cut, part.tranche)) for part in terms.parts)
    corrects = entitlement.action != entitlement.reference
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
        due=action.due,
        performed=tranche.settled is not None,
        new_security=new and new.security,
        new_security_name=new and new.name,
        new_isin=new and new.isin,
        currency=account.currency,
        currency_name=account.currency_name,
        per_security=given_for(action, Decimal(1)).copy_abs() if action.per_security is None else action.per_security,
        tax_rate=action.tax_rate if action.type in INCOMES else None,
        amount=obligation.amount.copy_abs(),
    )


def _settle_date(tranche: Tranche) -> Day:
    """The day on which a part was performed, or else that on which it is due."""
    return day_of(tranche.settled.timestamp) if tranche.settled else tranche.terms.due
