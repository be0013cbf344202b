"""A host that pays each withdrawal order exactly once, wherever it crashes. Run: python examples/pay_orders.py

It follows the feed and takes four steps for each order, any of which is safe to repeat:

1. Start its payment in the register. From then on the member cannot cancel it. If the money has gone
   since the order was placed, the register refuses, and the host fails the order.
2. Pay it, with the document number as the bank's idempotency key.
3. Record the outcome in the register, under a request ID.
4. Keep the feed's position. This comes last, so a crash repeats the order and never skips it.

While the policy holds an order back, or its journal waits for the clock to be corrected, the position waits too,
and the other orders are paid.
"""

import sqlite3
import sys
from collections.abc import Callable
from contextlib import closing, suppress
from decimal import Decimal
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from clearing_register.adapters import open_register
from clearing_register.domain import ClockError, Register, Rejected, ResultCode, commands, events

Policy = Callable[[commands.Command, str | None], str | None]


class Bank:
    """A stand-in. Like a real payment API, it answers a repeated key as it did the first time, and pays nothing."""

    def __init__(self, database: Path) -> None:
        self._db = sqlite3.connect(database, isolation_level=None)
        self._db.execute("CREATE TABLE IF NOT EXISTS payments (key PRIMARY KEY, account, amount, currency, declined)")

    def pay(self, key: str, order: events.WithdrawalOrdered) -> str | None:
        """Returns None once paid, or the reason why it never will be. An unknown outcome must raise instead."""
        declined = "Over the bank's limit" if order.amount > 10_000 else None
        payment = key, order.account, str(order.amount), order.currency, declined
        self._db.execute("INSERT OR IGNORE INTO payments VALUES (?, ?, ?, ?, ?)", payment)
        return self._db.execute("SELECT declined FROM payments WHERE key = ?", [key]).fetchone()[0]

    def close(self) -> None:
        self._db.close()


class Host:
    """It keeps nothing but its position in the feed."""

    def __init__(self, store: str | Path, database: Path, bank: Bank, policy: Policy | None = None) -> None:
        self._bank = bank
        self._db = sqlite3.connect(database, isolation_level=None)
        self._db.execute("CREATE TABLE IF NOT EXISTS feed AS SELECT 0 AS position")
        self.register = open_register(store, create=False, policy=policy)

    def pay_new_orders(self) -> None:
        [(done,)] = self._db.execute("SELECT position FROM feed")
        position, waiting = done, False
        for position, event in self.register.events(after=done):
            try:
                if isinstance(event, events.WithdrawalOrdered) and self.start(event):
                    self.record(event, self._bank.pay(event.document_no, event))
                    if not waiting:
                        self.keep(position)
            except (ClockError, Rejected) as error:
                if isinstance(error, Rejected) and error.code is not ResultCode.VETOED:
                    raise
                print(error, file=sys.stderr)
                waiting = True
        if not waiting:
            self.keep(position)

    def start(self, order: events.WithdrawalOrdered) -> bool:
        """The feed tells the past. If the order has ended since, or is no longer covered, the register refuses."""
        try:
            self.register.execute(
                commands.StartPayment(member=order.journal, document_no=order.document_no), "payments"
            )
        except Rejected as rejected:
            if rejected.code is ResultCode.VETOED:
                raise  # it may yet be approved
            if rejected.code is ResultCode.ORDER_NOT_COVERED:
                with suppress(Rejected):  # the member may have cancelled it meanwhile
                    self.record(order, "The balance no longer covers it")
            return False
        return True

    def record(self, order: events.WithdrawalOrdered, declined: str | None) -> None:
        member, number = order.journal, order.document_no
        outcome = (
            commands.FailWithdrawal(member=member, document_no=number, reason=declined)
            if declined
            else commands.SettleWithdrawal(member=member, document_no=number)
        )
        self.register.execute(outcome, actor="payments", request_id=f"outcome-{number}")

    def keep(self, position: int) -> None:
        self._db.execute("UPDATE feed SET position = max(position, ?)", [position])

    def close(self) -> None:
        self.register.close()
        self._db.close()


def place_sample_orders(register: Register) -> None:
    firm: dict[str, Any] = {"name": "Example Firm", "identification": "TIN990140000001", "credit_institution": True}
    bank: dict[str, Any] = {"bank_swift": "EXMPKZKA", "account_number": "1001", "recipient_name": "Example Firm"}
    cash: dict[str, Any] = {"member": "ALFAK", "tca": "OWN1", "currency": "USD"}
    register.execute(commands.RegisterMember(member="ALFAK", **firm))
    register.execute(commands.RegisterTca(member="ALFAK", tca="OWN1", type="p", pays_fees=True))
    account = register.execute(commands.RegisterSwiftAccount(member="ALFAK", currency="USD", **bank))
    register.execute(commands.DepositFunds(**cash, amount=Decimal(50_000), reference="D1"))
    for amount in ("300", "20000", "75.50"):
        register.execute(commands.WithdrawCollateral(**cash, account=account, amount=Decimal(amount)))


def main(folder: Path) -> None:
    with open_register(folder / "register.db") as register:
        place_sample_orders(register)
    with (
        closing(Bank(folder / "bank.db")) as bank,
        closing(Host(folder / "register.db", folder / "host.db", bank)) as host,
    ):
        host.pay_new_orders()  # a real host calls this in a loop
        for order in host.register.as_of().orders("ALFAK"):
            print(order.document_no, order.amount, order.currency, order.status)


if __name__ == "__main__":
    with TemporaryDirectory() as temporary:
        main(Path(temporary))
