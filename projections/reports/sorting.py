"""Sorting more than fits in memory."""

import pickle
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from heapq import merge
from itertools import islice
from tempfile import TemporaryFile
from typing import IO, Any, TypeVar

T = TypeVar("T", bound=tuple[Any, ...])

IN_MEMORY = 100_000
_PAGE = 500


def in_order(items: Iterable[T], in_memory: int | None = None) -> Iterator[T]:
    """Sorted. Past `in_memory` items, each sorted run waits in a nameless temporary file, and the runs are merged."""
    items, limit = iter(items), in_memory or IN_MEMORY
    with ExitStack() as files:
        runs: list[Iterator[T]] = []
        while len(run := sorted(islice(items, limit))) == limit:
            file = files.enter_context(TemporaryFile())
            for start in range(0, limit, _PAGE):
                pickle.dump(run[start : start + _PAGE], file)
            runs.append(_read_back(file))
            run.clear()
        yield from merge(*runs, run)


def _read_back(file: IO[bytes]) -> Iterator[Any]:
    end = file.tell()
    file.seek(0)
    while file.tell() < end:
        yield from pickle.load(file)
