"""The two questions that are asked of a failure surface: where a growing load first meets it, and what moment a given
N leaves in a given direction."""

import math
from collections.abc import Callable
from typing import NamedTuple

from rckernels.mechanics.biaxial.concrete import Concrete
from rckernels.mechanics.biaxial.layout import Extent, Frame, Layout, Moments, corner, extent_of
from rckernels.mechanics.biaxial.search import Found, searches
from rckernels.mechanics.biaxial.sheets import doubts_about, first_sheet
from rckernels.mechanics.biaxial.surface import NO_DEPTH, SQUASH, Aim, aim_at, frame_at, limit_at, plane_of, trials
from rckernels.mechanics.laws import Law, steel_stress
from rckernels.mechanics.resultants import Plane
from rckernels.simd import (
    Lanes,
    Mask,
    any_,
    atan2,
    clip,
    full,
    maximum,
    minimum,
    otherwise,
    rarely,
    row_function,
    sqrt,
    where,
)

_AT_A_POLE = 1e-13


class Body(NamedTuple):
    """A section with its law, the moments of its concrete and steel, and the ends of its surface.

    `first` is the place of pure tension. At the squash load, `pushed` is the stress that each bar adds.
    """

    layout: Layout
    law: Law
    concrete: Moments
    steel: Moments
    first: Lanes
    tension: Lanes
    squash: Lanes
    pushed: Lanes


class State(NamedTuple):
    """A strain plane, in square axes."""

    frame: Frame
    extent: Extent
    plane: Plane
    tears: Mask
    """Whether the lowest bar is at its strain limit."""


class Ultimate(NamedTuple):
    """The row functions for one law. Forces are in N and mm, and only `active` rows are solved."""

    along_ray: Callable[[Body, Lanes, Lanes, Lanes, Mask], tuple[Lanes, State, Found]]
    """`along_ray(body, N, M_lat, M, active)`: the load over its first multiple that fails, and the state there.

    The ratio is infinite if nothing resists the load, and NaN if no state was found.
    """
    at_force: Callable[[Body, Lanes, Lanes, Lanes, Found, Mask], tuple[Lanes, Aim, Found]]
    """`at_force(body, N, M_lat, M, near, active)`: the largest multiple of the moments that is carried with N, or NaN.

    The aim and what was found follow, for `state_at`. `near` is what `along_ray` has found for a similar load.
    """


@row_function
def body_of(s: Layout, law: Law, concrete: Moments, steel: Moments) -> Body:
    limited = (law.steel.eps_su < math.inf) & (steel.area > 0.0)
    pulled, _ = steel_stress(law.steel, where(limited, -law.steel.eps_su, -1e6))
    pushed = steel_stress(law.steel, law.eps_c2)[0] - where(s.displace, law.fc, 0.0)
    squash = law.fc * concrete.area + pushed * steel.area
    return Body(s, law, concrete, steel, where(limited, -1.0, NO_DEPTH), pulled * steel.area, squash, pushed)


@row_function
def square_frame(x: Lanes, y: Lanes) -> Frame:
    """The frame whose height grows towards (x, y). A tilt that is only rounding is dropped."""
    x, y = where(abs(x) < 1e-13 * abs(y), 0.0, x), where(abs(y) < 1e-13 * abs(x), 0.0, y)
    per = 1.0 / sqrt(x * x + y * y)
    return Frame(x * per, y * per, y * per, -x * per)


@row_function
def state_at(body: Body, aim: Aim, found: Found) -> State:
    skew, _, _ = frame_at(aim.axes, found.turn)
    frame = square_frame(skew.ux, skew.uy)
    extent = extent_of(body.layout, frame)
    limit = limit_at(body.layout, frame, extent, body.law, found.t)
    return State(frame, extent, plane_of(limit, extent), limit.tears)


