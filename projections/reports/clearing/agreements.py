"""CLR06 and CLR06C: the agreement parts that were performed on a day or are still open. They stream.

Only the tranches' lists are sorted. The agreements are then read in that order, a few hundred at a time.
"""

import datetime as dt
from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache
from itertools import tee
from operator import itemgetter
from typing import Any, NamedTuple

from ....domain import Register
from ....domain.events import AgreementsNoted, TradeDetails
from ....domain.model.clearing.agreement import NO_FEES, Agreement, read_agreements, side_of
from ....domain.model.clearing.corporate_action import COUPON, DIVIDEND, REVERSE_SPLIT, SPIN_OFF, SPLIT
from ....domain.model.clearing.security import PERCENT_OF_FACE
from ....domain.model.clearing.tranche import Tranche, open_tranches
from ....domain.model.lookups.nets import CLIENTS_FEES, ENTITLEMENTS, listings
from ....domain.values.clock import ASTANA, Day, Time
from ....domain.values.words import Words
from ..basis import Basis, When
from ..names import BOARD_NAMES
from ..report import Report
from ..sorting import in_order

CONCLUDED_EARLIER, CONCLUDED_TODAY, STILL_OPEN = 1, 2, 3

_CORPORATE_EVENTS = {SPLIT: "S", REVERSE_SPLIT: "RS", DIVIDEND: "D", SPIN_OFF: "SO", COUPON: "N"}
_NOT_A_REPO = (None, None, None, None)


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


def _rows(basis: Basis, by_client: bool) -> Iterator[AgreementRow]:
    places, ahead = tee(in_order(_places(basis, by_client)))
    agreements = read_agreements(basis.cut, map(itemgetter(3, 4), ahead))
    midnight, record_no, last_group, heading = basis.yesterday.entry, 0, None, tuple[Any, ...]()
    for (_, _, group, _, _, part), agreement in zip(places, agreements, strict=True):
        if agreement.cancelled:
            continue
        if group != last_group:
            last_group, heading = group, _heading(basis, _Group(*group), by_client)
        record_no += 1
        yield AgreementRow._make(heading + _record(agreement, part, record_no, agreement.terms.entry > midnight))


def _places(basis: Basis, by_client: bool) -> Iterator[tuple[str, str, tuple[Any, ...], int, str, int]]:
    """For each part, all that gives its place in the report."""
    for tranche in open_tranches(basis.cut, since=basis.yesterday):
        if not (tranche.is_open or tranche.settled):
            continue  # all that was in it is cancelled
        for name, listing in listings(basis.cut, tranche.number):
            if name in (CLIENTS_FEES, ENTITLEMENTS):
                continue
            group = tuple(_group(basis, tranche, listing))
            for trade_no, side, part, client, details in listing.agreements:
                if not by_client:
                    yield "", "", group, trade_no, side, part
                elif client:
                    yield client.upper(), details or "", group, trade_no, side, part


def _group(basis: Basis, tranche: Tranche, listing: AgreementsNoted) -> _Group:
    """A security is named as on the day shown, but its price means what it did when the agreement was accepted."""
    accepted = basis.security(listing.security, listing.security_version)
    info_type, settle_date, time = STILL_OPEN, tranche.terms.due, dt.time.min
    if tranche.settled:
        settle_date, time = _date_and_time(tranche.settled.timestamp)
        info_type = CONCLUDED_TODAY if listing.traded_on == settle_date else CONCLUDED_EARLIER
    return _Group(
        currency=listing.currency,
        info_type=info_type,
        pool=tranche.terms.pool,
        clearing_time=time,
        settle_date=settle_date,
        board=basis.security(listing.security).board,
        security=listing.security,
        price_type=accepted.price_type,
        price_currency=accepted.price_currency,
        face_value=accepted.face_value or Decimal(0),
        face_currency=accepted.face_currency or "",
    )


def _heading(basis: Basis, group: _Group, by_client: bool) -> tuple[Any, ...]:
    """A row's fields up to `house`. CLR06C leaves out a price currency that says nothing."""
    security = basis.security(group.security)
    needless = by_client and (group.price_type == PERCENT_OF_FACE or group.price_currency == group.currency)
    return (
        group.currency,
        basis.currency_name(group.currency),
        group.info_type,
        group.pool,
        None if group.info_type == STILL_OPEN else group.clearing_time,
        group.settle_date,
        group.board,
        BOARD_NAMES[group.board].of(basis.language),
        group.security,
        security.base,
        security.isin,
        security.name,
        security.category,
        group.price_type,
        None if needless else group.price_currency,
        group.face_value or None,
        group.face_currency or None,
        basis.rulebook.house,
    )


def _record(agreement: Agreement, number: int, record_no: int, accepted_today: bool) -> tuple[Any, ...]:
    """A row's fields from `record_no` on. Fees show on the first part, and only on the day of acceptance."""
    terms, part = agreement.terms, agreement.terms.parts[number - 1]
    fees = terms.fees if terms.fees and accepted_today and number == 1 else NO_FEES
    balance, event, repo = terms.quantity, None, _NOT_A_REPO
    if agreement.entitlements:
        events = [_CORPORATE_EVENTS[each.type] for each in agreement.entitlements if each.part == number]
        balance, event = agreement.balance_of(number), events[-1] if events else None
    if terms.rate is not None:
        first, second = terms.parts
        repo = number, (second.due - first.due).days, terms.rate, second.price
    return (
        record_no,
        terms.trade_no,
        *_date_and_time(agreement.traded_at),
        side_of(terms, number),
        terms.tca,
        terms.client,
        terms.client_details,
        terms.trade_mode,
        terms.instrument_type,
        terms.type,
        part.due,
        part.price,
        terms.quantity,
        part.value,
        part.amount,
        part.accrued_interest,
        balance,
        event,
        fees.exchange,
        fees.clearing,
        fees.licence,
        *repo,
        terms.details,
    )


@lru_cache(maxsize=1024)  # the agreements of a batch share a moment
def _date_and_time(moment: dt.datetime) -> tuple[dt.date, dt.time]:
    local = moment.astimezone(ASTANA)
    return local.date(), local.time().replace(microsecond=0)
