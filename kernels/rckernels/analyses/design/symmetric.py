"""Equal steel at both faces, by allowable stresses."""

from typing import Any

from rckernels import quantities as q
from rckernels.analyses.design import allowable
from rckernels.analyses.design.allowable import NEEDS, SETTING, TWO_LAYERS, Limits
from rckernels.analyses.design.layers import NO_DESIGN, SHALLOWEST, Design, State, steel_forces
from rckernels.analyses.design.member import (
    Member,
    b_req,
    moment_about,
    upside_down,
)
from rckernels.declaration import Row, method
from rckernels.mechanics.failure import SQUASH
from rckernels.mechanics.roots import root_finder
from rckernels.mechanics.section import B_MISSING
from rckernels.mechanics.tee import D2_MISSING
from rckernels.simd import (
    NAN,
    Lanes,
    Mask,
    any_,
    choose,
    clip,
    everywhere,
    full,
    given,
    maximum,
    minimum,
    row_function,
    where,
)
from rckernels.status import OK, reason, require

NO_WIDTH = reason(340, "no width brings both stresses to their limits")


@row_function
def _imbalance(t: Lanes, problem: tuple[Member, Limits, Mask]) -> tuple[Lanes, Lanes]:
    """As − As2, times the two steel stresses. Top steel in compression cannot take a negative force."""
    m, limits, shallow = problem
    state = allowable.state_at(t, m, limits, everywhere(False))
    F = steel_forces(m, state)[1]
    F = where(shallow, F, maximum(F, 0.0))
    return (state.C + F - m.N) * state.sigma_s2 - F * state.sigma_s - 1e-14 * state.C * state.sigma_s2, full(NAN)


_find_place = root_finder(_imbalance, secant=True)


@row_function
def _equal_steel(m: Member, limits: Limits, active: Mask) -> tuple[Lanes, State]:
    """The area of each layer, and the state. The search keeps to the stretch of the path where the area is positive."""
    h, steel, z = m.shape.h, everywhere(False), m.d - m.d2
    at_top, at_bottom = m.d2 / h, m.d / h
    T, F = steel_forces(m, allowable.state_at(at_bottom, m, limits, steel))
    whole = (T < 0.0) & (F > 0.0)
    shallow = ~whole & (steel_forces(m, allowable.state_at(at_top, m, limits, steel))[1] < 0.0)
    low = where(whole, at_bottom, where(shallow, SHALLOWEST, at_top))
    high = where(whole, SQUASH, where(shallow, at_top, at_bottom))

    # A tension leaves the concrete unstressed if the lever rule puts the zero-strain line above the section.
    T, T2 = moment_about(m, m.d2) / z, -moment_about(m, m.d) / z
    pulled = (m.N <= 0.0) & (T2 * m.d >= T * m.d2)
    t = clip(_find_place((m, limits, shallow), high, low, high, active & ~pulled, full(1e-12)), low, high)
    state = allowable.state_at(t, m, limits, steel)
    if any_(pulled):
        sigma_s2 = -limits.steel * where(T > 0.0, T2 / T, 1.0)
        slope = (limits.steel + sigma_s2) / (limits.n * z)
        top = minimum(sigma_s2 / limits.n + slope * m.d2, 0.0)
        state = choose(pulled, State(top, slope, full(0.0), full(0.0), limits.steel, sigma_s2), state)

    T, F = steel_forces(m, state)
    area = (T * state.sigma_s + F * state.sigma_s2) / (state.sigma_s**2 + state.sigma_s2**2)
    misfit = abs(T - area * state.sigma_s) + abs(F - area * state.sigma_s2)
    return where(misfit <= 1e-9 * (state.C + abs(T) + abs(F)), area, NAN), state


@row_function
def _hogs(m: Member, limits: Limits) -> Mask:
    """Whether M is less than the moment that goes with the same N under uniform strain."""
    in_steel = m.N - clip(m.N, 0.0, m.area * minimum(limits.concrete, limits.steel / limits.n))
    in_steel = where(given(m.area), in_steel, minimum(m.N, 0.0))
    return in_steel * (m.centroid - 0.5 * (m.d + m.d2)) > m.M


@row_function
def _free_width(m: Member, limits: Limits) -> tuple[Lanes, Lanes, State]:
    """The width and area that balance N and Me with both limits reached: (21) and (22), with N."""
    x = allowable.deepest_axis(m, m.d * allowable.balanced_ratio(limits))
    state = allowable.steel_at_limit(m, limits, x)
    force, moment = 0.5 * state.top * x, 0.5 * state.top * x * (m.d - x * (1 / 3))
    pair, couple, Me = state.sigma_s2 - state.sigma_s, state.sigma_s2 * (m.d - m.d2), moment_about(m, m.d)
    per = 1.0 / (force * couple - moment * pair)
    return (m.N * couple - Me * pair) * per, (force * Me - moment * m.N) * per, state


@method(
    "design",
    "symmetric",
    source="Frauenfelder 1942, (21) and (22)",
    inputs=(q.b.or_else("found with the steel"), q.h, q.bw, q.hf, q.d, q.d2.needed(), *SETTING),
    outputs=(*TWO_LAYERS, b_req),
    one_of=NEEDS,
)
def symmetric(row: Row) -> tuple[Any, ...]:
    """The least equal areas of bottom and top steel by allowable stresses, for a load of any eccentricity.

    Without `b`, the width of a rectangle is found too, so that concrete and steel both reach their limits.
    """
    status, m = allowable.working_member(row, row.status)
    status, limits = allowable.both_limits(row, status)
    status = require(status, m.paired, D2_MISSING)
    free = ~given(row.b)
    status = require(status, ~(free & given(row.bw)), B_MISSING)
    active = (status == OK) & ~free

    plain, bare = allowable.plain_concrete(upside_down(m, m.M < 0.0), limits, active & (m.N > 0.0))
    m = upside_down(m, (plain & (m.M < 0.0)) | (~plain & _hogs(m, limits)))
    area, state = _equal_steel(m, limits, active & ~plain)
    area, state = where(plain, 0.0, area), choose(plain, bare, state)
    status = require(status, free | (area >= 0.0), NO_DESIGN)

    b = row.b
    if any_(free):
        width, both, at_limits = _free_width(m, limits)
        status = require(status, ~free | ((width > 0.0) & (both > 0.0)), NO_WIDTH)
        b, area, state = where(free, width, b), where(free, both, area), choose(free, at_limits, state)
        m = Member(m.shape, where(free, b * m.shape.h, m.area), m.centroid, m.d, m.d2, m.N, m.M, m.paired, m.flipped)
    return allowable.report(status, m, Design(area, area, state)) + (b,)  # noqa: RUF005
