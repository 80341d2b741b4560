"""The rows of a study: every combination of its axes, numbered with the last axis running fastest."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np
import polars as pl

from rcbatch.chunks import Chunk, Column, gathered
from rcbatch.files.numbers import Numbers

MOST_ROWS = 10**13
KEPT_VALUES = 1 << 24
"""So many values of the axes are kept for the next time that they come round. Draws above all are slow to make."""
_VALUES_A_COLUMN = 256
"""What a column takes beside its values."""


class Axis(Protocol):
    """One or more columns that vary together: a grid parameter, the draws of a sample, the rows of a table."""

    @property
    def size(self) -> int: ...

    def take(self, indices: np.ndarray) -> list[pl.Series]: ...


def header_of(parameter: Axis) -> str:
    return parameter.take(np.zeros(1, dtype=np.int64))[0].name


@dataclass(frozen=True)
class Listed:
    frame: pl.DataFrame

    @property
    def size(self) -> int:
        return self.frame.height

    def take(self, indices: np.ndarray) -> list[pl.Series]:
        return [gathered(cells, indices) for cells in self.frame]


class Span(NamedTuple):
    """The rows from `start` up to `stop`, with the rows of the table that they draw on."""

    start: int
    stop: int
    table: pl.DataFrame


class Box(NamedTuple):
    """A chunk, the position of its first row, and how far the position moves along each of its axes."""

    chunk: Chunk
    start: int
    strides: tuple[int, ...]

    def positions(self, rows: np.ndarray, points: int | None) -> np.ndarray:
        """Where rows of the chunk stand in the study. Each point of a curve counts as a row."""
        rows, point = np.divmod(rows, points or 1)
        indices = np.unravel_index(rows, self.chunk.shape)
        offsets = sum(index * stride for index, stride in zip(indices, self.strides, strict=True))
        return (self.start + offsets) * (points or 1) + point  # type: ignore[no-any-return]

    def first_positions(self, shape: tuple[int, ...], points: int | None) -> np.ndarray:
        """The positions of the rows in the chunk's first corner of this shape."""
        strides = self.strides if points is None else (*(stride * points for stride in self.strides), 1)
        offsets = (index * stride for index, stride in zip(np.indices(shape, sparse=True), strides, strict=True))
        return np.asarray(sum(offsets, self.start * (points or 1)))


class Space:
    """The table's rows, which come with each span, crossed with the `axes`. Without a table there is one blank row."""

    def __init__(self, table_rows: int, numbers: Numbers, axes: Sequence[Axis]) -> None:
        self.axes, self.numbers = axes, numbers
        self.sizes = [table_rows, *(axis.size for axis in axes)]
        self.strides = [math.prod(self.sizes[k + 1 :]) for k in range(len(self.sizes))]
        self.size = math.prod(self.sizes)
        self._kept: dict[tuple[int, int, int], list[pl.Series]] = {}
        self._room = KEPT_VALUES

    def ranges(self, start: int, rows: int) -> Iterator[tuple[int, int]]:
        """Ranges of at most so many rows from `start` on. They cut one axis, at the same places each time round."""
        while start < self.size:
            stop = start + math.prod(self.extent(start, rows, self.size - start))
            yield start, stop
            start = stop

    def boxes(self, span: Span, most: int, in_order: bool) -> Iterator[Box]:
        """The span as boxes of at most `most` rows.

        Unless a box's rows must be `in_order`, its longest axis comes last, where NumPy's inner loop runs.
        """
        made: dict[int, tuple[tuple[int, int], list[pl.Series]]] = {}
        position = span.start
        while position < span.stop:
            firsts = [position // stride % size for stride, size in zip(self.strides, self.sizes, strict=True)]
            counts = self.extent(position, most, span.stop - position)
            order = [k for k, count in enumerate(counts) if count > 1] or [0]
            if not in_order:
                order.sort(key=counts.__getitem__)
            columns: dict[str, Column] = {}
            for k, part in enumerate(zip(firsts, counts, strict=True)):
                if k not in made or made[k][0] != part:
                    made[k] = part, self._cells(span, k, *part)
                shape = tuple(counts[k] if each == k else 1 for each in order)
                columns |= {cells.name: Column(cells, shape) for cells in made[k][1]}
            chunk = Chunk(tuple(counts[k] for k in order), columns, self.numbers)
            yield Box(chunk, position, tuple(self.strides[k] for k in order))
            position += math.prod(counts)

    def extent(self, position: int, most: int, left: int) -> list[int]:
        """The next box: one value of the outer axes, an even share of one axis, and the whole of the inner ones."""
        cut = next(k for k, stride in enumerate(self.strides) if position % stride == 0 and stride <= min(most, left))
        first = position // self.strides[cut] % self.sizes[cut]
        available = min(self.sizes[cut] - first, left // self.strides[cut])
        pieces = -(-available // (most // self.strides[cut]))
        return [1] * cut + [-(-available // pieces)] + self.sizes[cut + 1 :]

    def _cells(self, span: Span, axis: int, first: int, count: int) -> list[pl.Series]:
        if not axis:
            return [cells.slice(first - span.start // self.strides[0], count) for cells in span.table]
        if (columns := self._kept.get((axis, first, count))) is None:
            columns = self.axes[axis - 1].take(np.arange(first, first + count))
            comes_round = self.sizes[axis] * self.strides[axis] < self.size
            if comes_round and self._room >= (size := (count + _VALUES_A_COLUMN) * len(columns)):
                self._kept[axis, first, count], self._room = columns, self._room - size
        return columns

    def scattered(self, positions: np.ndarray, table: pl.DataFrame) -> Chunk:
        """The rows at any positions. `table` has a row for each, or no columns."""
        columns = table.get_columns()
        for axis, stride in zip(self.axes, self.strides[1:], strict=True):
            columns += axis.take(positions // stride % axis.size)
        return Chunk(positions.shape, {cells.name: Column(cells, positions.shape) for cells in columns}, self.numbers)
