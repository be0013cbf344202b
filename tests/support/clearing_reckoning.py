"""The trade side's rules, reckoned the slow and obvious way: exact fractions, and lists that are searched in full.

It imports nothing from the product. Each method in snake case stands for the command of that name, takes its fields,
and raises `Refused` where the rules refuse it. Throughout, a claim is positive and what is owed is negative.
"""

import calendar
import datetime as dt
import pickle
import re
from collections import defaultdict
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import product
from types import SimpleNamespace

from support.clearing_actions import (
    CURRENCIES,
    NEVER,
    SPLITS,
    Action,
    Delivery,
    concerns,
    counts,
    gives,
    in_units,
    rounded,
    undelivered,
)

DAY = dt.timedelta(days=1)
TRADING_FEES = {"exchange_fee": 10, "clearing_fee": 11, "licence_fee": 12}
POSTING_ORDER = (5, 8, 28, 10, 11, 12)
INVOICE_ITEMS = {32: 1, 33: 2, 31: 3, 17: 4, 25: 5, 36: 6, 52: 7, 42: 8, 43: 8, 50: 8, 51: 8, 53: 8, 46: 9}


class Refused(Exception):
    index = None  # the place in a batch


def require(holds, otherwise):
    if not holds:
        raise Refused(otherwise)


def summed(pairs):
    """Totals by key, without those that come to nothing."""
    totals = defaultdict(Fraction)
    for key, amount in pairs:
        totals[key] += Fraction(amount)
    return {key: total for key, total in totals.items() if total}


def repo_factor(rate, first, second):
    days = (first + n * DAY for n in range(1, (second - first).days + 1))
    return 1 + rate / 100 * sum(Fraction(1, 366 if calendar.isleap(day.year) else 365) for day in days)


@dataclass(eq=False)
class Obligation:
    tca: str
    client: str | None
    pool: str
    due: dt.date
    asset: str
    type: str
    operation: int
    amount: Fraction
    made: dt.date
    corporate: bool = False
    on_performance: bool = False  # of a fee: it waits for its agreement's due date
    performed: dt.datetime | None = None
    session: int | None = None
    posted: bool = False  # its operation did not net to nothing in that session
    cancelled: dt.date | None = None
    lapsed: dt.date | None = None

    @property
    def open(self):
        return not (self.performed or self.cancelled or self.lapsed)


@dataclass(eq=False)
class Part:
    """An outright trade, or half of a repo."""

    agreement: SimpleNamespace
    number: int
    side: str
    price: Fraction
    value: Fraction
    interest: Fraction | None
    payment: Obligation
    deliveries: list  # the first is the quantity, and the others are what splits have added
    event: str | None = None

    @property
    def sign(self):
        return 1 if self.side == "B" else -1

    @property
    def performed_on(self):
        return self.payment.performed.date() if self.payment.performed else NEVER

    def balance(self):
        return self.sign * sum(each.amount for each in self.deliveries)

    def facts(self, rows):
        deal, security = self.agreement, self.agreement.terms.asset
        earns_from = min(deal.parts[0].performed_on, NEVER if deal.parts[1:] else self.payment.due)
        delivered = tuple(
            (row.action, owed.performed.date(), self.sign * owed.amount)
            for row in rows
            if row.part is self and (owed := row.obligation).performed and owed.asset == security
        )
        return Delivery(security, deal.quantity, deal.traded_at.date(), self.performed_on, earns_from, delivered)


