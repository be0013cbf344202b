"""Commands of every kind, drawn from so few names and figures that many of them meet."""

import datetime as dt
from contextlib import suppress
from itertools import count

from clearing_register.adapters import Gateway
from clearing_register.domain import Rejected, commands

from .lifecycles import BROKER, account, rouble_account

KINDS = [getattr(commands, name) for name in commands.__all__ if name != "Command"]
MEMBERS = ("ALFAK", "BETAK")
TCAS, CLIENTS, SECURITIES = ("T1", "T2", "T3"), ("C1", "C2", "C3", "C4"), ("ACME", "EXMP")
PERSONS = [("7A", "N1"), ("7A", "N2"), ("7", BROKER), ("7", "TIN990140000009")]

# Those that stop much else come seldom. A kind that has not gone through yet is tried far more often.
_WEIGHTS = {"SuspendMember": 0.2, "ResumeMember": 2, "TerminateMember": 0}
_WEIGHTS |= dict.fromkeys(["WithdrawCollateral", "RegisterClient", "LinkAccount", "AcceptAgreement"], 3)


class Walk:
    """`accepted` has the kinds that went through."""

    def __init__(self, its, random):
        self._its, self._random, self._numbers = its, random, count(1)
        self.accepted = set()
        self._move_in("BETAK")
        for member in MEMBERS:
            self._run(commands.RegisterSwiftAccount(member=member, **account("2")))
            for code in TCAS[:2]:
                self._run(commands.RegisterTca(member=member, tca=code, type="p", pays_fees=True))
                its.deposit(code, 500, member=member)
                its.deposit_securities(code, 500, "ACME", member=member)

    def step(self):
        """A batch, or one of the things that take more than a command."""
        random, its = self._random, self._its
        chance = random.random()
        if chance < 0.04:
            its.next_trading_day("10:00")
        elif chance < 0.06:
            Gateway(its.register).receive(b"%PDF-1.4", f"LETTER_{next(self._numbers)}.pdf", "ALFAK@REGISTER")
        elif chance < 0.065:
            self._write_under_a_wrong_clock()
        elif chance < 0.07:
            self._move_in(f"M{next(self._numbers) % 1000}K")
        else:
            weights = [_WEIGHTS.get(kind.__name__, 1) * (1 if kind in self.accepted else 5) for kind in KINDS]
            with suppress(Rejected):
                self._run(*map(self._command, random.choices(KINDS, weights, k=random.choice([1, 1, 1, 2]))))

    def terminate(self, member):
        self._run(commands.TerminateMember(member=member))

    def _run(self, *batch):
        self._its.register.execute_all(batch)
        self.accepted.update(map(type, batch))

    def _move_in(self, member):
        since, today = {"member": member, "registered_on": dt.date(2020, 1, 1)}, self._its.today
        cash = {"member": member, "tca": "T3", "currency": "USD"}
        repo = {"trade_no": 1, "side": "B", "security": "ACME", "price": 1, "quantity": 4, "rate": 1, "due": today}
        self._run(
            commands.RegisterSecurity(security="ACME", name="Example"),
            commands.MoveInMember(**since, name="Example", identification="TIN1", country="398"),
            commands.MoveInClient(**since, short_code="C1", type="7", identification=BROKER, country="398"),
            commands.MoveInTca(**since, tca="T3", type="p", pays_fees=False),
            commands.MoveInSwiftAccount(member=member, account="EXMPKZKA_1", **account("1", default=True)),
            commands.MoveInRoubleAccount(member=member, account="OLD", **rouble_account()),
            commands.PostSecurities(
                member=member, tca="T3", security="ACME", side="credit", quantity=500, reference="S"
            ),
            commands.MoveInBalance(**cash, amount=100),
            commands.MoveInRepo(**cash, **repo, second_due=self._its.state.next_trading_day(today)),
        )

    def _write_under_a_wrong_clock(self):
        now = self._its.now
        with suppress(Rejected):
            self._its.next_trading_day("10:00")
            self._run(self._command(commands.AcceptAgreement, member="ALFAK"))
            self._its.at(now)
            self._run(commands.CorrectClock(journal="ALFAK", reason="Ahead"))
        self._its.at(now)

    def _command(self, kind, **given):
        pick, state, today = self._random.choice, self._its.state, self._its.today
        member = given.get("member") or pick(MEMBERS)
        [other] = set(MEMBERS) - {member}
        later = [today, following := state.next_trading_day(today), state.next_trading_day(following)]
        person, yesterday, number = pick(PERSONS), today - dt.timedelta(days=1), next(self._numbers)
        values = {
            **account(pick("123")),
            **dict.fromkeys(["tca", "from_tca"], pick(TCAS)),
            **dict.fromkeys(["name", "reason"], "Example"),
            **dict.fromkeys(["amount", "quantity", "price", "rate"], pick([1, 4, 60])),
            **dict.fromkeys(["default", "open", "pays_fees", "allow_debt", "allow_imbalance"], pick([True, False])),
            **dict.fromkeys(["recipient", "sender"], other),
            **dict.fromkeys(["recipient_tca", "sender_tca"], "T1"),
            "member": member,
            "journal": member,
            "to_tca": pick(TCAS),
            "from_currency": "USD",
            "to_currency": "EUR",
            "account": f"EXMPKZKA_{pick('123')}",
            "short_code": pick(CLIENTS),
            "short_codes": [pick(CLIENTS)],
            "client": pick([None, None, *CLIENTS[:2]]),
            "type": "p",
            "identification": person[1],
            "country": "398",
            "reference": f"R{number}",
            "document_no": pick(self._documents(kind, member) or ["ALFAK-1-1"]),
            "number": pick([each.number for each in state.unhandled_correspondence("ALFAK")] or ["ALFAK-1-1"]),
            "security": pick(["ACME", *SECURITIES]),
            "asset": "ACME",
            "isin": "US0000000002",
            "trade_no": self._random.randint(2, 12),
            "side": pick("BS"),
            "due": pick(later[:2]),
            "second_due": later[2],
            "clearing_fee": pick([None, 1]),
            "day": yesterday,
            "operation": 36,
            "commission": 0,
            "discount": 10,
            "items": [pick([1, 2])],
            "required": False,
        }
        values |= self._own_values(kind.__name__, member, person, number, yesterday, later)
        fields = {name: value for name, value in values.items() if name in kind.model_fields}
        return kind(**fields | given)

    def _own_values(self, name, member, person, number, yesterday, later):
        pick = self._random.choice
        if name.endswith("Action"):
            split = {"type": "STOCK_SPLIT", "old": 1, "new": 2}
            figures = pick([split, {"type": "DIVIDEND_PAYMENT", "per_security": pick([0, 1, 2])}])
            corrects = pick([None, "A1", "A2"])
            named = {"reference": f"R{number}" if corrects else pick(["A1", "A2", f"R{number}"]), "corrects": corrects}
            dates = {
                "record_date": yesterday,
                "payment_date": yesterday,
                "currency": None if figures is split else "USD",
            }
            return figures | named | dates
        if name == "ActivateClient":
            booked = [each.short_code for each in self._its.state.short_codes(member) if each.status == "booked"]
            return {"type": person[0], "name": None, "short_code": pick(booked or CLIENTS)}
        if name == "BookShortCode":
            return {"short_code": pick([*CLIENTS, f"B{number}"])}
        if name == "DeleteTca":
            return {"tca": pick([each.tca for each in self._its.state.tcas(member)])}
        if name == "UnlinkAccount":
            links = [(each.account, tca) for each in self._its.state.accounts(member) for tca in each.tcas]
            return dict(zip(["account", "tca"], pick(links or [()]), strict=False))
        if "MemberTransfer" in name:
            return {"tca": "T1", "amount": 1}
        if name.endswith("Client"):
            return {"type": person[0], "name": None}
        if name.startswith("Post"):
            return {"side": pick(["debit", "credit"])}
        if name.startswith("Accept"):
            return {"type": None, "amount": None}
        return {
            "RegisterMember": {"member": f"N{number % 1000}K", "identification": "TIN1"},
            "UpdateMember": {"identification": "TIN2", "edms_code": pick(["ALFAK", "BETAK", "SPARE"])},
            "RegisterRoubleAccount": rouble_account(currency="RUB"),
            "RegisterSwiftAccount": {"currency": pick(["USD", "USD", "EUR"])},
            "OpenTca": {"type": "x", "tca": f"X{number}"},
            "SetTradingDay": {"day": later[2] + dt.timedelta(days=700)},
            "SetOpenObligations": {"open": False},
            "SetMarginCall": {"amount": 0},
            "CancelWithdrawal": {"amount": None},
        }.get(name, {})

    def _documents(self, kind, member):
        state = self._its.state
        if kind is commands.ReverseEntry:
            return [f"{member}-{self._random.randint(3, 9)}-1"]
        found = state.transfers(member) if kind is commands.CancelMemberTransfer else state.orders(member)
        wanted = "settled" if kind is commands.ReturnWithdrawal else "pending"
        return [each.document_no for each in found if each.status == wanted or self._random.random() < 0.1]
