"""Checking the money: each balance against its postings, and each reservation against the pending orders."""

from collections import defaultdict
from collections.abc import Callable
from decimal import Decimal

from ...domain.cash.aggregate import TRANSFER
from ...domain.cash.events import Balance, CashEvent, CashPosted, FundsReleased, FundsReserved
from ...domain.core.aggregate import Event
from ...domain.core.journal import CommandExecuted, Source
from ...domain.core.money import ZERO, minus, negated, plus
from ...domain.order.events import WithdrawalCancelled, WithdrawalFailed, WithdrawalOrdered, WithdrawalSettled

_CONCERNS_MONEY = (CashEvent, Source, WithdrawalOrdered, WithdrawalSettled, WithdrawalFailed, WithdrawalCancelled)
Register = tuple[str, str, str]


class Reconciliation:
    def __init__(self, report: Callable[[str], None]) -> None:
        self._report = report
        self._balances: dict[Register, Balance] = {}
        self._pending: dict[str, tuple[Register, Decimal]] = {}
        self._transferred_now: list[CashPosted] = []
        self._transferred: defaultdict[str, Decimal] = defaultdict(lambda: ZERO)

    def take(self, event: Event) -> None:
        if not isinstance(event, _CONCERNS_MONEY):
            return
        match event:
            case CashEvent():
                self._move(event)
            case WithdrawalOrdered():
                self._pending[event.document_no] = _register_of(event), event.amount
            case Source():
                # The platform may post one side of a transfer itself. The register's own transfers have two.
                if not (isinstance(event, CommandExecuted) and event.command == "PostEntry"):
                    for posted in self._transferred_now:
                        self._transferred[posted.currency] = plus(self._transferred[posted.currency], posted.amount)
                self._transferred_now.clear()
            case _:
                if self._pending.pop(event.document_no, None) is None:
                    self._report(f"order {event.document_no} ends, but is not pending.")

    def _move(self, event: CashEvent) -> None:
        register, after = _register_of(event), event.balance
        before = self._balances.get(register, Balance())
        self._balances[register] = after
        total, reserved = before.total, before.reserved
        if isinstance(event, CashPosted):
            total = plus(total, event.amount)
            self._transferred_now += [event] if event.operation == TRANSFER else []
        elif isinstance(event, FundsReserved | FundsReleased):
            reserved = (plus if isinstance(event, FundsReserved) else minus)(reserved, event.amount)
        if (after.total, after.reserved) != (total, reserved):
            self._report(
                f"cash of {' '.join(register)} does not add up: it shows {after.total} with {after.reserved} "
                f"reserved, but should show {total} with {reserved}."
            )
        if plus(*(debt.amount for debt in after.debts)) != max(negated(after.total), ZERO):
            self._report(f"the debts of {' '.join(register)} do not add up to its balance of {after.total}.")

    def finish(self) -> None:
        ordered: defaultdict[Register, Decimal] = defaultdict(lambda: ZERO)
        for register, amount in self._pending.values():
            ordered[register] = plus(ordered[register], amount)
        for register in sorted({*self._balances, *ordered}):
            if (reserved := self._balances.get(register, Balance()).reserved) != ordered[register]:
                self._report(f"{' '.join(register)} reserves {reserved}, but pending orders are {ordered[register]}.")
        for currency, difference in self._transferred.items():
            if difference:
                self._report(f"transfers in {currency} credit {difference} more than they debit.")


def _register_of(event: CashEvent | WithdrawalOrdered) -> Register:
    return str(event.originator_id).partition("/")[0], event.tca, event.currency
