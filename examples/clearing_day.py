"""A clearing house's end-of-day job, for three members. Run: python examples/clearing_day.py

The job keeps no state of its own. Wherever it is killed, run it again for the same day, even after midnight:

1. Apply the day's corporate actions, and credit the holders. A request ID makes each happen once.
2. Cure each failed delivery with two repos. Once they are accepted, nothing is short.
3. Settle the market. `due_by` keeps a late run to its own day's obligations.
4. Check the book against the bank and the depository. A difference stops the job before members are told anything.
5. Issue the packages. `reissue=False` passes over a member that has had its own.
6. After midnight, close the day. Whatever was posted since step 5 reaches its member in a correction.
"""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from clearing_register.adapters import close_day, issue_packages, open_register
from clearing_register.domain import ASTANA, Register, commands
from clearing_register.projections import house_book, unmatched

ACTOR, CLOSE_OF_TRADING, CENT = "end of day", dt.time(18), Decimal("0.01")
INCOME, CORPORATE_ACTION = 8, 28  # CLR99's operations
LENDER: dict[str, Any] = {"member": "GAMAK", "tca": "OWN1"}  # it has agreed to lend what others fail to deliver


class Movements(NamedTuple):
    """What the bank or the depository says has moved on the house's account in one asset."""

    paid_in: Decimal = Decimal(0)
    paid_out: Decimal = Decimal(0)
    from_issuers: Decimal = Decimal(0)


class BookDiffers(Exception):
    """Somebody must look into it. The job can then be run again."""


@dataclass
class EndOfDay:
    """`actions` are the cash dividends and splits that are paid on `day`. `statements` start on that day."""

    register: Register
    day: dt.date
    actions: list[commands.ApplyMarketAction]
    closing_prices: dict[str, Decimal]
    statements: dict[str, Movements]
    outbox: Path

    def run(self) -> None:
        if self.register.as_of().is_trading_day(self.day):
            self.apply_actions()
            self.cure_fails()
            self.settle()
        self.check_book()
        self.send_packages()

    def apply_actions(self) -> None:
        """The register adjusts the open trades. What members held is for the house to credit."""
        for action in self.actions:
            self.register.execute_all([action, *self.credits_to_holders(action)], ACTOR, request_id=action.reference)

    def credits_to_holders(self, action: commands.ApplyMarketAction) -> Iterator[commands.Command]:
        then = self.register.as_of(dt.datetime.combine(action.record_date, dt.time.max, ASTANA))
        holdings = (held for member in then.members() for held in then.holdings(member.member))
        for held in (each for each in holdings if each.security == action.security):
            credit: dict[str, Any] = {"member": held.member, "tca": held.tca, "side": "credit"}
            credit["reference"] = f"{action.reference}-{held.tca}"
            if action.old and action.new:
                gain = held.quantity * (action.new - action.old) / action.old
                yield commands.PostSecurities(
                    **credit, security=held.security, quantity=gain, operation=CORPORATE_ACTION
                )
            elif action.per_security and action.currency:
                income = (held.quantity * action.per_security * (1 - action.tax_rate)).quantize(CENT, ROUND_HALF_UP)
                yield commands.PostEntry(**credit, currency=action.currency, amount=income, operation=INCOME)

    def cure_fails(self) -> None:
        """The house lends a member what it lacks until the next trading day, and borrows that from the lender."""
        nets = self.register.execute(commands.DetermineMarket(due_by=self.day), ACTOR)
        trade_numbers, repos = count(int(f"{self.day:%Y%m%d}0001")), list[commands.AcceptRepo]()
        for member, own in nets.items():
            for net in (each for each in own if each.shortage and each.asset in self.closing_prices):
                terms: dict[str, Any] = {
                    "trade_no": next(trade_numbers),
                    "security": net.asset,
                    "quantity": net.shortage,
                    "price": self.closing_prices[net.asset],
                    "currency": "USD",
                    "rate": Decimal("-7.3"),
                    "traded_at": dt.datetime.combine(self.day, CLOSE_OF_TRADING, ASTANA),
                    "due": self.day,
                    "second_due": self.register.as_of().next_trading_day(self.day),
                }
                repos.append(commands.AcceptRepo(**terms, member=member, tca=net.tca, side="B", type=1))
                repos.append(commands.AcceptRepo(**terms, **LENDER, side="S", type=3))
        self.register.execute_all(repos, ACTOR)

    def settle(self) -> None:
        """If anyone is still short, or a side has no opposite, this raises `Rejected` and nobody is paid."""
        self.register.execute(commands.SettleMarket(due_by=self.day), ACTOR)

    def check_book(self) -> None:
        book = house_book(self.register, since=self.day)
        booked = {row.asset: Movements(row.paid_in, row.paid_out, row.other) for row in book.rows}
        faults = [f"{row.asset} is out of balance" for row in book.rows if not row.balanced]
        faults += [f"trade {side.trade_no} of {side.member} has no opposite" for side in unmatched(self.register)]
        for asset in sorted(booked | self.statements):
            ours, theirs = booked.get(asset, Movements()), self.statements.get(asset, Movements())
            if ours != theirs:
                faults.append(f"{asset} has {ours} in the book, but {theirs} in the statement")
        if faults:
            raise BookDiffers("; ".join(faults))

    def send_packages(self) -> None:
        issue_packages(self.register, self.outbox, self.day, actor=ACTOR, reissue=False)

    def close(self) -> list[str]:
        """Returns the heads, which the house keeps outside the store."""
        return [str(head) for head in close_day(self.register, self.outbox, self.day, actor=ACTOR).heads]


