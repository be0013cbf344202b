"""Sorting more than fits in memory."""

import pickle
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from heapq import merge
from itertools import islice
from tempfile import TemporaryFile
from typing import Any, TypeVar

from eventsourcing.persistence import Cipher

from .spool import Spool

T = TypeVar("T", bound=tuple[Any, ...])

IN_MEMORY = 100_000
_PAGE = 500


def in_order(items: Iterable[T], cipher: Cipher | None, in_memory: int | None = None) -> Iterator[T]:
    """Sorted. Past `in_memory` items, each sorted run waits in a nameless temporary file, and the runs are merged."""
    items, limit = iter(items), in_memory or IN_MEMORY
    with ExitStack() as files:
        runs: list[Iterator[T]] = []
        while len(run := sorted(islice(items, limit))) == limit:
            spool = Spool(files.enter_context(TemporaryFile()), cipher)
            for start in range(0, limit, _PAGE):
                spool.write(pickle.dumps(run[start : start + _PAGE]))
            runs.append(_read_back(spool))
            run.clear()
        yield from merge(*runs, run)


def _read_back(spool: Spool) -> Iterator[Any]:
    for page in spool.pages():
        yield from pickle.loads(page)
