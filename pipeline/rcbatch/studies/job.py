"""A study made ready to run: any range of its rows gives a partial result, on any thread or machine."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import polars as pl

from rcbatch.engine import Plan, Step, Values
from rcbatch.studies.counts import Counts
from rcbatch.studies.groups import layout_of
from rcbatch.studies.selection import Selection, State
from rcbatch.studies.space import Space, Span
from rcbatch.studies.spec import Result
from rcbatch.studies.summary import Summary, rows_in


@dataclass(frozen=True)
class Recipe:
    """All that a worker needs to make the job, in a form that can be sent."""

    schema: Mapping[str, pl.DataType]
    formulas: Mapping[str, object]
    steps: Sequence[Step]
    units: str | None
    result: Result
    source: str
    chunk_rows: int

    def plan(self, silent: bool) -> Plan:
        return Plan(self.schema, self.formulas, self.steps, units=self.units, source=self.source, silent=silent)


class Task(NamedTuple):
    """A span, and the score that its rows must beat because of earlier ones."""

    span: Span
    bound: float = math.inf


@dataclass
class Partial:
    """What a span gave: its rows or, if the study reduces them, a state."""

    stop: int
    counts: Counts = field(default_factory=Counts)
    frames: list[pl.DataFrame] = field(default_factory=list)
    state: State | None = None
    told: list[str] = field(default_factory=list)


class Pile:
    """States that wait to be merged until they are as large as what has been merged, which keeps the work linear."""

    def __init__(self, reduction: Selection | Summary, least: int, state: State | None = None) -> None:
        self.reduction, self.least, self.merged = reduction, least, state
        self._waiting: list[State] = []
        self._rows = 0

    def add(self, state: State | None) -> None:
        if state:
            self._waiting.append(state)
            self._rows += _height(state)
            if self._rows >= max(self.least, _height(self.merged or {})) or len(self._waiting) >= 256:
                self.total()

    def total(self) -> State | None:
        if self._waiting:
            self.merged = self.reduction.merge([self.merged, *self._waiting] if self.merged else self._waiting)
            self._waiting, self._rows = [], 0
        return self.merged


def _height(state: State) -> int:
    return sum(frame.height for frame in state.values())


class Job:
    """The search runs on a lean plan, whose kernels write only what constraints, objectives and groups need."""

    def __init__(self, recipe: Recipe, silent: bool = False) -> None:
        self.recipe, result = recipe, recipe.result
        self.plan = plan = recipe.plan(silent)
        self.constraints = [plan.condition(each, "[result] where") for each in result.where]
        self.selection = Selection(plan, result) if result.selects else None
        self.summary = Summary(plan, result) if result.summarises else None
        self.reduction = self.selection or self.summary
        plan.warn_of_unused()
        self.layout = layout_of(recipe.plan(True) if self.reduction else plan, result.columns, "[result] columns")
        for message in self.layout.plan.told:
            plan.tell(message)

    def run(self, space: Space, task: Task) -> Partial:
        partial = Partial(task.span.stop)
        pile = self.reduction and Pile(self.reduction, self.recipe.chunk_rows // 4)
        most, bound = max(self.recipe.chunk_rows // (self.plan.points or 1), 1), task.bound
        for box in space.boxes(task.span, most, in_order=not pile):
            values = self.plan.values(box.chunk)
            scores = self.selection.scores(values) if self.selection else []
            feasible = self._feasible(values, scores, partial.counts)
            if self.selection and pile:
                pile.add(self.selection.of_chunk(values, box, feasible, scores, bound))
                bound = min(bound, self.selection.bound(pile.merged))
            elif self.summary and pile:
                met, failed = np.True_, np.False_
                for each in self.constraints:
                    met, failed = met & each.holds(values), failed | each.fails(values)
                pile.add(self.summary.of_chunk(values, box, feasible, np.asarray(met), np.asarray(failed)))
            elif not self.constraints or feasible.any():
                partial.frames.append(self.layout.frame(values, values.rows(feasible) if self.constraints else None))
        partial.state, partial.told = pile.total() if pile else None, list(self.plan.told)
        return partial

    def _feasible(self, values: Values, scores: list[np.ndarray], counts: Counts) -> np.ndarray:
        status = self.plan.status(values)
        feasible, left = status.ok, []
        for passed in (*(each.holds(values) for each in self.constraints), *map(np.isfinite, scores)):
            if not passed.all():  # NumPy is slow to join a mask to a single truth value
                feasible = passed if feasible.ndim == 0 and feasible else feasible & passed
            left.append(rows_in(feasible, values.shape))
        counts.add(Counts(values.size, status.counts(values), left))
        return feasible
