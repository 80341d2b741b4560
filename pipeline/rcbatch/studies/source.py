"""The table of a study: held in memory if it is small, read again for each pass if it is not."""

import hashlib
from collections.abc import Callable, Iterable, Iterator

import numpy as np
import polars as pl

from rcbatch.files import Table
from rcbatch.files.numbers import Numbers
from rcbatch.files.parts import partition_of
from rcbatch.studies.cases import mean_cases
from rcbatch.studies.space import Span
from rcbatch.studies.spec import Study

HELD_BYTES = 1 << 27

Survey = Callable[[Iterable[pl.DataFrame], Numbers], Iterator[pl.DataFrame]]
"""Passes the batches of the table through, and looks at each."""


class Source:
    """A study without a table has one row without columns."""

    def __init__(self, study: Study) -> None:
        self.table = None if study.table is None else study.open_table()
        self.rows = 1
        self.cases = 1
        """How many rows of the table each of its `rows` stands for, on average."""
        self._held: list[pl.DataFrame] | None = []

    def count(self) -> None:
        """Find the number of rows. A query is held whatever its size, since a second run may give another order."""
        if self.table is None:
            return
        self.rows, self._held, size = 0, [], 0.0
        for batch in self.table.batches():
            self.rows += batch.height
            size += batch.estimated_size()
            if self._held is not None and (size <= HELD_BYTES or not self.table.paths):
                self._held.append(batch)
                continue
            self._held = None
            if self.table.rows is not None:
                self.rows = self.table.rows
                return

    def regroup(self, nested: Callable[[pl.DataFrame, Numbers], pl.DataFrame], surveyed: Survey) -> None:
        """In place of `count`: read the whole table, and from now on give its groups as its rows."""
        if self.table is not None:
            whole = pl.concat(surveyed(self.table.batches(), self.table.numbers), rechunk=False)
            self._held = [groups := nested(whole, self.table.numbers)]
            self.rows, self.cases = groups.height, mean_cases(groups)

    def _batches(self) -> Iterator[pl.DataFrame]:
        return self.table.batches() if self._held is None and self.table else iter(self._held or ())

    def spans(self, ranges: Iterable[tuple[int, int]], stride: int, surveyed: Survey) -> Iterator[Span]:
        """Rising ranges of the study's rows, `stride` of which share a row of the table."""
        if self.table is None:
            yield from (Span(start, stop, pl.DataFrame()) for start, stop in ranges)
            return
        batches = surveyed(self._batches(), self.table.numbers)
        window, offset = next(batches), 0
        for start, stop in ranges:
            first, end = start // stride, -(-stop // stride)
            while offset + window.height < end:
                passed = min(first - offset, window.height)
                window, offset = pl.concat([window.slice(passed), next(batches)], rechunk=False), offset + passed
            yield Span(start, stop, window.slice(first - offset, end - first))

    def take(self, rows: np.ndarray) -> pl.DataFrame:
        """The table's rows of these numbers, in any order."""
        if self.table is None:
            return pl.DataFrame()
        wanted, places = np.unique(rows, return_inverse=True)
        found, offset = [], 0
        for batch in self._batches():
            low, high = np.searchsorted(wanted, [offset, offset + batch.height])
            found.append(batch[wanted[low:high] - offset])
            offset += batch.height
            if high == len(wanted):
                break
        return pl.concat(found)[places]

    def digest(self) -> str | None:
        """What changes if the table does."""
        if self.table is None:
            return None
        partners = (_digest(each, each.batches) for each in self.table.partners)
        return " ".join([_digest(self.table, self._batches), *partners])


def _digest(table: Table, batches: Callable[[], Iterator[pl.DataFrame]]) -> str:
    digest = hashlib.sha256()
    paths, folder = table.paths, table.folder
    if not paths:
        digest.update(repr(table.schema).encode())
        for batch in batches():
            digest.update(batch.hash_rows().to_numpy().tobytes())
    # Stored digests take the parts in the order of the alphabet. Where they are read in another, that is added.
    order = sorted(range(len(paths)), key=paths.__getitem__)
    for path in (paths[index] for index in order):
        with path.open("rb") as file:
            digest.update(hashlib.file_digest(file, "sha256").digest())
        if folder and (partition := partition_of(folder, path)):
            digest.update(repr(partition).encode())
    reordered = "" if order == sorted(order) else f"+{hashlib.sha256(repr(order).encode()).hexdigest()[:16]}"
    return digest.hexdigest() + reordered
