"""Accepting and cancelling agreements."""

import datetime as dt
from collections.abc import Iterable, Sequence
from dataclasses import fields
from typing import Annotated, Self

from pydantic import AfterValidator, Field

from ...events.clearing.agreements import TradeDetails
from ...events.clearing.securities import SecurityRegistered
from ...journal.books import Books, Transaction
from ...journal.cut import Kind
from ...lookups.agreement_ties import AgreementLookUps
from ...lookups.tranches import read_for_trades
from ...model.clearing.agreement import Agreement, agreement_key, known_agreement
from ...model.clearing.trade import Fees, SecondPart, Trade
from ...model.clearing.tranche import MAIN_POOL
from ...model.member import ALWAYS
from ...model.short_code import ShortCode
from ...services.late_trades import give_what_it_missed
from ...values.clock import Day, Instant, in_utc
from ...values.errors import Rejected
from ...values.fields import Amount, AmountOrZero, Currency, Remark, ShortCodeText, SignedAmount, TcaCode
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
    trade_no: Count = Field(description="The trade's number.")
    side: Side = Field(description="Whether the member buys (B) or sells (S). Of a repo, that is in its first part.")

    _open_to = ALWAYS

    def _shares_buffers(self) -> bool:
        return True

    def _reads(self) -> Iterable[tuple[Kind, str]]:
        return [(Agreement, agreement_key(self.trade_no, self.side))]

    def _agreement(self, books: Books) -> Agreement:
        return books.load(Agreement, agreement_key(self.trade_no, self.side))


class _Trade(_AboutAgreement):
    tca: TcaCode = Field(description="The trading and clearing account.")
    security: AssetCode = Field(description="The security's code.")
    price: Quantity = Field(
        description="The price of one unit, or a percentage of the face value if the security is priced so."
    )
    quantity: Quantity = Field(description="How many securities, or units of a currency, are traded.")
    currency: Currency = Field(description="The settlement currency.")
    due: Day = Field(description="The trading day on which it is to be settled.")
    client: ShortCodeText | None = Field(default=None, description="The short code of the client concerned.")
    pool: Pool = Field(
        default=MAIN_POOL,
        description="The clearing pool: settlement (C), within one broker (A) or fully collateralised (D).",
    )
    traded_at: Annotated[Instant, AfterValidator(_aware)] | None = Field(
        default=None, description="When the trade was concluded, if not now."
    )
    accrued_interest: SignedAmount | None = Field(
        default=None,
        description="The coupon accrued on the whole quantity, negative if traded without it. Needs a PERC price.",
    )
    amount: Amount | None = Field(
        default=None,
        description="What is paid, instead of price times quantity. It is needed if the price is in another currency.",
    )
    type: Annotated[int, Among(range(1, 10))] | None = Field(
        default=None,
        description="Only for the house's own agreement that cures a default: its kind, for the reports' Type.",
    )
    trade_mode: TradeMode = Field(default=1, description="The reports' TradeModeId.")
    instrument_type: InstrumentType = Field(default=3, description="The reports' TradeInstrumentType.")

    # The rest is only for the reports to show.
    extra_no: Count | None = Field(
        default=None, description="A second number of the trade, for the reports' TradeNoExtra."
    )
    otc_no: Annotated[str, Text(64)] | None = Field(
        default=None, description="The OTC contract's number, for the reports' TradeNoOtc."
    )
    order_no: Count | None = Field(
        default=None, description="The order's or offer's number, for the reports' PrimaryOrderID."
    )
    order_id: Count | None = Field(
        default=None, description="The trading system's own ID for the order, for the reports' OrderID."
    )
    comment: Annotated[str, Text(64, alphabet=UNICODE)] | None = Field(
        default=None, description="A note, for the reports' Comment."
    )
    venue: Count | None = Field(default=None, description="The trading venue's code, for the reports' TradePlace.")
    venue_name: Annotated[str, Text(256, alphabet=UNICODE)] | None = Field(
        default=None, description="The trading venue's name, for the reports' TradePlaceName."
    )
    settle_code: Annotated[str, Text(16)] | None = Field(
        default=None, description="The code of the settlement terms, for the reports' SettleCode."
    )
    trade_period: Annotated[int, Among((1, 2, 3))] | None = Field(
        default=None, description="The trading session, for the reports' TradePeriod."
    )
    trade_type: Annotated[str, one_of("T", "N", "D", "O", "P")] | None = Field(
        default=None, description="How the trade came about, for the reports' TradeType."
    )
    special_type: Annotated[str, one_of(*_SPECIAL_TYPES)] | None = Field(
        default=None,
        description="The trade's place in a chain that covers a short sale, for the reports' TradeSpecialType.",
    )
    decimals: Annotated[int, Field(strict=True, ge=0, le=8)] | None = Field(
        default=None, description="How many decimal places of the price or the rate count, for the reports' Decimals."
    )
    payment_details: Annotated[str, Text(255, alphabet=UNICODE)] | None = Field(
        default=None,
        description="Where a trade without the house as counterparty is paid, for the reports' PaymentDetails.",
    )
    counterparty: Annotated[str, Text(16)] | None = Field(
        default=None, description="The other side's identifier, for the reports' CPFirmId."
    )
    counterparty_name: Annotated[str, Text(512, alphabet=UNICODE)] | None = Field(
        default=None, description="The other side's name, for the reports' CPFirmShortName."
    )
    fine_debit: QuantityOrZero | None = Field(
        default=None, description="A fine against the member, for the reports' FineDebit. Nothing is posted."
    )
    fine_credit: QuantityOrZero | None = Field(
        default=None, description="A fine in the member's favour, for the reports' FineCredit. Nothing is posted."
    )
    stamp_duty: QuantityOrZero | None = Field(
        default=None, description="The transaction tax, for the reports' StampDuty. Nothing is posted."
    )
    stamp_duty_price: QuantityOrZero | None = Field(
        default=None, description="The price on which the tax was worked out, for the reports' StampDutyPrice."
    )

    def _reads(self) -> Iterable[tuple[Kind, str]]:
        own = Agreement, agreement_key(self.trade_no, self.side)
        return [own, (ShortCode, self.client.upper())] if self.client else [own]

    @classmethod
    def _read_shared(cls, transaction: Transaction, commands: Sequence[Self]) -> None:
        transaction.house.fetch(SecurityRegistered, [each.security for each in commands])
        read_for_trades(transaction, {(each.member, each.tca) for each in commands})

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

    def _details(self) -> TradeDetails | None:
        given = _DETAILS & self.model_fields_set
        return TradeDetails(**{name: getattr(self, name) for name in given}) if given else None


