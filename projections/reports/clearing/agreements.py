"""CLR06 and CLR06C: the agreement parts that were performed on a day or are still open. They stream.

Only the tranches' lists are sorted. The agreements are then read in that order, a few hundred at a time.
"""

import datetime as dt
from collections.abc import Iterator
from decimal import Decimal
from itertools import tee
from typing import NamedTuple

from ....domain import Register
from ....domain.events import AgreementPart, TradeDetails
from ....domain.events.clearing.obligations import ListedPart
from ....domain.model.clearing.agreement import NO_FEES, Agreement, read_agreements
from ....domain.model.clearing.entitlements import COUPON, DIVIDEND, REVERSE_SPLIT, SPIN_OFF, SPLIT
from ....domain.model.clearing.pricing import value_currency
from ....domain.model.clearing.security import PERCENT_OF_FACE
from ....domain.model.clearing.sides import side_of
from ....domain.model.clearing.tranche import Tranche
from ....domain.values.clock import ASTANA, Day, Time
from ....domain.values.money import ZERO, minus
from ....domain.values.words import Words
from ..basis import Basis, When
from ..names import BOARD_NAMES
from ..report import Report
from ..sorting import in_order
from .listed import parts_of_the_day

CONCLUDED_EARLIER, CONCLUDED_TODAY, STILL_OPEN = 1, 2, 3

_CORPORATE_EVENTS = {SPLIT: "S", REVERSE_SPLIT: "RS", DIVIDEND: "D", SPIN_OFF: "SO", COUPON: "N"}


class AgreementRow(NamedTuple):
    """A row of CLR06 or CLR06C: one part of an agreement. Amounts are unsigned, and times are Astana's.

    `info_type` is 2 if it was concluded and performed on the day, 1 if only performed, and 3 if it is open.
    """

    currency: str
    currency_name: str
    info_type: int
    pool: str
    clearing_time: Time | None
    settle_date: Day
    board: str
    board_name: str
    security: str
    base: str | None
    isin: str | None
    security_name: str
    category: int | None
    price_type: str
    price_currency: str | None
    face_value: Decimal | None
    face_currency: str | None
    house: str
    record_no: int
    trade_no: int
    trade_date: Day
    trade_time: Time
    side: str
    tca: str
    client: str | None
    client_details: str | None
    trade_mode: int
    instrument_type: int
    type: int | None
    due: Day
    price: Decimal
    quantity: Decimal
    value: Decimal
    amount: Decimal
    accrued_interest: Decimal | None
    balance: Decimal
    corporate_event: str | None
    exchange_fee: Decimal | None
    clearing_fee: Decimal | None
    licence_fee: Decimal | None
    repo_part: int | None
    repo_period: int | None
    rate: Decimal | None
    second_price: Decimal | None
    details: TradeDetails | None


def clr06(register: Register, member: str, day: When = None, *, language: str | None = None) -> Report[AgreementRow]:
    """The agreements performed on a day, and those still open. `day` is a date, an aware datetime, or None."""
    return build(Basis(register, member, day, language))


def clr06c(register: Register, member: str, day: When = None, *, language: str | None = None) -> Report[AgreementRow]:
    """The rows of CLR06 that have a client, by client. `day` is a date, an aware datetime, or None for now."""
    return build_by_client(Basis(register, member, day, language))


def build(basis: Basis) -> Report[AgreementRow]:
    description = Words("Agreements accepted for clearing", "Договоры, принятые на клиринг")
    return basis.report("CLR06", description, lambda basis: _rows(basis, by_client=False))


def build_by_client(basis: Basis) -> Report[AgreementRow]:
    description = Words("Clients' agreements accepted for clearing", "Договоры клиентов, принятые на клиринг")
    return basis.report("CLR06C", description, lambda basis: _rows(basis, by_client=True))


class _Group(NamedTuple):
    """What the parts under one SECURITY element share, in the order in which the report nests them."""

    currency: str
    info_type: int
    pool: str
    clearing_time: dt.time
    settle_date: dt.date
    board: str
    security: str
    price_type: str
    price_currency: str
    face_value: Decimal
    face_currency: str
    value_currency: str | None


class _Place(NamedTuple):
    """All that gives a part its place in the report. The client is blank in CLR06."""

    client: str
    client_details: str
    group: _Group
    trade_no: int
    side: str
    part: int


def _rows(basis: Basis, by_client: bool) -> Iterator[AgreementRow]:
    places, ahead = tee(in_order(_places(basis, by_client), basis.cipher))
    agreements = read_agreements(basis.cut, ((place.trade_no, place.side) for place in ahead))
    record_no = 0
    for place, agreement in zip(places, agreements, strict=True):
        if not agreement.cancelled:
            record_no += 1
            yield _row(basis, place, agreement, record_no, by_client)


