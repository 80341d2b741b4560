"""Statistics of the feasible rows, and the share of rows that meet a condition, for each group."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np
import polars as pl

from rcbatch.chunks import Values
from rcbatch.errors import InputError
from rcbatch.formulas import both
from rcbatch.messages import count
from rcbatch.modelling import Field, Layout, Model
from rcbatch.studies import exact_sums as sums
from rcbatch.studies import quantiles
from rcbatch.studies.groups import Grouping
from rcbatch.studies.selection import State
from rcbatch.studies.sensitivity import Sensitivity
from rcbatch.studies.space import Box
from rcbatch.studies.spec import Result

CONFIDENCE = 0.95
_GROUPS_AT_A_TIME = 1 << 14
_MEASURES = ("mean", "sd", "min", "max")
_SHARE = ("", "_low", "_high", "_count")


class Summary:
    """Its state has the frame `groups`: the keys, and counts, extremes and digit sums such as "sum 0 -1". For quantiles
    it has their `bins` too."""

    def __init__(self, model: Model, result: Result, grouping: Grouping) -> None:
        self.model, self.grouping = model, grouping
        self.fields, self.quantiles = _numeric(model, result.statistics, "statistics"), result.quantiles
        self.sensitivity = None
        if result.sensitivity:
            self.sensitivity = Sensitivity(model, _numeric(model, result.sensitivity, "sensitivity"), grouping)
        measures = [*_MEASURES, *map(quantiles.name_of, self.quantiles)]
        self.shares = {name: model.condition(each, f"[result] share {name}") for name, each in result.share.items()}
        self.headers, self.units = [*grouping.headers, "n", "not_ok"], grouping.layout.units
        for each in self.fields:
            unit = each.quantity.unit
            in_header = unit and model.system != "si" and each.header != each.name
            headers = [f"{each.name}_{measure}{f' [{unit}]' if in_header else ''}" for measure in measures]
            self.headers += headers
            self.units |= dict.fromkeys(headers if unit and not in_header else (), unit)
        self.headers += [name + ending for name in self.shares for ending in _SHARE]
        self.headers += self.sensitivity.headers if self.sensitivity else []
        header, times = Counter(self.headers).most_common(1)[0]
        if times > 1:
            raise InputError(f"[result] would give two columns the name '{header}'; rename one")

    def of_chunk(self, values: Values, box: Box, feasible: np.ndarray, met: np.ndarray, failed: np.ndarray) -> State:
        """`met` and `failed` are the rows known to meet all constraints and known to fail one, ok or not."""
        cells = self.grouping.cells(values, box)

        def total(array: np.ndarray) -> np.ndarray:
            if array.dtype == bool and cells.keys.height == 1:
                return np.array([rows_in(array, values.shape)])
            return cells.fold(np.add, array, values.shape, 0)

        found = {"n": total(feasible), "not_ok": total(~self.model.status(values).ok)}
        bins = []
        for k, field in enumerate(self.fields):
            numbers = np.atleast_1d(field.quantity.numbers(values))
            used = both(feasible, np.isfinite(numbers))
            if self.quantiles:
                bins.append(quantiles.of_chunk(values, cells, k, numbers, used))
            found[f"n {k}"] = total(used)
            for name, operation, start in (("min", np.minimum, np.inf), ("max", np.maximum, -np.inf)):
                found[f"{name} {k}"] = cells.fold(operation, _only(used, numbers, start), values.shape, start) + 0.0
            numbers = _only(used, numbers, 0.0)
            for name, parts in (("sum", [numbers]), ("squares", sums.square_parts(numbers))):
                found |= {f"{name} {k} {place}": digit for place, digit in sums.digits(parts, total).items()}
        for k, condition in enumerate(self.shares.values()):
            holds, fails = condition.holds(values), condition.fails(values)
            found[f"yes {k}"], found[f"no {k}"] = total(both(met, holds)), total(both(met, fails))
            found[f"open {k}"] = total(~failed) - found[f"yes {k}"] - found[f"no {k}"]
        if self.sensitivity:
            found.update(self.sensitivity.of_chunk(box.chunk, values, total))
        groups = cells.keys.hstack([pl.Series(name, totals) for name, totals in found.items()])
        return {"groups": groups} | ({"bins": pl.concat(bins)} if bins else {})

    def merge(self, states: Sequence[State]) -> State:
        frames = pl.concat((each["groups"] for each in states), how="diagonal_relaxed")
        merged = {"groups": self.grouping.aggregate(sums.carried(frames, ("sum ", "squares ")))}
        if self.quantiles:
            merged["bins"] = quantiles.merged([each["bins"] for each in states], self.grouping.keys)
        return merged

    def table(self, state: State | None) -> tuple[pl.DataFrame, list[str]]:
        """A row for each group, in the order of their first rows; and notes."""
        if not state:
            counts = {"n", "not_ok", *(name + "_count" for name in self.shares)}
            schema = {header: pl.Int64 if header in counts else pl.Float64 for header in self.headers}
            return pl.DataFrame(schema=schema | dict(self.grouping.layout.schema)), []
        groups, notes = state["groups"].sort("position"), []
        columns = groups.select(*self.grouping.keys, "n", "not_ok").get_columns()
        for k, field in enumerate(self.fields):
            measures = np.hstack([list(_measures(part, k)) for part in groups.iter_slices(_GROUPS_AT_A_TIME)])
            columns += (pl.Series(each, nan_to_null=True) for each in measures)
            if self.quantiles:
                found = quantiles.table(state["bins"].filter(field=k), groups, self.grouping.keys, self.quantiles)
                columns += (pl.Series(each, nan_to_null=True) for each in found)
            if missing := int((groups["n"] - groups[f"n {k}"]).sum()):
                notes.append(f"the statistics of {field.name} leave out {count(missing)} in which it has no value")
        for k, name in enumerate(self.shares):
            yes, no, undecided = (groups[f"{key} {k}"].to_numpy() for key in ("yes", "no", "open"))
            columns += (pl.Series(each, nan_to_null=True) for each in (*share_with_interval(yes, no, undecided), yes))
            if undecided.any():
                notes.append(
                    f"warning: {name} cannot be judged in {count(int(undecided.sum()))}, for a missing value or "
                    "result; they are left out of the share, and its interval allows for either answer"
                )
        if self.quantiles and (bits := quantiles.bits_of(state["bins"])) < quantiles.BITS:
            notes.append(f"warning: with so many groups, a quantile is only sure to {100 / 2**bits:.2g} % of its value")
        if self.sensitivity:
            indices, doubts = self.sensitivity.table(groups)
            columns += (pl.Series(each, nan_to_null=True) for each in indices)
            notes += doubts
        return pl.DataFrame(dict(zip(self.headers, columns, strict=True))), notes


def _numeric(model: Model, names: Sequence[str], key: str) -> list[Field]:
    fields = Layout(model, names, key).fields
    for each in fields:
        if model.quantity(each.origin).term.number is None:
            raise InputError(f"[result] {key} needs numbers, but {each.name} is text")
    return fields


def _only(used: np.ndarray, numbers: np.ndarray, otherwise: float) -> np.ndarray:
    return numbers if used.all() else np.where(used, numbers, otherwise)


def rows_in(mask: np.ndarray, shape: tuple[int, ...]) -> int:
    """In how many rows of a chunk of this shape a mask holds."""
    return int(np.count_nonzero(mask)) * (math.prod(shape) // np.size(mask))


def _measures(groups: pl.DataFrame, k: int) -> Iterator[np.ndarray]:
    low, high = groups[f"min {k}"].to_numpy(), groups[f"max {k}"].to_numpy()
    mean, deviation = sums.mean_and_deviation(
        sums.whole(groups[f"n {k}"]), sums.places(groups, f"sum {k}"), sums.places(groups, f"squares {k}")
    )
    yield mean
    yield np.where(np.maximum(-low, high) > sums.LARGEST, np.nan, deviation * (low != high))
    yield from (np.where(np.isfinite(each), each, np.nan) for each in (low, high))


def share_with_interval(yes: np.ndarray, no: np.ndarray, undecided: np.ndarray) -> tuple[np.ndarray, ...]:
    """The share among the decided rows, and Clopper and Pearson's exact interval.

    The lower end counts the undecided rows as no, and the upper end counts them as yes.
    """
    from scipy.special import betaincinv

    tail = (1 - CONFIDENCE) / 2

    def quantile(a: np.ndarray, b: np.ndarray, p: float) -> np.ndarray:
        """Once for each pair: many groups have few different counts."""
        pairs, places = np.unique(a + 1j * b, return_inverse=True)
        return np.asarray(betaincinv(pairs.real, pairs.imag, p)[places])

    low = np.where(yes > 0, quantile(np.maximum(yes, 1), no + undecided + 1, tail), 0.0)
    high = np.where(no > 0, quantile(yes + undecided + 1, np.maximum(no, 1), 1 - tail), 1.0)
    return np.where(yes + no > 0, yes / np.maximum(yes + no, 1), np.nan), low, high