class _WithFees(_Trade):
    exchange_fee: AmountOrZero | None = Field(
        default=None, description="The exchange's fee, in the settlement currency."
    )
    clearing_fee: AmountOrZero | None = Field(default=None, description="The house's fee, in the settlement currency.")
    licence_fee: AmountOrZero | None = Field(default=None, description="The licence fee, in the settlement currency.")

    def _fees(self) -> Fees:
        return Fees(self.exchange_fee, self.clearing_fee, self.licence_fee)


class _Repo(_Trade):
    trade_mode: TradeMode = Field(default=3, description="The reports' TradeModeId.")
    instrument_type: InstrumentType = Field(default=4, description="The reports' TradeInstrumentType.")
    rate: Rate = Field(description="The repo rate, in percent a year. It may be zero or negative.")
    second_due: Day = Field(description="The trading day on which the second part is to be settled.")
    second_accrued_interest: SignedAmount | None = Field(
        default=None, description="The coupon accrued on the whole quantity at the second part."
    )
    second_amount: Amount | None = Field(
        default=None, description="What is paid in the second part, instead of the sum that the rate gives."
    )

    def _second(self) -> SecondPart:
        return SecondPart(self.rate, self.second_due, self.second_accrued_interest, self.second_amount)


class AcceptAgreement(_WithFees):
    """Accept one member's side of a trade for clearing. Its `trade_no` and `side` can never be used again.

    The amount is price times quantity, plus any accrued interest, unless `amount` is given.
    """

    def _handle(self, books: Books) -> None:
        agreement = self._agreement(books)
        agreement.accept(books.now, self._trade(self._fees()), AgreementLookUps(books))
        give_what_it_missed(books, agreement)


class AcceptRepo(_Repo, _WithFees):
    """Accept one member's side of a repo. The fields without `second` are those of its first part.

    The second amount follows from `rate`, unless `second_amount` is given, as it must be whenever `amount` is.
    """

    def _handle(self, books: Books) -> None:
        agreement = self._agreement(books)
        agreement.accept(books.now, self._trade(self._fees(), self._second()), AgreementLookUps(books))
        give_what_it_missed(books, agreement)


class MoveInRepo(_Repo):
    """Move in one side of a running repo, in the batch that moves its member in.

    Its first part counts as performed on `due`, and posts nothing. Give `traded_at`, unless it was traded today.
    """

    def _handle(self, books: Books) -> None:
        agreement = self._agreement(books)
        agreement.move_in(books.now, self._trade(Fees(), self._second()), AgreementLookUps(books))
        give_what_it_missed(books, agreement)


class CancelAgreement(_AboutAgreement):
    """Cancel an agreement of which nothing is performed. Its obligations, entitlements and unpaid fees go."""

    reason: Remark = Field(description="Why this is done. It is kept in the journal.")

    def _handle(self, books: Books) -> None:
        known_agreement(books, self.trade_no, self.side).cancel(books.now, self.reason, AgreementLookUps(books))
