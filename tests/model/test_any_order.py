"""Dates decide: in whatever order trades, actions and corrections are keyed in, each member gets the same totals.

After every command, each member's holdings and open obligations add up to what the reckoning gives for the facts
known by then. Set CLEARING_REGISTER_WALKS=200 for a longer run.
"""

import datetime as dt
import os
from collections import Counter
from dataclasses import asdict, dataclass, replace
from fractions import Fraction
from itertools import product
from random import Random

import pytest

from clearing_register import projections
from clearing_register.adapters import open_register, replay
from clearing_register.domain import ASTANA
from support.clearing_actions import INCOMES, NEVER, SPLITS, Action, Delivery, gives
from support.clearing_market import built

STORIES = int(os.environ.get("CLEARING_REGISTER_WALKS", 2))
MEMBERS = ("ALFAK", "BETAK", "GAMAK")
ASSETS = ("ACME", "SPUN", "USD", "JPY")
PLENTY = 10**9
OPENED = dt.date(2026, 3, 2)
DAYS = [dt.date(2026, 3, day) for day in (3, 4, 5, 6, 9, 10, 11, 12, 13)]
RATIOS = [(1, 2), (2, 3), (1, 10), (3, 7), (1, 3)]


@dataclass(frozen=True)
class Trade:
    """At 100 dollars, and if it is a repo then free of interest."""

    trade_no: int
    buyer: str
    seller: str
    security: str
    quantity: Fraction
    pool: str
    traded_at: dt.datetime
    dues: tuple


def a_trade(chance, trade_no):
    day = chance.randrange(5)
    due = day + chance.randrange(3)
    dues = chance.choice([[due], [due, due + chance.randrange(3)], [due, -1]])
    return Trade(
        trade_no,
        *chance.sample(MEMBERS, 2),
        security=chance.choice(["ACME"] * 5 + ["SPUN"]),
        quantity=Fraction(chance.choice([1, 2, 100, chance.randint(1, 999), Fraction(chance.randint(1, 9999), 100)])),
        pool=chance.choice("CCD"),
        traded_at=dt.datetime.combine(DAYS[day], chance.choice([dt.time.min, dt.time(23, 59, 59)]), ASTANA),
        dues=tuple(DAYS[each] for each in dues),
    )


def announcements(chance, kind, day):
    """An action as it is first announced, and then as each correction has it."""
    if kind == "SPLIT":
        kind = chance.choice(SPLITS)
    in_kind = kind == "SPIN_OFF" or (kind in INCOMES and chance.random() < 0.3)
    new_security, currency = chance.choice(["SPUN", "ACME"]) if kind in INCOMES else "SPUN", chance.choice(ASSETS[2:])
    for correction in range(chance.choice([1, 1, 2, 3])):
        nothing = correction and chance.random() < 0.25
        paid, due = (DAYS[day + chance.randrange(4)] for _ in range(2))
        action = Action(kind, "ACME", DAYS[day], paid, due, new_security=new_security if in_kind else None)
        if kind in SPLITS:
            old, new = sorted((2, 2) if nothing else chance.choice(RATIOS), reverse=kind == "REVERSE_SPLIT")
            action = replace(action, old=old, new=new)
        else:
            each = Fraction(0 if nothing else chance.choice([125 * 10**5, chance.randint(1, 3 * 10**8)]), 10**8)
            tax = Fraction(chance.choice([0, 15]) if kind in INCOMES else 0, 100)
            action = replace(action, per_security=each, tax_rate=tax, currency=None if in_kind else currency)
        if not action.currency and chance.random() < 0.4:
            action = replace(action, currency=currency, fraction_price=Fraction(chance.randint(1, 99_999), 1000))
        yield action


