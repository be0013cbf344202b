"""Dates decide: in whatever order trades, actions and corrections are keyed in, each member gets the same totals.

After every command, each member's holdings and open obligations add up to what the reckoning gives for the facts
known by then. And whichever sessions run, a member ends as a depository would leave it if each trade had been
delivered at once. Set CLEARING_REGISTER_WALKS=200 for a longer run.
"""

import datetime as dt
import os
from collections import Counter, defaultdict
from dataclasses import asdict, dataclass, replace
from fractions import Fraction
from itertools import product
from random import Random

import pytest

from clearing_register import projections
from clearing_register.adapters import open_register, replay
from clearing_register.domain import ASTANA, events
from support.clearing_actions import INCOMES, NEVER, SPLITS, Action, Delivery, counts, gives
from support.clearing_market import built

STORIES = int(os.environ.get("CLEARING_REGISTER_WALKS", 2))
MEMBERS = ("ALFAK", "BETAK", "GAMAK")
ASSETS = ("ACME", "SPUN", "USD", "JPY")
PLENTY = 10**16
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
        self.position, self.owed, self.delivered, self.moved = (
            0,
            defaultdict(list),
            defaultdict(list),
            defaultdict(list),
        )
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
        self._note_what_was_delivered()

    def _note_what_was_delivered(self):
        """The days on which entitlements were performed are facts, like those of the parts."""
        for position, event in self.register.events(after=self.position):
            self.position = position
            if isinstance(event, events.EntitlementArose) and event.side == "B" and event.obligation.asset == "ACME":
                self.owed[event.journal, event.obligation.tranche].append(event)
            elif isinstance(event, events.TrancheSettled):
                for row in self.owed[event.journal, event.tranche]:
                    number = Fraction(row.obligation.amount) * (1 if row.part == 1 else -1)
                    self.delivered[row.trade_no, row.part].append((row.action[:-2], self.now.date(), number))
            elif isinstance(event, events.SecuritiesPosted) and event.security == "ACME" and event.operation != 1:
                self.moved[event.journal].append((self.now.date(), Fraction(event.quantity)))

    def reckoned(self):
        totals, actions = Counter(), self.actions
        for trade, days in self.performed.items():
            earns_from = days[0] if trade.dues[1:] else trade.dues[0]
            for number, (sign, performed) in enumerate(zip((1, -1), days, strict=False), 1):
                facts = trade.traded_at.date(), performed, earns_from, self.delivered[trade.trade_no, number]
                part = Delivery(trade.security, trade.quantity, *facts)
                own = {trade.security: trade.quantity, "USD": -100 * trade.quantity}
                for claims in (own, *(gives(action, part, actions) for action in actions.values())):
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

    def check_the_totals(self):
        assert self.found() == self.reckoned()

    def check_the_balances(self):
        views = self.register.as_of().agreements(MEMBERS[0])
        assert all(part.balance >= 0 for each in views for part in (each.first, each.second) if part)


def run(house, trades, actions, chance, check):
    """Key in the facts in any order, between any sessions, and at last settle all. `check` follows each step."""
    facts = [(trade.traded_at.date(), house.accept, trade) for trade in trades]
    for name, versions in actions.items():
        facts += [(DAYS[DAYS.index(versions[0].record_date) + 1], house.announce, name, versions)] * len(versions)
    steps = {day: [] for day in DAYS}
    for earliest, *step in facts:
        possible = DAYS[DAYS.index(earliest) :]
        steps[chance.choice([earliest, chance.choice(possible)])].append(step)
    for day, todays in steps.items():
        house.now = dt.datetime.combine(day, dt.time(23, 59, 59), ASTANA)
        todays += [(house.settle, pool) for pool in "CCD" if chance.random() < 0.5]
        chance.shuffle(todays)
        if day == DAYS[-1]:
            todays += [(house.settle, pool) for pool in "CD"]
        for step, *arguments in todays:
            step(*arguments)
            check()
        assert projections.house_book(house.register).balanced
        assert not list(projections.unmatched(house.register))
    assert not any(house.register.as_of().obligations(member) for member in MEMBERS)


def some_actions(chance):
    kinds = (("SPLIT", 3), ("DIVIDEND_PAYMENT", 2), ("SPIN_OFF", 1))
    days = [(kind, day) for kind, how_many in kinds for day in chance.sample(range(5), how_many)]
    return {f"{kind[:4]}{day}": list(announcements(chance, kind, day)) for kind, day in days}


@pytest.mark.parametrize("order", range(2))
@pytest.mark.parametrize("story", range(STORIES))
def test_any_order_of_trades_actions_and_corrections_gives_the_reckoned_totals(story, order):
    chance, house = Random(story), House()
    trades = [a_trade(chance, trade_no) for trade_no in range(1, 9)]
    with house.register as register:
        run(house, trades, some_actions(chance), Random(f"{story} {order}"), house.check_the_totals)
        assert not projections.verify(register).problems
        assert not list(replay(register))


def from_the_depository(moves, actions, earns_from=dt.date.min):
    """What the issuer gives, by asset, to a holder that got and gave up ACME on those days."""

    def held(action, others):
        counted = [each for each in others if counts(each, action)]
        moved = sum(number for day, number in moves if day <= action.record_date)
        earns = action.type not in INCOMES or earns_from <= action.record_date
        return earns * (moved + sum(each.rate * held(each, counted) for each in counted))

    given = Counter()
    for action in actions:
        given[action.asset] += action.rate * held(action, actions)
    return given


def without_rounding(chance, versions):
    """With figures that divide evenly, one payment date, and nothing due before it."""
    paid = versions[0].payment_date
    for each in versions:
        figures = {"payment_date": paid, "due": max(each.due, paid), "fraction_price": None, "tax_rate": Fraction(0)}
        if each.type in SPLITS:
            old, new = sorted((1, chance.choice([2, 5, 10]) if each.rate else 1), reverse=each.type == "REVERSE_SPLIT")
            figures |= {"old": old, "new": new}
        elif each.rate:
            figures["per_security"] = Fraction(chance.randint(1, 9), 10)
        yield replace(each, currency=each.currency if each.asset == each.currency else None, **figures)


@pytest.mark.parametrize("story", range(4 * STORIES))
def test_whichever_sessions_run_a_buyer_ends_as_if_it_had_held_the_securities_all_along(story):
    """The seller ends as if it had not, and a repo leaves nothing. A trade earns no income before it is due."""
    chance, house = Random(story), House()
    trades = [replace(a_trade(chance, n), security="ACME", quantity=Fraction(n * 10**6)) for n in range(1, 7)]
    actions = {name: list(without_rounding(chance, versions)) for name, versions in some_actions(chance).items()}
    with house.register:
        run(house, trades, actions, chance, house.check_the_balances)
        found, last = house.found(), list(house.actions.values())

    for member in MEMBERS:
        for asset, amount in from_the_depository(house.moved[member], last).items():
            found[member, asset] += amount
    all_along = dict.fromkeys(found, 0)
    for trade in (each for each in trades if not each.dues[1:]):
        gains = from_the_depository([(trade.traded_at.date(), trade.quantity)], last, earns_from=trade.dues[0])
        for asset, amount in (*gains.items(), ("ACME", trade.quantity), ("USD", -100 * trade.quantity)):
            all_along[trade.buyer, asset] += amount
            all_along[trade.seller, asset] -= amount
    assert found == all_along
