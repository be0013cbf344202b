"""Members that trade with each other, and the days to put through them."""

import datetime as dt
import random
import tempfile
from itertools import accumulate, count, product

from figures import seconds
from workload import Workload

from clearing_register.adapters import close_day, issue_packages
from clearing_register.domain import commands

TRADES_IN_A_BATCH = 5000


class Market(Workload):
    """The nth security is traded 1/n times as often as the first. Each side is on a clients' TCA, and pays a fee."""

    def __init__(self, store: str, members: int, securities: int, clients: int, tcas: int = 1, **options: object):
        self.members = [f"M{n}K" for n in range(members)]
        self.securities = [f"S{n}" for n in range(securities)]
        super().__init__(store, *self.members, **options)
        self.register.execute_all(commands.RegisterSecurity(security=code, name=code) for code in self.securities)
        self._accounts = list(product(self.members, (f"T{n}" for n in range(tcas))))
        self._short_codes = {member: self.fill(member, clients) or [None] for member in self.members}
        self.register.execute_all(
            commands.RegisterTca(member=member, tca="FEES", type="p", pays_fees=True) for member in self.members
        )
        self.register.execute_all(
            commands.RegisterTca(member=member, tca=tca, type="c", pays_fees=False, commission_tca="FEES")
            for member, tca in self._accounts
        )
        self._popularity = list(accumulate(1 / rank for rank in range(1, securities + 1)))
        self._trade_numbers = count(1)
        self.next_trading_day()

    def next_trading_day(self) -> None:
        """Every day brings the same trades under new numbers, so that any two days cost the same but for history."""
        self.now += dt.timedelta(days=3 if self.now.weekday() == 4 else 1)
        self._random = random.Random(0)

    def agreements(self, trades: int) -> list[commands.AcceptAgreement]:
        """Both sides of each trade, due today."""
        chance, agreements = self._random, []
        for security in chance.choices(self.securities, cum_weights=self._popularity, k=trades):
            trade_no, quantity = next(self._trade_numbers), chance.randint(1, 100)
            for side, (member, tca) in zip("BS", chance.sample(self._accounts, 2), strict=True):
                agreement = commands.AcceptAgreement(
                    member=member,
                    trade_no=trade_no,
                    side=side,
                    tca=tca,
                    client=chance.choice(self._short_codes[member]),
                    security=security,
                    price="48.75",
                    quantity=quantity,
                    currency="USD",
                    due=self.now.date(),
                    clearing_fee="0.05",
                )
                agreements.append(agreement)
        return agreements

    def accept(self, trades: int) -> float:
        """The seconds to commit them, in batches."""
        sizes = (min(TRADES_IN_A_BATCH, trades - done) for done in range(0, trades, TRADES_IN_A_BATCH))
        return sum(seconds(self.register.execute_all, self.agreements(size)) for size in sizes)

    def cover_shortages(self) -> None:
        """Each member brings in what it lacks for today's session. This is never timed."""
        deposits = []
        for member, nets in self.register.execute(commands.DetermineMarket()).items():
            for net in (net for net in nets if net.shortage):
                to = {"member": member, "tca": net.tca, "reference": f"D{next(self._numbers)}"}
                if net.asset == "USD":
                    deposits.append(commands.DepositFunds(**to, currency="USD", amount=net.shortage))
                else:
                    deposits.append(
                        commands.PostSecurities(**to, security=net.asset, side="credit", quantity=net.shortage)
                    )
        self.register.execute_all(deposits)

    def settle(self) -> float:
        self.cover_shortages()
        return seconds(self.register.execute, commands.SettleMarket())

    def settle_in_a_batch(self) -> float:
        self.cover_shortages()
        return seconds(self.register.execute_all, [commands.SettleObligations(member=each) for each in self.members])

    def close(self, folder: str) -> float:
        """The seconds to close today, on the next trading day."""
        day = self.now.date()
        self.next_trading_day()
        return seconds(close_day, self.register, folder, day)

    def whole_day(self, trades: int) -> float:
        """The seconds for the next day's trades, session and packages."""
        self.next_trading_day()
        with tempfile.TemporaryDirectory() as folder:
            return self.accept(trades) + self.settle() + seconds(issue_packages, self.register, folder)
