"""The measures of a platform's work: batches, the live view, one member's trades, encryption and the command line."""

import os
import subprocess
import sys
from functools import partial
from itertools import count

from eventsourcing.cryptography import AESCipher
from figures import Bench, Figures, faster, seconds, slower
from market import Market
from workload import LINES, MEMBER, Workload

from clearing_register.domain import commands
from clearing_register.projections import clr06, clr82


def batches_and_live(bench: Bench) -> Figures:
    work, references = Workload(bench.new_store(), MEMBER), count()
    many, few = bench.scaled(10_000), bench.scaled(200)
    work.open_accounts(MEMBER)

    def postings(how_many: int) -> list[commands.PostEntry]:
        fields = {"tca": "ONE", "currency": "USD", "side": "credit", "amount": 1, "operation": 44}
        return [commands.PostEntry(member=MEMBER, reference=f"R{next(references)}", **fields) for _ in range(how_many)]

    yield faster(
        f"A batch of {many:,} postings: times as fast as posting them singly",
        3,
        lambda: seconds(work.register.execute_all, postings(many)),
        lambda: seconds(list, map(work.register.execute, postings(few))) * many / few,
        at_least=6,
    )

    codes = work.fill(MEMBER, bench.scaled(LINES))
    work.register.execute(commands.ConfirmClientDocuments(member=MEMBER, short_codes=codes))
    live = work.register.live()
    yield faster(
        f"`can_trade` for {len(codes):,} codes in the live view: times as fast as in fresh states",
        3,
        lambda: seconds(lambda: [live.can_trade(MEMBER, code) for code in codes]),
        lambda: seconds(lambda: [work.register.as_of().can_trade(MEMBER, code) for code in codes]),
        at_least=30,
    )


def one_members_trades(bench: Bench) -> Figures:
    market, rounds = _one_member(bench), bench.scaled(15)
    yield slower(
        "Building and accepting 2,000 agreements, over registering 2,000 clients",
        rounds,
        partial(seconds, market.accept, LINES // 2),
        market.intake,
        at_most=2.5,
    )
    yield slower(
        f"CLR06 of {rounds * LINES:,} rows as XML, over CLR82 of as many",
        bench.scaled(5),
        partial(market.report, MEMBER, clr06),
        partial(market.report, MEMBER, clr82),
        at_most=3.5,
    )
    market.settle()

    def settling(trades: int) -> float:
        market.accept(trades)
        return market.settle_in_a_batch()

    many = bench.scaled(5000)
    yield slower(
        f"Settling {2 * many:,} agreements of one member, over settling 100",
        bench.scaled(7),
        partial(settling, many),
        partial(settling, 50),
        at_most=2,
    )


def encrypted(bench: Bench) -> Figures:
    cipher = AESCipher({"CIPHER_KEY": AESCipher.create_key(32)})
    hidden, clear = _one_member(bench, cipher=cipher), _one_member(bench)
    works = {
        "a 2,000-line CLIENTS": Market.intake,
        "2,000 agreements": lambda market: market.accept(LINES // 2),
        "CLR82 as XML": lambda market: market.report(MEMBER, clr82),
    }
    for what, work in works.items():
        title = f"Encrypted, over not encrypted: {what}"
        yield slower(title, bench.scaled(9), partial(work, hidden), partial(work, clear), at_most=1.5)


def command_line(bench: Bench) -> Figures:
    # An installed program has its bytecode, so the first run must be allowed to write it.
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}

    def python(*arguments: str) -> float:
        return seconds(partial(subprocess.check_output, [sys.executable, *arguments], env=environment))

    store = Workload(bench.new_store(), MEMBER).store
    yield slower(
        "The command line's `show members`, over importing pydantic and typer",
        bench.scaled(9),
        partial(python, "-m", "clearing_register.adapters.cli", "--store", store, "show", "members"),
        partial(python, "-c", "import typer; from pydantic import BaseModel"),
        at_most=None,
    )


def _one_member(bench: Bench, **options: object) -> Market:
    """It trades between two TCAs of its own."""
    return Market(bench.new_store(), members=1, tcas=2, securities=10, clients=0, **options)
