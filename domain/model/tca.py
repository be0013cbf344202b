"""A trading and clearing account (TCA).

    inactive   on the day that it is registered, when it can already be named, linked and funded
    active     from 00:00 on the next calendar day, or at once if it is moved in from a former register
    deleted    for good: its code is never used again

A correction replaces the terms from the next calendar day. Before 19:00 the commission TCA changes at once.
A separate client's TCA can neither change nor lose its client, and pays the fees of no other.
That client is not the member itself.
Deletion needs a TCA with no obligations, margin call, orders, funds or debts, on which no other relies.
Its securities are withdrawn with it, and its account links dropped.
"""

import datetime as dt
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Protocol

from ..events.clearing.valuation import MarginCallSet
from ..events.tca import TcaCorrected, TcaDeleted, TcaMovedIn, TcaRegistered, TcaTerms
from ..journal.aggregate import Aggregate, Event, Now
from ..journal.cut import Cut
from ..values.clock import DAY, day_of, time_of
from ..values.errors import Rejected
from ..values.fields import NEW_TCA_CODE
from ..values.money import negated
from ..values.releases import OldRule
from ..values.results import ResultCode
from ..values.spoilt import require_unspoilt
from ..values.words import Words
from .calendar import require_original_day
from .cash_register import COLLATERAL, FUND_CONTRIBUTION, CashRegister, Voucher
from .holding import Holding
from .member import Member, MemberStatus

DEPOSITORY = "CCPSD"
COMMISSION_CUT_OFF = dt.time(19)
TRUST, DEFAULT_FUND, ADDITIONAL_COLLATERAL = "m", "g", "e"
_RUN_BY_HOUSE = (DEFAULT_FUND, ADDITIONAL_COLLATERAL)


class TcaStatus(StrEnum):
    """Where a TCA stands. CLR20 writes these as N, A and D."""

    INACTIVE = "inactive"
    ACTIVE = "active"
    DELETED = "deleted"


@dataclass(frozen=True, slots=True)
class TcaKind:
    """What a TCA is for. Unlike its terms, this never changes."""

    type: str
    trading_account: str | None = None
    separate: bool = False
    separate_client: bool = False


class _Linked(Protocol):
    def unlink(self, now: Now, tca: str) -> None: ...


class TcaTies(Protocol):
    """What a TCA's verbs need to know of the rest of its member's books. `code` is a TCA's."""

    def tca(self, code: str) -> "Tca": ...
    def confirmed_client(self, short_code: str) -> str: ...
    def is_own_code(self, short_code: str) -> bool: ...
    def cash(self, code: str) -> list[CashRegister]: ...
    def holdings(self, code: str) -> list[Holding]: ...
    def linked_accounts(self, code: str) -> Sequence[_Linked]: ...
    def has_obligations(self, code: str) -> bool: ...
    def margin_call(self, code: str) -> MarginCallSet | None: ...
    def charging_commission_to(self, code: str) -> str | None: ...
    def fee_payers(self, separate_too: bool) -> Collection[set[str]]: ...
    def next_document_no(self) -> str: ...


