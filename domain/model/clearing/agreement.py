"""An agreement: one member's side of a trade with the house. A repo has two parts, and any other trade one.

    open        from its acceptance, until its last part is performed
    performed   part by part, when a session settles the part's tranche
    cancelled   with all its obligations, but for a fee that was already withheld

A purchase owes its amount and claims its balance, and a sale the reverse. The side flips in a repo's second part.
A trade number and side are used once, for ever.
It can be cancelled until a part is performed or an entitlement arises from it.
"""

import datetime as dt
from collections.abc import Iterable, Iterator
from decimal import Decimal
from enum import StrEnum
from itertools import islice
from typing import Any

from ...events.clearing.agreements import (
    AgreementAccepted,
    AgreementCancelled,
    AgreementFees,
    AgreementPart,
    EntitlementArose,
)
from ...events.clearing.obligations import Obligation
from ...journal.aggregate import Aggregate, Event
from ...journal.books import Books
from ...journal.cut import Cut
from ...values.clock import day_of
from ...values.errors import Rejected
from ...values.money import negated, plus, trimmed
from ...values.results import ResultCode
from ..calendar import require_due
from ..lookups.ledger import Ledger
from ..lookups.listings import CLIENTS_FEES, ENTITLEMENTS
from ..member import Member
from ..short_code import ShortCode, registered_client
from ..tca import Tca
from .fees import payer_for
from .pricing import price_parts
from .security import known_security
from .trade import Trade
from .tranche import AGREEMENTS, CLEARING_FEE, EXCHANGE_FEE, LICENCE_FEE, MAIN_POOL, Tranche, tranche_numbered

BUY, SELL = "B", "S"

NO_FEES = AgreementFees(tranche=0)
_AT_A_TIME = 500


class AgreementStatus(StrEnum):
    """Where an agreement, or one part of it, stands."""

    OPEN = "open"
    PERFORMED = "performed"
    CANCELLED = "cancelled"


class Agreement(Aggregate):
    """Parts are counted from 1."""

    stream = "agreement"

    terms: AgreementAccepted
    cancelled: AgreementCancelled | None = None
    entitlements: tuple[EntitlementArose, ...] = ()

    @property
    def traded_at(self) -> dt.datetime:
        return self.terms.traded_at or self.terms.timestamp

    @property
    def parts(self) -> range:
        return range(1, len(self.terms.parts) + 1)

    def tranche_of(self, cut: Cut, part: int) -> Tranche:
        return tranche_numbered(cut, self.terms.parts[part - 1].tranche)

    def tranches(self) -> set[int]:
        """Those that hold or have performed an obligation of its own."""
        obligations = [*obligations_of(self.terms), *(each.obligation for each in self.entitlements)]
        gone = self.cancelled.obligations if self.cancelled else ()
        return {obligation.tranche for obligation in obligations if obligation not in gone}

    def status_of(self, cut: Cut, part: int) -> AgreementStatus:
        if self.cancelled:
            return AgreementStatus.CANCELLED
        return AgreementStatus.PERFORMED if self.tranche_of(cut, part).settled else AgreementStatus.OPEN

    def ended_by(self, cut: Cut) -> Event | None:
        """The cancellation, or the settlement of the last of its own obligations, if there has been one."""
        if self.cancelled:
            return self.cancelled
        settled = [tranche_numbered(cut, each.tranche).settled for each in obligations_of(self.terms)]
        return max(filter(None, settled), key=lambda event: (event.entry, event.line or 0)) if all(settled) else None

    def balance_of(self, part: int, entry: int | None = None) -> Decimal:
        """What a part delivers: the quantity, and what splits have added, up to a journal entry if one is given."""
        balance = self.terms.quantity
        for each in self.entitlements:
            if each.part == part and each.obligation.operation == AGREEMENTS and (entry is None or each.entry <= entry):
                balance = trimmed(plus(balance, signed(self.terms, part, each.obligation.amount)))
        return balance

    def entitled_by(self, action: str, part: int) -> Decimal:
        """What a corporate action and its corrections have given on a part so far."""
        given = (each for each in self.entitlements if (each.action, each.part) == (action, part))
        return plus(*(each.obligation.amount for each in given))

    # Guards

    def require_cancellable(self, cut: Cut) -> None:
        trade_no = self.terms.trade_no
        if self.cancelled:
            raise Rejected(ResultCode.AGREEMENT_CANCELLED, "trade_no", trade_no=trade_no)
        if any(self.tranche_of(cut, part).settled for part in self.parts):
            raise Rejected(ResultCode.AGREEMENT_PERFORMED, "trade_no", trade_no=trade_no)
        if self.entitlements:
            raise Rejected(ResultCode.AGREEMENT_ENTITLED, "trade_no", trade_no=trade_no)

    def require_balance_covers(self, part: int, change: Decimal) -> None:
        if plus(self.balance_of(part), change) < 0:
            raise Rejected(ResultCode.BALANCE_BELOW_ZERO, "new", trade_no=self.terms.trade_no)

    # Changes

    def accept(self, books: Books, trade: Trade) -> None:
        if self.version:
            raise Rejected(ResultCode.AGREEMENT_EXISTS, "trade_no", trade_no=trade.trade_no, side=trade.side)
        tca = books.load(Tca, trade.tca)
        tca.require_open_for_trades(books.now.day)
        security, client = known_security(books.house, trade.security), _client_of(books, trade, tca)
        _require_sound_dates(books, trade)
        priced, ledger = price_parts(security, trade), books.buffer(Ledger)
        parts = tuple(
            AgreementPart(
                p.due, p.price, p.value, p.amount, ledger.tranche(tca.code, trade.pool, p.due), p.accrued_interest
            )
            for p in priced
        )
        self.record(
            books.now,
            AgreementAccepted,
            trade_no=trade.trade_no,
            side=trade.side,
            tca=tca.code,
            pool=trade.pool,
            security=security.security,
            security_version=security.originator_version,
            asset=security.base or security.security,
            quantity=trade.quantity,
            currency=trade.currency,
            parts=parts,
            rate=trade.second.rate if trade.second else None,
            fees=_fees_of(books, trade, tca),
            client=client and client.code,
            client_details=client and client.details.identity.identification,
            traded_at=trade.traded_at,
            type=trade.type,
            trade_mode=trade.trade_mode,
            instrument_type=trade.instrument_type,
            details=trade.details,
        )
        terms = self.terms
        ledger.add(obligations_of(terms))
        for number, part in enumerate(terms.parts, 1):
            ledger.enlist(part.tranche, terms.asset, terms, number)
        if terms.fees and terms.client:
            ledger.enlist(terms.fees.tranche, CLIENTS_FEES, terms, 1)

    def cancel(self, books: Books, reason: str) -> None:
        self.require_cancellable(books)
        terms = self.terms
        gone = tuple(each for each in obligations_of(terms) if tranche_numbered(books, each.tranche).is_open)
        self.record(
            books.now,
            AgreementCancelled,
            trade_no=terms.trade_no,
            side=terms.side,
            tca=terms.tca,
            reason=reason,
            obligations=gone,
        )
        books.buffer(Ledger).cancel(gone)

    def entitle(self, books: Books, part: int, obligation: Obligation, **action: Any) -> None:
        terms, ledger = self.terms, books.buffer(Ledger)
        self.record(
            books.now,
            EntitlementArose,
            trade_no=terms.trade_no,
            side=terms.side,
            tca=terms.tca,
            part=part,
            obligation=obligation,
            **action,
        )
        ledger.entitle(obligation)
        ledger.enlist(obligation.tranche, ENTITLEMENTS, terms, part)

    def apply(self, event: Event) -> None:
        match event:
            case AgreementAccepted():
                self.terms = event
            case AgreementCancelled():
                self.cancelled = event
            case EntitlementArose():
                self.entitlements += (event,)
            case _:
                super().apply(event)


