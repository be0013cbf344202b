"""A member that can trade: on Tuesday 3 March 2026 at noon, with three TCAs, two clients and four securities."""

import datetime as dt
from collections import Counter
from itertools import count

from clearing_register import projections
from clearing_register.adapters import to_xml
from clearing_register.domain import commands

from .having import Having
from .report_xml import parsed

MON, TUE, WED, THU, FRI, SAT = (dt.date(2026, 3, day) for day in range(2, 8))
NEXT_MON, NEXT_TUE = dt.date(2026, 3, 9), dt.date(2026, 3, 10)

DIVIDEND = {"type": "DIVIDEND_PAYMENT", "per_security": "0.5", "currency": "USD"}
SPIN_OFF = {"type": "SPIN_OFF", "per_security": "0.1", "new_security": "NEWCO"}
SPLIT = {"type": "STOCK_SPLIT", "old": 1, "new": 3}
CONSOLIDATION = {"type": "REVERSE_SPLIT", "old": 10, "new": 1}
REPO = {"due": TUE, "second_due": NEXT_TUE, "rate": 0}


class Market:
    """OWN1 pays fees, and is CL1's commission TCA. SEP is for the client BOB alone."""

    def __init__(self, scenario):
        self.scenario, self.register, self._numbers = scenario, scenario.register, count(1)
        person = {"operation": "A", "type": "7A", "country": "398"}
        people = ({"short_code": code, "identification": f"N{code.upper()}", **person} for code in ("Ann", "BOB"))
        scenario.accept("CLIENTS", *people)
        self.do("ConfirmClientDocuments", short_codes=["ANN", "BOB"])
        scenario.accept(
            "TCA_REGISTER",
            {"tca": "OWN1", "type": "p", "pays_fees": True, "trading_account": "DEPO1"},
            {"tca": "CL1", "type": "c", "pays_fees": False, "commission_tca": "OWN1"},
            {"tca": "SEP", "type": "c", "pays_fees": False, "client": "BOB", "separate_client": True},
        )
        self.house("RegisterSecurity", security="ACME", name="Acme & Sons", isin="US0000000002")
        self.house("RegisterSecurity", security="NEWCO", name="Newco")
        self.house("RegisterSecurity", security="BOND", name="Bond", board="EBOND", price_type="PERC", face_value=1000)
        pair = {"board": "CRCY_F", "base": "USD", "price_currency": "KZT"}
        self.house("RegisterSecurity", security="USD/KZT", name="Dollar", **pair)
        scenario.next_day("12:00")

    def on(self, day, time="12:00"):
        self.scenario.at(f"{day} {time}")
        return self

    @property
    def state(self):
        return self.scenario.state

    def do(self, command, **fields):
        return self.house(command, **{"member": "ALFAK"} | fields)

    def house(self, command, **fields):
        return self.scenario.execute(getattr(commands, command)(**fields))

    def reference(self):
        return f"R{next(self._numbers)}"

    def terms(self, side="B", quantity=10, price=10, due=WED, **more):
        usual = {
            "member": "ALFAK",
            "trade_no": next(self._numbers),
            "tca": "OWN1",
            "security": "ACME",
            "currency": "USD",
        }
        return usual | {"side": side, "quantity": quantity, "price": price, "due": due} | more

    def trade(self, *terms, **more):
        """Accept an agreement, or with a `rate` a repo, and return its view."""
        fields = self.terms(*terms, **more)
        self.house("AcceptRepo" if "rate" in fields else "AcceptAgreement", **fields)
        return self.state.agreement("ALFAK", fields["trade_no"], fields["side"])

    def again(self, view):
        return self.state.agreement("ALFAK", view.trade_no, view.side)

    def cancel(self, view):
        self.do("CancelAgreement", trade_no=view.trade_no, side=view.side, reason="Entered twice")

    def settle(self, **fields):
        return self.do("SettleObligations", **fields)

    def deposit(self, amount, tca="OWN1", currency="USD"):
        return self.scenario.deposit(tca, amount, currency)

    def hold(self, quantity, tca="OWN1", security="ACME", side="credit", **more):
        fields = {"tca": tca, "security": security, "side": side, "quantity": quantity}
        return self.do("PostSecurities", reference=self.reference(), **fields | more)

    def act(self, type, record_date=WED, due=FRI, **more):
        usual = {"reference": self.reference(), "security": "ACME", "payment_date": THU}
        self.do("ApplyCorporateAction", **(fields := usual | more), type=type, record_date=record_date, due=due)
        return fields["reference"]

    def cash(self, tca="OWN1", currency="USD"):
        return self.state.balance("ALFAK", tca, currency).total

    def holding(self, tca="OWN1", security="ACME"):
        return self.state.holding("ALFAK", tca, security)

    def obligations(self):
        return self.state.obligations("ALFAK")

    def claims(self, asset="ACME", **where):
        """The open nets in an asset by due date, less days that come to nothing. What the member owes is negative."""
        by_day = Counter()
        for each in self.obligations():
            if each == Having(asset=asset, **where):
                by_day[each.due] += each.net
        return {day: net for day, net in by_day.items() if net}

    def xml(self, report, day=None, **options):
        """Valid against its XSD."""
        return parsed(to_xml(getattr(projections, report)(self.register, "ALFAK", day, **options)))

    def rows(self, report, day=None, tag="RECORDS", **where):
        """Each `tag` element's attributes, with those of the elements around it."""
        found = []
        for element in self.xml(report, day).iter(tag):
            levels = [element, *element.iterancestors()]
            found.append({name: value for level in reversed(levels) for name, value in level.attrib.items()})
        return [row for row in found if where.items() <= row.items()]
