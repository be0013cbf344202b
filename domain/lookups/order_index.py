"""Look-ups over a member's withdrawal orders, so that no guard or list has to read them all.

The first release kept only the count for each account. Until a member's orders next change, which builds the other
look-ups, every question is answered by a scan.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from itertools import islice
from typing import ClassVar, NamedTuple, cast

from ..events.account import PendingOrdersNoted
from ..events.order import ClientOrdersNoted, OrderNoted, PaymentsStartedNoted
from ..journal.aggregate import Aggregate, hashed
from ..journal.books import Books
from ..journal.cut import Cut
from ..journal.roster import Roster, enrol, note_listing
from ..model.cash_register import CashRegister, cash_key
from ..model.withdrawal_order import OrderStatus, WithdrawalOrder
from ..values.documents import Place, place_of
from ..values.money import ZERO, minus, plus

PENDING_ROSTER = "orders"


def _is_indexed(cut: Cut) -> bool:
    return Roster(cut, PENDING_ROSTER).started


# Reading


def all_orders(cut: Cut) -> list[WithdrawalOrder]:
    """In the order in which they were placed."""
    return sorted(cut.scan(WithdrawalOrder), key=_place)


def page_of_orders(cut: Cut, after: Place, limit: int | None) -> list[WithdrawalOrder]:
    if not _is_indexed(cut):
        return [order for order in all_orders(cut) if _place(order) > after][:limit]
    versions = range(1, cut.version_of(OrderNoted) + 1)
    passed = bisect_right(versions, after, key=lambda version: place_of(cut.note_at(OrderNoted, version).document_no))
    listed = cast("Iterable[OrderNoted]", cut.events(OrderNoted, after=passed))
    return cut.load_all(WithdrawalOrder, [each.document_no for each in islice(listed, limit)])


def page_of_pending_orders(cut: Cut, after: Place, limit: int | None) -> list[WithdrawalOrder]:
    if not _is_indexed(cut):
        return [order for order in _scanned_pending(cut) if _place(order) > after][:limit]
    numbers = Roster(cut, PENDING_ROSTER).listed()
    passed = bisect_right(numbers, after, key=place_of)
    return cut.load_all(WithdrawalOrder, numbers[passed:][:limit])


def pending_orders_to(cut: Cut, account: str) -> int:
    noted = cut.last(PendingOrdersNoted, hashed(account))
    return noted.count if noted else 0


def has_pending_order(books: Books, short_code: str) -> bool:
    key = short_code.upper()
    if not _is_indexed(books):
        return bool(books.index(_PendingByClient).numbers[key])
    noted = books.last(ClientOrdersNoted, key)
    return noted is not None and noted.count > 0


def being_paid(books: Books, cash: CashRegister) -> Decimal:
    """The sum of a cash register's pending orders whose payment has started."""
    if not _is_indexed(books):
        started = (order for order in _scanned_pending(books) if order.payment_started_at)
        return plus(*(order.terms.amount for order in started if _cash_key(order) == cash.key))
    noted = books.last(PaymentsStartedNoted, cash.key)
    return noted.amount if noted else ZERO


class _PendingByClient:
    of: ClassVar[type[Aggregate]] = WithdrawalOrder

    def __init__(self, books: Books) -> None:
        self.numbers = defaultdict[str | None, set[str]](set)
        for order in books.scan(WithdrawalOrder):
            self.put(order)

    def put(self, order: WithdrawalOrder) -> None:
        if order.status is OrderStatus.PENDING:
            self.numbers[_client_key(order)].add(order.key)
        else:
            self.numbers[_client_key(order)].discard(order.key)


def _scanned_pending(cut: Cut) -> list[WithdrawalOrder]:
    return sorted((order for order in cut.scan(WithdrawalOrder) if order.status is OrderStatus.PENDING), key=_place)


# Following


class Share(NamedTuple):
    placed: bool = False
    pending: int = 0
    being_paid: Decimal = ZERO


def share_of(order: WithdrawalOrder) -> Share:
    if not order.version or order.status is not OrderStatus.PENDING:
        return Share(placed=order.version > 0)
    return Share(placed=True, pending=1, being_paid=order.terms.amount if order.payment_started_at else ZERO)


def note(books: Books, order: WithdrawalOrder, before: Share, after: Share) -> None:
    if pending := after.pending - before.pending:
        account = order.terms.account
        books.note(hashed(account), PendingOrdersNoted, count=pending_orders_to(books, account) + pending)
    if not _is_indexed(books):
        _build(books)
        return
    _note_sums(books, order, before, after)
    if pending:
        note_listing(books, PENDING_ROSTER, order.key, pending > 0)


def _build(books: Books) -> None:
    """The scan sees the change that was just made."""
    orders = all_orders(books)
    for order in orders:
        _note_sums(books, order, Share(), share_of(order))
    enrol(books, PENDING_ROSTER, *(order.key for order in orders if share_of(order).pending))


def _note_sums(books: Books, order: WithdrawalOrder, before: Share, after: Share) -> None:
    if not before.placed:
        books.note("", OrderNoted, document_no=order.key)
    if (client := _client_key(order)) and (pending := after.pending - before.pending):
        counted = books.last(ClientOrdersNoted, client)
        books.note(client, ClientOrdersNoted, count=(counted.count if counted else 0) + pending)
    if started := minus(after.being_paid, before.being_paid):
        summed = books.last(PaymentsStartedNoted, _cash_key(order))
        books.note(_cash_key(order), PaymentsStartedNoted, amount=plus(summed.amount if summed else ZERO, started))


def _place(order: WithdrawalOrder) -> Place:
    return place_of(order.key)


def _client_key(order: WithdrawalOrder) -> str | None:
    return order.terms.client and order.terms.client.upper()


def _cash_key(order: WithdrawalOrder) -> str:
    return cash_key(order.terms.tca, order.terms.currency)
