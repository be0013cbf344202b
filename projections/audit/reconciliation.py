"""Checking the money: each balance against its postings, and each reservation against the pending orders."""

from collections import defaultdict
from collections.abc import Callable
from decimal import Decimal

from ...domain.events.cash import Balance, CashEvent, CashPosted, FundsReleased, FundsReserved
from ...domain.events.order import WithdrawalCancelled, WithdrawalFailed, WithdrawalOrdered, WithdrawalSettled
from ...domain.journal.aggregate import Event
from ...domain.journal.entries import CommandExecuted, Source
from ...domain.model.cash_register import TRANSFER
from ...domain.values.money import ZERO, minus, negated, plus

_CONCERNS_MONEY = (CashEvent, Source, WithdrawalOrdered, WithdrawalSettled, WithdrawalFailed, WithdrawalCancelled)
Register = tuple[str, str, str]


class Reconciliation:
    """Takes events in commit order, and keeps only each cash register's balance and the pending orders."""

    def __init__(self, report: Callable[[str], None]) -> None:
        self._report = report
        self._balances: dict[Register, Balance] = {}
        self._pending: dict[str, tuple[Register, Decimal]] = {}
        self._settled_now: dict[str, Decimal] = {}
        self._posted_now: list[CashPosted] = []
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
                self._end_transaction(event)
            case _:
                if (order := self._pending.pop(event.document_no, None)) is None:
                    self._report(f"order {event.document_no} ends, but is not pending.")
                elif isinstance(event, WithdrawalSettled):
                    self._settled_now[event.document_no] = order[1]

    def _end_transaction(self, source: Source) -> None:
        debits = {posted.document_no: negated(posted.amount) for posted in self._posted_now}
        for number, amount in self._settled_now.items():
            if (debited := debits.get(number, ZERO)) != amount:
                self._report(f"order {number} is settled for {amount}, but {debited} is debited.")
        # The platform may post one side of a transfer itself. The register's own transfers have two.
        if not (isinstance(source, CommandExecuted) and source.command == "PostEntry"):
            for posted in self._posted_now:
                if posted.operation == TRANSFER:
                    self._transferred[posted.currency] = plus(self._transferred[posted.currency], posted.amount)
        self._posted_now.clear()
        self._settled_now.clear()

    def _move(self, event: CashEvent) -> None:
        register, after = _register_of(event), event.balance
        before = self._balances.get(register, Balance())
        self._balances[register] = after
        total, reserved = before.total, before.reserved
        if isinstance(event, CashPosted):
            total = plus(total, event.amount)
            self._posted_now.append(event)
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
