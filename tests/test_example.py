"""The example host pays each order exactly once, across a crash and against a cancellation."""

import runpy
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing, contextmanager
from decimal import Decimal
from pathlib import Path

import pytest

from clearing_register.adapters import Gateway, compose, open_register
from clearing_register.adapters.testing import Scenario
from clearing_register.domain import Balance, ResultCode, commands
from clearing_register.projections import verify

EXAMPLE = Path(__file__).parents[1] / "examples" / "pay_orders.py"
example = runpy.run_path(str(EXAMPLE))
Bank, Host = example["Bank"], example["Host"]

FIRST, DECLINED, LAST = "ALFAK-5-1", "ALFAK-6-1", "ALFAK-7-1"
ALL_DONE = {FIRST: "settled", DECLINED: "failed", LAST: "settled"}

CRASHING_HOST = """
import os, runpy, signal, sys
from pathlib import Path

path, store, folder, step = sys.argv[1:]
example = runpy.run_path(path)
owner = example["Bank" if step == "pay" else "Host"]
take_step = getattr(owner, step)

def take_step_and_die(*arguments):
    take_step(*arguments)
    os.kill(os.getpid(), signal.SIGKILL)

setattr(owner, step, take_step_and_die)
example["Host"](store, Path(folder, "host.db"), example["Bank"](Path(folder, "bank.db"))).pay_new_orders()
"""


class Platform:
    """A register with the example's three orders, and the files of a host and of its bank."""

    def __init__(self, store, folder):
        self.store, self.folder = store, folder
        with open_register(store) as register:
            example["place_sample_orders"](register)
            self.today = register.as_of().member("ALFAK").registered_on

    @contextmanager
    def host(self, bank_type=Bank, policy=None):
        with (
            closing(bank_type(self.folder / "bank.db")) as bank,
            closing(Host(self.store, self.folder / "host.db", bank, policy)) as host,
        ):
            yield host

    def pay(self, **types):
        with self.host(**types) as host:
            host.pay_new_orders()

    def cancel(self, number):
        message = compose("CANCEL_WITHDRAW", [{"document_no": number}], member="ALFAK", number="1", day=self.today)
        with self.host() as host:
            return Gateway(host.register).receive(message).results[0].codes[0]

    def crash_after(self, step):
        done = subprocess.run([sys.executable, "-c", CRASHING_HOST, EXAMPLE, self.store, self.folder, step])
        assert done.returncode == -signal.SIGKILL

    def paid(self):
        with closing(sqlite3.connect(self.folder / "bank.db")) as bank:
            return [Decimal(amount) for (amount,) in bank.execute("SELECT amount FROM payments WHERE declined IS NULL")]

    def statuses(self):
        with open_register(self.store) as register:
            return {order.document_no: order.status for order in register.as_of().orders("ALFAK")}

    def assert_ended_as(self, statuses, paid):
        assert (self.statuses(), self.paid()) == (statuses, paid)
        with open_register(self.store) as register:
            assert register.as_of().balance("ALFAK", "OWN1", "USD") == Balance(50_000 - sum(paid))
            assert verify(register).ok


@pytest.fixture
def platform(store, tmp_path):
    return Platform(store, tmp_path)


def test_the_example_runs_as_it_stands(capsys):
    runpy.run_path(str(EXAMPLE), run_name="__main__")

    assert capsys.readouterr().out.splitlines() == [
        f"{FIRST} 300.00 USD settled",
        f"{DECLINED} 20000.00 USD failed",
        f"{LAST} 75.50 USD settled",
    ]


@pytest.mark.parametrize(
    ("step", "paid", "status"),
    [("start", [], "pending"), ("pay", [300], "pending"), ("record", [300], "settled"), ("keep", [300], "settled")],
)
def test_a_host_killed_after_any_step_pays_each_order_once(tmp_path, step, paid, status):
    platform = Platform(tmp_path / "register.db", tmp_path)

    platform.crash_after(step)
    assert (platform.paid(), platform.statuses()[FIRST]) == (paid, status)
    assert platform.cancel(FIRST) is (ResultCode.PAYMENT_STARTED if status == "pending" else ResultCode.ORDER_SETTLED)
    platform.pay()

    platform.assert_ended_as(ALL_DONE, [300, Decimal("75.50")])


def test_a_second_host_that_overtakes_the_first_pays_nothing_twice(platform):
    class SlowBank(Bank):
        def pay(self, key, order):
            platform.pay()
            return super().pay(key, order)

    platform.pay(bank_type=SlowBank)

    platform.assert_ended_as(ALL_DONE, [300, Decimal("75.50")])


def test_an_order_cancelled_before_the_host_starts_it_is_not_paid(platform):
    assert platform.cancel(FIRST) is ResultCode.OK

    platform.pay()

    platform.assert_ended_as(ALL_DONE | {FIRST: "cancelled"}, [Decimal("75.50")])


def test_an_order_cannot_be_cancelled_while_the_bank_pays_it(platform):
    class InterruptedBank(Bank):
        def pay(self, key, order):
            if key == FIRST:
                assert platform.cancel(FIRST) is ResultCode.PAYMENT_STARTED
            return super().pay(key, order)

    platform.pay(bank_type=InterruptedBank)

    platform.assert_ended_as(ALL_DONE, [300, Decimal("75.50")])


def test_orders_whose_deposit_was_reversed_are_failed_and_not_paid(platform):
    with platform.host() as host:
        host.register.execute(commands.ReverseEntry(member="ALFAK", document_no="ALFAK-4-1", reason="Recalled"))

    platform.pay()

    assert (set(platform.statuses().values()), platform.paid()) == ({"failed"}, [])


def test_a_member_whose_journal_is_ahead_waits_and_holds_up_no_other(tmp_path, capsys):
    store = tmp_path / "register.db"
    with Scenario(store=store) as its, closing(Bank(tmp_path / "bank.db")) as bank:
        its.admit("BETAK")
        for member in ("ALFAK", "BETAK"):
            cash = {"member": member, "tca": "OWN1", "currency": "USD"}
            details = {"bank_swift": "EXMPKZKA", "account_number": "1", "recipient_name": "F", "recipient_address": "A"}
            its.execute(commands.RegisterTca(member=member, tca="OWN1", type="p", pays_fees=True))
            account = its.execute(commands.RegisterSwiftAccount(member=member, currency="USD", **details))
            its.execute(commands.DepositFunds(**cash, amount=9, reference="D1"))
            its.execute(commands.WithdrawCollateral(**cash, account=account, amount=9))
        its.at("2027-03-02 10:00").deposit("OWN1", 1)
        its.at("2026-03-02 11:00")

        with closing(Host(store, tmp_path / "host.db", bank)) as host:
            host.pay_new_orders()
            assert [order.member for order in its.state.pending_orders()] == ["ALFAK"]
            assert "CorrectClock" in capsys.readouterr().err

            its.execute(commands.CorrectClock(journal="ALFAK", reason="A year ahead"))
            host.pay_new_orders()
            assert not its.state.pending_orders()


def test_an_order_that_the_policy_holds_back_is_paid_once_it_is_let_through(platform):
    platform.pay(policy=lambda command, actor: "not approved" if command.document_no == FIRST else None)
    assert platform.statuses() == ALL_DONE | {FIRST: "pending"}
    platform.pay(policy=lambda command, actor: None)
    assert (platform.statuses(), sorted(platform.paid())) == (ALL_DONE, [Decimal("75.50"), 300])
