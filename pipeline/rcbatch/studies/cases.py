"""A table whose rows are taken a `per` group at a time, as `for_all` and `[search]` need.

Such a table has one row for each group: the group's first, with all its rows, the cases, nested in the column `CASES`.
So a group is numbered, sliced and sent to a worker like any row, and a row of the study is one design for one group.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import polars as pl

from rcbatch.chunks import Chunk, Column, Values
from rcbatch.errors import InputError
from rcbatch.files.numbers import Numbers
from rcbatch.modelling import Field, Model
from rcbatch.modelling.computing import spelled
from rcbatch.modelling.status import ALL_OK, Status
from rcbatch.studies.groups import Grouping
from rcbatch.studies.verdict import Verdict

CASES = "\0cases"


class Keys(NamedTuple):
    """The keys of `per`: those that rest on the table, and those that rest on the grid."""

    table: Grouping
    grid: list[Field]

    @classmethod
    def of(cls, model: Model, per: Sequence[str], needed_by: str) -> "Keys":
        of_table, of_grid = [], []
        random = {each.name for each in model.variables.origins} if model.variables else set()
        for name in per:
            (field,) = Grouping(model, [name]).layout.fields
            columns = {each.name for each in field.quantity.basis.sources if each.kind == "column"}
            parameters = columns.intersection(model.recipe.parameters)
            if field.quantity.is_result or columns & random or parameters not in (set(), columns):
                raise InputError(
                    f"with {needed_by}, each key of [result] per must rest on the table alone or on the grid alone, "
                    f"and {field.name} does not"
                )
            if parameters:
                of_grid.append(field)
            else:
                of_table.append(name)
        return cls(Grouping(model, of_table), of_grid)

    def nested(self, table: pl.DataFrame, numbers: Numbers) -> pl.DataFrame:
        """A row for each group, in the order of their first rows."""
        groups = self.table.of_rows(Values(Chunk.of(table, numbers), None, 1))
        table = pl.DataFrame(spelled(each).alias(each.name) if each.dtype == pl.Object else each for each in table)
        rows = pl.DataFrame({"group": groups, CASES: table.to_struct()})
        cases = rows.group_by("group", maintain_order=True).agg(CASES)[CASES]
        return cases.list.first().struct.unnest().with_columns(cases)


def unnested(cases: pl.Series) -> pl.DataFrame:
    return cases.explode().struct.unnest()


def mean_cases(table: pl.DataFrame) -> int:
    """The rows of a group, rounded up; 1 for a plain table."""
    return -(-int(table[CASES].list.len().sum()) // table.height) if CASES in table.columns and table.height else 1


class _Spread:
    """A chunk of designs with their cases laid out along the `axis` of the table, `most` rows at a time."""

    def __init__(self, chunk: Chunk, most: int) -> None:
        cells, shape = chunk.columns[CASES]
        if len(cells) == 1:  # the table has no axis yet
            columns = {header: Column(each.cells, (1, *each.shape)) for header, each in chunk.columns.items()}
            chunk = Chunk((1, *chunk.shape), columns, chunk.numbers)
        self.chunk, self.axis = chunk, int(np.argmax(shape))
        self.table = unnested(cells)
        self.owners = np.repeat(np.arange(len(cells)), cells.list.len().to_numpy())
        self._step = max(most * len(cells) // math.prod(chunk.shape), 1)

    def along(self, shape: tuple[int, ...], size: int) -> tuple[int, ...]:
        return (*shape[: self.axis], size, *shape[self.axis + 1 :])

    def parts(self) -> Iterator[tuple[Chunk, np.ndarray]]:
        """Each with the group that each of its cases belongs to."""
        for first in range(0, len(self.owners), self._step):
            owners, columns = self.owners[first : first + self._step], {}
            laid_out = self.along((1,) * len(self.chunk.shape), len(owners))
            for header, column in self.chunk.columns.items():
                if header in self.table.schema:
                    columns[header] = Column(self.table[header].slice(first, self._step), laid_out)
                elif header != CASES:
                    varies = len(self.chunk.shape) == 1 and len(column.cells) > 1  # designs that were picked one by one
                    columns[header] = Column(column.cells.gather(owners), laid_out) if varies else column
            yield Chunk(self.along(self.chunk.shape, len(owners)), columns, self.chunk.numbers), owners

    def fold(self, operation: np.ufunc, whole: np.ndarray, array: np.ndarray, owners: np.ndarray) -> None:
        """Take an array over the cases of one part into an array over all designs."""
        if np.ndim(array) and array.shape[self.axis] > 1:
            if owners[0] == owners[-1]:
                array = operation.reduce(array, self.axis, keepdims=True)
            else:
                array = operation.reduceat(array, np.flatnonzero(np.diff(owners, prepend=-1)), self.axis)
        groups = whole[(slice(None),) * self.axis + (slice(owners[0], owners[-1] + 1),)]
        operation(groups, array, out=groups)

    def first_reasons(self, status: Status, owners: np.ndarray) -> Status:
        """For each design, the reason of its first refused case in this part."""
        if status is ALL_OK:
            return status
        reasons, none = len(status.reasons), len(status.reasons) * len(owners)
        order = np.arange(len(owners)).reshape(self.along((1,) * len(self.chunk.shape), -1)) * reasons
        first = np.full(self.chunk.shape, none)
        self.fold(np.minimum, first, np.where(status.ok, none, order + status.codes), owners)
        return Status((first % reasons).astype(np.uint32), status.reasons)


def for_all(model: Model, chunk: Chunk, most: int, measured: bool = False) -> Verdict:
    """A design passes if all its cases do. It has their worst score, and the reason of the first that is refused."""
    spread = _Spread(chunk, most)
    shape, status = spread.chunk.shape, ALL_OK
    passes = [np.ones(shape, dtype=bool) for _ in (*model.constraints, *model.objectives)]
    violation, *scores = (np.full(shape, -np.inf) for _ in range(1 + len(model.objectives)))
    for part, owners in spread.parts():
        found = Verdict.of(model, model.values(part), measured)
        status = status.then(spread.first_reasons(found.status, owners))
        for whole, array in zip(passes, found.passes, strict=True):
            spread.fold(np.logical_and, whole, array, owners)
        for whole, array in zip((violation, *scores), (found.violation, *found.scores), strict=True):
            spread.fold(np.maximum, whole, array, owners)
    return Verdict(
        status if status is ALL_OK else Status(status.codes.reshape(chunk.shape), status.reasons),
        [each.reshape(chunk.shape) for each in passes],
        [each.reshape(chunk.shape) for each in scores],
        violation.reshape(chunk.shape),
    )


def governing(model: Model, chunk: Chunk, most: int) -> Chunk:
    """Feasible designs along one axis, each with the case that has the worst objective, or else that comes nearest to
    breaking a constraint."""
    cells = chunk.columns[CASES].cells
    if len(cells) == 1:  # each design gets cases of its own
        nested = Column(cells.gather(np.zeros(chunk.shape, dtype=np.intp)), chunk.shape)
        chunk = Chunk(chunk.shape, {**chunk.columns, CASES: nested}, chunk.numbers)
    spread, found = _Spread(chunk, most), []
    for part, _ in spread.parts():
        values = model.values(part)
        measures = [model.score(each, values) for each in model.objectives]
        measures += (each.to_fail(values) for each in model.constraints)
        found.append(np.reshape([values.flat(each) for each in measures], (len(measures), values.size)))
    scores, room = np.split(np.hstack(found), [len(model.objectives)])
    starts = np.flatnonzero(np.diff(spread.owners, prepend=-1))
    # A constraint that is the same for all cases of a design does not tell them apart.
    differs = np.maximum.reduceat(room, starts, axis=1) > np.minimum.reduceat(room, starts, axis=1)
    least = np.where(differs[:, spread.owners], room, np.inf).min(axis=0, initial=np.inf)
    cases = Chunk.of(spread.table[np.lexsort([least, *-scores[::-1], spread.owners])[starts]])
    return Chunk(chunk.shape, {**chunk.columns, **cases.columns}, chunk.numbers)
