"""What every measure takes and gives: fresh stores and a scale in, figures beside their bars out.

A ratio compares medians unless its row says otherwise.
"""

from collections.abc import Callable, Iterator
from statistics import median
from time import perf_counter
from typing import NamedTuple

MOST_GROWTH = 1.5


class Bench(NamedTuple):
    new_store: Callable[[], str]
    scale: float

    def scaled(self, number: int, least: int = 1) -> int:
        return max(least, round(number * self.scale))


class Figure(NamedTuple):
    """One cell of a table. `form` spells the value and its bar, and `aside` follows the value in brackets."""

    what: str
    value: float
    form: str
    aside: str = ""
    at_least: float | None = None
    at_most: float | None = None

    @property
    def must(self) -> str:
        if self.at_least is not None:
            return f"at least {self.form.format(self.at_least)}"
        return "" if self.at_most is None else f"at most {self.form.format(self.at_most)}"

    @property
    def cell(self) -> str:
        """In bold if it misses its bar."""
        too_low = self.at_least is not None and self.value < self.at_least
        too_high = self.at_most is not None and self.value > self.at_most
        spelled = self.form.format(self.value)
        return (f"**{spelled}**" if too_low or too_high else spelled) + (f" ({self.aside})" if self.aside else "")


Figures = Iterator[Figure]
Side = Callable[[], float]
"""One side of a comparison. Each call does the work once more, and returns the seconds that it took."""


def seconds(work: Callable[..., object], *arguments: object) -> float:
    start = perf_counter()
    work(*arguments)
    return perf_counter() - start


def duration(taken: float) -> str:
    if taken >= 1:
        return f"{taken:,.1f} s"
    return f"{taken * 1000:.0f} ms" if taken >= 0.01 else f"{taken * 1000:.1f} ms"


def time_of(what: str, taken: float) -> Figure:
    return Figure(what, taken, duration(taken))


def faster(what: str, rounds: int, ours: Side, other: Side, at_least: float) -> Figure:
    """How many times as fast as the other side ours is."""
    our_time, other_time = _in_turns(rounds, ours, other, median)
    return Figure(what, other_time / our_time, "{:.1f}×", duration(our_time), at_least=at_least)


def slower(what: str, rounds: int, ours: Side, other: Side, at_most: float | None, by: Callable = median) -> Figure:
    """How many times as long as the other side ours takes."""
    our_time, other_time = _in_turns(rounds, ours, other, by)
    return Figure(what, our_time / other_time, "{:.2f}×", duration(our_time), at_most=at_most)


def _in_turns(rounds: int, ours: Side, other: Side, summary: Callable) -> tuple[float, float]:
    """The sides alternate, so that the machine's swings fall on both."""
    our_times, other_times = zip(*((ours(), other()) for _ in range(rounds)), strict=True)
    return summary(our_times), summary(other_times)
