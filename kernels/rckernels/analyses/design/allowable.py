"""The cracked elastic section at its allowable stresses: what the methods of Frauenfelder and Riepert share."""

from typing import Any, NamedTuple

from rckernels import quantities as q
from rckernels.analyses.design.layers import Design, State, per_axis, sizing, surplus, uniform_tension, upright
from rckernels.analyses.design.member import (
    ANY_MOMENT,
    LOADS,
    OUT_OF_SCOPE,
    As2_req,
    As_req,
    Member,
    moment_about,
    read_member,
)
from rckernels.declaration import Output, Row, flag
from rckernels.mechanics import rules1925
from rckernels.mechanics.materials import modular_ratio
from rckernels.mechanics.roots import root_finder
from rckernels.mechanics.shape import Shape, zone
from rckernels.simd import Lanes, Mask, any_, choose, full, given, maximum, minimum, row_function, sqrt, where
from rckernels.status import OK, reason, require

WEB_NEEDED = reason(320, "ignore_web needs sagging without N")

ignore_web = flag("ignore_web", "whether a tee's web carries no compression, as in Riepert and stress by din1925")
SETTING = (*LOADS, *q.MODULI, *rules1925.ALLOWABLE, ignore_web, *OUT_OF_SCOPE)
"""All inputs but the section."""
CONCRETE_LIMIT, STEEL_LIMIT = ("sigma_c_allow", "preset"), ("sigma_s_allow", "preset")
NEEDS = (ANY_MOMENT, CONCRETE_LIMIT, STEEL_LIMIT)

x_out = Output("x", "length", "depth of the zero-strain line; null under uniform strain", optional=True)
sigma_c_out = Output("sigma_c", "stress", "largest concrete compression")
sigma_s_out = Output("sigma_s", "stress", "steel stress at d, positive in tension; null without steel", optional=True)
STRESSES = (x_out, sigma_c_out, sigma_s_out)
TWO_LAYERS = (
    As_req,
    As2_req,
    *STRESSES,
    Output("sigma_s2", "stress", "steel stress at d2, positive in compression; null without top steel", optional=True),
)


class Limits(NamedTuple):
    """The modular ratio and the allowable stresses. That of the steel holds in compression too."""

    n: Lanes
    concrete: Lanes
    steel: Lanes


@row_function
def read_limits(row: Row, status: Lanes) -> tuple[Lanes, Limits]:
    """The status and the limits; NaN for one that is not given."""
    status, concrete, steel = rules1925.allowable_stresses(row, status)
    return status, Limits(modular_ratio(row), concrete, steel)


@row_function
def both_limits(row: Row, status: Lanes) -> tuple[Lanes, Limits]:
    status, limits = read_limits(row, status)
    status = require(status, given(limits.concrete), rules1925.SIGMA_C_ALLOW_MISSING)
    return require(status, given(limits.steel), rules1925.SIGMA_S_ALLOW_MISSING), limits


@row_function
def working_shape(row: Row, status: Lanes, s: Shape, N: Lanes, M: Lanes) -> tuple[Lanes, Shape]:
    """The status, and the part of the outline that may carry compression."""
    hollow = (row.ignore_web == 1.0) & s.flanged
    status = require(status, ~hollow | ((N == 0.0) & (M >= 0.0)), WEB_NEEDED)
    web = where(hollow, 0.0, s.bw)
    return status, Shape(s.h, s.b, s.hf, web, web, s.hb, s.flanged, s.circle)


@row_function
def working_member(row: Row, status: Lanes) -> tuple[Lanes, Member]:
    status, m = read_member(row, status)
    status, shape = working_shape(row, status, m.shape, m.N, m.M)
    return status, Member(shape, m.area, m.centroid, m.d, m.d2, m.N, m.M, m.paired, m.flipped)


@row_function
def balanced_ratio(limits: Limits) -> Lanes:
    """ξ = n σc / (n σc + σs), Frauenfelder (1) and Riepert (4)."""
    return limits.n * limits.concrete / (limits.n * limits.concrete + limits.steel)


