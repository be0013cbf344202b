"""The `show` command: the register's state at any moment."""

import datetime as dt
import re
from collections.abc import Callable, Iterable
from enum import StrEnum
from typing import Annotated, Any, NamedTuple

import typer

from ....domain import (
    AccountView,
    AgreementView,
    BalanceView,
    HoldingView,
    LimitView,
    MarginCallView,
    MemberView,
    ObligationView,
    OrderView,
    PriceView,
    Register,
    SecurityView,
    ShortCodeView,
    State,
    TcaView,
    TransferView,
)
from ....domain.journal.aggregate import in_capitals
from ....domain.journal.cut import Cut
from ....domain.journal.entries import HOUSE
from ....domain.journal.store import clock_fault
from ....domain.lookups.member_list import member_identifiers
from ....domain.register import internals
from .. import moments
from ..options import AnyMember, At, Json, Output, chosen_format, store_of
from ..output.records import grid, json_array, narrowed, spelled
from ..output.tables import write_csv, write_table
from ..output.terminal import note, with_progress, write_lines


class Subject(StrEnum):
    MEMBERS = "members"
    TCAS = "tcas"
    LIMITS = "limits"
    BALANCES = "balances"
    ACCOUNTS = "accounts"
    ORDERS = "orders"
    PENDING_ORDERS = "pending-orders"
    TRANSFERS = "transfers"
    SHORT_CODES = "short-codes"
    SECURITIES = "securities"
    PRICES = "prices"
    HOLDINGS = "holdings"
    AGREEMENTS = "agreements"
    OBLIGATIONS = "obligations"
    MARGIN_CALLS = "margin-calls"
    CALENDAR = "calendar"
    STORE = "store"


class Format(StrEnum):
    TABLE = "table"
    JSON = "json"
    CSV = "csv"


class _CalendarDay(NamedTuple):
    day: dt.date
    open: bool


class _Settings(NamedTuple):
    rulebook: str
    sandbox: bool
    rows: int
    ahead_of_clock: tuple[str, ...]


class _Listing(NamedTuple):
    """The type of the views, how to read them, and the field that --code matches."""

    kind: type
    read: Callable[..., Iterable[Any]]
    key: str


def _member_alone(state: State, member: str) -> list[MemberView | None]:
    return [state.member(member)]


_VIEWS = {
    Subject.MEMBERS: _Listing(MemberView, _member_alone, "member"),
    Subject.TCAS: _Listing(TcaView, State.tcas, "tca"),
    Subject.LIMITS: _Listing(LimitView, State.limits, "tca"),
    Subject.BALANCES: _Listing(BalanceView, State.balances, "tca"),
    Subject.ACCOUNTS: _Listing(AccountView, State.accounts, "account"),
    Subject.ORDERS: _Listing(OrderView, State.orders, "document_no"),
    Subject.PENDING_ORDERS: _Listing(OrderView, State.pending_orders, "document_no"),
    Subject.TRANSFERS: _Listing(TransferView, State.transfers, "document_no"),
    Subject.SHORT_CODES: _Listing(ShortCodeView, State.short_codes, "short_code"),
    Subject.HOLDINGS: _Listing(HoldingView, State.holdings, "tca"),
    Subject.AGREEMENTS: _Listing(AgreementView, State.agreements, "trade_no"),
    Subject.OBLIGATIONS: _Listing(ObligationView, State.obligations, "tca"),
    Subject.MARGIN_CALLS: _Listing(MarginCallView, State.margin_calls, "tca"),
}
_HOUSE_VIEWS = {
    Subject.SECURITIES: _Listing(SecurityView, State.securities, "security"),
    Subject.PRICES: _Listing(PriceView, State.prices, "asset"),
}
# An agreement's table has these, by their headings. JSON and CSV have every field.
_AGREEMENT_COLUMNS = {
    "member": "member",
    "trade_no": "trade_no",
    "side": "side",
    "status": "status",
    "tca": "tca",
    "client": "client",
    "security": "security",
    "quantity": "quantity",
    "price": "first.price",
    "amount": "first.amount",
    "currency": "currency",
    "due": "first.due",
    "second_due": "second.due",
}


