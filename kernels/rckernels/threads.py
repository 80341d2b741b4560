"""Sharing rows between threads.

Kernels release the interpreter lock, so ordinary threads run them in parallel. Unlike Numba's own threading layers,
these are safe to use from several threads at once and after a fork.
"""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from itertools import pairwise

import numba

from rckernels.simd import LANES

SMALLEST_SHARE = 16384
"""Handing a thread fewer values than this costs more than it saves."""
LARGEST_SHARE = 1 << 17
"""The rows of a piece are still in the cache when a shortcut leaves some of them to the full kernel."""


def available() -> int:
    """The threads used by default: one for each core, or `NUMBA_NUM_THREADS`."""
    return int(numba.config.NUMBA_NUM_THREADS)


@cache
def _pool() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(max(available(), os.cpu_count() or 1), thread_name_prefix="rckernels")


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_pool.cache_clear)


def share(work: Callable[[int, int], None], rows: int, run_length: int, threads: int, values_per_row: int) -> None:
    """Call `work(start, stop)` on pieces that have at least `LANES` rows of each run that they reach into.

    A thread that is done takes the next piece.
    """
    steps_a_run = run_length // LANES
    steps = rows // run_length * steps_a_run
    pieces = min(8 * threads, rows * values_per_row // SMALLEST_SHARE, steps)
    pieces = max(pieces if threads > 1 else 1, rows // LARGEST_SHARE)
    if pieces < 2:
        return work(0, rows)
    edges = (divmod(steps * k // pieces, steps_a_run) for k in range(pieces + 1))
    waiting = iter(list(pairwise(run * run_length + step * LANES for run, step in edges)))

    def take() -> None:
        for start, stop in waiting:
            work(start, stop)

    others = [_pool().submit(take) for _ in range(min(threads, pieces) - 1)]
    try:
        take()
    finally:  # even on Ctrl-C, the arrays must outlive the threads that write to them
        for other in others:
            if not other.cancel():
                other.result()
