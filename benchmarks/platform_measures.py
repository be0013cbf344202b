"""The measurements of a platform's work: batches, the live view, encryption and the trade side."""

from concurrent.futures import ThreadPoolExecutor
from itertools import count

from eventsourcing.cryptography import AESCipher
from market import MEMBER, Market
from measures import Figures, NewStore, intake, ratio, read_in_process, report_time, size_of
from workload import LINES, Workload, seconds

from clearing_register.domain import commands
from clearing_register.projections import clr06, clr82


def batches_and_live(new_store: NewStore, scale: float) -> Figures:
    work, references, many = Workload(new_store(), MEMBER), count(), max(2, int(10_000 * scale))
    work.open_accounts(MEMBER)

    def postings(how_many: int) -> list[commands.PostEntry]:
        fields = {"tca": "ONE", "currency": "USD", "side": "credit", "amount": 1, "operation": 44}
        return [commands.PostEntry(member=MEMBER, reference=f"R{next(references)}", **fields) for _ in range(how_many)]

    few = max(1, many // 50)
    yield (
        f"{many:,} postings: one by one / in a batch",
        ratio(
            3,
            lambda _: seconds(list, map(work.register.execute, postings(few))) * many / few,
            lambda _: seconds(work.register.execute_all, postings(many)),
        ),
    )

    codes = [f"C{n}" for n in range(max(1, int(LINES * scale)))]
    work.fill(MEMBER, len(codes))
    work.register.execute(commands.ConfirmClientDocuments(member=MEMBER, short_codes=codes))
    live = work.register.live()
    yield (
        f"can_trade for {len(codes):,} codes: fresh states / the live view",
        ratio(
            5,
            lambda _: seconds(lambda: [work.register.as_of().can_trade(MEMBER, code) for code in codes]),
            lambda _: seconds(lambda: [live.can_trade(MEMBER, code) for code in codes]),
        ),
    )


def encrypted(new_store: NewStore, scale: float) -> Figures:
    cipher, rounds = AESCipher({"CIPHER_KEY": AESCipher.create_key(32)}), max(1, int(15 * scale))
    hidden, plain = Market(new_store(), cipher=cipher), Market(new_store())
    yield "2,000-line CLIENTS: encrypted / plain", ratio(rounds, lambda _: intake(hidden), lambda _: intake(plain))
    yield (
        "2,000 agreements: encrypted / plain",
        ratio(rounds, lambda _: hidden.accept(LINES), lambda _: plain.accept(LINES)),
    )
    yield (
        "CLR82 as XML: encrypted / plain",
        ratio(5, lambda _: report_time(hidden, MEMBER, clr82), lambda _: report_time(plain, MEMBER, clr82)),
    )


def trades(new_store: NewStore, scale: float) -> Figures:
    market, rounds = Market(new_store()), max(1, int(15 * scale))
    yield "2,000 agreements / 2,000 clients", ratio(rounds, lambda _: market.accept(LINES), lambda _: intake(market))
    yield (
        f"{rounds * LINES:,} rows as XML: CLR06 / CLR82",
        ratio(5, lambda _: report_time(market, MEMBER, clr06), lambda _: report_time(market, MEMBER, clr82)),
    )
    market.settle()

    def settling(agreements: int) -> float:
        market.accept(agreements)
        return market.settle()

    many = max(1, int(10_000 * scale))
    yield f"Settling {many:,} agreements / 100", ratio(9, lambda _: settling(many), lambda _: settling(100))


def a_million_agreements(new_store: NewStore, scale: float) -> Figures:
    many, a_day = int(1_000_000 * scale), max(1, int(10_000 * scale))
    shape = {"tcas": 5, "securities": max(1, int(100 * scale)), "clients": max(1, int(10_000 * scale))}
    big = Market(new_store(), **shape)
    before = size_of(big.store)
    yield f"Accepting {many:,} agreements", f"{big.accept(many):.1f} s"
    yield "Settling them", f"{big.settle() * 1000:.0f} ms"
    yield "Bytes stored per agreement", f"{(size_of(big.store) - before) / many:.0f}"

    # Peak memory does not depend on what else runs, so two jobs at a time keep the run short.
    jobs = ("replay", "package", "verify")
    with ThreadPoolExecutor(2) as pool:
        for job, (taken, peak) in zip(jobs, pool.map(lambda job: read_in_process(job, big), jobs), strict=True):
            yield f"{job} with {many:,} agreements in a day: peak memory; time", f"{peak:.0f} MB; {taken:.1f} s"

    new = Market(new_store(), **shape)
    new.whole_day(a_day)
    yield (
        f"A day of {a_day:,} agreements, session and package: after {many:,} / on a new store",
        ratio(3, lambda _: big.whole_day(a_day), lambda _: new.whole_day(a_day)),
    )
