"""Fitting a trial's constants to the tests, and predicting each test by constants that were fitted without it."""

from collections import Counter
from collections.abc import Hashable, Iterator
from functools import reduce
from typing import NamedTuple

import numpy as np
import polars as pl

from rcbatch.chunks import Chunk, Values
from rcbatch.errors import InputError
from rcbatch.evaluation.functions import TABLE
from rcbatch.evaluation.intervals import t_factor
from rcbatch.evaluation.least_squares import Residuals, Solution, solve, standard_errors
from rcbatch.evaluation.trial import Trial
from rcbatch.messages import commonest, count, listed
from rcbatch.modelling import Origin
from rckernels.interface import thread_count

FOLDS = 10
MOST_SERIES_SINGLY = 100
COLUMNS = ("method", "name", "value", "standard_error", "low", "high", "start", "n", "status")
UNDETERMINED = "the other tests do not determine the constants"


class Fit(NamedTuple):
    """`constants` are its rows of fit.csv. `troubles` are sentences; without any, the fit is sound."""

    constants: pl.DataFrame
    troubles: list[str]

    @property
    def values(self) -> dict[str, float]:
        return dict(self.constants["name", "value"].iter_rows())


def folds_of(tests: int, series: np.ndarray | None, folds: int | None, seed: int) -> np.ndarray:
    """Each test's fold. A series is never split, and is a fold of its own unless there are too many."""
    units = np.arange(tests) if series is None else series
    distinct = int(units.max(initial=0)) + 1
    if series is not None and distinct <= (folds or MOST_SERIES_SINGLY):
        return series
    return (np.random.default_rng(seed).permutation(distinct) % min(folds or FOLDS, distinct))[units]


