"""A trading and clearing account (TCA).

    inactive   on the day that it is registered, when it can already be named, linked and funded
    active     from 00:00 on the next calendar day, or at once if it is moved in from a former register
    deleted    for good: its code is never used again

A correction replaces the terms from the next calendar day. Before 19:00 the commission TCA changes at once.
A separate client's TCA can neither change nor lose its client.
Deletion needs a TCA with no obligations, margin call, orders, funds or debts, on which no other relies
(see `tca_roles.py`). Its securities are withdrawn with it, and its account links dropped.
"""

import datetime as dt
from dataclasses import replace
from enum import StrEnum

from ..events.tca import ObligationsSet, TcaCorrected, TcaDeleted, TcaMovedIn, TcaRegistered, TcaTerms
from ..journal.aggregate import Aggregate, Event, Now
from ..journal.cut import Cut
from ..values.clock import DAY, day_of, time_of
from ..values.errors import Rejected
from ..values.results import ResultCode
from .cash_register import COLLATERAL, FUND_CONTRIBUTION, CashRegister, registers_of
from .clearing.valuation import require_no_margin_call
from .lookups.obliged import tca_is_obliged

DEPOSITORY = "CCPSD"
COMMISSION_CUT_OFF = dt.time(19)
TRUST, DEFAULT_FUND, ADDITIONAL_COLLATERAL = "m", "g", "e"


class TcaStatus(StrEnum):
    """Where a TCA stands. CLR20 writes these as N, A and D."""

    INACTIVE = "inactive"
    ACTIVE = "active"
    DELETED = "deleted"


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
    deleted_in: int | None = None  # the journal entry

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
        return self.type in (DEFAULT_FUND, ADDITIONAL_COLLATERAL)

    # Guards

    def require_live(self, field: str) -> None:
        if not self.version:
            raise Rejected(ResultCode.UNKNOWN_TCA, field, tca=self.key)
        if self.deleted_on:
            raise Rejected(ResultCode.TCA_DELETED, field, tca=self.code)

    def require_unused_code(self) -> None:
        if self.deleted_on:
            raise Rejected(ResultCode.TCA_DELETED, "tca", tca=self.code)
        if self.version:
            raise Rejected(ResultCode.TCA_EXISTS, "tca", tca=self.code)

    def require_client(self, short_code: str | None, field: str) -> None:
        """A separate client's TCA is for that client alone."""
        if not self.separate_client:
            return
        named, own = short_code or "", self.terms.client or ""
        if named.upper() != own.upper():
            raise Rejected(ResultCode.SEPARATE_CLIENT_FIXED, field, tca=self.code, client=own)

    def require_clear(self, cut: Cut) -> None:
        """Nothing is open on it or called for, and no money is ordered from it, held on it or owed by it."""
        self._require_no_obligations(cut)
        require_no_margin_call(cut, self.code)
        for cash in registers_of(cut, self.code):
            if cash.balance.reserved:
                raise Rejected(ResultCode.TCA_HAS_PENDING_ORDER, "tca", tca=self.code, currency=cash.currency)
            if cash.balance.total > 0:
                raise Rejected(ResultCode.TCA_HAS_FUNDS, "tca", tca=self.code, currency=cash.currency)
            self._require_no_debt(cash)

    def require_nothing_owed(self, cut: Cut) -> None:
        """It has no debt in any currency, and no open obligations."""
        for cash in registers_of(cut, self.code):
            self._require_no_debt(cash)
        self._require_no_obligations(cut)

    def _require_no_obligations(self, cut: Cut) -> None:
        if has_obligations(cut, self.code):
            raise Rejected(ResultCode.TCA_HAS_OBLIGATIONS, "tca", tca=self.code)

    def _require_no_debt(self, cash: CashRegister) -> None:
        if cash.balance.total < 0:
            raise Rejected(ResultCode.TCA_HAS_DEBT, "tca", tca=self.code, currency=cash.currency)

    # Changes

    def register(
        self,
        now: Now,
        type: str,
        terms: TcaTerms,
        trading_account: str | None = None,
        separate: bool = False,
        separate_client: bool = False,
        since: dt.date | None = None,
    ) -> None:
        """`since` is the day on which a former register registered it, if it is moved in."""
        self.require_unused_code()
        _require_separate_client_named(separate_client, terms)
        _require_trust_for_sales(type, terms)
        self.record(
            now,
            TcaRegistered,
            tca=self.key,
            type=type,
            terms=terms,
            trading_account=trading_account,
            separate=separate or separate_client,
            separate_client=separate_client,
            active_from=_active_when_moved_in(since, now.day) if since else now.day + DAY,
        )
        if since:
            self.record(now, TcaMovedIn, tca=self.code, registered_on=since)

    def correct(self, now: Now, terms: TcaTerms) -> None:
        self.require_client(terms.client, "client")
        _require_trust_for_sales(self.type, terms)
        at_once = time_of(now.moment) < COMMISSION_CUT_OFF
        self.record(now, TcaCorrected, tca=self.code, terms=terms, effective=now.day + DAY, commission_at_once=at_once)

    def delete(self, now: Now) -> None:
        self.record(now, TcaDeleted, tca=self.code)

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
                self.deleted_on, self.deleted_in = day, event.entry
            case _:
                super().apply(event)


def _active_when_moved_in(registered_on: dt.date, moved_on: dt.date) -> dt.date:
    return min(registered_on + DAY, moved_on)


def _require_trust_for_sales(type: str, terms: TcaTerms) -> None:
    if terms.sales_instead_of_repo and type != TRUST:
        raise Rejected(ResultCode.SALES_NEED_TRUST_TCA, "sales_instead_of_repo")


def _require_separate_client_named(separate_client: bool, terms: TcaTerms) -> None:
    if separate_client and not terms.client:
        raise Rejected(ResultCode.SEPARATE_CLIENT_MISSING, "client")


def live_tca(cut: Cut, code: str, field: str = "tca") -> Tca:
    tca = cut.load(Tca, code)
    tca.require_live(field)
    return tca


def members_tca(cut: Cut, code: str, field: str = "tca") -> Tca:
    """A TCA that a member may name: registered, even if not yet active, and not one that the house runs."""
    tca = live_tca(cut, code, field)
    if tca.run_by_house:
        raise Rejected(ResultCode.PLATFORM_TCA, field, tca=code)
    return tca


def default_fund_code(member: str) -> str:
    """No member can choose this code, because a new code may not hold a dot."""
    return f"{member}.GF"


def has_obligations(cut: Cut, code: str) -> bool:
    """Whether the platform says so, or an agreement, a fee or an entitlement is still to be performed."""
    said = cut.last(ObligationsSet, code)
    return (said is not None and said.open) or tca_is_obliged(cut, code)


def all_registers(cut: Cut) -> list[CashRegister]:
    """Every cash register that a member has used, in order of TCA and currency."""
    return registers_of(cut, *(tca.code for tca in cut.scan(Tca)))
