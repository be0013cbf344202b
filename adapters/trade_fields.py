"""What `Scenario.trade` takes, for type checkers and editors. The commands themselves check the values."""

import datetime as dt
from decimal import Decimal
from typing import Required, TypedDict

Figure = Decimal | int | str


class TradeFields(TypedDict, total=False):
    """The fields of `AcceptRepo`, less `member`."""

    tca: Required[str]
    side: Required[str]
    security: Required[str]
    quantity: Required[Figure]
    price: Required[Figure]
    trade_no: int
    currency: str
    due: dt.date
    pool: str
    client: str | None
    traded_at: dt.datetime | None
    accrued_interest: Figure | None
    amount: Figure | None
    exchange_fee: Figure | None
    clearing_fee: Figure | None
    licence_fee: Figure | None
    type: int | None
    trade_mode: int
    instrument_type: int

    # A repo's.
    rate: Figure
    second_due: dt.date
    second_accrued_interest: Figure | None
    second_amount: Figure | None

    # Only for the reports to show.
    extra_no: int | None
    otc_no: str | None
    order_no: int | None
    order_id: int | None
    comment: str | None
    venue: int | None
    venue_name: str | None
    settle_code: str | None
    trade_period: int | None
    trade_type: str | None
    special_type: str | None
    decimals: int | None
    payment_details: str | None
    counterparty: str | None
    counterparty_name: str | None
    fine_debit: Figure | None
    fine_credit: Figure | None
    stamp_duty: Figure | None
    stamp_duty_price: Figure | None
