"""The measures of members' messages and their reports: against a plain application, as they grow, and side by side."""

from functools import partial
from itertools import cycle
from statistics import mean, median, quantiles

from baseline import PlainClients
from figures import MOST_GROWTH, Bench, Figure, Figures, Side, duration, faster, seconds, slower, time_of
from worker import in_a_process, lines_a_second
from workload import LINES, MEMBER, Workload, client_line

from clearing_register.adapters import open_register
from clearing_register.domain import commands
from clearing_register.domain.register import internals
from clearing_register.projections import clr20, clr21, clr82, clr99


def against_plain(bench: Bench) -> Figures:
    work, plain, rounds = Workload(bench.new_store(), MEMBER), PlainClients.at(bench.new_store()), bench.scaled(15)
    messages = [work.message(MEMBER, "CLIENTS", work.clients()) for _ in range(rounds)]
    ours, theirs = iter(messages), iter(messages)
    yield faster(
        "A 2,000-line CLIENTS, from bytes to durable answer: times as fast as the plain application",
        rounds,
        lambda: seconds(work.receive, next(ours)),
        lambda: seconds(plain.receive, next(theirs)),
        at_least=4,
    )
    yield faster(
        f"CLR82 of {rounds * LINES:,} clients as XML: times as fast as the plain application",
        bench.scaled(5),
        partial(work.report, MEMBER, clr82),
        partial(seconds, plain.clients_as_xml),
        at_least=2.5,
    )
    plain.close()


def with_history(bench: Bench) -> Figures:
    work, many, rounds = Workload(bench.new_store(), "OLDK", "NEWK"), bench.scaled(100_000), bench.scaled(200)
    accounts = {member: work.open_accounts(member) for member in ("OLDK", "NEWK")}
    work.transfers("OLDK", many)
    work.next_day()
    for member in accounts:
        work.transfers(member, 20)
    works = {
        "One day's CLR99": lambda member: work.report(member, clr99),
        "One CLAIM_WITHDRAW": lambda member: work.claim(member, accounts[member]),
    }
    for what, side in works.items():
        title = f"{what} after {many:,} entries, over the same on a new TCA"
        yield slower(title, rounds, partial(side, "OLDK"), partial(side, "NEWK"), MOST_GROWTH)

    busy, idle = "TIN100", [f"TIN2{n}" for n in range(rounds)]
    work.send("OLDK", "CLIENTS", [client_line(broker, "A", "7", broker) for broker in [busy, *idle]])
    work.register.execute(commands.ConfirmClientDocuments(member="OLDK", short_codes=[busy, *idle]))
    work.fill("OLDK", many, broker=busy)
    yield slower(
        f"One second-tier client under a broker with {many:,}, over one with none",
        rounds,
        lambda: work.send("OLDK", "CLIENTS", work.clients(1, busy)),
        lambda: work.send("OLDK", "CLIENTS", work.clients(1, idle.pop())),
        MOST_GROWTH,
    )


def writers(bench: Bench) -> Figures:
    for job, what in ("claims", "One-line CLAIM_WITHDRAW messages"), ("clients", "Clients in 2,000-line messages"):
        one, two = (lines_a_second(job, bench.new_store(), number, 3 * bench.scale) for number in (1, 2))
        yield Figure(f"{what} a second, from two writers", two, "{:,.0f}", f"{one:,.0f} from one")

    work, commits = Workload(bench.new_store(), MEMBER), list[float]()
    account, recorder = work.open_accounts(MEMBER), internals(work.register).store.recorder
    append = recorder.append
    recorder.append = lambda *arguments: commits.append(seconds(append, *arguments))
    for _ in range(bench.scaled(15)):
        work.claim(MEMBER, account)
        work.intake()
    yield time_of("The commit alone, of one claim", median(commits[::2]))
    yield time_of("The commit alone, of 2,000 clients", median(commits[1::2]))


def a_million_clients(bench: Bench) -> Figures:
    many, few, rounds = bench.scaled(1_000_000), bench.scaled(10_000), bench.scaled(100)
    big, tenth = Workload(bench.new_store(), MEMBER, "TINYK"), Workload(bench.new_store(), MEMBER)
    big.fill(MEMBER, many)
    tenth.fill(MEMBER, many // 10)
    yield Figure(f"Bytes stored for each of {many:,} clients, with files and answers", big.size() / many, "{:,.0f}")
    for job in ("CLR82", "verify", "export"):
        (before, _), (taken, peak), (after, _) = (in_a_process(job, work) for work in (tenth, big, tenth))
        times = f"{duration(taken)}, {taken / mean([before, after]):.1f}× a tenth's"
        yield Figure(f"`{job}` of them: peak memory", peak, "{:.0f} MB", times)

    alone = Workload(bench.new_store(), "TINYK")
    for work in (big, alone):
        work.open_accounts("TINYK")
        work.fill("TINYK", 100)
    beside, apart = (partial(work.report, "TINYK", clr20, clr21, clr82, clr99) for work in (big, alone))
    yield slower("A small member's four reports beside them, over alone", rounds, beside, apart, MOST_GROWTH)

    # Several small stores take the messages in turn, so that none grows far past its starting size.
    smalls = [Workload(bench.new_store(), MEMBER) for _ in range(bench.scaled(16))]
    for work in smalls:
        work.fill(MEMBER, few)
    small, in_turn, over = smalls[0], cycle(smalls), f"over the same with {few:,} clients"
    yield slower(f"Opening the store, {over}", rounds, partial(_opening, big), partial(_opening, small), MOST_GROWTH)
    for by in (median, mean):
        title = f"A 2,000-line CLIENTS, {over}: {by.__name__}"
        yield slower(title, bench.scaled(40), big.intake, lambda: next(in_turn).intake(), MOST_GROWTH, by)
    booked = bench.scaled(LINES, least=2)
    activations = (_activations(work, booked) for work in (big, small))
    yield slower(f"One CLIENT_ONLINE, {over}: 99th percentile", booked, *activations, MOST_GROWTH, _p99)


def _opening(work: Workload) -> float:
    return seconds(lambda: open_register(work.store, create=False).close())


def _activations(work: Workload, how_many: int) -> Side:
    """Book that many short codes. Each call activates one."""
    work.send(MEMBER, "CLIENT_BOOKING", [f"B{n}\t\t\t\t" for n in range(how_many)])
    lines = (client_line(f"B{n}", "K", "7A", f"B{n:08}") + "\t" for n in range(how_many))
    return lambda: work.send(MEMBER, "CLIENT_ONLINE", [next(lines)])


def _p99(samples: list[float]) -> float:
    return quantiles(samples, n=100)[98]
