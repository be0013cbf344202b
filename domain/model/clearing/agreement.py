"""An agreement: one member's side of a trade with the house. A repo has two parts, and any other trade one.

    open        from its acceptance, until its last part is performed
    performed   part by part, when a session settles the part's tranche
    cancelled   with all its obligations, but for a fee that was already withheld

The side flips in a repo's second part.
A trade number and side are used once, for ever.
It is priced on its security's terms of the trade's day.
It can be cancelled until a part or an entitlement is performed, and its entitlements go with it.
What an action gave for one day lapses when a correction brings it to nothing.
"""

import datetime as dt
from collections.abc import Iterable, Iterator
from decimal import Decimal
from enum import StrEnum
from itertools import islice
from typing import Protocol

from ...events.clearing.agreements import (
    AgreementAccepted,
    AgreementCancelled,
    AgreementFees,
    AgreementPart,
    EntitlementArose,
    EntitlementLapsed,
)
from ...events.clearing.corporate_actions import CorporateActionApplied
from ...events.clearing.obligations import Obligation
from ...journal.aggregate import Aggregate, Event, Now, turn_of
from ...journal.cut import Cut
from ...values.clock import day_of, start_of
from ...values.errors import Rejected
from ...values.money import plus, trimmed
from ...values.releases import OldRule
from ...values.results import ResultCode
from ..calendar import require_due
from ..member import Member
from ..short_code import ShortCode
from ..tca import Tca
from .pricing import price_parts
from .security import security_on
from .sides import NO_TRANCHE, obligations_of, signed, summed
from .trade import Trade
from .tranche import AGREEMENTS, MAIN_POOL, Tranche, tranche_numbered

NO_FEES = AgreementFees(NO_TRANCHE)
_AT_A_TIME = 500


class AgreementStatus(StrEnum):
    """Where an agreement, or one part of it, stands."""

    OPEN = "open"
    PERFORMED = "performed"
    CANCELLED = "cancelled"


class AgreementTies(Protocol):
    """What an agreement's verbs need to know. The `house` has the calendar and the securities."""

    @property
    def house(self) -> Cut: ...
    @property
    def member(self) -> Member: ...
    def tca(self, code: str) -> Tca: ...
    def client(self, short_code: str) -> ShortCode: ...
    def tranche(self, number: int) -> Tranche: ...
    def tranche_for(self, tca: str, pool: str, due: dt.date, due_on_acceptance: bool = False) -> int: ...