class Fitting:
    """A trial on all the selected tests, as a function of its constants. What rests on none is computed once."""

    def __init__(self, trial: Trial, tests: Chunk) -> None:
        self.trial, self.tests, self.label = trial, tests, trial.entry.label
        self.start = np.array([trial.request.constants[name] for name in trial.constants])
        self._sizes = np.where(self.start == 0, 1.0, np.abs(self.start))
        first = trial.model.values(tests, thread_count())
        self.kept = trial.selection(first)[0]
        self.reasons: Counter[str] = trial.ratios(first, self.kept)[1].counts(first)
        sources = [
            trial.predicted,
            *map(trial.model.peek, trial.predicted.basis.sources | trial.measured.basis.sources),
        ]
        settled: set[Hashable] = {TABLE, *(each.origin for each in sources if not each.basis.has("constant"))}
        self._known = {key: each for key, each in first.known.items() if key in settled}
        self._faults = {key: each for key, each in first.faults.items() if key in settled}

    def values(self, constants: np.ndarray) -> Values:
        values = Values(self.tests, None, thread_count())
        values.faults |= self._faults
        values.known |= self._known
        for name, value in zip(self.trial.constants, constants, strict=True):
            values.known[Origin("constant", name)] = np.array(value)
        return values

    def _logarithms(self, constants: np.ndarray) -> np.ndarray:
        """Of the ratios; NaN where a test does not count."""
        values = self.values(constants)
        ratio, status = self.trial.ratios(values, self.kept)
        return values.flat(np.log(ratio if status.ok.all() else np.where(status.ok, ratio, np.nan)))

    def _on(self, rows: np.ndarray) -> Residuals:
        places = np.flatnonzero(rows)
        return self._logarithms if rows.all() else lambda constants: self._logarithms(constants)[places]

    def fit(self, series: np.ndarray | None) -> Fit:
        """Tests that count only with the fitted values are taken in, and the fit goes on."""
        names, values = self.trial.constants, self.start
        self.counted = at_start = ~np.isnan(self._logarithms(values))
        if at_start.sum() <= len(names):
            why = f" ({commonest(self.reasons)})" if self.reasons else ""
            raise InputError(
                f"{self.label} cannot be fitted to the {count(int(at_start.sum()))} that it predicts from its start "
                f"values{why}; it needs more rows than constants"
            )
        while True:
            self.solution = solution = solve(self._on(self.counted), values, self._sizes)
            values, counted = solution.values, self.counted | ~np.isnan(self._logarithms(solution.values))
            if counted.sum() == self.counted.sum():
                break
            self.counted = counted
        errors, freedom = standard_errors(solution, None if series is None else series[counted])
        errors = errors if solution.converged else np.full(len(names), np.nan)
        reach, n = t_factor(freedom) * errors, int(counted.sum())
        status = np.where(solution.determined, "ok" if solution.converged else "not converged", "not determined")
        cells = (self.label, names, values, errors, values - reach, values + reach, self.start, n, status)
        constants = pl.DataFrame(dict(zip(COLUMNS, cells, strict=True)), nan_to_null=True).cast({"n": pl.Int64})
        return Fit(constants, list(self._troubles(solution, n - int(at_start.sum()))))

    def _troubles(self, solution: Solution, gained: int) -> Iterator[str]:
        if not solution.converged:
            yield (
                f"the fit of {self.label} did not converge: it stopped at a kink, at the edge of the values with which "
                "all its tests count, or after too many steps; start from other values, or change the formula"
            )
        if loose := [name for name, known in zip(self.trial.constants, solution.determined, strict=True) if not known]:
            yield (
                f"the tests do not determine {listed(loose)} of {self.label}: other values predict the same; "
                "fix or remove a constant, or start from other values"
            )
        if gained:
            yield f"the fit of {self.label} changed which tests count: {gained:,} that did not at the start now do"
        possible = self._possible()
        if lost := int((possible & ~self.counted).sum()):
            yield (
                f"the fit of {self.label} leaves out {count(lost)} for which it gives no usable prediction, although "
                "other constants might; its figures hold only for the rest"
            )

    def _possible(self) -> np.ndarray:
        """The tests that have all that the prediction needs but the constants."""
        values, trial = self.values(self.solution.values), self.trial
        measured, predicted = trial.measured.numbers(values), trial.predicted.numbers(values)
        spoiled = np.isfinite(predicted) & (measured * predicted <= 0)
        for origin, (mask, _) in values.faults.items():
            spoiled = spoiled | (mask & (origin not in self._faults))
        if not (trial.is_function or trial.calculations):
            columns = (trial.model.peek(each) for each in trial.predicted.basis.sources if each.kind == "column")
            spoiled = spoiled | ~reduce(
                np.logical_or, (each.term.missing(values) for each in columns), np.asarray(False)
            )
        return values.flat(spoiled & self.kept & np.isfinite(measured) & (measured != 0))

    def validate(self, folds: np.ndarray) -> tuple[pl.DataFrame | None, list[str]]:
        """The `verdicts` on each fold by the constants of the others, and what went wrong."""
        used, full = np.unique(folds[self.counted]), self.solution
        if len(used) < 2:
            return None, [f"{self.label} is not cross-validated, since all its tests are of one series"]
        verdicts = pl.DataFrame(self.trial.verdicts(self.values(full.values), None, self.kept))
        parts, unsettled = [verdicts.with_row_index("place").filter(~self.counted)], 0
        for fold in used:
            others, own = self.counted & (folds != fold), np.flatnonzero(self.counted & (folds == fold))
            solution = solve(self._on(others), full.values, self._sizes) if others.sum() >= len(self.start) else None
            if solution is None or (solution.rank < full.rank):
                # What the others leave open would keep the value that this very fold has given it.
                part = verdicts[own].with_columns(predicted=None, ratio=None, status=pl.lit(UNDETERMINED))
            else:
                part = pl.DataFrame(self.trial.verdicts(self.values(solution.values), own, self.kept))
                unsettled += full.converged and not solution.converged
            parts.append(part.insert_column(0, pl.Series("place", own)).cast(dict(parts[0].schema)))  # type: ignore[arg-type]
        found = pl.concat(parts).sort("place").drop("place")
        troubles = [f"in {unsettled} of {len(used)} folds the fit of {self.label} did not converge"] * bool(unsettled)
        if lost := Counter(found["status"].filter(self.counted & found["ratio"].is_null().to_numpy())):
            troubles.append(
                f"the cross-validated figures of {self.label} lack {count(lost.total())} ({commonest(lost)}), "
                "which flatters them"
            )
        return found, troubles
