"""The measurements. Each yields (name, figure). The two sides of a ratio take turns, so noise falls on both."""

import sqlite3
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import closing
from pathlib import Path
from statistics import mean, median, quantiles

from baseline import PlainApplication
from psycopg import connect
from workload import LINES, Workload, client_line, seconds

from clearing_register.adapters import open_register, to_xml
from clearing_register.domain import commands
from clearing_register.domain.register import internals
from clearing_register.projections import clr20, clr21, clr82, clr99

Figures = Iterator[tuple[str, str]]
NewStore = Callable[[], str]
WORKER = [sys.executable, str(Path(__file__).with_name("worker.py"))]


def ratio(rounds: int, first: Callable[[int], float], second: Callable[[int], float], *summaries: Callable) -> str:
    samples = list(zip(*((first(n), second(n)) for n in range(rounds)), strict=True))
    pairs = ([summary(side) for side in samples] for summary in summaries or (median,))
    return "; ".join(f"{a / b:.2f}× ({a * 1000:.1f} / {b * 1000:.1f} ms)" for a, b in pairs)


def p99(samples: list[float]) -> float:
    return quantiles(samples, n=100)[98]


def against_plain(new_store: NewStore, scale: float) -> Figures:
    ours, plain, rounds = Workload(new_store(), "BIGK"), PlainApplication.at(new_store()), max(1, int(15 * scale))
    messages = [ours.message("BIGK", "CLIENTS", ours.clients()) for _ in range(rounds)]
    yield (
        "2,000-line CLIENTS: plain / ours",
        ratio(rounds, lambda n: seconds(plain.receive, messages[n]), lambda n: seconds(ours.receive, messages[n])),
    )
    yield (
        f"CLR82 of {rounds * LINES:,} clients as XML: plain / ours",
        ratio(5, lambda _: seconds(plain.clients_as_xml), lambda _: report_time(ours, "BIGK", clr82)),
    )
    plain.close()


def with_history(new_store: NewStore, scale: float) -> Figures:
    work, many, rounds = Workload(new_store(), "OLDK", "NEWK"), int(100_000 * scale), max(2, int(200 * scale))
    accounts = {member: work.open_accounts(member) for member in ("OLDK", "NEWK")}
    work.transfers("OLDK", many)
    work.next_day()
    for member in accounts:
        work.transfers(member, 20)
    yield (
        f"One day's CLR99: {many:,} earlier entries / none",
        ratio(rounds, lambda _: report_time(work, "OLDK", clr99), lambda _: report_time(work, "NEWK", clr99)),
    )
    yield (
        f"One CLAIM_WITHDRAW: {many:,} earlier entries / none",
        ratio(rounds, lambda _: work.claim("OLDK", accounts["OLDK"]), lambda _: work.claim("NEWK", accounts["NEWK"])),
    )
    brokers = ["TIN100", *(f"TIN2{n}" for n in range(rounds))]
    work.send("OLDK", "CLIENTS", [client_line(broker, "A", "7", broker) for broker in brokers])
    work.register.execute(commands.ConfirmClientDocuments(member="OLDK", short_codes=brokers))
    work.fill("OLDK", many, broker=brokers[0])
    yield (
        f"One second-tier client: broker with {many:,} / with none",
        ratio(
            rounds,
            lambda _: work.send("OLDK", "CLIENTS", work.clients(1, brokers[0])),
            lambda n: work.send("OLDK", "CLIENTS", work.clients(1, brokers[n + 1])),
        ),
    )


