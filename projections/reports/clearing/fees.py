"""CLR15: the fees withheld on a day, and those that are accrued or invoiced."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from itertools import chain
from typing import NamedTuple

from ....domain import Register
from ....domain.events import CashPosted, CurrencyReplaced, FeeCharged
from ....domain.events.cash import ReplacementDecided
from ....domain.lookups.nets import open_nets
from ....domain.lookups.tranches import open_tranches
from ....domain.model.cash_register import REPLACEMENT_FEE, reversal_behind
from ....domain.model.clearing.fees import FEE_KINDS, NOT_WITHHELD, ON_ACCEPTANCE, ON_PERFORMANCE, PREMIUM
from ....domain.model.clearing.tranche import Tranche
from ....domain.values.clock import Day
from ....domain.values.money import ZERO, negated, plus
from ....domain.values.words import Words
from ..basis import Basis, When
from ..movements import cash_movements
from ..report import Report


class FeeRow(NamedTuple):
    """A row of CLR15. `recipient` is 1 for the exchange, 2 for the house and 3 for the licence.

    `amount` includes `vat`. `tca` is None for a fee that no TCA was there to pay.
    """

    tca: str | None
    recipient: int
    currency: str
    currency_name: str
    fee_type: int
    withheld: bool
    period_from: Day | None
    period_to: Day | None
    amount: Decimal
    vat: Decimal | None


class _Fee(NamedTuple):
    tca: str | None
    operation: int
    currency: str
    withheld: bool
    amount: Decimal
    fee_type: int | None = None  # if not the operation's own
    period_from: dt.date | None = None
    period_to: dt.date | None = None
    vat: Decimal | None = None


def clr15(register: Register, member: str, day: When = None, *, language: str | None = None) -> Report[FeeRow]:
    """A day's fees, under the TCA that pays them. `day` is a date, an aware datetime, or None for now."""
    return build(Basis(register, member, day, language))


def build(basis: Basis) -> Report[FeeRow]:
    return basis.report("CLR15", Words("Fees", "Комиссионные вознаграждения"), _rows)


def _rows(basis: Basis) -> Iterator[FeeRow]:
    tranches = open_tranches(basis.cut, since=basis.yesterday)
    sessions = {tranche.settled.document_no for tranche in tranches if tranche.settled}
    amounts, taxes = defaultdict[FeeRow, Decimal](lambda: ZERO), dict[FeeRow, Decimal]()
    for fee in chain(_of_agreements(basis, tranches), _posted(basis, sessions), _invoiced(basis)):
        kind = FEE_KINDS[fee.operation]
        row = FeeRow(
            tca=fee.tca,
            recipient=kind.recipient,
            currency=fee.currency,
            currency_name=basis.currency_name(fee.currency),
            fee_type=fee.fee_type or kind.type,
            withheld=fee.withheld,
            period_from=fee.period_from,
            period_to=fee.period_to,
            amount=ZERO,
            vat=None,
        )
        amounts[row] = plus(amounts[row], fee.amount)
        if fee.vat is not None:
            taxes[row] = plus(taxes.get(row, ZERO), fee.vat)
    for row in sorted(amounts, key=_order):
        yield row._replace(amount=amounts[row], vat=taxes.get(row))


def _order(row: FeeRow) -> tuple[object, ...]:
    period = row.period_from or dt.date.min, row.period_to or dt.date.min
    return row.tca or "", row.recipient, row.currency, row.fee_type, not row.withheld, period


def _of_agreements(basis: Basis, tranches: list[Tranche]) -> Iterator[_Fee]:
    """A session posts one sum for each operation, so only the tranches tell when each fee was due."""
    for tranche in tranches:
        terms = tranche.terms
        for key, amount in open_nets(basis.cut.afresh(), tranche.number, among=FEE_KINDS):
            yield _Fee(
                tca=terms.tca,
                operation=key.operation,
                currency=key.asset,
                withheld=not tranche.is_open,
                amount=negated(amount),
                fee_type=ON_ACCEPTANCE if terms.due_on_acceptance else ON_PERFORMANCE,
                period_to=None if terms.due_on_acceptance else terms.due,
            )


def _posted(basis: Basis, sessions: set[str]) -> Iterator[_Fee]:
    for cash in cash_movements(basis.cut, basis.yesterday):
        for posted in cash.postings:
            if isinstance(posted, CashPosted) and posted.operation in FEE_KINDS and posted.document_no not in sessions:
                yield _of_posting(basis, posted)


def _of_posting(basis: Basis, posted: CashPosted) -> _Fee:
    """A credit of a fee on agreements is a premium. Any other credit subtracts, and so does any reversal."""
    fee = _Fee(posted.tca, posted.operation, posted.currency, withheld=True, amount=negated(posted.amount))
    undone = reversal_behind(basis.cut, posted)
    original = undone or posted
    if original.amount > 0 and FEE_KINDS[posted.operation].type == ON_ACCEPTANCE:
        return fee._replace(fee_type=PREMIUM, amount=posted.amount)
    if charged := basis.cut.afresh().last(FeeCharged, original.document_no):
        vat = negated(charged.vat) if undone and charged.vat else charged.vat
        return fee._replace(period_from=charged.period_from, period_to=charged.period_to, vat=vat)
    return fee


def _invoiced(basis: Basis) -> Iterator[_Fee]:
    for fee in basis.todays_notes(FeeCharged, NOT_WITHHELD):
        yield _Fee(
            tca=fee.tca,
            operation=fee.operation,
            currency=fee.currency,
            withheld=False,
            amount=fee.amount,
            period_from=fee.period_from,
            period_to=fee.period_to,
            vat=fee.vat,
        )
    for replaced in basis.todays(ReplacementDecided):
        if isinstance(replaced, CurrencyReplaced) and replaced.commission_invoiced and replaced.commission:
            yield _Fee(
                replaced.commission_tca,
                REPLACEMENT_FEE,
                replaced.to_currency,
                withheld=False,
                amount=replaced.commission,
            )
