"""The product and the reckoning side by side: every command goes to both, and they must agree on what follows."""

import datetime as dt
from collections import Counter
from dataclasses import asdict
from decimal import Decimal
from fractions import Fraction

from clearing_register import projections
from clearing_register.adapters import open_register, replay, to_xml
from clearing_register.domain import ASTANA, Rejected, commands
from support.clearing_actions import CURRENCIES
from support.clearing_reckoning import DAY, Reckoning, Refused, summed
from support.clearing_reports import EXPECTED, differences, house_book, rows_of, unmatched
from support.report_xml import parsed

MEMBERS = ("ALFAK", "BETAK")
START = dt.datetime(2027, 12, 27, 9, tzinfo=ASTANA)  # a Monday, so that the week's repos run into a leap year
SECURITIES = {
    "ACME": {},
    "ACME_N": {"base": "ACME"},
    "SPUN": {},
    "BOND": {"board": "EBOND", "price_type": "PERC", "face_value": Fraction(1000)},
    "KOBE": {"price_currency": "JPY"},
    "USDJPY": {"board": "CRCY_F", "base": "USD", "price_currency": "JPY"},
    "JPYKZT": {"board": "CRCY_F", "base": "JPY", "price_currency": "KZT"},
}
TCAS = {
    "OWN": {"type": "p", "pays_fees": True, "trading_account": "DEPO1"},
    "APART": {"type": "c", "pays_fees": True, "client": "ANN", "separate_client": True},  # the first in code order
    "POOL": {"type": "c", "pays_fees": False, "client": "BOB", "commission_tca": "OWN", "trading_account": "DEPO2"},
    "SIDE": {"type": "p", "pays_fees": False},
}
BANK = {"bank_swift": "EXMPKZKA", "account_number": "1001", "recipient_name": "Example", "recipient_address": "A"}
ACCOUNT = "EXMPKZKA_1001"


def order(name, /, member=None, **fields):
    """A command in the form that both take."""
    return name, {key: value for key, value in ({"member": member} | fields).items() if value is not None}


def new_client(member, short_code, number):
    return order("RegisterClient", member, short_code=short_code, type="7A", identification=f"N{number}", country="398")


def built(name, fields):
    def exact(value):
        if isinstance(value, dict):
            return {key: exact(each) for key, each in value.items()}
        return Decimal(value.numerator) / value.denominator if isinstance(value, Fraction) else value

    return getattr(commands, name)(**{key: exact(value) for key, value in fields.items()})


def _by_tca_and_asset(nets):
    return {(net.tca, net.asset): (net.credit - net.debit, net.shortage) for net in nets}


