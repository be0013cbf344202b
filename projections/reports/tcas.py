"""CLR20: a member's TCAs."""

import datetime as dt
from collections.abc import Iterator
from typing import NamedTuple

from ...domain import Register
from ...domain.journal.aggregate import turn_of
from ...domain.journal.cut import A, Cut
from ...domain.model.cash_register import cash_registers_of
from ...domain.model.member import Member
from ...domain.model.short_code import ShortCode
from ...domain.model.tca import DEPOSITORY, Tca, TcaStatus
from ...domain.values.clock import DAY
from ...domain.values.words import Words
from .basis import Basis, When
from .report import Report

_STATUS = {TcaStatus.INACTIVE: "N", TcaStatus.ACTIVE: "A", TcaStatus.DELETED: "D"}


class CashRegisterRow(NamedTuple):
    """A currency that a TCA has held."""

    currency: str
    currency_name: str
    register_code: str


class TcaRow(NamedTuple):
    """A row of CLR20. `status` is N (not yet active), A or D."""

    tca: str
    status: str
    type: str
    registered_on: dt.date
    deleted_on: dt.date | None
    client: str | None
    pays_fees: bool
    commission_tca: str | None
    separate: bool
    separate_client_code: str | None
    fees_on_settlement_date: bool
    sales_instead_of_repo: bool
    changed: bool = False
    client_code: str | None = None
    depository: str | None = None
    trading_account: str | None = None
    cash_registers: tuple[CashRegisterRow, ...] = ()


def clr20(register: Register, member: str, day: When = None, *, language: str | None = None) -> Report[TcaRow]:
    """A member's TCAs, deleted ones included. `day` is a date, an aware datetime, or None for now."""
    return build(Basis(register, member, day, language))


def build(basis: Basis) -> Report[TcaRow]:
    return basis.report("CLR20", Words("Trading and clearing accounts", "Торгово-клиринговые счета"), _rows)


def _rows(basis: Basis) -> Iterator[TcaRow]:
    before = {tca.code: _attributes(basis.yesterday, tca, basis.day - DAY) for tca in basis.yesterday.scan(Tca)}
    tcas = list(basis.cut.scan(Tca))
    cash_registers_of(basis.cut, *(tca.code for tca in tcas))  # one read for all of them
    for tca in tcas:
        row = _attributes(basis.cut, tca, basis.day)
        held = (cash.currency for cash in cash_registers_of(basis.cut, tca.code) if cash.postings)
        yield row._replace(
            changed=row != before.get(tca.code),
            client_code=_client_code(basis.cut, tca, basis.day),
            depository=tca.trading_account and DEPOSITORY,
            trading_account=tca.trading_account,
            cash_registers=tuple(
                CashRegisterRow(currency, basis.currency_name(currency), basis.register_code(tca.code, currency))
                for currency in held
            ),
        )


def _attributes(cut: Cut, tca: Tca, day: dt.date) -> TcaRow:
    """The part of a row that `changed` compares."""
    member, terms = _while_it_lived(cut, tca, Member), tca.terms_on(day)
    return TcaRow(
        tca=tca.code,
        status=_STATUS[tca.status(day)],
        type=tca.type,
        registered_on=tca.registered_on,
        deleted_on=tca.deleted_on,
        client=terms.client,
        pays_fees=terms.pays_fees,
        commission_tca=terms.commission_tca,
        separate=tca.separate,
        separate_client_code=_client_code(cut, tca, day) if tca.separate_client else None,
        fees_on_settlement_date=member.fees_on_settlement_date,
        sales_instead_of_repo=terms.sales_instead_of_repo,
    )


def _client_code(cut: Cut, tca: Tca, day: dt.date) -> str | None:
    client = tca.terms_on(day).client
    if not client:
        return None
    member = _while_it_lived(cut, tca, Member)
    return member.client_code(_while_it_lived(cut, tca, ShortCode, client.upper()).identity(member))


def _while_it_lived(cut: Cut, tca: Tca, kind: type[A], key: str = "") -> A:
    """A deleted TCA's client and member may have changed since, even in the batch that deleted it."""
    if tca.deletion is None:
        return cut.load(kind, key)
    end = turn_of(tca.deletion)
    return kind.blank(cut.id_of(kind, key)).replay(event for event in cut.events(kind, key) if turn_of(event) < end)
