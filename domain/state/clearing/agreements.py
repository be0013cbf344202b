"""Agreements and open obligations, as `as_of` shows them."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from ...journal.aggregate import in_capitals
from ...journal.cut import Cut
from ...lookups.nets import open_nets
from ...lookups.tranches import open_tranches
from ...model.clearing.agreement import NO_FEES, Agreement, AgreementStatus, agreement_key
from ...model.clearing.security import in_units
from ...model.clearing.sides import side_of
from ...model.clearing.tranche import OBLIGATION_TYPES
from ...values.clock import Day, Instant
from ...values.money import ZERO, plus
from ..part import StatePart


@dataclass(frozen=True, slots=True)
class PartView:
    """One part of an agreement. `balance` is the quantity to deliver, with what splits have added."""

    side: str
    status: AgreementStatus
    due: Day
    price: Decimal
    value: Decimal
    amount: Decimal
    accrued_interest: Decimal | None
    balance: Decimal
    performed_at: Instant | None


@dataclass(frozen=True, slots=True)
class AgreementView:
    """An agreement, which is open until its last part is performed. Only a repo has a `rate` and a `second` part."""

    member: str
    trade_no: int
    side: str
    status: AgreementStatus
    tca: str
    client: str | None
    pool: str
    security: str
    quantity: Decimal
    currency: str
    traded_at: Instant
    type: int | None
    first: PartView
    second: PartView | None
    rate: Decimal | None
    exchange_fee: Decimal | None
    clearing_fee: Decimal | None
    licence_fee: Decimal | None
    reason: str | None


@dataclass(frozen=True, slots=True)
class ObligationView:
    """The net of open obligations of one type: TRADE, FEE, DIVIDEND or ADDITIONAL. `net` is negative if it is owed."""

    member: str
    tca: str
    pool: str
    due: Day
    asset: str
    type: str
    net: Decimal


class Agreements(StatePart):
    def agreements(self, member: str) -> Iterator[AgreementView]:
        """All of a member's agreements, by trade number. There may be millions, so they stream."""
        cut = self._as_of.cut(member)
        return (agreement_view(cut, agreement) for agreement in cut.scan(Agreement))

    def agreement(self, member: str, trade_no: int, side: str) -> AgreementView | None:
        """One agreement. A repo's `side` is that of its first part."""
        cut = self._as_of.cut(member)
        found = cut.load(Agreement, agreement_key(trade_no, in_capitals(side)))
        return agreement_view(cut, found) if found.version else None

    def obligations(self, member: str) -> list[ObligationView]:
        """A member's open obligations, netted. One is open until it is performed, even if its net is zero."""
        cut, nets = self._as_of.cut(member), defaultdict[tuple[str, str, Day, str, str], Decimal](lambda: ZERO)
        for tranche in open_tranches(cut):
            terms = tranche.terms
            for key, amount in open_nets(cut, tranche.number):
                named = terms.tca, terms.pool, terms.due, key.asset, OBLIGATION_TYPES[key.operation]
                nets[named] = in_units(plus(nets[named], amount), key.asset)
        return [ObligationView(member, *named, net) for named, net in sorted(nets.items())]


def agreement_view(cut: Cut, agreement: Agreement) -> AgreementView:
    terms, fees = agreement.terms, agreement.terms.fees or NO_FEES
    parts = [_part(cut, agreement, part) for part in agreement.parts]
    return AgreementView(
        member=cut.journal,
        trade_no=terms.trade_no,
        side=terms.side,
        status=parts[-1].status,
        tca=terms.tca,
        client=terms.client,
        pool=terms.pool,
        security=terms.security,
        quantity=terms.quantity,
        currency=terms.currency,
        traded_at=agreement.traded_at,
        type=terms.type,
        first=parts[0],
        second=parts[1] if parts[1:] else None,
        rate=terms.rate,
        exchange_fee=fees.exchange,
        clearing_fee=fees.clearing,
        licence_fee=fees.licence,
        reason=agreement.cancelled.reason if agreement.cancelled else None,
    )


def _part(cut: Cut, agreement: Agreement, number: int) -> PartView:
    part = agreement.terms.parts[number - 1]
    return PartView(
        side=side_of(agreement.terms, number),
        status=agreement.status_of(cut, number),
        due=part.due,
        price=part.price,
        value=part.value,
        amount=part.amount,
        accrued_interest=part.accrued_interest,
        balance=agreement.balance_of(number),
        performed_at=agreement.performed_at(cut, number),
    )