def _places(basis: Basis, by_client: bool) -> Iterator[_Place]:
    groups: dict[object, _Group] = {}
    for tranche, each in parts_of_the_day(basis.cut, basis.yesterday):
        if by_client and not each.client:
            continue
        alike = tranche.number, each.security, each.security_version, each.currency, each.traded_on
        if alike not in groups:
            groups[alike] = _group(basis, tranche, each)
        client, details = ((each.client or "").upper(), each.client_details or "") if by_client else ("", "")
        yield _Place(client, details, groups[alike], each.trade_no, each.side, each.part)


def _group(basis: Basis, tranche: Tranche, listed: ListedPart) -> _Group:
    """A security is named as on the day shown, but its price means what it did when the agreement was accepted."""
    accepted = basis.security(listed.security, listed.security_version)
    info_type, settle_date, time = STILL_OPEN, tranche.terms.due, dt.time.min
    if tranche.settled:
        performed_at = _in_astana(tranche.settled.timestamp)
        settle_date, time = performed_at.date(), performed_at.time()
        info_type = CONCLUDED_TODAY if listed.traded_on == settle_date else CONCLUDED_EARLIER
    return _Group(
        currency=listed.currency,
        info_type=info_type,
        pool=tranche.terms.pool,
        clearing_time=time,
        settle_date=settle_date,
        board=basis.security(listed.security).board,
        security=listed.security,
        price_type=accepted.price_type,
        price_currency=accepted.price_currency,
        face_value=accepted.face_value or Decimal(0),
        face_currency=accepted.face_currency or "",
        value_currency=value_currency(accepted),
    )


def _row(basis: Basis, place: _Place, agreement: Agreement, record_no: int, by_client: bool) -> AgreementRow:
    """Fees show on the first part, and only on the day of acceptance."""
    group, terms, part = place.group, agreement.terms, agreement.terms.parts[place.part - 1]
    security, traded_at = basis.security(group.security), _in_astana(agreement.traded_at)
    fees = terms.fees if terms.fees and place.part == 1 and terms.entry > basis.yesterday.entry else NO_FEES
    actions = [each.type for each in agreement.entitlements if each.part == place.part]
    is_repo, first, last = terms.rate is not None, terms.parts[0], terms.parts[-1]
    return AgreementRow(
        currency=group.currency,
        currency_name=basis.currency_name(group.currency),
        info_type=group.info_type,
        pool=group.pool,
        clearing_time=None if group.info_type == STILL_OPEN else group.clearing_time,
        settle_date=group.settle_date,
        board=group.board,
        board_name=BOARD_NAMES[group.board].of(basis.language),
        security=group.security,
        base=security.base,
        isin=security.isin,
        security_name=security.name,
        category=security.category,
        price_type=group.price_type,
        price_currency=_price_currency_if_telling(group) if by_client else group.price_currency,
        face_value=group.face_value or None,
        face_currency=group.face_currency or None,
        house=basis.rulebook.house,
        record_no=record_no,
        trade_no=terms.trade_no,
        trade_date=traded_at.date(),
        trade_time=traded_at.time(),
        side=side_of(terms, place.part),
        tca=terms.tca,
        client=terms.client,
        client_details=terms.client_details,
        trade_mode=terms.trade_mode,
        instrument_type=terms.instrument_type,
        type=terms.type,
        due=part.due,
        price=part.price,
        quantity=terms.quantity,
        value=_value_as_settled(part, group) if by_client else part.value,
        amount=part.amount,
        accrued_interest=part.accrued_interest,
        balance=agreement.balance_of(place.part),
        corporate_event=_CORPORATE_EVENTS[actions[-1]] if actions else None,
        exchange_fee=fees.exchange,
        clearing_fee=fees.clearing,
        licence_fee=fees.licence,
        repo_part=place.part if is_repo else None,
        repo_period=(last.due - first.due).days if is_repo else None,
        rate=terms.rate,
        second_price=last.price if is_repo else None,
        details=terms.details,
    )


def _price_currency_if_telling(group: _Group) -> str | None:
    """CLR06C leaves out a price currency that says nothing."""
    if group.price_type == PERCENT_OF_FACE or group.price_currency == group.currency:
        return None
    return group.price_currency


def _value_as_settled(part: AgreementPart, group: _Group) -> Decimal:
    """CLR06C's form has the value in the settlement currency."""
    if group.value_currency == group.currency:
        return part.value
    return minus(part.amount, part.accrued_interest or ZERO)


def _in_astana(moment: dt.datetime) -> dt.datetime:
    return moment.astimezone(ASTANA).replace(microsecond=0)
