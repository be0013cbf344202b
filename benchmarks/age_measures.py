"""The measures of ageing: what one day's questions cost after 25 business days, and after 250.

Times here are CPU times of this process. The database's steps are SQLite's instructions, or the index entries that
PostgreSQL reads.
"""

import datetime as dt
from collections.abc import Callable
from functools import partial
from io import BytesIO
from itertools import count
from time import process_time

from figures import MOST_GROWTH, Bench, Figure, Figures, slower
from market import Market
from workload import MEMBER, Workload

from clearing_register.adapters import export_log
from clearing_register.domain import commands
from clearing_register.domain.register import internals
from clearing_register.domain.values.clock import DAY, start_of
from clearing_register.projections import clr15, clr98, clr99, diff, history, house_book

UNTRADED = [f"U{n}" for n in range(8)]


class Ageing(Market):
    """Two members. A day has ten trades and their session, five new clients and five withdrawals, three fees that are
    reversed, and a dividend on each of eight securities that nobody trades."""

    def __init__(self, store: str, days: int) -> None:
        super().__init__(store, members=2, securities=2, clients=5)
        self.register.execute_all(commands.RegisterSecurity(security=code, name=code) for code in UNTRADED)
        self._account = self.open_accounts(MEMBER)
        self.first_day = self.now.date() + DAY
        for _ in range(days):
            self._live_a_day()

    def _live_a_day(self) -> None:
        self.next_trading_day()
        self.today, execute_all = self.now.date(), self.register.execute_all
        self.accept(10)
        self.settle()
        self.fill(MEMBER, 5)
        money = {"member": MEMBER, "tca": "ONE", "currency": "USD", "amount": 1}
        orders = execute_all([commands.WithdrawCollateral(**money, account=self._account)] * 5)
        execute_all(commands.SettleWithdrawal(member=MEMBER, document_no=order) for order in orders)
        self.newest_order = orders[-1]
        fees = execute_all(commands.PostEntry(**money, side="debit", operation=36, reference=f"F{n}") for n in range(3))
        execute_all(commands.ReverseEntry(member=MEMBER, document_no=fee, reason="Waived") for fee in fees)
        days = {"record_date": self.today - DAY, "payment_date": self.today, "due": self.today}
        dividend = {"type": "DIVIDEND_PAYMENT", "per_security": 1, "currency": "USD", **days}
        execute_all(
            commands.ApplyMarketAction(reference=f"A{next(self._numbers)}", security=code, **dividend)
            for code in UNTRADED
        )


Question = Callable[[Ageing], object]

OF_TODAY: dict[str, Question] = {
    "The newest order's history": lambda at: list(history(at.register, MEMBER, order=at.newest_order)),
    "One day's history": lambda at: list(history(at.register, since=at.today)),
    "One day's `diff`": lambda at: list(diff(at.register, start_of(at.today) - dt.timedelta.resolution)),
    "CLR15, with three reversals a day": lambda at: list(clr15(at.register, MEMBER).rows),
    "CLR98, with actions on securities that the member never traded": lambda at: list(clr98(at.register, MEMBER).rows),
}
OF_AN_EARLY_DAY: dict[str, Question] = {
    "An early day's CLR99": lambda at: list(clr99(at.register, MEMBER, at.first_day).rows),
    "An early day's `house_book`": lambda at: house_book(at.register, at.first_day),
}


def ten_times_the_days(bench: Bench) -> Figures:
    days = bench.scaled(25)
    old, young = Ageing(bench.new_store(), 10 * days), Ageing(bench.new_store(), days)
    for what, question in OF_TODAY.items():
        sides = (partial(_cpu_seconds, question, each) for each in (old, young))
        yield slower(what, bench.scaled(31), *sides, at_most=MOST_GROWTH)
    for what, question in OF_AN_EARLY_DAY.items():
        steps, before = _steps(question, old), _steps(question, young)
        yield Figure(f"{what}, in the database's steps", steps / before, "{:.2f}×", f"{steps:,}", at_most=2)

    few = bench.scaled(20, least=2)
    wide, narrow = (_bytes_for_each_member(bench.new_store(), members) for members in (10 * few, few))
    what = f"Bytes of a market commit for each member, with {10 * few} members over {few}"
    yield Figure(what, wide / narrow, "{:.2f}×", f"{wide:,.0f}", at_most=MOST_GROWTH)


def _cpu_seconds(question: Question, market: Ageing) -> float:
    start = process_time()
    question(market)
    return process_time() - start


def _steps(question: Question, market: Ageing) -> int:
    """One thread is always given the same connection, so the steps are counted on that."""
    recorder = internals(market.register).store.recorder
    if not market.store.startswith("postgresql:"):
        steps = count()
        with recorder._connection() as connection:
            connection.set_progress_handler(lambda: next(steps) < 0, 1)
        question(market)
        connection.set_progress_handler(None, 1)
        return next(steps)

    def entries_read() -> int:
        with recorder._datastore.get_connection() as connection:
            connection.execute("SELECT pg_stat_force_next_flush()")
            query = "SELECT sum(idx_tup_read) AS entries FROM pg_stat_user_indexes WHERE schemaname = %s"
            return int(connection.execute(query, [recorder._schema]).fetchone()["entries"])

    before = entries_read()
    question(market)
    return entries_read() - before


def _bytes_for_each_member(store: str, members: int) -> float:
    """What one `DetermineMarket` adds to an export."""
    register = Workload(store, *(f"M{n:03}K" for n in range(members))).register
    before, after = BytesIO(), BytesIO()
    export_log(register, before)
    register.execute(commands.DetermineMarket())
    export_log(register, after)
    return (after.tell() - before.tell()) / members
