"""The `show` command: the register's state at any moment."""

import datetime as dt
from collections.abc import Callable, Iterable
from enum import StrEnum
from typing import Annotated, Any, NamedTuple

import typer

from ...domain import (
    AccountView,
    BalanceView,
    LimitView,
    MemberView,
    OrderView,
    Register,
    ShortCodeView,
    State,
    TcaView,
    TransferView,
)
from . import moments
from .options import AnyMember, At, Json, Output, chosen_format, store_of
from .records import grid, json_array, spelled
from .tables import write_csv, write_table
from .terminal import with_progress, write_lines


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


# The type of a member's views, how to read them, and the field that --code matches.
_VIEWS: dict[Subject, tuple[type, Callable[[State, str], Iterable[Any]], str]] = {
    Subject.MEMBERS: (MemberView, lambda state, member: [state.member(member)], "member"),
    Subject.TCAS: (TcaView, State.tcas, "tca"),
    Subject.LIMITS: (LimitView, State.limits, "tca"),
    Subject.BALANCES: (BalanceView, State.balances, "tca"),
    Subject.ACCOUNTS: (AccountView, State.accounts, "account"),
    Subject.ORDERS: (OrderView, State.orders, "document_no"),
    Subject.PENDING_ORDERS: (OrderView, State.pending_orders, "document_no"),
    Subject.TRANSFERS: (TransferView, State.transfers, "document_no"),
    Subject.SHORT_CODES: (ShortCodeView, State.short_codes, "short_code"),
}


def show(
    context: typer.Context,
    what: Annotated[Subject, typer.Argument(metavar="WHAT", help="What to list.")],
    member: AnyMember = None,
    code: Annotated[
        str | None, typer.Option("--code", metavar="CODE", help="Only this TCA, account, document or short code.")
    ] = None,
    at: At = None,
    format: Annotated[Format | None, typer.Option(help="By default as --output ends, or else a table.")] = None,
    json: Json = False,
    output: Output = None,
) -> None:
    """Show what the register holds, now or at any moment.

    clearing-register show pending-orders --json
    clearing-register show balances --member ALFAK --at "2026-03-02 15:00"
    clearing-register show short-codes --member ALFAK --code CL1
    """
    chosen = chosen_format(Format, format, json, output)
    with store_of(context).open() as register:
        state = register.as_of(None if at is None else moments.moment(at))
        kind, views = _read(register, state, what, member, code)
        views = with_progress(f"Reading {what}", views, output)
        if chosen == "json":
            write_lines(json_array(views), output)
        else:
            (write_csv if chosen == "csv" else write_table)(grid(kind, views), output)


def _read(
    register: Register, state: State, what: Subject, member: str | None, code: str | None
) -> tuple[type, Iterable[Any]]:
    if what not in _VIEWS:
        if member is not None or code is not None:
            raise ValueError(f"The {what} is the same for all members. Leave --member and --code out.")
        if what is Subject.STORE:
            return _Settings, [_Settings(register.rulebook, register.sandbox, state.position)]
        return _CalendarDay, map(_CalendarDay._make, state.calendar().items())
    if member is not None and state.member(member) is None:
        raise ValueError(f"There is no member {member!r} at {spelled(state.moment)}. `show members` lists them.")
    members = [member] if member else [view.member for view in state.members()]
    kind, read, key = _VIEWS[what]
    if code is not None and what is Subject.SHORT_CODES:  # one of millions
        return kind, filter(None, (state.short_code(each, code) for each in members))
    views = (view for each in members for view in read(state, each))
    return kind, (view for view in views if code is None or getattr(view, key) == code.upper())
