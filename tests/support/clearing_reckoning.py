"""The trade side's rules, reckoned the slow and obvious way: exact fractions, and lists that are searched in full.

It imports nothing from the product. Each method in snake case stands for the command of that name, takes its fields,
and raises `Refused` where the rules refuse it. Throughout, a claim is positive and what is owed is negative.
"""

import calendar
import datetime as dt
import pickle
import re
from collections import defaultdict
from dataclasses import dataclass, field
from fractions import Fraction
from types import SimpleNamespace

DAY = dt.timedelta(days=1)
CURRENCIES = ("USD", "KZT", "JPY")
INCOMES = ("DIVIDEND_PAYMENT", "COUPON_PAYMENT")
SPLITS = ("STOCK_SPLIT", "REVERSE_SPLIT")
TRADING_FEES = {"exchange_fee": 10, "clearing_fee": 11, "licence_fee": 12}
POSTING_ORDER = (5, 8, 28, 10, 11, 12)
INVOICE_ITEMS = {32: 1, 33: 2, 31: 3, 17: 4, 25: 5, 36: 6, 52: 7, 42: 8, 43: 8, 50: 8, 51: 8, 53: 8, 46: 9}


class Refused(Exception):
    index = None  # the place in a batch


def require(holds, otherwise):
    if not holds:
        raise Refused(otherwise)


def rounded(number, places):
    """Half up, which is away from zero."""
    size = Fraction(int(abs(number) * 10**places + Fraction(1, 2)), 10**places)
    return size if number >= 0 else -size


def in_units(number, asset):
    """Rounded to what there can be of an asset."""
    return rounded(number, 0 if asset == "JPY" else 2 if asset in CURRENCIES else 8)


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
    cancelled: dt.date | None = None

    @property
    def open(self):
        return not (self.performed or self.cancelled)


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

    def balance(self, day=dt.date.max):
        return self.sign * sum(each.amount for each in self.deliveries if each.made <= day)

    def was_open(self, day):
        made, performed = self.payment.made, self.payment.performed
        return made <= day and not (performed and performed.date() <= day)


