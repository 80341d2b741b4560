"""The strain plane in equilibrium with N, by EC2's laws, with or without concrete in tension."""

from collections.abc import Callable
from typing import NamedTuple

from rckernels.analyses.interaction.branch import MOST_STEPS, within
from rckernels.mechanics.laws import Law, steel_stress
from rckernels.mechanics.resultants import Plane, ec2_forces
from rckernels.mechanics.section import Section, bar
from rckernels.mechanics.shape import gross, zone
from rckernels.simd import NAN, Lanes, Mask, any_, choose, clip, full, maximum, minimum, row_function, where


class Problem(NamedTuple):
    """A section under N. Its top strain lies above `lowest`, and N is met to within `slack`."""

    section: Section
    law: Law
    N: Lanes
    lowest: Lanes
    slack: Lanes
    rectangle: Mask
    """The rows that `_rectangle` serves."""


class Planes(NamedTuple):
    """The planes with the curvature `kappa + tilt · top`. Concrete has the modulus `Et` in tension; 0 once cracked."""

    kappa: Lanes
    tilt: Lanes
    Et: Lanes


class Response(NamedTuple):
    """N, its first moment about the top face, and the first two derivatives of N by the top strain (or 0)."""

    N: Lanes
    Q: Lanes
    slope: Lanes
    bend: Lanes


class State(NamedTuple):
    top: Lanes
    kappa: Lanes
    M: Lanes


@row_function
def _linear(top: Lanes, kappa: Lanes, area: Lanes, first: Lanes, second: Lanes) -> tuple[Lanes, Lanes]:
    """The integrals of the strain, and of the strain times the depth, over an area with these moments about the top."""
    return top * area - kappa * first, top * first - kappa * second


@row_function
def _any_section(s: Section, law: Law, plane: Plane, Et: Lanes) -> Response:
    """`ec2_forces`, and the concrete below the neutral axis: the whole outline less the part above."""
    total = ec2_forces(s, law, plane)
    if not any_(Et > 0.0):
        return Response(total.N, total.Q, total.N_rate, full(0.0))
    x = clip(plane.top / maximum(plane.kappa, 1e-100), 0.0, s.shape.h)
    (whole, centroid, inertia), above = gross(s.shape), zone(s.shape, x)
    area = whole - above.area
    first = whole * centroid - (above.area * x - above.first)
    second = inertia + whole * centroid**2 - (above.second + x * (above.area * x - 2.0 * above.first))
    if any_(s.displace):
        for k in range(s.levels):
            depth, As = bar(s, k)
            hole = where(s.displace & (plane.top < plane.kappa * depth), As, 0.0)
            area, first, second = area - hole, first - hole * depth, second - hole * depth**2
    N, Q = _linear(plane.top, plane.kappa, area, first, second)
    slope = total.N_rate + Et * _linear(plane.top_rate, plane.kappa_rate, area, first, second)[0]
    return Response(total.N + Et * N, total.Q + Et * Q, slope, full(0.0))


@row_function
def _rectangle(s: Section, law: Law, plane: Plane, Et: Lanes) -> Response:
    """The fast path: the same for a rectangle with a square parabola.

    The stress is fc down to `start`, fc (1 − u²) from there to x with u running from u0 to u1, and linear below.
    """
    h, top, per_kappa, per_c2 = s.shape.h, plane.top, 1.0 / maximum(plane.kappa, 1e-100), 1.0 / law.eps_c2
    bottom = top - plane.kappa * h
    x, start = clip(top * per_kappa, 0.0, h), clip((top - law.eps_c2) * per_kappa, 0.0, h)
    u0, u1 = clip(1.0 - top * per_c2, 0.0, 1.0), clip(1.0 - bottom * per_c2, 0.0, 1.0)
    curved, full_force = x - start, law.fc * s.shape.b
    mean = (u0 * u0 + u1 * (u0 + u1)) * (1 / 3)
    N = full_force * (x - curved * mean)
    Q = full_force * (0.5 * x * x - curved * (start * mean + curved * ((u0 + u1) ** 2 + 2.0 * u1 * u1) * (1 / 12)))
    stiffness = full_force * per_c2 * curved * (u0 + u1)
    stiffness_moment = stiffness * start + full_force * per_c2 * curved**2 * (u0 + 2.0 * u1) * (1 / 3)
    if any_(Et > 0.0):
        upper, lower, pulled = minimum(top, 0.0), minimum(bottom, 0.0), Et * s.shape.b * (h - x)
        N += pulled * 0.5 * (upper + lower)
        Q += pulled * (upper * (2.0 * x + h) + lower * (x + 2.0 * h)) * (1 / 6)
        stiffness, stiffness_moment = stiffness + pulled, stiffness_moment + pulled * 0.5 * (x + h)
    for k in range(s.levels):
        depth, As = bar(s, k)
        stress, modulus = steel_stress(law.steel, top - plane.kappa * depth)
        N, Q = N + As * stress, Q + As * depth * stress
        stiffness, stiffness_moment = stiffness + As * modulus, stiffness_moment + As * depth * modulus
    face, other_face = where(top > 0.0, u0, 0.0), where(bottom > 0.0, u1, 0.0)
    bend = where(
        (plane.kappa_rate == 0.0) & (Et == 0.0), 2.0 * full_force * per_c2 * per_kappa * (face - other_face), 0.0
    )
    return Response(
        N, Q, where(plane.kappa_rate == 0.0, stiffness, stiffness - plane.kappa_rate * stiffness_moment), bend
    )


def _solver(forces: Callable[..., Response]) -> Callable[..., State]:
    @row_function
    def solve(p: Problem, planes: Planes, top: Lanes, active: Mask) -> State:
        low, high, count = p.lowest, 2.0 * p.law.eps_cu, 0
        while True:
            kappa = where(planes.tilt == 0.0, planes.kappa, maximum(planes.kappa + planes.tilt * top, 0.0))
            f = forces(p.section, p.law, Plane(top, kappa, full(1.0), planes.tilt), planes.Et)
            excess = f.N - p.N
            active &= abs(excess) > p.slack
            if count == MOST_STEPS or not any_(active):
                return State(top, kappa, where(abs(excess) <= 100.0 * p.slack, p.N * p.section.centroid - f.Q, NAN))
            low, high = where(excess < 0.0, top, low), where(excess < 0.0, high, top)
            halley = excess * f.slope / (f.slope**2 - 0.5 * excess * f.bend)
            top = where(active, within(top - halley, low, high, count), top)
            count += 1

    return solve


_solve_rectangle, _solve_any = _solver(_rectangle), _solver(_any_section)


@row_function
def balance(p: Problem, planes: Planes, guess: Lanes, active: Mask) -> State:
    """The one of `planes` that carries N, sought from a guess at its top strain. Its M is NaN if there is none."""
    state, guess = State(guess, guess, guess), clip(guess, p.lowest, p.law.eps_cu)
    if any_(active & p.rectangle):
        state = _solve_rectangle(p, planes, guess, active & p.rectangle)
    if any_(active & ~p.rectangle):
        state = choose(p.rectangle, state, _solve_any(p, planes, guess, active & ~p.rectangle))
    return state
