"""Cutting a table's batches into chunks for the threads."""

from collections.abc import Iterable, Iterator
from itertools import accumulate, pairwise

import polars as pl

from rckernels.interface import thread_count

_LARGEST = 1 << 23
_SMALLEST = 1 << 16


def slices(batches: Iterable[pl.DataFrame], points: int | None = None) -> Iterator[pl.DataFrame]:
    """The batches cut so that every thread has work. Cuts follow Arrow's own chunks, so no column need be copied."""
    largest, smallest = max(_LARGEST // (points or 1), 1), max(_SMALLEST // (points or 1), 1)
    for batch in batches:
        edges = {0, batch.height}
        if batch.height > 2 * smallest:
            edges.update(*(accumulate(cells.chunk_lengths()) for cells in batch if cells.dtype == pl.Float64))
            if len(edges) > 2 + batch.height // smallest:
                edges = {0, batch.height}
        for start, stop in pairwise(sorted(edges)) if batch.height else [(0, 0)]:
            threads = thread_count() if len(edges) == 2 and stop - start > 4 * smallest else 1
            pieces = max(-(-(stop - start) // (largest * threads)) * threads, 1)
            cuts = [start + (stop - start) * k // pieces for k in range(pieces + 1)]
            yield from (batch.slice(first, last - first) for first, last in pairwise(cuts))
