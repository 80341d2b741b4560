"""A study made ready to run: any range of its rows gives a partial result, on any thread or machine."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import polars as pl

from rcbatch.chunks import Chunk, Values
from rcbatch.errors import InputError
from rcbatch.files import Legend
from rcbatch.formulas import judged
from rcbatch.messages import Remark
from rcbatch.modelling import Layout, Model, Receipt, Recipe
from rcbatch.studies import cases
from rcbatch.studies.counts import Counts
from rcbatch.studies.groups import Grouping
from rcbatch.studies.selection import Selection, State
from rcbatch.studies.space import Space, Span
from rcbatch.studies.spec import Result, Search
from rcbatch.studies.summary import Summary
from rcbatch.studies.verdict import Verdict


class Order(NamedTuple):
    """All that a worker needs to make the job, in a form that can be sent."""

    recipe: Recipe
    result: Result
    chunk_rows: int
    search: Search | None = None


class Task(NamedTuple):
    """A span, and the score that its rows must beat because of earlier ones."""

    span: Span
    bound: float = math.inf


@dataclass
class Partial:
    """What a span gave: its rows or, if the study reduces them, states."""

    stop: int
    counts: Counts = field(default_factory=Counts)
    frames: list[pl.DataFrame] = field(default_factory=list)
    states: list[State] = field(default_factory=list)
    remarks: list[Remark] = field(default_factory=list)


class Pile:
    """States that wait to be merged until they are as large as what has been merged, which keeps the work linear."""

    def __init__(self, reduction: Selection | Summary, least: int) -> None:
        self.reduction, self.least = reduction, least
        self.merged: State | None = None
        self._waiting: list[State] = []
        self._rows = 0

    @property
    def states(self) -> list[State]:
        return [self.merged, *self._waiting] if self.merged else self._waiting

    def add(self, *states: State | None) -> None:
        for state in filter(None, states):
            self._waiting.append(state)
            self._rows += _height(state)
        if self._rows >= max(self.least, _height(self.merged or {})) or len(self._waiting) >= 256:
            self.total()

    def total(self) -> State | None:
        if self._waiting:
            self.merged = self.reduction.merge(self.states)
            self._waiting, self._rows = [], 0
        return self.merged


def _height(state: State) -> int:
    return sum(frame.height for frame in state.values())


class Job:
    """Rows are judged by a lean model, whose kernels write only what constraints, objectives and groups need."""

    def __init__(self, order: Order) -> None:
        self.order, recipe, result = order, order.recipe, order.result
        self.model = model = Model(recipe)
        self.constraints = model.constraints
        self.keys: cases.Keys | None = None
        """If the table is taken a group at a time."""
        if order.search or result.for_all:
            needed_by = "[search]" if order.search else "for_all"
            if model.points:
                raise InputError(f"{needed_by} cannot go with an analysis that gives a curve")
            self.keys = cases.Keys.of(model, result.per, needed_by)
        self.selection, self.summary = None, None
        if result.selects:
            self.selection = Selection(model, result, Grouping(model, result.per))
        elif result.summarises:
            self.summary = Summary(model, result, Grouping(model, result.per))
        self.reduction = self.selection or self.summary
        self.receipt = Receipt(model)
        self.layout = Layout(Model(recipe, model.remarks) if self.reduction else model, result.columns)

    def legend(self, bom: bool) -> Legend:
        if self.summary:
            return Legend(self.summary.units, account=self.receipt.account, bom=bom)
        return self.layout.legend(self.receipt, bom)

    def run(self, space: Space, task: Task) -> Partial:
        partial = Partial(task.span.stop)
        pile = self.reduction and Pile(self.reduction, self.order.chunk_rows // 16)
        each_row = self.model.points or cases.mean_cases(task.span.table)
        most, bound = max(self.order.chunk_rows // each_row, 1), task.bound
        for box in space.boxes(task.span, most, in_order=not pile):
            values = self.model.values(box.chunk)
            self.receipt.inspect(self.model, values)
            verdict = self.verdict(values)
            feasible = verdict.feasible(self.model, values, partial.counts)
            if self.selection and pile:
                scores = verdict.scores or [np.zeros(())]  # without an objective all rows tie, and the first ones win
                pile.add(self.selection.passed_over(values, box, scores))
                pile.add(self.selection.of_chunk(values, box, feasible, scores, bound))
                bound = min(bound, self.selection.bound(pile.merged))
            elif self.summary and pile:
                pile.add(self.summary.of_chunk(values, box, feasible, *judged(self.constraints, values)))
            elif not self.sifts or feasible.any():
                partial.frames.append(self.kept(values, feasible))
        partial.states, partial.remarks = pile.states if pile else [], list(self.model.remarks)
        return partial

    def verdict(self, values: Values, measured: bool = False) -> Verdict:
        if self.order.result.for_all:
            return cases.for_all(self.model, values.chunk, self.order.chunk_rows, measured)
        return Verdict.of(self.model, values, measured)

    @property
    def sifts(self) -> bool:
        """Whether only feasible rows are given."""
        return bool(self.constraints or self.keys)

    def kept(self, values: Values, feasible: np.ndarray | None = None) -> pl.DataFrame:
        """The feasible rows; without constraints, all rows."""
        if not self.sifts:
            return self.layout.frame(values)
        rows = values.rows(
            self.verdict(values).feasible(self.model, values, Counts()) if feasible is None else feasible
        )
        return self.frame_of(values.chunk.take(rows)) if self.keys else self.layout.frame(values, rows)

    def frame_of(self, chosen: Chunk, rows: np.ndarray | None = None) -> pl.DataFrame:
        """Chosen rows once more, now with all their columns. A design for many cases shows the one that governs."""
        if self.order.result.for_all and chosen.shape[0]:
            chosen = cases.governing(self.model, chosen, self.order.chunk_rows)
        return self.layout.frame(self.layout.model.values(chosen), rows)
