"""Random messages and platform commands, good and bad, across days. Eleven things must hold throughout:

1. Money is conserved.
2. An order never takes more than was available.
3. A currency has at most one DEFAULT account, which is never linked.
4. No pending order is on a deleted account or TCA.
5. A rejected line changes nothing.
6. A redelivery changes nothing.
7. A past day's report never changes.
8. Reopening the store gives the same state.
9. A payment starts exactly when it is covered.
10. A posting is reversed, and a payment returned, at most once and for its own amount.
11. A correction of the clock loses nothing, and leaves nothing dated in the future.

Those about money are judged against `Money`, a model of our own. Hypothesis supplies a seed for each step, and the seed
picks the step by weight, mostly on what exists and with amounts at the boundary. With a rule for each step, Hypothesis
would switch many of them off in each run, and a test this short would seldom get from an order to its settlement.
"""

import datetime as dt
from collections import Counter
from contextlib import ExitStack
from itertools import count
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import pytest
from hypothesis import HealthCheck, Phase, note, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule, run_state_machine_as_test

from clearing_register.adapters import Gateway, to_xml
from clearing_register.adapters.testing import Scenario
from clearing_register.domain import ClockError, Rejected, ResultCode, commands, events
from clearing_register.projections import clr20, clr21, clr22, clr76, clr82, clr99, verify
from support.audit_story import BANK, open_account, open_tca, person
from support.money_model import Money, Order, Posting, Purse, cents, spelled

MEMBERS = ("ALFAK", "BETAK")
TCAS = ("T1", "T10", "T2", "T3")
NUMBERS = ("1001", "1002", "1003")
CLIENTS = ("C1", "c1", "C10")
GARBAGE = ("", "-", "?", "1,50", "-1", "0", "0.001", "Ж", "X" * 80)
TRACE_OF_A_FILE = (events.MessageNoted, events.FileAnswered, events.EntrySealed)
STEPS = []


def step(weight):
    def listed(function):
        STEPS.extend([function] * weight)
        return function

    return listed


