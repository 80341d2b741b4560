"""The first of several failure states on one ray of loads.

A failure surface is not quite convex. Where few bars are still elastic, the strain that is nearest to its limit can
fall again while the load grows, so that a ray leaves the surface, enters it and leaves it again. All these states lie
on the one path of `loading`. Where there may be several, the section is therefore unloaded along that path from the
state that was found, and the last limit that it passes is the first failure.

ACI's block breaks that path wherever it reaches a bar that displaces it: the surface has a sheet for each set of such
bars within the block. Newton's method looks for those sheets from planes whose block ends just past each bar near its
edge, and near the squash load from planes all round.

An `upright` row keeps its axis level, as in `capacity`. If its bars lie on one line, the block can also balance the
load while the plane tilts about that line, but only because the block has no stiffness: with a stress that rises with
the strain, a symmetric section has one plane under a symmetric load, and that plane is level.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rckernels.mechanics.biaxial.concrete import Concrete
from rckernels.mechanics.biaxial.layout import Extent, Frame, Layout, Moments, bar, extent_of, placed
from rckernels.mechanics.biaxial.loading import Stage, located, moved, place_of, settling, size_of, strains_at
from rckernels.mechanics.biaxial.search import Found, turned
from rckernels.mechanics.biaxial.surface import SQUASH, Aim, frame_at
from rckernels.mechanics.laws import Law
from rckernels.simd import (
    NAN,
    Lanes,
    Mask,
    any_,
    choose,
    clip,
    full,
    given,
    minimum,
    rarely,
    row_function,
    row_routine,
    where,
)

_CREEP, _STRIDE = 0.004, 0.3
"""The share of the strains that one step of unloading takes off: beside a limit, and far from any."""
_SAFE = 0.7
"""Unloading ends once both the load and the strains are below this share of those at failure."""
_SAME = 1.0 - 1e-8
"""A reach above this share of a failure's is no smaller: the steel only flows in between."""
_LARGEST_STRAIN = 10.0
"""Where unloading starts at the latest. Without a strain limit, pure tension has no end."""
_MOST_STEPS = 600

_NEAR_SQUASH = np.array([(math.tan(k * math.pi / 16), t) for t in (0.9, 1.3, 1.75) for k in range(-3, 5)])
"""Directions and places to start from."""
_NEAR_STEP = np.array([(0.0, 0.2), (0.03, 0.03), (-0.03, 0.03), (0.15, 0.03), (-0.15, 0.03)])
"""Angles by which to turn a known plane, and the share of the depth within which its block's edge then moves."""


class Doubts(NamedTuple):
    """The rows whose ray may meet a fold, those in which that may be near the squash load, and those with steps."""

    folded: Mask
    squashed: Mask
    stepped: Mask


@row_function
def _gathered(concrete: Moments, steel: Moments) -> Mask:
    """Whether the steel lies so much to one side that the load may move the wrong way as the plane tilts.

    That takes a centroid whose distances from the load and from the pivot, both over the steel's spread, have a product
    above 1. The pivot is taken five times as far out as the concrete's own spread.
    """
    per = 1.0 / steel.area
    x, y, c = steel.x * per, steel.y * per, concrete
    xx, xy, yy = steel.xx * per - x * x, steel.xy * per - x * y, steel.yy * per - y * y
    apart, pivot = yy * x * x - 2.0 * xy * x * y + xx * y * y, (yy * c.xx - 2.0 * xy * c.xy + xx * c.yy) / c.area
    return 25.0 * apart * pivot + 1e-20 * c.area**4 >= (xx * yy - xy * xy) ** 2


@row_function
def doubts_about(
    s: Layout, concrete: Moments, steel: Moments, aim: Aim, found: Found, active: Mask, block: bool
) -> Doubts:
    """Steel that is centred in the concrete is taken to give no folds, unless it has a strain limit or is on a line."""
    lost, pulled = ~given(found.reach), (aim.push < 0.0) & (aim.first < 0.0)
    off_centre = ~s.upright & ((abs(steel.x) + abs(steel.y)) * aim.per_size > 1e-9 * steel.area)
    squashed = active & (aim.push > 0.0) & ((found.t > 0.9) | lost)
    if rarely(squashed):
        squashed &= _gathered(concrete, steel) | lost
    return Doubts(active & (lost | pulled | off_centre | squashed), squashed, active & s.displace & block)


@row_function
def _sooner(found: Found, other: Found) -> Found:
    return choose(given(other.reach) & ~(other.reach >= (1.0 - 1e-9) * found.reach), other, found)


@row_function
def _either(first: Mask, a: Stage, b: Stage) -> Stage:
    strains, rates = choose(first, a.strains, b.strains), choose(first, a.rates, b.rates)
    return Stage(strains, rates, where(first, a.reach, b.reach), where(first, a.used, b.used))


@row_function
def _within_limits(s: Layout, law: Law, aim: Aim, here: Stage, there: Stage, change: Lanes) -> Mask:
    """Whether the path between two stages passes no limit. It is nearly straight except where a bar yields or the
    concrete is reached, so such corners lie on the tangents at its ends."""
    ahead = located(s, law, aim, moved(here.strains, here.rates, change))
    behind = located(s, law, aim, moved(there.strains, there.rates, -0.9 * change))  # `here` may be at the limit
    return (here.used < 1.001) & (ahead.used < 1.0) & (behind.used < 1.0)


