"""A chunk of rows, and the values computed for it."""

import math
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

import numpy as np
import polars as pl

from rcbatch.files.numbers import Numbers

Found = TypeVar("Found")


class Column(NamedTuple):
    """A source column. Its cells, laid out in `shape`, broadcast to the chunk: a grid axis is never expanded."""

    cells: pl.Series
    shape: tuple[int, ...]

    @classmethod
    def of(cls, array: np.ndarray, header: str) -> "Column":
        return cls(pl.Series(header, np.ravel(array)), np.shape(array))


@dataclass(frozen=True)
class Chunk:
    """The rows of an array of this `shape`, in C order: (n,) for a table, a box for a grid."""

    shape: tuple[int, ...]
    columns: Mapping[str, Column]
    numbers: Numbers = field(default_factory=Numbers)

    @classmethod
    def of(cls, frame: pl.DataFrame, numbers: Numbers | None = None) -> "Chunk":
        shape = (frame.height,)
        return cls(shape, {cells.name: Column(cells, shape) for cells in frame.get_columns()}, numbers or Numbers())

    def take(self, rows: np.ndarray) -> "Chunk":
        """The rows at these positions, in the shape of `rows`."""
        columns = {}
        for header, (cells, shape) in self.columns.items():
            if len(cells) == 1:
                columns[header] = Column(cells, (1,) * rows.ndim)
                continue
            places = rows.ravel()
            if shape != self.shape:
                places = np.broadcast_to(np.arange(len(cells)).reshape(shape), self.shape).flat[places]
            columns[header] = Column(gathered(cells, places), rows.shape)
        return Chunk(rows.shape, columns, self.numbers)


def gathered(cells: pl.Series, places: np.ndarray) -> pl.Series:
    """NumPy is several times as quick to start as Polars."""
    if cells.dtype == pl.Float64 and not cells.has_nulls():
        return pl.Series(cells.name, cells.to_numpy().take(places))
    return cells.gather(places)


class Values:
    """What has been computed for a chunk. With a curve in the plan, `shape` has one more axis, for its points."""

    def __init__(self, chunk: Chunk, points: int | None, threads: int) -> None:
        self.chunk, self.threads = chunk, threads
        self._tail = () if points is None else (1,)
        self.shape = chunk.shape if points is None else (*chunk.shape, points)
        self.size = math.prod(self.shape)
        self.known: dict[Hashable, object] = {}
        self.faults: dict[Hashable, tuple[np.ndarray, str]] = {}
        """For a column or formula, the rows in which it has no number although its cell is not empty, and why."""

    def once(self, key: Hashable, compute: Callable[["Values"], Found]) -> Found:
        if key not in self.known:
            self.known[key] = compute(self)
        return self.known[key]  # type: ignore[return-value]

    def laid_out(self, header: str, array: np.ndarray) -> np.ndarray:
        """An array with a value for each cell of a source column, in the shape that broadcasts."""
        return array.reshape(self.chunk.columns[header].shape + self._tail)

    def flat(self, array: np.ndarray, rows: np.ndarray | None = None) -> np.ndarray:
        """A value for each row in order, or for the `rows` at these positions."""
        if np.shape(array) == self.shape:
            return array.ravel() if rows is None else array.take(rows)
        whole = np.broadcast_to(array, self.shape)
        return whole.ravel() if rows is None else whole[np.unravel_index(rows, self.shape)]

    def rows(self, mask: np.ndarray) -> np.ndarray:
        """The positions of the rows in which `mask` holds."""
        return np.flatnonzero(self.flat(mask))
