"""Look-ups over a member's withdrawal orders, so that no guard or list has to read them all.

The first release kept only the count for each account. Until a member's orders next change, which builds the other
look-ups, every question is answered by a scan.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable
from decimal import Decimal
from itertools import islice
from typing import ClassVar, cast

from ..events.order import ClientOrdersNoted, OrderNoted, PaymentsStartedNoted
from ..journal.aggregate import Aggregate
from ..journal.books import Books
from ..journal.cut import Cut
from ..journal.roster import Roster, enrol, strike_off
from ..model.cash_register import CashRegister, cash_key
from ..model.withdrawal_order import OrderStatus, WithdrawalOrder
from ..values.documents import Place, place_of
from ..values.money import ZERO, negated, plus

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


# Writing, each time just after the order has changed


def note_placed(books: Books, order: WithdrawalOrder) -> None:
    if _is_indexed(books):
        books.note("", OrderNoted, document_no=order.key)
        enrol(books, PENDING_ROSTER, order.key)
        _count_for_client(books, order, 1)
    else:
        _build(books)


def note_started(books: Books, order: WithdrawalOrder) -> None:
    if _is_indexed(books):
        _add_to_started(books, order, order.terms.amount)
    else:
        _build(books)


def note_ended(books: Books, order: WithdrawalOrder) -> None:
    if _is_indexed(books):
        strike_off(books, PENDING_ROSTER, order.key)
        _count_for_client(books, order, -1)
        if order.payment_started_at:
            _add_to_started(books, order, negated(order.terms.amount))
    else:
        _build(books)


def _build(books: Books) -> None:
    """The scan sees the change that was just made."""
    pending: list[str] = []
    for order in all_orders(books):
        books.note("", OrderNoted, document_no=order.key)
        if order.status is OrderStatus.PENDING:
            pending.append(order.key)
            _count_for_client(books, order, 1)
            if order.payment_started_at:
                _add_to_started(books, order, order.terms.amount)
    enrol(books, PENDING_ROSTER, *pending)


def _count_for_client(books: Books, order: WithdrawalOrder, change: int) -> None:
    if key := _client_key(order):
        noted = books.last(ClientOrdersNoted, key)
        books.note(key, ClientOrdersNoted, count=(noted.count if noted else 0) + change)


def _add_to_started(books: Books, order: WithdrawalOrder, amount: Decimal) -> None:
    noted = books.last(PaymentsStartedNoted, _cash_key(order))
    books.note(_cash_key(order), PaymentsStartedNoted, amount=plus(noted.amount if noted else ZERO, amount))


def _place(order: WithdrawalOrder) -> Place:
    return place_of(order.key)


def _client_key(order: WithdrawalOrder) -> str | None:
    return order.terms.client and order.terms.client.upper()


def _cash_key(order: WithdrawalOrder) -> str:
    return cash_key(order.terms.tca, order.terms.currency)
