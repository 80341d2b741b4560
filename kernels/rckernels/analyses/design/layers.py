"""From a strain plane to two areas of steel, whatever the laws of the materials.

Once the plane is chosen, moments about d give the force in the top steel, and the sum of forces that in the bottom
steel (Frauenfelder's a and b). The planes that reach a limit lie on one path, with the place t on it: x = t h up to 1,
then x = h / (2 − t), and uniform compression at 2.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from rckernels.analyses.design.member import TOO_MUCH_STEEL, Member, moment_about
from rckernels.mechanics.failure import SQUASH
from rckernels.mechanics.roots import root_finder
from rckernels.mechanics.shape import axis_depth
from rckernels.simd import NAN, Lanes, Mask, any_, choose, clip, everywhere, full, row_function, where
from rckernels.status import OK, reason, require

NEEDS_TOP_STEEL = reason(310, "top steel is needed but d2 is missing")
TOP_STEEL_TOO_DEEP = reason(311, "the compression steel is outside the compression zone")
NO_DESIGN = reason(312, "no design with steel at d and d2")

SHALLOWEST = 1e-24
"""A place on the path with a compression zone of no account."""


class State(NamedTuple):
    """The plane `top − slope · y` of strain or stress, the concrete force C with its first moment Q about the top
    face, the tensile stress at d, and the compressive stress at d2."""

    top: Lanes
    slope: Lanes
    C: Lanes
    Q: Lanes
    sigma_s: Lanes
    sigma_s2: Lanes


class Design(NamedTuple):
    As: Lanes
    As2: Lanes
    state: State


@row_function
def uniform_tension(top: Lanes, sigma_s: Lanes) -> State:
    return State(top, full(0.0), full(0.0), full(0.0), sigma_s, -sigma_s)


@row_function
def per_axis(t: Lanes, h: Lanes) -> Lanes:
    """1 / x at the place t."""
    return where(t > 1.0, SQUASH - t, 1.0) / (where(t > 1.0, 1.0, t) * h)


@row_function
def surplus(m: Member, state: State, depth: Lanes) -> Lanes:
    """The moment about a depth that the concrete leaves to the steel."""
    return moment_about(m, depth) - (state.C * depth - state.Q)


@row_function
def steel_forces(m: Member, state: State) -> tuple[Lanes, Lanes]:
    """The tension at d and the compression at d2."""
    top_force = surplus(m, state, m.d) / (m.d - m.d2)
    return state.C + top_force - m.N, top_force


@row_function
def _area(force: Lanes, stress: Lanes, N: Lanes) -> Lanes:
    """The area of a layer. A load near the line of the other layer leaves it a force that is a small difference of
    large ones, so that force is rounded up, or to zero, by a share of N."""
    rounding = 1e-14 * abs(N)
    return where(abs(force) <= rounding, 0.0, (force + where(force > 0.0, rounding, -rounding)) / stress)


class Sizing(NamedTuple):
    """The row functions for one pair of material laws."""

    balance: Callable[..., Lanes]
    """`balance(member, law, depth, sign, bare, start, low, high, active)`: the place at which the concrete alone has
    the loads' moment about `depth`. `sign` is 1 if the surplus grows along the path, else −1. A search that starts at
    `high` ends there if there is no such place."""
    plain_concrete: Callable[..., tuple[Mask, State]]
    """`plain_concrete(member, law, active)`: the rows whose compression needs no steel, and the state at the limit
    that has the same eccentricity."""
    reinforce: Callable[..., Design]
    """`reinforce(member, law, state, alone, low, active)`: the areas for a state, with no top steel in the rows of
    `alone`. Where that would take a negative area at d, the state moves on from the place `low` until it does not."""


def sizing(state_at: Callable[..., State]) -> Sizing:
    """`state_at(t, member, law, bare)` is the state at a limit. In `bare` rows no steel sets one."""

    @row_function
    def residual(t: Lanes, problem: tuple[Member, Any, Lanes, Lanes, Mask]) -> tuple[Lanes, Lanes]:
        m, law, depth, sign, bare = problem
        state = state_at(t, m, law, bare)
        # A residual within rounding of zero counts as negative, so that a central load stays at the end of the path.
        return sign * surplus(m, state, depth) - 1e-14 * state.Q, full(NAN)

    find = root_finder(residual, secant=True)

    @row_function
    def line_residual(t: Lanes, problem: tuple[Member, Any, Lanes]) -> tuple[Lanes, Lanes]:
        m, law, load = problem
        state = state_at(t, m, law, everywhere(True))
        return state.Q * (1.0 - 1e-14) / state.C - load, 0.3 * m.shape.h

    find_line = root_finder(line_residual, secant=True)

    @row_function
    def balance(
        m: Member, law: Any, depth: Lanes, sign: Lanes, bare: Mask, start: Lanes, low: Lanes, high: Lanes, active: Mask
    ) -> Lanes:
        return clip(find((m, law, depth, sign, bare), start, low, high, active, full(1e-11)), low, high)

    @row_function
    def plain_concrete(m: Member, law: Any, active: Mask) -> tuple[Mask, State]:
        load, end, bare = m.centroid - m.M / m.N, full(SQUASH), everywhere(True)
        inside = active & (load > 0.0) & (m.M >= 0.0)
        t = find_line((m, law, load), end, full(SHALLOWEST), end, inside, full(1e-11))
        state = state_at(clip(t, SHALLOWEST, SQUASH), m, law, bare)
        return inside & (state.C >= m.N), state

    @row_function
    def reinforce(m: Member, law: Any, state: State, alone: Mask, low: Lanes, active: Mask) -> Design:
        top_force = where(alone, 0.0, steel_forces(m, state)[1])
        tension = state.C + top_force - m.N
        pushed = active & (tension < 0.0) & (m.N > 0.0)
        if any_(pushed):
            plain, bare = plain_concrete(m, law, pushed)
            end, steel = full(SQUASH), everywhere(False)
            t = balance(m, law, m.d2, full(1.0), steel, end, low, end, pushed & ~plain)
            state = choose(plain, bare, choose(pushed, state_at(t, m, law, steel), state))
            bottom, top = steel_forces(m, state)
            top_only = abs(bottom) <= 1e-12 * m.N
            tension = where(pushed, where(plain | top_only, 0.0, bottom), tension)
            top_force = where(pushed, where(plain, 0.0, where(top_only, m.N - state.C, top)), top_force)
        return Design(_area(tension, state.sigma_s, m.N), _area(top_force, state.sigma_s2, m.N), state)

    return Sizing(balance, plain_concrete, reinforce)


@row_function
def upright(status: Lanes, m: Member, design: Design) -> tuple[Lanes, Lanes, Lanes, Lanes, Lanes, Lanes]:
    """Check a design and turn it back: the status, As, As2, x, and the stresses of the layers that have an area."""
    As, As2, state = design
    x, sigma_s, sigma_s2 = axis_depth(state.top, state.slope, m.shape.h), state.sigma_s, state.sigma_s2
    too_deep = (state.top > 0.0) & (sigma_s2 <= 0.0) & ~(As2 >= 0.0)
    if any_(m.flipped):
        As, As2, x = where(m.flipped, As2, As), where(m.flipped, As, As2), where(m.flipped, m.shape.h - x, x)
        sigma_s, sigma_s2 = where(m.flipped, -sigma_s2, sigma_s), where(m.flipped, -sigma_s, sigma_s2)
    if any_((status == OK) & ~((As >= 0.0) & (As2 >= 0.0) & (As + As2 < m.area) & (m.paired | (As2 == 0.0)))):
        status = require(status, m.paired | (As2 == 0.0), NEEDS_TOP_STEEL)
        status = require(status, ~too_deep, TOP_STEEL_TOO_DEEP)
        status = require(status, (As >= 0.0) & (As2 >= 0.0), NO_DESIGN)
        status = require(status, As + As2 < m.area, TOO_MUCH_STEEL)
    return status, As, As2, x, where(As > 0.0, sigma_s, NAN), where(As2 > 0.0, sigma_s2, NAN)
