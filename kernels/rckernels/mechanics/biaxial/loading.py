"""The strain planes through which a section passes while its load grows along a ray.

No stress falls as its strain grows, so the strain energy is convex, and each load has one plane. Among all planes on
which the load does the same work, that plane has the least energy. So the work measures the way along the path, also
where the steel flows and the load stands still, and each stage is the lowest point of a bowl in two unknowns.

ACI's block is such a law too: when the concrete crushes, its stress sets in at the fixed strain (1 − β1) εcu.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from rckernels.mechanics.biaxial.concrete import Concrete
from rckernels.mechanics.biaxial.integration import integrals
from rckernels.mechanics.biaxial.layout import Extent, Frame, Layout, Moments, extent_of, outer_bars, seen
from rckernels.mechanics.biaxial.surface import SQUASH, Aim, as_load, frame_at, limit_at, plane_of, response, rotated
from rckernels.mechanics.laws import Law
from rckernels.mechanics.resultants import Plane
from rckernels.simd import (
    NAN,
    Lanes,
    Mask,
    any_,
    choose,
    clip,
    full,
    maximum,
    minimum,
    otherwise,
    rarely,
    row_function,
    row_routine,
    sqrt,
    where,
)

_HAIR = 3e-11
"""The share of the load that acts beside the ray. A plane that could tilt freely, as about bars on one line, is thereby
pushed as far as it can go."""
_MOST_TRIALS = 200


class Vector(NamedTuple):
    """Forces along the ray, off it in the plane of N and the load's moment, and across that plane; or the strains on
    which these do work."""

    work: Lanes
    off: Lanes
    across: Lanes


class Stage(NamedTuple):
    """A plane on the path, its rates with the work, how far along the ray its forces lie, and the share of the nearest
    strain limit that it uses. The last two are NaN if it was not found."""

    strains: Vector
    rates: Vector
    reach: Lanes
    used: Lanes


class Located(NamedTuple):
    """A plane in the terms of `surface`. It is `used` times the failure plane of its direction and its place `t`."""

    frame: Frame
    extent: Extent
    plane: Plane
    cos: Lanes
    sin: Lanes
    t: Lanes
    used: Lanes


class _Bowl(NamedTuple):
    """The stiffness against the two strains that are free."""

    off: Lanes
    both: Lanes
    across: Lanes


@row_function
def moved(start: Vector, way: Vector, share: Lanes) -> Vector:
    return Vector(start.work + share * way.work, start.off + share * way.off, start.across + share * way.across)


@row_function
def size_of(v: Vector) -> Lanes:
    return abs(v.work) + abs(v.off) + abs(v.across)


@row_function
def _free_work(forces: Vector, strains: Vector) -> Lanes:
    return forces.off * strains.off + forces.across * strains.across


@row_function
def _reflected(s: Layout, aim: Aim, parts: tuple[Lanes, Lanes, Lanes]) -> Vector:
    """From the parts of a `Load` to those of a `Vector`, or back. An `upright` row has nothing across."""
    first, second, across = parts
    across = where(s.upright, 0.0, across)
    return Vector(aim.push * first + aim.bend * second, aim.bend * first - aim.push * second, across)


@row_function
def strains_at(s: Layout, law: Law, aim: Aim, turn: Lanes, t: Lanes) -> Vector:
    """Those of a failure plane."""
    f, cos, sin = frame_at(aim.axes, turn)
    e = extent_of(s, f)
    plane = plane_of(limit_at(s, f, e, law, t), e)
    central, slope = plane.top - plane.kappa * (e.crest - seen(f, aim.x, aim.y)[0]), plane.kappa / aim.per_size
    return _reflected(s, aim, (central, slope * cos, slope * sin))


@row_routine
def located(s: Layout, law: Law, aim: Aim, strains: Vector) -> Located:
    central, along, across = _reflected(s, aim, strains)
    along = where(abs(along) + abs(across) > 1e-9 * abs(central), along, 1e-9 * abs(central))  # it needs a direction
    slope = sqrt(along * along + across * across)
    cos, sin, kappa = along / slope, across / slope, slope * aim.per_size
    f = rotated(aim.axes, cos, sin)
    e = extent_of(s, f)
    top, fall = central + kappa * (e.crest - seen(f, aim.x, aim.y)[0]), kappa * e.h
    span = maximum(top, fall - minimum(top, 0.0))
    t = where(top > fall, SQUASH - fall / span, top / span)
    return Located(f, e, Plane(top, kappa, full(0.0), full(0.0)), cos, sin, t, span / limit_at(s, f, e, law, t).scale)


@row_function
def place_of(s: Layout, law: Law, aim: Aim, strains: Vector) -> tuple[Lanes, Lanes]:
    """The `turn` and the place t of a plane."""
    at = located(s, law, aim, strains)
    larger = sqrt(0.5 + 0.5 * abs(at.cos))  # of the half angle's cosine and sine
    smaller = 0.5 * abs(at.sin) / larger
    turn = where(at.cos > 0.0, smaller / (1.0 + larger), larger / (1.0 + smaller))
    return where(at.sin < 0.0, -turn, turn), at.t


@row_function
def _block_before_failure(s: Layout, law: Law, at: Located) -> Law:
    """The block whose edge lies at (1 − β1) εcu, and moves to the code's (1 − β1) times the top strain as the steel
    comes to be as near its limit as the concrete. At any failure, that is the code's block."""
    top, fixed = maximum(at.plane.top, 1e-30), full(1.0)
    if rarely(law.steel.eps_su < math.inf):
        stretch = at.plane.kappa * outer_bars(s, at.frame, at.extent)[1] - top
        fixed = clip(otherwise(1.0 - (stretch / law.steel.eps_su) / (top / law.eps_cu), 1.0), 0.0, 1.0)
    edge = (1.0 - law.form) * (top + fixed * (law.eps_cu - top))
    return Law(law.fc, law.eps_c2, law.eps_cu, 1.0 - edge / top, law.steel)


