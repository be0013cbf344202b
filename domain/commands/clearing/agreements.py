"""Accepting and cancelling agreements."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import fields
from typing import Annotated

from pydantic import AfterValidator, Field

from ...events.clearing.agreements import TradeDetails
from ...journal.books import Books
from ...journal.cut import Kind
from ...model.clearing.agreement import Agreement, agreement_key, known_agreement
from ...model.clearing.trade import Fees, SecondPart, Trade
from ...model.clearing.tranche import MAIN_POOL
from ...model.member import ALWAYS
from ...model.short_code import ShortCode
from ...values.clock import Day, Instant, in_utc
from ...values.errors import Rejected
from ...values.fields import Amount, AmountOrZero, Currency, Remark, ShortCodeText, TcaCode
from ...values.formats import UNICODE, Among, Text, one_of
from ...values.results import ResultCode
from ...values.words import Words
from ..base import MemberCommand
from .fields import AssetCode, Count, Pool, Quantity, QuantityOrZero, Rate, Side

TradeMode = Annotated[int, Among((1, 2, 3, 10, 12, 13, 14))]
InstrumentType = Annotated[int, Among((1, 2, 3, 4, 5, 9))]

_SPECIAL_TYPES = ("SHORT_DONOR", "SHORT_SELLER", "SHORT_TRANSIT", "LONG_BENE", "LONG_TRANSIT", "LONG_LAST")
_DETAILS = frozenset(field.name for field in fields(TradeDetails))


def _aware(moment: dt.datetime) -> dt.datetime:
    try:
        return in_utc(moment)
    except ValueError:
        expected = Words("a date and time with its time zone", "дата и время с часовым поясом")
        raise Rejected(ResultCode.BAD_FORMAT, value=moment, expected=expected) from None


class _AboutAgreement(MemberCommand):
    trade_no: Count
    side: Side

    _open_to = ALWAYS
    _shares_buffers = True

    def _reads(self) -> Iterable[tuple[Kind, str]]:
        return [(Agreement, agreement_key(self.trade_no, self.side))]

    def _agreement(self, books: Books) -> Agreement:
        return books.load(Agreement, agreement_key(self.trade_no, self.side))


class _Trade(_AboutAgreement):
    tca: TcaCode
    security: AssetCode
    price: Quantity
    quantity: Quantity
    currency: Currency
    due: Day
    client: ShortCodeText | None = None
    pool: Pool = MAIN_POOL
    traded_at: Annotated[Instant, AfterValidator(_aware)] | None = None
    accrued_interest: AmountOrZero | None = None
    amount: Amount | None = None
    exchange_fee: AmountOrZero | None = None
    clearing_fee: AmountOrZero | None = None
    licence_fee: AmountOrZero | None = None
    type: Annotated[int, Among(range(1, 10))] | None = None
    trade_mode: TradeMode = 1
    instrument_type: InstrumentType = 3

    # The rest is only for the reports to show.
    extra_no: Count | None = None
    otc_no: Annotated[str, Text(64)] | None = None
    order_no: Count | None = None
    order_id: Count | None = None
    comment: Annotated[str, Text(64, alphabet=UNICODE)] | None = None
    venue: Count | None = None
    venue_name: Annotated[str, Text(256, alphabet=UNICODE)] | None = None
    settle_code: Annotated[str, Text(16)] | None = None
    trade_period: Annotated[int, Among((1, 2, 3))] | None = None
    trade_type: Annotated[str, one_of("T", "N", "D", "O", "P")] | None = None
    special_type: Annotated[str, one_of(*_SPECIAL_TYPES)] | None = None
    decimals: Annotated[int, Field(strict=True, ge=0, le=8)] | None = None
    payment_details: Annotated[str, Text(255, alphabet=UNICODE)] | None = None
    counterparty: Annotated[str, Text(16)] | None = None
    counterparty_name: Annotated[str, Text(512, alphabet=UNICODE)] | None = None
    fine_debit: QuantityOrZero | None = None
    fine_credit: QuantityOrZero | None = None
    stamp_duty: QuantityOrZero | None = None
    stamp_duty_price: QuantityOrZero | None = None

    def _reads(self) -> Iterable[tuple[Kind, str]]:
        own = Agreement, agreement_key(self.trade_no, self.side)
        return [own, (ShortCode, self.client.upper())] if self.client else [own]

    def _trade(self, fees: Fees, second: SecondPart | None = None) -> Trade:
        return Trade(
            trade_no=self.trade_no,
            side=self.side,
            tca=self.tca,
            security=self.security,
            price=self.price,
            quantity=self.quantity,
            currency=self.currency,
            due=self.due,
            pool=self.pool,
            trade_mode=self.trade_mode,
            instrument_type=self.instrument_type,
            fees=fees,
            client=self.client,
            traded_at=self.traded_at,
            accrued_interest=self.accrued_interest,
            amount=self.amount,
            type=self.type,
            second=second,
            details=self._details(),
        )

    def _fees(self) -> Fees:
        return Fees(self.exchange_fee, self.clearing_fee, self.licence_fee)

    def _details(self) -> TradeDetails | None:
        given = _DETAILS & self.model_fields_set
        return TradeDetails(**{name: getattr(self, name) for name in given}) if given else None


class AcceptAgreement(_Trade):
    """Accept one member's side of a trade for clearing. Its `trade_no` and `side` can never be used again.

    The amount is price times quantity, plus any accrued interest, unless `amount` is given.
    """

    def _handle(self, books: Books) -> None:
        self._agreement(books).accept(books, self._trade(self._fees()))


class AcceptRepo(_Trade):
    """Accept one member's side of a repo. The fields without `second` are those of its first part.

    The second amount follows from `rate`, unless `second_amount` is given, as it must be whenever `amount` is.
    """

    trade_mode: TradeMode = 3
    instrument_type: InstrumentType = 4
    rate: Rate
    second_due: Day
    second_accrued_interest: AmountOrZero | None = None
    second_amount: Amount | None = None

    def _handle(self, books: Books) -> None:
        second = SecondPart(self.rate, self.second_due, self.second_accrued_interest, self.second_amount)
        self._agreement(books).accept(books, self._trade(self._fees(), second))


class CancelAgreement(_AboutAgreement):
    """Cancel an agreement of which nothing is performed. Its obligations go, with any fee not yet withheld."""

    reason: Remark

    def _handle(self, books: Books) -> None:
        known_agreement(books, self.trade_no, self.side).cancel(books, self.reason)
