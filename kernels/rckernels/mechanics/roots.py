"""The one root finder: Newton's method, kept inside a bracket."""

from collections.abc import Callable
from typing import Any

from rckernels.simd import NAN, Lanes, Mask, any_, full, otherwise, row_function, where

NEWTON_STEPS = 24
BISECTIONS = 80


def root_finder(residual: Callable[[Lanes, Any], tuple[Lanes, Lanes]], *, secant: bool = False) -> Callable[..., Lanes]:
    """Make `find(problem, start, low, high, active, tolerance)` for a row function `residual(x, problem)`.

    The residual returns its value, which must be negative at `low` and positive at `high`, and its slope. With
    `secant` the slope serves only for the first step. A step that would leave the bracket becomes a bisection, as do
    all steps once Newton's method has had its chance. A row stops after a step of less than `tolerance` times |x|;
    rows that are not `active` keep `start`. The caller checks the equilibrium of what comes back.
    """

    @row_function
    def find(problem: Any, start: Lanes, low: Lanes, high: Lanes, active: Mask, tolerance: Lanes) -> Lanes:
        x, x_before, value_before = start, full(NAN), full(NAN)
        for count in range(NEWTON_STEPS + BISECTIONS):
            if not any_(active):
                break
            value, slope = residual(x, problem)
            step = value / slope
            if secant:
                step = otherwise(value * (x - x_before) / (value - value_before), step)
                x_before, value_before = x, value
            low, high = where(value < 0.0, x, low), where(value < 0.0, high, x)
            newton = x - step
            arrived = abs(step) <= tolerance * abs(x)
            inside = (newton > low) & (newton < high) & (count < NEWTON_STEPS)
            active &= value != 0.0
            x = where(active, where(inside | arrived, newton, 0.5 * (low + high)), x)
            active &= ~arrived & (high - low > 1e-15 * abs(x))
        return x

    return find
