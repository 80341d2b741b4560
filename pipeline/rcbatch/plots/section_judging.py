"""A verdict on every chosen row of a table, a slice at a time.

The verdicts are a frame with a line for each chosen row:

| Column                      | Holds                                                                     |
| --------------------------- | ------------------------------------------------------------------------- |
| `number`, `cells`           | the row's place in the table, and the row itself                          |
| `section`                   | a hash of its inputs other than the loads; null if it cannot be drawn     |
| `severity`, `fails`         | how bad it is by the picture's measure, and whether it is overloaded      |
| `reason`                    | why it could not be judged, else null                                     |
| `N`, `M`, `M_lat`, `w_short`| where its load is drawn, in standard units                                |
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from operator import itemgetter

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from rcbatch.chunks import Chunk, Values
from rcbatch.errors import InputError
from rcbatch.files.table import REFUSED, Table
from rcbatch.formulas import judged
from rcbatch.modelling import Model, Receipt, Recipe
from rcbatch.modelling.calculation import announced_call
from rcbatch.modelling.status import ALL_OK, Status
from rcbatch.plots.section_rows import Inputs, Row, jobs_of, label_of
from rcbatch.pool import in_order

Numbers = Mapping[str, np.ndarray]

_SLICE = 1 << 18
_FEWEST_POINTS = 5
_UTILISATIONS = ("utilisation", "utilisation_phi")
_RESULTS = (*_UTILISATIONS, "w_short", "ductility", "x_u", "sigma_c")
"""Those that a measure may use."""


@dataclass(frozen=True)
class Rules:
    """How one kind of picture groups and ranks rows."""

    most: int
    """The sections that fit."""
    worst: str = "most utilised"
    """What the sections that it draws are, in words."""
    measure: Callable[[Numbers], np.ndarray] = itemgetter("utilisation")
    """The severity from the first step's inputs and results, for rows that have no utilisation."""
    loads: tuple[str, ...] = ()
    """The inputs in which the rows of one section may differ."""
    trial: Mapping[str, float] = field(default_factory=dict)
    """A load that the first step must accept if the section is to be drawn."""
    single: bool = False
    """Each row stands alone, and its steps are states of which any one can be drawn. Else the first step decides."""