class Tca(Aggregate):
    stream = "tca"

    code: str
    type: str
    trading_account: str | None
    separate: bool
    separate_client: bool
    registered_on: dt.date
    active_from: dt.date
    terms: TcaTerms
    next_terms: TcaTerms
    next_terms_from: dt.date
    deleted_on: dt.date | None = None
    deletion: TcaDeleted | None = None

    def status(self, day: dt.date) -> TcaStatus:
        if self.deleted_on:
            return TcaStatus.DELETED
        return TcaStatus.ACTIVE if day >= self.active_from else TcaStatus.INACTIVE

    def terms_on(self, day: dt.date) -> TcaTerms:
        """For any day since the last event. A deleted TCA stays as it was when deleted."""
        if self.deleted_on:
            day = self.deleted_on
        return self.next_terms if day >= self.next_terms_from else self.terms

    @property
    def deposit_operation(self) -> int:
        """The operation under which money is paid in."""
        return FUND_CONTRIBUTION if self.type == DEFAULT_FUND else COLLATERAL

    @property
    def run_by_house(self) -> bool:
        return self.type in _RUN_BY_HOUSE

    @property
    def pays_for_others(self) -> bool:
        """Whether another TCA's fees may fall on it. Old terms can still name one that may not."""
        return not self.deleted_on and not self.separate_client

    def pays_fees_on(self, day: dt.date) -> bool:
        return self.pays_for_others and self.terms_on(day).pays_fees

    # Verbs

    def register(self, now: Now, kind: TcaKind, terms: TcaTerms, ties: TcaTies) -> None:
        self._open(now, kind, terms, ties, active_from=now.day + DAY)

    def move_in(self, now: Now, kind: TcaKind, terms: TcaTerms, since: dt.date, ties: TcaTies) -> None:
        """`since` is the day on which a former register registered it."""
        self._require_fitting_code(kind.type)
        require_original_day(since, now.day)
        self._open(now, kind, terms, ties, active_from=_active_when_moved_in(since, now.day))
        self.record(now, TcaMovedIn, tca=self.code, registered_on=since)

    def _open(self, now: Now, kind: TcaKind, terms: TcaTerms, ties: TcaTies, active_from: dt.date) -> None:
        require_unspoilt(trading_account=kind.trading_account)
        self._require_unused_code()
        terms = self._checked(terms, ties)
        if kind.type in _RUN_BY_HOUSE and terms != TcaTerms():
            raise Rejected(ResultCode.HOUSE_TCA_HAS_NO_TERMS, "type", tca=self.key)
        if kind.separate_client:
            _require_separate_client(terms.client, ties)
        _require_trust_for_sales(kind.type, terms)
        self.record(
            now,
            TcaRegistered,
            tca=self.key,
            type=kind.type,
            terms=terms,
            trading_account=kind.trading_account,
            separate=kind.separate or kind.separate_client,
            separate_client=kind.separate_client,
            active_from=active_from,
        )

    def correct(self, now: Now, terms: TcaTerms, ties: TcaTies) -> None:
        self.require_members_own("tca")
        terms = self._checked(terms, ties)
        self.require_client(terms.client, "client")
        _require_trust_for_sales(self.type, terms)
        at_once = time_of(now.moment) < COMMISSION_CUT_OFF
        self.record(now, TcaCorrected, tca=self.code, terms=terms, effective=now.day + DAY, commission_at_once=at_once)

    def delete(self, now: Now, ties: TcaTies) -> None:
        self.require_members_own("tca")
        self._require_no_obligations(ties)
        self._require_no_margin_call(ties)
        self._require_no_money(ties)
        self._require_not_relied_on(ties)
        self._withdraw_securities(now, ties)
        self.record(now, TcaDeleted, tca=self.code)
        for account in ties.linked_accounts(self.code):
            account.unlink(now, self.code)

    def _withdraw_securities(self, now: Now, ties: TcaTies) -> None:
        if holdings := ties.holdings(self.code):
            voucher = Voucher(COLLATERAL, ties.next_document_no())
            for holding in holdings:
                holding.post(now, negated(holding.quantity), voucher)

    # Guards

    def require_live(self, field: str) -> None:
        if not self.version:
            raise Rejected(ResultCode.UNKNOWN_TCA, field, tca=self.key)
        if self.deleted_on:
            raise Rejected(ResultCode.TCA_DELETED, field, tca=self.code)

    def require_members_own(self, field: str) -> None:
        """A member may name a TCA that is registered, even if not yet active, and that the house does not run."""
        self.require_live(field)
        if self.run_by_house:
            raise Rejected(ResultCode.PLATFORM_TCA, field, tca=self.code)

    def require_may_pay_for(self, tca: str) -> None:
        self.require_members_own("commission_tca")
        if tca != self.code and not (self.pays_for_others or OldRule.SEPARATE_TCA_PAYS.applies):
            raise Rejected(ResultCode.SEPARATE_TCA_PAYS_FOR_NONE, "commission_tca", tca=self.code)

    def require_open_for_trades(self, day: dt.date) -> None:
        self.require_members_own("tca")
        if day < self.active_from:
            raise Rejected(ResultCode.TCA_NOT_ACTIVE, "tca", tca=self.code, day=self.active_from)

    def require_client(self, short_code: str | None, field: str) -> None:
        """A separate client's TCA is for that client alone."""
        self.require_kept_for((short_code or "").upper() == (self.terms.client or "").upper(), field)

    def require_kept_for(self, is_its_client: bool, field: str) -> None:
        if self.separate_client and not is_its_client:
            raise Rejected(ResultCode.SEPARATE_CLIENT_FIXED, field, tca=self.code, client=self.terms.client or "")

    def require_nothing_owed(self, ties: TcaTies) -> None:
        """It has no debt in any currency, and no open obligations."""
        for cash in ties.cash(self.key):
            self._require_no_debt(cash)
        self._require_no_obligations(ties)

    def _require_unused_code(self) -> None:
        if self.deleted_on:
            raise Rejected(ResultCode.TCA_DELETED, "tca", tca=self.code)
        if self.version:
            raise Rejected(ResultCode.TCA_EXISTS, "tca", tca=self.code)

    def _require_fitting_code(self, type: str) -> None:
        fund = default_fund_code(self.journal)
        if type == DEFAULT_FUND and self.key != fund:
            raise Rejected(ResultCode.BAD_FORMAT, "tca", value=self.key, expected=Words(fund, fund))
        if type != DEFAULT_FUND and "." in self.key:
            raise Rejected(ResultCode.BAD_FORMAT, "tca", value=self.key, expected=NEW_TCA_CODE.expected)

    def _checked(self, terms: TcaTerms, ties: TcaTies) -> TcaTerms:
        """The client's documents are confirmed. The commission TCA is the member's, and naming itself names none."""
        client = ties.confirmed_client(terms.client) if terms.client else None
        commission_tca = None if terms.commission_tca == self.key else terms.commission_tca
        if commission_tca:
            ties.tca(commission_tca).require_may_pay_for(self.key)
        return replace(terms, client=client, commission_tca=commission_tca)

    def _require_no_obligations(self, ties: TcaTies) -> None:
        if ties.has_obligations(self.key):
            raise Rejected(ResultCode.TCA_HAS_OBLIGATIONS, "tca", tca=self.key)

    def _require_no_margin_call(self, ties: TcaTies) -> None:
        if call := ties.margin_call(self.code):
            raise Rejected(ResultCode.TCA_HAS_MARGIN_CALL, "tca", tca=self.code, amount=call.amount)

    def _require_no_money(self, ties: TcaTies) -> None:
        """None is ordered from it, held on it or owed by it."""
        for cash in ties.cash(self.code):
            if cash.balance.reserved:
                raise Rejected(ResultCode.TCA_HAS_PENDING_ORDER, "tca", tca=self.code, currency=cash.currency)
            if cash.balance.total > 0:
                raise Rejected(ResultCode.TCA_HAS_FUNDS, "tca", tca=self.code, currency=cash.currency)
            self._require_no_debt(cash)

    def _require_no_debt(self, cash: CashRegister) -> None:
        if cash.balance.total < 0:
            raise Rejected(ResultCode.TCA_HAS_DEBT, "tca", tca=self.code, currency=cash.currency)

    def _require_not_relied_on(self, ties: TcaTies) -> None:
        """It stays while it pays another's commission, or is the only one that pays fees, today or tomorrow."""
        separate_too = OldRule.SEPARATE_TCA_PAYS.applies
        if (self.pays_for_others or separate_too) and (other := ties.charging_commission_to(self.code)):
            raise Rejected(ResultCode.TCA_PAYS_COMMISSION, "tca", tca=self.code, other=other)
        if {self.code} in ties.fee_payers(separate_too):
            raise Rejected(ResultCode.ONLY_FEE_TCA, "tca", tca=self.code)

    def apply(self, event: Event) -> None:
        day = day_of(event.timestamp)
        match event:
            case TcaRegistered():
                self.code, self.type, self.trading_account = event.tca, event.type, event.trading_account
                self.separate, self.separate_client = event.separate, event.separate_client
                self.registered_on, self.active_from = day, event.active_from
                self.terms = self.next_terms = event.terms
                self.next_terms_from = day
            case TcaMovedIn():
                self.registered_on = min(event.registered_on, day)
                self.active_from = _active_when_moved_in(event.registered_on, day)
            case TcaCorrected():
                self.terms = self.terms_on(day)
                self.next_terms, self.next_terms_from = event.terms, event.effective
                if event.commission_at_once:
                    self.terms = replace(self.terms, commission_tca=event.terms.commission_tca)
            case TcaDeleted():
                self.deleted_on, self.deletion = day, event
            case _:
                super().apply(event)


