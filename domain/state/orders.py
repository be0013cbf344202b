"""Withdrawal orders, as `as_of` shows them."""

from dataclasses import dataclass
from decimal import Decimal

from ..events.account import BankDetails
from ..events.order import OrderKind
from ..journal.aggregate import in_capitals
from ..journal.entries import HOUSE
from ..model.member import member_identifiers
from ..model.withdrawal_order import OrderStatus, WithdrawalOrder
from ..values.clock import Instant
from .reader import Reader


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
    placed_at: Instant
    payment_started_at: Instant | None
    ended_at: Instant | None
    reason: str | None


class Orders(Reader):
    def orders(self, member: str) -> list[OrderView]:
        """All of a member's withdrawal orders."""
        return self._orders(member, tuple(OrderStatus))

    def pending_orders(self, member: str | None = None) -> list[OrderView]:
        """The orders that wait to be paid, of one member or of all."""
        members = [member] if member else member_identifiers(self._snapshot.latest(HOUSE))
        return [order for each in members for order in self._orders(each, (OrderStatus.PENDING,))]

    def order(self, member: str, document_no: str) -> OrderView | None:
        """One withdrawal order."""
        found = self._snapshot.cut(member).load(WithdrawalOrder, in_capitals(document_no))
        return _order(found) if found.version else None

    def _orders(self, member: str, statuses: tuple[OrderStatus, ...]) -> list[OrderView]:
        orders = [
            _order(order) for order in self._snapshot.cut(member).scan(WithdrawalOrder) if order.status in statuses
        ]
        return sorted(orders, key=lambda order: [int(part) for part in order.document_no.split("-")[-2:]])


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
