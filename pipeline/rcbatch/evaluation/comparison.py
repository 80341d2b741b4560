"""All methods and competitors on the same rows, in one pass over the table."""

import os
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import polars as pl

from rcbatch import messages
from rcbatch.chunks import Chunk
from rcbatch.errors import InputError, nearest
from rcbatch.evaluation import scatter, statistics
from rcbatch.evaluation.columns import OWN_COLUMNS, harmonise
from rcbatch.evaluation.lineup import Lineup
from rcbatch.evaluation.outcome import Outcome
from rcbatch.evaluation.parameters import Parameters, parameters_of
from rcbatch.evaluation.request import Request
from rcbatch.evaluation.trial import Piece, Trial
from rcbatch.files import Table
from rcbatch.messages import Remarks, excerpt
from rcbatch.modelling import Origin, Receipt
from rcbatch.modelling.receipt import wrapped
from rcbatch.modelling.stream import slices
from rcbatch.pool import in_order
from rcbatch.progress import progress
from rckernels.interface import prepare_all


class _Batch(NamedTuple):
    """How many rows have been read and could not be judged; and of those selected, their numbers, their cells if those
    are needed later, and the pieces of the trials that go chunk by chunk."""

    read: int
    undecided: int
    numbers: np.ndarray
    tests: pl.DataFrame | None
    pieces: list[Piece | None]


