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
    started: bool = False


@dataclass
class Posting:
    """A deposit or an entry. `reference` is unique for a member until the posting is reversed."""

    purse: Purse
    cents: int
    reference: str
    reversed: bool = False


def cents(amount):
    return int(Decimal(amount) * 100)


def spelled(cents):
    return f"{cents // 100}.{cents % 100:02}"


class Money:
    def __init__(self):
        self.total, self.blocked = Counter(), Counter()
        self.brought_in = Counter()  # by currency: what came from outside, less what left
        self.orders, self.postings = {}, {}

    def pending(self):
        return {number: order for number, order in self.orders.items() if order.status == "pending"}

    def reserved(self, purse):
        return sum(order.cents for order in self.pending().values() if order.purse == purse)

    def available(self, purse):
        return self.total[purse] - self.reserved(purse) - self.blocked[purse]

    def post(self, purse, cents):
        self.total[purse] += cents
        self.brought_in[purse.currency] += cents

    def is_taken(self, member, reference):
        return any(
            (p.purse.member, p.reference) == (member, reference) and not p.reversed for p in self.postings.values()
        )

    def enter(self, number, posting):
        assert not self.is_taken(posting.purse.member, posting.reference), "a reference was posted twice"
        self.postings[number] = posting
        self.post(posting.purse, posting.cents)

    def can_reverse(self, member, number):
        posting = self.postings.get(number)
        return posting is not None and posting.purse.member == member and not posting.reversed

    def reverse(self, member, number):
        assert self.can_reverse(member, number), "something was reversed that may not be"
        posting = self.postings[number]
        posting.reversed = True
        self.post(posting.purse, -posting.cents)

    def move(self, source, target, cents):
        assert cents <= self.available(source), "a transfer took more than was available"
        self.total[source] -= cents
        self.total[target] += cents

    def place(self, number, order):
        assert order.cents <= self.available(order.purse), "an order took more than was available"
        assert number not in self.orders, "a document number was given twice"
        self.orders[number] = order

    def is_covered(self, order):
        started = (other.cents for other in self.pending().values() if other.started and other.purse == order.purse)
        return order.cents + sum(started) <= self.total[order.purse]

    def start(self, number):
        order = self.pending()[number]
        assert order.started or self.is_covered(order), "a payment started without cover"
        order.started = True

    def take_back(self, number):
        order = self.orders[number]
        assert order.status == "settled", "a payment came back that was not out"
        order.status = "returned"
        self.post(order.purse, order.cents)

    def end(self, number, status):
        order = self.orders[number]
        assert order.status == "pending", "an order ended twice"
        assert not (order.started and status == "cancelled"), "an order was cancelled while it was being paid"
        order.status = status
        if status == "settled":
            self.post(order.purse, -order.cents)
