"""The benchmark still runs. Its figures are for people to read, and none is asserted."""

import runpy
import subprocess
import sys
from pathlib import Path

import pytest

BENCHMARKS = Path(__file__).parents[1] / "benchmarks"
ROWS_BY_GROUPS = {
    "day days closing": 16,
    "plain platform trades encrypted history writers start": 18,
    "age": 8,
    "agreements clients": 16,
}


@pytest.mark.parametrize(("groups", "how_many"), ROWS_BY_GROUPS.items())
def test_the_benchmark_prints_each_table_at_a_small_scale(groups, how_many):
    options = ["--database=sqlite", "--scale=0.001", "--only", *groups.split()]
    printed = subprocess.check_output([sys.executable, "-Xutf8", BENCHMARKS / "run.py", *options], encoding="utf-8")
    titles, _, *rows = [line.split(" | ") for line in printed.splitlines() if line.startswith("|")]
    assert titles == ["| Measure", "Must", "SQLite |"]
    assert len(rows) == how_many
    assert all(figure.lstrip("*")[0].isdigit() for _, _, figure in rows)


@pytest.mark.parametrize(
    ("bar", "must", "cell"),
    [
        ({"at_least": 2}, "at least 2.0×", "2.0× (5 ms)"),
        ({"at_least": 2.1}, "at least 2.1×", "**2.0×** (5 ms)"),
        ({"at_most": 2}, "at most 2.0×", "2.0× (5 ms)"),
        ({"at_most": 1.9}, "at most 1.9×", "**2.0×** (5 ms)"),
        ({}, "", "2.0× (5 ms)"),
    ],
)
def test_a_figure_that_misses_its_bar_is_in_bold(bar, must, cell):
    figure = runpy.run_path(BENCHMARKS / "figures.py")["Figure"]("Work", 2, "{:.1f}×", "5 ms", **bar)
    assert (figure.must, figure.cell) == (must, cell)
