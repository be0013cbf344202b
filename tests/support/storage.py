"""A funded member in a sandbox with a stopped clock, which several processes can share."""

import datetime as dt
import sqlite3
import time
from contextlib import closing

from eventsourcing.cryptography import AESCipher

from clearing_register.adapters import Gateway, compose, open_register
from clearing_register.domain import ASTANA, Rejected, commands

MOMENT = dt.datetime(2026, 3, 2, 10, tzinfo=ASTANA)
DAY = MOMENT.date()
ACCOUNT = "EXAMKZKA_40001"


def opened(store, **options):
    return open_register(store, sandbox=True, clock=lambda: MOMENT, **options)


def admit(register, member="ALFAK", funds=100):
    """A member with the fee-paying TCA OWN1, dollars on it, and an account to withdraw them to."""
    identification = f"TIN{int.from_bytes(member.encode()):012}"
    bank = {"bank_swift": "EXAMKZKA", "account_number": "40001", "recipient_name": "Example", "recipient_address": "A"}
    for command in (
        commands.RegisterMember(member=member, name="Example Firm", identification=identification, country="398"),
        commands.RegisterTca(member=member, tca="OWN1", type="p", pays_fees=True),
        commands.RegisterSwiftAccount(member=member, currency="USD", **bank),
        deposit(funds, "FIRST", member),
    ):
        register.execute(command)


def funded(store, funds=100, **options):
    register = opened(store, **options)
    admit(register, funds=funds)
    return register


def deposit(amount, reference, member="ALFAK"):
    return commands.DepositFunds(member=member, tca="OWN1", currency="USD", amount=amount, reference=reference)


def claim(amount):
    """It has no application ID, so only the store's own guarantees keep it from being paid twice."""
    return commands.WithdrawCollateral(member="ALFAK", tca="OWN1", account=ACCOUNT, currency="USD", amount=amount)


def claim_file(number, *amounts):
    lines = [{"tca": "OWN1", "account": ACCOUNT, "currency": "USD", "amount": amount} for amount in amounts]
    return compose("CLAIM_WITHDRAW", lines, member="ALFAK", number=number, day=DAY)


def clients_file(number, codes, operation="A"):
    details = {"operation": operation, "type": "7A", "country": "398"}
    lines = [{"short_code": code, "identification": f"N{number}X{line}", **details} for line, code in enumerate(codes)]
    return compose("CLIENTS", lines, member="ALFAK", number=number, day=DAY)


def submit(register, request, request_id=None):
    """A file's answer, a command's result, or the code of its refusal."""
    if isinstance(request, bytes):
        return Gateway(register).receive(request)
    try:
        return register.execute(request, request_id=request_id)
    except Rejected as rejected:
        return rejected.code


def ordered(register):
    """The amounts of ALFAK's withdrawal orders."""
    return [order.amount for order in register.as_of().orders("ALFAK")]


def eventually(condition):
    """Wait for another thread or process, for up to a minute."""
    for _ in range(6000):
        if condition():
            return
        time.sleep(0.01)
    raise AssertionError("It never happened.")


def new_cipher():
    return AESCipher({"CIPHER_KEY": AESCipher.create_key(32)})


def cut_log(store, postgres, end):
    """Lose every row after a position, as a failover or a restored copy does."""
    if store.startswith("postgresql"):
        postgres.sql(f"DELETE FROM {store.rpartition('=')[2]}.stored_events WHERE notification_id > {end}")
    else:
        with closing(sqlite3.connect(store)) as connection, connection:
            connection.execute("DELETE FROM stored_events WHERE rowid > ?", [end])
