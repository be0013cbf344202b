"""An agreement: one member's side of a trade with the house. A repo has two parts, and any other trade one.

    open        from its acceptance, until its last part is performed
    performed   part by part, when a session settles the part's tranche
    cancelled   with all its obligations, but for a fee that was already withheld

The side flips in a repo's second part.
A trade number and side are used once, for ever.
It is priced on its security's terms of the trade's day, and gets the entitlements of the actions that it missed.
It can be cancelled until a part or an entitlement is performed, and its entitlements go with it.
"""

import datetime as dt
from collections.abc import Container, Iterable, Iterator, Mapping
from decimal import Decimal
from enum import StrEnum
from itertools import islice

from ...events.clearing.agreements import (
    AgreementAccepted,
    AgreementCancelled,
    AgreementFees,
    AgreementPart,
    EntitlementArose,
)
from ...events.clearing.corporate_actions import CorporateActionApplied
from ...events.clearing.obligations import Obligation
from ...journal.aggregate import Aggregate, Event, turn_of
from ...journal.books import Books
from ...journal.cut import Cut
from ...lookups.actions import actions_on
from ...lookups.ledger import Ledger
from ...services.restatement import Restatement, summed
from ...values.clock import day_of, start_of
from ...values.errors import Rejected
from ...values.money import plus, trimmed
from ...values.results import ResultCode
from ..calendar import require_due
from ..member import Member
from ..short_code import ShortCode, registered_client
from ..tca import Tca
from .entitlements import Deliverable, Entitlement, asset_given, entitlements
from .fees import payer_for
from .pricing import price_parts
from .security import security_on
from .sides import NO_TRANCHE, obligations_of, signed
from .trade import Trade
from .tranche import AGREEMENTS, MAIN_POOL, tranche_numbered