class House:
    """A register, and the facts that it has been told."""

    def __init__(self):
        self.now = dt.datetime.combine(OPENED, dt.time(9), ASTANA)
        self.register = open_register(":memory:", sandbox=True, clock=lambda: self.now)
        self.performed, self.actions, self.references = {}, {}, {}
        self.do(*(("RegisterSecurity", {"security": code, "name": code}) for code in ASSETS[:2]))
        for number, member in enumerate(MEMBERS):
            firm = {"member": member, "name": "Example", "identification": f"TIN99014000000{number}", "country": "398"}
            own = {"member": member, "tca": "OWN"}
            self.do(("RegisterMember", firm))
            securities = [{"security": code, "reference": code, "quantity": PLENTY} for code in ASSETS[:2]]
            cash = [{"currency": code, "reference": code, "amount": PLENTY} for code in ASSETS[2:]]
            self.do(
                ("RegisterTca", own | {"type": "p", "pays_fees": True}),
                *(("PostSecurities", own | each | {"side": "credit"}) for each in securities),
                *(("DepositFunds", own | each) for each in cash),
            )

    def do(self, *batch):
        print(self.now, *batch, sep="\n  ")  # pytest shows the story of a run that fails
        ready = [built(*each) for each in batch]
        return self.register.execute_all(ready) if ready[1:] else self.register.execute(*ready)

    def accept(self, trade):
        terms = {name: getattr(trade, name) for name in ("trade_no", "security", "quantity", "pool", "traded_at")}
        terms |= {"tca": "OWN", "price": 100, "currency": "USD", "due": trade.dues[0]}
        name = "AcceptAgreement"
        if trade.dues[1:]:
            name, terms = "AcceptRepo", terms | {"rate": 0, "second_due": trade.dues[1]}
        sides = {"B": trade.buyer, "S": trade.seller}
        self.do(*((name, terms | {"member": member, "side": side}) for side, member in sides.items()))
        self.performed[trade] = [NEVER for _ in trade.dues]

    def announce(self, name, versions):
        """The action's next version. A correction names the one before it."""
        earlier = self.references.setdefault(name, [])
        self.actions[name] = action = versions[len(earlier)]
        named = {"reference": f"{name}-{len(earlier)}", "corrects": earlier[-1] if earlier else None}
        fields = {field: value for field, value in (asdict(action) | named).items() if value is not None}
        self.do(("ApplyMarketAction", fields))
        earlier.append(named["reference"])

    def settle(self, pool):
        self.do(("SettleMarket", {"pool": pool}))
        for trade, days in self.performed.items():
            for part, due in enumerate(trade.dues):
                if trade.pool == pool and due <= self.now.date():
                    days[part] = min(days[part], self.now.date())

    def reckoned(self):
        totals, actions = Counter(), self.actions.values()
        for trade, days in self.performed.items():
            earns_from = [NEVER, days[0]] if trade.dues[1:] else trade.dues
            for sign, performed, earns in zip((1, -1), days, earns_from, strict=False):
                part = Delivery(trade.security, trade.quantity, trade.traded_at.date(), performed, earns)
                own = {trade.security: trade.quantity, "USD": -100 * trade.quantity}
                for claims in (own, *(gives(action, part, actions) for action in actions)):
                    for asset, amount in claims.items():
                        totals[trade.buyer, asset] += sign * amount
                        totals[trade.seller, asset] -= sign * amount
        return {key: totals[key] for key in product(MEMBERS, ASSETS)}

    def found(self):
        state, totals = self.register.as_of(), dict.fromkeys(product(MEMBERS, ASSETS), -PLENTY)
        for member in MEMBERS:
            for asset, amount in (
                *((each.security, each.quantity) for each in state.holdings(member)),
                *((each.currency, each.balance.total) for each in state.balances(member)),
                *((each.asset, each.net) for each in state.obligations(member)),
            ):
                totals[member, asset] += Fraction(amount)
        return totals


@pytest.mark.parametrize("order", range(2))
@pytest.mark.parametrize("story", range(STORIES))
def test_any_order_of_trades_actions_and_corrections_gives_the_reckoned_totals(story, order, record_property):
    chance, house = Random(story), House()
    trades = [a_trade(chance, trade_no) for trade_no in range(1, 9)]
    facts = [(trade.traded_at.date(), house.accept, trade) for trade in trades]
    for kind, how_many in (("SPLIT", 3), ("DIVIDEND_PAYMENT", 2), ("SPIN_OFF", 1)):
        for day in chance.sample(range(5), how_many):
            versions = list(announcements(chance, kind, day))
            facts += [(DAYS[day + 1], house.announce, f"{kind[:4]}{day}", versions)] * len(versions)

    chance, steps, compared = Random(f"{story} {order}"), {day: [] for day in DAYS}, 0
    for earliest, *step in facts:
        possible = DAYS[DAYS.index(earliest) :]
        steps[chance.choice([earliest, chance.choice(possible)])].append(step)
    with house.register as register:
        for day, todays in steps.items():
            house.now = dt.datetime.combine(day, dt.time(23, 59, 59), ASTANA)
            todays += [(house.settle, pool) for pool in "CCD" if chance.random() < 0.5]
            chance.shuffle(todays)
            if day == DAYS[-1]:
                todays += [(house.settle, pool) for pool in "CD"]
            for step, *arguments in todays:
                step(*arguments)
                assert house.found() == house.reckoned()
                compared += len(MEMBERS) * len(ASSETS)
            assert projections.house_book(register).balanced
            assert not list(projections.unmatched(register))

        assert not any(register.as_of().obligations(member) for member in MEMBERS)
        assert not projections.verify(register).problems
        assert not list(replay(register))
    record_property("comparisons", compared)
