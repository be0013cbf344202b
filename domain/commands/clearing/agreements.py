"""Accepting and cancelling agreements."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import fields
from decimal import Decimal
from typing import Annotated

from pydantic import AfterValidator, Field

from ...events.clearing.agreements import AgreementFees, AgreementPart, TradeDetails
from ...events.clearing.securities import SecurityRegistered
from ...journal.books import Books
from ...journal.cut import Kind
from ...model.calendar import is_trading_day
from ...model.clearing.agreement import Agreement, agreement_key, known_agreement
from ...model.clearing.fees import payer_for
from ...model.clearing.pricing import Priced, RepoTerm, first_part, second_part
from ...model.clearing.security import is_cash, known_security, require_whole_units
from ...model.clearing.tranche import MAIN_POOL
from ...model.lookups.ledger import Ledger
from ...model.member import Member
from ...model.short_code import ShortCode, registered_client
from ...model.tca import Tca, TcaStatus, members_tca
from ...values.clock import Day, Instant, day_of, in_utc
from ...values.errors import Rejected
from ...values.fields import Amount, AmountOrZero, Currency, Remark, ShortCodeText, TcaCode
from ...values.formats import UNICODE, Among, Text, one_of
from ...values.results import ResultCode
from ...values.words import Words
from ..base import ALWAYS, MemberCommand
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
    _tallies = True

    def _reads(self) -> Iterable[tuple[Kind, str]]:
        return [(Agreement, agreement_key(self.trade_no, self.side))]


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

    def _first_part(self, books: Books, security: SecurityRegistered) -> Priced:
        if self.traded_at and self.traded_at > books.now.moment:
            raise Rejected(ResultCode.TRADED_IN_FUTURE, "traded_at")
        require_due(books, self.due, day_of(self.traded_at) if self.traded_at else books.now.day, "due")
        if security.base and is_cash(security.base):
            if security.base == self.currency:
                raise Rejected(ResultCode.PAID_IN_ITSELF, "currency", currency=self.currency)
            require_whole_units(self.quantity, security.base, "quantity")
        return first_part(security, self.price, self.quantity, self.currency, self.accrued_interest, self.amount)

    def _parts(self, books: Books, security: SecurityRegistered) -> list[tuple[dt.date, Priced]]:
        return [(self.due, self._first_part(books, security))]

    def _accept(self, books: Books, rate: Decimal | None = None) -> None:
        agreement = books.load(Agreement, agreement_key(self.trade_no, self.side))
        agreement.require_new(self.trade_no, self.side)
        tca, security = books.once(_trading_tca, self.tca), known_security(books.house, self.security)
        client, ledger = self._client(books, tca), books.tally(Ledger)
        parts = tuple(
            AgreementPart(due, p.price, p.value, p.amount, ledger.tranche(tca.code, self.pool, due), p.accrued_interest)
            for due, p in self._parts(books, security)
        )
        agreement.accept(
            books,
            trade_no=self.trade_no,
            side=self.side,
            tca=tca.code,
            pool=self.pool,
            security=security.security,
            security_version=security.originator_version,
            asset=security.base or security.security,
            quantity=self.quantity,
            currency=self.currency,
            parts=parts,
            rate=rate,
            fees=self._fees(books, tca, ledger),
            client=client and client.code,
            client_details=client and client.details.identity.identification,
            traded_at=self.traded_at,
            type=self.type,
            trade_mode=self.trade_mode,
            instrument_type=self.instrument_type,
            details=self._details(),
        )

    def _client(self, books: Books, tca: Tca) -> ShortCode | None:
        """It may be suspended: the trade is a fact, and `can_trade` was for the platform to ask before it."""
        code = self.client
        if code is None and (tca.separate_client or self.type):
            code = tca.terms_on(books.now.day).client
        if code is None:
            return None
        client = registered_client(books, code, "client")
        tca.require_client(code, "client")
        return client

    def _fees(self, books: Books, tca: Tca, ledger: Ledger) -> AgreementFees | None:
        """They are due today, or with the first part if the member has chosen so."""
        if not (self.exchange_fee or self.clearing_fee or self.licence_fee):
            return None
        require_whole_units(self.exchange_fee, self.currency, "exchange_fee")
        require_whole_units(self.clearing_fee, self.currency, "clearing_fee")
        require_whole_units(self.licence_fee, self.currency, "licence_fee")
        today, at_once = books.now.day, not books.load(Member).fees_on_settlement_date
        tranche = ledger.tranche(payer_for(books, tca, today), MAIN_POOL, today if at_once else self.due, at_once)
        return AgreementFees(tranche, self.exchange_fee or None, self.clearing_fee or None, self.licence_fee or None)

    def _details(self) -> TradeDetails | None:
        given = _DETAILS & self.__pydantic_fields_set__
        return TradeDetails(**{name: getattr(self, name) for name in given}) if given else None


def _trading_tca(books: Books, code: str) -> Tca:
    tca = members_tca(books, code)
    if tca.status(books.now.day) is not TcaStatus.ACTIVE:
        raise Rejected(ResultCode.TCA_NOT_ACTIVE, "tca", tca=code, day=tca.active_from)
    return tca


def require_due(books: Books, due: dt.date, earliest: dt.date, field: str) -> None:
    if due < earliest:
        raise Rejected(ResultCode.DUE_TOO_EARLY, field, day=due, earliest=earliest)
    books.once(require_trading_day, due, field)


def require_trading_day(books: Books, day: dt.date, field: str | None) -> None:
    if not is_trading_day(books.house, day):
        raise Rejected(ResultCode.NOT_A_TRADING_DAY, field, day=day)


class AcceptAgreement(_Trade):
    """Accept one member's side of a trade for clearing. Its `trade_no` and `side` can never be used again.

    The amount is price times quantity, plus any accrued interest, unless `amount` is given.
    """

    def _handle(self, books: Books) -> None:
        self._accept(books)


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

    def _parts(self, books: Books, security: SecurityRegistered) -> list[tuple[dt.date, Priced]]:
        first = self._first_part(books, security)
        require_due(books, self.second_due, self.due, "second_due")
        if self.amount is not None and self.second_amount is None:
            raise Rejected(ResultCode.SECOND_AMOUNT_NEEDED, "second_amount")
        term, interest = RepoTerm(self.rate, self.due, self.second_due), self.second_accrued_interest
        second = second_part(security, first, self.quantity, self.currency, term, interest, self.second_amount)
        return [(self.due, first), (self.second_due, second)]

    def _handle(self, books: Books) -> None:
        self._accept(books, self.rate)


class CancelAgreement(_AboutAgreement):
    """Cancel an agreement of which nothing is performed. Its obligations go, with any fee not yet withheld."""

    reason: Remark

    def _handle(self, books: Books) -> None:
        known_agreement(books, self.trade_no, self.side).cancel(books, self.reason)
