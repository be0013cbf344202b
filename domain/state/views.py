"""What `Register.as_of` shows: plain, frozen records of one moment."""

import datetime as dt
from dataclasses import dataclass
from decimal import Decimal

from ..events.account import BankDetails
from ..events.cash import Balance
from ..events.order import OrderKind
from ..events.tca import TcaTerms
from ..model.member import MemberStatus
from ..model.member_transfer import TransferStatus
from ..model.short_code import ClientStatus
from ..model.tca import TcaStatus
from ..model.withdrawal_order import OrderStatus
from ..values.words import Language


@dataclass(frozen=True, slots=True)
class MemberView:
    """A member. `suspended_from` may be a day that has not come yet."""

    member: str
    code: str
    status: MemberStatus
    name: str
    identification: str
    country: str | None
    credit_institution: bool
    edms_code: str
    language: Language
    booking_cap: int | None
    registered_on: dt.date
    suspended_from: dt.date | None
    terminated_on: dt.date | None
    fees_on_settlement_date: bool
    invoiced_fees: tuple[int, ...]
    invoice_currency: str | None
    default_fund_obligations: dict[str, Decimal]


@dataclass(frozen=True, slots=True)
class TcaView:
    """A TCA. `pending_terms` are those of a correction that is due on `pending_from`.

    `charged_for_fees` is `terms.pays_fees` as it works: the sign is ignored unless the member is active.
    """

    member: str
    tca: str
    type: str
    status: TcaStatus
    terms: TcaTerms
    pending_terms: TcaTerms | None
    pending_from: dt.date | None
    charged_for_fees: bool
    trading_account: str | None
    separate: bool
    separate_client: bool
    open_obligations: bool
    registered_on: dt.date
    active_from: dt.date
    deleted_on: dt.date | None


@dataclass(frozen=True, slots=True)
class LimitView:
    """A TCA's limit in a currency (QUANTITY_26) or in a security, named by its ISIN (REPO_LIMIT)."""

    member: str
    tca: str
    asset: str
    quantity: Decimal


@dataclass(frozen=True, slots=True)
class BalanceView:
    """A cash register."""

    member: str
    tca: str
    currency: str
    balance: Balance


@dataclass(frozen=True, slots=True)
class AccountView:
    """A withdrawal account, the currencies in which it is DEFAULT, and the TCAs linked to it."""

    member: str
    account: str
    details: BankDetails
    currencies: tuple[str, ...]
    default_in: tuple[str, ...]
    tcas: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class OrderView:
    """A withdrawal order, with all that is needed to pay it. `reason` is why it failed."""

    member: str
    document_no: str
    status: OrderStatus
    kind: OrderKind
    tca: str
    account: str
    details: BankDetails
    currency: str
    amount: Decimal
    application_id: str | None
    purpose: str | None
    client: str | None
    placed_at: dt.datetime
    payment_started_at: dt.datetime | None
    ended_at: dt.datetime | None
    reason: str | None


@dataclass(frozen=True, slots=True)
class TransferView:
    """A member's application to pay another member."""

    member: str
    document_no: str
    status: TransferStatus
    tca: str
    recipient: str
    recipient_tca: str
    currency: str
    amount: Decimal


@dataclass(frozen=True, slots=True)
class ShortCodeView:
    """A short code. A booked one has no client yet. The risk gateway sees the code from `visible_from`."""

    member: str
    short_code: str
    status: ClientStatus
    can_trade: bool
    can_cross_trade: bool
    visible_from: dt.date
    first_trading_day: dt.date
    booked_on: dt.date | None
    registered_on: dt.date | None = None
    deleted_on: dt.date | None = None
    client_code: str | None = None
    type: str | None = None
    identification: str | None = None
    country: str | None = None
    name: str | None = None
    confirmed: bool = False
    cross_trades: bool = False
    investment_account: bool = False
