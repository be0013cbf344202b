"""CLR23 and CLR23C: how a day moved a member's obligations, by TCA or by client.

With claims positive: opening + intraday + corporate actions - performed = final.
"""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from itertools import groupby
from typing import Any, NamedTuple

from ....domain import Register
from ....domain.events import NetNoted, Obligation
from ....domain.events.client import ClientDescribed
from ....domain.journal.aggregate import turn_of
from ....domain.lookups.listings import listed_in
from ....domain.lookups.nets import net_amount, net_keys, nets_of
from ....domain.lookups.tranches import open_tranches
from ....domain.model.clearing.agreement import Agreement, read_agreements
from ....domain.model.clearing.security import in_units
from ....domain.model.clearing.sides import obligations_of
from ....domain.model.clearing.tranche import OBLIGATION_TYPES, Tranche
from ....domain.model.short_code import ShortCode
from ....domain.services.session import cash_first
from ....domain.values.clock import Day
from ....domain.values.money import ZERO, minus, negated, plus
from ....domain.values.words import Words
from ..basis import Basis, When
from ..report import Report
from ..sorting import in_order
from .assets import named


class ObligationRow(NamedTuple):
    """A row of CLR23, which has a `tca`, or of CLR23C, which has a `client`.

    `type` is TRADE, FEE, DIVIDEND or ADDITIONAL. The intraday and corporate figures are gross, and the others nets.
    """

    tca: str | None
    client: str | None
    client_details: str | None
    due: Day
    position_type: str
    register_code: str | None
    trading_account: str | None
    currency: str | None
    currency_name: str | None
    security: str | None
    security_name: str | None
    type: str
    opening_debit: Decimal
    opening_credit: Decimal
    intraday_debit: Decimal
    intraday_credit: Decimal
    corporate_debit: Decimal
    corporate_credit: Decimal
    performed_debit: Decimal
    performed_credit: Decimal
    debit: Decimal
    credit: Decimal


def clr23(register: Register, member: str, day: When = None, *, language: str | None = None) -> Report[ObligationRow]:
    """A member's obligations by TCA, due date and asset. `day` is a date, an aware datetime, or None for now."""
    return build(Basis(register, member, day, language))


def clr23c(register: Register, member: str, day: When = None, *, language: str | None = None) -> Report[ObligationRow]:
    """The obligations of a member's clients. `day` is a date, an aware datetime, or None for now."""
    return build_by_client(Basis(register, member, day, language))


def build(basis: Basis) -> Report[ObligationRow]:
    return basis.report("CLR23", Words("Obligations under agreements", "Обязательства по договорам"), _rows_by_tca)


def build_by_client(basis: Basis) -> Report[ObligationRow]:
    description = Words("Obligations under clients' agreements", "Обязательства по договорам клиентов")
    return basis.report("CLR23C", description, _rows_by_client)


@dataclass(slots=True)
class _Figures:
    opening: Decimal = ZERO
    owed: Decimal = ZERO
    claimed: Decimal = ZERO
    charged: Decimal = ZERO
    entitled: Decimal = ZERO
    performed: Decimal = ZERO


class _Line(NamedTuple):
    """What tells one row of a TCA or client from another."""

    due: dt.date
    asset: str
    type: str


class _Sheet:
    """The figures of one TCA or client."""

    def __init__(self) -> None:
        self._figures = defaultdict[_Line, _Figures](_Figures)

    def of(self, tranche: Tranche, operation: int, asset: str) -> _Figures:
        return self._figures[_Line(tranche.terms.due, asset, OBLIGATION_TYPES[operation])]

    def rows(
        self, basis: Basis, tca: str | None = None, client: str | None = None, details: str | None = None
    ) -> Iterator[ObligationRow]:
        for line in sorted(self._figures, key=lambda line: (line.due, cash_first(line.asset), line.type)):
            columns = _columns(self._figures[line])
            if any(columns.values()):
                zero = in_units(ZERO, line.asset)
                shown: dict[str, Any] = named(basis, tca, line.asset)._asdict()
                for name, figure in columns.items():
                    shown[name] = in_units(figure, line.asset) if figure else zero
                yield ObligationRow(tca, client, details, due=line.due, type=line.type, **shown)


def _columns(figures: _Figures) -> dict[str, Decimal]:
    added = plus(figures.opening, figures.claimed, figures.entitled)
    final = minus(added, figures.owed, figures.charged, figures.performed)
    return {
        "opening_debit": _debit(figures.opening),
        "opening_credit": _credit(figures.opening),
        "intraday_debit": figures.owed,
        "intraday_credit": figures.claimed,
        "corporate_debit": figures.charged,
        "corporate_credit": figures.entitled,
        "performed_debit": _debit(figures.performed),
        "performed_credit": _credit(figures.performed),
        "debit": _debit(final),
        "credit": _credit(final),
    }


