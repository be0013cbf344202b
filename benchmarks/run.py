"""Measure the register on both databases, and print the tables that docs/performance.md draws on.

The last table takes a quarter of an hour or more for each database, and about 4 GB of disk, so it is left out unless
you give `--only agreements clients`. The bars hold only at the full scale. PostgreSQL runs on the same machine, over
a socket.
"""

import argparse
import gc
import sys
import tempfile
import uuid
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from time import perf_counter

import age_measures
import market_measures
import message_measures
import platform_measures
from figures import Bench, Figure

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from support.postgres import Server

TABLES = {
    "A market": {
        "day": market_measures.a_day,
        "days": market_measures.many_days,
        "closing": market_measures.closing,
    },
    "One member's work": {
        "plain": message_measures.against_plain,
        "platform": platform_measures.batches_and_live,
        "trades": platform_measures.one_members_trades,
        "encrypted": platform_measures.encrypted,
        "history": message_measures.with_history,
        "writers": message_measures.writers,
        "start": platform_measures.command_line,
    },
    "After ten times the days": {
        "age": age_measures.ten_times_the_days,
    },
    "A million": {
        "agreements": market_measures.a_million_agreements,
        "clients": message_measures.a_million_clients,
    },
}
MEASURES = {group: measure for groups in TABLES.values() for group, measure in groups.items()}
BY_DEFAULT = [group for group in MEASURES if group not in TABLES["A million"]]  # which takes longer than all the rest
DATABASES = {"sqlite": "SQLite", "postgres": "PostgreSQL"}
# A working server's memory and log sizes. Durability stays at its defaults: every commit is flushed.
POSTGRES_SETTINGS = {"shared_buffers": "1GB", "max_wal_size": "4GB"}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--database", choices=list(DATABASES), help="only this one")
    parser.add_argument("--only", nargs="+", choices=list(MEASURES), default=BY_DEFAULT, help="these groups")
    parser.add_argument("--scale", type=float, default=1, help="a fraction of the full sizes, for a quick look")
    options = parser.parse_args()
    databases = [options.database] if options.database else list(DATABASES)
    columns = defaultdict[str, list[list[Figure]]](list)  # by group, one for each database
    for database in databases:
        with _stores(database) as new_store:
            for group in options.only:
                columns[group].append(_measure(group, database, Bench(new_store, options.scale)))
    for title, groups in TABLES.items():
        if rows := [row for group in groups for row in zip(*columns[group], strict=True)]:
            print(f"## {title}\n")
            _print_row("Measure", "Must", *(DATABASES[database] for database in databases))
            _print_row(*["---"] * (2 + len(databases)))
            for row in rows:
                _print_row(row[0].what, row[0].must, *(figure.cell for figure in row))
            print()


def _measure(group: str, database: str, bench: Bench) -> list[Figure]:
    """The tables come only at the end, so each figure also goes to standard error as it is taken."""
    gc.collect()
    figures, start = [], perf_counter()
    for figure in MEASURES[group](bench):
        print(f"{database}, {group}, {perf_counter() - start:.0f} s. {figure.what}: {figure.cell}", file=sys.stderr)
        figures.append(figure)
    return figures


def _print_row(*cells: str) -> None:
    print("|", " | ".join(cells), "|")


@contextmanager
def _stores(database: str) -> Iterator[Callable[[], str]]:
    if database == "postgres":
        with Server(**POSTGRES_SETTINGS) as server:
            yield server.new_store
    else:
        with tempfile.TemporaryDirectory() as folder:
            yield lambda: f"{folder}/{uuid.uuid4().hex}.db"


if __name__ == "__main__":
    main()
