"""`diff` looks only at what can differ, and must give what a comparison of everything gives."""

import datetime as dt
from contextlib import suppress
from itertools import count, pairwise
from random import Random
from unittest.mock import patch

import pytest

from clearing_register.adapters.testing import Scenario
from clearing_register.domain import ClockError, Rejected, commands
from clearing_register.domain.values.clock import DAY
from clearing_register.projections import diff
from clearing_register.projections.audit import differences, narrowing
from support.audit_story import ACCOUNT, astana, fund, open_tca, person
from support.promises import FIXTURES
from support.released import opened_copy
from support.spb_clients import FOREIGN_BROKER, RUSSIAN, admit_brokers, admit_members, line

BROKER = "TIN990140000002"


def compared(register, start, end=None, member=None):
    found = list(diff(register, start, end, member))
    with patch.object(differences, "narrowed", lambda one, other, _: (one, other)):
        assert found == list(diff(register, start, end, member))
    return found


class Walk:
    """Whatever the rules refuse is simply not done."""

    def __init__(self, its, seed):
        self.its, self.chance, self.numbers, self.orders = its, Random(seed), count(1), ["ALFAK-1-1"]
        self.pick = self.chance.choice
        fund(its)
        open_tca(its, "OWN2")
        its.deposit_securities("OWN1", 10**6, "ACME")

    def do(self, name, /, **fields):
        return self.its.execute(getattr(commands, name)(member="ALFAK", **fields))

    def run(self, steps):
        """Return the moments passed."""
        moments = []
        for _ in range(steps):
            step = self.pick([*[self.client] * 4, self.money, self.trade, self.trade, self.terms, self.wait, self.wait])
            with suppress(Rejected, ClockError):
                step()
            moments.append(self.its.now)
        return sorted(set(moments))

    def client(self):
        code = self.pick(["C1", "c2", "C3", "C4", "C5", "BRK", "BRK", "SUB"])
        fields = person(code, self.pick(["N0000001", "N0000002"]), self.pick("AAAUD"))
        fields |= {
            "BRK": {"type": "7", "identification": BROKER},
            "SUB": {"type": "22", "identification": f"{BROKER}/N0001/860"},
        }.get(code, {})
        if fields["operation"] == "D":
            self.its.send("CLIENTS", short_code=code, operation="D")
        elif self.chance.random() < 0.3:
            self.its.send("CLIENT_BOOKING", short_code=code)
            self.its.send("CLIENT_ONLINE", fields | {"operation": "K"})
        else:
            self.its.send("CLIENTS", fields)
        self.do("ConfirmClientDocuments", short_codes=[code])

    def money(self):
        self.orders.append(self.do("WithdrawCollateral", tca="OWN1", account=ACCOUNT, currency="USD", amount=1))
        self.do(self.pick(["SettleWithdrawal", "StartPayment"]), document_no=self.pick(self.orders))

    def trade(self):
        number, today = next(self.numbers), self.its.today
        terms = {"trade_no": number, "tca": "OWN1", "side": "S", "security": "ACME", "currency": "USD", "price": 1}
        if number % 3:
            self.do("AcceptAgreement", **terms, quantity=1, due=today + self.pick([0, 1]) * DAY)
        else:
            self.do("AcceptRepo", **terms, quantity=1, due=today, second_due=today + self.pick([1, 3]) * DAY, rate=1)
        if number % 5 == 0:
            self.do("CancelAgreement", trade_no=number - 1, side="S", reason="A mistake")

    def terms(self):
        its, day = self.its, self.its.today + self.pick([0, 1, 2]) * DAY
        self.pick(
            [
                lambda: its.execute(commands.SetTradingDay(day=day, open=self.pick([True, False]))),
                lambda: its.execute(commands.SetTradingDay(day=day, open=False)),
                lambda: its.send("QUANTITY_26", tca="OWN2", currency="USD", amount=next(self.numbers)),
                lambda: its.send("TCA_DELETE", tca="OWN2"),
                lambda: self.do("UpdateMember", identification=self.pick(["TIN990140000008", "TIN990140000009"])),
                lambda: self.do(self.pick(["SuspendMember", "ResumeMember", "ResumeMember"])),
                self.wrong_clock,
            ]
        )()

    def wrong_clock(self):
        now = self.its.now
        with suppress(Rejected):
            self.its.at(now + 40 * DAY)
            self.client()
        self.its.at(now).execute(commands.CorrectClock(journal="ALFAK", reason="Ahead"))

    def wait(self):
        self.its.at(self.its.now + dt.timedelta(hours=self.pick([1, 14, 24])))
        self.do("SettleObligations")