@row_function
def _as_vector(
    s: Layout, aim: Aim, at: Located, arm: tuple[Lanes, Lanes], forces: tuple[Lanes, Lanes, Lanes]
) -> Vector:
    return _reflected(s, aim, as_load(forces, arm, at.cos * aim.per_size, at.sin * aim.per_size))


@row_function
def _resisting(s: Layout, aim: Aim, at: Located, arm: tuple[Lanes, Lanes], k: Moments, strains: Vector) -> Vector:
    """The forces with which the stiffness `k` answers a change of the strains."""
    central, along, across = _reflected(s, aim, strains)
    high, wide = (at.cos * along + at.sin * across) * aim.per_size, (at.cos * across - at.sin * along) * aim.per_size
    return _as_vector(s, aim, at, arm, response(k, (central + high * arm[0] + wide * arm[1], -high, wide)))


@row_function
def _balancing(k: _Bowl, work: Lanes, forces: Vector) -> Vector:
    """The strains with this work, whose free parts undo those of the forces."""
    per = 1.0 / maximum(abs(k.off * k.across - k.both * k.both), 1e-15 * k.off * k.across)
    off, across = k.both * forces.across - k.across * forces.off, k.both * forces.off - k.off * forces.across
    return Vector(work, off * per, across * per)


def settling(concrete: Concrete) -> Callable[[Layout, Law, Aim, Vector, Lanes, Mask], Stage]:
    """Make `settle(layout, law, aim, strains, beyond, active)`: the stage with the work of these strains, found from
    them. Where its reach is `beyond` interest, any plane that balances the load will do."""
    of_concrete, with_bars = integrals(concrete)
    block = concrete.block

    @row_function
    def forces_of(s: Layout, law: Law, aim: Aim, at: Located, size: Lanes) -> tuple[Vector, Vector, _Bowl]:
        """The forces, their rates with the work, and the bowl, which is never quite flat."""
        if block:
            law = _block_before_failure(s, law, at)
        f, e, plane, zero, one = at.frame, at.extent, at.plane, full(0.0), full(1.0)
        N, Q, L, k = with_bars(of_concrete(s, f, e, law, plane), s, f, e, law, plane)
        v, w = seen(f, aim.x, aim.y)
        arm = e.crest - v, e.offset - w
        load = _as_vector(s, aim, at, arm, (N, Q, L))
        by_off = _resisting(s, aim, at, arm, k, Vector(zero, one, zero))
        by_across = _resisting(s, aim, at, arm, k, Vector(zero, zero, one))
        off, across = abs(by_off.off), abs(by_across.across)
        least = 1e-10 * size_of(load) / size + 1e-14 * (off + across) + 1e-100
        return load, Vector(zero, by_off.work, by_across.work), _Bowl(off + least, by_off.across, across + least)

    @row_routine
    def settle(s: Layout, law: Law, aim: Aim, strains: Vector, beyond: Lanes, active: Mask) -> Stage:
        """Newton's method. A step that overshoots the lowest point on its `way` is taken back, between the shares
        `low` and `high` of that way, until the energy's slope is half its first `pull`."""
        zero = full(0.0)
        way = rates = Vector(zero, zero, zero)
        reach, used, pull, low, high = full(NAN), full(NAN), zero, zero, zero
        for _ in range(_MOST_TRIALS):
            at, size = located(s, law, aim, strains), size_of(strains)
            load, by_work, k = forces_of(s, law, aim, at, size)
            hair = _HAIR * abs(load.work)
            miss = Vector(zero, load.off - 0.7 * hair, load.across - where(s.upright, 0.0, hair))
            step = _balancing(k, zero, miss)
            close = size_of(step) < 0.02 * law.eps_cu * clip(1.0 - at.used, 1e-9, 0.3)  # a failure must be certain
            arrived = active & (close | (size_of(miss) <= where(load.work >= beyond, 100.0, 0.03) * hair))
            rates, used = choose(arrived, _balancing(k, full(1.0), by_work), rates), where(arrived, at.used, used)
            reach = where(arrived, load.work + where(close, _free_work(by_work, step), 0.0), reach)
            strains = choose(arrived & close, moved(strains, step, 1.0), strains)
            active &= ~arrived
            if not any_(active):
                break

            slope = _free_work(miss, way)
            astray = (high - low > 1e-13) & ((slope > 0.5 * pull) | ((slope < -0.5 * pull) & (high < 1e30)))
            low, high = where(slope < 0.0, 0.0, low), where(slope < 0.0, high, 0.0)
            share = -slope / (k.off * way.off**2 + 2.0 * k.both * way.off * way.across + k.across * way.across**2)
            share = where((share > 0.9 * low) & (share < 0.9 * high), share, 0.5 * (low + high))
            share = where(astray, share, minimum(0.3 * size / size_of(step), 1.0))
            way, pull = choose(astray, way, step), where(astray, pull, abs(_free_work(miss, step)))
            low, high = where(astray, low, 0.0) - share, where(astray, high, 1e40) - share
            strains = choose(active, moved(strains, way, share), strains)
        return Stage(strains, rates, reach, used)

    return settle
