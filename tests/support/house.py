"""A house with three members that trade with each other, on a clock that the test sets and processes can share."""

import datetime as dt
from contextlib import contextmanager
from itertools import count

import pytest

from clearing_register.adapters import open_register, replay
from clearing_register.domain import ASTANA, Rejected, commands
from clearing_register.projections import house_book, unmatched, verify

MEMBERS = ("ALFAK", "BETAK", "GAMAK")
MON, TUE, WED, THU, FRI, SAT, SUN, NEXT_MON, NEXT_TUE = (dt.date(2026, 3, day) for day in range(2, 11))


def moment(day, time="12:00"):
    return dt.datetime.combine(day, dt.time.fromisoformat(time), ASTANA)


def moving_in(member):
    """A member with the TCAs OWN1, which pays fees, and OWN2. They can trade at once."""
    since = {"member": member, "registered_on": dt.date(2020, 1, 10)}
    firm = {"name": f"Example Firm {member}", "identification": f"TIN{int.from_bytes(member.encode()):012}"}
    return [
        commands.MoveInMember(**since, **firm, country="398"),
        commands.MoveInTca(**since, tca="OWN1", type="p", pays_fees=True),
        commands.MoveInTca(**since, tca="OWN2", type="p", pays_fees=False, commission_tca="OWN1"),
    ]


def both_sides(trade_no, buyer, seller, quantity=10, due=TUE, **more):
    """ACME at 10 USD on OWN1, unless `more` says otherwise. With a `rate` it is a repo."""
    kind = commands.AcceptRepo if "rate" in more else commands.AcceptAgreement
    terms = {"tca": "OWN1", "security": "ACME", "price": 10, "currency": "USD"} | more
    sides = [(member, side) for member, side in ((buyer, "B"), (seller, "S")) if member]
    return [
        kind(member=each, side=side, trade_no=trade_no, quantity=quantity, due=due, **terms) for each, side in sides
    ]


def credit(member, asset, amount, reference, tca="OWN1"):
    where = {"member": member, "tca": tca, "reference": reference}
    if asset == "USD":
        return commands.DepositFunds(**where, currency=asset, amount=amount)
    return commands.PostSecurities(**where, security=asset, side="credit", quantity=amount)


class House:
    """It starts at noon on Tuesday 3 March 2026, with the securities ACME and NEWCO."""

    def __init__(self, store=":memory:", members=MEMBERS):
        self.store, self.now, self._numbers = store, moment(MON), count(1)
        self.register = open_register(store, sandbox=True, clock=lambda: self.now)
        self.register.execute_all(commands.RegisterSecurity(security=code, name=code) for code in ("ACME", "NEWCO"))
        for member in members:
            self.admit(member)
        self.on(TUE)

    def __enter__(self):
        return self

    def __exit__(self, failure, *_):
        """Whatever a test did, the log must verify and replay."""
        with self.register:
            if failure is None:
                assert verify(self.register).problems == ()
                assert [str(each) for each in replay(self.register)] == []

    def on(self, day, time="12:00"):
        self.now = moment(day, time)
        return self

    @property
    def state(self):
        return self.register.as_of()

    def admit(self, member, *more):
        self.register.execute_all([*moving_in(member), *more])

    def do(self, command, request_id=None, **fields):
        return self.register.execute(getattr(commands, command)(**fields), request_id=request_id)

    def trade(self, *terms, **more):
        """Accept a buyer's and a seller's side, either of which may be None, and return the trade's number."""
        number = next(self._numbers)
        self.register.execute_all(both_sides(number, *terms, **more))
        return number

    def give(self, member, tca="OWN1", **assets):
        for asset, amount in assets.items():
            self.register.execute(credit(member, asset, amount, f"R{next(self._numbers)}", tca))

    def covered_trade(self, buyer, seller, quantity=10, *terms, **more):
        self.give(buyer, USD=10 * quantity)
        self.give(seller, ACME=quantity)
        return self.trade(buyer, seller, quantity, *terms, **more)

    def held(self, member, tca="OWN1"):
        """The assets of which a TCA has any."""
        state = self.state
        held = {each: state.holding(member, tca, each) for each in ("ACME", "NEWCO")}
        held["USD"] = state.balance(member, tca, "USD").total
        return {asset: amount for asset, amount in held.items() if amount}

    def owed(self, member, asset="ACME"):
        """The open nets in an asset that are not zero, by due date."""
        nets = {}
        for each in self.state.obligations(member):
            if each.asset == asset:
                nets[each.due] = nets.get(each.due, 0) + each.net
        return {due: net for due, net in nets.items() if net}

    def book(self, asset, **period):
        [row] = (row for row in house_book(self.register, **period).rows if row.asset == asset)
        return row

    def is_balanced(self):
        return house_book(self.register, since=MON).balanced and not list(unmatched(self.register))

    @contextmanager
    def refusing(self, code, field=None):
        """A block that must be refused, and change nothing."""
        before = self.state.position
        with pytest.raises(Rejected) as caught:
            yield caught
        assert (caught.value.code.name, caught.value.field) == (code, field)
        assert self.state.position == before
