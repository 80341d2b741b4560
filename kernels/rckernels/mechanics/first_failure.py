"""The first failure under a load whose N and M grow together.

Along the path of `failure.py` the resultant of the stresses mostly moves down the section, so that the load's ray
meets the failure states once. But a bar that is still elastic can pull the resultant back up, and so does the step in
ACI's block where it reaches bars that displace it. The ray then meets several states, with either face compressed,
and the section fails at the one nearest to the origin.

So a state that a solver has found stands unless `_may_fold` or `_near_a_step` casts doubt on it. Then the path is
walked from corner to corner, and every crossing is compared with it.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from rckernels.mechanics.failure import (
    SQUASH,
    Failure,
    Path,
    aci_failure_forces,
    axial_limits,
    ec2_failure_forces,
    failure_path,
    plane_at,
)
from rckernels.mechanics.laws import Law
from rckernels.mechanics.resultants import Forces, Plane
from rckernels.mechanics.roots import root_finder
from rckernels.mechanics.section import Section, bar, upside_down
from rckernels.mechanics.shape import gross, zone
from rckernels.simd import (
    NAN,
    Lanes,
    Mask,
    any_,
    choose,
    clip,
    everywhere,
    full,
    maximum,
    minimum,
    rarely,
    row_function,
    where,
)
from rckernels.simd.variants import varying
from rckernels.status import NO_EQUILIBRIUM, require

_HAIR = 1e-11
"""How far to either side of a corner the walk stops."""
_STRIDE = 0.25
_SHALLOWEST = 1e-4
"""The place at which the walk starts, unless the steel has a strain limit."""


class Ray(NamedTuple):
    """The direction of a load, scaled so that |N| h + |M| = 1."""

    N: Lanes
    M: Lanes


@row_function
def _size(N: Lanes, M: Lanes, h: Lanes) -> Lanes:
    return abs(N) * h + abs(M)


@row_function
def _may_fold(s: Section, law: Law, path: Path, line: Lanes) -> Mask:
    """Whether the resultant may rise through the depth `line` somewhere on the path. It errs towards yes.

    As the plane turns about a pivot, an elastic bar gains force in proportion to its distance below the pivot. These
    gains must have a resultant below the line, also when the bars above the pivot and the line have yielded. The
    concrete's gains then have too, unless the line lies deep. Once the deep bars have yielded in tension the concrete
    alone must outweigh the bars above the line, which it may not with a thin web, or before it crushes.
    """
    h = s.shape.h
    pivot = (1.0 - law.eps_c2 / law.eps_cu) * h
    about_top, about_pivot, lift = full(0.0), full(0.0), full(0.0)
    for k in range(s.levels):
        depth, area = bar(s, k)
        about_top += area * depth * (depth - line)
        about_pivot += where(depth > minimum(pivot, line), area * (depth - pivot) * (depth - line), 0.0)
        lift += area * depth * maximum(line - depth, 0.0)
    deep = line > minimum(s.centroid, 0.5 * h) + 0.1 * h
    thin_web = s.shape.flanged & (lift * law.steel.Es * law.eps_cu > law.fc * s.shape.bw * abs(line) ** 3)
    uncrushed = (lift > 0.0) & (line < path.crushing * h)
    return (about_top < 0.0) | (about_pivot < 0.0) | deep | thin_web | uncrushed


@row_function
def _out_of_reach(s: Section, law: Law, line: Lanes, block: bool) -> Mask:
    """Whether every compression that is greater at the bottom face has its resultant below the depth `line`.

    Stresses that grow downwards have at least the moment about the line that the stresses at the line would have if
    they were uniform. Those are at least fc ε/εcu in the parabola, 0 in ACI's `block`, and at most Es ε in the steel.
    """
    concrete, steel = gross(s.shape)[0] * (s.centroid - line), full(0.0)
    for k in range(s.levels):
        depth, area = bar(s, k)
        steel += area * (depth - line)
    least, most = where(block, 0.0, law.fc), law.steel.Es * maximum(law.eps_cu, law.eps_c2)
    return (concrete > 0.0) & (least * concrete + most * steel >= 0.0) & ~s.displace


@row_function
def doubts(s: Section, law: Law, line: Lanes, block: bool) -> tuple[Mask, Mask]:
    """Whether a compression at the depth `line` may meet further states on this path, and on the one upside down."""
    h, path = s.shape.h, failure_path(s, law)
    beyond = ~_out_of_reach(s, law, line, block)
    if any_(beyond):  # that path ends at the squash load, so it reaches the ray only by passing its own end
        _, squash, squash_moment = axial_limits(s, law, path, gross(s.shape)[0])
        other = upside_down(s, everywhere(True))
        other_path = failure_path(other, law)
        beyond &= h - line < maximum(other_path.deepest, other.centroid)
        beyond &= _may_fold(other, law, other_path, other.centroid + squash_moment / squash)
    return _may_fold(s, law, path, line), beyond


@row_function
def _near_a_step(s: Section, law: Law, state: Failure) -> Mask:
    """Whether ACI's block ends so near to displacing bars that the concrete in between is not much more than they."""
    if not any_(s.displace):
        return everywhere(False)
    edge, gap, steel = clip(law.form * state.top / state.kappa, 0.0, s.shape.h), full(math.inf), full(0.0)
    for k in range(s.levels):
        depth, area = bar(s, k)
        gap, steel = where(area > 0.0, minimum(abs(edge - depth), gap), gap), steel + area
    return s.displace & (gap * where(s.shape.circle, zone(s.shape, edge).width, s.shape.bw) < 1.5 * steel)