class RegisterMachine(RuleBasedStateMachine):
    def __init__(self, reached):
        super().__init__()
        self.reached = reached
        self.resources, self.steps = ExitStack(), count()
        self.money, self.delivered, self.reports = Money(), [], {}

    @initialize(seed=st.integers(0, 2**32))
    def open(self, seed):
        self.seed = seed
        self.store = Path(self.resources.enter_context(TemporaryDirectory()), "register.db")
        self.opened = self.resources.enter_context(ExitStack())
        self.its = self.opened.enter_context(Scenario("2026-03-05 10:00", store=self.store, member=None))
        for member in MEMBERS:
            self.its.admit(member)
            open_tca(self.its, "T1", sender=member)
            self.its.accept(
                "TCA_REGISTER", *({"tca": t, "type": "p", "pays_fees": False} for t in TCAS[1:3]), sender=member
            )
            open_account(self.its, sender=member)
            self.money.enter(
                self.its.deposit("T1", 100, member=member), Posting(Purse(member, "T1", "USD"), 100_00, "S")
            )
        self.shown = self.show()

    @rule(seed=st.integers(0, 2**32))
    def take_a_step(self, seed):
        self.random = Random(f"{self.seed}/{next(self.steps)}/{seed}")  # Hypothesis likes to repeat a seed
        self.member = self.mostly("ALFAK", "BETAK")
        take = self.random.choice(STEPS)
        note(f"  {self.its.now:%a %H:%M} {self.member} {take.__name__}")
        take(self)
        self.shown = self.show()

    def teardown(self):
        self.resources.close()

    # What the register shows

    def show(self):
        state = self.its.state
        kinds = ("tcas", "accounts", "orders", "balances", "limits", "transfers", "short_codes")
        return {
            member: {"member": state.member(member)} | {kind: list(getattr(state, kind)(member)) for kind in kinds}
            for member in MEMBERS
        }

    def report(self, member, day):
        """All six as XML, less the envelope, which says when each was built."""
        reports = (to_xml(clr(self.its.register, member, day)) for clr in (clr20, clr21, clr22, clr76, clr82, clr99))
        return [xml[xml.index(b"<REPORT>") :] for xml in reports]

    # Choices

    def mostly(self, usual, *others):
        return usual if self.random.random() < 0.85 else self.random.choice(others)

    def known(self, existing, *others):
        return self.mostly(self.random.choice(list(existing) or others), *others)

    def tca(self):
        return self.known((view.tca for view in self.shown[self.member]["tcas"] if not view.deleted_on), *TCAS)

    def account(self):
        return self.known((a.account for a in self.shown[self.member]["accounts"]), *(f"EXMPKZKA_{n}" for n in NUMBERS))

    def currency(self):
        return self.mostly("USD", "KZT")

    def purse(self):
        used = (purse for purse in self.money.total if purse.member == self.member and purse.tca in TCAS)
        return self.known(
            (purse for purse in used if self.money.total[purse] > 0), Purse(self.member, self.tca(), self.currency())
        )

    def cents_from(self, purse):
        available = self.money.available(purse)
        return max(1, self.random.choice([available, available + 1, *(available // n for n in (3, 5, 7, 9))]))

    def order(self):
        own = {number: order for number, order in self.money.orders.items() if order.purse.member == self.member}
        return self.known(filter(self.money.pending().__contains__, own), "ALFAK-1-1", *self.money.orders)

    def flag(self):
        return self.random.random() < 0.5

    # The two ways in

    def send(self, kind, line):
        """Send one to three lines, some of them garbled. Yields each line with its result, in order."""
        lines = [line() for _ in range(self.random.randint(1, 3))]
        for each in lines:
            if self.random.random() < 0.08:
                each[self.random.choice(list(each))] = self.random.choice(GARBAGE)
        message, start = self.its.message(kind, *lines, sender=self.member), self.its.state.position
        answer = Gateway(self.its.register).receive(message)
        note(answer.content.decode("cp1251").rstrip())
        whole_file = answer.results[0].line is None
        if not whole_file:
            self.delivered.append((message, answer.content, self.its.today))

        accepted = {result.line for result in answer.results if result.accepted}
        recorded = {e.line for _, e in self.its.register.events(start) if not isinstance(e, TRACE_OF_A_FILE)}
        assert recorded == accepted, "a rejected line changed something"
        assert accepted or self.show() == self.shown, "a rejected line changed something"
        self.reached.update(kind if result.accepted else result.codes[0].name for result in answer.results)
        self.reached["a file accepted in part"] += 0 < len(accepted) < len(lines)
        return [] if whole_file else list(zip(lines, answer.results, strict=True))

    def execute(self, command, **fields):
        """Returns the result in a list, which is empty after a refusal. `refusal` then has its cause."""
        start, self.refusal = self.its.state.position, None
        note(f"  {command.__name__} {fields}")
        try:
            result = self.its.execute(command(member=self.member, **fields))
        except Rejected as rejected:
            assert self.its.state.position == start, "a rejected command changed something"
            self.refusal = rejected.code.name
            self.reached[self.refusal] += 1
            return []
        self.reached[command.__name__] += 1
        return [result]

    # Members' steps

    @step(4)
    def register_or_correct_tcas(self):
        def terms():
            return {"pays_fees": self.flag(), "commission_tca": self.mostly(None, self.tca())}

        if self.flag():
            self.send("TCA_REGISTER", lambda: {"tca": self.random.choice(TCAS), "type": "p", **terms()})
        else:
            self.send("TCA_CORRECTION", lambda: {"tca": self.tca(), **terms()})

    @step(3)
    def delete_tcas(self):
        self.send("TCA_DELETE", lambda: {"tca": self.tca()})

    @step(6)
    def register_accounts(self):
        def line():
            number = self.random.choice(NUMBERS)
            return BANK | {"account_number": number, "currency": self.currency(), "default": self.flag()}

        self.send("ACC_WITHDRAW_USD", line)

    @step(6)
    def link_or_unlink_accounts(self):
        self.send(
            "ACC_WITHDRAW_TCA",
            lambda: {"account": self.account(), "tca": self.tca(), "operation": self.random.choice("AAD")},
        )

    @step(3)
    def delete_accounts(self):
        self.send("ACC_WITHDRAW_DELETE", lambda: {"account": self.account()})

    @step(2)
    def change_clients_or_limits(self):
        def client():
            code, operation = self.random.choice(CLIENTS), self.random.choice("AAUD")
            passport = f"N000000{self.random.randrange(3)}"
            return {"short_code": code, "operation": "D"} if operation == "D" else person(code, passport, operation)

        if self.flag():
            self.send("CLIENTS", client)
        else:
            self.send("QUANTITY_26", lambda: {"tca": self.tca(), "currency": "USD", "amount": self.random.randrange(9)})

    @step(10)
    def withdraw_collateral(self):
        self.withdraw("CLAIM_WITHDRAW", self.purse())

    @step(2)
    def contribute_to_the_default_fund_and_withdraw(self):
        fund = Purse(self.member, f"{self.member}.GF", "USD")
        reference = f"F{self.random.randrange(4)}"
        for number in self.execute(commands.DepositDefaultFund, currency="USD", amount=10, reference=reference):
            self.money.enter(number, Posting(fund, 10_00, reference))
        self.shown = self.show()
        self.withdraw("GUARANTEE_WITHDRAW", fund)

    def withdraw(self, kind, purse):
        def line():
            tca = {"tca": purse.tca} if kind == "CLAIM_WITHDRAW" else {}
            money = {"currency": purse.currency, "amount": spelled(self.cents_from(purse))}
            return tca | money | {"account": self.account(), "application_id": self.mostly(None, "W1")}

        for sent, result in self.send(kind, line):
            named = purse._replace(tca=sent.get("tca", purse.tca))  # a garbled code may be a real one
            if result.accepted:
                self.money.place(result.assigned, Order(named, sent["account"], cents(sent["amount"])))
                self.reached["an order for the last cent"] += self.money.available(named) == 0
            elif result.codes == (ResultCode.INSUFFICIENT_FUNDS,):
                short = cents(sent["amount"]) - self.money.available(named)
                assert short > 0, "an order was refused funds that were available"
                self.reached["an order one cent short"] += short == 1

    @step(3)
    def cancel_orders(self):
        for sent, result in self.send("CANCEL_WITHDRAW", lambda: {"document_no": self.order()}):
            if result.accepted:
                self.money.end(sent["document_no"], "cancelled")

    @step(4)
    def transfer_between_tcas(self):
        source = self.purse()

        def line():
            amount = spelled(self.cents_from(source))
            return {"from_tca": source.tca, "to_tca": self.tca(), "currency": source.currency, "amount": amount}

        for sent, result in self.send("TRANSFER_SETTLE", line):
            if result.accepted:
                self.money.move(
                    *(source._replace(tca=sent[end]) for end in ("from_tca", "to_tca")), cents(sent["amount"])
                )

    @step(3)
    def transfer_to_the_other_member(self):
        source, [other] = self.purse(), set(MEMBERS) - {self.member}
        amount = self.cents_from(source)
        money = {"currency": source.currency, "amount": spelled(amount)}
        self.execute(commands.RequestMemberTransfer, tca=source.tca, recipient=other, recipient_tca="T1", **money)
        self.member = other
        if self.execute(commands.AcceptMemberTransfer, tca="T1", sender=source.member, sender_tca=source.tca, **money):
            self.money.move(source, Purse(other, "T1", source.currency), amount)

    # The platform's steps

    def debit(self, purse, amount):
        entry = {"side": "debit", "operation": 5, "debt_type": "TRADE", "reference": f"E{self.its.state.position}"}
        for number in self.execute(commands.PostEntry, **_on(purse, amount), **entry):
            self.money.enter(number, Posting(purse, -amount, entry["reference"]))

    @step(6)
    def deposit(self):
        purse, amount = Purse(self.member, self.tca(), self.currency()), self.random.choice([1, 33_33, 10**21])
        reference = f"D{self.random.randrange(5)}"
        for number in self.execute(commands.DepositFunds, **_on(purse, amount), reference=reference):
            self.reached["a freed reference used again"] += any(
                (p.purse.member, p.reference) == (self.member, reference) for p in self.money.postings.values()
            )
            self.money.enter(number, Posting(purse, amount, reference))
        if self.refusal == "DUPLICATE_REFERENCE":
            assert self.money.is_taken(self.member, reference), "a free reference was refused"

    @step(5)
    def reverse_a_posting(self):
        own = (number for number, posting in self.money.postings.items() if posting.purse.member == self.member)
        number = self.known(own, *self.money.postings, *self.money.orders)
        if self.execute(commands.ReverseEntry, document_no=number, reason="Wrong"):
            self.money.reverse(self.member, number)
        elif self.refusal != "TCA_DELETED":
            assert not self.money.can_reverse(self.member, number), "a sound reversal was refused"

    @step(2)
    def block_collateral(self):
        purse = self.purse()
        amount = self.random.choice([0, self.cents_from(purse)])
        if self.execute(commands.SetBlockedCollateral, **_on(purse, amount)):
            self.money.blocked[purse] = amount

    @step(4)
    def debit_everything_and_try_to_delete_the_tca(self):
        """A debit ignores reservations, so only the pending order itself then stands in the way of a deletion."""
        purse = self.purse()
        amount = max(1, self.money.total[purse] + self.random.choice([0, 0, 5]))
        self.debit(purse, amount)
        self.reached["an order on an emptied TCA"] += self.money.reserved(purse) > self.money.total[purse] == 0
        self.shown = self.show()
        self.send("TCA_DELETE", lambda: {"tca": purse.tca})

    @step(4)
    def start_payments_after_a_debit(self):
        """The debit leaves the pending orders of a purse covered exactly, or one cent short."""
        pending = {n: order for n, order in self.money.pending().items() if order.purse.member == self.member}
        if pending:
            purse = self.random.choice(list(pending.values())).purse
            amount = max(1, self.money.total[purse] - self.money.reserved(purse) + self.random.choice([0, 1]))
            self.debit(purse, amount)
        for number, order in pending.items():
            if self.execute(commands.StartPayment, document_no=number):
                self.money.start(number)
            else:
                assert not order.started, "starting again was refused"
                assert not self.money.is_covered(order), "a covered payment was refused"
                self.reached["a payment short only of those started"] += order.cents <= self.money.total[order.purse]

    @step(4)
    def return_a_payment(self):
        paid = (n for n, order in self.money.orders.items() if order.status in ("settled", "returned"))
        number = self.known(paid, self.order())
        if self.execute(commands.ReturnWithdrawal, document_no=number, reason="Closed"):
            self.money.take_back(number)
        elif (order := self.money.orders.get(number)) and order.purse.member == self.member:
            assert order.status != "settled" or self.refusal == "TCA_DELETED", "a sound return was refused"

    @step(7)
    def settle_or_fail_an_order(self):
        number = self.order()
        if self.flag():
            if self.execute(commands.SettleWithdrawal, document_no=number):
                self.money.end(number, "settled")
        elif self.execute(commands.FailWithdrawal, document_no=number, reason="Declined"):
            self.money.end(number, "failed")

    @step(2)
    def suspend_resume_or_terminate(self):
        command = self.random.choice([*[commands.SuspendMember, commands.ResumeMember] * 2, commands.TerminateMember])
        for termination in filter(None, self.execute(command)):
            for out in termination.ordered:
                order = Order(Purse(self.member, out.tca, out.currency), out.account, cents(out.amount))
                self.money.place(out.document_no, order)
                self.reached["an order by termination"] += 1

    # Time, redelivery and reopening

    @step(4)
    def let_time_pass(self):
        if self.its.now.hour < 19 and self.flag():
            self.its.at("19:00")
            return
        day = self.its.at("23:59:59.999999").today
        self.reports[self.member, day] = self.report(self.member, day)
        self.random.choice([self.its.next_day, self.its.next_trading_day])()

    @step(3)
    def work_under_a_clock_that_is_ahead_and_correct_it(self):
        now, start, delivered = self.its.now, self.its.state.position, len(self.delivered)
        self.its.at(now + dt.timedelta(days=self.random.choice([1, 400])))
        for take in self.random.sample([self.deposit, self.register_or_correct_tcas, self.withdraw_collateral], 2):
            self.shown = self.show()
            take()
        del self.delivered[delivered:]  # their headers are dated in the future
        self.its.at(now)

        ahead = {event.journal for _, event in self.its.register.events(start)}
        for journal in (*MEMBERS, "house"):
            correction = commands.CorrectClock(journal=journal, reason="The clock was ahead")
            if journal not in ahead:
                self.its.refuse_command("CLOCK_NOT_AHEAD", correction)
                continue
            with pytest.raises(ClockError):
                self.its.execute(commands.SetDefaultFundObligation(member=journal, currency="USD", amount=1))
            self.its.execute(correction)
            self.reached["CorrectClock"] += 1

    @step(3)
    def a_past_days_report_never_changes(self):
        if self.reports:
            (member, day), then = self.random.choice(list(self.reports.items()))
            assert self.report(member, day) == then, "a past day's report changed"
            self.reached["a past report read again"] += 1

    @step(3)
    def a_redelivery_changes_nothing(self):
        start = self.its.state.position
        for message, answer, day in self.random.sample(self.delivered, min(3, len(self.delivered))):
            assert Gateway(self.its.register).receive(message).content == answer, "a redelivery got another answer"
            assert self.its.state.position == start, "a redelivery changed something"
            self.reached["a redelivery on a later day"] += day < self.its.today

    @step(2)
    def reopening_the_store_gives_the_same_state(self):
        now, before = self.its.now, verify(self.its.register)
        self.opened.close()
        self.its = self.opened.enter_context(Scenario(now, store=self.store, member=None))
        assert self.show() == self.shown, "reopening changed the state"
        assert (verify(self.its.register), before.problems) == (before, ())
        self.reached["a reopening with a pending order"] += bool(self.money.pending())

    # After every step

    def all(self, kind):
        return [view for member in MEMBERS for view in self.shown[member][kind]]

    @invariant()
    def money_is_conserved(self):
        money, held, shown = self.money, Counter(), {}
        for view in self.all("balances"):
            cash = view.balance
            held[view.currency] += cents(cash.total)
            shown[view.member, view.tca, view.currency] = cents(cash.total), cents(cash.reserved), cents(cash.blocked)
        assert held == money.brought_in, "money was not conserved"
        assert shown == {
            p: (money.total[p], money.reserved(p), money.blocked[p]) for p in {*money.total, *money.blocked}
        }
        assert {
            o.document_no: Order(
                Purse(o.member, o.tca, o.currency), o.account, cents(o.amount), o.status, bool(o.payment_started_at)
            )
            for o in self.all("orders")
        } == money.orders

    @invariant()
    def the_lists_of_orders_agree(self):
        state = self.its.state
        assert state.pending_orders() == [order for order in self.all("orders") if order.status == "pending"]
        assert state.orders("ALFAK", limit=3) == self.shown["ALFAK"]["orders"][:3]

    @invariant()
    def nothing_is_dated_in_the_future(self):
        tomorrow = self.its.today + dt.timedelta(days=1)
        assert all(order.placed_at <= self.its.now for order in self.all("orders")), "an order is from the future"
        for view in self.all("tcas"):
            assert max(view.active_from, view.pending_from or tomorrow) <= tomorrow, "a TCA waits for a wrong day"

    @invariant()
    def a_currency_has_at_most_one_default_account_which_is_never_linked(self):
        defaults = [view for view in self.all("accounts") if view.default_in]
        signs = [(view.member, currency) for view in defaults for currency in view.default_in]
        assert len(signs) == len(set(signs)), "a currency has two DEFAULT accounts"
        assert not any(view.tcas for view in defaults), "a DEFAULT account is linked"

    @invariant()
    def no_pending_order_is_on_a_deleted_account_or_tca(self):
        accounts = {(view.member, view.account) for view in self.all("accounts")}
        tcas = {(view.member, view.tca) for view in self.all("tcas") if not view.deleted_on}
        for order in self.money.pending().values():
            assert (order.purse.member, order.account) in accounts, "a pending order is on a deleted account"
            assert order.purse[:2] in tcas, "a pending order is on a deleted TCA"


def _on(purse, cents):
    return {"tca": purse.tca, "currency": purse.currency, "amount": spelled(cents)}


# The invariants prove little unless a run meets the states in which they could break.
MUST_REACH = {
    *("CLAIM_WITHDRAW", "GUARANTEE_WITHDRAW", "CANCEL_WITHDRAW", "TRANSFER_SETTLE", "TCA_CORRECTION", "TCA_DELETE"),
    *("ACC_WITHDRAW_TCA", "ACC_WITHDRAW_DELETE", "SettleWithdrawal", "FailWithdrawal", "AcceptMemberTransfer"),
    *("ACCOUNT_HAS_PENDING_ORDER", "TCA_HAS_PENDING_ORDER", "DEFAULT_TAKES_NO_LINKS", "ORDER_CANCELLED"),
    *("an order for the last cent", "an order one cent short", "an order on an emptied TCA", "a file accepted in part"),
    *("a past report read again", "a redelivery on a later day", "a reopening with a pending order"),
    *("ReverseEntry", "ENTRY_REVERSED", "NOT_REVERSIBLE", "a freed reference used again", "CorrectClock"),
    *("ReturnWithdrawal", "ORDER_RETURNED", "StartPayment", "a payment short only of those started"),
}


def test_the_invariants_hold_whatever_members_and_the_platform_do():
    reached = Counter()
    brief = settings(
        max_examples=16, stateful_step_count=70, suppress_health_check=list(HealthCheck), phases=[Phase.generate]
    )

    run_state_machine_as_test(lambda: RegisterMachine(reached), settings=brief)

    print(reached)  # shown by pytest -s, and on a failure
    assert MUST_REACH - set(+reached) == set()