class Market:
    """Members with the same TCAs and clients, on the day after these were registered."""

    def __init__(self, store=":memory:", members=MEMBERS):
        self.members, self.model = members, Reckoning(START, members)
        self.register = open_register(store, sandbox=True, clock=lambda: self.model.now)
        self.seen = Counter()  # the commands accepted, and the reasons for refusals
        self._reported, self._closing = {}, {}
        assert self.do(
            *(order("RegisterSecurity", security=code, name=code, **terms) for code, terms in SECURITIES.items())
        )
        for number, member in enumerate(members):
            self._admit(member, f"TIN99014000000{number}")
        self.next_day()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.register.close()

    def _admit(self, member, identification):
        execute = self.register.execute
        execute(commands.RegisterMember(member=member, name="Example", identification=identification, country="398"))
        for currency in ("USD", "JPY"):
            execute(commands.RegisterSwiftAccount(member=member, currency=currency, default=currency == "USD", **BANK))
        assert self.do(new_client(member, "ANN", 1), new_client(member, "BOB", 2))
        execute(commands.ConfirmClientDocuments(member=member, short_codes=["ANN", "BOB"]))
        assert self.do(*(order("RegisterTca", member, tca=code, **terms) for code, terms in TCAS.items()))
        assert self.do(order("OpenTca", member, tca="EXTRA", type="e"))

    @property
    def today(self):
        return self.model.now.date()

    def trading_day(self, ahead=0):
        """The first trading day from today, or a later one."""
        return [day for n in range(30) if self.model.is_trading_day(day := self.today + n * DAY)][ahead]

    def do(self, *batch, execute=None):
        """Run one command, or several as a batch, here or by another `execute`. Returns whether they were accepted."""
        self.model.now += dt.timedelta(seconds=1)
        print(self.model.now, *batch, sep="\n  ")  # pytest shows the story of a walk that fails
        position = self.register.as_of().position
        try:
            after, expected = self.model.after(batch)
        except Refused as refused:
            after, expected = None, refused
        try:
            results = (execute or self._execute)(batch)
        except Rejected as rejected:
            results = rejected
        assert isinstance(results, Rejected) == (after is None), (
            f"The reckoning: {expected!r}. The product: {results!r}."
        )

        if after is None:
            assert results.index in (None, expected.index), f"The reckoning: {expected!r}. The product: {results!r}."
            assert self.register.as_of().position == position
            self.seen[str(expected)] += 1
            return False
        self.model = after
        for (name, fields), nets, result in zip(batch, expected, results, strict=True):
            self.seen[name] += 1
            if name in ("DetermineMarket", "SettleMarket"):
                assert {member: _by_tca_and_asset(own) for member, own in result.items()} == nets
            elif nets is not None:
                assert _by_tca_and_asset(result) == nets
            elif "member" in fields and not batch[1:]:
                self._file_numbers(after.books[fields["member"]], name, result)
        for books in after.books.values():
            books.documents.pop(None, None)
        named = {fields.get("member") for _, fields in batch} - {None}
        for member in self.members if any("Market" in name for name, _ in batch) else named:
            self._check_views(member)
        return True

    @staticmethod
    def _file_numbers(books, name, result):
        """Only the product numbers documents, so the reckoning learns here what later commands will name."""
        for filed in (books.orders, books.documents):
            if None in filed:
                filed[result] = filed.pop(None)
        if name == "TerminateMember":
            books.orders |= {each.document_no: books.orders.pop(each.tca) for each in result.ordered}

    def _execute(self, batch):
        ready = [built(*each) for each in batch]
        return self.register.execute_all(ready) if ready[1:] else [self.register.execute(*ready)]

    def held(self, member):
        """The product's cash and securities, by TCA and asset."""
        state = self.register.as_of()
        holdings = [((each.tca, each.security), each.quantity) for each in state.holdings(member)]
        assert all(quantity >= 0 for _, quantity in holdings)
        return summed(holdings + [((each.tca, each.currency), each.balance.total) for each in state.balances(member)])

    def _check_views(self, member):
        state, books = self.register.as_of(), self.model.books[member]
        assert self.held(member) == summed(books.held.items())
        for view in state.balances(member):
            key = (view.tca, view.currency)
            assert [(debt.type, debt.amount) for debt in view.balance.debts] == list(books.debts[key].items())
            assert view.balance.reserved == books.reserved(*key)

        def key(each):
            return each.tca, each.pool, each.due, each.asset, each.type

        found = summed((key(each), each.net) for each in state.obligations(member))
        assert found == summed((key(each), each.amount) for each in books.open_obligations())

    def _check_agreements(self, member):
        state = self.register.as_of()
        for (trade_no, side), agreement in self.model.books[member].agreements.items():
            view = state.agreement(member, trade_no, side)
            for found, part in zip((view.first, view.second), agreement.parts, strict=False):
                status = "cancelled" if agreement.cancelled else "open" if part.payment.open else "performed"
                assert (found.status, found.performed_at, found.balance) == (
                    status,
                    part.payment.performed,
                    part.balance(),
                )

    def _report(self, report, member, day=None):
        return getattr(projections, report)(self.register, member, day)

    def next_day(self):
        """Hold the day's reports against the reckoning, and go on to nine in the morning."""
        for member, books in self.model.books.items():
            for report in EXPECTED:
                root = parsed(to_xml(self._report(report, member)))
                wrong = list(differences(report, root, books))
                assert not wrong, "\n".join([f"{member}'s {report} of {self.today}:", *map(str, wrong)])
                self._reported[report, member, self.today] = self._figures(root)
                rows = rows_of(root, "RECORDS")
                self.seen[report] += len(rows)
                if report in ("clr06", "clr06c"):
                    assert [int(row["RecNo"]) for row in rows] == list(range(1, len(rows) + 1))
                elif report in ("clr23", "clr23c"):
                    self._check_carried_over((report, member), rows)
        self._check_the_book()
        self.model.now = dt.datetime.combine(self.today + DAY, START.timetz())

    def _check_the_book(self):
        rows = [asdict(row) for row in projections.house_book(self.register).rows]
        found = summed(((row["asset"], name), row[name]) for row in rows for name in row.keys() - {"asset"})
        assert found == house_book(self.model)
        alone = [(each.member, each.trade_no) for each in projections.unmatched(self.register)]
        assert sorted(alone) == sorted(unmatched(self.model))

    @staticmethod
    def _figures(root):
        return [(each.tag, dict(each.attrib)) for each in root.find("REPORT").iter()]

    def _check_carried_over(self, whose, rows):
        def nets(debit, credit):
            names = ("ClrAccCode", "ClientCode", "SettleDate", "DataType", "CurrencyId", "SecurityId")
            return summed((tuple(map(row.get, names)), Fraction(row[credit]) - Fraction(row[debit])) for row in rows)

        assert nets("DebitBeg", "CreditBeg") == self._closing.get(whose, {})
        self._closing[whose] = nets("Debit", "Credit")

    def audit(self):
        """No past day's report has changed, and the product's own audits find nothing."""
        for (report, member, day), figures in self._reported.items():
            assert self._figures(parsed(to_xml(self._report(report, member, day)))) == figures, (report, member, day)
        for member in self.members:
            self._check_agreements(member)
        assert not projections.verify(self.register).problems
        assert not list(replay(self.register))

    def check_the_house_is_flat(self):
        """If both sides of every trade have been treated alike, nothing is owed to the house, or by it, but fees."""
        assert projections.house_book(self.register).balanced
        assert not list(projections.unmatched(self.register))
        state = self.register.as_of()
        owed = [each for member in self.members for each in state.obligations(member) if each.type != "FEE"]
        assert not summed(((each.pool, each.due, each.asset, each.type), each.net) for each in owed)
        held = summed((asset, amount) for member in self.members for (_, asset), amount in self.held(member).items())
        postings = [each for books in self.model.books.values() for each in books.postings]
        assert held == summed((each.asset, each.amount) for each in postings if not each.traded)

    def trade(self, trade_no, quantity, name="AcceptAgreement", **terms):
        """Both sides, ALFAK's purchase first: by default of ACME at 10 dollars, on OWN and due today."""
        usual = {"tca": "OWN", "security": "ACME", "price": Fraction(10), "currency": "USD", "due": self.today}
        terms = usual | {"trade_no": trade_no, "quantity": Fraction(quantity)} | terms
        return [order(name, member, side=side, **terms) for member, side in zip(MEMBERS, "BS", strict=True)]

    def top_up(self, member, tca, asset, amount):
        reference, amount = f"T{self.model.now:%j%H%M%S}{tca}{asset}", Fraction(amount)
        if asset in CURRENCIES:
            return order("DepositFunds", member, tca=tca, currency=asset, amount=amount, reference=reference)
        return order(
            "PostSecurities", member, tca=tca, security=asset, side="credit", quantity=amount, reference=reference
        )
