"""A seeded walk through the trade side: mostly sound commands, some with one fault, and amounts at the boundaries."""

import datetime as dt
from fractions import Fraction
from itertools import count
from random import Random

from support.clearing_actions import CURRENCIES, INCOMES, SPLITS, in_units
from support.clearing_market import ACCOUNT, SECURITIES, new_client, order
from support.clearing_reckoning import DAY, TRADING_FEES, summed
from support.clearing_reports import FEES

HELD = ("ACME", "SPUN", "BOND", "KOBE")
POOLS = "CCCCAD"


class Walk:
    """If `in_step`, both sides of a trade fare alike and only the market settles. Otherwise each goes its own way."""

    def __init__(self, market, seed, in_step):
        self.market, self.do, self.in_step = market, market.do, in_step
        self.chance, self.numbers = Random(seed), count(10)
        self.pick, self.actions, self.members = self.chance.choice, [], market.members

    def run(self, days, steps):
        weights = {
            self.trade: 16, self.settle: 12, self.corporate_action: 7, self.correction: 4, self.cancel: 4,
            self.determine: 3, self.move_securities: 3, self.deposit: 2, self.withdraw: 4, self.charge: 4,
            self.value: 4, self.change_terms: 5, self.come_and_go: 4, self.mixed_batch: 3, self.reverse: 3,
            self.default_fund: 2,
        }  # fmt: skip
        for day in range(days):
            if day == days // 2:
                self.do(order("TerminateMember", self.members[-1]))
            busy = self.market.trading_day() == self.market.today
            for step in self.chance.choices(list(weights), list(weights.values()), k=steps if busy else steps // 4):
                step()
            if self.in_step:
                self.market.check_the_house_is_flat()
            self.market.next_day()

    def settle_everything(self):
        while dues := [each.due for books in self.market.model.books.values() for each in books.open_obligations()]:
            while self.market.today < max(dues) or self.market.trading_day() != self.market.today:
                self.market.next_day()
            for pool in "CAD":
                self.cure(self.members, pool)
                assert self.do(order("SettleMarket", pool=pool, allow_imbalance=not self.in_step))
        self.market.next_day()

    # Choices

    def one_in(self, times):
        return self.chance.randrange(times) == 0

    def books(self, member):
        return self.market.model.books[member]

    def number(self, most, places):
        return Fraction(self.chance.randint(1, most * 10**places), 10**places)

    def amount(self, asset, most=2000):
        return self.number(most, 0 if asset == "JPY" else 2 if asset in CURRENCIES else self.pick([0, 0, 0, 8]))

    def near(self, limit, asset):
        """The limit, the least bit more, or less."""
        least = Fraction(1, 1 if asset == "JPY" else 100)
        return max(self.pick([limit, limit, limit + least, in_units(Fraction(limit) / 3, asset)]), least)

    def reference(self):
        return "AGAIN" if self.one_in(12) else f"R{next(self.numbers)}"

    def tca(self, member):
        books = self.books(member)
        return self.pick(
            [each for each in books.tcas if each != books.fund]
            if self.one_in(15)
            else [each for each in books.live_tcas() if books.tcas[each].type not in "ge"]
        )

    def send(self, pair):
        """The members' commands: as one batch, or else one by one and perhaps only one."""
        if self.in_step or self.one_in(2):
            return self.do(*pair)
        return [self.do(each) for each in pair if not self.one_in(8)]

    # Agreements

    def trade(self):
        self.send(self.both_sides())

    def both_sides(self):
        security = self.pick([*SECURITIES, "ACME", "ACME", "BOND"])
        listed, ahead = self.market.model.securities[security], self.pick([0, 0, 0, 1, 2])
        terms = {
            "trade_no": next(self.numbers),
            "security": security,
            "currency": listed.currency,
            "price": self.pick([Fraction(10), Fraction("20.005"), 1 + self.number(120, 2), 1 + self.number(120, 8)]),
            "quantity": self.pick([Fraction(1), Fraction(10), 1 + self.amount(listed.asset, 200)]),
            "due": self.market.trading_day(ahead),
            "pool": self.pick(POOLS),
        }
        if self.one_in(4):
            terms["traded_at"] = self.market.model.now - self.pick([dt.timedelta(hours=1), DAY, 3 * DAY])
            terms["due"] = self.pick([terms["due"], terms["traded_at"].date()])
        if self.one_in(8):
            terms |= {"currency": "KZT", "amount": 100 + self.amount("KZT")}
        if listed.face:
            terms["accrued_interest"] = self.number(9, 2) - 3
        if repo := self.one_in(2):
            terms["second_due"] = self.market.trading_day(ahead + self.pick([0, 1, 2, 3, 4]))
            terms["rate"] = self.pick([Fraction(0), -self.number(5, 2), self.number(30, 2), self.number(30, 8)])
            if listed.face:
                terms["second_accrued_interest"] = self.number(9, 2) - 3
            if "amount" in terms or self.one_in(10):
                terms["second_amount"] = 100 + self.amount(terms["currency"])
        if self.one_in(7):
            terms |= self.fault(terms)
        name = "AcceptRepo" if repo else "AcceptAgreement"
        return [
            order(name, member, side=side, **self.own_terms(member, terms["currency"]) | terms)
            for member, side in zip(self.chance.sample(self.members, 2), "BS", strict=True)
        ]

    def own_terms(self, member, currency):
        tca, clients = self.tca(member), list(self.books(member).clients)
        client = self.pick([None, "ANN"] if tca == "APART" else [None, *clients])
        fees = {name: self.amount(currency, 9) for name in TRADING_FEES if self.one_in(3)}
        return {"tca": tca, "client": client, "type": 2 if self.one_in(6) else None} | fees

    def fault(self, terms):
        """A change that the rules refuse, or that they refuse for some securities or TCAs."""
        today, used = self.market.today, [number for number, _ in self.books(self.members[0]).agreements]
        faults = [
            {"trade_no": self.pick(used or [1])},
            {"due": today + (5 - today.weekday()) % 7 * DAY},
            {"due": today - DAY},
            {"traded_at": self.market.model.now + dt.timedelta(minutes=1)},
            {"security": "NONE"},
            {"client": self.pick(["NONE", "BOB"])},
            {"currency": self.pick(CURRENCIES), "amount": self.pick([None, Fraction(50), Fraction("50.5")])},
            {"accrued_interest": Fraction(1)},
            {"quantity": Fraction(self.pick(["7.5", "7.125"]))},
            {"exchange_fee": Fraction("0.5")},
        ]
        if "rate" in terms:
            faults += [{"second_due": terms["due"] - DAY}, {"amount": Fraction(70), "second_amount": None}]
        return self.pick(faults)

    def cancel(self):
        self.send(self.cancellations())

    def cancellations(self):
        known = self.books(self.pick(self.members)).agreements
        still_open = [key for key, each in known.items() if each.parts[-1].payment.open]
        trade_no, _ = self.pick((list(known) if self.one_in(4) else still_open[-4:]) or [(1, "B")])
        sides = [
            (each, side) for each in self.members for side in "BS" if (trade_no, side) in self.books(each).agreements
        ]
        return [
            order("CancelAgreement", member, trade_no=trade_no, side=side, reason="Entered in error")
            for member, side in sides or [(self.members[0], "B")]
        ]

    # Sessions

    def session(self):
        return {
            "pool": self.pick(POOLS),
            "due_by": self.market.today + self.pick([-1, -1, 2]) * DAY if self.one_in(4) else None,
        }

    def determine(self):
        if self.one_in(2):
            self.do(order("DetermineMarket", **self.session()))
        else:
            member = self.pick(self.members)
            self.do(order("DetermineObligations", member, tca=self.pick([None, self.tca(member)]), **self.session()))

    def settle(self):
        session, allow_debt = self.session(), self.one_in(3)
        if self.in_step or self.one_in(4):
            members, name, more = self.members, "SettleMarket", self.imbalance(**session)
        else:
            members, name = [self.pick(self.members)], "SettleObligations"
            more, session["tca"] = {"member": members[0]}, self.tca(members[0]) if self.one_in(3) else None
        if not self.one_in(5):
            self.cure(members, **session, cash=not allow_debt and not self.one_in(6), nearly=self.one_in(6))
        self.do(order(name, allow_debt=allow_debt, **session | more))

    def imbalance(self, pool, due_by=None):
        """Any, none, or the one that is there, perhaps less an asset."""
        if self.in_step or self.one_in(2):
            return {"allow_imbalance": not self.in_step and self.one_in(2)}
        due = [each for member in self.members for each in self.books(member).due_now(pool, due_by=due_by)]
        sums = summed((each.asset, each.amount) for each in due if each.type != "FEE")
        return {"expected_imbalance": dict(list(sums.items())[self.one_in(3) :])}

    def cure(self, members, pool, tca=None, due_by=None, cash=True, nearly=False):
        """Bring in exactly what is missing, or `nearly`: one of the sums falls short by the least that it can."""
        missing = []
        for member in members:
            books = self.books(member)
            for (code, asset), (net, shortage) in books.nets(pool, tca, due_by).items():
                if shortage and (cash or asset not in CURRENCIES):
                    missing.append([member, code, asset, books.reserved(code, asset) - books.held[code, asset] - net])
        if nearly and missing:
            one = self.pick(missing)
            one[3] -= Fraction(1, {"JPY": 1, "USD": 100, "KZT": 100}.get(one[2], 10**8))
        if top_ups := [self.market.top_up(*each) for each in missing if each[3] > 0]:
            assert self.do(*top_ups)

    def mixed_batch(self):
        """Each command must see those before it, although they are of different kinds."""

        def sessions():
            if self.in_step:
                return [order("SettleMarket", pool=self.pick(POOLS), allow_debt=True)]
            name, pool = self.pick(["DetermineObligations", "SettleObligations"]), self.pick(POOLS)
            more = {"allow_debt": True} if name == "SettleObligations" else {}
            return [order(name, member, pool=pool, **more) for member in self.members]

        def undone():
            pair = self.both_sides()
            keys = [{name: fields[name] for name in ("member", "trade_no", "side")} for _, fields in pair]
            return pair + [order("CancelAgreement", **key, reason="Entered in error") for key in keys]

        def covered():
            pair = self.both_sides()
            asset = self.market.model.securities.get(pair[0][1]["security"], self.market.model.securities["ACME"]).asset
            cover = [self.market.top_up(each["member"], each["tca"], asset, Fraction(300)) for _, each in pair]
            return pair + cover + sessions()

        def action():
            return self.announcements(self.new_action())

        kinds = self.chance.sample([*[self.both_sides] * 2, self.cancellations, sessions, undone, covered, action], 3)
        self.do(*(each for kind in kinds for each in kind()))

    # Corporate actions

    def corporate_action(self):
        again = self.actions and self.one_in(10)
        self.send(
            self.announcements(self.actions[-1] | {"reference": self.reference()} if again else self.new_action())
        )

    def new_action(self):
        kind, today = self.pick([*INCOMES, *SPLITS, *SPLITS, INCOMES[0], "SPIN_OFF"]), self.market.today
        action = {
            "reference": self.reference(),
            "type": kind,
            "security": "BOND" if kind == "COUPON_PAYMENT" else self.pick(["ACME", "ACME", "ACME", "KOBE", "BOND"]),
            "record_date": today - (0 if self.one_in(15) else self.pick([1, 1, 1, 2, 3])) * DAY,
            "payment_date": today - self.pick([0, 1, 2]) * DAY,
        }
        lent = [each for each in self.books(self.members[0]).parts() if each.number == 2 and each.payment.open]
        lent = [each.agreement.terms.asset for each in lent if each.agreement.parts[0].payment.performed]
        if kind in INCOMES and (lent := [each for each in lent if each in HELD]):
            action["security"] = self.pick(lent)
        if kind == "SPIN_OFF" or (kind in INCOMES and self.one_in(4)):
            action["new_security"] = "SPUN" if kind == "SPIN_OFF" else self.pick(["SPUN", action["security"]])
        elif kind in INCOMES:
            action["currency"] = self.pick(["USD", "USD", "JPY"])
        self.actions.append(action | self.figures(action, nothing=self.one_in(15)))
        return self.actions[-1]

    def correction(self):
        applied = [each for each in self.actions if each["reference"] in self.books(self.members[0]).announced]
        if applied:
            action = self.pick(applied[-5:])
            named = {"reference": f"R{next(self.numbers)}", "corrects": action["reference"]}
            if self.one_in(8):
                named |= self.pick([{"corrects": "NONE"}, {"record_date": action["record_date"] - DAY}])
            self.actions.append(action | {"reference": named["reference"]})
            figures = self.figures(action, nothing=self.one_in(4)) if not self.one_in(4) else {}
            self.send(self.announcements(action | named | figures | {"payment_date": self.market.today - DAY}))

    def figures(self, action, nothing):
        kind, fractions = action["type"], {}
        if kind in SPLITS or "new_security" in action:
            price, currency = self.pick([(None, None), (self.number(90, 3), self.pick(["USD", "JPY"]))])
            fractions = {"fraction_price": price, "currency": currency}
        if kind in SPLITS:
            fewer, more = (2, 2) if nothing else self.pick([(1, 2), (2, 3), (1, 3), (3, 7)])
            return fractions | ({"old": fewer, "new": more} if kind == "STOCK_SPLIT" else {"old": more, "new": fewer})
        each = self.pick([Fraction("0.125"), Fraction("0.001"), self.number(3, 2), self.number(3, 8)])
        tax = {"tax_rate": Fraction(self.pick(["0", "0.15", "0.3"]))} if kind in INCOMES else {}
        return {"per_security": Fraction(0) if nothing else each} | tax | fractions

    def announcements(self, action):
        """To some members one by one, with a TCA to fall back on, and then perhaps to the rest of the market."""
        due = self.market.today - DAY if self.one_in(8) else self.market.trading_day(self.pick([0, 0, 1, 2]))
        singly = self.members[: self.pick([0, 0, 1, len(self.members)])]
        more = {"due": due, "fallback_tca": self.pick([None, "OWN", "OWN"])}
        own = [order("ApplyCorporateAction", member, **action | more) for member in singly]
        return own if singly == self.members else [*own, order("ApplyMarketAction", **action, due=due)]

    # Cash, securities and fees

    def deposit(self):
        member, asset = self.pick(self.members), self.pick(CURRENCIES + HELD)
        self.do(self.market.top_up(member, self.tca(member), asset, self.amount(asset, 20_000)))

    def reverse(self):
        member = self.pick(self.members)
        if documents := list(self.books(member).documents):
            self.do(order("ReverseEntry", member, document_no=self.pick(documents), reason="Entered in error"))

    def default_fund(self):
        books = self.books(member := self.pick(self.members))
        if (held := books.held[books.fund, "USD"]) <= 0:
            amount = self.amount("USD")
            self.do(order("DepositDefaultFund", member, currency="USD", amount=amount, reference=self.reference()))
        elif self.do(
            order("WithdrawDefaultFund", member, currency="USD", amount=self.near(held, "USD"), account=ACCOUNT)
        ):
            assert self.do(order("SettleWithdrawal", member, document_no=list(self.books(member).orders)[-1]))
            self.do(order("ResumeMember", member))

    def something_held(self, member, assets):
        books = self.books(member)
        held = [
            (tca, asset)
            for (tca, asset), amount in books.held.items()
            if amount > 0 and asset in assets and tca != books.fund
        ]
        return self.pick(held or [("OWN", assets[0])])

    def move_securities(self):
        member = self.pick(self.members)
        tca, security = self.something_held(member, HELD)
        fields = {
            "security": self.pick(["NONE", "ACME_N"]) if self.one_in(10) else security,
            "side": self.pick(["debit", "debit", "credit"]),
            "quantity": self.near(self.books(member).held[tca, security], security),
            "operation": self.pick([1, 28]),
            "client": self.pick([None, None, "ANN", "BOB"]),
        }
        self.do(order("PostSecurities", member, reference=self.reference(), tca=tca, **fields))

    def withdraw(self):
        books = self.books(member := self.pick(self.members))
        if books.orders and self.one_in(3):
            name, reason = self.pick([("SettleWithdrawal", None), ("FailWithdrawal", "The bank declined")])
            self.do(order(name, member, document_no=self.pick(list(books.orders)), reason=reason))
            return
        tca, currency = key = self.something_held(member, ("USD", "JPY"))
        amount = self.near(books.held[key] - books.reserved(*key) - books.blocked.get(key, 0), currency)
        self.do(order("WithdrawCollateral", member, tca=tca, currency=currency, amount=amount, account=ACCOUNT))

    def charge(self):
        member, currency = self.pick(self.members), self.pick(CURRENCIES)
        fee = {"reference": self.reference(), "currency": currency, "amount": self.amount(currency, 50)}
        if self.one_in(3):
            side, debt_type = self.pick([("credit", None), ("debit", None), ("debit", "BANK")])
            operation = self.pick([10, 11, 12, 13, 33, 9])
            self.do(
                order(
                    "PostEntry",
                    member,
                    tca=self.tca(member),
                    side=side,
                    operation=operation,
                    debt_type=debt_type,
                    **fee,
                )
            )
        else:
            operation = self.pick([33, 17, self.pick([each for each in FEES if each > 12])])
            vat, tca = self.pick([None, self.amount(currency, 6)]), self.pick([None, self.tca(member)])
            self.do(order("ChargeFee", member, operation=operation, tca=tca, vat=vat, **fee))

    def value(self):
        member, asset = self.pick(self.members), self.pick(CURRENCIES + HELD)
        discount = self.pick([Fraction(0), Fraction(100), self.number(60, 2), self.number(60, 2)])
        call = self.pick([Fraction(0), self.amount("USD")])
        tca, currency = self.something_held(member, CURRENCIES)
        self.do(order("SetCollateralPrice", asset=asset, price=self.number(90, 8), discount=discount))
        if self.one_in(2):
            self.do(order("SetMarginCall", member, tca=self.tca(member), amount=call, outstanding=self.one_in(3)))
        elif tca in ("OWN", "APART", "POOL"):
            self.do(order("SetBlockedCollateral", member, tca=tca, currency=currency, amount=self.amount(currency)))

    # What the trades depend on

    def change_terms(self):
        books, ahead = self.books(member := self.pick(self.members)), self.market.trading_day(2)
        payer, bond = self.pick([None, "OWN", "APART"]), {"face_value": Fraction(self.pick([500, 1000]))}
        changes = [
            order("ChooseFeeTiming", member, on_settlement_date=not books.fees_wait),
            order("ChooseFeeTiming", member, on_settlement_date=not books.fees_wait),
            order("ChooseInvoicedFees", member, items=self.pick([[2], [2, 4, 8], [1]]), currency="USD"),
            order("ResumeMember" if books.suspended else "SuspendMember", member),
            order("RegisterSecurity", security="BOND", name="BOND", **SECURITIES["BOND"] | bond),
            (
                "CorrectTca",
                {"member": member, "tca": "POOL", "pays_fees": False, "client": "BOB", "commission_tca": payer},
            ),
        ]
        if not self.market.model.holidays:
            changes.append(order("SetTradingDay", day=ahead, open=False))
        self.do(self.pick(changes))

    def come_and_go(self):
        """A TCA and a client that stay only for a while."""
        books, number = self.books(member := self.pick(self.members)), next(self.numbers)
        passing = [code for code in books.live_tcas() if code == "SIDE" or code.startswith("T")]
        guests = [code for code in books.clients if code.startswith("G")]
        if self.one_in(3):
            self.do(
                order("DeleteClient", member, short_code=guests[0])
                if guests
                else new_client(member, f"G{number}", number)
            )
        elif not passing:
            self.do(order("RegisterTca", member, tca=f"T{number}", type="p", pays_fees=False, commission_tca="OWN"))
        elif self.one_in(3) or all(each.tca != passing[0] for each in books.open_obligations()):
            self.wind_up(member, passing[0])

    def wind_up(self, member, tca):
        for currency in CURRENCIES:
            if (left := self.books(member).held[tca, currency]) and not self.one_in(8):
                entry = {"side": "debit" if left > 0 else "credit", "amount": abs(left), "operation": 9}
                self.do(
                    order("PostEntry", member, tca=tca, currency=currency, reference=f"R{next(self.numbers)}", **entry)
                )
        self.do(order("DeleteTca", member, tca=tca))
