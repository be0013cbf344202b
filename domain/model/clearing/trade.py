"""One side of a trade, as the platform reports it."""

import datetime as dt
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from ...events.clearing.agreements import TradeDetails


class SecondPart(NamedTuple):
    """What makes a trade a repo."""

    rate: Decimal
    due: dt.date
    accrued_interest: Decimal | None = None
    amount: Decimal | None = None


class Fees(NamedTuple):
    exchange: Decimal | None = None
    clearing: Decimal | None = None
    licence: Decimal | None = None


@dataclass(slots=True, kw_only=True)
class Trade:
    """`traded_at` is None for now. A trade with a `type` is the house's own, made to cure a default."""

    trade_no: int
    side: str
    tca: str
    security: str
    price: Decimal
    quantity: Decimal
    currency: str
    due: dt.date
    pool: str
    trade_mode: int
    instrument_type: int
    fees: Fees
    client: str | None = None
    traded_at: dt.datetime | None = None
    accrued_interest: Decimal | None = None
    amount: Decimal | None = None
    type: int | None = None
    second: SecondPart | None = None
    details: TradeDetails | None = None
