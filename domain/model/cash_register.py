"""A cash register: the money of one TCA in one currency."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import Decimal

from ..events.cash import (
    Balance,
    CashEvent,
    CashPosted,
    CollateralBlocked,
    Debt,
    DebtType,
    EntryReversed,
    FundsReleased,
    FundsReserved,
)
from ..journal.aggregate import Aggregate, Event, Now
from ..journal.cut import Cut
from ..values.errors import Rejected
from ..values.money import CURRENCIES, ZERO, minus, negated, plus
from ..values.results import ResultCode

# CLR99's operation codes, and those among them that the register's own rules post.
OPERATIONS = frozenset({1, 2, 5, *range(8, 15), *range(16, 26), *range(28, 54)})
COLLATERAL, TRANSFER, FUND_CONTRIBUTION, REPLACEMENT, REPLACEMENT_FEE = 1, 2, 18, 23, 25

# The item of the fee form under which a member can have an operation invoiced.
# Item 8 is every reimbursement that has no item of its own, and item 10 has no operation code.
FEE_ITEMS = {32: 1, 33: 2, 31: 3, 17: 4, REPLACEMENT_FEE: 5, 36: 6, 52: 7, 42: 8, 43: 8, 50: 8, 51: 8, 53: 8, 46: 9}

_LONGEST_PURPOSE = 512  # in CLR99
_REVERSAL = re.compile("Reversal of ([A-Z0-9+_-]+): ")  # how every release has begun such a purpose


@dataclass(frozen=True, slots=True)
class Voucher:
    """What a posting is for."""

    operation: int
    document_no: str
    reference: str | None = None
    client: str | None = None
    purpose: str | None = None


def undoing(what: str, document_no: str, reason: str) -> str:
    """The purpose of a posting that undoes a document. It is how CLR99 shows the link."""
    return f"{what} of {document_no}: {reason}"[:_LONGEST_PURPOSE]


def reversal_behind(cut: Cut, posted: CashPosted) -> EntryReversed | None:
    """The reversal that made a posting, if one did. The purpose, which anyone may type, only says where to look."""
    named = _REVERSAL.match(posted.purpose or "")
    undone = cut.afresh().last(EntryReversed, named[1]) if named else None
    return undone if undone and undone.reversal_no == posted.document_no else None


class CashRegister(Aggregate):
    stream = "cash"
    last_event_suffices = True

    balance: Balance = Balance()
    postings: int = 0

    @property
    def tca(self) -> str:
        return self.key.partition("/")[0]

    @property
    def currency(self) -> str:
        return self.key.partition("/")[2]

    def require_available(self, amount: Decimal, field: str = "amount") -> None:
        if amount > (available := self.balance.available):
            shown = max(available, ZERO)
            raise Rejected(ResultCode.INSUFFICIENT_FUNDS, field, tca=self.tca, available=shown, currency=self.currency)

    def credit(self, now: Now, amount: Decimal, voucher: Voucher, first: DebtType | None = None) -> None:
        """A credit repays debts: that of the type `first`, and then the oldest."""
        owed: dict[DebtType, Decimal] = {debt.type: debt.amount for debt in self.balance.debts}
        left = amount
        for type in sorted(owed, key=lambda type: type != first):
            repaid = min(left, owed[type])
            left, owed[type] = minus(left, repaid), minus(owed[type], repaid)
        self._post(now, amount, voucher, tuple(Debt(type, rest) for type, rest in owed.items() if rest))

    def debit(self, now: Now, amount: Decimal, voucher: Voucher, debt_type: DebtType | None = None) -> None:
        """Whatever the balance does not cover becomes a debt of the type named."""
        debts: dict[DebtType, Decimal] = {debt.type: debt.amount for debt in self.balance.debts}
        held = max(self.balance.total, ZERO)
        shortfall = minus(amount, held)
        if shortfall > 0:
            if debt_type is None:
                raise Rejected(ResultCode.DEBT_TYPE_MISSING, "debt_type", tca=self.tca)
            debts[debt_type] = plus(debts.get(debt_type, ZERO), shortfall)
        self._post(now, negated(amount), voucher, tuple(Debt(type, owed) for type, owed in debts.items()))

    def reverse(self, now: Now, posted: CashPosted, before: Balance, voucher: Voucher) -> None:
        """Post the opposite. A debit's reversal first repays the debt that it added to the balance `before` it."""
        if posted.amount > 0:
            self.debit(now, posted.amount, voucher, debt_type="CLEARING")
        else:
            added = [debt for debt in posted.balance.debts if debt not in before.debts]
            self.credit(now, negated(posted.amount), voucher, first=added[0].type if added else None)

    def move_in(self, now: Now, amount: Decimal, voucher: Voucher, debt_type: DebtType | None) -> None:
        """The opening balance comes once, but a debt of several types once for each."""
        if debt_type and amount >= 0:
            raise Rejected(ResultCode.MUST_BE_BLANK, "debt_type")
        owed = [debt.type for debt in self.balance.debts]
        is_a_further_debt = amount < 0 and bool(owed) and debt_type not in owed
        if self.postings and not is_a_further_debt:
            raise Rejected(ResultCode.BALANCE_ALREADY_OPENED, "amount", tca=self.tca, currency=self.currency)
        if amount >= 0:
            self.credit(now, amount, voucher)
        else:
            self.debit(now, negated(amount), voucher, debt_type)

    def reserve(self, now: Now, amount: Decimal, document_no: str) -> None:
        balance = replace(self.balance, reserved=plus(self.balance.reserved, amount))
        self._record(now, FundsReserved, balance, amount=amount, document_no=document_no)

    def release(self, now: Now, amount: Decimal, document_no: str) -> None:
        balance = replace(self.balance, reserved=minus(self.balance.reserved, amount))
        self._record(now, FundsReleased, balance, amount=amount, document_no=document_no)

    def block(self, now: Now, amount: Decimal) -> None:
        self._record(now, CollateralBlocked, replace(self.balance, blocked=amount))

    def _post(self, now: Now, amount: Decimal, voucher: Voucher, debts: tuple[Debt, ...]) -> None:
        balance = replace(self.balance, total=plus(self.balance.total, amount), debts=debts)
        self._record(
            now,
            CashPosted,
            balance,
            amount=amount,
            operation=voucher.operation,
            document_no=voucher.document_no,
            reference=voucher.reference,
            client=voucher.client,
            purpose=voucher.purpose,
        )

    def _record(self, now: Now, kind: Callable[..., CashEvent], balance: Balance, **fields: object) -> None:
        postings = self.postings + 1 if kind is CashPosted else self.postings
        self.record(now, kind, tca=self.tca, currency=self.currency, balance=balance, postings=postings, **fields)

    def apply(self, event: Event) -> None:
        match event:
            case CashEvent():
                self.balance, self.postings = event.balance, event.postings
            case _:
                super().apply(event)


def cash_key(tca: str, currency: str) -> str:
    return f"{tca}/{currency}"


def cash_register_of(cut: Cut, tca: str, currency: str) -> CashRegister:
    return cut.load(CashRegister, cash_key(tca, currency))


def cash_registers_of(cut: Cut, *tcas: str) -> list[CashRegister]:
    """The registers of these TCAs that were ever used, in order of TCA and currency."""
    keys = [cash_key(tca, currency) for tca in tcas for currency in CURRENCIES]
    return [register for register in cut.load_all(CashRegister, keys) if register.version]
