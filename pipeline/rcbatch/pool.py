"""Working through chunks of rows or blocks of text on all cores, in order and with bounded memory."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextvars import copy_context
from itertools import chain, islice
from typing import TypeVar

import numpy as np

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")


def keep_freed_memory() -> None:
    """Spare each chunk the page faults of fresh memory.

    glibc hands freed memory back to the system unless it has seen a much larger block come and go.
    """
    np.empty(30 << 20, dtype=np.uint8)


def in_order(work: Callable[[Item], Outcome], items: Iterable[Item], threads: int | None = None) -> Iterator[Outcome]:
    """`work` on each item, by a pool of threads that is never more than a few items ahead."""
    items = iter(items)
    first = list(islice(items, 2))
    if len(first) < 2:  # starting a thread takes longer than a small table does
        yield from map(work, first)
        return
    if not threads:
        from rckernels.interface import thread_count  # here, so that reading a file does not import Numba

        threads = thread_count()
    items = chain(_handed_over(first), items)
    keep_freed_memory()
    running: deque[Future[Outcome]] = deque()
    pool = ThreadPoolExecutor(threads, thread_name_prefix="rcbatch")
    try:
        for item in items:
            running.append(pool.submit(copy_context().run, work, item))
            if len(running) > threads:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)


def _handed_over(items: list[Item]) -> Iterator[Item]:
    """The items, without holding on to them."""
    while items:
        yield items.pop(0)