@row_function
def sooner(step: Lanes, plane: Plane, depth: Lanes, strain: Lanes | float) -> Lanes:
    """The smaller of `step` and the step forward that brings a depth to a strain, at the plane's present rates."""
    needed = (strain - plane.top + plane.kappa * depth) / (plane.top_rate - plane.kappa_rate * depth)
    return where((needed > 0.0) & (needed < step), needed, step)


@varying
def further_corners(step: Lanes, s: Section, law: Law, path: Path, plane: Plane) -> Lanes:
    """`step`, or less where a law has more corners than those of the bars."""
    return step


@varying
def always_in_doubt(law: Law) -> bool:
    """Whether the law is beyond what `_may_fold` can judge."""
    return False


@row_function
def _next_corner(t: Lanes, s: Section, law: Law, path: Path, plane: Plane, block: bool) -> Lanes:
    """The next place where a bar yields, the pivot changes, or the stressed concrete reaches a change of width or, if
    it is ACI's `block`, a bar that displaces it."""
    step, eps_y, h = full(math.inf), law.steel.fy / law.steel.Es, s.shape.h
    for k in range(s.levels):
        depth, area = bar(s, k)
        for strain in (-eps_y, eps_y):
            step = sooner(step, plane, where(area > 0.0, depth, NAN), strain)
        if block:
            step = sooner(step, plane, where(s.displace & (area > 0.0), depth / law.form, NAN), 0.0)
    for depth in (full(0.0), s.shape.hf, h - s.shape.hb, h):
        step = sooner(step, plane, depth / law.form if block else depth, 0.0)
    step = further_corners(step, s, law, path, plane)
    crushing = (t >= path.crushing) & (t <= 1.0)  # there the strains are linear in 1/t, and elsewhere in t
    corner = where(crushing, where(step < t, t * t / (t - step), math.inf), t + step)
    return minimum(corner, where(t < path.crushing, path.crushing, where(crushing, 1.0, math.inf)))


