"""The least total steel of a given section by allowable stresses."""

from typing import Any

from rckernels.analyses.design import allowable
from rckernels.analyses.design.allowable import NEEDS, TWO_LAYERS, Limits
from rckernels.analyses.design.layers import Design, State, steel_forces, surplus
from rckernels.analyses.design.member import Member, moment_about, sagging, upside_down
from rckernels.analyses.design.steel import INPUTS, concrete_at_limit
from rckernels.declaration import Row, method
from rckernels.mechanics.failure import SQUASH
from rckernels.mechanics.roots import root_finder
from rckernels.mechanics.shape import zone
from rckernels.simd import NAN, Lanes, Mask, any_, choose, clip, everywhere, full, maximum, minimum, row_function, where
from rckernels.status import OK


@row_function
def _growth(x: Lanes, problem: tuple[Member, Limits]) -> tuple[Lanes, Lanes]:
    """The rate of As + As2 with x, times a positive factor that removes its poles at d2 and d.

    The plane turns about what is at its limit: the top face, or the top steel. With the slope s of the plane,
    As = T / (n s (d − x)) and As2 = F / (n s (x − d2)). A force that would need a negative area counts as zero.
    """
    m, limits = problem
    part, below, above = zone(m.shape, x), m.d - x, x - m.d2
    by_steel = limits.n * limits.concrete * above > limits.steel * x
    per_pivot, per_z = 1.0 / where(by_steel, above, x), 1.0 / (m.d - m.d2)
    slope = where(by_steel, limits.steel / limits.n, limits.concrete) * per_pivot
    C, moment = slope * part.first, slope * (part.first * below + part.second)
    F = (moment_about(m, m.d) - moment) * per_z
    F_rate = (moment * per_pivot - slope * (part.area * below + part.first)) * per_z
    T, T_rate = C + F - m.N, slope * part.area - C * per_pivot + F_rate
    top = F_rate * above + maximum(F, 0.0) * (above * per_pivot - 1.0)
    bottom = T_rate * below + maximum(T, 0.0) * (below * per_pivot + 1.0)
    return top * below * below + bottom * above * above, full(NAN)


_find_least = root_finder(_growth, secant=True)


@row_function
def _top_steel_alone(m: Member, limits: Limits, active: Mask) -> tuple[Lanes, State]:
    """The area and state with compression steel at d2 and none at d; NaN if there is no such state.

    Without bars at d the stress there has no limit. So the crack may be wider, or, with the top steel at its limit,
    the plane may tilt past uniform compression until the bottom face is at its own.
    """
    h, end, steel = m.shape.h, full(SQUASH), everywhere(False)
    m = Member(m.shape, m.area, m.centroid, m.d2, m.d2, m.N, m.M, m.paired, everywhere(False))
    past = active & (surplus(m, allowable.state_at(end, m, limits, steel), m.d2) < 0.0)
    m = upside_down(m, past)
    h_per_x = h * (1.0 - limits.steel / (limits.n * limits.concrete)) / m.d2
    low = minimum(where(past, where(h_per_x > 1.0, 1.0 / h_per_x, SQUASH - h_per_x), 1.5 * m.d2 / h), end)
    t = allowable.balance(m, limits, m.d2, full(1.0), steel, end, low, end, active & (low < end))
    top, slope, C, Q, _, sigma_s2 = state = allowable.state_at(t, m, limits, steel)
    found = active & (abs(surplus(m, state, m.d2)) <= 1e-12 * m.N * h) & (C < m.N) & (sigma_s2 > 0.0)
    state = State(where(past, top - slope * h, top), where(past, -slope, slope), C, Q, full(NAN), sigma_s2)
    return where(found, (m.N - C) / sigma_s2, NAN), state


@row_function
def _lighter(m: Member, design: Design, other: Design, rows: Mask) -> Design:
    """`other` in the `rows` where it has less steel, or `design` cannot be built."""
    usable = (design.As >= 0.0) & (design.As2 >= 0.0) & (m.paired | (where(m.flipped, design.As, design.As2) == 0.0))
    total = other.As + other.As2
    better = rows & (total >= 0.0) & ~(usable & (design.As + design.As2 <= total))
    As, As2 = where(better, other.As, design.As), where(better, other.As2, design.As2)
    return Design(As, As2, choose(better, other.state, design.state))


@method(
    "design",
    "least_steel",
    source="Frauenfelder 1942, end of 4; Ehlers in Riepert 1926, table VI",
    inputs=INPUTS,
    outputs=TWO_LAYERS,
    one_of=NEEDS,
)
def least_steel(row: Row) -> tuple[Any, ...]:
    """The least sum of bottom and top steel by allowable stresses.

    Where `steel` needs top steel, a lower stress in the bottom steel deepens the compression zone and often saves more
    at the top than it costs at the bottom. The stress is found at which the sum stops falling.
    """
    status, m = allowable.working_member(row, row.status)
    status, limits = allowable.both_limits(row, status)
    m, active = sagging(m), status == OK
    state, alone, deepest = allowable.steel_governed(m, limits, active)

    doubly, low = active & ~alone & (moment_about(m, m.d) > 0.0), deepest
    single, found = state, everywhere(False)
    if any_(doubly):
        single, found = concrete_at_limit(m, limits, doubly)
        unpulled = doubly & found & (single.C < m.N)
        state, alone, doubly = choose(unpulled, single, state), alone | unpulled, doubly & ~unpulled
        first = maximum(deepest, m.d2)
        x = clip(_find_least((m, limits), first, first, m.d, doubly, full(1e-9)), first, m.d)
        state = choose(doubly, allowable.state_at(x / m.shape.h, m, limits, everywhere(False)), state)
        low = where(doubly & (steel_forces(m, state)[0] < 0.0), x, low)
    design = allowable.reinforce(m, limits, state, alone, low / m.shape.h, active)

    # The sum may fall until one layer is gone, or both.
    zero, inside = full(0.0), active & (m.N > 0.0) & (m.N * m.centroid > m.M)
    design = _lighter(m, design, Design((single.C - m.N) / single.sigma_s, zero, single), doubly & found)
    inside &= (design.As != 0.0) | (design.As2 < 0.0)
    if any_(inside):
        As2, state = _top_steel_alone(m, limits, inside & (m.paired | m.flipped))
        plain, bare = allowable.plain_concrete(m, limits, inside)
        design = _lighter(m, design, Design(zero, where(plain, 0.0, As2), choose(plain, bare, state)), inside)
    return allowable.report(status, m, design)