def a_million_clients(new_store: NewStore, scale: float) -> Figures:
    many, few = int(1_000_000 * scale), int(10_000 * scale)
    big, tenth, alone = (
        Workload(new_store(), "BIGK", "TINYK"),
        Workload(new_store(), "BIGK"),
        Workload(new_store(), "TINYK"),
    )
    big.fill("BIGK", many)
    tenth.fill("BIGK", many // 10)
    yield f"Bytes stored per client, at {many:,}", f"{size_of(big.store) / many:.0f}"
    for job in ("CLR82", "verify", "export"):
        (before, _), (taken, peak), (after, _) = (read_in_process(job, work) for work in (tenth, big, tenth))
        yield (
            f"{job} at {many:,}: peak memory; time; time / that at a tenth",
            f"{peak:.0f} MB; {taken:.1f} s; {taken / mean([before, after]):.1f}×",
        )

    for work in (big, alone):
        work.open_accounts("TINYK")
        work.fill("TINYK", 100)
    reports, rounds = (clr20, clr21, clr82, clr99), max(2, int(100 * scale))
    yield (
        f"A small member's four reports: beside {many:,} clients / alone",
        ratio(rounds, lambda _: report_time(big, "TINYK", *reports), lambda _: report_time(alone, "TINYK", *reports)),
    )

    # Several small stores take the messages in turn, so that none grows far past its starting size.
    smalls = [Workload(new_store(), "BIGK") for _ in range(max(1, int(8 * scale)))]
    for work in smalls:
        work.fill("BIGK", few)
    small, sizes = smalls[0], f"{many:,} clients / {few:,}"
    yield f"Opening the store: {sizes}", ratio(rounds, lambda _: _opening(big), lambda _: _opening(small))
    yield (
        f"2,000-line CLIENTS, median; mean: {sizes}",
        ratio(5 * len(smalls), lambda _: intake(big), lambda n: intake(smalls[n // 5]), median, mean),
    )
    booked = max(2, int(LINES * scale))
    for work in (big, small):
        work.send("BIGK", "CLIENT_BOOKING", [f"B{n}\t\t\t\t" for n in range(booked)])
    yield (
        f"One CLIENT_ONLINE, p99: {sizes}",
        ratio(booked, lambda n: _activation(big, n), lambda n: _activation(small, n), p99),
    )


def writers(new_store: NewStore, scale: float) -> Figures:
    for job, what in (("claims", "one-line CLAIM_WITHDRAW"), ("clients", "2,000-line CLIENTS")):
        one, two = (_lines_a_second(job, new_store(), number, 5 * scale) for number in (1, 2))
        yield f"Lines a second in {what}: one writer; two", f"{one:,.0f}; {two:,.0f}"

    work, commits = Workload(new_store(), "BIGK"), list[float]()
    account, recorder = work.open_accounts("BIGK"), internals(work.register).store.recorder
    append, rounds = recorder.append, max(1, int(15 * scale))
    recorder.append = lambda *arguments: commits.append(seconds(append, *arguments))
    for _ in range(rounds):
        work.claim("BIGK", account)
        intake(work)
    yield (
        "The commit alone, which no two writers overlap: one claim; 2,000 clients",
        f"{median(commits[::2]) * 1000:.1f} ms; {median(commits[1::2]) * 1000:.0f} ms",
    )


def report_time(work: Workload, member: str, *reports: Callable) -> float:
    return seconds(lambda: [to_xml(report(work.register, member)) for report in reports])


def intake(work: Workload) -> float:
    return work.send("BIGK", "CLIENTS", work.clients())


def _activation(work: Workload, number: int) -> float:
    return work.send("BIGK", "CLIENT_ONLINE", [client_line(f"B{number}", "K", "7A", f"B{number:08}") + "\t"])


def _opening(work: Workload) -> float:
    return seconds(lambda: open_register(work.store, create=False).close())


def size_of(store: str) -> int:
    if not store.startswith("postgresql:"):
        with closing(sqlite3.connect(store)) as database:
            return database.execute(
                "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size"
            ).fetchone()[0]
    url, _, schema = store.partition("&schema=")
    with connect(url) as connection:
        return connection.execute("SELECT pg_total_relation_size(%s)", [f"{schema}.stored_events"]).fetchall()[0][0]


def read_in_process(job: str, work: Workload) -> list[float]:
    """Seconds and peak megabytes."""
    return [float(number) for number in subprocess.check_output([*WORKER, job, work.store, str(work.now)]).split()]


def _lines_a_second(job: str, store: str, number: int, duration: float) -> float:
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    processes = [subprocess.Popen([*WORKER, job, store, f"W{n}K"], **pipes) for n in range(number)]
    for process in processes:
        process.stdout.readline()
    for process in processes:
        print(duration, file=process.stdin, flush=True)
    results = [map(float, process.communicate()[0].split()) for process in processes]
    return sum(lines / taken for lines, taken in results)