NO_FEES = AgreementFees(NO_TRANCHE)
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

    # Replay puts an earlier release's rules in their place.
    _security_on = staticmethod(security_on)
    _price_parts = staticmethod(price_parts)

    @property
    def traded_at(self) -> dt.datetime:
        return self.terms.traded_at or self.terms.timestamp

    @property
    def parts(self) -> range:
        return range(1, len(self.terms.parts) + 1)

    @property
    def moved_in(self) -> bool:
        """Whether it is a repo whose first part a former register performed."""
        return self.terms.parts[0].tranche == NO_TRANCHE

    def performed_at(self, cut: Cut, part: int) -> dt.datetime | None:
        own = self.terms.parts[part - 1]
        if own.tranche == NO_TRANCHE:
            return max(start_of(own.due), self.traded_at)
        settled = None if self.cancelled else tranche_numbered(cut, own.tranche).settled
        return settled.timestamp if settled else None

    def tranches(self) -> set[int]:
        """Those that hold or have performed an obligation of its own."""
        gone = self.cancelled.obligations if self.cancelled else ()
        return {obligation.tranche for obligation in self._obligations() if obligation not in gone}

    def _obligations(self) -> list[Obligation]:
        return [*obligations_of(self.terms), *(each.obligation for each in self.entitlements)]

    def status_of(self, cut: Cut, part: int) -> AgreementStatus:
        if self.cancelled:
            return AgreementStatus.CANCELLED
        return AgreementStatus.PERFORMED if self.performed_at(cut, part) else AgreementStatus.OPEN

    def ended_by(self, cut: Cut) -> Event | None:
        """The cancellation, or the settlement of the last of its own obligations, if there has been one."""
        if self.cancelled:
            return self.cancelled
        settled = [tranche_numbered(cut, each.tranche).settled for each in obligations_of(self.terms)]
        return max(filter(None, settled), key=turn_of) if all(settled) else None

    def balance_of(self, part: int) -> Decimal:
        """What a part delivers: the quantity, and what splits have added."""
        balance = self.terms.quantity
        for each in self.entitlements:
            if each.part == part and each.obligation.operation == AGREEMENTS:
                balance = trimmed(plus(balance, signed(self.terms, part, each.obligation.amount)))
        return balance

    # Verbs

    def accept(self, books: Books, trade: Trade) -> None:
        self._admit(books, trade, first_performed=False)

    def move_in(self, books: Books, repo: Trade) -> None:
        """Its first part counts as performed on its due date, and posts nothing."""
        books.load(Member).require_moving_in(books.now)
        if repo.due > books.now.day:
            raise Rejected(ResultCode.FIRST_PART_NOT_PERFORMED, "due", day=repo.due)
        if repo.due < books.now.day and repo.traded_at is None:
            raise Rejected(ResultCode.MISSING, "traded_at")
        self._admit(books, repo, first_performed=True)

    def _admit(self, books: Books, trade: Trade, first_performed: bool) -> None:
        if self.version:
            raise Rejected(ResultCode.AGREEMENT_EXISTS, "trade_no", trade_no=trade.trade_no, side=trade.side)
        tca = books.load(Tca, trade.tca)
        tca.require_open_for_trades(books.now.day)
        traded_on = day_of(trade.traded_at) if trade.traded_at else books.now.day
        security, client = self._security_on(books.house, trade.security, traded_on), _client_of(books, trade, tca)
        _require_sound_dates(books, trade, traded_on)
        ledger, parts = books.buffer(Ledger), list[AgreementPart]()
        for due, price, value, amount, accrued_interest in self._price_parts(security, trade):
            tranche = NO_TRANCHE if first_performed and not parts else ledger.tranche(tca.code, trade.pool, due)
            parts.append(AgreementPart(due, price, value, amount, tranche, accrued_interest))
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
            parts=tuple(parts),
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
        ledger.accept(self.terms, traded_on)
        # An action comes after its record date, so only a wrong clock lets one concern a trade of today.
        if traded_on < books.now.day or books.corrections:
            missed = actions_on(books, self.terms.asset)
            for part in self.parts if missed else ():
                self.restate(books, part, missed, missed.keys())

    def cancel(self, books: Books, reason: str) -> None:
        self._require_cancellable(books)
        terms = self.terms
        gone = tuple(each for each in self._obligations() if tranche_numbered(books, each.tranche).is_open)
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

    def restate(
        self,
        books: Books,
        part: int,
        actions: Mapping[str, CorporateActionApplied],
        restated: Container[str],
        fallback: Tca | None = None,
    ) -> None:
        """Add the rows by which what the `restated` ones of its security's actions give differs from what stands."""
        terms = self.terms
        left = {action: self._given_by(action, part) for action in actions if action not in restated}
        found = entitlements(self._delivery(books, part), {ref: each.terms for ref, each in actions.items()}, left)
        for action, applied in actions.items():
            if action not in restated:
                continue
            entitlement = found.get(action, Entitlement(terms.quantity))
            due = {asset_given(applied.terms): signed(terms, part, entitlement.given)}
            if entitlement.for_fraction and applied.terms.currency:
                due[applied.terms.currency] = signed(terms, part, entitlement.for_fraction)
            restatement = Restatement(books, terms, part, applied.terms, fallback)
            for obligation in restatement.differences(due, self._rows_of(action, part)):
                self.record(
                    books.now,
                    EntitlementArose,
                    trade_no=terms.trade_no,
                    side=terms.side,
                    tca=terms.tca,
                    part=part,
                    reference=applied.reference,
                    action=action,
                    type=applied.terms.type,
                    quantity=entitlement.quantity,
                    obligation=obligation,
                )
                books.buffer(Ledger).entitle(terms, part, obligation)

    def _delivery(self, cut: Cut, part: int) -> Deliverable:
        performed = [self.performed_at(cut, each) for each in self.parts]
        first, *second = (day_of(moment) if moment else None for moment in performed)
        quantity, traded_on = self.terms.quantity, day_of(min(self.traded_at, self.terms.timestamp))
        if part == 2:
            return Deliverable(quantity, traded_on, second[0], earns_income_from=first)
        return Deliverable(quantity, traded_on, first, earns_income_from=None if second else self.terms.parts[0].due)

    def _rows_of(self, action: str, part: int) -> list[Obligation]:
        return [each.obligation for each in self.entitlements if (each.action, each.part) == (action, part)]

    def _given_by(self, action: str, part: int) -> Decimal:
        """How many of the securities that it delivers an action has added to a part."""
        rows = self._rows_of(action, part)
        return signed(self.terms, part, plus(*(each.amount for each in rows if each.asset == self.terms.asset)))

    # Guards

    def _require_cancellable(self, cut: Cut) -> None:
        """An entitlement that was moved or called off leaves rows that come to nothing, and those stop nothing."""
        trade_no = self.terms.trade_no
        if self.cancelled:
            raise Rejected(ResultCode.AGREEMENT_CANCELLED, "trade_no", trade_no=trade_no)
        if any(self.performed_at(cut, part) for part in self.parts):
            raise Rejected(ResultCode.AGREEMENT_PERFORMED, "trade_no", trade_no=trade_no)
        if any(tranche_numbered(cut, each.tranche).settled for each in summed(e.obligation for e in self.entitlements)):
            raise Rejected(ResultCode.AGREEMENT_ENTITLED, "trade_no", trade_no=trade_no)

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


def _require_sound_dates(books: Books, trade: Trade, traded_on: dt.date) -> None:
    if trade.traded_at and trade.traded_at > books.now.moment:
        raise Rejected(ResultCode.TRADED_IN_FUTURE, "traded_at")
    require_due(books.house, trade.due, traded_on, "due")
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
