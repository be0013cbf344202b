"""The measures of a market's day, of its history, and of one member's day of a million agreements."""

import datetime as dt
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from statistics import median
from tempfile import TemporaryDirectory

from baseline import PlainMarket
from figures import Bench, Figure, Figures, duration, faster, seconds, slower, time_of
from market import Market
from worker import in_a_process

from clearing_register.adapters import issue_packages
from clearing_register.domain import commands
from clearing_register.projections import house_book

MOST_MEGABYTES = 200


def a_day(bench: Bench) -> Figures:
    market, plain = _whole_market(bench), PlainMarket.at(bench.new_store())
    rows_before, bytes_before, commits = market.rows(), market.size(), bench.scaled(9)
    yield _against_plain(market, plain, 1000, commits, at_least=2.5)
    rows, size = market.rows() - rows_before, market.size() - bytes_before
    yield _against_plain(market, plain, 50, bench.scaled(41), at_least=1.3)
    plain.close()
    accepted = 2 * 1000 * commits
    yield Figure("Rows stored for an agreement, at 1,000 trades a commit", rows / accepted, "{:.2f}", at_most=3)
    yield Figure("Bytes stored for an agreement, with indexes", size / accepted, "{:,.0f}")

    trades = max(0, bench.scaled(25_000) - 1000 * commits - 50 * bench.scaled(41))
    market.accept(trades)
    agreements = 2 * (trades + 50 * bench.scaled(41)) + accepted
    yield time_of(f"Deleting a client, with {agreements:,} agreements open in the market", _deleting_a_client(market))
    yield _memory(f"All members' packages of those {agreements:,}", *in_a_process("package", market))

    market.next_trading_day()
    yield time_of("`ApplyMarketAction`: a split of the busiest security", _splitting(market, market.securities[0]))
    yield time_of("`ApplyMarketAction`: a split of the rarest", _splitting(market, market.securities[-1]))
    yield time_of("`SettleMarket` of them all", market.settle())
    yield from _memory_of_jobs(market, {"replay": "`replay` of that store", "verify": "`verify` of that store"})


def many_days(bench: Bench) -> Figures:
    young, old, trades = _whole_market(bench), _whole_market(bench), bench.scaled(1000)

    def day(market: Market, session: Callable[[Market], float]) -> float:
        market.next_trading_day()
        market.accept(trades)
        return session(market)

    # A day of each kind to a round: two days in the young store, and twenty in the old.
    day(young, Market.settle)
    day(young, Market.settle_in_a_batch)
    yield slower(
        f"`SettleMarket` of {trades:,} trades, over the same sessions in one batch",
        10,
        partial(day, old, Market.settle),
        partial(day, old, Market.settle_in_a_batch),
        at_most=1.2,
    )
    yield slower(
        "`house_book` after ten times the agreements and days, over before",
        bench.scaled(7),
        partial(seconds, house_book, old.register),
        partial(seconds, house_book, young.register),
        at_most=1.5,
    )
    yield slower(
        f"A day of {trades:,} trades with its session and packages, after ten times the days, over before",
        bench.scaled(2),
        partial(old.whole_day, trades),
        partial(young.whole_day, trades),
        at_most=1.5,
    )


def closing(bench: Bench) -> Figures:
    """Two markets have the same days. One issues its packages in the evening, and one leaves them to the close."""
    early, late, trades, rounds = _whole_market(bench), _whole_market(bench), bench.scaled(2500), bench.scaled(3)
    issuing, only_stating, doing_both = [], [], []
    with TemporaryDirectory() as folder:
        for _ in range(rounds):
            for market in (early, late):
                market.accept(trades)
                market.settle()
            issuing.append(seconds(issue_packages, early.register, f"{folder}/early"))
            only_stating.append(early.close(f"{folder}/early"))
            doing_both.append(late.close(f"{folder}/late"))
    title = f"`close_day` of {2 * trades:,} agreements, over `issue_packages`"
    for case, times, at_most in ("it issues them", doing_both, 1.2), ("they are still true", only_stating, 0.1):
        yield slower(f"{title}: {case}", rounds, iter(times).__next__, iter(issuing).__next__, at_most)


def a_million_agreements(bench: Bench) -> Figures:
    trades, later_trades = bench.scaled(500_000), bench.scaled(5000)
    shape = {"members": 1, "tcas": 5, "securities": bench.scaled(100), "clients": bench.scaled(10_000)}
    big, new = Market(bench.new_store(), **shape), Market(bench.new_store(), **shape)
    yield time_of(f"Accepting {2 * trades:,} agreements of one member in a day", big.accept(trades))
    yield time_of("Deleting a client while they are open", _deleting_a_client(big))
    yield time_of("Settling them", big.settle())
    yield from _memory_of_jobs(big, {"replay": "`replay` of them", "package": "Their package", "verify": "`verify`"})
    new.whole_day(later_trades)
    yield slower(
        f"A later day of {2 * later_trades:,} with its session and package, over the same on a new store",
        bench.scaled(3),
        partial(big.whole_day, later_trades),
        partial(new.whole_day, later_trades),
        at_most=1.5,
    )


def _whole_market(bench: Bench) -> Market:
    """It keeps its shape down to a tenth of the full scale."""
    members, securities, clients = (min(full, bench.scaled(10 * full, least=2)) for full in (40, 2000, 500))
    return Market(bench.new_store(), members, securities, clients)


def _against_plain(market: Market, plain: PlainMarket, trades: int, commits: int, at_least: float) -> Figure:
    """Each batch is built just before its turn, since a heap of them would slow the garbage collector."""
    waiting = []

    def ours() -> float:
        waiting.append(batch := market.agreements(trades))
        return seconds(market.register.execute_all, batch)

    title = f"{trades:,} trades a commit: times as fast as the plain application"
    return faster(title, commits, ours, lambda: seconds(plain.accept, waiting.pop()), at_least)


def _deleting_a_client(market: Market) -> float:
    """One that never traded, since no other may be deleted."""
    member = market.members[0]
    deletions = [commands.DeleteClient(member=member, short_code=code) for code in market.fill(member, 3)]
    return median(seconds(market.register.execute, deletion) for deletion in deletions)


def _splitting(market: Market, security: str) -> float:
    today = market.now.date()
    days = {"record_date": today - dt.timedelta(days=1), "payment_date": today, "due": today}
    split = commands.ApplyMarketAction(reference=security, type="STOCK_SPLIT", security=security, old=1, new=2, **days)
    return seconds(market.register.execute, split)


def _memory(what: str, taken: float, peak: float) -> Figure:
    return Figure(f"{what}: peak memory", peak, "{:.0f} MB", duration(taken), at_most=MOST_MEGABYTES)


def _memory_of_jobs(market: Market, titles: dict[str, str]) -> list[Figure]:
    """Peak memory does not depend on what else runs, so two jobs at a time keep the run short."""
    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(lambda job: _memory(titles[job], *in_a_process(job, market)), titles))