@row_function
def _past_next_bar(s: Layout, f: Frame, e: Extent, edge: Lanes, side: float) -> Lanes:
    """The depth just past the next bar below `edge`, or above it for a `side` of −1. Both are shares of the whole."""
    gap, per_h = full(math.inf), 1.0 / e.h
    for k in range(s.bars):
        x, y, area = bar(s, k)
        ahead = side * (placed(f, e, x, y)[0] * per_h - edge)
        gap = where((area > 0.0) & (ahead > 0.0), minimum(ahead, gap), gap)
    return edge + side * (gap + 1e-6)


def first_sheet(concrete: Concrete, newton: Callable[..., Found]) -> Callable[..., Found]:
    """Make `first(layout, law, aim, found, doubts)` for a ray. `found` may be the end of a search that failed.

    A row that may fail sooner than in any state that was found comes back without a place and a reach.
    """
    settle, block = settling(concrete), concrete.block

    @row_function
    def unloaded(s: Layout, law: Law, aim: Aim, found: Found, rows: Mask) -> tuple[Found, Lanes]:
        """The first failure on the path, and the least reach at which a limit was passed: 0 if the path was lost."""
        start = strains_at(s, law, aim, found.turn, found.t)
        factor = minimum(_LARGEST_STRAIN / size_of(start), where(given(found.reach), 1.0, 10.0))  # if lost, well beyond
        here = settle(s, law, aim, moved(start, start, factor - 1.0), _SAME * found.reach, rows)
        step, bound, active = full(_CREEP), full(math.inf), rows
        for _ in range(_MOST_STEPS):
            change = -step * minimum(here.strains.work, 2.0 * size_of(here.strains) / size_of(here.rates))
            same = _SAME * found.reach
            there = settle(s, law, aim, moved(here.strains, here.rates, change), same, active)
            flowing, sound = here.reach >= same, there.used <= 1.0
            failed = ~flowing & (here.used > 1.0)

            # A step from a failed stage to a sound one is halved until they meet.
            met = active & failed & sound & ((here.used - there.used < 1e-9) | (step < 1e-13))
            if any_(met):
                turn, t = place_of(s, law, aim, here.strains)
                found, bound = _sooner(found, newton(s, law, aim, turn, t, met, 12)), where(met, here.reach, bound)

            # So is one that may hide a failure, as a long step does at whose start the load has not yet fallen.
            clear = _within_limits(s, law, aim, here, there, change) & (~flowing | (step <= _CREEP))
            onward = met | (there.used > 1.0) | (there.reach >= same) | (sound & ~failed & (clear | (step < 1e-4)))
            here = _either(onward, there, here)
            longest = where(here.reach >= same, _STRIDE, clip(3.0 * abs(1.0 - here.used), _CREEP, _STRIDE))
            active &= given(there.used) | (step > 0.1 * _CREEP)
            step = where(met, _CREEP, where(onward, minimum(where(failed, 1.5, 4.0) * step, longest), 0.5 * step))

            loaded = (here.reach > _SAFE * found.reach) & (size_of(here.strains) > 0.1 * law.eps_cu)
            active &= loaded | ~(here.used < _SAFE)
            if not any_(active):
                break
        return found, where(rows & ~(here.used < _SAFE), 0.0, bound)

    @row_function
    def on_other_sheets(s: Layout, law: Law, aim: Aim, found: Found, doubts: Doubts) -> Found:
        for k in range(len(_NEAR_SQUASH) if any_(doubts.stepped & doubts.squashed) else 0):
            turn, t = full(_NEAR_SQUASH[k, 0]), full(_NEAR_SQUASH[k, 1])
            rows = doubts.stepped & doubts.squashed & (~s.upright | (turn == 0.0) | (turn > 0.999))
            found = _sooner(found, newton(s, law, aim, turn, t, rows, 27))
        for k in range(len(_NEAR_STEP)):
            angle, band = _NEAR_STEP[k, 0], _NEAR_STEP[k, 1]
            turn = turned(found.turn, full(angle))
            f, _, _ = frame_at(aim.axes, turn)
            e = extent_of(s, f)
            start = law.form * where(found.t > 1.0, 1.0 / (SQUASH - found.t), found.t)
            for side in (1.0, -1.0):
                edge, rows = start, doubts.stepped & (~s.upright | (angle == 0.0))
                for _ in range(s.bars):
                    edge = _past_next_bar(s, f, e, edge, side)
                    rows &= (abs(edge - start) < band) & (edge > 0.0)
                    if not any_(rows):
                        break
                    t = where(edge > law.form, SQUASH - law.form / edge, edge / law.form)
                    found = _sooner(found, newton(s, law, aim, turn, t, rows, 6))
        return found

    @row_routine
    def first(s: Layout, law: Law, aim: Aim, found: Found, doubts: Doubts) -> Found:
        bound = full(math.inf)
        if any_(doubts.folded):
            found, bound = unloaded(s, law, aim, found, doubts.folded)
        if block and any_(doubts.stepped):
            found = on_other_sheets(s, law, aim, found, doubts)
        return choose(bound < (1.0 - 1e-5) * found.reach, Found(found.turn, full(NAN), full(NAN)), found)

    return first
