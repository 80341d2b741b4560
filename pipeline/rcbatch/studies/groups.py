"""The groups of `per` within a chunk."""

import math
from typing import NamedTuple

import numpy as np
import polars as pl

from rcbatch.engine import Layout, Values
from rcbatch.engine.layout import Field
from rcbatch.studies.space import Box


class Cells(NamedTuple):
    """Sets of a chunk's rows that share their keys. Several cells may belong to one group.

    `numbers` broadcasts to the chunk and gives each row's cell. `keys` has a row for each cell, with the `position`
    of its first row in the study.
    """

    numbers: np.ndarray
    keys: pl.DataFrame


class Grouping:
    """In partial results the keys are called key0, key1, ..., so that no name of the user's meets one of ours."""

    def __init__(self, layout: Layout) -> None:
        self.plan, self.layout = layout.plan, layout
        self.headers = [each.header for each in self.layout.fields]
        self.keys = [f"key{k}" for k in range(len(self.headers))]

    def cells(self, values: Values, box: Box) -> Cells:
        """Keys that rest on a few axes are read once for each combination of those, not for each row."""
        shape = np.broadcast_shapes((1,) * len(values.shape), *(self._shape(f, values) for f in self.layout.fields))
        numbers = np.arange(math.prod(shape))
        rows = np.ravel_multi_index(np.unravel_index(numbers, shape), values.shape)
        columns = self.layout.frame(values, rows).get_columns() if self.keys else []
        keys = pl.DataFrame(
            {**dict(zip(self.keys, columns, strict=True)), "position": box.positions(rows, self.plan.points)}
        )
        if self.keys and len(numbers) > max(values.size // 8, 64):
            found = keys.with_row_index().group_by(self.keys).agg(pl.col("position").min(), "index")
            numbers[found["index"].explode().to_numpy()] = np.repeat(np.arange(len(found)), found["index"].list.len())
            keys = found.drop("index")
        return Cells(numbers.reshape(shape), keys)

    def _shape(self, field: Field, values: Values) -> tuple[int, ...]:
        if field.target.kind == "column":
            return values.chunk.columns[field.target.name].shape + (1,) * (self.plan.points is not None)
        term, status = field.term, self.plan.status(values).codes.shape
        if term is None:
            return status
        shape = np.shape(term.text(values).positions if term.text else term.number(values))  # type: ignore[misc]
        return np.broadcast_shapes(shape, status) if field.blanked else shape

    def aggregate(self, frame: pl.DataFrame, *others: pl.Expr) -> pl.DataFrame:
        """A row for each group, with the position of its first row."""
        first = pl.col("position").min()
        return frame.group_by(self.keys).agg(first, *others) if self.keys else frame.select(first, *others)

    def describe(self, groups: pl.DataFrame, most: int = 5) -> str:
        """The first groups, for a message."""
        rows = groups.sort("position").select(self.keys).head(most).rows()
        named = (
            ", ".join(
                f"{header} = {f'{value:.10g}' if isinstance(value, float) else value}"
                for header, value in zip(self.headers, row, strict=True)
            )
            for row in rows
        )
        return "; ".join([*named] + ["..."] * (groups.height > most))