@row_function
def _within_outline(s: Layout, x: Lanes, y: Lanes) -> Mask:
    """Whether a string round the outline encloses the point: seen from there, the corners span over half a turn."""
    left = right = full(0.0)
    for k in range(s.corners):
        cx, cy, _ = corner(s, k)
        angle = otherwise(atan2(cx * y - cy * x, x * (x - cx) + y * (y - cy)), 0.0)
        left, right = maximum(angle, left), minimum(angle, right)
    return (left - right > math.pi + 1e-9) | (x * x + y * y <= (1.0 - 1e-9) * s.radius**2)


@row_function
def _as_if_square(body: Body, aim: Aim, t: Lanes) -> Lanes:
    """The place whose zero-strain line is as far from the middle as that of t in a square under one moment."""
    return 0.5 + (t - 0.5) / (aim.per_size * extent_of(body.layout, aim.axes).h)


@row_function
def _start_on_ray(body: Body, aim: Aim) -> Lanes:
    """A guess at the place. Like the next, it is fitted to common columns, and only sets the number of steps."""
    steel, push = body.tension / (body.tension - body.squash), 0.12 * maximum(aim.push, 0.0)
    bending, central = 1.14 * steel - 0.04, push / (aim.bend + push)
    t = _as_if_square(body, aim, bending + (1.8 - bending) * central)
    t = clip(t, maximum(0.7 * steel, SQUASH * central**4), 1.0 + central)
    if any_(aim.push < 0.0):
        t = where(aim.push < 0.0, t * sqrt(aim.bend / (aim.bend - aim.push)), t)
    return where(aim.bend == 0.0, where(aim.push > 0.0, SQUASH, body.first), maximum(t, 1e-4))


@row_function
def _start_at_force(body: Body, aim: Aim, share: Lanes) -> Lanes:
    """`share` is 0 in pure tension and 1 at the squash load."""
    t = clip(_as_if_square(body, aim, 0.044 + 1.034 * share + 0.65 * share**8), share, 1.0 + share**8)
    return where(share <= _AT_A_POLE, body.first, where(share >= 1.0 - _AT_A_POLE, SQUASH, t))


def ultimate(concrete: Concrete, *, convex: bool = False) -> Ultimate:
    """`convex` says that no line meets the surface twice from inside, as with linear materials."""
    newton, find = searches(trials(concrete))
    first, block, may_fold = first_sheet(concrete, newton), concrete.block, not convex

    @row_function
    def along_ray(body: Body, N: Lanes, M_lat: Lanes, M: Lanes, active: Mask) -> tuple[Lanes, State, Found]:
        s, steel = body.layout, body.steel
        share = where(N > 0.0, body.pushed / body.squash, 1.0 / maximum(steel.area, 1e-100))  # the pole on N's side
        aim, length = aim_at(body.concrete, full(0.0), (N, M_lat, M), (share * steel.x, share * steel.y), body.first)
        unresisted = active & (steel.area == 0.0)
        if rarely(unresisted):
            unresisted &= ~((N > 0.0) & _within_outline(s, M_lat / N, M / N))
        active &= ~unresisted

        found = find(s, body.law, aim, full(0.0), _start_on_ray(body, aim), active)
        if may_fold:
            doubts = doubts_about(s, body.concrete, steel, aim, found, active, block)
            if rarely(doubts.folded | doubts.stepped):
                found = first(s, body.law, aim, found, doubts)
        return where(unresisted, math.inf, length / found.reach), state_at(body, aim, found), found

    @row_function
    def at_force(body: Body, N: Lanes, M_lat: Lanes, M: Lanes, near: Found, active: Mask) -> tuple[Lanes, Aim, Found]:
        s, zero = body.layout, full(0.0)
        aim, length = aim_at(body.concrete, N, (zero, M_lat, M), (zero, zero), body.first)
        share = (N - body.tension) / (body.squash - body.tension)
        active &= (share >= -_AT_A_POLE) & (share <= 1.0 + _AT_A_POLE)
        turn = where(s.upright, 0.0, clip(otherwise(near.turn, 0.0), -0.1, 0.1))
        found = find(s, body.law, aim, turn, _start_at_force(body, aim, share), active)
        return found.reach / length, aim, found

    return Ultimate(along_ray, at_force)
