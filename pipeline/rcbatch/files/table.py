"""What every reader gives: a table with one schema that comes in batches."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import polars as pl

from rcbatch.files.numbers import Numbers


@dataclass(frozen=True)
class ReadOptions:
    """What the user says about a file; whatever is None is found from the file itself."""

    sheet: str | int | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header_row: int | None = None


@dataclass(frozen=True)
class Table:
    """An open table. `numbers(series)` turns any of its columns into Float64 and a mask of the cells that hold text."""

    name: str
    schema: pl.Schema
    rows: int | None
    read: Callable[[], Iterator[pl.DataFrame]] = field(repr=False)
    numbers: Numbers = field(default_factory=Numbers)

    def batches(self) -> Iterator[pl.DataFrame]:
        """The rows in order, in at least one batch. Each call starts again from the top."""
        empty = True
        for batch in self.read():
            empty = False
            yield batch
        if empty:
            yield pl.DataFrame(schema=self.schema)

    def collect(self) -> pl.DataFrame:
        """The whole table in memory."""
        return pl.concat(self.batches(), rechunk=False)
