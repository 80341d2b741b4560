"""The moment-curvature line with the laws of EC2, up to the failure state of `capacity`."""

import math
from collections.abc import Callable
from typing import Any

from rckernels import quantities as q
from rckernels.analyses.capacity.two_layers import ec2_rectangle
from rckernels.analyses.curvature.balance import Planes, Problem, State, balance
from rckernels.analyses.curvature.common import DUCTILITY, KAPPA_U, LINE, YIELD, write_point
from rckernels.analyses.interaction.methods import POINTS, SHORTCUTS
from rckernels.declaration import Output, Row, method
from rckernels.mechanics.failure import EC2, axial_limits, deepest_bar, failure_path
from rckernels.mechanics.laws import MATERIALS, Law, ec2_law, steel_stress
from rckernels.mechanics.materials import concrete_strengths, mean_tensile_strength
from rckernels.mechanics.section import BAR_ROOM, Section, bar, read_section, steel_area, upside_down
from rckernels.mechanics.shape import gross
from rckernels.mechanics.tee import H_MISSING, Tee
from rckernels.quantities import fct_fl
from rckernels.simd import (
    NAN,
    Lanes,
    any_,
    choose,
    clip,
    everywhere,
    floor,
    full,
    given,
    minimum,
    otherwise,
    row_function,
    scratch,
    sqrt,
    where,
)
from rckernels.simd.variants import varying
from rckernels.status import NO_EQUILIBRIUM, OK, reason, require

NO_END = reason(810, "N at the tensile capacity leaves no failure curvature")
_fail = EC2.solve

INPUTS = (*q.SECTION, *MATERIALS, fct_fl, q.N, q.e.out_of_scope(None), q.hogging, POINTS, q.design_values)
OUTPUTS = (
    *LINE,
    Output("kappa_cr", "curvature", "curvature at cracking", optional=True),
    Output(
        "M_cr",
        "moment",
        "cracking moment; null if N alone cracks the section or it fails first",
        optional=True,
        resistance=True,
    ),
    *YIELD,
    KAPPA_U,
    Output("M_u", "moment", "moment at failure", resistance=True),
    DUCTILITY,
)


@varying
def failure_of(status: Lanes, s: Section, law: Law, N: Lanes) -> tuple[Lanes, State]:
    """In closed form where that holds, as in `capacity`."""
    (d, As), (d2, As2), o = bar(s, 0), bar(s, 1), s.shape
    plain = s.two_layers & (As > 0.0) & (law.steel.eps_su == math.inf) & (status == OK)
    plain &= ~(o.flanged | o.circle | s.displace | s.flipped)
    solved, x, M, _ = ec2_rectangle(Tee(o.b, o.h, o.bw, o.hf, d, As, d2, As2), law, N, plain)
    state, rest = State(law.eps_cu, law.eps_cu / x, M), ~solved & (status == OK)
    if any_(rest):
        status, other = _fail(status, s, law, N, full(NAN), rest)
        state = choose(rest, State(other.top, other.kappa, other.M), state)
    return require(status, state.kappa * s.shape.h < 1e6, NO_END), state


@varying
def problem_of(s: Section, law: Law, N: Lanes, fct: Lanes) -> Problem:
    path = failure_path(s, law)
    tension, squash, _ = axial_limits(s, law, path, gross(s.shape)[0])
    lowest = -where(law.steel.eps_su < math.inf, law.steel.eps_su, law.steel.fy / law.steel.Es)
    lowest = minimum(lowest, -fct * law.eps_c2 / (law.form * law.fc))
    rectangle = ~(s.shape.flanged | s.shape.circle | s.displace) & (law.form == 2.0)
    return Problem(s, law, N, lowest, 1e-11 * (abs(N) - tension) + 2e-15 * squash, rectangle)


@varying
def bars_force(s: Section, law: Law, strain: Lanes) -> Lanes:
    """The compression in all reinforcement under a uniform strain."""
    return steel_area(s) * steel_stress(law.steel, strain)[0]


@varying
def first_to_yield(s: Section, law: Law) -> tuple[Lanes, Lanes]:
    """The depth of the tension steel and the stretch at which it yields; NaN if it breaks first."""
    eps_y = law.steel.fy / law.steel.Es
    return deepest_bar(s), where(law.steel.eps_su <= eps_y * (1.0 + 1e-9), NAN, eps_y)


