"""The least and greatest value of an effect over all placings of the live load."""

from typing import NamedTuple

from rckernels.simd import Lanes, Mask, maximum, minimum, row_function, where


class Bounds(NamedTuple):
    low: Lanes
    high: Lanes


@row_function
def on_or_off(dead: Lanes, live: Lanes) -> Bounds:
    """The effect of a dead load together with a live load that may be absent. NaN stays NaN."""
    return Bounds(dead + minimum(0.0, live), dead + maximum(0.0, live))


@row_function
def both(one: Bounds, other: Bounds) -> Bounds:
    """The sum of the effects of loads that are placed independently."""
    return Bounds(one.low + other.low, one.high + other.high)


@row_function
def plus(one: Bounds, factor: Lanes, other: Bounds) -> Bounds:
    """`both` of one and factor · other."""
    a, b = factor * other.low, factor * other.high
    return Bounds(one.low + minimum(a, b), one.high + maximum(a, b))


@row_function
def joined(one: Bounds, other: Bounds) -> Bounds:
    """The bounds that hold both; `one` where `other` is NaN."""
    return Bounds(minimum(other.low, one.low), maximum(other.high, one.high))


@row_function
def only(rows: Mask, bounds: Bounds, elsewhere: float) -> Bounds:
    return Bounds(where(rows, bounds.low, elsewhere), where(rows, bounds.high, elsewhere))


@row_function
def magnitude(bounds: Bounds) -> Lanes:
    return maximum(-bounds.low, bounds.high)
