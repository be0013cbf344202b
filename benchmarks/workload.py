"""A register to measure, and the messages to put through it."""

import datetime as dt
import sqlite3
from collections.abc import Callable, Iterable
from contextlib import closing
from itertools import count

from figures import seconds

from clearing_register.adapters import Gateway, open_register, to_xml
from clearing_register.domain import ASTANA, commands

LINES = 2000
MEMBER = "M0K"  # the only member, or a market's first


class Workload:
    """A sandbox whose clock stands still until `next_day`. Messages are built before the stopwatch starts."""

    def __init__(self, store: str, *members: str, **options: object) -> None:
        self.store = store
        self.now = dt.datetime(2026, 3, 2, 10, tzinfo=ASTANA)
        self.register = open_register(store, sandbox=True, clock=lambda: self.now, **options)
        self._gateway, self._numbers, self._clients = Gateway(self.register), count(1), count()
        for member in members:
            self.register.execute(commands.RegisterMember(member=member, name=member, identification="TIN1"))

    def next_day(self) -> None:
        self.now += dt.timedelta(days=1)

    def message(self, member: str, type: str, lines: Iterable[str]) -> bytes:
        body = list(lines)
        header = f"{self.now:%d.%m.%y}\tN{next(self._numbers)}\t{member}\tITSCP\t{type}\t{len(body)}"
        return "\r\n".join([header, *body, "", ""]).encode("cp1251")

    def receive(self, message: bytes) -> None:
        header = self._gateway.receive(message).content.partition(b"\r\n")[0].split(b"\t")
        if header[-1] != header[-2] or header[-1] == b"0":
            raise RuntimeError(f"The benchmark's message was refused: {self._gateway.receive(message).results[:3]}")

    def send(self, member: str, type: str, lines: Iterable[str]) -> float:
        """The seconds from bytes to durable answer."""
        return seconds(self.receive, self.message(member, type, lines))

    def clients(self, how_many: int = LINES, broker: str | None = None) -> list[str]:
        numbers = [next(self._clients) for _ in range(how_many)]
        if broker:
            return [client_line(f"C{n}", "A", "22", f"{broker}/N{n:08}/860") for n in numbers]
        return [client_line(f"C{n}", "A", "7A", f"N{n:08}") for n in numbers]

    def fill(self, member: str, how_many: int, broker: str | None = None) -> list[str]:
        """Register that many clients, and return their short codes."""
        short_codes = []
        for done in range(0, how_many, LINES):
            lines = self.clients(min(LINES, how_many - done), broker)
            self.send(member, "CLIENTS", lines)
            short_codes += [line.partition("\t")[0] for line in lines]
        return short_codes

    def intake(self) -> float:
        return self.send(MEMBER, "CLIENTS", self.clients())

    def report(self, member: str, *reports: Callable) -> float:
        return seconds(lambda: [to_xml(report(self.register, member)) for report in reports])

    def open_accounts(self, member: str) -> str:
        """Two TCAs, ONE with money on it and TWO, and a withdrawal account, whose code is returned."""
        execute = self.register.execute
        for tca in ("ONE", "TWO"):
            execute(commands.RegisterTca(member=member, tca=tca, type="p", pays_fees=True))
        execute(commands.DepositFunds(member=member, tca="ONE", currency="USD", amount=10**9, reference="D1"))
        details = {"bank_swift": "EXMPKZKA", "account_number": "1", "recipient_name": "X", "recipient_address": "X"}
        return execute(commands.RegisterSwiftAccount(member=member, currency="USD", **details))

    def claim(self, member: str, account: str) -> float:
        return self.send(member, "CLAIM_WITHDRAW", [f"ONE\t{account}\tUSD\t1.00\tR{next(self._numbers)}\t\t"])

    def transfers(self, member: str, how_many: int) -> None:
        for done in range(0, how_many, 10_000):
            references = (next(self._numbers) for _ in range(min(10_000, how_many - done)))
            self.send(member, "TRANSFER_SETTLE", [f"ONE\tTWO\tUSD\t1.00\tR{n}\t\t" for n in references])

    def rows(self) -> int:
        return self.register.as_of().position

    def size(self) -> int:
        """The store's bytes, with its indexes."""
        if not self.store.startswith("postgresql:"):
            with closing(sqlite3.connect(self.store)) as database:
                query = "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size"
                return database.execute(query).fetchone()[0]
        from psycopg import connect  # only here, so that it adds nothing to a worker's memory on SQLite

        url, _, schema = self.store.partition("&schema=")
        with connect(url) as database:
            return database.execute("SELECT pg_total_relation_size(%s)", [f"{schema}.stored_events"]).fetchone()[0]


def client_line(short_code: str, operation: str, type: str, identification: str) -> str:
    return "\t".join([short_code, operation, type, identification, "398", "", "", "", "", "", "Y", ""])
