"""Measure the register on both databases, and print a Markdown table for each. A full run needs about 4 GB of disk."""

import argparse
import sys
import tempfile
import uuid
from contextlib import ExitStack
from pathlib import Path

import measures
import platform_measures

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from support.postgres import Server

MEASURES = {
    "plain": measures.against_plain,
    "history": measures.with_history,
    "writers": measures.writers,
    "platform": platform_measures.batches_and_live,
    "encrypted": platform_measures.encrypted,
    "trades": platform_measures.trades,
    "agreements": platform_measures.a_million_agreements,
    "clients": measures.a_million_clients,
}
ONLY_IF_ASKED = {"history", "writers", "clients"}  # they would take the run far past a quarter of an hour
# A working server's memory and log sizes. Durability stays at its defaults: every commit is flushed.
POSTGRES_SETTINGS = {"shared_buffers": "1GB", "max_wal_size": "4GB"}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--database", choices=["sqlite", "postgres"], help="only this one")
    parser.add_argument("--only", nargs="+", choices=list(MEASURES), help="only these groups of measures")
    parser.add_argument("--scale", type=float, default=1, help="a fraction of the full sizes, for a quick look")
    options = parser.parse_args()
    for database in [options.database] if options.database else ["sqlite", "postgres"]:
        print(f"\n| Measure | {database} |\n| --- | --- |")
        with ExitStack() as stack:
            new_store = _stores(database, stack)
            for group in options.only or [group for group in MEASURES if group not in ONLY_IF_ASKED]:
                for name, figure in MEASURES[group](new_store, options.scale):
                    print(f"| {name} | {figure} |", flush=True)


def _stores(database: str, stack: ExitStack) -> measures.NewStore:
    if database == "postgres":
        return stack.enter_context(Server(**POSTGRES_SETTINGS)).new_store
    folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
    return lambda: str(folder / f"{uuid.uuid4().hex}.db")


if __name__ == "__main__":
    main()
