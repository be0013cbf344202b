"""What other processes do while the market is settled."""

import time
from itertools import count

from clearing_register.adapters import open_register

from .house import both_sides, credit, moving_in


def trade_once(register, number, buyer="ALFAK", seller="BETAK"):
    """One ACME for 10 USD, with what covers it, so that the market can be settled at any time."""
    cover = credit(buyer, "USD", 10, f"T{number}"), credit(seller, "ACME", 1, f"T{number}")
    register.execute_all([*cover, *both_sides(number, buyer, seller, 1)])


def admit_and_trade(register, number):
    member = f"{number % 10_000:04}K"
    register.execute_all(moving_in(member))
    trade_once(register, number, buyer=member)


def admit_now_and_then(register, number):
    """The pauses grow, so that a long run does not end with thousands of members."""
    time.sleep(0.05 * (number % 10_000))
    admit_and_trade(register, number)


def deposit_once(register, number):
    register.execute(credit("GAMAK", "USD", 1, f"D{number}"))


def keep_busy(pipe, store, moment, step, first):
    """Take a step over and over, with no pause, until told to stop. Returns how many it took."""
    with open_register(store, sandbox=True, clock=lambda: moment) as register:
        taken = 1
        step(register, first + taken)
        pipe.send("busy")
        while not pipe.poll():
            taken += 1
            step(register, first + taken)
        return taken


def request_on_signal(pipe, store, moment, batch, request_id):
    """Decide a batch, say so, and wait before committing it."""
    decisions = count()

    def wait_once(done, total):
        if done == total and not next(decisions):
            pipe.send("ready")
            pipe.recv()

    with open_register(store, sandbox=True, clock=lambda: moment) as register:
        pipe.send(register.execute_all(batch, request_id=request_id, progress=wait_once))
