"""The whole register at one moment, read-only."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import replace

from ..events.calendar import TradingDaySet
from ..events.cash import Balance, DefaultFundObligationSet
from ..events.member import MemberListed
from ..events.tca import LimitSet
from ..journal.aggregate import in_capitals
from ..journal.cut import Cut
from ..journal.entries import HOUSE
from ..journal.store import Store
from ..model.calendar import is_trading_day
from ..model.cash_register import register_of
from ..model.member import Member, MemberStatus
from ..model.member_transfer import MemberTransfer
from ..model.short_code import ClientStatus, ShortCode
from ..model.tca import Tca, all_registers, has_obligations
from ..model.withdrawal_account import WithdrawalAccount, account_named
from ..model.withdrawal_order import OrderStatus, WithdrawalOrder
from ..values.clock import TOLERATED_SKEW, day_of
from ..values.money import CURRENCIES
from .views import (
    AccountView,
    BalanceView,
    LimitView,
    MemberView,
    OrderView,
    ShortCodeView,
    TcaView,
    TransferView,
)


class State:
    """One consistent cut: whatever is committed after it was taken stays invisible to it.

    It reads on demand, so the register must still be open. What did not exist at the moment is None, or
    is left out of a list. Lists are in code order, and orders and transfers in the order they were placed.
    """

    def __init__(self, store: Store, moment: dt.datetime | None) -> None:
        self._store = store
        self._position = store.recorder.last_position()
        self._moment = moment or store.now()
        # A journal may be a little ahead of this clock, and "now" must still show what was just written.
        self._until = moment or self._moment + TOLERATED_SKEW
        self._cuts: dict[str, Cut] = {}

    @property
    def moment(self) -> dt.datetime:
        """The moment shown, in UTC."""
        return self._moment

    @property
    def position(self) -> int:
        """The end of the log when this state was taken. For now, `events(after=position)` carries on from it."""
        return self._position

    def members(self) -> list[MemberView]:
        """Every member, former ones included."""
        return [view for member in self._identifiers() if (view := self.member(member))]

    def member(self, member: str) -> MemberView | None:
        """One member."""
        cut, day = self._cut(member), self._day(member)
        found = cut.load(Member)
        if not found.version:
            return None
        details = found.details
        cut.fetch(DefaultFundObligationSet, CURRENCIES)
        obligations = filter(None, (cut.last(DefaultFundObligationSet, currency) for currency in CURRENCIES))
        return MemberView(
            member=member,
            code=found.code,
            status=found.status(day),
            name=details.name,
            identification=details.identity.identification,
            country=details.identity.country,
            credit_institution=details.credit_institution,
            edms_code=details.edms_code,
            language=details.language,
            booking_cap=details.booking_cap,
            registered_on=found.registered_on,
            suspended_from=found.suspended_from,
            terminated_on=found.terminated_on,
            fees_on_settlement_date=found.fees_on_settlement_date,
            invoiced_fees=found.invoiced_fees,
            invoice_currency=found.invoice_currency,
            default_fund_obligations={owed.currency: owed.amount for owed in obligations},
        )

    def tcas(self, member: str) -> list[TcaView]:
        """A member's TCAs, deleted ones included."""
        return [self._tca(member, tca) for tca in self._cut(member).scan(Tca)]

    def tca(self, member: str, tca: str) -> TcaView | None:
        """One TCA."""
        found = self._cut(member).load(Tca, in_capitals(tca))
        return self._tca(member, found) if found.version else None

    def limits(self, member: str) -> list[LimitView]:
        """The limits in force on a member's live TCAs."""
        cut = self._cut(member)
        limits = (limit for limit in cut.scan_notes(LimitSet) if not cut.load(Tca, limit.tca).deleted_on)
        views = (LimitView(member, limit.tca, limit.asset, limit.quantity) for limit in limits)
        return sorted(views, key=lambda view: (view.tca, view.asset))

    def balances(self, member: str) -> list[BalanceView]:
        """Every cash register that a member has used."""
        registers = all_registers(self._cut(member))
        return [BalanceView(member, cash.tca, cash.currency, cash.balance) for cash in registers]

    def balance(self, member: str, tca: str, currency: str) -> Balance:
        """One cash register's position: all zeros if it was never used."""
        return register_of(self._cut(member), in_capitals(tca), in_capitals(currency)).balance

    def accounts(self, member: str) -> list[AccountView]:
        """A member's live withdrawal accounts."""
        live = (account for account in self._cut(member).scan(WithdrawalAccount) if account.currencies)
        return sorted((_account(member, account) for account in live), key=lambda view: view.account)

    def account(self, member: str, account: str) -> AccountView | None:
        """One live withdrawal account."""
        found = account_named(self._cut(member), in_capitals(account))
        return _account(member, found) if found.currencies else None

    def orders(self, member: str) -> list[OrderView]:
        """All of a member's withdrawal orders."""
        return self._orders(member, tuple(OrderStatus))

    def pending_orders(self, member: str | None = None) -> list[OrderView]:
        """The orders that wait to be paid, of one member or of all."""
        members = [member] if member else self._identifiers()
        return [order for each in members for order in self._orders(each, (OrderStatus.PENDING,))]

    def order(self, member: str, document_no: str) -> OrderView | None:
        """One withdrawal order."""
        found = self._cut(member).load(WithdrawalOrder, in_capitals(document_no))
        return _order(found) if found.version else None

    def transfers(self, member: str) -> list[TransferView]:
        """A member's applications to pay other members."""
        transfers = sorted(self._cut(member).scan(MemberTransfer), key=lambda transfer: transfer.terms.entry)
        return [_transfer(transfer) for transfer in transfers]

    def short_codes(self, member: str) -> Iterator[ShortCodeView]:
        """A member's booked, registered and deleted short codes. There may be millions, so they stream."""
        return (view for code in self._cut(member).scan(ShortCode) if (view := self._short_code(member, code)))

    def short_code(self, member: str, short_code: str) -> ShortCodeView | None:
        """One short code, in any letter case."""
        return self._short_code(member, self._cut(member).load(ShortCode, in_capitals(short_code)))

    def can_trade(self, member: str, short_code: str) -> bool:
        """Whether orders may be placed under a short code, the member's own included. False if unknown."""
        cut, day = self._cut(member), self._day(member)
        if in_capitals(short_code) == member:
            return (found := cut.load(Member)).version > 0 and found.status(day) is MemberStatus.ACTIVE
        return cut.load(ShortCode, in_capitals(short_code)).can_trade(cut, day)

    def can_cross_trade(self, member: str, short_code: str) -> bool:
        """Whether a client may be on both sides of a trade. False if unknown."""
        cut = self._cut(member)
        return cut.load(ShortCode, in_capitals(short_code)).can_cross_trade(cut, self._day(member))

    def is_trading_day(self, day: dt.date) -> bool:
        """Whether a day is one for trading and settlement, by the calendar as it then stood."""
        return is_trading_day(self._cut(HOUSE), day)

    def calendar(self) -> dict[dt.date, bool]:
        """The days that the platform has opened (True) or closed (False)."""
        return {exception.day: exception.open for exception in self._cut(HOUSE).scan_notes(TradingDaySet)}

    def _latest(self, journal: str) -> Cut:
        return Cut.latest(self._store.recorder, journal, self._position)

    def _cut(self, journal: str) -> Cut:
        if journal not in self._cuts:
            self._cuts[journal] = self._latest(journal).until(self._until)
        return self._cuts[journal]

    def _day(self, member: str) -> dt.date:
        head = self._cut(member).head
        return day_of(max(self._moment, head.timestamp) if head else self._moment)

    def _identifiers(self) -> list[str]:
        return [listed.member for listed in self._latest(HOUSE).scan_notes(MemberListed)]

    def _tca(self, member: str, tca: Tca) -> TcaView:
        cut, day = self._cut(member), self._day(member)
        terms = tca.terms_on(day)
        pending = not tca.deleted_on and tca.next_terms != terms
        charged = terms.pays_fees and not tca.deleted_on and cut.load(Member).status(day) is MemberStatus.ACTIVE
        return TcaView(
            member=member,
            tca=tca.code,
            type=tca.type,
            status=tca.status(day),
            terms=terms,
            pending_terms=tca.next_terms if pending else None,
            pending_from=tca.next_terms_from if pending else None,
            charged_for_fees=charged,
            trading_account=tca.trading_account,
            separate=tca.separate,
            separate_client=tca.separate_client,
            open_obligations=has_obligations(cut, tca.code),
            registered_on=tca.registered_on,
            active_from=tca.active_from,
            deleted_on=tca.deleted_on,
        )

    def _orders(self, member: str, statuses: tuple[OrderStatus, ...]) -> list[OrderView]:
        orders = [_order(order) for order in self._cut(member).scan(WithdrawalOrder) if order.status in statuses]
        return sorted(orders, key=lambda order: [int(part) for part in order.document_no.split("-")[-2:]])

    def _short_code(self, member: str, code: ShortCode) -> ShortCodeView | None:
        if code.status is None:
            return None
        cut, day = self._cut(member), self._day(member)
        trades, crosses = code.can_trade(cut, day), code.can_cross_trade(cut, day)
        view = ShortCodeView(
            member, code.code, code.status, trades, crosses, code.visible_from, code.first_day, code.booked_on
        )
        if code.status is ClientStatus.BOOKED:
            return view
        details, identity = code.details, code.details.identity
        return replace(
            view,
            registered_on=code.registered_on,
            deleted_on=code.deleted_on,
            client_code=cut.load(Member).client_code(identity),
            type=identity.type,
            identification=identity.identification,
            country=identity.country,
            name=details.name,
            confirmed=code.confirmed,
            cross_trades=details.cross_trades,
            investment_account=bool(details.investment_account),
        )


def _account(member: str, account: WithdrawalAccount) -> AccountView:
    currencies, default_in, tcas = (
        tuple(sorted(codes)) for codes in (account.currencies, account.default_in, account.tcas)
    )
    return AccountView(member, account.code, account.details, currencies, default_in, tcas)


def _order(order: WithdrawalOrder) -> OrderView:
    terms = order.terms
    return OrderView(
        member=terms.journal,
        document_no=terms.document_no,
        status=order.status,
        kind=terms.kind,
        tca=terms.tca,
        account=terms.account,
        details=terms.details,
        currency=terms.currency,
        amount=terms.amount,
        application_id=terms.application_id,
        purpose=terms.purpose,
        client=terms.client,
        placed_at=terms.timestamp,
        payment_started_at=order.payment_started_at,
        ended_at=None if order.status is OrderStatus.PENDING else order.modified_on,
        reason=order.reason,
    )


def _transfer(transfer: MemberTransfer) -> TransferView:
    terms = transfer.terms
    return TransferView(
        member=terms.journal,
        document_no=terms.document_no,
        status=transfer.status,
        tca=terms.tca,
        recipient=terms.recipient,
        recipient_tca=terms.recipient_tca,
        currency=terms.currency,
        amount=terms.amount,
    )