# The rest stands in for the exchange, the issuers, the bank and the depository.

THURSDAY, FRIDAY = dt.date(2026, 3, 5), dt.date(2026, 3, 6)


def opened(store: str | Path, now: str) -> Register:
    """A sandbox whose clock stands at an Astana time. A real house calls `open_register(store)`."""
    return open_register(store, sandbox=True, clock=lambda: dt.datetime.fromisoformat(now).replace(tzinfo=ASTANA))


def trade(register: Register, buyer: str, seller: str, **terms: Any) -> None:
    kind = commands.AcceptRepo if "rate" in terms else commands.AcceptAgreement
    terms |= {"tca": "OWN1", "currency": "USD", "clearing_fee": "0.50"}
    register.execute_all([kind(member=buyer, side="B", **terms), kind(member=seller, side="S", **terms)])


def deposit(register: Register, member: str, asset: str, amount: int) -> None:
    where: dict[str, Any] = {"member": member, "tca": "OWN1", "reference": f"{asset}-{amount}"}
    if asset == "USD":
        register.execute(commands.DepositFunds(**where, currency=asset, amount=Decimal(amount)))
    else:
        register.execute(commands.PostSecurities(**where, security=asset, side="credit", quantity=Decimal(amount)))


def trade_until_friday_evening(store: str | Path) -> None:
    with opened(store, "2026-03-04 10:00") as register:
        for security in ("ACME", "WIDGET"):
            register.execute(commands.RegisterSecurity(security=security, name=f"Example {security.title()}"))
        for number, member in enumerate(("ALFAK", "BETAK", "GAMAK"), 1):
            firm: dict[str, Any] = {"name": f"Example Firm {number}", "identification": f"TIN{number}"}
            register.execute(commands.RegisterMember(member=member, **firm, country="398"))
            register.execute(commands.RegisterTca(member=member, tca="OWN1", type="p", pays_fees=True))
            deposit(register, member, "USD", 1000)
        deposit(register, "GAMAK", "ACME", 200)
        deposit(register, "GAMAK", "WIDGET", 50)
    with opened(store, "2026-03-05 11:00") as register:  # the record date: a repo runs over it, and a sale is open
        repo: dict[str, Any] = {"rate": 10, "due": THURSDAY, "second_due": dt.date(2026, 3, 12)}
        trade(register, "ALFAK", "GAMAK", trade_no=1, security="ACME", quantity=50, price=10, **repo)
        trade(register, "BETAK", "GAMAK", trade_no=2, security="WIDGET", quantity=40, price=20, due=FRIDAY)
        register.execute(commands.SettleMarket())
    with opened(store, "2026-03-06 11:00") as register:  # BETAK sells 100, and brings in only 30
        trade(register, "ALFAK", "BETAK", trade_no=3, security="ACME", quantity=100, price=10, due=FRIDAY)
        deposit(register, "ALFAK", "USD", 600)
        deposit(register, "BETAK", "ACME", 30)


def fridays_job(register: Register, outbox: Path) -> EndOfDay:
    dates: dict[str, Any] = {"record_date": THURSDAY, "payment_date": FRIDAY, "due": FRIDAY}
    dividend: dict[str, Any] = {"type": "DIVIDEND_PAYMENT", "per_security": "0.40", "currency": "USD"}
    actions = [
        commands.ApplyMarketAction(reference="ACME-DIV", security="ACME", **dividend, **dates),
        commands.ApplyMarketAction(reference="WIDGET-2", security="WIDGET", type="STOCK_SPLIT", old=1, new=2, **dates),
    ]
    bank = {"USD": Movements(paid_in=Decimal(600), from_issuers=Decimal(80))}
    depository = {"ACME": Movements(paid_in=Decimal(30)), "WIDGET": Movements(from_issuers=Decimal(50))}
    prices = {"ACME": Decimal(10), "WIDGET": Decimal(10)}
    return EndOfDay(register, FRIDAY, actions, prices, bank | depository, outbox)


def main(folder: Path) -> None:
    trade_until_friday_evening(folder / "register.db")
    with opened(folder / "register.db", "2026-03-06 19:00") as register:
        fridays_job(register, folder / "outbox").run()
    with opened(folder / "register.db", "2026-03-07 00:05") as register:
        heads = fridays_job(register, folder / "outbox").close()
        state = register.as_of()
        for package in sorted(folder.glob("outbox/*/*.zip")):
            member = package.parent.name
            shares = ", ".join(f"{held.quantity} {held.security}" for held in state.holdings(member))
            print(f"{member} has {state.balance(member, 'OWN1', 'USD').total} USD, {shares} and {package.name}")
        print(f"{state.closed_through()} is closed, with {len(heads)} heads to keep")


if __name__ == "__main__":
    with TemporaryDirectory() as temporary:
        main(Path(temporary))