class Agreement(Aggregate):
    """Parts are counted from 1."""

    stream = "agreement"

    terms: AgreementAccepted
    cancelled: AgreementCancelled | None = None
    entitlements: tuple[EntitlementArose, ...] = ()
    lapses: tuple[EntitlementLapsed, ...] = ()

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
        return [*obligations_of(self.terms), *(each.obligation for each in self._standing())]

    def _standing(self) -> list[EntitlementArose]:
        return [each for each in self.entitlements if not self.lapse_of(each)]

    def lapse_of(self, row: EntitlementArose) -> EntitlementLapsed | None:
        for each in self.lapses:
            is_later = each.originator_version > row.originator_version
            if is_later and (each.action, each.part) == (row.action, row.part) and row.obligation in each.obligations:
                return each
        return None

    def _rows_like(self, row: EntitlementArose) -> list[Obligation]:
        """Those that stand for the same action and part, in the same tranche and asset."""
        return [each.obligation for each in self._standing() if _slot(each) == _slot(row)]

    def binds_in(self, tranche: int) -> bool:
        """Whether it has an obligation there, other than rows that an earlier release brought to nothing."""
        if tranche not in self.tranches():
            return False
        if OldRule.NOTHING_BINDS.applies or any(each.tranche == tranche for each in obligations_of(self.terms)):
            return True
        return any(summed(self._rows_like(each)) for each in self._standing() if each.obligation.tranche == tranche)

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

    def accept(self, now: Now, trade: Trade, ties: AgreementTies) -> None:
        self._admit(now, trade, ties, first_performed=False)

    def move_in(self, now: Now, repo: Trade, ties: AgreementTies) -> None:
        """Its first part counts as performed on its due date, and posts nothing."""
        ties.member.require_moving_in(now)
        if repo.due > now.day:
            raise Rejected(ResultCode.FIRST_PART_NOT_PERFORMED, "due", day=repo.due)
        if repo.due < now.day and repo.traded_at is None:
            raise Rejected(ResultCode.MISSING, "traded_at")
        self._admit(now, repo, ties, first_performed=True)

    def _admit(self, now: Now, trade: Trade, ties: AgreementTies, first_performed: bool) -> None:
        if self.version:
            raise Rejected(ResultCode.AGREEMENT_EXISTS, "trade_no", trade_no=trade.trade_no, side=trade.side)
        tca = ties.tca(trade.tca)
        tca.require_open_for_trades(now.day)
        traded_on = day_of(trade.traded_at) if trade.traded_at else now.day
        security, client = security_on(ties.house, trade.security, traded_on), _client_of(now, trade, tca, ties)
        _require_sound_dates(now, trade, traded_on, ties.house)
        parts = list[AgreementPart]()
        for due, price, value, amount, accrued_interest in price_parts(security, trade):
            tranche = NO_TRANCHE if first_performed and not parts else ties.tranche_for(tca.code, trade.pool, due)
            parts.append(AgreementPart(due, price, value, amount, tranche, accrued_interest))
        self.record(
            now,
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
            fees=_fees_of(now, trade, tca, ties),
            client=client and client.code,
            client_details=client and client.identity(ties.member).identification,
            traded_at=trade.traded_at,
            type=trade.type,
            trade_mode=trade.trade_mode,
            instrument_type=trade.instrument_type,
            details=trade.details,
        )

    def cancel(self, now: Now, reason: str, ties: AgreementTies) -> None:
        self._require_cancellable(ties)
        terms = self.terms
        gone = tuple(each for each in self._obligations() if ties.tranche(each.tranche).is_open)
        self.record(
            now,
            AgreementCancelled,
            trade_no=terms.trade_no,
            side=terms.side,
            tca=terms.tca,
            reason=reason,
            obligations=gone,
        )

    def entitle(self, now: Now, part: int, by: CorporateActionApplied, quantity: Decimal, given: Obligation) -> None:
        """Add an obligation that a corporate action gave for a part, which it counted as `quantity` securities."""
        terms = self.terms
        self.record(
            now,
            EntitlementArose,
            trade_no=terms.trade_no,
            side=terms.side,
            tca=terms.tca,
            part=part,
            reference=by.reference,
            action=by.action,
            type=by.terms.type,
            quantity=quantity,
            obligation=given,
        )
        self._lapse_if_nothing(now, self.entitlements[-1])

    def lapse_in(self, now: Now, tranche: int) -> None:
        """End the rows there that an earlier release brought to nothing."""
        if tranche in self.tranches():
            for row in {_slot(each): each for each in self._standing() if each.obligation.tranche == tranche}.values():
                self._lapse_if_nothing(now, row)

    def _lapse_if_nothing(self, now: Now, row: EntitlementArose) -> None:
        rows = self._rows_like(row)
        if not summed(rows) and not OldRule.NOTHING_BINDS.applies:
            self.record(
                now,
                EntitlementLapsed,
                trade_no=row.trade_no,
                side=row.side,
                tca=row.tca,
                part=row.part,
                action=row.action,
                obligations=tuple(rows),
            )

    # Guards

    def _require_cancellable(self, ties: AgreementTies) -> None:
        """An entitlement that was moved or called off leaves rows that come to nothing, and those stop nothing."""
        trade_no = self.terms.trade_no
        if self.cancelled:
            raise Rejected(ResultCode.AGREEMENT_CANCELLED, "trade_no", trade_no=trade_no)
        if self.moved_in or any(ties.tranche(part.tranche).settled for part in self.terms.parts):
            raise Rejected(ResultCode.AGREEMENT_PERFORMED, "trade_no", trade_no=trade_no)
        if any(ties.tranche(each.tranche).settled for each in summed(e.obligation for e in self.entitlements)):
            raise Rejected(ResultCode.AGREEMENT_ENTITLED, "trade_no", trade_no=trade_no)

    def apply(self, event: Event) -> None:
        match event:
            case AgreementAccepted():
                self.terms = event
            case AgreementCancelled():
                self.cancelled = event
            case EntitlementArose():
                self.entitlements += (event,)
            case EntitlementLapsed():
                self.lapses += (event,)
            case _:
                super().apply(event)


def _slot(row: EntitlementArose) -> tuple[object, ...]:
    owed = row.obligation
    return row.action, row.part, owed.tranche, owed.operation, owed.asset


def _client_of(now: Now, trade: Trade, tca: Tca, ties: AgreementTies) -> ShortCode | None:
    """It may be suspended: the trade is a fact, and `can_trade` was for the platform to ask before it."""
    code = trade.client
    if code is None and (tca.separate_client or trade.type):
        code = tca.terms_on(now.day).client
    if code is None:
        return None
    client = ties.client(code)
    tca.require_client(code, "client")
    return client


def _require_sound_dates(now: Now, trade: Trade, traded_on: dt.date, house: Cut) -> None:
    if trade.traded_at and trade.traded_at > now.moment:
        raise Rejected(ResultCode.TRADED_IN_FUTURE, "traded_at")
    require_due(house, trade.due, traded_on, "due")
    if trade.second:
        require_due(house, trade.second.due, trade.due, "second_due")


def _fees_of(now: Now, trade: Trade, tca: Tca, ties: AgreementTies) -> AgreementFees | None:
    """They fall on the commission TCA, or else on its own. They are due today, or with the first part if so chosen."""
    if not any(trade.fees):
        return None
    exchange, clearing, licence = trade.fees
    named, at_once = tca.terms_on(now.day).commission_tca, not ties.member.fees_on_settlement_date
    payer = named if named and ties.tca(named).pays_for_others else tca.code
    tranche = ties.tranche_for(payer, MAIN_POOL, now.day if at_once else trade.due, due_on_acceptance=at_once)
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
