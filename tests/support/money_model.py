"""The money of a register, in whole cents. It shares no code with the register, and is told only what was accepted."""

from collections import Counter
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple


class Purse(NamedTuple):
    member: str
    tca: str
    currency: str


@dataclass
class Order:
    purse: Purse
    account: str
    cents: int
    status: str = "pending"


def cents(amount):
    return int(Decimal(amount) * 100)


def spelled(cents):
    return f"{cents // 100}.{cents % 100:02}"


class Money:
    def __init__(self):
        self.total, self.blocked = Counter(), Counter()
        self.brought_in = Counter()  # by currency: what came from outside, less what left
        self.orders = {}

    def pending(self):
        return {number: order for number, order in self.orders.items() if order.status == "pending"}

    def reserved(self, purse):
        return sum(order.cents for order in self.pending().values() if order.purse == purse)

    def available(self, purse):
        return self.total[purse] - self.reserved(purse) - self.blocked[purse]

    def post(self, purse, cents):
        self.total[purse] += cents
        self.brought_in[purse.currency] += cents

    def move(self, source, target, cents):
        assert cents <= self.available(source), "a transfer took more than was available"
        self.total[source] -= cents
        self.total[target] += cents

    def place(self, number, order):
        assert order.cents <= self.available(order.purse), "an order took more than was available"
        assert number not in self.orders, "a document number was given twice"
        self.orders[number] = order

    def end(self, number, status):
        order = self.orders[number]
        assert order.status == "pending", "an order ended twice"
        order.status = status
        if status == "settled":
            self.post(order.purse, -order.cents)