class Comparison:
    """Checked when it is made; `compute` then fills in the outcomes, the summary and the groups."""

    def __init__(self, request: Request, table: Table) -> None:
        self.table, self.remarks = table, Remarks()
        self.source = os.path.basename(table.name.rstrip("/")) or table.name
        lineup = Lineup(request, table, self.source, self.remarks)
        self.request, self.outcomes = lineup.request, lineup.outcomes
        self.first = self.trials[0]
        self._check_scatter()
        harmonise([each.columns for each in self.trials])
        self.by = self.first.columns.by
        self.read = self.undecided = 0
        self.series: np.ndarray | None = None
        """The number of each test's series, from 0."""
        self.folds: np.ndarray | None = None
        self._holds_tests = bool(request.scatter or request.series) or any(it.needs_all_tests for it in self.trials)
        self.receipt = Receipt(*(each.model for each in self.trials))
        for each in self.trials:
            if each.entry.own or each.constants:
                messages.tell(messages.RECEIPT, *_account(each))
        self.receipt.give()

    def _check_scatter(self) -> None:
        for name in self.request.scatter:
            found = [(each, scatter.variable(each, name)) for each in self.trials]
            if not any(origin in each.predicted.basis.sources for each, origin in found):
                known = any(origin for _, origin in found)
                hint = nearest(name, [*self.table.schema, *self.request.formulas], cutoff=0.7)
                why = "no prediction uses it" if known else f"no column or setting has that name{hint}"
                raise InputError(f"{self.request.prefix}scatter names {excerpt(name)}, but {why}")

    @property
    def trials(self) -> list[Trial]:
        return [each.trial for each in self.outcomes if each.trial]

    @property
    def everyone(self) -> list[Outcome]:
        """The outcomes, with the cross-validated one after each that is fitted."""
        return [it for each in self.outcomes for it in (each, each.validated) if it]

    @property
    def selected(self) -> int:
        return self.outcomes[0].rows.height

    @property
    def whole(self) -> bool:
        """Whether every test counts by every method, and every fit is sound."""
        troubled = any(each.fit and each.fit.troubles for each in self.outcomes)
        return not (self.summary["excluded"].sum() or self.undecided or troubled)

    @cached_property
    def parameters(self) -> list[Parameters]:
        """Those of `everyone`."""
        return parameters_of(self.everyone)

    def _numbered(self) -> Iterator[tuple[int, pl.DataFrame]]:
        start = 0
        for batch in slices(self.receipt.surveyed(self.table.batches(), self.table.numbers)):
            yield start, batch
            start += batch.height

    def _apply(self, item: tuple[int, pl.DataFrame]) -> _Batch:
        """The rows that meet the conditions under any method: a condition on a result may differ between them."""
        start, batch = item
        chunk, trials = Chunk.of(batch, self.table.numbers), self.trials
        values = [each.model.values(chunk) for each in trials]
        for trial, each in zip(trials, values, strict=True):
            self.receipt.inspect(trial.model, each)
        selections = [trial.selection(each) for trial, each in zip(trials, values, strict=True)]
        kept, dropped = np.zeros(batch.height, dtype=bool), np.ones(batch.height, dtype=bool)
        for holds, fails in selections:
            kept, dropped = kept | holds, dropped & fails
        positions = np.flatnonzero(kept)
        rows = None if len(positions) == batch.height else positions
        pieces = [
            None if trial.needs_all_tests else trial.piece(each, rows, holds)
            for trial, each, (holds, _) in zip(trials, values, selections, strict=True)
        ]
        tests = batch.filter(kept) if self._holds_tests else None
        return _Batch(start + batch.height, int((~kept & ~dropped).sum()), positions + (start + 1), tests, pieces)

    def compute(self) -> None:
        running = [each for each in self.outcomes if each.trial]
        if self.table.rows != 0:
            prepare_all([each.call for trial in self.trials for each in trial.model.calculations])
        numbers, tests = [], []
        with progress(self.table.rows) as reached:
            for batch in in_order(self._apply, self._numbered()):
                self.read, self.undecided = batch.read, self.undecided + batch.undecided
                numbers.append(batch.numbers)
                tests += [] if batch.tests is None else [batch.tests]
                for outcome, piece in zip(running, batch.pieces, strict=True):
                    outcome.pieces += [] if piece is None else [piece]
                reached(self.read)
        validated = self._on_all_tests(Chunk.of(pl.concat(tests, rechunk=True), self.table.numbers)) if tests else []
        self._gather(pl.Series("row", np.concatenate(numbers)))
        for outcome, verdicts in validated:
            entry = outcome.entry._replace(label=f"{outcome.entry.label}, cross-validated")
            rows = outcome.rows.with_columns(*verdicts)
            outcome.validated = replace(outcome, entry=entry, rows=rows, fit=None)
        self._summarise()

    def _on_all_tests(self, tests: Chunk) -> list[tuple[Outcome, pl.DataFrame]]:
        """Fits, functions and the scatter. Gives the cross-validated verdicts of each outcome that has them."""
        from rcbatch.evaluation.fitting import Fitting, folds_of

        request, validated = self.request, []
        if self.first.series:
            self.series = _numbered_values(self.first, tests)
        if request.constants:
            self.folds = folds_of(tests.shape[0], self.series, request.folds, request.seed)
        for outcome in self.outcomes:
            if (trial := outcome.trial) and trial.needs_all_tests:
                fitting = Fitting(trial, tests)
                try:
                    outcome.fit = fitting.fit(self.series) if trial.constants else None
                except InputError as error:
                    if not outcome.entry.optional or len(self.trials) == 1:
                        raise
                    outcome.trial, outcome.obstacle = None, str(error).partition(";")[0]
                    continue
                if outcome.fit and self.folds is not None:
                    verdicts, troubles = fitting.validate(self.folds)
                    validated += [] if verdicts is None else [(outcome, verdicts)]
                    outcome.fit.troubles.extend(troubles)
                values = fitting.values(fitting.solution.values if outcome.fit else fitting.start)
                outcome.pieces = [trial.piece(values, None, fitting.kept)]
            if trial and request.scatter:
                counted = np.concatenate([each.rows["ratio"].is_not_null().to_numpy() for each in outcome.pieces])
                outcome.scatter = scatter.scatter_of(trial, tests, outcome.fit.values if outcome.fit else {}, counted)
        return validated

    def _gather(self, numbers: pl.Series) -> None:
        """Give every method's rows the same columns: all that any of them has."""
        running = [each for each in self.outcomes if each.trial]
        for outcome in running:
            outcome.rows = pl.concat((each.rows for each in outcome.pieces), rechunk=False)
        dropped = {*self.trials[0].columns.results, "predicted", "ratio"}
        bare = running[0].rows[[name for name in running[0].rows.columns if name not in dropped]]
        schema: dict[str, pl.DataType] = {}
        for outcome in self.outcomes:
            if not outcome.trial:
                outcome.rows = bare.with_columns(status=pl.lit(outcome.obstacle))
            for name, kind in outcome.rows.schema.items():
                schema[name] = kind if schema.get(name, kind) == kind else pl.String()
        order = [name for name in schema if name not in OWN_COLUMNS]
        for outcome in self.outcomes:
            columns = {
                name: pl.col(name).cast(kind) if name in outcome.rows else pl.lit(None, kind).alias(name)
                for name, kind in schema.items()
                if outcome.rows.schema.get(name) != kind
            }
            rows = outcome.rows.with_columns(*columns.values(), numbers, method=pl.lit(outcome.entry.label))
            outcome.rows = rows[[*OWN_COLUMNS, *order]]

    def _summarise(self) -> None:
        """`summary` and `groups` are those of the outcomes; `figures` and `group_figures` those of `everyone`."""
        methods = [(each.entry.label, each.entry.settings, each.rows) for each in self.everyone]
        common = statistics.common([each.rows for each in self.outcomes])
        self.figures = statistics.summary(methods, common, self.first.unsafe)
        self.group_figures = statistics.groups(methods, self.by, self.first.unsafe) if self.by else None
        own = pl.col("method").is_in([each.entry.label for each in self.outcomes])
        self.summary = self.figures.filter(own)
        self.groups = None if self.group_figures is None else self.group_figures.filter(own)


def _numbered_values(trial: Trial, tests: Chunk) -> np.ndarray:
    """The number of each test's series. The tests that name none are one series."""
    assert trial.series is not None
    values, term = trial.model.values(tests), trial.series.term
    if term.text:
        text = term.text(values)
        keys = text.mapped(text.words.rank("dense"))
    else:
        keys = trial.series.numbers(values)
    return np.unique(values.flat(keys), return_inverse=True)[1]


def _account(trial: Trial) -> list[str]:
    """A competitor's lines of the receipt."""
    model, sources = trial.model, trial.predicted.basis.sources
    fed = {origin for each in trial.calculations for origin in each.sources}
    columns = [each for each in model.names.columns if Origin("column", each) in sources - fed]
    items = {
        "read": [
            f'{model.names.respelled[each]} ← "{each}"' if each in model.names.respelled else each
            for each in ([] if trial.is_function else columns)
        ],
        "uses": [each.method.title for each in trial.calculations if trial.entry.own],
        "fits": [f"{name} from {trial.request.constants[name]:g}" for name in trial.constants],
    }
    lines = (line for each in items.items() for line in wrapped(*each))
    return [f"{trial.entry.label} = {excerpt(trial.predicted_name, 100)}", *lines]
