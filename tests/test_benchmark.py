"""The benchmark still runs. Its figures are for people to read, and none is asserted."""

import subprocess
import sys
from pathlib import Path

RUN = Path(__file__).parents[1] / "benchmarks" / "run.py"


def test_the_benchmark_prints_every_measure_at_a_small_scale():
    groups = ["plain", "history", "writers", "platform", "encrypted", "trades", "agreements", "clients"]
    printed = subprocess.check_output(
        [sys.executable, "-Xutf8", RUN, "--database=sqlite", "--scale=0.001", "--only", *groups]
    )
    rows = [line.split(" | ") for line in printed.decode().splitlines()[3:]]
    assert len(rows) == 31
    assert all(figure[0].isdigit() for _, figure in rows)
