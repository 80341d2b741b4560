"""The units and numbers that the pictures of sections show."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from rcbatch.units import Unit, system_unit


@dataclass(frozen=True)
class Scale:
    """The units in which a picture is drawn."""

    system: str

    def of(self, values: ArrayLike, dimension: str) -> np.ndarray:
        return np.asarray(values) / self._unit(dimension).factor

    def title(self, words: str, dimension: str) -> str:
        return f"{words} [{self._unit(dimension).label}]"

    def text(self, value: ArrayLike, dimension: str) -> str:
        return f"{figures(float(self.of(value, dimension)), 4)} {self._unit(dimension).label}"

    def _unit(self, dimension: str) -> Unit:
        if dimension == "curvature" and self.system != "us":
            return Unit("1/m", dimension, 1e-3)
        return system_unit(self.system, dimension)


def figures(value: float, digits: int = 3) -> str:
    """A number to so many significant figures."""
    return np.format_float_positional(round(value, 6) + 0.0, digits, fractional=False, trim="-").replace("-", "−")
