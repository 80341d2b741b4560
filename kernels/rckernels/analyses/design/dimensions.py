"""Free design: the depth or width of a section with bottom steel alone, by allowable stresses."""

from typing import Any, NamedTuple

from rckernels import quantities as q
from rckernels.analyses.design import allowable
from rckernels.analyses.design.allowable import NEEDS, SETTING, STEEL_LIMIT, STRESSES, Limits
from rckernels.analyses.design.member import (
    ANY_MOMENT,
    NOT_SAGGING,
    TOO_MUCH_STEEL,
    As2_req,
    As_req,
    Member,
    b_req,
    d_req,
    h_req,
    moment_about,
    outline,
    read_loads,
)
from rckernels.declaration import NOT_NEGATIVE, Input, Row, method
from rckernels.mechanics import tee
from rckernels.mechanics.roots import root_finder
from rckernels.mechanics.rules1925 import SIGMA_S_ALLOW_MISSING
from rckernels.mechanics.shape import Shape, gross, zone
from rckernels.simd import (
    NAN,
    Lanes,
    Mask,
    any_,
    everywhere,
    full,
    given,
    maximum,
    otherwise,
    row_function,
    sqrt,
    where,
)
from rckernels.status import NO_EQUILIBRIUM, OK, reason, require

TOO_CENTRAL = reason(350, "N is too central for tension steel alone")
AXIS_DISTANCE_MISSING = reason(351, "N needs axis_distance, h or d2")
DEEPER_THAN_H = reason(352, "d_req exceeds h")
FLANGE_TOO_DEEP = reason(353, "hf exceeds h_req")
STEEL_BELOW_N = reason(354, "As cannot carry the tension N")

axis_distance = Input("axis_distance", "length", "from the bottom steel to the bottom face", NOT_NEGATIVE).or_else(
    "h − d; with h alone, that total depth is kept; else d2"
)
FREE_DEPTH = (q.b, q.bw, q.hf, axis_distance, q.h, q.d.or_else("used only for h − d"), q.d2.or_else("not used"))
"""A section whose depth is sought. Its `h`, `d` and `d2` serve only to place the bottom face."""


class Growing(NamedTuple):
    """A section of any depth, with its loads. The bottom face is at `h`, or where that is NaN, `below` the steel."""

    shape: Shape
    h: Lanes
    below: Lanes
    N: Lanes
    M: Lanes


@row_function
def read_growing(row: Row, status: Lanes) -> tuple[Lanes, Growing]:
    status, bw, hf = tee.read_flange(row, status)
    status, N, M = read_loads(row, status)
    status = require(status, M > 0.0, NOT_SAGGING)
    status = require(status, ~(row.d > row.h), tee.D_EXCEEDS_H)
    below = otherwise(row.axis_distance, row.h - row.d)
    h, below = where(given(below), NAN, row.h), otherwise(below, where(row.d2 > 0.0, row.d2, NAN))
    status = require(status, given(h) | given(below) | (N == 0.0), AXIS_DISTANCE_MISSING)
    return status, Growing(outline(full(0.0), row.b, hf, bw), h, below, N, M)


@row_function
def _concrete(g: Growing, d: Lanes) -> tuple[Lanes, Lanes]:
    """The area and centroid of the concrete when the steel is at d."""
    s = g.shape
    area, centroid, _ = gross(outline(maximum(otherwise(g.h, d + otherwise(g.below, 0.0)), s.hf), s.b, s.hf, s.bw))
    return area, centroid


@row_function
def check_depth(status: Lanes, g: Growing, d: Lanes, As: Lanes) -> tuple[Lanes, Lanes]:
    """The status of a depth that was found, and the total depth."""
    area, h = _concrete(g, d)[0], otherwise(g.h, d + g.below)
    status = require(status, (g.N == 0.0) | (As > 0.0), TOO_CENTRAL)
    status = require(status, ~(d > h), DEEPER_THAN_H)
    status = require(status, ~(g.shape.hf > h), FLANGE_TOO_DEEP)
    return require(status, ~(As >= area), TOO_MUCH_STEEL), h


@row_function
def _wedge(shape: Shape, x: Lanes, slope: Lanes, d: Lanes) -> tuple[Lanes, Lanes]:
    """The concrete force, and its moment about d."""
    part = zone(shape, x)
    return slope * part.first, slope * (part.first * (d - x) + part.second)


@row_function
def _reserve(d: Lanes, problem: tuple[Growing, Shape, Lanes, Lanes]) -> tuple[Lanes, Lanes]:
    """The concrete's moment at both limits, less Me."""
    g, shape, xi, sigma_c = problem
    moment = _wedge(shape, xi * d, sigma_c / (xi * d), d)[1]
    return moment - g.M - g.N * (d - _concrete(g, d)[1]), 1.5 * moment / d