def _active_when_moved_in(registered_on: dt.date, moved_on: dt.date) -> dt.date:
    return min(registered_on + DAY, moved_on)


def _require_separate_client(client: str | None, ties: TcaTies) -> None:
    if not client:
        raise Rejected(ResultCode.SEPARATE_CLIENT_MISSING, "client")
    if ties.is_own_code(client) and not OldRule.OWN_CODE_IS_A_CLIENT.applies:
        raise Rejected(ResultCode.OWN_SHORT_CODE, "client", short_code=client)


def _require_trust_for_sales(type: str, terms: TcaTerms) -> None:
    if terms.sales_instead_of_repo and type != TRUST:
        raise Rejected(ResultCode.SALES_NEED_TRUST_TCA, "sales_instead_of_repo")


def default_fee_payer(member: Member, day: dt.date, payers: Iterable[str]) -> str | None:
    """The first of the TCAs that pay fees, given in code order. Their sign is ignored unless the member is active."""
    return next(iter(payers), None) if member.status(day) is MemberStatus.ACTIVE else None


def live_tca(cut: Cut, code: str, field: str = "tca") -> Tca:
    tca = cut.load(Tca, code)
    tca.require_live(field)
    return tca


def members_tca(cut: Cut, code: str, field: str = "tca") -> Tca:
    tca = cut.load(Tca, code)
    tca.require_members_own(field)
    return tca


def default_fund_code(member: str) -> str:
    """No member can choose this code, because a new code may not hold a dot."""
    return f"{member}.GF"