def _debit(net: Decimal) -> Decimal:
    return negated(net) if net < 0 else ZERO


def _credit(net: Decimal) -> Decimal:
    return net if net > 0 else ZERO


def _rows_by_tca(basis: Basis) -> Iterator[ObligationRow]:
    """The nets at midnight and now give every figure, so no agreement is read."""
    tranches = sorted(open_tranches(basis.cut, since=basis.yesterday), key=lambda tranche: tranche.terms.tca)
    for tca, of_tca in groupby(tranches, lambda tranche: tranche.terms.tca):
        sheet = _Sheet()
        for tranche in of_tca:
            keys = net_keys(basis.cut, tranche.number)
            nets = zip(keys, nets_of(basis.yesterday.afresh(), keys), nets_of(basis.cut.afresh(), keys), strict=True)
            for key, before, now in nets:
                _add_net(sheet.of(tranche, key.operation, key.asset), before, now, tranche)
        yield from sheet.rows(basis, tca)


def _add_net(figures: _Figures, before: NetNoted, now: NetNoted, tranche: Tranche) -> None:
    figures.opening = plus(figures.opening, net_amount(before))
    figures.owed = plus(figures.owed, minus(now.owed, before.owed))
    figures.claimed = plus(figures.claimed, minus(now.claimed, before.claimed))
    figures.charged = plus(figures.charged, minus(now.charged, before.charged))
    figures.entitled = plus(figures.entitled, minus(now.entitled, before.entitled))
    if tranche.settled:
        figures.performed = plus(figures.performed, net_amount(now))


class _ClientsAgreement(NamedTuple):
    client: str
    trade_no: int
    side: str


def _rows_by_client(basis: Basis) -> Iterator[ObligationRow]:
    """Nets are not kept by client, so each client's agreements are read in turn."""
    tranches = {tranche.number: tranche for tranche in open_tranches(basis.cut, since=basis.yesterday)}
    listed = (
        _ClientsAgreement(each.client.upper(), each.trade_no, each.side)
        for number in tranches
        for each in listed_in(basis.cut, number)
        if each.client
    )
    each_once = ((each.trade_no, each.side) for each, _ in groupby(in_order(listed, basis.cipher)))
    agreements, midnight = read_agreements(basis.cut, each_once), basis.yesterday.entry
    for code, of_client in groupby(agreements, lambda agreement: (agreement.terms.client or "").upper()):
        described = [event for event in basis.cut.events(ShortCode, code) if isinstance(event, ClientDescribed)]
        sheets = defaultdict[tuple[str, str], _Sheet](_Sheet)
        for agreement in of_client:
            person = _person_behind(basis, agreement, described)
            _add_agreement(sheets[person.short_code, person.identity.identification], agreement, tranches, midnight)
        for (client, details), sheet in sorted(sheets.items()):
            yield from sheet.rows(basis, client=client, details=details)


def _person_behind(basis: Basis, agreement: Agreement, described: list[ClientDescribed]) -> ClientDescribed:
    """A client as it was when the agreement last bound it. Afterwards its short code may have passed to another."""
    freed = agreement.ended_by(basis.cut) if described[1:] else None
    if freed is None:
        return described[-1]
    return [event for event in described if turn_of(event) <= turn_of(freed)][-1]


def _add_agreement(sheet: _Sheet, agreement: Agreement, tranches: dict[int, Tranche], midnight: int) -> None:
    for entry, obligation, amount, corporate in _changes(agreement):
        if (tranche := tranches.get(obligation.tranche)) is None:
            continue
        figures = sheet.of(tranche, obligation.operation, obligation.asset)
        if entry <= midnight:
            figures.opening = plus(figures.opening, amount)
        elif corporate and amount > 0:
            figures.entitled = plus(figures.entitled, amount)
        elif corporate:
            figures.charged = minus(figures.charged, amount)
        elif amount > 0:
            figures.claimed = plus(figures.claimed, amount)
        else:
            figures.owed = minus(figures.owed, amount)
        if tranche.settled:
            figures.performed = plus(figures.performed, amount)


class _Change(NamedTuple):
    """An obligation changed by `amount` in a journal entry. It is `corporate` if a corporate action did that."""

    entry: int
    obligation: Obligation
    amount: Decimal
    corporate: bool = False


def _changes(agreement: Agreement) -> Iterator[_Change]:
    for obligation in obligations_of(agreement.terms):
        yield _Change(agreement.terms.entry, obligation, obligation.amount)
    if cancelled := agreement.cancelled:
        for obligation in cancelled.obligations:
            yield _Change(cancelled.entry, obligation, negated(obligation.amount))
    for entitlement in agreement.entitlements:
        yield _Change(entitlement.entry, entitlement.obligation, entitlement.obligation.amount, corporate=True)