@dataclass
class Books:
    """One member's."""

    house: "Reckoning"
    suspended: bool = False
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
    actions: dict = field(default_factory=dict)
    entitlements: list = field(default_factory=list)

    @property
    def today(self):
        return self.house.now.date()

    def live_tcas(self):
        return {code: tca for code, tca in sorted(self.tcas.items()) if not tca.deleted}

    def open_obligations(self):
        return [each for each in self.obligations if each.open]

    def parts(self):
        return [part for each in self.agreements.values() if not each.cancelled for part in each.parts]

    def reserved(self, tca, currency):
        return sum(order.amount for order in self.orders.values() if (order.tca, order.currency) == (tca, currency))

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
        self.postings.append(
            SimpleNamespace(day=self.today, tca=tca, asset=asset, operation=operation, amount=amount, traded=traded)
        )

    def _owe(self, *terms, **more):
        self.obligations.append(obligation := Obligation(*terms, made=self.today, **more))
        return obligation

    # The member, its TCAs and its clients

    def suspend_member(self):
        require(not self.suspended, "suspended already")
        self.suspended = True

    def resume_member(self):
        require(self.suspended, "not suspended")
        self.suspended = False

    def choose_fee_timing(self, on_settlement_date):
        self.fees_wait = on_settlement_date

    def choose_invoiced_fees(self, items, currency):
        self.invoiced = items

    def register_client(self, short_code, identification, **_):
        require(not self.suspended, "suspended")
        self.clients[short_code] = identification

    def delete_client(self, short_code):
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
        self.tcas[tca].commission = commission_tca

    def delete_tca(self, tca):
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

    def post_entry(self, tca, currency, side, amount, operation, reference, debt_type=None):
        self._live(tca)
        self._once("entry", reference)
        if side == "debit":
            require(INVOICE_ITEMS.get(operation) not in self.invoiced, "the fee is invoiced")
            require(debt_type or amount <= self.held[tca, currency], "not enough cash")
        change = amount if side == "credit" else -amount
        self._post(tca, currency, operation, change, debt_type)
        self._note_fee(tca, operation, currency, -change, withheld=True)

    def set_blocked_collateral(self, tca, currency, amount):
        self._live(tca)
        self.blocked[tca, currency] = amount

    def withdraw_collateral(self, tca, currency, amount, account):
        require(self._live(tca).type != "e", "the house's TCA")
        taken = self.reserved(tca, currency) + self.blocked.get((tca, currency), 0)
        require(amount <= self.held[tca, currency] - taken, "not enough cash")
        self.orders[None] = SimpleNamespace(tca=tca, currency=currency, amount=amount)  # until its number is known

    def settle_withdrawal(self, document_no):
        order = self.orders.pop(document_no)
        self._post(order.tca, order.currency, 1, -order.amount)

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

    def accept_agreement(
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
        terms = self.house.securities[security]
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

        payer = account.commission if account.commission and not self.tcas[account.commission].separate else tca
        fee_due = due if self.fees_wait else self.today
        agreement.fee_obligations = [
            self._owe(
                payer, client, "C", fee_due, currency, "FEE", TRADING_FEES[name], -fee, on_performance=self.fees_wait
            )
            for name, fee in fees.items()
            if fee
        ]

    def accept_repo(self, rate, second_due, second_accrued_interest=None, second_amount=None, **first):
        self.accept_agreement(**first)
        agreement = self.agreements[first["trade_no"], first["side"]]
        agreement.rate, quantity, face = rate, agreement.quantity, agreement.terms.face
        self.house.require_due(second_due, not_before=first["due"])
        require(second_amount or "amount" not in first, "second amount needed")
        cash = (second_amount or 0, second_accrued_interest or 0)
        require(all(each == in_units(each, agreement.currency) for each in cash), "finer than the currency")
        require(face or second_accrued_interest is None, "interest on a cash price")

        lent = abs(agreement.parts[0].payment.amount) if face else first["price"] * quantity
        amount = second_amount or in_units(lent * repo_factor(rate, first["due"], second_due), agreement.currency)
        value = amount - (second_accrued_interest or 0)
        require(value > 0, "nothing to pay")
        price = rounded(value / quantity * (100 / face if face else 1), 8)
        side = "S" if first["side"] == "B" else "B"
        self._add_part(agreement, side, second_due, price, value, second_accrued_interest, amount)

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
        require(all(row.part.agreement is not agreement for row in self.entitlements), "an entitlement has arisen")
        agreement.cancelled = True
        of_parts = [each for part in agreement.parts for each in (part.payment, *part.deliveries)]
        for obligation in of_parts + agreement.fee_obligations:
            if obligation.open:
                obligation.cancelled = self.today

    # Sessions

    def due_now(self, pool, tca=None):
        due = (each for each in self.open_obligations() if each.pool == pool and each.due <= self.today)
        return [each for each in due if tca in (None, each.tca)]

    def nets(self, pool, tca=None):
        """Each TCA and asset with its net and its shortage."""
        sums = defaultdict(Fraction)
        for each in self.due_now(pool, tca):
            sums[each.tca, each.asset] += each.amount
        return {
            key: (net, max(-net - max(self.held[key] - self.reserved(*key), 0), 0)) for key, net in sorted(sums.items())
        }

    def determine_obligations(self, pool="C", tca=None, final=False):
        require(self.house.is_trading_day(self.today), "not a trading day")
        if tca:
            self._live(tca)
        nets = self.nets(pool, tca)
        self.sessions.append(SimpleNamespace(at=self.house.now, pool=pool, final=final, nets=nets))
        return nets

    def settle_obligations(self, pool="C", tca=None, allow_debt=False):
        nets, due = self.determine_obligations(pool, tca, final=True), self.due_now(pool, tca)
        short = [asset for (_, asset), (_, shortage) in nets.items() if shortage]
        require(all(asset in CURRENCIES for asset in short), "shortage of securities")
        require(allow_debt or not short, "shortage of cash")
        for key in nets:
            sums = dict.fromkeys(POSTING_ORDER, 0)
            for each in due:
                if (each.tca, each.asset) == key:
                    sums[each.operation] += each.amount
            for operation, amount in sorted(sums.items(), key=lambda posting: posting[1] < 0):
                if amount:
                    fee = operation in TRADING_FEES.values()
                    self._post(*key, operation, amount, "CLEARING" if fee else "TRADE", traded=not fee)
        for each in due:
            each.performed = self.house.now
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

    def _note_fee(self, tca, operation, currency, amount, withheld, vat=0):
        fee = {"tca": tca, "operation": operation, "currency": currency, "amount": amount, "vat": vat}
        self.charges.append(SimpleNamespace(day=self.today, withheld=withheld, **fee))

    # Corporate actions

    def apply_corporate_action(
        self, reference, type, security, record_date, payment_date, due,
        per_security=None, currency=None, new_security=None, old=None, new=None, tax_rate=0,
        corrects=None, fallback_tca=None,
    ):  # fmt: skip
        self._once("action", reference)
        require(record_date < self.today, "the record date has not ended")
        self.house.require_due(due, not_before=record_date)
        what = (type, security, record_date, payment_date, currency, new_security)
        if corrects:
            require(corrects in self.actions, "no such action")
            action, corrected = self.actions[corrects]
            require(corrected == what, "not the same action")
        else:
            require(per_security or old != new, "the action gives nothing")
            action = reference
        self.actions[reference] = (action, what)  # a correction stands for the action that it corrects
        if fallback_tca:
            self._live(fallback_tca)

        asset = security if type in SPLITS else currency or new_security
        each = Fraction(new - old, old) if type in SPLITS else per_security * (1 - tax_rate)
        for part in self._concerned(type, security, record_date):
            stands = sum(row.obligation.amount for row in self.entitlements if (row.action, row.part) == (action, part))
            if change := part.sign * in_units(part.balance(record_date) * each, asset) - stands:
                part.event = type
                row = SimpleNamespace(
                    action=action, part=part, type=type, correction=bool(corrects), record_date=record_date, due=due,
                    obligation=self._entitle(part, type, asset, change, due, fallback_tca),
                )  # fmt: skip
                self.entitlements.append(row)

    def _concerned(self, type, security, record_date):
        for part in self.parts():
            lent = part.number == 2 and not part.agreement.parts[0].was_open(record_date)
            if part.agreement.terms.asset == security and part.was_open(record_date) and (lent or type not in INCOMES):
                yield part

    def _entitle(self, part, type, asset, amount, due, fallback_tca):
        tca, client = part.agreement.tca, part.agreement.client
        if type in SPLITS and part.payment.open:
            where = (tca, client, part.agreement.pool, part.payment.due)
            part.deliveries.append(self._owe(*where, asset, "TRADE", 5, amount, corporate=True))
            require(part.balance() >= 0, "a balance below zero")
            return part.deliveries[-1]
        if self.tcas[tca].deleted:
            require(fallback_tca, "a TCA has been deleted")
            tca = fallback_tca
        kind, operation = ("DIVIDEND", 8) if asset in CURRENCIES else ("ADDITIONAL", 28)
        return self._owe(tca, client, "C", due, asset, kind, operation, amount, corporate=True)


class Reckoning:
    """The house's part, and each member's books."""

    def __init__(self, now, members):
        self.now, self.holidays, self.securities = now, set(), {}
        self.prices = {"USD": (1, 0)}
        self.books = {member: Books(self) for member in members}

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
        self.securities[security] = SimpleNamespace(**terms)

    def set_collateral_price(self, asset, price, discount):
        require(asset != "USD", "USD is at par")
        self.prices[asset] = (price, discount)