_find_depth = root_finder(_reserve, secant=True)

FAR = 1e4
"""How many times its first estimate a depth may be."""


@method(
    "design",
    "depth",
    source="Frauenfelder 1942, (15), (16), (24); Riepert 1926, (4) to (6)",
    inputs=(*FREE_DEPTH, *SETTING),
    outputs=(d_req, h_req, As_req, As2_req, *STRESSES),
    one_of=NEEDS,
)
def depth(row: Row) -> tuple[Any, ...]:
    """The depth and bottom steel at which concrete and steel both reach their allowable stresses.

    For a rectangle K1 σc b d² = Me. M refers to the centroid of the section that is found, so Me grows with it.
    """
    status, g = read_growing(row, row.status)
    status, limits = allowable.both_limits(row, status)
    status, shape = allowable.working_shape(row, status, g.shape, g.N, g.M)
    xi = allowable.balanced_ratio(limits)

    # Me = constant + rate · d for a rectangle
    constant, rate = g.M - 0.5 * g.N * otherwise(g.h, otherwise(g.below, 0.0)), where(given(g.h), 1.0, 0.5) * g.N
    K = 0.5 * xi * (1.0 - xi * (1 / 3)) * limits.concrete * shape.b
    root = sqrt(rate * rate + 4.0 * K * constant)
    d = where(rate > 0.0, rate + root, 2.0 * constant) / where(rate > 0.0, 2.0 * K, root - rate)
    stepped = (status == OK) & shape.flanged & ((xi * d > shape.hf) | (g.N != 0.0))
    if any_(stepped):
        d = where(stepped, otherwise(d, sqrt(g.M / K)), d)
        d = _find_depth((g, shape, xi, limits.concrete), d, full(0.0), FAR * d, stepped, full(1e-11))

    C, moment = _wedge(shape, xi * d, limits.concrete / (xi * d), d)
    As = (C - g.N) / limits.steel
    balanced = abs(moment - g.M - g.N * (d - _concrete(g, d)[1])) <= 1e-10 * (moment + g.M)
    status = require(require(status, balanced | (g.N == 0.0), TOO_CENTRAL), balanced, NO_EQUILIBRIUM)
    status, h = check_depth(status, g, d, As)
    return status, d, h, As, 0.0, xi * d, limits.concrete, limits.steel


@row_function
def _overhang(h: Lanes, bw: Lanes, hf: Lanes, per_width: Lanes, web: Lanes, about_top: Lanes, N: Lanes) -> Lanes:
    """The o = b − bw that solves web + o · per_width = about_top − N yc, in which the centroid yc moves with o."""
    short = web - about_top
    A, B = per_width * hf, per_width * bw * h + (short + 0.5 * N * hf) * hf
    C = (short + 0.5 * N * h) * bw * h
    root = sqrt(B * B - 4.0 * A * C)
    return where(C >= 0.0, 0.0, where(B > 0.0, -2.0 * C, root - B) / where(B > 0.0, B + root, 2.0 * A))


@method(
    "design",
    "width",
    source="Frauenfelder 1942, (16), (17), (26)",
    inputs=(q.h, q.bw, q.hf, q.d, *SETTING),
    outputs=(b_req, As_req, As2_req, *STRESSES),
    one_of=NEEDS,
)
def width(row: Row) -> tuple[Any, ...]:
    """The width and bottom steel at which concrete and steel both reach their allowable stresses: b = Me / (K1 σc d²).

    With `bw` and `hf` it is the width of the flange. If the web alone is wide enough, `b_req` is `bw` and only the
    steel is at its limit.
    """
    status, N, M = read_loads(row, row.status)
    status, limits = allowable.both_limits(row, status)
    flanged, d = given(row.bw), row.d
    status = require(status, M > 0.0, NOT_SAGGING)
    status = require(status, given(row.h) | (N == 0.0), tee.H_MISSING)
    status = require(status, ~(d > row.h), tee.D_EXCEEDS_H)
    status = require(status, ~flanged | (row.hf > 0.0), tee.HF_MISSING)
    status = require(status, flanged | ~(row.hf > 0.0), tee.BW_MISSING)
    status = require(status, ~(row.hf > row.h), tee.HF_EXCEEDS_H)

    hf = where(flanged, row.hf, 0.0)
    h, x = otherwise(row.h, maximum(d, hf)), d * allowable.balanced_ratio(limits)
    per_width = 0.5 * limits.concrete * x * (d - x * (1 / 3))
    b = bw = (M + N * (d - 0.5 * h)) / per_width
    if any_(flanged):
        flange = _wedge(outline(h, full(1.0), hf, full(0.0)), x, limits.concrete / x, d)[1]
        web = row.bw * where(row.ignore_web == 1.0, flange, per_width)
        b = where(flanged, row.bw + _overhang(h, row.bw, hf, flange, web, M + N * d, N), b)
        bw = otherwise(row.bw, b)

    area, centroid, _ = gross(outline(h, b, hf, bw))
    status, shape = allowable.working_shape(row, status, outline(h, b, hf, bw), N, M)
    m = Member(shape, area, centroid, d, full(0.0), N, M, everywhere(False), everywhere(False))
    status = require(status, moment_about(m, d) > 0.0, TOO_CENTRAL)
    roomy = (status == OK) & flanged & (b == bw)
    if any_(roomy):
        x = where(roomy, allowable.single_axis(m, limits, x, roomy), x)
    state = allowable.steel_at_limit(m, limits, x)
    As = (state.C - N) / limits.steel
    status = require(require(status, As > 0.0, TOO_CENTRAL), As < area, TOO_MUCH_STEEL)
    return status, b, As, 0.0, x, state.top, limits.steel