def show(
    context: typer.Context,
    what: Annotated[Subject, typer.Argument(metavar="WHAT", help="What to list.")],
    member: AnyMember = None,
    code: Annotated[
        str | None,
        typer.Option("--code", metavar="CODE", help="Only this TCA, account, document, short code, trade or asset."),
    ] = None,
    tca: Annotated[str | None, typer.Option("--tca", metavar="CODE", help="Only the rows of this TCA.")] = None,
    at: At = None,
    position: Annotated[
        int | None, typer.Option(metavar="ROW", help="Just after the transaction that holds this row of the log.")
    ] = None,
    format: Annotated[Format | None, typer.Option(help="By default as --output ends, or else a table.")] = None,
    json: Json = False,
    output: Output = None,
) -> None:
    """Show what the register holds, now or at any moment.

    `transfers` lists only those between members. Those between a member's own TCAs are in `history` and CLR99.

    clearing-register show pending-orders --json
    clearing-register show balances --member ALFAK --at "2026-03-02 15:00"
    clearing-register show short-codes --member ALFAK --code CL1
    clearing-register show agreements --member ALFAK --tca OWN1
    """
    chosen = chosen_format(Format, format, json, output)
    with store_of(context).open() as register:
        state = register.as_of(None if at is None else moments.moment(at), position=position)
        ahead = _ahead_of_clock(register, member) if what is Subject.STORE or (at, position) == (None, None) else {}
        kind, views = _read(register, state, what, member, code, tuple(ahead))
        if tca is not None and "tca" not in grid(kind, []).columns:
            raise ValueError(f"The rows of {what} name no single TCA. Leave --tca out.")
        views = _having(with_progress(f"Reading {what}", views, output), "tca", tca)
        if chosen == "json":
            write_lines(json_array(views), output)
        elif chosen == "csv":
            write_csv(grid(kind, views), output)
        else:
            table = grid(kind, views)
            write_table(narrowed(table, _AGREEMENT_COLUMNS) if kind is AgreementView else table, output)
    if what is Subject.TRANSFERS:
        note("These are only transfers between members. Those between a member's own TCAs are in history and CLR99.")
    for fault in ahead.values():
        note(fault, "yellow")


def _ahead_of_clock(register: Register, member: str | None) -> dict[str, str]:
    """The journals whose last entries do not show yet, and what to do about each."""
    store = internals(register).store
    recorder, now = store.recorder.pinned(), store.now()
    members = [member] if member else member_identifiers(Cut.latest(recorder, HOUSE))
    cuts = Cut.latest_of(recorder, list(dict.fromkeys([HOUSE, *members])))
    return {cut.journal: clock_fault(cut, now) for cut in cuts if cut.is_ahead_of(now)}


def _read(
    register: Register, state: State, what: Subject, member: str | None, code: str | None, ahead: tuple[str, ...]
) -> tuple[type, Iterable[Any]]:
    if what in _HOUSE_VIEWS:
        if member is not None:
            raise ValueError(f"The {what} are the same for all members. Leave --member out.")
        kind, read_all, key = _HOUSE_VIEWS[what]
        return kind, _having(read_all(state), key, code)
    if what not in _VIEWS:
        if member is not None or code is not None:
            raise ValueError(f"The {what} is the same for all members. Leave --member and --code out.")
        if what is Subject.STORE:
            return _Settings, [_Settings(register.rulebook, register.sandbox, state.position, ahead)]
        return _CalendarDay, map(_CalendarDay._make, state.calendar().items())
    if member is not None and state.member(member) is None:
        raise ValueError(f"There is no member {member!r} at {spelled(state.moment)}. `show members` lists them.")
    members = [member] if member else [view.member for view in state.members()]
    kind, read, key = _VIEWS[what]
    if code is not None and what is Subject.SHORT_CODES:  # one of millions
        return kind, filter(None, (state.short_code(each, code) for each in members))
    if code is not None and what is Subject.AGREEMENTS:  # likewise
        if not re.fullmatch("[0-9]{1,20}", code):
            raise ValueError(f"{code!r} is not a trade's number. Give its digits.")
        return kind, filter(None, (state.agreement(each, int(code), side) for each in members for side in "BS"))
    return kind, _having((view for each in members for view in read(state, each)), key, code)


def _having(views: Iterable[Any], key: str, code: str | None) -> Iterable[Any]:
    return views if code is None else (view for view in views if getattr(view, key) == in_capitals(code))
