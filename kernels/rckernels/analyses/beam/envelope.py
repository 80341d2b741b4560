"""The exact extremes of moment and shear along one span, in N and mm.

Whatever stands on the spans to the left bends this span along one straight line through its right fixed point, and
only the scale of that line depends on the placing; likewise from the right. So the worst of all 2ⁿ placings is among
eight: the least or greatest moment from the left, the same from the right, and the span's own live load off or on.
Between two changes of load, the moment of each is a cubic whose extremes follow from V = 0.
"""

import math
from typing import NamedTuple

from rckernels.analyses.beam.bounds import Bounds, including
from rckernels.analyses.beam.loads import Ends, Load, Span, stretch
from rckernels.declaration import Row
from rckernels.simd import NAN, Lanes, any_, full, maximum, minimum, row_function, sqrt, where


class Side(NamedTuple):
    """The loads beyond one end of a span: the moment they cause there, and the share of it that reaches the far end."""

    moment: Bounds
    carry: Lanes


class Forces(NamedTuple):
    M: Lanes
    V: Lanes


class Envelope(NamedTuple):
    M: Bounds
    x: Lanes
    """Where M is greatest."""
    V: Bounds


@row_function
def nothing_yet() -> Bounds:
    return Bounds(full(math.inf), full(-math.inf))


@row_function
def _further(at: Forces, load: Load, t: Lanes) -> Forces:
    """The forces a distance t along a stretch."""
    M = at.M + t * (at.V - t * (0.5 * load.w + t * load.slope * (1 / 6)))
    return Forces(M, at.V - t * (load.w + 0.5 * t * load.slope))


@row_function
def _noting(found: Envelope, forces: Forces, x: Lanes) -> Envelope:
    """The envelope with one more section in it, unless its forces are NaN."""
    x = where(forces.M > found.M.high, x, found.x)
    return Envelope(including(found.M, forces.M), x, including(found.V, forces.V))


@row_function
def _within(t: Lanes, length: Lanes) -> Lanes:
    """t held to the stretch; 0 if it is NaN."""
    return minimum(maximum(t, 0.0), length)


@row_function
def _along(found: Envelope, at: Forces, load: Load, per_w: Lanes, x: Lanes, length: Lanes) -> Envelope:
    """The envelope with a stretch in it: both ends, and the sections where the shear or the load changes sign."""
    found = _noting(_noting(found, at, x), _further(at, load, length), x + length)
    t = _within(at.V * per_w, length)
    found = _noting(found, _further(at, load, t), x + t)
    sloping = load.slope != 0.0
    if any_(sloping):
        root = sqrt(load.w * load.w + 2.0 * load.slope * at.V)
        pivot = load.w + where(load.w < 0.0, -root, root)
        for turn in (2.0 * at.V / pivot, -pivot / load.slope, -load.w / load.slope):
            t = where(sloping, _within(turn, length), NAN)
            found = _noting(found, _further(at, load, t), x + t)
    return found


@row_function
def span_envelope(
    row: Row, span: Span, per_length: Lanes, dead: Ends, live: Ends, left: Side, right: Side
) -> tuple[Envelope, Lanes, Envelope]:
    """The envelope of the span, its least moment at mid-span, and the envelope at the station if that lies in it."""
    found = at_station = Envelope(nothing_yet(), full(0.0), nothing_yet())
    middle = full(math.inf)
    # The forces that march along the span, under its own dead load and under its own dead and live load.
    unloaded = Forces(dead.M_left, dead.R_left + (dead.M_right - dead.M_left) * per_length)
    loaded = Forces(unloaded.M + live.M_left, unloaded.V + live.R_left + (live.M_right - live.M_left) * per_length)
    x = full(0.0)
    for _ in range(1 + row.P_k.size + 2 * row.w_k.size):
        going = x < span.length
        if not any_(going):
            break
        stop, light, extra = stretch(row, span, x)
        heavy = Load(light.P + extra.P, light.w + extra.w, light.slope + extra.slope)
        unloaded = Forces(where(going, unloaded.M, NAN), where(going, unloaded.V - light.P, NAN))
        loaded = Forces(where(going, loaded.M, NAN), where(going, loaded.V - heavy.P, NAN))
        to_middle = 0.5 * span.length - x
        to_middle = where((to_middle >= 0.0) & (0.5 * span.length <= stop), to_middle, NAN)
        to_station = row.station - span.start - x
        has_station = (to_station >= -span.slack) & (to_station <= stop - x + span.slack)
        to_station = where(has_station, _within(to_station, stop - x), NAN)
        for own, load in ((unloaded, light), (loaded, heavy)):
            per_w = 1.0 / load.w
            for placing in range(4):
                from_left = left.moment.high if placing & 1 else left.moment.low
                from_right = right.moment.high if placing & 2 else right.moment.low
                M_left, M_right = from_left - right.carry * from_right, from_right - left.carry * from_left
                V = (M_right - M_left) * per_length
                at = Forces(own.M + M_left + V * x, own.V + V)
                found = _along(found, at, load, per_w, x, stop - x)
                middle = minimum(_further(at, load, to_middle).M, middle)
                if any_(has_station):
                    at_station = _noting(at_station, _further(at, load, to_station), x)
        unloaded, loaded = _further(unloaded, light, stop - x), _further(loaded, heavy, stop - x)
        x = stop
    return found, middle, at_station
