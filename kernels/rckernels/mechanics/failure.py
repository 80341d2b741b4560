"""The failure state of any section at a given axial force or eccentricity.

All failure planes with the top face compressed lie on one path, along which the axial force grows. With t for the
place on it (EN 1992-1-1, figure 6.1):

    −1 to tA   the deepest bar is at its strain limit; the top strain rises from −εsu to εcu (only with a limit)
    tA to 1    the top face is at εcu and x = t h
     1 to 2    the whole section is compressed; the plane turns about εc2 until it is uniform
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from rckernels.mechanics.laws import Law, parabola_shares, steel_stress
from rckernels.mechanics.resultants import (
    Forces,
    Plane,
    block_forces,
    no_forces,
    parabola_forces,
    plus,
    times,
    with_aci_bars,
    with_ec2_bars,
)
from rckernels.mechanics.roots import root_finder
from rckernels.mechanics.section import Section, bar
from rckernels.mechanics.shape import Shape, gross
from rckernels.simd import (
    Lanes,
    Mask,
    all_,
    any_,
    choose,
    clip,
    full,
    given,
    maximum,
    minimum,
    power,
    rarely,
    row_function,
    where,
)
from rckernels.simd.variants import varying
from rckernels.status import NO_EQUILIBRIUM, OK, reason, require

ABOVE_SQUASH = reason(70, "N above squash load")
BELOW_TENSION = reason(71, "N below tensile capacity")

SQUASH = 2.0
"""The place of uniform compression on the path."""
_NO_DEPTH = 1e-15
"""The place of pure tension without a strain limit: a compression zone of no account."""


class Path(NamedTuple):
    """The path of a section. It starts at `start`, and concrete crushes from `crushing` on."""

    start: Lanes
    crushing: Lanes
    deepest: Lanes


class Failure(NamedTuple):
    """N, the sagging moment about the gross centroid, and the strain plane."""

    N: Lanes
    M: Lanes
    top: Lanes
    kappa: Lanes


@row_function
def deepest_bar(s: Section) -> Lanes:
    deepest = full(0.0)
    for k in range(s.levels):
        depth, area = bar(s, k)
        deepest = maximum(where(area > 0.0, depth, 0.0), deepest)
    return deepest


@varying
def failure_path(s: Section, law: Law) -> Path:
    deepest = deepest_bar(s)
    limited = (law.steel.eps_su < math.inf) & (deepest > 0.0)
    if not any_(limited):
        return Path(full(_NO_DEPTH), full(0.0), deepest)
    crushing = deepest * law.eps_cu / ((law.eps_cu + law.steel.eps_su) * s.shape.h)
    return Path(where(limited, -1.0, _NO_DEPTH), where(limited, crushing, 0.0), deepest)


@row_function
def crushing_plane(t: Lanes, h: Lanes, law: Law) -> Plane:
    """`plane_at` from tA on."""
    per_x, whole = 1.0 / (minimum(t, 1.0) * h), t > 1.0
    kappa = law.eps_cu * per_x
    top_rate = where(whole, law.eps_c2 - law.eps_cu, 0.0)
    top = where(whole, law.eps_c2 - (SQUASH - t) * top_rate, law.eps_cu)
    return Plane(top, where(whole, kappa * (SQUASH - t), kappa), top_rate, -kappa * where(whole, 1.0, h * per_x))


@varying
def plane_at(t: Lanes, h: Lanes, law: Law, path: Path) -> Plane:
    """The failure plane at the place t, with its rates along the path."""
    plane, tearing = crushing_plane(t, h, law), t < path.crushing
    if any_(tearing):
        rise = (law.eps_cu + law.steel.eps_su) / (path.crushing + 1.0)
        turn = rise / path.deepest
        plane = choose(tearing, Plane(rise * (t + 1.0) - law.steel.eps_su, turn * (t + 1.0), rise, turn), plane)
    return plane


@varying
def axial_limits(s: Section, law: Law, path: Path, area: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """The tensile capacity (negative), the squash load, and its sagging moment. `area` is that of the concrete."""
    steel, steel_moment = full(0.0), full(0.0)
    for k in range(s.levels):
        depth, As = bar(s, k)
        steel += As
        steel_moment += As * (s.centroid - depth)
    pulled, _ = steel_stress(law.steel, where(path.start < 0.0, -law.steel.eps_su, -1e6))
    pushed = steel_stress(law.steel, law.eps_c2)[0] - where(s.displace, law.fc, 0.0)
    return steel * pulled, law.fc * area + steel * pushed, steel_moment * pushed


@row_function
def _crushed_strip(law: Law, t: Lanes, h: Lanes, end: Lanes, reach: Lanes) -> Forces:
    """EC2 concrete of unit width and strength from the top face down to `end`: 1, less uⁿ in the parabola.

    The strip holds the share `reach` of the parabola, at whose far end u is 1, or 2 − t. While x is inside the
    section, N and Q are homogeneous in x and `end`, which gives their rates.
    """
    n, p, whole, u = law.form, parabola_shares(law), t > 1.0, reach * minimum(SQUASH - t, 1.0)
    lesser = where(n == 2.0, u, power(u, n - 1.0)) if rarely(n != 2.0) else u
    size = h * minimum(t, 1.0) * reach
    mean, place = p.short * size * lesser, end - p.rise * p.curved * size
    N, Q = end - mean * u, 0.5 * end * end - mean * u * place
    at_end, per_t, growth = end * (1.0 - lesser * u), 1.0 / t, mean * n * reach
    N_rate = where(whole, growth, (N - at_end) * per_t)
    return Forces(N, Q, N_rate, where(whole, growth * place, (2.0 * Q - at_end * end) * per_t))


@row_function
def _with_change(total: Forces, law: Law, t: Lanes, h: Lanes, level: Lanes, wider: Lanes) -> Forces:
    """The forces of a section that is so much `wider` above a level."""
    depth = minimum(t, 1.0) * h
    end = minimum(level, depth)
    reach = maximum(1.0 - (depth - end) / (parabola_shares(law).curved * depth), 0.0)
    return plus(total, law.fc * wider, _crushed_strip(law, t, h, end, reach))


@row_function
def crushed_concrete(s: Shape, law: Law, t: Lanes) -> Forces:
    """EC2 concrete between straight sides, at a place t from tA on."""
    total = times(law.fc * s.bb, _crushed_strip(law, t, s.h, minimum(t, 1.0) * s.h, full(1.0)))
    if any_(s.flanged):
        total = _with_change(total, law, t, s.h, s.hf, s.b - s.bw)
        if any_(s.hb > 0.0):
            total = _with_change(total, law, t, s.h, s.h - s.hb, s.bw - s.bb)
    if rarely(law.eps_c2 > law.eps_cu):  # at C90, table 3.1's formulas start the parabola just above the top face
        total = _with_change(total, law, t, s.h, full(0.0), where(law.eps_c2 > law.eps_cu, -s.b, 0.0))
    return total


@varying
def ec2_failure_forces(s: Section, law: Law, t: Lanes, plane: Plane) -> Forces:
    """The forces of the `plane` at the place t, with their rates along the path."""
    other, concrete = s.shape.circle | ((plane.top < law.eps_cu) & (t < 1.0)), no_forces()
    if not all_(other):
        concrete = crushed_concrete(s.shape, law, t)
    if any_(other):
        concrete = choose(other, parabola_forces(s.shape, law, plane), concrete)
    return with_ec2_bars(concrete, s, law, plane)


@varying
def aci_failure_forces(s: Section, law: Law, t: Lanes, plane: Plane) -> Forces:
    return with_aci_bars(block_forces(s.shape, law, plane), s, law, plane)


class Solvers(NamedTuple):
    """The row functions for one concrete law."""

    forces: Callable[..., Forces]
    """`forces(section, law, t, plane)`"""
    solve: Callable[..., tuple[Lanes, Failure]]
    """`solve(status, section, law, N, e, active)`: the status and the failure.

    Rows with an eccentricity `e` (NaN for none) fail under a compression at e above the centroid; the section must be
    turned so that this compresses its top face more than its bottom. The others carry `N`. Rows that are not
    `active` keep their status.
    """


@row_function
def misfit(f: Forces, s: Section, N: Lanes, e: Lanes) -> tuple[Lanes, Lanes]:
    """How far the forces lie beyond the load, and the rate of that. With an `e` it is the moment about the load."""
    arm = where(f.N > 0.0, e, s.shape.h) - s.centroid  # under tension, any arm that keeps it negative will do
    return where(given(e), arm * f.N + f.Q, f.N - N), where(given(e), arm * f.N_rate + f.Q_rate, f.N_rate)


def _solvers(forces: Callable[..., Forces]) -> Solvers:
    @row_function
    def residual(t: Lanes, problem: tuple[Section, Law, Path, Lanes, Lanes]) -> tuple[Lanes, Lanes]:
        s, law, path, N, e = problem
        return misfit(forces(s, law, t, plane_at(t, s.shape.h, law, path)), s, N, e)

    find = root_finder(residual)

    @row_function
    def solve(status: Lanes, s: Section, law: Law, N: Lanes, e: Lanes, active: Mask) -> tuple[Lanes, Failure]:
        path, h, by_force = failure_path(s, law), s.shape.h, ~given(e)
        tension, squash, squash_moment = axial_limits(s, law, path, gross(s.shape)[0])
        margin = 1e-13 * (squash - tension)
        status = require(status, ~(active & by_force & (squash + margin < N)), ABOVE_SQUASH)
        status = require(status, ~(active & by_force & (tension - margin > N)), BELOW_TENSION)
        pulled = by_force & (tension + margin >= N)
        squashed = (by_force & (squash - margin <= N)) | (e * squash - squash_moment <= margin * h)
        searching = active & (status == OK) & ~pulled & ~squashed

        rough = where(by_force, 1.2 * (N - tension) / (squash - tension), 0.22 + 1.2 * h / (h + 8.0 * abs(e)))
        t = clip(rough, 1e-9, 1.99)
        t, problem = where(pulled, path.start, where(squashed, SQUASH, t)), (s, law, path, N, e)
        # A step of 1e-7 leaves a row exact unless it crosses a corner. The state then shows that, and the row goes on.
        for tolerance in (1e-7, 1e-11):
            t = clip(find(problem, t, path.start, full(SQUASH), searching, full(tolerance)), path.start, SQUASH)
            plane = plane_at(t, h, law, path)
            f = forces(s, law, t, plane)
            miss, slope = misfit(f, s, N, e)
            searching &= ~(abs(miss) <= 1e-13 * abs(slope * t))
            if not rarely(searching):
                break

        M = f.N * s.centroid - f.Q
        slack = 1e-10 * (abs(f.N) - tension) + 10.0 * margin
        balanced = (abs(f.N - N) <= slack) & by_force
        if any_(~by_force):
            # Far outside the section, the load is a small difference of large forces; the moment keeps its digits.
            N = where(by_force, N, where(abs(e) > h, M / e, f.N))
            least = where(path.deepest > 0.0, 0.0, 1e-9 * squash)  # concrete alone carries nothing at its edge
            balanced |= (abs(M - e * f.N) <= slack * (h + abs(e))) & (least < N)
        return require(status, balanced | ~active, NO_EQUILIBRIUM), Failure(N, M, plane.top, plane.kappa)

    return Solvers(forces, solve)


EC2 = _solvers(ec2_failure_forces)
ACI = _solvers(aci_failure_forces)