class Reinforced(NamedTuple):
    """A growing section with the area `As`. In the rows of `crushing` the concrete is at its limit, else the steel."""

    g: Growing
    shape: Shape
    As: Lanes
    limits: Limits
    crushing: Mask


@row_function
def _at_axis(x: Lanes, r: Reinforced) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """The d at which the forces balance, the two stresses, and the concrete's moment less Me."""
    part, (n, concrete, steel), N = zone(r.shape, x), r.limits, r.g.N
    slope = where(r.crushing, concrete, r.As * steel + N) / where(r.crushing, x, part.first)
    sigma_s = where(r.crushing, maximum(slope * part.first - N, 0.0) / r.As, steel)
    d = x + sigma_s / (n * slope)
    arm = x - part.second / part.first
    return d, slope * x, sigma_s, r.As * sigma_s * (d - arm) + N * (_concrete(r.g, d)[1] - arm) - r.g.M


@row_function
def _axis_residual(x: Lanes, r: Reinforced) -> tuple[Lanes, Lanes]:
    reserve = _at_axis(x, r)[3]
    return reserve, 2.0 * abs(reserve + r.g.M) / x


_find_axis = root_finder(_axis_residual, secant=True)


@method(
    "design",
    "depth_for_steel",
    source="Frauenfelder 1942, (32); Riepert 1926, IV example 4",
    inputs=(*FREE_DEPTH, q.As, q.As2.out_of_scope(), *SETTING),
    outputs=(d_req, h_req, *STRESSES),
    one_of=(ANY_MOMENT, STEEL_LIMIT),
)
def depth_for_steel(row: Row) -> tuple[Any, ...]:
    """The depth at which a given bottom steel reaches its allowable stress.

    `sigma_c_allow` is optional. Where it is given and would be exceeded, it governs instead, and the depth is greater.
    """
    status, g = read_growing(row, row.status)
    status, limits = allowable.read_limits(row, status)
    status = require(status, given(limits.steel), SIGMA_S_ALLOW_MISSING)
    status = require(status, row.As > 0.0, tee.NO_TENSION_STEEL)
    status, shape = allowable.working_shape(row, status, g.shape, g.N, g.M)
    C = row.As * limits.steel + g.N
    status = require(status, C > 0.0, STEEL_BELOW_N)

    lever = g.M / (row.As * limits.steel + 0.5 * g.N)
    start = sqrt(2.0 * limits.n * C * lever / (limits.steel * shape.b))
    x = d = sigma_c = sigma_s = start
    open_rows = status == OK
    for k in range(2):  # first with the steel at its limit, then with the concrete
        r = Reinforced(g, shape, row.As, limits, everywhere(k == 1))
        x = where(open_rows, _find_axis(r, start, full(0.0), FAR * start, open_rows, full(1e-11)), x)
        depth, top, stress, reserve = _at_axis(x, r)
        d, sigma_c = where(open_rows, depth, d), where(open_rows, top, sigma_c)
        sigma_s = where(open_rows, stress, sigma_s)
        within = ~(top > limits.concrete * (1.0 + 1e-12)) & (stress > 0.0) & (stress <= limits.steel)
        open_rows &= ~(within & (abs(reserve) <= 1e-10 * (g.M + abs(g.N) * depth)))
        if not any_(open_rows & given(limits.concrete)):
            break
    status = require(require(status, ~open_rows | (g.N == 0.0), TOO_CENTRAL), ~open_rows, NO_EQUILIBRIUM)
    status, h = check_depth(status, g, d, row.As)
    return status, d, h, x, sigma_c, sigma_s