def _finder(forces: Callable[..., Forces], block: bool) -> Callable[..., tuple[Lanes, Failure, Mask]]:
    @row_function
    def state_at(t: Lanes, s: Section, law: Law, path: Path, ray: Ray) -> tuple[Failure, Plane, Lanes, Lanes]:
        """The state and its plane, then how far it lies to one side of the ray, and the rate of that."""
        plane, h = plane_at(t, s.shape.h, law, path), s.shape.h
        f = forces(s, law, t, plane)
        M, M_rate = f.N * s.centroid - f.Q, f.N_rate * s.centroid - f.Q_rate
        miss, rate = h * (ray.M * f.N - ray.N * M), h * (ray.M * f.N_rate - ray.N * M_rate)
        return Failure(f.N, M, plane.top, plane.kappa), plane, miss, rate

    @row_function
    def residual(t: Lanes, problem: tuple[Section, Law, Path, Ray, Lanes]) -> tuple[Lanes, Lanes]:
        s, law, path, ray, sign = problem
        _, _, miss, rate = state_at(t, s, law, path, ray)
        return sign * miss, sign * rate

    find = root_finder(residual)

    @row_function
    def walk(status: Lanes, s: Section, law: Law, ray: Ray, best: Failure, active: Mask) -> tuple[Lanes, Failure, Mask]:
        """The status, the nearest of `best` and this path's crossings, and the rows in which that is a new one."""
        path, h, improved = failure_path(s, law), s.shape.h, everywhere(False)
        t, t_before, miss_before = where(path.start < 0.0, path.start, _SHALLOWEST), full(NAN), full(NAN)
        for _ in range(400 + 20 * s.levels):
            state, plane, miss, rate = state_at(t, s, law, path, ray)
            size = _size(state.N, state.M, h)
            met = active & (abs(miss) <= 1e-11 * size)
            crossed = active & ~met & (miss * miss_before < 0.0)
            if any_(crossed):
                problem = s, law, path, ray, where(miss > 0.0, 1.0, -1.0)
                start = t - (t - t_before) * miss / (miss - miss_before)
                root = find(problem, where(crossed, start, t), t_before, t, crossed, full(1e-12))
                state, _, left, _ = state_at(root, s, law, path, ray)
                size = _size(state.N, state.M, h)
                met |= crossed & (abs(left) <= 1e-9 * size)  # a step in the path holds no state
            met &= (ray.N * state.N * h * h + ray.M * state.M > 0.0) & (size < (1.0 - 1e-9) * _size(best.N, best.M, h))
            best, improved = choose(met, state, best), improved | met

            active &= t < SQUASH
            if not any_(active):
                break
            # A little more than Newton's step passes one crossing, but not two. The factor must be below EC2's least n.
            newton, corner = -miss / rate, _next_corner(t, s, law, path, plane, block)
            step = where(newton > 0.0, minimum(1.25 * newton + 1e-7, _STRIDE), _STRIDE)
            t_before, miss_before = t, miss
            t = minimum(minimum(t + step, SQUASH), where(corner - t > 2.0 * _HAIR, corner - _HAIR, corner + _HAIR))
        return require(status, ~active, NO_EQUILIBRIUM), best, improved

    @row_function
    def first_failure(
        status: Lanes, s: Section, law: Law, N: Lanes, M: Lanes, found: Failure, active: Mask
    ) -> tuple[Lanes, Failure, Mask]:
        h, turned = s.shape.h, everywhere(False)
        folds, beyond = doubts(s, law, s.centroid - M / N, block)
        for side in range(2):
            doubtful = ((N > 0.0) & (beyond if side else folds)) | always_in_doubt(law)
            if block and side == 0:
                doubtful |= _near_a_step(s, law, found)
            if rarely(active & doubtful):
                section, sign = upside_down(s, everywhere(side == 1)), 1.0 - 2.0 * side
                ray = Ray(N / _size(N, M, h), sign * M / _size(N, M, h))
                status, found, improved = walk(status, section, law, ray, found, active & doubtful)
                turned |= improved & (side == 1)
        return status, found, turned

    return first_failure


ec2_first_failure = _finder(ec2_failure_forces, False)
"""`ec2_first_failure(status, section, law, N, M, found, active)`: the status, the first failure on the ray of (N, M),
and the rows in which that is a state of the section upside down.

`found` is the state on that ray that a solver has found with the top face compressed.
"""
aci_first_failure = _finder(aci_failure_forces, True)
