"""What the constraints and objectives say of a chunk's rows."""

from typing import NamedTuple

import numpy as np

from rcbatch.chunks import Values
from rcbatch.formulas import both
from rcbatch.modelling import Model
from rcbatch.modelling.status import Status
from rcbatch.studies.counts import Counts
from rcbatch.studies.summary import rows_in


class Verdict(NamedTuple):
    """`passes` has a mask for each constraint, and then for each objective. `scores` are all to be made small."""

    status: Status
    passes: list[np.ndarray]
    scores: list[np.ndarray]
    violation: np.ndarray
    """0 unless it has been asked for."""

    @classmethod
    def of(cls, model: Model, values: Values, measured: bool = False) -> "Verdict":
        scores = [model.score(each, values) for each in model.objectives]
        if model.recipe.worst:  # a row in doubt may be the worst
            passes = [*(~each.fails(values) for each in model.constraints), np.asarray(True)]
        else:
            passes = [*(each.holds(values) for each in model.constraints), *map(np.isfinite, scores)]
        return cls(model.status(values), passes, scores, model.violation(values) if measured else np.zeros(()))

    def feasible(self, model: Model, values: Values, counts: Counts) -> np.ndarray:
        """Which rows are, with what became of the others added to `counts`."""
        feasible = np.asarray(True) if model.recipe.worst else self.status.ok
        left: list[int] = []
        for passed in self.passes:
            if left and passed.all():
                left.append(left[-1])
            else:
                feasible = both(feasible, passed)
                left.append(rows_in(feasible, values.shape))
        counts.add(Counts(values.size, self.status.counts(values), left))
        return feasible