@pytest.mark.parametrize("seed", range(3))
def test_any_two_moments_of_a_walk(seed):
    with Scenario() as its:
        moments = Walk(its, seed).run(100)
        pairs = [*pairwise(moments), *(Random(seed + n).sample(moments, 2) for n in range(5))]
        found = [each for pair in [*pairs, (its.now, its.now + 9 * DAY)] for each in compared(its.register, *pair)]

    assert {each.subject for each in found} >= {"short_code", "order", "agreement"}


@pytest.mark.parametrize("release", ["release-1.1", "release-1.2"])
@pytest.mark.parametrize("form", ["sqlite", "encrypted"])
def test_each_day_of_an_earlier_releases_store(release, form, request, tmp_path):
    request.param = form
    with opened_copy(FIXTURES / release, request, tmp_path, "2026-04-01 09:00") as old:
        moments = sorted({event.timestamp for _, event in old.events()})
        assert [each for pair in pairwise(moments) for each in compared(old, *pair)]


def changed(its, start, member="ALFAK"):
    return {(each.key, each.field, each.after) for each in compared(its.register, start, None, member)}


def test_a_code_falls_due_after_holidays_that_were_called_off():
    with Scenario() as its:
        for day in (3, 4, 5):
            its.execute(commands.SetTradingDay(day=dt.date(2026, 3, day), open=False))
        its.accept("CLIENTS", person("C1"), person("C2"))
        its.execute(commands.ConfirmClientDocuments(member="ALFAK", short_codes=["C2"]))
        for day in (3, 4, 5):
            its.execute(commands.SetTradingDay(day=dt.date(2026, 3, day), open=True))
        its.at("2026-03-06 00:00")

        assert changed(its, astana("2026-03-05 23:59")) == {("C2", "can_trade", True), ("C2", "stopped_because", None)}


def test_a_client_stops_trading_when_its_broker_goes_or_turns_out_to_be_the_member():
    with Scenario(rulebook="spb") as its:
        admit_members(its)
        admit_brokers(its)
        its.accept("CLIENTS", line("22", f"{FOREIGN_BROKER}/N0001/860", "398"), sender=RUSSIAN)
        its.execute(commands.ConfirmClientDocuments(member=RUSSIAN, short_codes=["CL1"]))
        start = its.at("2026-03-11 10:00").now
        other_name = line("6", f"7700000016/{FOREIGN_BROKER}", "398", short_code="SELF")
        its.at("11:00").accept("CLIENTS", other_name, sender=RUSSIAN)
        assert ("CL1", "can_trade", False) in changed(its, start, RUSSIAN)

        its.at("12:00").accept("CLIENTS", short_code="SELF", operation="D", sender=RUSSIAN)
        its.at("13:00").accept("CLIENTS", short_code="KZB1", operation="D", sender=RUSSIAN)
        assert ("CL1", "can_trade", False) in changed(its, astana("2026-03-11 12:00"), RUSSIAN)


def test_a_deleted_tcas_limits_go_and_too_many_changes_are_still_all_found(monkeypatch):
    monkeypatch.setattr(narrowing, "_MOST_KEYS", 2)
    with Scenario() as its:
        open_tca(its)
        open_tca(its, "OWN2")
        its.accept("QUANTITY_26", tca="OWN2", currency="USD", amount=70)
        start = its.now
        its.at("11:00").accept("TCA_DELETE", tca="OWN2")
        its.accept("CLIENT_BOOKING", *({"short_code": f"B{n}"} for n in range(4)))

        assert changed(its, start) >= {
            ("OWN2/USD", "quantity", None),
            *((f"B{n}", "status", "booked") for n in range(4)),
        }


def test_the_members_own_code_is_no_broker_under_its_former_tin(its):
    def add(code, type, identification):
        its.accept("CLIENTS", line(type, identification, "398", short_code=code))
        its.execute(commands.ConfirmClientDocuments(member="ALFAK", short_codes=[code]))

    its.execute(commands.UpdateMember(member="ALFAK", identification="TIN1"))
    add("DESK", "7", "TIN1")
    its.execute(commands.UpdateMember(member="ALFAK", identification="TIN2"))
    add("BRK", "7", "TIN1")
    add("SUB", "22", "TIN1/N1/860")
    before = its.at("2026-03-10 10:00").now
    its.at("11:00").accept("CLIENTS", short_code="BRK", operation="D")
    between = its.at("12:00").now
    its.at("13:00").execute(commands.SuspendClient(member="ALFAK", short_code="SUB"))

    assert "no_broker" in repr(compared(its.register, before, between))
    assert "no_broker" in repr(compared(its.register, between))
