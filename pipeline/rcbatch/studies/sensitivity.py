"""Sobol indices: the share of a result's variance that each variable causes alone (first), and with others (total).

Each draw A has an independent twin B, and C is A with one variable taken from B. With D = f(C) − f(A), the variance is
the mean of (f(A) − f(B))² / 2; the variable's total part is that of D² / 2 (Jansen's estimator); and its first-order
part is that of D (f(B) − f(A)) less the total part. A constant in f does not disturb these, and a variable without
effect gets exactly 0.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np
import polars as pl

from rcbatch.chunks import Chunk, Values
from rcbatch.errors import InputError
from rcbatch.messages import count
from rcbatch.modelling import Field, Model
from rcbatch.modelling.chance.sample import TWIN
from rcbatch.studies import exact_sums as sums
from rcbatch.studies.groups import Grouping


class Sensitivity:
    """In a state, the sums of field k are called "sum sk.0 ...", "sum sk.1 ..." and so on."""

    def __init__(self, model: Model, fields: Sequence[Field], grouping: Grouping) -> None:
        assert model.variables is not None
        self.model, self.fields, self._variables = model, fields, model.variables.origins
        for key in grouping.layout.fields:
            if not key.quantity.basis.sources.isdisjoint(self._variables):
                raise InputError(f"[result] sensitivity cannot go with per {key.name}, which rests on the sample")
        self.headers = [
            f"{field.name}_{order}_{model.peek(variable).name}"
            for field in fields
            for order in ("first", "total")
            for variable in self._variables
        ]

    def of_chunk(
        self, chunk: Chunk, values: Values, total: Callable[[np.ndarray], np.ndarray]
    ) -> Iterator[tuple[str, np.ndarray]]:
        def swapped(names: Sequence[str]) -> list[np.ndarray]:
            twins = {name: chunk.columns[TWIN + name] for name in names}
            return self._results(self.model.values(replace(chunk, columns={**chunk.columns, **twins})))

        names = [each.name for each in self._variables]
        results = self._results(values), swapped(names), *(swapped([name]) for name in names)
        for k, (a, b, *mixed) in enumerate(zip(*results, strict=True)):
            used = np.ones(values.shape, dtype=bool)
            for each in (a, b, *mixed):
                used &= np.abs(each) < sums.LARGEST
            a, b, *mixed = (np.where(used, each, 0.0) for each in (a, b, *mixed))
            terms = [
                (a - b) ** 2 / 2,
                *((c - a) * (b - (a + c) / 2) for c in mixed),
                *((c - a) ** 2 / 2 for c in mixed),
            ]
            yield f"n s{k}", total(used)
            for j, term in enumerate(terms):
                yield from ((f"sum s{k}.{j} {place}", digit) for place, digit in sums.digits([term], total).items())

    def _results(self, values: Values) -> list[np.ndarray]:
        return [np.where(self.model.status(values).ok, each.quantity.numbers(values), np.nan) for each in self.fields]

    def table(self, groups: pl.DataFrame) -> tuple[list[np.ndarray], list[str]]:
        columns: list[np.ndarray] = []
        notes = []
        for k, field in enumerate(self.fields):
            draws = sums.whole(groups[f"n s{k}"])
            variance, *parts = (
                sums.mean_and_deviation(draws, sums.places(groups, f"sum s{k}.{j}"), {})[0]
                for j in range(1 + 2 * len(self._variables))
            )
            columns += (each / np.where(variance > 0, variance, np.nan) for each in parts)
            if missing := int((groups["n"] + groups["not_ok"] - groups[f"n s{k}"]).sum()):
                notes.append(
                    f"warning: the Sobol indices of {field.name} leave out {count(missing)} in which it has no value "
                    "for the draw or for one of its variations"
                )
        return columns, notes
