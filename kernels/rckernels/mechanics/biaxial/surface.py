"""The failure planes of a section, and how far the forces of one miss a line of loads.

A plane has a direction and a place t, which sets its shape as on the path of `mechanics.failure`:

    −1 to 0   all is stretched, from uniformly to just not the highest fibre (only with a strain limit for the steel)
     0 to 1   the zero-strain line lies at t times the section's depth
     1 to 2   all is compressed, at last uniformly

It is then scaled until it meets its first limit. The two uniform planes are the poles of the surface.

Directions are measured in axes in which the gross section has the same inertia all round, and the load bends it about
the first. A slender wall is then no harder to solve than a square, and the elastic direction is 0.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from rckernels.mechanics.biaxial.concrete import Concrete
from rckernels.mechanics.biaxial.integration import integrals
from rckernels.mechanics.biaxial.layout import Extent, Frame, Layout, Moments, extent_of, outer_bars, seen
from rckernels.mechanics.laws import Law
from rckernels.mechanics.resultants import Plane
from rckernels.simd import Lanes, Mask, full, maximum, minimum, rarely, row_function, row_routine, sqrt, where

SQUASH = 2.0
NO_DEPTH = 1e-15
"""The place of pure tension without a strain limit."""


class Aim(NamedTuple):
    """A line of loads. It starts at the force `N` without a moment, and grows by `push` in force and `bend` in moment.

    Moments are taken about the point (`x`, `y`), and count as forces: times `per_size`. `push`² + `bend`² = 1. In
    `axes` the moment acts in height alone. `first` is the place at which the section's paths start.
    """

    N: Lanes
    push: Lanes
    bend: Lanes
    x: Lanes
    y: Lanes
    per_size: Lanes
    axes: Frame
    first: Lanes


class Load(NamedTuple):
    """Forces in the terms of an `Aim`: N, and the moment along and across its direction."""

    N: Lanes
    along: Lanes
    across: Lanes


class Trial(NamedTuple):
    """The forces of a plane, and their rates with its place and with its direction, whose cosine and sine follow."""

    load: Load
    by_place: Load
    by_turn: Load
    cos: Lanes
    sin: Lanes


@row_function
def aim_at(
    concrete: Moments, N: Lanes, growth: tuple[Lanes, Lanes, Lanes], about: tuple[Lanes, Lanes], first: Lanes
) -> tuple[Aim, Lanes]:
    """The line from N that grows by (N, M_lat, M), and the length of that growth. Without a moment it sags."""
    push, (x, y) = growth[0], about
    per = 1.0 / sqrt(concrete.xx * concrete.yy - concrete.xy**2)
    size = sqrt(12.0 / (per * concrete.area))
    lateral, sagging = growth[1] - push * x, growth[2] - push * y
    bent = abs(lateral) + abs(sagging) > 1e-14 * abs(push) * size
    mx, my = where(bent, lateral, 0.0), where(bent, sagging, 1.0)
    ux, uy = (concrete.yy * mx - concrete.xy * my) * per, (concrete.xx * my - concrete.xy * mx) * per
    moment, per_size = sqrt(ux * mx + uy * my), 1.0 / size
    bend, norm = where(bent, moment * per_size, 0.0), 1.0 / moment
    length = sqrt(push * push + bend * bend)
    axes = Frame(ux * norm, uy * norm, my * norm, -mx * norm)
    return Aim(N, push / length, bend / length, x, y, per_size, axes, first), length


@row_function
def rotated(axes: Frame, cos: Lanes, sin: Lanes) -> Frame:
    ux, uy, wx, wy = axes
    return Frame(cos * ux + sin * wx, cos * uy + sin * wy, cos * wx - sin * ux, cos * wy - sin * uy)


@row_function
def frame_at(axes: Frame, turn: Lanes) -> tuple[Frame, Lanes, Lanes]:
    """The frame in a direction, with its cosine and sine. `turn` is the tangent of a quarter of the clockwise angle."""
    per = 1.0 / (1.0 + turn * turn)
    half_cos, half_sin = (1.0 - turn * turn) * per, 2.0 * turn * per
    cos, sin = half_cos * half_cos - half_sin * half_sin, 2.0 * half_sin * half_cos
    return rotated(axes, cos, sin), cos, sin


class Limit(NamedTuple):
    """A failure plane: its shape `top` − `fall` s/h, the factor on that, and the point whose strain is at its limit."""

    top: Lanes
    fall: Lanes
    scale: Lanes
    depth: Lanes
    offset: Lanes
    tears: Mask


@row_function
def limit_at(s: Layout, f: Frame, e: Extent, law: Law, t: Lanes) -> Limit:
    """The pivots of EN 1992-1-1, figure 6.1: the highest fibre, εc2 once all is compressed, or the lowest bar."""
    top, fall = minimum(t, 1.0), maximum(minimum(minimum(1.0 + t, SQUASH - t), 1.0), 1e-30)
    share = where(t > 1.0, 1.0 - law.eps_c2 / law.eps_cu, 0.0)
    used = (top - fall * share) / where(t > 1.0, law.eps_c2, law.eps_cu)
    depth, offset, tears = share * e.h, share * e.lean, law.steel.eps_su < math.inf
    if rarely(tears):
        _, lowest, beside = outer_bars(s, f, e)
        stretched = (fall * lowest / e.h - top) / law.steel.eps_su
        tears &= stretched >= used
        used, depth, offset = where(tears, stretched, used), where(tears, lowest, depth), where(tears, beside, offset)
    return Limit(top, fall, 1.0 / used, depth, offset, tears)


@row_function
def plane_of(limit: Limit, e: Extent) -> Plane:
    return Plane(limit.scale * limit.top, limit.scale * limit.fall / e.h, full(0.0), full(0.0))


@row_function
def _held(limit: Limit, plane: Plane, top: Lanes, by_depth: Lanes, by_offset: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """A change of the strains, less as much of the plane itself as keeps the limiting point at its limit."""
    excess = (top + by_depth * limit.depth + by_offset * limit.offset) * (1.0 / (plane.top - plane.kappa * limit.depth))
    return top - excess * plane.top, by_depth + excess * plane.kappa, by_offset


@row_function
def response(k: Moments, change: tuple[Lanes, Lanes, Lanes]) -> tuple[Lanes, Lanes, Lanes]:
    a, b, c = change
    return k.area * a + k.x * b + k.y * c, k.x * a + k.xx * b + k.xy * c, k.y * a + k.xy * b + k.yy * c


@row_function
def as_load(forces: tuple[Lanes, Lanes, Lanes], arm: tuple[Lanes, Lanes], cos: Lanes, sin: Lanes) -> Load:
    N, Q, L = forces
    high, wide = N * arm[0] - Q, N * arm[1] + L
    return Load(N, cos * high - sin * wide, sin * high + cos * wide)


def trials(concrete: Concrete) -> Callable[[Layout, Law, Aim, Lanes, Lanes], Trial]:
    """Make `trial(layout, law, aim, turn, t)` for a law."""
    of_concrete, with_bars = integrals(concrete)
    kinks, block = concrete.kinks, concrete.block

    @row_routine
    def trial(s: Layout, law: Law, aim: Aim, turn: Lanes, t: Lanes) -> Trial:
        f, cos, sin = frame_at(aim.axes, turn)
        e = extent_of(s, f)
        limit = limit_at(s, f, e, law, t)
        plane = plane_of(limit, e)
        plain = of_concrete(s, f, e, law, plane)
        total = with_bars(plain, s, f, e, law, plane)

        per_h, zero = 1.0 / e.h, full(0.0)
        steeper = where(t > 1.0, per_h, where(t < 0.0, -per_h, 0.0))
        deeper = _held(limit, plane, where(t > 1.0, 0.0, limit.scale), limit.scale * steeper, zero)
        turned = _held(limit, plane, zero, -plane.kappa * e.lean * per_h, plane.kappa)
        by_place, by_turn = response(total.stiffness, deeper), response(total.stiffness, turned)
        if block:  # its edge does not stay at one strain while the top strain changes
            k, drift = plain.stiffness, kinks(law, plane)[0] / maximum(plane.top, 1e-100)
            a, b = drift * deeper[0], drift * turned[0]
            by_place = by_place[0] - a * k.area, by_place[1] - a * k.x, by_place[2] - a * k.y
            by_turn = by_turn[0] - b * k.area, by_turn[1] - b * k.x, by_turn[2] - b * k.y

        v, w = seen(f, aim.x, aim.y)
        arm, c, n = (e.crest - v, e.offset - w), cos * aim.per_size, sin * aim.per_size
        load = as_load((total.N, total.Q, total.L), arm, c, n)
        return Trial(load, as_load(by_place, arm, c, n), as_load(by_turn, arm, c, n), cos, sin)

    return trial
