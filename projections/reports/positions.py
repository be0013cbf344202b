"""CLR99: a member's cash and securities, and the day's postings."""

import datetime as dt
from collections.abc import Iterator
from decimal import Decimal
from heapq import merge
from operator import attrgetter
from typing import NamedTuple

from ...domain import Register
from ...domain.lookups.holdings import has_traded
from ...domain.model.tca import DEFAULT_FUND, Tca, default_fund_code
from ...domain.values.clock import time_of
from ...domain.values.money import ZERO, negated, plus, trimmed
from ...domain.values.words import Words
from .basis import Basis, When
from .movements import Posted, amount_of, cash_movements, holding_movements
from .report import Report

_NONE = Decimal(0)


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


class HoldingRow(PositionRow):
    """A row of CLR99 for a security. Its `currency` and `currency_name` are the security's code and name.

    `register_code` is the TCA's trading account, or empty.
    """

    isin: str | None


def clr99(register: Register, member: str, day: When = None, *, language: str | None = None) -> Report[PositionRow]:
    """Every cash register that has held money, and the day's holdings. `day` is a date, an aware datetime, or None."""
    return build(Basis(register, member, day, language))


def build(basis: Basis) -> Report[PositionRow]:
    if has_traded(basis.cut):
        return basis.report("CLR99", Words("Collateral", "Обеспечение"), _all_rows)
    return basis.report("CLR99", Words("Cash collateral", "Денежные средства обеспечения"), _cash_rows)


def _all_rows(basis: Basis) -> Iterator[PositionRow]:
    """Under each TCA the cash comes first."""
    return merge(_cash_rows(basis), _holding_rows(basis), key=attrgetter("tca"))


def _cash_rows(basis: Basis) -> Iterator[PositionRow]:
    for cash in cash_movements(basis.cut, basis.yesterday):
        postings = tuple(_posting(posted, ZERO) for posted in cash.postings)
        yield PositionRow(
            tca=cash.tca,
            default_fund=cash.tca == default_fund_code(basis.cut.journal),
            register_code=basis.register_code(cash.tca, cash.asset),
            currency=cash.asset,
            currency_name=basis.currency_name(cash.asset),
            opening=cash.opening,
            closing=cash.closing,
            opening_debt=_below_zero(cash.opening),
            closing_debt=_below_zero(cash.closing),
            debits=plus(*(posting.debit for posting in postings)),
            credits=plus(*(posting.credit for posting in postings)),
            postings=postings,
        )


def _holding_rows(basis: Basis) -> Iterator[HoldingRow]:
    for tca in basis.cut.scan(Tca):
        for holding in holding_movements(basis.cut, basis.yesterday, tca.code):
            postings = tuple(_posting(posted, _NONE) for posted in holding.postings)
            security = basis.security(holding.asset)
            row = HoldingRow(
                tca=tca.code,
                default_fund=tca.type == DEFAULT_FUND,
                register_code=tca.trading_account or "",
                currency=security.security,
                currency_name=security.name,
                opening=holding.opening,
                closing=holding.closing,
                opening_debt=_NONE,
                closing_debt=_NONE,
                debits=trimmed(plus(*(posting.debit for posting in postings))),
                credits=trimmed(plus(*(posting.credit for posting in postings))),
                postings=postings,
            )
            row.isin = security.isin
            yield row


def _posting(event: Posted, zero: Decimal) -> PostingRow:
    amount = amount_of(event)
    return PostingRow(
        operation=event.operation,
        purpose=event.purpose,
        time=time_of(event.timestamp).replace(microsecond=0),
        document_no=event.document_no,
        reference=event.reference,
        debit=amount.copy_abs() if amount < 0 else zero,
        credit=max(amount, zero),
        client=event.client,
    )


def _below_zero(amount: Decimal) -> Decimal:
    return max(negated(amount), ZERO)