@row_function
def _landmarks(status: Lanes, p: Problem, fct: Lanes, failure: State) -> tuple[Lanes, State, State, State, Lanes]:
    """The status; the states without curvature, at cracking and at first yield; and the modulus in tension.

    A state that the line does not pass is NaN. A line without a cracking state has no concrete in tension at all.
    """
    s, law, h, steel = p.section, p.law, p.section.shape.h, steel_area(p.section)
    E0, (deepest, eps_y) = law.form * law.fc / law.eps_c2, first_to_yield(s, law)
    eps_ct, concrete = fct / E0, gross(s.shape)[0] - where(s.displace, steel, 0.0)
    whole = (fct > 0.0) & (bars_force(s, law, -eps_ct) - fct * concrete < p.N)
    cracks = whole & (failure.kappa * h - failure.top > eps_ct)
    stretch = failure.kappa * deepest - failure.top
    yields = (stretch >= eps_y) & (bars_force(s, law, -eps_y) < p.N) & (deepest > 0.0)

    mean, absent = p.N / (E0 * concrete + law.steel.Es * steel), State(full(NAN), full(NAN), full(NAN))
    Et, cracking, yielding, state = E0, absent, absent, absent
    for k in range(3):  # one call of `balance` for all three, because each call is compiled apart
        if k == 0:
            planes, wanted = Planes(eps_ct / h, 1.0 / h, Et), cracks
            guess = (mean + eps_ct) * h / (h - s.centroid) - eps_ct
        elif k == 1:
            planes, wanted = Planes(eps_y / deepest, 1.0 / deepest, full(0.0)), yields
            guess = law.eps_cu * (0.2 + 0.5 * eps_y / stretch)
        else:
            planes, wanted, guess = Planes(full(0.0), full(0.0), Et), everywhere(True), mean
        state = balance(p, planes, guess, wanted & (status == OK))
        if k == 0:
            wanted &= (state.top <= law.eps_cu) & (state.kappa < failure.kappa)
            Et, cracking = where(wanted, E0, 0.0), choose(wanted, state, absent)
        elif k == 1:  # under tension the steel may pass its yield strain in the very instant of cracking
            yielding = choose(wanted & ~(state.kappa <= cracking.kappa), state, absent)
        status = require(status, ~wanted | given(state.M), NO_EQUILIBRIUM)
    return status, state, cracking, yielding, Et


@row_function
def _trace(row: Row, status: Lanes, p: Problem, marks: tuple[State, ...], Et: Lanes, sign: Lanes) -> Lanes:
    """Write the points: equal steps of curvature from each of the four `marks` to the next that exists.

    The steps up to first yield are shorter than those after it. Each top strain is guessed from the two before.
    """
    point, cracking, yielding, failure = marks
    last = row.kappa.size - 1
    cracks, yields = given(cracking.kappa), given(yielding.kappa)
    at_crack = where(cracks, clip(floor(last * cracking.kappa / failure.kappa + 0.5), 1.0, last - 2.0), 0.0)
    at_yield = clip(floor(last * sqrt(yielding.kappa / failure.kappa) + 0.5), at_crack + 1.0, last - 1.0)
    at_yield = where(yields, at_yield, 0.0)

    step = rise = full(0.0)
    write_point(row, 0, step, sign * point.M)
    for k in range(1, last):
        fresh = (at_crack == k - 1) | (at_yield == k - 1) | (k == 1)
        if any_(fresh):
            end = choose(k <= at_crack, cracking, choose(k <= at_yield, yielding, failure))
            share = 1.0 / (where(k <= at_crack, at_crack, where(k <= at_yield, at_yield, last)) - (k - 1))
            step = where(fresh, (end.kappa - point.kappa) * share, step)
            rise = where(fresh, (end.top - point.top) * share, rise)
        marked = (at_crack == k) | (at_yield == k)
        planes = Planes(point.kappa + step, full(0.0), where(at_crack < k, 0.0, Et))
        found = balance(p, planes, point.top + rise, (status == OK) & ~marked)
        found = choose(marked, choose(at_crack == k, cracking, yielding), found)
        status = require(status, given(found.M), NO_EQUILIBRIUM)
        point, rise = found, found.top - point.top
        write_point(row, k, sign * point.kappa, sign * point.M)
    write_point(row, last, sign * failure.kappa, sign * failure.M)
    return status


def line_by(read_bars: Callable[..., Any], read_law: Callable[..., Any]) -> Callable[[Row], tuple[Any, ...]]:
    def line(row: Row) -> tuple[Any, ...]:
        """Parabola-rectangle concrete and elastic-plastic steel, from no curvature to the failure state of `capacity`.

        Concrete carries tension, at the parabola's initial modulus, until the tension face reaches `fct_fl`, and none
        from then on: this is the section at a crack, without tension stiffening. The laws hold no memory of unloading.
        """
        status, s = read_bars(row, scratch(BAR_ROOM))
        status, law = read_law(row, status)
        status = require(status, given(row.h) | s.shape.circle, H_MISSING)
        s, sign = upside_down(s, row.hogging == 1.0), where(row.hogging == 1.0, -1.0, 1.0)
        status, failure = failure_of(status, s, law, q.KN * row.N)
        fct = otherwise(row.fct_fl, mean_tensile_strength(concrete_strengths(row, status)[1], ~given(row.fct_fl)))
        p = problem_of(s, law, q.KN * row.N, fct)
        status, straight, cracking, yielding, Et = _landmarks(status, p, fct, failure)
        status = _trace(row, status, p, (straight, cracking, yielding, failure), Et, sign)
        to_kNm = sign * (1 / q.KNM)
        return (
            status,
            sign * cracking.kappa,
            to_kNm * cracking.M,
            sign * yielding.kappa,
            to_kNm * yielding.M,
            sign * failure.kappa,
            to_kNm * failure.M,
            failure.kappa / yielding.kappa,
        )

    return line


ec2 = method(
    "curvature",
    "ec2",
    source="EN 1992-1-1:2004, 3.1.7, 3.2.7 and 6.1",
    inputs=INPUTS,
    outputs=OUTPUTS,
    one_of=(*q.SECTION_NEEDS, ("h", "diameter"), q.ANY_STRENGTH),
    shortcuts=q.also_in_design(SHORTCUTS),
)(line_by(read_section, ec2_law))
