"""The steel that EN 1992-1-1 requires for bending with axial force."""

import math
from typing import Any

from rckernels import quantities as q
from rckernels.analyses.design.layers import (
    SHALLOWEST,
    Design,
    State,
    per_axis,
    sizing,
    surplus,
    uniform_tension,
    upright,
)
from rckernels.analyses.design.member import (
    ANY_MOMENT,
    LOADS,
    MARGIN,
    OUT_OF_SCOPE,
    OUTLINE,
    As2_req,
    As_req,
    Member,
    moment_about,
    read_member,
    sagging,
)
from rckernels.declaration import Input, Output, Row, between, method
from rckernels.mechanics.failure import SQUASH
from rckernels.mechanics.laws import MATERIALS, Law, ec2_law, steel_stress
from rckernels.mechanics.resultants import Plane, parabola_forces
from rckernels.simd import (
    NAN,
    Lanes,
    Mask,
    any_,
    choose,
    everywhere,
    full,
    maximum,
    minimum,
    otherwise,
    row_function,
    sqrt,
    where,
)
from rckernels.status import NO_EQUILIBRIUM, OK, require

xi_max = Input("xi_max", "ratio", "x/d from which on compression steel is added", between(0.05, 0.95)).or_else(
    "where the tension steel just yields"
)


@row_function
def _state_at(t: Lanes, m: Member, law: Law, bare: Mask) -> State:
    """The failure plane of figure 6.1 at the place t."""
    per_x = per_axis(t, m.shape.h)
    top = where(t > 1.0, law.eps_c2 + (SQUASH - t) * (law.eps_cu - law.eps_c2), law.eps_cu)
    kappa = law.eps_cu * per_x
    tears = ~bare & (kappa * m.d - top > law.steel.eps_su)
    if any_(tears):
        top = where(tears, law.steel.eps_su / (per_x * m.d - 1.0), top)
        kappa = where(tears, top * per_x, kappa)
    concrete = parabola_forces(m.shape, law, Plane(top, kappa, full(0.0), full(0.0)))
    sigma_s, sigma_s2 = steel_stress(law.steel, kappa * m.d - top)[0], steel_stress(law.steel, top - kappa * m.d2)[0]
    return State(top, kappa, concrete.N, concrete.Q, sigma_s, sigma_s2)


_balance, _, _reinforce = sizing(_state_at)


@row_function
def _rectangle_axis(m: Member, law: Law, Me: Lanes) -> Lanes:
    """The x of a crushing rectangle, from Me = fc b x (α d − β x); NaN if it cannot have that moment."""
    n = law.form
    per = law.eps_c2 / (law.eps_cu * (n + 1.0) * (n + 2.0))
    alpha, beta = 1.0 - per * (n + 2.0), 0.5 - per * (n + 2.0) * (1.0 - per * (n + 1.0))
    force = law.fc * m.shape.b * alpha * m.d
    return 2.0 * Me / (force + sqrt(force * force - 4.0 * law.fc * m.shape.b * beta * Me))


@row_function
def _within_squash_load(m: Member, law: Law, design: Design) -> Design:
    """Steel at one face that yields after εc2 carries more in a tilted plane than in a uniform one, but `capacity`
    ends at the squash load. Where that governs, the plane is reported as uniform."""
    beyond = MARGIN * m.N - law.fc * m.area
    if not any_(beyond > 0.0):
        return design
    As2 = beyond / steel_stress(law.steel, law.eps_c2)[0]
    short = (design.As == 0.0) & (design.As2 > 0.0) & (As2 > design.As2)
    top, slope, C, Q, sigma_s, sigma_s2 = design.state
    state = State(top, where(short, 0.0, slope), C, Q, sigma_s, sigma_s2)
    return Design(design.As, where(short, As2, design.As2), state)


@method(
    "design",
    "ec2",
    source="EN 1992-1-1:2004, 3.1.7 and 6.1",
    inputs=(q.b, *OUTLINE, *LOADS, *MATERIALS, xi_max, *OUT_OF_SCOPE),
    outputs=(
        As_req,
        As2_req,
        Output("x_u", "length", "depth of the zero-strain line at failure; null under uniform strain", optional=True),
        Output("sigma_s_u", "stress", "steel stress at d at failure, positive in tension", optional=True),
    ),
    one_of=(ANY_MOMENT, q.ANY_STRENGTH),
    shortcuts=q.FOR_RECTANGLES,
)
def ec2(row: Row) -> tuple[Any, ...]:
    """The steel at which `capacity` by `ec2` equals M under N, with top steel only when it is needed.

    Compression steel is added once x/d would pass `xi_max`. Loads of small eccentricity are treated as by `steel`.
    Neither the minimum and maximum areas of section 9 nor a minimum eccentricity are applied.
    """
    status, m = read_member(row, row.status)
    status, law = ec2_law(row, status)
    m, active, steel = sagging(m), status == OK, everywhere(False)
    Me, crushing, per_h = moment_about(m, m.d), law.eps_cu * law.steel.Es, 1.0 / m.shape.h
    last = otherwise(row.xi_max, crushing / (crushing + law.steel.fy)) * m.d * per_h
    t = maximum(minimum(_rectangle_axis(m, law, Me) * per_h, last), SHALLOWEST)

    state, alone, unsolved = uniform_tension(t, t), active, active
    for k in range(2):  # the second round is for a compression zone that is no crushing rectangle
        state = _state_at(t, m, law, steel)
        left = surplus(m, state, m.d)
        alone = (Me > 0.0) & ((t < last) | (left <= 0.0))
        unsolved = active & alone & ~(abs(left) <= (1e-13 if k == 0 else 1e-10) * (Me + state.Q + abs(m.N) * m.d))
        if k == 1 or not any_(unsolved):
            break
        t = where(unsolved, _balance(m, law, m.d, full(-1.0), steel, last, full(SHALLOWEST), last, unsolved), t)
    status = require(status, ~unsolved, NO_EQUILIBRIUM)
    if any_(Me <= 0.0):
        strain = where(law.steel.eps_su < math.inf, law.steel.eps_su, 1e6)
        state = choose(Me <= 0.0, uniform_tension(-strain, steel_stress(law.steel, strain)[0]), state)

    design = _within_squash_load(m, law, _reinforce(m, law, state, alone, last, status == OK))
    status, As, As2, x, sigma_s, _ = upright(status, m, design)
    return status, As, As2, where(As + As2 > 0.0, x, NAN), sigma_s
