"""A member that trades, and the agreements to put through it."""

import datetime as dt
import tempfile
from itertools import count

from workload import Workload, seconds

from clearing_register.adapters import issue_packages
from clearing_register.domain import commands

MEMBER = "BIGK"
BATCH = 10_000


class Market(Workload):
    """Agreements go round the TCAs and securities. With `clients`, every second one is for one of them, in turn."""

    def __init__(self, store: str, tcas: int = 1, securities: int = 20, clients: int = 0, **options: object) -> None:
        super().__init__(store, MEMBER, **options)
        self._tcas, self._securities, self._client_count, self._trades = tcas, securities, clients, count(1)
        self.fill(MEMBER, clients)
        setting_up = [commands.RegisterSecurity(security=f"S{n}", name=f"Share {n}") for n in range(securities)]
        for tca in (f"T{n}" for n in range(tcas)):
            setting_up += [
                commands.RegisterTca(member=MEMBER, tca=tca, type="p", pays_fees=True),
                commands.DepositFunds(member=MEMBER, tca=tca, currency="USD", amount=10**12, reference=tca),
            ]
        self.register.execute_all(setting_up)
        self.next_trading_day()

    def next_trading_day(self) -> None:
        self.now += dt.timedelta(days=3 if self.now.weekday() == 4 else 1)

    def accept(self, how_many: int) -> float:
        """The seconds to build the commands and commit them."""
        batches = (min(BATCH, how_many - done) for done in range(0, how_many, BATCH))
        return sum(seconds(self.register.execute_all, (self._purchase() for _ in range(size))) for size in batches)

    def _purchase(self) -> commands.AcceptAgreement:
        number = next(self._trades)
        return commands.AcceptAgreement(
            member=MEMBER,
            trade_no=number,
            side="B",
            tca=f"T{number // self._securities % self._tcas}",
            security=f"S{number % self._securities}",
            client=f"C{number // 2 % self._client_count}" if self._client_count and number % 2 else None,
            price="10.25",
            quantity=3,
            currency="USD",
            due=self.now.date(),
            clearing_fee="0.01",
        )

    def settle(self) -> float:
        return seconds(self.register.execute, commands.SettleObligations(member=MEMBER))

    def package(self) -> float:
        with tempfile.TemporaryDirectory() as folder:
            return seconds(issue_packages, self.register, folder)

    def whole_day(self, agreements: int) -> float:
        self.next_trading_day()
        return self.accept(agreements) + self.settle() + self.package()
