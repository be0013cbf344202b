"""Withdrawal orders, as `as_of` shows them."""

from dataclasses import dataclass
from decimal import Decimal

from ..events.account import BankDetails
from ..events.order import OrderKind
from ..journal.aggregate import in_capitals
from ..journal.entries import HOUSE
from ..lookups.member_list import member_identifiers
from ..lookups.order_index import all_orders, page_of_orders, page_of_pending_orders
from ..model.withdrawal_order import OrderStatus, WithdrawalOrder
from ..values.clock import Instant
from ..values.documents import Place, place_of
from .paging import checked_limit
from .part import StatePart

_BEFORE_ALL = Place("", 0, 0)


@dataclass(frozen=True, slots=True)
class OrderView:
    """A withdrawal order, with all that is needed to pay it. `reason` is why it failed or came back."""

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
    placed_at: Instant
    payment_started_at: Instant | None
    ended_at: Instant | None
    reason: str | None
    returned_at: Instant | None = None


class Orders(StatePart):
    def orders(self, member: str, *, after: str | None = None, limit: int | None = None) -> list[OrderView]:
        """A member's withdrawal orders. For a page, give a `limit`, and the last document number seen as `after`."""
        cut = self._as_of.cut(member)
        if after is None and limit is None:
            return [_order(order) for order in all_orders(cut)]
        return [_order(order) for order in page_of_orders(cut, _cursor(member, after), checked_limit(limit))]

    def pending_orders(
        self, member: str | None = None, *, after: str | None = None, limit: int | None = None
    ) -> list[OrderView]:
        """The orders that wait to be paid, of one member or of all. `after` and `limit` are as in `orders`."""
        cursor, limit = _cursor(member, after), checked_limit(limit)
        members = [member] if member else member_identifiers(self._as_of.latest(HOUSE))
        found: list[OrderView] = []
        for each in members:
            room = None if limit is None else limit - len(found)
            if each >= cursor.member and room != 0:
                found += map(_order, page_of_pending_orders(self._as_of.cut(each), cursor, room))
        return found

    def order(self, member: str, document_no: str) -> OrderView | None:
        """One withdrawal order."""
        found = self._as_of.cut(member).load(WithdrawalOrder, in_capitals(document_no))
        return _order(found) if found.version else None


def _cursor(member: str | None, after: str | None) -> Place:
    if after is None:
        return _BEFORE_ALL
    place = place_of(in_capitals(after))
    if member and place.member != member:
        raise ValueError(f"{after} is not a document of {member}: give the last number of the page before.")
    return place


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
        ended_at=order.ended_at,
        reason=order.reason,
        returned_at=order.returned_at,
    )