@dataclass(eq=False)
class Books:
    """One member's."""

    house: "Reckoning"
    member: str
    suspended: bool = False  # or former
    former: bool = False
    fees_wait: bool = False
    invoiced: tuple = ()
    tcas: dict = field(default_factory=dict)
    clients: dict = field(default_factory=dict)
    references: set = field(default_factory=set)
    held: dict = field(default_factory=lambda: defaultdict(Fraction))  # cash and securities, by TCA and asset
    debts: dict = field(default_factory=lambda: defaultdict(dict))
    blocked: dict = field(default_factory=dict)
    orders: dict = field(default_factory=dict)
    postings: list = field(default_factory=list)
    agreements: dict = field(default_factory=dict)
    obligations: list = field(default_factory=list)
    sessions: list = field(default_factory=list)
    charges: list = field(default_factory=list)
    calls: dict = field(default_factory=dict)
    documents: dict = field(default_factory=dict)  # postings that can be reversed
    actions: dict = field(default_factory=dict)  # as last corrected, by their first reference
    announced: dict = field(default_factory=dict)  # each version's first reference and terms, by its own reference
    entitlements: list = field(default_factory=list)

    @property
    def today(self):
        return self.house.now.date()

    @property
    def fund(self):
        return f"{self.member}.GF"

    def live_tcas(self):
        return {code: tca for code, tca in sorted(self.tcas.items()) if not tca.deleted}

    def open_obligations(self):
        return [each for each in self.obligations if each.open]

    def parts(self):
        return [part for each in self.agreements.values() if not each.cancelled for part in each.parts]

    def reserved(self, tca, currency):
        return sum(order.amount for order in self.orders.values() if (order.tca, order.currency) == (tca, currency))

    def _require_member(self):
        require(not self.former, "a former member")

    def _in_debt_or_obliged(self, tca):
        in_debt = any(self.held[tca, each] < 0 for each in CURRENCIES)
        return in_debt or any(each.tca == tca for each in self.open_obligations())

    def _available(self, tca, currency):
        return self.held[tca, currency] - self.reserved(tca, currency) - self.blocked.get((tca, currency), 0)

    def _reversible(self, kind, reference):
        """The last posting. It is filed under None until its number is known."""
        self.documents[None] = ((kind, reference), self.postings[-1])

    def _live(self, tca):
        require(tca in self.live_tcas(), "no such TCA")
        return self.tcas[tca]

    def _once(self, kind, reference):
        require((kind, reference) not in self.references, "reference used")
        self.references.add((kind, reference))

    def _client_on(self, tca, client):
        require(client is None or client in self.clients, "no such client")
        if self.tcas[tca].separate:
            require(client in (None, self.tcas[tca].client), "another client on a separate TCA")
            return self.tcas[tca].client
        return client

    def _post(self, tca, asset, operation, amount, debt_type="CLEARING", traded=False):
        """`traded` marks what passes between members. All else comes from outside, or leaves."""
        debts, owed_before = self.debts[tca, asset], max(-self.held[tca, asset], 0)
        self.held[tca, asset] += amount
        growth = max(-self.held[tca, asset], 0) - owed_before
        if growth > 0:
            debts[debt_type] = debts.get(debt_type, 0) + growth
        while growth < 0:
            oldest = next(iter(debts))
            repaid = min(debts[oldest], -growth)
            debts[oldest] -= repaid
            growth += repaid
            if not debts[oldest]:
                del debts[oldest]
        posting = {"tca": tca, "asset": asset, "operation": operation, "amount": amount}
        self.postings.append(SimpleNamespace(day=self.today, traded=traded, reverses=False, **posting))

    def _owe(self, *terms, **more):
        self.obligations.append(obligation := Obligation(*terms, made=self.today, **more))
        return obligation

    # The member, its TCAs and its clients

    def suspend_member(self):
        require(not self.suspended, "suspended already")
        self.suspended = True

    def resume_member(self):
        self._require_member()
        require(self.suspended, "not suspended")
        self.suspended = False

    def terminate_member(self):
        """Only dollars have a DEFAULT account. Each order is filed under its TCA until its number is known."""
        self._require_member()
        self.suspended = self.former = True
        for code, tca in self.live_tcas().items():
            if tca.type not in "ge" and not self._in_debt_or_obliged(code) and self._available(code, "USD") > 0:
                self.orders[code] = SimpleNamespace(tca=code, currency="USD", amount=self._available(code, "USD"))

    def choose_fee_timing(self, on_settlement_date):
        self._require_member()
        self.fees_wait = on_settlement_date

    def choose_invoiced_fees(self, items, currency):
        self._require_member()
        self.invoiced = items

    def register_client(self, short_code, identification, **_):
        require(not self.suspended, "suspended")
        self.clients[short_code] = identification

    def delete_client(self, short_code):
        self._require_member()
        require(short_code in self.clients, "no such client")
        require(all(each.client != short_code for each in self.open_obligations()), "client has obligations")
        require(all(tca.client != short_code for tca in self.live_tcas().values()), "client named by a TCA")
        del self.clients[short_code]

    def register_tca(self, tca, pays_fees, **terms):
        require(not self.suspended, "suspended")
        self.open_tca(tca, **terms)
        self.tcas[tca].pays_fees = pays_fees

    def open_tca(self, tca, type, client=None, commission_tca=None, separate_client=False, trading_account=None):
        self.tcas[tca] = SimpleNamespace(
            type=type,
            opened=self.today,
            deleted=False,
            pays_fees=False,
            client=client,
            separate=separate_client,
            commission=commission_tca,
            trading_account=trading_account,
        )

    def correct_tca(self, tca, commission_tca, **_):
        """Only of the commission TCA, and before 19:00, when it applies at once."""
        self._require_member()
        require(not (commission_tca and self.tcas[commission_tca].separate), "a separate TCA pays for no other")
        self.tcas[tca].commission = commission_tca

    def delete_tca(self, tca):
        self._require_member()
        self._live(tca)
        require(all(each.tca != tca for each in self.open_obligations()), "TCA has obligations")
        require(not any(self.held[tca, each] or self.reserved(tca, each) for each in CURRENCIES), "TCA has cash")
        require(not self.calls.get(tca, (0, False))[0], "TCA has a margin call")
        for (holder, security), quantity in sorted(self.held.items()):
            if holder == tca and quantity:
                self._post(tca, security, 1, -quantity)
        self.tcas[tca].deleted = True

    # Cash and securities

    def deposit_funds(self, tca, currency, amount, reference):
        self._live(tca)
        self._once("deposit", reference)
        self._post(tca, currency, 1, amount)
        self._reversible("deposit", reference)

    def deposit_default_fund(self, currency, amount, reference):
        self._once("deposit", reference)
        if self.fund not in self.tcas:
            self.open_tca(self.fund, "g")
        self._post(self.fund, currency, 18, amount)
        self._reversible("deposit", reference)

    def withdraw_default_fund(self, currency, amount, account):
        require(amount <= self._available(self.fund, currency), "not enough in the fund")
        self.orders[None] = SimpleNamespace(tca=self.fund, currency=currency, amount=amount)

    def reverse_entry(self, document_no, reason):
        require(document_no in self.documents, "nothing to reverse")
        reference, posting = self.documents.pop(document_no)
        self._live(posting.tca)
        self.references.remove(reference)
        self._post(posting.tca, posting.asset, posting.operation, -posting.amount)
        self.postings[-1].reverses = True
        self._note_fee(posting.tca, posting.operation, posting.asset, posting.amount, withheld=True, undoes=posting)

    def post_entry(self, tca, currency, side, amount, operation, reference, debt_type=None):
        self._live(tca)
        self._once("entry", reference)
        if side == "debit":
            require(INVOICE_ITEMS.get(operation) not in self.invoiced, "the fee is invoiced")
            require(debt_type or amount <= self.held[tca, currency], "not enough cash")
        change = amount if side == "credit" else -amount
        self._post(tca, currency, operation, change, debt_type)
        self._reversible("entry", reference)
        self._note_fee(tca, operation, currency, -change, withheld=True)

    def set_blocked_collateral(self, tca, currency, amount):
        self._live(tca)
        self.blocked[tca, currency] = amount

    def withdraw_collateral(self, tca, currency, amount, account):
        require(self._live(tca).type not in "ge", "the house's TCA")
        require(not (self.former and self._in_debt_or_obliged(tca)), "held back from a former member")
        require(amount <= self._available(tca, currency), "not enough cash")
        self.orders[None] = SimpleNamespace(tca=tca, currency=currency, amount=amount)  # until its number is known

    def settle_withdrawal(self, document_no):
        """One from the Default Fund suspends the member. That starts tomorrow, but a walk resumes it at once."""
        order = self.orders.pop(document_no)
        self._post(order.tca, order.currency, 18 if order.tca == self.fund else 1, -order.amount)
        self.suspended |= order.tca == self.fund

    def fail_withdrawal(self, document_no, reason):
        del self.orders[document_no]

    def post_securities(self, reference, tca, security, side, quantity, operation=1, client=None):
        self._live(tca)
        self._once("securities", reference)
        self._client_on(tca, client)
        require(self.house.is_held(security), "no such security")
        require(side == "credit" or quantity <= self.held[tca, security], "not enough securities")
        self._post(tca, security, operation, quantity if side == "credit" else -quantity)

    def set_margin_call(self, tca, amount, outstanding):
        self._live(tca)
        self.calls[tca] = (amount, outstanding)

    # Agreements

    def accept_agreement(self, **terms):
        self._restate(self._accept(**terms).parts)

    def _accept(
        self, trade_no, side, tca, security, price, quantity, currency, due,
        client=None, pool="C", traded_at=None, accrued_interest=None, amount=None, type=None, **fees,
    ):  # fmt: skip
        require((trade_no, side) not in self.agreements, "trade number used")
        account = self._live(tca)
        require(account.opened < self.today, "TCA not yet active")
        require(account.type not in "ge", "the house's TCA")
        client = self._client_on(tca, client or (account.client if type else None))
        traded_at = traded_at or self.house.now
        require(traded_at <= self.house.now, "traded in the future")
        self.house.require_due(due, not_before=traded_at.date())

        require(security in self.house.securities, "no such security")
        terms = self.house.terms_on(security, traded_at.date())
        require(terms.asset != currency, "paid in itself")
        require(quantity == in_units(quantity, terms.asset), "finer than the currency")
        cash = (amount or 0, accrued_interest or 0, *fees.values())
        require(all(each == in_units(each, currency) for each in cash), "finer than the currency")
        require(terms.face or accrued_interest is None, "interest on a cash price")
        require(amount or terms.currency == currency, "amount needed")
        value = in_units(price * quantity * (terms.face / 100 if terms.face else 1), terms.currency)

        self.agreements[trade_no, side] = agreement = SimpleNamespace(
            trade_no=trade_no, tca=tca, client=client, details=self.clients.get(client), pool=pool, security=security,
            terms=terms, quantity=quantity, currency=currency, traded_at=traded_at, accepted=self.today, type=type,
            fees=fees, rate=None, parts=[], fee_obligations=[], cancelled=False,
        )  # fmt: skip
        self._add_part(agreement, side, due, price, value, accrued_interest, amount or value + (accrued_interest or 0))

        payer = account.commission or tca
        fee_due = due if self.fees_wait else self.today
        agreement.fee_obligations = [
            self._owe(
                payer, client, "C", fee_due, currency, "FEE", TRADING_FEES[name], -fee, on_performance=self.fees_wait
            )
            for name, fee in fees.items()
            if fee
        ]
        return agreement

    def accept_repo(self, rate, second_due, second_accrued_interest=None, second_amount=None, **first):
        agreement = self._accept(**first)
        agreement.rate, quantity, face = rate, agreement.quantity, agreement.terms.face
        self.house.require_due(second_due, not_before=first["due"])
        require(second_amount or "amount" not in first, "second amount needed")
        cash = (second_amount or 0, second_accrued_interest or 0)
        require(all(each == in_units(each, agreement.currency) for each in cash), "finer than the currency")
        require(face or second_accrued_interest is None, "interest on a cash price")

        lent = abs(agreement.parts[0].payment.amount) if face else first["price"] * quantity
        amount = second_amount or in_units(lent * repo_factor(rate, first["due"], second_due), agreement.currency)
        value = amount - (second_accrued_interest or 0)
        if agreement.terms.currency != agreement.currency:
            begun = agreement.parts[0]
            value *= begun.value / (abs(begun.payment.amount) - (begun.interest or 0))
        price = rounded(value / quantity * (100 / face if face else 1), 8)
        value = in_units(value, agreement.terms.currency)
        require(value > 0, "nothing to pay")
        side = "S" if first["side"] == "B" else "B"
        self._add_part(agreement, side, second_due, price, value, second_accrued_interest, amount)
        self._restate(agreement.parts)

    def _add_part(self, agreement, side, due, price, value, interest, amount):
        require(amount > 0, "nothing to pay")
        where, sign = (agreement.tca, agreement.client, agreement.pool, due), 1 if side == "B" else -1
        payment = self._owe(*where, agreement.currency, "TRADE", 5, -sign * amount)
        delivery = self._owe(*where, agreement.terms.asset, "TRADE", 5, sign * agreement.quantity)
        number = len(agreement.parts) + 1
        agreement.parts.append(Part(agreement, number, side, price, value, interest, payment, [delivery]))

    def cancel_agreement(self, trade_no, side, reason):
        agreement = self.agreements.get((trade_no, side))
        require(agreement, "no such agreement")
        require(not agreement.cancelled, "cancelled already")
        require(not any(part.payment.performed for part in agreement.parts), "performed already")
        rows = [row.obligation for row in self.entitlements if row.part.agreement is agreement]
        paid = summed(
            ((each.session, each.due, each.operation, each.asset), each.amount) for each in rows if each.performed
        )
        require(not paid, "an entitlement has been performed")
        agreement.cancelled = True
        of_parts = [each for part in agreement.parts for each in (part.payment, *part.deliveries)]
        for obligation in of_parts + agreement.fee_obligations + rows:
            if obligation.open:
                obligation.cancelled = self.today

    # Sessions

    def due_now(self, pool, tca=None, due_by=None):
        due = (each for each in self.open_obligations() if each.pool == pool and each.due <= (due_by or self.today))
        return [each for each in due if tca in (None, each.tca)]

    def nets(self, pool, tca=None, due_by=None):
        """Each TCA and asset with its net and its shortage."""
        sums = defaultdict(Fraction)
        for each in self.due_now(pool, tca, due_by):
            sums[each.tca, each.asset] += each.amount
        return {
            key: (net, max(-net - max(self.held[key] - self.reserved(*key), 0), 0)) for key, net in sorted(sums.items())
        }

    def determine_obligations(self, pool="C", tca=None, due_by=None, final=False):
        catching_up = due_by and due_by < self.today and self.house.is_trading_day(due_by)
        require(catching_up or self.house.is_trading_day(self.today), "not a trading day")
        require((due_by or self.today) <= self.today or (final and self.suspended), "not due yet")
        if tca:
            self._live(tca)
        nets = self.nets(pool, tca, due_by)
        self.sessions.append(SimpleNamespace(at=self.house.now, pool=pool, final=final, nets=nets))
        return nets

    def settle_obligations(self, pool="C", tca=None, due_by=None, allow_debt=False):
        nets, due = self.determine_obligations(pool, tca, due_by, final=True), self.due_now(pool, tca, due_by)
        short = [asset for (_, asset), (_, shortage) in nets.items() if shortage]
        require(all(asset in CURRENCIES for asset in short), "shortage of securities")
        require(allow_debt or not short, "shortage of cash")
        for key in nets:
            sums, own = dict.fromkeys(POSTING_ORDER, 0), [each for each in due if (each.tca, each.asset) == key]
            for each in own:
                sums[each.operation] += each.amount
            for each in own:
                each.performed, each.session, each.posted = (
                    self.house.now,
                    len(self.sessions),
                    bool(sums[each.operation]),
                )
            for operation, amount in sorted(sums.items(), key=lambda posting: posting[1] < 0):
                if amount:
                    fee = operation in TRADING_FEES.values()
                    self._post(*key, operation, amount, "CLEARING" if fee else "TRADE", traded=not fee)
        return nets

    # Other fees

    def charge_fee(self, reference, operation, currency, amount, tca=None, vat=0):
        self._once("fee", reference)
        require(vat <= amount, "VAT above the fee")
        require(amount == in_units(amount, currency), "finer than the currency")
        if tca:
            self._live(tca)
        elif not self.suspended:
            tca = next((code for code, each in self.live_tcas().items() if each.pays_fees and not each.separate), None)
        withheld = tca is not None and INVOICE_ITEMS.get(operation) not in self.invoiced
        if withheld:
            self._post(tca, currency, operation, -amount)
        self._note_fee(tca, operation, currency, amount, withheld, vat)

    def _note_fee(self, tca, operation, currency, amount, withheld, vat=0, undoes=None):
        fee = {"tca": tca, "operation": operation, "currency": currency, "amount": amount, "vat": vat}
        self.charges.append(SimpleNamespace(day=self.today, withheld=withheld, undoes=undoes, **fee))

    # Corporate actions

    def apply_corporate_action(self, reference, corrects=None, fallback_tca=None, **terms):
        self._once("action", reference)
        action = Action(**terms)
        require(action.record_date < self.today, "the record date has not ended")
        self.house.require_due(action.due, not_before=action.record_date)
        if fallback_tca:
            self._live(fallback_tca)
        if corrects:
            require(corrects in self.announced, "no such action")
            first, _ = self.announced[corrects]
            require(_subject(self.actions[first]) == _subject(action), "not the same action")
        else:
            require(action.rate, "the action gives nothing")
            first = reference
        for other in (each for name, each in self.actions.items() if name != first and each.rate and action.rate):
            require(_figures(other) != _figures(action), "the same action again")
            same_day = (other.security, other.record_date) == (action.security, action.record_date)
            require(not (same_day and other.type in SPLITS and action.type in SPLITS), "a second split")
        self.actions[first], self.announced[reference] = action, (first, action)
        self._restate(self.parts(), fallback_tca)

    def _restate(self, parts, fallback_tca=None):
        """Every action is worked out again on every part, and rows are added for whatever then differs."""
        start = len(self.entitlements)
        for part, (name, action) in product(parts, sorted(self.actions.items(), key=lambda each: each[1].record_date)):
            earlier = self._rows(part, name)
            corrected = bool(earlier) or sum(first == name for first, _ in self.announced.values()) > 1
            due = gives(action, part.facts(self.entitlements), self.actions).items()
            unpaid = summed([*due, *((each.asset, -part.sign * each.amount) for each in earlier if each.performed)])
            missing = summed(pair for asset, each in unpaid.items() for pair in self._placed(part, name, asset, each))
            wanted = set(missing)
            for (tca, place), amount in summed(((e.tca, _place(e)), e.amount) for e in earlier if e.open).items():
                if place in wanted:
                    missing[place] -= part.sign * amount
                else:
                    self._entitle(part, name, corrected, tca, place, -amount)
            for place, amount in missing.items():
                if amount:
                    tca = fallback_tca if self.tcas[part.agreement.tca].deleted else part.agreement.tca
                    require(tca, "a TCA has been deleted")
                    self._entitle(part, name, corrected, tca, place, part.sign * amount)
        for row in sorted(self.entitlements[start:], key=lambda row: list(self.actions).index(row.action)):
            row.part.event = row.terms.type

    def _rows(self, part, *names):
        return [row.obligation for row in self.entitlements if row.part is part and row.action in names]

    def _placed(self, part, name, asset, amount):
        """Pairs of a place and what the part's buyer claims there."""
        action, balance = self.actions[name], _place(part.deliveries[0])
        kind = "DIVIDEND" if action.asset in CURRENCIES else "ADDITIONAL"
        apart = (action.due, part.agreement.pool if action.type in SPLITS else "C", kind, asset)
        if action.type not in SPLITS or asset != action.security:
            return [(apart, amount)]
        in_balance = part.payment.open and part.payment.due >= action.due
        counted = [other for other, each in self.actions.items() if counts(each, action)]
        paid = [each for each in self._rows(part, name) if each.performed]
        left = [
            each
            for each in (part.deliveries[0], *self._rows(part, *counted), *paid)
            if each.asset == asset and (each.open or (each.performed and each.performed.date() > action.record_date))
        ]
        flows = [(each.due if each.open else action.due, part.sign * each.amount) for each in left]
        sources = [(balance, [each for each in left if each.type == "TRADE"])] if in_balance else []
        left = [each for each in left if not (in_balance and each.type == "TRADE")]
        if action.type == "REVERSE_SPLIT":
            sources.append((apart, [each for each in left if each.due <= action.due]))
            later = [each for each in left if each.open and each.due > action.due]
            sources += [(at, [each for each in later if _place(each) == at]) for at in sorted(set(map(_place, later)))]
        pairs = []
        for place, owed in sources:
            there = part.sign * sum(each.amount for each in owed)
            for day in {place[0], *(due for due, _ in flows if due > place[0])} if action.type != "STOCK_SPLIT" else ():
                total = sum(n for due, n in flows if due <= day) + sum(n for at, n in pairs if at[0] <= day)
                there = min(there, total, key=abs) if there * total > 0 else 0
            if there * amount < 0:
                pairs.append((place, min(amount, -there, key=abs)))
                amount -= pairs[-1][1]
        return [*pairs, (balance if in_balance and amount > 0 else apart, amount)]

    def _entitle(self, part, name, correction, tca, place, amount):
        (due, pool, kind, asset), action, facts = place, self.actions[name], part.facts(self.entitlements)
        operation = {"TRADE": 5, "DIVIDEND": 8, "ADDITIONAL": 28}[kind]
        owed = self._owe(tca, part.agreement.client, pool, due, asset, kind, operation, amount, corporate=True)
        if kind == "TRADE":
            part.deliveries.append(owed)
        quantity = undelivered(facts, action, self.actions) if concerns(action, facts) else facts.quantity
        self.entitlements.append(
            SimpleNamespace(
                action=name, terms=action, part=part, correction=correction, quantity=quantity, obligation=owed
            )
        )
        together = [each for each in self._rows(part, name) if each.open and (each.tca, _place(each)) == (tca, place)]
        if not sum(each.amount for each in together):
            for each in together:
                each.lapsed = self.today


