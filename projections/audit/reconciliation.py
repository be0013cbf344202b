"""Checking the money: balances against postings, reservations against orders, corrections against what they undo."""

from collections import defaultdict
from collections.abc import Callable
from decimal import Decimal
from typing import NamedTuple

from ...domain.events.cash import (
    Balance,
    CashEvent,
    CashPosted,
    EntryReversed,
    FundsReleased,
    FundsReserved,
    ReferenceNoted,
)
from ...domain.events.order import (
    WithdrawalCancelled,
    WithdrawalFailed,
    WithdrawalOrdered,
    WithdrawalReturned,
    WithdrawalSettled,
)
from ...domain.journal.aggregate import Event
from ...domain.journal.entries import Source
from ...domain.journal.recorder import Reader
from ...domain.lookups.postings import reference_kind
from ...domain.model.cash_register import TRANSFER
from ...domain.values.money import ZERO, minus, negated, plus
from .undone import undoes_what_it_says

_ENDINGS = (WithdrawalSettled, WithdrawalFailed, WithdrawalCancelled)
_CONCERNS_MONEY = (CashEvent, Source, ReferenceNoted, EntryReversed, WithdrawalOrdered, WithdrawalReturned, *_ENDINGS)


class _CashKey(NamedTuple):
    member: str
    tca: str
    currency: str


class _Pending(NamedTuple):
    register: _CashKey
    amount: Decimal


class Reconciliation:
    """Takes events in commit order, and keeps only the balances, the pending orders and one journal entry's postings.

    Given the store, it also reads back what each correction undoes.
    """

    def __init__(self, report: Callable[[str], None], stored: Reader | None = None) -> None:
        self._report, self._stored = report, stored
        self._balances: dict[_CashKey, Balance] = {}
        self._pending: dict[str, _Pending] = {}
        self._transferred: defaultdict[str, Decimal] = defaultdict(lambda: ZERO)
        # Of the journal entry that is being read:
        self._posted: list[CashPosted] = []
        self._settled: dict[str, Decimal] = {}
        self._corrections: list[EntryReversed | WithdrawalReturned] = []
        self._one_sided: set[str] = set()  # the platform may post one side of a transfer, and reverse it

    def take(self, event: Event) -> None:
        if not isinstance(event, _CONCERNS_MONEY):
            return
        match event:
            case CashEvent():
                self._move(event)
            case ReferenceNoted():
                if reference_kind(event) == "entry":
                    self._one_sided.add(event.document_no)
            case WithdrawalOrdered():
                self._pending[event.document_no] = _Pending(_register_of(event), event.amount)
            case EntryReversed():
                self._corrections.append(event)
                self._one_sided.add(event.reversal_no)
            case WithdrawalReturned():
                self._corrections.append(event)
            case Source():
                self._end_entry()
            case _:
                if (order := self._pending.pop(event.document_no, None)) is None:
                    self._report(f"order {event.document_no} ends, but is not pending.")
                elif isinstance(event, WithdrawalSettled):
                    self._settled[event.document_no] = order.amount

    def _end_entry(self) -> None:
        by_number = {posted.document_no: posted for posted in self._posted}
        for number, amount in self._settled.items():
            debited = negated(by_number[number].amount) if number in by_number else ZERO
            if debited != amount:
                self._report(f"order {number} is settled for {amount}, but {debited} is debited.")
        for correction in self._corrections:
            self._check_correction(correction, by_number)
        for posted in self._posted:
            if posted.operation == TRANSFER and posted.document_no not in self._one_sided:
                self._transferred[posted.currency] = plus(self._transferred[posted.currency], posted.amount)
        for kept in (self._posted, self._settled, self._corrections, self._one_sided):
            kept.clear()

    def _check_correction(self, event: EntryReversed | WithdrawalReturned, by_number: dict[str, CashPosted]) -> None:
        if isinstance(event, EntryReversed):
            what, posted, due = "reversal", by_number.get(event.reversal_no), negated(event.amount)
            if event.originator_version > 1:
                self._report(f"document {event.document_no} is reversed more than once.")
        else:
            what, posted, due = "return", by_number.get(event.return_no), event.amount
        register = _register_of(event)
        if posted is None or (_register_of(posted), posted.amount) != (register, due):
            self._report(f"the {what} of {event.document_no} should post {due} to {' '.join(register)}, but does not.")
        if self._stored and not undoes_what_it_says(self._stored, event):
            self._report(f"the {what} of {event.document_no} does not match that document.")

    def _move(self, event: CashEvent) -> None:
        register, after = _register_of(event), event.balance
        before = self._balances.get(register, Balance())
        self._balances[register] = after
        total, reserved = before.total, before.reserved
        if isinstance(event, CashPosted):
            total = plus(total, event.amount)
            self._posted.append(event)
        elif isinstance(event, FundsReserved):
            reserved = plus(reserved, event.amount)
        elif isinstance(event, FundsReleased):
            reserved = minus(reserved, event.amount)
        if (after.total, after.reserved) != (total, reserved):
            self._report(
                f"cash of {' '.join(register)} does not add up: it shows {after.total} with {after.reserved} "
                f"reserved, but should show {total} with {reserved}."
            )
        if plus(*(debt.amount for debt in after.debts)) != max(negated(after.total), ZERO):
            self._report(f"the debts of {' '.join(register)} do not add up to its balance of {after.total}.")

    def finish(self) -> None:
        ordered: defaultdict[_CashKey, Decimal] = defaultdict(lambda: ZERO)
        for register, amount in self._pending.values():
            ordered[register] = plus(ordered[register], amount)
        for register in sorted({*self._balances, *ordered}):
            if (reserved := self._balances.get(register, Balance()).reserved) != ordered[register]:
                self._report(f"{' '.join(register)} reserves {reserved}, but pending orders are {ordered[register]}.")
        for currency, difference in self._transferred.items():
            if difference:
                self._report(f"transfers in {currency} credit {difference} more than they debit.")


def _register_of(event: CashEvent | WithdrawalOrdered | WithdrawalReturned | EntryReversed) -> _CashKey:
    return _CashKey(str(event.originator_id).partition("/")[0], event.tca, event.currency)
