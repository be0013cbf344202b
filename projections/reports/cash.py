"""CLR99: a member's cash positions and the day's postings."""

import datetime as dt
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from ...domain import Register
from ...domain.events.cash import CashPosted
from ...domain.model.cash_register import CashRegister
from ...domain.model.tca import all_registers, default_fund_code
from ...domain.values.clock import time_of
from ...domain.values.money import ZERO, negated, plus
from ...domain.values.words import Words
from .report import Basis, Report, When


class PostingRow(NamedTuple):
    """One posting of the day. `time` is Astana's, and `reference` the sender's own ID for it."""

    operation: int
    purpose: str | None
    time: dt.time
    document_no: str
    reference: str | None
    debit: Decimal
    credit: Decimal
    client: str | None


class PositionRow(NamedTuple):
    """A row of CLR99: `opening` + `credits` - `debits` = `closing`. A negative balance is also shown as a debt."""

    tca: str
    default_fund: bool
    register_code: str
    currency: str
    currency_name: str
    opening: Decimal
    closing: Decimal
    opening_debt: Decimal
    closing_debt: Decimal
    debits: Decimal
    credits: Decimal
    postings: tuple[PostingRow, ...]


def clr99(register: Register, member: str, day: When = None, *, language: str | None = None) -> Report[PositionRow]:
    """Every cash register that has held money. `day` is a date, an aware datetime, or None for now."""
    return build(Basis(register, member, day, language))


def build(basis: Basis) -> Report[PositionRow]:
    return basis.report("CLR99", Words("Cash collateral", "Денежные средства обеспечения"), _rows)


def _rows(basis: Basis) -> Iterator[PositionRow]:
    registers = [cash for cash in all_registers(basis.cut) if cash.postings]
    basis.yesterday.fetch(CashRegister, (cash.key for cash in registers))
    for cash in registers:
        before = basis.yesterday.load(CashRegister, cash.key)
        today = basis.cut.events(CashRegister, cash.key, after=before.version) if cash.version > before.version else ()
        postings = tuple(_posting(event) for event in today if isinstance(event, CashPosted))
        yield PositionRow(
            tca=cash.tca,
            default_fund=cash.tca == default_fund_code(basis.cut.journal),
            register_code=basis.register_code(cash.tca, cash.currency),
            currency=cash.currency,
            currency_name=basis.currency_name(cash.currency),
            opening=before.balance.total,
            closing=cash.balance.total,
            opening_debt=_below_zero(before.balance.total),
            closing_debt=_below_zero(cash.balance.total),
            debits=plus(*(posting.debit for posting in postings)),
            credits=plus(*(posting.credit for posting in postings)),
            postings=postings,
        )


def _posting(event: CashPosted) -> PostingRow:
    return PostingRow(
        operation=event.operation,
        purpose=event.purpose,
        time=time_of(event.timestamp).replace(microsecond=0),
        document_no=event.document_no,
        reference=event.reference,
        debit=_below_zero(event.amount),
        credit=max(event.amount, ZERO),
        client=event.client,
    )


def _below_zero(amount: Decimal) -> Decimal:
    return max(negated(amount), ZERO)
