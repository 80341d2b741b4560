"""The steel of a given section, with the bottom steel or the concrete at its allowable stress."""

import math
from typing import Any

from rckernels import quantities as q
from rckernels.analyses.design import allowable
from rckernels.analyses.design.allowable import CONCRETE_LIMIT, NEEDS, SETTING, TWO_LAYERS, Limits
from rckernels.analyses.design.layers import SHALLOWEST, State, surplus
from rckernels.analyses.design.member import ANY_MOMENT, OUTLINE, Member, moment_about, sagging
from rckernels.declaration import Row, method
from rckernels.mechanics.rules1925 import SIGMA_C_ALLOW_MISSING, SIGMA_S_ALLOW_MISSING
from rckernels.simd import Mask, any_, choose, everywhere, full, given, minimum, otherwise, row_function, sqrt
from rckernels.status import OK, reason, require

NEEDS_TWO_LAYERS = reason(330, "one layer of steel is not enough")

INPUTS = (q.b, *OUTLINE, *SETTING)


@method(
    "design",
    "steel",
    source="Frauenfelder 1942, (1) to (19); Riepert 1926, IV to VI",
    inputs=INPUTS,
    outputs=TWO_LAYERS,
    one_of=NEEDS,
)
def steel(row: Row) -> tuple[Any, ...]:
    """The steel of a given section by allowable stresses, with top steel only when it is needed.

    The tension steel is at its limit. A compression that is too central for that gets steel at the compressed face
    only, or at both faces, or none; a tension between the layers is shared by the lever rule.
    """
    status, m = allowable.working_member(row, row.status)
    status, limits = allowable.both_limits(row, status)
    m = sagging(m)
    state, alone, deepest = allowable.steel_governed(m, limits, status == OK)
    design = allowable.reinforce(m, limits, state, alone, deepest / m.shape.h, status == OK)
    return allowable.report(status, m, design)


@row_function
def concrete_at_limit(m: Member, limits: Limits, active: Mask) -> tuple[State, Mask]:
    """The state in which the concrete alone has the moment Me at its limit, and the rows that have one with x < d.

    For a rectangle K1 = ξ (1 − ξ/3) / 2, which is Frauenfelder's (31) solved for ξ.
    """
    Me, bare, last = moment_about(m, m.d), everywhere(True), m.d / m.shape.h
    K1 = Me / (limits.concrete * m.shape.b * m.d * m.d)
    t = last * minimum(4.0 * K1 / (1.0 + sqrt(1.0 - (8 / 3) * K1)), 1.0)
    stepped = active & (Me > 0.0) & m.shape.flanged
    if any_(stepped):
        start = minimum(t, last)
        t = allowable.balance(m, limits, m.d, full(-1.0), bare, start, full(SHALLOWEST), last, stepped)
    state = allowable.state_at(t, m, limits, bare)
    return state, (Me > 0.0) & (t < last) & (abs(surplus(m, state, m.d)) <= 1e-11 * Me)


@method(
    "design",
    "concrete_governed",
    source="Frauenfelder 1942, 4 d, (31)",
    inputs=INPUTS,
    outputs=TWO_LAYERS,
    one_of=(ANY_MOMENT, CONCRETE_LIMIT),
    shortcuts=q.FOR_RECTANGLES,
)
def concrete_governed(row: Row) -> tuple[Any, ...]:
    """Tension steel alone, with the concrete at its allowable stress: more steel at a lower stress takes the place of
    compression steel.

    `sigma_s_allow` is optional. Where it is given and would be exceeded, it governs instead.
    """
    status, m = allowable.working_member(row, row.status)
    status, limits = allowable.read_limits(row, status)
    status = require(status, given(limits.concrete), SIGMA_C_ALLOW_MISSING)
    m = sagging(m)
    Me = moment_about(m, m.d)
    status = require(status, given(limits.steel) | (Me != 0.0) | (m.N == 0.0), SIGMA_S_ALLOW_MISSING)
    limits = Limits(limits.n, limits.concrete, otherwise(limits.steel, 1e30))

    state, found = concrete_at_limit(m, limits, status == OK)
    lighter = (Me == 0.0) | (found & (state.sigma_s > limits.steel))
    if any_(lighter):
        state = choose(lighter, allowable.steel_governed(m, limits, lighter & (status == OK))[0], state)
    status = require(status, found | lighter | (state.C < m.N), NEEDS_TWO_LAYERS)

    design = allowable.reinforce(m, limits, state, everywhere(True), m.d / m.shape.h, status == OK)
    status = require(status, (design.As2 == 0.0) & (design.As < math.inf), NEEDS_TWO_LAYERS)
    return allowable.report(status, m, design)