def _client_of(books: Books, trade: Trade, tca: Tca) -> ShortCode | None:
    """It may be suspended: the trade is a fact, and `can_trade` was for the platform to ask before it."""
    code = trade.client
    if code is None and (tca.separate_client or trade.type):
        code = tca.terms_on(books.now.day).client
    if code is None:
        return None
    client = registered_client(books, code, "client")
    tca.require_client(code, "client")
    return client


def _require_sound_dates(books: Books, trade: Trade) -> None:
    if trade.traded_at and trade.traded_at > books.now.moment:
        raise Rejected(ResultCode.TRADED_IN_FUTURE, "traded_at")
    require_due(books.house, trade.due, day_of(trade.traded_at) if trade.traded_at else books.now.day, "due")
    if trade.second:
        require_due(books.house, trade.second.due, trade.due, "second_due")


def _fees_of(books: Books, trade: Trade, tca: Tca) -> AgreementFees | None:
    """They are due today, or with the first part if the member has chosen so."""
    if not any(trade.fees):
        return None
    exchange, clearing, licence = trade.fees
    today, at_once = books.now.day, not books.load(Member).fees_on_settlement_date
    payer, due = payer_for(books, tca, today), today if at_once else trade.due
    tranche = books.buffer(Ledger).tranche(payer, MAIN_POOL, due, due_on_acceptance=at_once)
    return AgreementFees(tranche, exchange or None, clearing or None, licence or None)


def side_of(terms: AgreementAccepted, part: int) -> str:
    if part == 1:
        return terms.side
    return SELL if terms.side == BUY else BUY


def signed(terms: AgreementAccepted, part: int, quantity: Decimal) -> Decimal:
    """What is delivered is the buyer's claim, and the seller's debt."""
    return quantity if side_of(terms, part) == BUY else negated(quantity)


def obligations_of(terms: AgreementAccepted) -> list[Obligation]:
    """All that an agreement gives rise to when it is accepted."""
    obligations: list[Obligation] = []
    for number, part in enumerate(terms.parts, 1):
        buys = side_of(terms, number) == BUY
        delivered, paid = (terms.quantity, negated(part.amount)) if buys else (negated(terms.quantity), part.amount)
        obligations.append(Obligation(part.tranche, AGREEMENTS, terms.asset, delivered))
        obligations.append(Obligation(part.tranche, AGREEMENTS, terms.currency, paid))
    if fees := terms.fees:
        for operation, fee in (EXCHANGE_FEE, fees.exchange), (CLEARING_FEE, fees.clearing), (LICENCE_FEE, fees.licence):
            if fee:
                obligations.append(Obligation(fees.tranche, operation, terms.currency, negated(fee)))
    return obligations


def agreement_key(trade_no: int, side: str) -> str:
    """Padded, so that streams are in the order of their numbers."""
    return f"{trade_no:020}{side}"


def known_agreement(cut: Cut, trade_no: int, side: str) -> Agreement:
    agreement = cut.load(Agreement, agreement_key(trade_no, side))
    if not agreement.version:
        raise Rejected(ResultCode.UNKNOWN_AGREEMENT, "trade_no", trade_no=trade_no, side=side)
    return agreement


def read_agreements(cut: Cut, named: Iterable[tuple[int, str]]) -> Iterator[Agreement]:
    """Stored agreements by trade number and side, in that order. They are read many at a time, and not kept."""
    named = iter(named)
    while keys := [agreement_key(*each) for each in islice(named, _AT_A_TIME)]:
        yield from cut.afresh().load_all(Agreement, keys)
