"""The groups of `per` within a chunk."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import polars as pl

from rcbatch.chunks import Values
from rcbatch.errors import InputError
from rcbatch.modelling import Field, Layout, Model
from rcbatch.studies.space import Box


class Cells(NamedTuple):
    """Sets of a chunk's rows that share their keys. Several cells may belong to one group.

    `numbers` broadcasts to the chunk and gives each row's cell. `keys` has a row for each cell, with the `position`
    of its first row in the study.
    """

    numbers: np.ndarray
    keys: pl.DataFrame

    def fold(self, operation: np.ufunc, array: np.ndarray, shape: tuple[int, ...], start: float) -> np.ndarray:
        """An array that broadcasts to the chunk's `shape`, reduced to one value for each cell."""
        within = tuple(axis for axis, size in enumerate(self.numbers.shape) if size == 1)
        folded = operation.reduce(array if array.shape == shape else np.broadcast_to(array, shape), axis=within).ravel()
        if self.numbers.size == 1:
            return folded
        found = np.full(self.keys.height, start, dtype=folded.dtype)
        operation.at(found, self.numbers.ravel(), folded)
        return found


class Grouping:
    """In partial results the keys are called key0, key1, ..., so that no name of the user's meets one of ours."""

    def __init__(self, model: Model, per: Sequence[str]) -> None:
        self.model, self.layout = model, Layout(model, per, "per")
        for each in self.layout.fields:
            model.quantity(each.origin)
        for header, dtype in self.layout.schema.items():
            if dtype == pl.Object:
                raise InputError(f"[result] per needs numbers or text, but '{header}' holds Python objects")
        self.headers = [each.header for each in self.layout.fields]
        self.keys = [f"key{k}" for k in range(len(self.headers))]

    def keys_of(self, values: Values) -> pl.DataFrame:
        return self.layout.frame(values).rename(dict(zip(self.headers, self.keys, strict=True)))

    def of_rows(self, values: Values) -> np.ndarray:
        """The group of each row of a chunk."""
        return self.numbered(self.keys_of(values)) if self.keys else np.zeros(values.size, dtype=np.intp)

    def fewest(self, values: Values) -> float:
        """A low estimate of how many groups there are, from rows that were drawn at random.

        It is Chao's, from the groups that were met once and twice, with room for the scatter of the latter.
        """
        times = np.bincount(self.of_rows(values))
        once, twice = int((times == 1).sum()), int((times == 2).sum())
        return len(times) + once * (once - 1) / (2 * (twice + 3 * twice**0.5 + 4))

    def cells(self, values: Values, box: Box) -> Cells:
        """Keys that rest on a few axes are read once for each combination of those, not for each row."""
        numbers = np.zeros((1,) * len(values.shape), dtype=np.intp)
        for field in self.layout.fields:
            for codes in self._codes(field, values):
                numbers = _renumbered(numbers * (int(codes.max()) + 1) + codes)
        positions = box.first_positions(numbers.shape, self.model.points)
        firsts = np.full(numbers.max() + 1, positions.max())
        np.minimum.at(firsts, numbers.ravel(), positions.ravel())
        if not self.keys:
            return Cells(numbers, pl.DataFrame({"position": firsts}))
        places = np.empty(len(firsts), dtype=np.intp)
        places[numbers.ravel()] = np.arange(numbers.size)
        rows = np.ravel_multi_index(np.unravel_index(places, numbers.shape), values.shape)
        keys = dict(zip(self.keys, self.layout.frame(values, rows), strict=True))
        return Cells(numbers, pl.DataFrame(keys | {"position": firsts}))

    def _codes(self, field: Field, values: Values) -> Iterator[np.ndarray]:
        """Small whole numbers that broadcast to the chunk. Rows that agree in them have the same value in the field."""
        if field.origin.kind == "column":
            cells = values.chunk.columns[field.origin.name].cells
            yield values.laid_out(field.origin.name, _column_codes(cells))
            return
        term = field.quantity.term
        if field.blanked:
            yield self.model.status(values).codes
        if term.text:
            text = term.text(values)
            yield np.append(_column_codes(text.words), len(text.words)).take(text.positions, mode="clip")
        elif term.number:
            numbers = term.number(values)
            yield _column_codes(pl.Series(np.ravel(numbers))).reshape(np.shape(numbers))

    def numbered(self, frame: pl.DataFrame) -> np.ndarray:
        """The group of each row, from 0 with none left out."""
        numbers = np.zeros(frame.height, dtype=np.intp)
        for codes in (_distinct(frame[key]) for key in self.keys) if frame.height else ():
            numbers = _renumbered(numbers * (int(codes.max()) + 1) + codes)
        return numbers

    def aggregate(self, frame: pl.DataFrame) -> pl.DataFrame:
        """A row for each group: the least `position` and "min ...", the greatest "max ...", and the other sums."""
        groups = self.numbered(frame)
        columns = (
            frame.select(self.keys)[totals(np.minimum, groups, np.arange(len(groups)))].get_columns()
            if self.keys
            else []
        )
        for cells in (each for each in frame if each.name not in self.keys):
            operation = {"position": np.minimum, "min": np.minimum, "max": np.maximum}.get(
                cells.name.split()[0], np.add
            )
            numbers = (cells.fill_null(0) if cells.has_nulls() else cells).to_numpy()
            columns.append(pl.Series(cells.name, totals(operation, groups, numbers)))
        return pl.DataFrame(columns)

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


def totals(operation: np.ufunc, groups: np.ndarray, values: np.ndarray) -> np.ndarray:
    """The sum, least or greatest of the values of each group. Unlike a hash table, this stays linear for millions."""
    found = np.zeros(groups.max(initial=-1) + 1, dtype=values.dtype)
    if operation is not np.add:
        found[groups] = values
    operation.at(found, groups, values)
    return found


def _column_codes(cells: pl.Series) -> np.ndarray:
    """A few cells are each taken to differ, which saves the time of comparing them."""
    return np.arange(len(cells)) if len(cells) <= 256 else _distinct(cells)


def _distinct(cells: pl.Series) -> np.ndarray:
    """Small whole numbers that are equal where the cells are."""
    if cells.dtype.is_numeric():
        return cells.rank("dense").fill_null(0).to_numpy().astype(np.intp)
    first = pl.col("index").min().over("cells")
    return cells.to_frame("cells").with_row_index().select(first).to_series().to_numpy().astype(np.intp)


def _renumbered(codes: np.ndarray) -> np.ndarray:
    """The codes as 0, 1, 2, ... with none left out."""
    if codes.max() > 4 * codes.size:
        return np.unique(codes, return_inverse=True)[1].reshape(codes.shape)
    present = np.zeros(codes.max() + 1, dtype=bool)
    present[codes] = True
    return (present.cumsum() - 1).take(codes)
