"""Inputs that broadcast against each other, laid out for a kernel without copying them out to full length.

The last axes of the common shape make one *run* of rows. Within a run an input is either one value or a contiguous
piece of memory, so from run to run only its address changes.
"""

import math
from collections.abc import Collection, Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rckernels.simd import LANES

Shape = tuple[int, ...]

SHORTEST_RUN = 1024
"""Each run has a table of addresses, which takes as long to make as some dozens of rows take to solve."""


class Column(NamedTuple):
    """Row r, if it lies in run k, is `numbers[starts[k] + r * step]`. With a step of 0, `LANES` copies stand there."""

    numbers: np.ndarray
    step: int
    starts: np.ndarray | int = 0

    def take(self, rows: np.ndarray, run_length: int) -> "Column":
        if isinstance(self.starts, int):
            return Column(self.numbers.take(rows), 1) if self.step else self
        return Column(self.numbers.take(self.starts.take(rows // run_length) + rows * self.step), 1)


def common_shape(values: Mapping[str, np.ndarray]) -> Shape:
    shapes = {value.shape for value in values.values()} - {()}
    try:
        return _common(frozenset(shapes))
    except ValueError:
        listed = ", ".join(f"{name} {value.shape}" for name, value in values.items() if value.ndim)
        raise ValueError(f"the inputs do not broadcast to one shape: {listed}") from None


@lru_cache(maxsize=256)
def _common(shapes: Collection[Shape]) -> Shape:
    return np.broadcast_shapes(*shapes)


def in_runs(values: Mapping[str, np.ndarray], shape: Shape) -> tuple[dict[str, Column], int]:
    """The inputs as columns, and the length of a run."""
    rows, outer = math.prod(shape), 0
    if any(1 < value.size < rows for value in values.values()):
        outer = max((k for k in range(len(shape)) if math.prod(shape[k:]) >= SHORTEST_RUN), default=0)
    return {name: _column(value, shape, outer) for name, value in values.items()}, math.prod(shape[outer:])


def _column(value: np.ndarray, shape: Shape, outer: int) -> Column:
    if value.size == 1:
        return Column(value.repeat(LANES), 0)
    if value.shape == shape:
        return Column(value.ravel(), 1)
    own = (1,) * (len(shape) - value.ndim) + value.shape
    if math.prod(own[outer:]) == 1:
        return Column(value.repeat(LANES), 0, _starts(own[:outer], shape[:outer], LANES, 0))
    length, needed = math.prod(shape[outer:]), own[:outer] + shape[outer:]
    numbers = value if own == needed else np.full(needed, value)
    return Column(numbers.ravel(), 1, _starts(own[:outer], shape[:outer], length, length))


@lru_cache(maxsize=256)
def _starts(own: Shape, shape: Shape, size: int, advance: int) -> np.ndarray | int:
    """Where each run's piece of this `size` starts, less the `advance` of the row numbers from run to run."""
    pieces = np.full(shape, np.arange(math.prod(own)).reshape(own)).ravel()
    return pieces * size - np.arange(len(pieces)) * advance if len(pieces) > 1 else 0
