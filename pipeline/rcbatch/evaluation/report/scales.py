"""The range and ticks of an axis, shared by all panels of a chart."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from matplotlib.ticker import MaxNLocator


def _label(value: float) -> str:
    return (f"{value:.6g}" if abs(value) < 1e5 else f"{value:.4g}").replace("e+0", "e").replace("-", "−")


class Scale(NamedTuple):
    """An axis is always linear to matplotlib, which is quicker; `place` takes the logarithm where there is one."""

    low: float
    high: float
    log: bool

    @classmethod
    def of(cls, arrays: Iterable[Any], log_from: float) -> "Scale":
        """Logarithmic if the values are positive and the largest is more than `log_from` times the smallest."""
        values = np.concatenate([np.ravel(each) for each in arrays])
        values = values[np.abs(values) < 1e100]
        low, high = (float(values.min()), float(values.max())) if values.size else (0.0, 1.0)
        if log := low > 0 and high > log_from * low:
            low, high = math.log10(low), math.log10(high)
        margin = 0.06 * (high - low if high - low > 1e-6 * abs(high) else abs(high) or 1.0)
        return cls(low - margin, high + margin, log)

    def place(self, values: Any) -> Any:
        return np.log10(values) if self.log else values

    def ticks(self, most: int) -> list[float]:
        if not self.log:
            found = MaxNLocator(most, steps=[1, 2, 5, 10]).tick_values(self.low, self.high)
            return [float(f"{each:.12g}") + 0.0 for each in found if self.low <= each <= self.high]
        decades = range(math.floor(self.low), math.ceil(self.high) + 1)
        for steps in ((1, 1.5, 2, 3, 5, 7), (1, 2, 3, 5), (1, 2, 5), (1, 3), (1,)):
            values = [step * 10.0**k for k in decades for step in steps]
            if len(inside := [each for each in values if self.low <= math.log10(each) <= self.high]) <= most:
                return inside
        return [each for each in inside if round(math.log10(each)) % math.ceil(len(inside) / most) == 0]

    def apply(self, axes: Any, side: str, most: int, labelled: bool = True) -> None:
        ticks = self.ticks(most)
        if side == "x" and max(map(len, map(_label, ticks)), default=0) > 4:
            ticks = self.ticks(max(3, most - 2))
        getattr(axes, f"{side}axis").set_ticks(self.place(ticks), [_label(each) if labelled else "" for each in ticks])
        getattr(axes, f"set_{side}lim")(self.low, self.high)
