"""Single rows of a table, with their names and the inputs that each analysis takes from them."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from rcbatch.chunks import Values
from rcbatch.errors import InputError
from rcbatch.files.table import REFUSED
from rcbatch.messages import excerpt
from rcbatch.modelling import Model
from rcbatch.modelling.calculation import announced_call
from rckernels.interface import Drawings, Method, Result

Inputs = dict[str, ArrayLike | Drawings]


@dataclass(frozen=True)
class Job:
    """One row as one method sees it, in standard units."""

    method: Method
    inputs: Inputs
    status: str

    def run(self, method: Method | None = None, **changes: ArrayLike) -> Result:
        """The results of this method, or of another for the inputs that it shares."""
        method = method or self.method
        inputs = {name: value for name, value in (self.inputs | changes).items() if method.input(name)}
        return announced_call(method, inputs)(inputs)

    def without(self, names: Collection[str]) -> "Job":
        return replace(self, inputs={name: value for name, value in self.inputs.items() if name not in names})

    def get(self, name: str, default: float = np.nan) -> float:
        value = self.inputs.get(name)
        return value if isinstance(value, float) and not np.isnan(value) else default

    @property
    def nominal(self) -> bool:
        """Whether it gives ACI's strength without φ."""
        return self.method.name == "aci" and not self.get("design_values", 0.0)

    @property
    def moment(self) -> float:
        """M, else N e; NaN without a load."""
        return self.get("M", self.get("N") * self.get("e") / 1e3)

    @property
    def load(self) -> np.ndarray:
        """N, M and M_lat, with 0 for what is absent."""
        return np.array([self.get("N", 0.0), np.nan_to_num(self.moment), self.get("M_lat", 0.0)])


@dataclass(frozen=True)
class Row:
    """A chosen row, with a job for each step."""

    label: str
    jobs: list[Job]
    severity: float
    """By the picture's measure; NaN without one."""
    fails: bool
    reason: str | None
    """Why it could not be judged."""


def row_ranges(text: str | None) -> list[tuple[int, int]]:
    """The first and last row of each part of `--rows 1,4-6`."""
    ranges = []
    for part in [] if text is None else text.split(","):
        found = re.fullmatch(r"\s*([0-9]{1,15})\s*(?:-\s*([0-9]{1,15})\s*)?", part)
        if not found or not 1 <= int(found[1]) <= int(found[2] or found[1]):
            raise InputError(f"--rows takes row numbers from 1, such as 2 or 1,4-6, not '{text}'")
        ranges.append((int(found[1]), int(found[2] or found[1])))
    return ranges


def jobs_of(model: Model, values: Values) -> list[Job]:
    """For the values of a single row."""
    jobs = []
    for step, calculation in enumerate(model.calculations):
        status = model.solved(step, values).status
        inputs: Inputs = {name: float(np.asarray(value).item()) for name, value in calculation.inputs(values).items()}
        for name, drawn in calculation.drawings(values).items():
            inputs[name] = replace(drawn, positions=np.reshape(drawn.positions, ()))
        jobs.append(Job(calculation.method, inputs, status.reasons[int(status.codes.item())]))
    return jobs


def label_of(number: int, cells: pl.DataFrame, model: Model) -> str:
    """The row's number, and its first three cells of text that are no inputs: often storey, member and load case."""
    inputs = {origin.name for each in model.calculations for origin in each.sources} | {"status", REFUSED}
    found = (
        each[0] for each in cells if each.dtype in (pl.String, pl.Categorical, pl.Enum) and each.name not in inputs
    )
    texts = [text for text in found if text and text.strip()][:3]
    name = ", ".join(excerpt(text, 40 if len(texts) == 1 else 22) for text in texts)
    return f"{number}: {name}" if name else f"row {number}"