def _place(obligation):
    return obligation.due, obligation.pool, obligation.type, obligation.asset


def _subject(action):
    """What no correction may change."""
    return action.type, action.security, action.record_date, action.asset


def _figures(action):
    return replace(action, due=None, fraction_price=None, currency=action.asset)


class Reckoning:
    """The house's part, and each member's books."""

    def __init__(self, now, members):
        self.now, self.holidays, self.securities, self.registered = now, set(), {}, defaultdict(list)
        self.prices = {"USD": (1, 0)}
        self.books = {member: Books(self, member) for member in members}

    def after(self, batch):
        """A copy in which all of these `(command's name, fields)` are done, and their results. Or `Refused`."""
        copy, results = pickle.loads(pickle.dumps(self)), []
        for index, (name, given) in enumerate(batch):
            fields = dict(given)
            doer = copy.books[fields.pop("member")] if "member" in fields else copy
            try:
                results.append(getattr(doer, re.sub(r"\B(?=[A-Z])", "_", name).lower())(**fields))
            except Refused as refused:
                refused.index = index
                raise
        return copy, results

    def is_trading_day(self, day):
        return day.weekday() < 5 and day not in self.holidays

    def is_held(self, security):
        return security in self.securities and self.securities[security].asset == security

    def require_due(self, due, not_before):
        require(self.is_trading_day(due), "not a trading day")
        require(due >= not_before, "due too early")

    def set_trading_day(self, day, open):
        (self.holidays.discard if open else self.holidays.add)(day)

    def register_security(self, security, name, price_currency="USD", face_value=None, base=None, **_):
        terms = {"name": name, "asset": base or security, "currency": price_currency, "face": face_value}
        self.securities[security] = SimpleNamespace(day=self.now.date(), **terms)
        self.registered[security].append(self.securities[security])

    def terms_on(self, security, day):
        first, *later = self.registered[security]
        return [first, *(each for each in later if each.day <= day)][-1]

    def set_collateral_price(self, asset, price, discount):
        require(asset != "USD", "USD is at par")
        self.prices[asset] = (price, discount)

    # The whole market

    def determine_market(self, **session):
        return {
            member: nets for member, books in self.books.items() if (nets := books.determine_obligations(**session))
        }

    def settle_market(self, pool="C", due_by=None, allow_debt=False, allow_imbalance=False, expected_imbalance=()):
        require((due_by or self.now.date()) <= self.now.date(), "not due yet")
        due = [each for books in self.books.values() for each in books.due_now(pool, due_by=due_by)]
        imbalance = summed((each.asset, each.amount) for each in due if each.type != "FEE")
        require(
            allow_imbalance or imbalance == summed(dict(expected_imbalance).items()), "the market is out of balance"
        )
        nets = {
            member: books.settle_obligations(pool, None, due_by, allow_debt) for member, books in self.books.items()
        }
        return {member: own for member, own in nets.items() if own}

    def apply_market_action(self, reference, corrects=None, **terms):
        """A correction reaches every member that has the action, also one that missed the version that it names."""
        known = (books.announced[corrects][0] for books in self.books.values() if corrects in books.announced)
        first = next(known, corrects) if corrects else reference
        concerned = [books for books in self.books.values() if not corrects or first in books.actions]
        lacking = [books for books in concerned if books.announced.get(reference) != (first, Action(**terms))]
        for knowing in [books for books in concerned if corrects and books not in lacking]:
            versions = [name for name, (action, _) in knowing.announced.items() if action == first]
            later = versions[versions.index(reference) + 1 :]
            lacking = [books for books in lacking if not any(name in books.announced for name in later)]
        require(lacking, "no member lacks the action")
        for books in lacking:
            books.apply_corporate_action(reference, corrects and first, **terms)