class Judge:
    """Gives the receipt when it is made. `verdicts` reads the table anew each time."""

    def __init__(self, table: Table, recipe: Recipe, ranges: Sequence[tuple[int, int]], rules: Rules) -> None:
        self.table, self.ranges, self.rules = table, ranges, rules
        self.model = self._lean = Model(recipe)
        self.receipt = Receipt(self.model)
        self.receipt.give()
        if self.model.points and not recipe.where:  # only a condition looks at a curve's points
            self._lean = Model(replace(recipe, formulas={**recipe.formulas, "points": _FEWEST_POINTS}))
        self._steps = range(len(recipe.steps) if rules.single else 1)
        for calculation in self._lean.calculations:
            for output in calculation.method.results(calculation.origins):
                if output.name in _RESULTS:
                    calculation.want(output)

    def verdicts(self) -> Iterator[pl.DataFrame]:
        return in_order(self._judge, self._chosen())

    def row(self, verdict: pl.DataFrame) -> Row:
        """The row behind a single verdict."""
        cells = verdict["cells"].struct.unnest()
        jobs = jobs_of(self.model, self.model.values(Chunk.of(cells, self.table.numbers)))
        number, severity, fails, reason = verdict.select("number", "severity", "fails", "reason").row(0)
        return Row(label_of(number, cells, self.model), jobs, np.nan if severity is None else severity, fails, reason)

    def _chosen(self) -> Iterator[tuple[np.ndarray, pl.DataFrame]]:
        """The numbers and cells of the rows within `--rows`."""
        seen, last = 0, max((stop for _, stop in self.ranges), default=None)
        for batch in self.receipt.surveyed(self.table.batches(), self.table.numbers):
            for frame in batch.iter_slices(max(_SLICE // (self._lean.points or 1), 16)):
                numbers = seen + 1 + np.arange(frame.height)
                seen += frame.height
                chosen = np.full(frame.height, not self.ranges)
                for start, stop in self.ranges:
                    chosen |= (numbers >= start) & (numbers <= stop)
                if chosen.any():
                    yield numbers[chosen], frame.filter(chosen)
                if last and seen >= last:
                    return
        if last:
            raise InputError(f"--rows asks for row {last:,}, but {self.table.name} has {seen:,}")

    def _judge(self, chosen: tuple[np.ndarray, pl.DataFrame]) -> pl.DataFrame:
        (numbers, cells), model = chosen, self._lean
        values = model.values(Chunk.of(cells, self.table.numbers))
        self.receipt.inspect(model, values)
        solved = [model.solved(step, values) for step in self._steps]
        found = model.status(values) if len(solved) == len(model.calculations) else solved[0].status
        status = Status(_each_row(values, found.codes), found.reasons)
        known = self._known(values)
        used = [_each_row(values, it.arrays[name]) for it in solved for name in _UTILISATIONS if name in it.arrays]
        with np.errstate(all="ignore"):
            severity = np.fmax.reduce(used) if used else self.rules.measure(known)

        if self.rules.single:
            section = pl.Series(numbers)
            drawable = np.logical_or.reduce([_each_row(values, it.status.ok) for it in solved])
        else:
            section, fault = self._sections(values, status)
            unloaded = np.isnan(severity) & (known["N"] != 0) & bool(used)
            status, drawable = status.then(fault).then(_refusing(unloaded, "M is missing")), fault.ok

        if REFUSED in cells.columns:  # without its partner in a join, a row has only a part of its section
            drawable = drawable & cells[REFUSED].is_null().to_numpy()

        kept, undecided = self._meeting_where(values)
        kept |= undecided & ~status.ok  # a refused row has no results, and must not slip through a condition on them
        status = status.then(_refusing(undecided, "--where lacks a value"))
        columns = {
            "number": numbers,
            "cells": cells.to_struct(),
            "section": section.set(pl.Series(~(drawable & kept)), None),
            "severity": pl.Series(severity, nan_to_null=True),
            "fails": (severity > 1) & bool(used),
            "reason": pl.Series([None, *status.reasons[1:]], dtype=pl.String).gather(status.codes),
            **{name: known[name] for name in ("N", "M", "M_lat", "w_short")},
        }
        return pl.DataFrame(columns).filter(kept | undecided)

    def _known(self, values: Values) -> Numbers:
        """The first step's inputs and results by name, NaN if it has none. N, M and M_lat are the load in full."""
        inputs, results = self._lean.calculations[0].inputs(values), self._lean.solved(0, values).arrays
        absent = {"N": 0.0, "M_lat": 0.0} | ({"M": 0.0} if "M_lat" in self.rules.loads and "e" not in inputs else {})
        given = absent | {name: results[name] for name in _RESULTS if name in results} | inputs
        known = defaultdict(lambda: _each_row(values, np.nan), {k: _each_row(values, v) for k, v in given.items()})
        with np.errstate(all="ignore"):
            known["M"] = np.where(np.isnan(known["M"]), known["N"] * known["e"] / 1e3, known["M"])
        return known

    def _meeting_where(self, values: Values) -> tuple[np.ndarray, np.ndarray]:
        """The rows that meet `--where`, on a curve at any point, and those for which it lacks a value."""
        holds, fails = (_by_row(values, each) for each in judged(self._lean.constraints, values))
        kept = np.asarray(holds.any(axis=1))
        return kept, ~kept & ~fails.all(axis=1)

    def _sections(self, values: Values, status: Status) -> tuple[pl.Series, Status]:
        """Each row's section, and what is wrong with that whatever the load."""
        calculation, rules = self._lean.calculations[0], self.rules
        names = [name for name in calculation.feeds if name not in rules.loads]
        numbers, drawings = calculation.inputs(values, names), calculation.drawings(values)
        parts = {name: pl.Series(_each_row(values, array) + 0.0) for name, array in numbers.items()}
        for name, drawn in drawings.items():
            parts[name] = pl.Series([*drawn.texts, None], dtype=pl.String).hash()[_each_row(values, drawn.positions)]
        sections = pl.DataFrame(parts).hash_rows()
        if not rules.loads:
            return sections, status
        if status.ok.all() and not rules.trial:
            return sections, ALL_OK
        inputs: Inputs = {**numbers, **drawings, **rules.trial}
        trial = announced_call(calculation.method, inputs, frozenset())(inputs, threads=1)
        words = trial.labels["status"]
        reasons = [words.get(code, "") for code in range(1, max(words) + 1)]
        fault = Status.of(_each_row(values, trial.status), reasons)
        sources = {origin for name in names for origin in calculation.feeds[name].basis.sources}
        for origin, (mask, reason) in values.faults.items():  # the kernel takes an unreadable cell for an empty one
            if origin in sources:
                fault = fault.then(_refusing(_each_row(values, mask) & ~status.ok, reason))
        return sections, fault


def _refusing(rows: np.ndarray, reason: str) -> Status:
    return Status.of(rows.astype(np.uint16), [reason])


def _by_row(values: Values, array: ArrayLike) -> np.ndarray:
    """A line for each row of the table, with a value for each point of its curve."""
    return np.broadcast_to(array, values.shape).reshape(values.shape[0], -1)


def _each_row(values: Values, array: ArrayLike) -> np.ndarray:
    return _by_row(values, array)[:, 0]