@row_function
def stress_state(m: Member, n: Lanes, top: Lanes, slope: Lanes, reach: Lanes) -> State:
    """The state of a stress plane that compresses the concrete down to `reach`."""
    part, edge = zone(m.shape, reach), top - slope * reach
    C = edge * part.area + slope * part.first
    Q = C * reach - edge * part.first - slope * part.second
    return State(top, slope, C, Q, n * (slope * m.d - top), n * (top - slope * m.d2))


@row_function
def state_at(t: Lanes, m: Member, limits: Limits, bare: Mask) -> State:
    """The plane at the place t, raised until the concrete or, unless `bare`, either layer reaches its limit."""
    per_x = per_axis(t, m.shape.h)
    reach = limits.n * maximum(per_x * m.d - 1.0, 1.0 - per_x * m.d2)
    top = where(bare, limits.concrete, minimum(limits.steel / reach, limits.concrete))
    return stress_state(m, limits.n, top, top * per_x, minimum(t, 1.0) * m.shape.h)


balance, plain_concrete, reinforce = sizing(state_at)


@row_function
def steel_at_limit(m: Member, limits: Limits, x: Lanes) -> State:
    """The state with the bottom steel at its limit and the neutral axis at x."""
    slope = limits.steel / (limits.n * (m.d - x))
    return stress_state(m, limits.n, slope * x, slope, x)


@row_function
def deepest_axis(m: Member, x_balanced: Lanes) -> Lanes:
    """The balanced x, unless the top steel would then be above the limit that the bottom steel is at."""
    return minimum(x_balanced, 0.5 * (m.d + m.d2))


@row_function
def _moment_residual(x: Lanes, problem: tuple[Shape, Lanes, Lanes]) -> tuple[Lanes, Lanes]:
    """f = S (d − x) + I − k (d − x), with k = n Me / σs and S, I about x. The pair returned gives Halley's step."""
    shape, d, k = problem
    part, arm = zone(shape, x), d - x
    f, slope = (part.first - k) * arm + part.second, part.area * arm + part.first + k
    return f * slope, slope * slope - 0.5 * f * part.width * arm


_find_axis = root_finder(_moment_residual)


@row_function
def single_axis(m: Member, limits: Limits, x_balanced: Lanes, active: Mask) -> Lanes:
    """The x at which the concrete has the moment Me when the steel is at its limit: Frauenfelder's 2 b.

    For a rectangle b x² (d − x/3) / 2 = k (d − x), whose root with a lever arm of 0.9 d is the start.
    """
    k = limits.n * moment_about(m, m.d) / limits.steel
    start = minimum(2.0 * k * m.d / (k + sqrt(k * (k + 1.8 * m.shape.b * m.d * m.d))), x_balanced)
    return _find_axis((m.shape, m.d, k), start, full(0.0), x_balanced, active, full(1e-5))


@row_function
def steel_governed(m: Member, limits: Limits, active: Mask) -> tuple[State, Mask, Lanes]:
    """The state with the bottom steel at its limit, the rows that need no top steel, and the deepest such x."""
    x_balanced, pulled = m.d * balanced_ratio(limits), moment_about(m, m.d) <= 0.0
    top = limits.concrete
    alone = ~pulled & (surplus(m, stress_state(m, limits.n, top, top / x_balanced, x_balanced), m.d) <= 0.0)
    deepest = deepest_axis(m, x_balanced)
    state = steel_at_limit(m, limits, where(alone, single_axis(m, limits, x_balanced, active & alone), deepest))
    if any_(pulled):
        state = choose(pulled, uniform_tension(-limits.steel / limits.n, limits.steel), state)
    return state, alone, deepest


@row_function
def report(status: Lanes, m: Member, design: Design) -> tuple[Any, ...]:
    """The status and `TWO_LAYERS`. Plain concrete is found at its limit, and reported under the actual N."""
    status, As, As2, x, sigma_s, sigma_s2 = upright(status, m, design)
    top, slope = design.state.top, design.state.slope
    sigma_c = maximum(top - minimum(slope, 0.0) * m.shape.h, 0.0)
    plain = (As + As2 == 0.0) & (m.N > 0.0) & (status == OK)
    if any_(plain):
        sigma_c = where(plain, sigma_c * m.N / design.state.C, sigma_c)
    return status, As, As2, x, sigma_c, sigma_s, sigma_s2
