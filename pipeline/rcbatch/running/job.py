"""A run, from its table to the frames of its result."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import polars as pl

from rcbatch.chunks import Chunk
from rcbatch.errors import InputError
from rcbatch.files import Table
from rcbatch.formulas import judged
from rcbatch.modelling import Layout, Model, Receipt, Recipe, Step, find_method
from rcbatch.modelling.recipe import Formulas
from rcbatch.modelling.stream import slices
from rcbatch.pool import in_order
from rcbatch.running.worst import Candidates, Worst, merged, unjudged
from rckernels.interface import Method

_NO_MARKS = pl.DataFrame()


class Selection(NamedTuple):
    """The conditions that rows must meet; and at most one formula, by which each group gives its worst row."""

    where: Sequence[str] = ()
    worst: Sequence[str] = ()
    per: Sequence[str] = ()


@dataclass
class Tally:
    """Rows read, rows that the conditions kept and the reasons among them, and rows that they could not judge."""

    read: int = 0
    kept: int = 0
    reasons: Counter[str] = field(default_factory=Counter)
    undecided: int = 0

    def add(self, other: "Tally") -> None:
        self.read += other.read
        self.kept += other.kept
        self.reasons += other.reasons
        self.undecided += other.undecided


def _constant_columns(table: Table, step: Step, formulas: Formulas) -> dict[str, object]:
    """A column such as `points` sets the output's size, so it is read beforehand and serves if it has one value."""
    found = {}
    for each in find_method(step.analysis, step.method).inputs:
        if each.constant and each.name in table.schema and each.name not in formulas:
            values = pl.concat(batch[each.name].unique() for batch in table.batches()).unique()
            if len(values) == 1 and values.dtype.is_numeric() and not values.has_nulls():
                found[each.name] = values.item()
    return found


@dataclass(frozen=True)
class _Asked:
    """A recipe as the key of a cache."""

    recipe: Recipe = field(compare=False)
    schema: tuple[tuple[str, pl.DataType], ...] = field(hash=False)
    text: str
    """It tells 1 from True, and needs nothing to be hashable."""
    method: Method
    """Its name may be registered anew."""

    @classmethod
    def of(cls, recipe: Recipe) -> "_Asked":
        formulas = [(name, type(each), str(each)) for name, each in recipe.formulas.items()]
        (step,), schema = recipe.steps, tuple(recipe.schema.items())
        text = repr([step, recipe.units, recipe.source, recipe.where, recipe.worst, recipe.keys, formulas])
        return cls(recipe, schema, text, find_method(step.analysis, step.method))


@lru_cache(maxsize=32)
def _prepared(asked: _Asked, per: tuple[str, ...]) -> tuple[Model, Worst | None, Receipt, Layout]:
    """Preparing takes longer than a small table does, and programs ask the same of many."""
    model = Model(asked.recipe)
    worst = Worst(model, per) if model.objectives else None
    return model, worst, Receipt(model), Layout(model)


class Run:
    """A run that has been checked and is ready to stream. `tally` counts the rows that `frames` has given so far."""

    def __init__(self, table: Table, step: Step, formulas: Formulas, units: str | None, selection: Selection) -> None:
        self.table = table
        formulas = _constant_columns(table, step, formulas) | dict(formulas)
        where, worst, per = selection
        if not all(isinstance(each, str) for each in per) or (per and not worst):
            raise InputError("--per takes the names of columns, and needs --worst")
        recipe = Recipe(table.schema, formulas, [step], units, table.name, where=where, worst=worst, keys=table.keys)
        self.model, self.worst, receipt, self.layout = _prepared(_Asked.of(recipe), tuple(per))
        self.receipt = receipt.anew()
        self.receipt.give()
        self.tally, self.groups = Tally(), 0
        self.reached: Callable[[int], object] = int
        """Is told how many rows have been read."""

    def apply(self, batch: pl.DataFrame, threads: int = 1) -> tuple[Candidates, Tally]:
        values = self.model.values(Chunk.of(batch, self.table.numbers), threads)
        self.receipt.inspect(self.model, values)
        rows, undecided = None, 0
        if self.model.constraints:
            kept, dropped = judged(self.model.constraints, values)
            rows = values.rows(~dropped if self.worst else kept)  # a row in doubt may be the worst
            undecided = values.size - len(rows) - int(np.count_nonzero(values.flat(dropped)))
        reasons = self.model.status(values).counts(values, rows)
        tally = Tally(batch.height, values.size if rows is None else len(rows), reasons, undecided)
        if self.worst:
            return self.worst.of_chunk(self.layout, values, rows), tally
        return Candidates(self.layout.frame(values, rows), _NO_MARKS), tally

    def frames(self) -> Iterator[pl.DataFrame]:
        if not self.worst:
            yield from (each.rows for each in self._pieces())
            return
        found = merged(self._pieces())
        self.groups = found.rows.height
        if doubtful := unjudged(found):
            groups = f"{doubtful:,} of {self.groups:,} group{'s' * (self.groups != 1)}"
            self.receipt.remarks.warn(f"in {groups}, the worst row is one that could not be judged")
        yield found.rows

    def result(self) -> pl.DataFrame:
        frames = list(self.frames())
        return frames[0] if len(frames) == 1 else pl.concat(frames, rechunk=False)

    def _pieces(self) -> Iterator[Candidates]:
        if self.table.rows != 0:
            self.model.compile()
        batches = self.receipt.surveyed(self.table.batches(), self.table.numbers)
        for piece, tally in in_order(self.apply, slices(batches, self.model.points)):
            self.tally.add(tally)
            self.reached(self.tally.read)
            yield piece
