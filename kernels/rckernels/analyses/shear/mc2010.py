"""Shear resistance by the fib Model Code 2010, in which every share depends on the strain εx at mid-depth."""

import math
from typing import Any, NamedTuple

from rckernels import quantities as q
from rckernels.analyses.shear import codes, shear_span, web
from rckernels.analyses.shear.codes import bond_stress, web_results
from rckernels.analyses.shear.shear_span import SPAN_MISSING, read_web_and_span
from rckernels.declaration import Row, method
from rckernels.mechanics.laws import factored
from rckernels.mechanics.roots import root_finder
from rckernels.simd import (
    Lanes,
    any_,
    cbrt,
    clip,
    cos,
    full,
    given,
    maximum,
    minimum,
    row_function,
    sin,
    sqrt,
    where,
)
from rckernels.status import NO_EQUILIBRIUM, OK, reason, require

NO_TENSION_STEEL = reason(874, "the tension steel is zero, and the strain has no bound")
ES_NOT_STEEL = reason(875, "Es is not that of steel in MPa")


class Field(NamedTuple):
    """A web's compression field. εx = `per_force` V + `from_N` (7.3-16). `concrete` is 0.4 √fc bw z / γc, `struts` is
    ηfc fcd bw z, and `ties` is Asw/s z fywd."""

    per_force: Lanes
    from_N: Lanes
    concrete: Lanes
    struts: Lanes
    ties: Lanes


@row_function
def _strain(f: Field, V: Lanes) -> Lanes:
    return maximum(f.per_force * V + f.from_N, 0.0)


@row_function
def _meeting(f: Field, force: Lanes, growth: float) -> Lanes:
    """The V that equals force / (1 + growth εx)."""
    half, square = 0.5 * (1.0 + growth * f.from_N), growth * f.per_force
    return minimum(force / (half + sqrt(half * half + square * force)), force)


@row_function
def _flattest(strain: Lanes) -> Lanes:
    """cot θmin (7.3-39)."""
    angle = minimum(20.0 + 10000.0 * strain, 45.0) * (math.pi / 180)
    return cos(angle) / sin(angle)


@row_function
def _crushing(f: Field, strain: Lanes, cot: Lanes) -> Lanes:
    """VRd,max (7.3-26), with kε of (7.3-40) and (7.3-41)."""
    softening = maximum(1.2 + 55.0 * (strain + (strain + 0.002) * cot * cot), 1 / 0.65)
    return f.struts * cot / (softening * (1.0 + cot * cot))


@row_function
def _excess(V: Lanes, f: Field) -> tuple[Lanes, Lanes]:
    """V less the resistance with stirrups at the strain from V.

    Where the struts would crush before the stirrups yield, level II steepens them until both happen together. There the
    concrete's share (7.3-43), which falls to 0 as the force nears VRd,max, is gone. So one expression serves both.
    """
    strain, strength = _strain(f, V), f.struts / f.ties
    plain, growing = 1.2 + 55.0 * strain, 55.0 * (strain + 0.002)
    both = (sqrt((plain - growing) ** 2 + 4.0 * growing * strength) - plain - growing) / (2.0 * growing)
    cot = minimum(sqrt(maximum(minimum(both, 0.65 * strength - 1.0), 1.0)), _flattest(strain))
    crushing, concrete = _crushing(f, strain, cot), f.concrete / (1.0 + 1500.0 * strain)
    return V - crushing * minimum((f.ties * cot + concrete) / (crushing + concrete), 1.0), full(1.0)


@row_function
def _spare(cot: Lanes, problem: tuple[Field, Lanes]) -> tuple[Lanes, Lanes]:
    """V less what the struts carry at this angle."""
    f, V = problem
    return V - _crushing(f, _strain(f, V), cot), 0.5 * V


_find_resistance, _find_angle = root_finder(_excess, secant=True), root_finder(_spare, secant=True)


@row_function
def _ties_needed(f: Field, V: Lanes, possible: Lanes) -> Lanes:
    """The `ties` that carry V, if it is at most what is `possible`."""
    strain = _strain(f, V)
    cot = _flattest(strain)
    spare = 1.0 - V / _crushing(f, strain, cot)
    steeper = (spare < 0.0) & (possible >= V)
    if any_(steeper):
        cot = _find_angle((f, V), cot, full(1.0), cot, steeper, full(1e-13))
    return (V - f.concrete / (1.0 + 1500.0 * strain) * maximum(spare, 0.0)) / cot


@method(
    "shear",
    "mc2010",
    source="fib Model Code for Concrete Structures 2010 (2013), 7.3.3.1 to 7.3.3.3",
    inputs=(
        *(q.Es if each.name == "Es" else each for each in shear_span.INPUTS),
        shear_span.a_cs.or_else("M / V"),
        web.cot_theta.out_of_scope(None),
    ),
    outputs=codes.OUTPUTS,
    one_of=(*codes.NEEDS, ("a_cs", "M", "e")),
)
def mc2010(row: Row) -> tuple[Any, ...]:
    """Level of approximation II without stirrups, and III with at least the least vertical ones. A sectional rule: it
    takes no credit for loads near a support.

    Concrete: 0.4/(1 + 1500 εx) 1300/(1000 + kdg z) √fc bw z/γc (7.3-17, 7.3-21), with √fc at most 8 MPa. With stirrups:
    0.4/(1 + 1500 εx) (1 − V/VRd,max) √fc bw z/γc + Asw/s z fywd cot θ at θ = 20° + 10000 εx, or level II where the
    struts crush at that angle. εx = (M/z + V − N/2)/(2 Es As), and not less than 0.
    """
    status, w, z, span, tension = read_web_and_span(row)
    status = require(status, given(span), SPAN_MISSING)
    status = require(status, w.rho > 0.0, NO_TENSION_STEEL)
    status = require(status, row.Es > 1000.0, ES_NOT_STEEL)
    root, fywd, per_stiffness = sqrt(w.fc), factored(w.fyw, row.gamma_s), 0.5 / (row.Es * w.rho * w.bw * w.d)
    f = Field(
        (span / z + 1.0) * per_stiffness,
        0.5 * tension * per_stiffness,
        factored(0.4 * minimum(root, 8.0), row.gamma_c) * w.bw * z,
        factored(row.alpha_cc * w.fc, row.gamma_c) * minimum(cbrt(30.0 / w.fc), 1.0) * w.bw * z,
        w.stirrups * z * fywd,
    )
    grain = maximum(32.0 / (16.0 + where(w.fc > 70.0, 0.0, row.aggregate_size)), 0.75)  # kdg (7.3-20)
    V_concrete = _meeting(f, f.concrete * 1300.0 / (1000.0 + grain * z), 1500.0)
    V_limit = minimum(_meeting(f, 0.5 / 1.31 * f.struts, 110.0 / 1.31), 0.5 * 0.65 * f.struts)  # at 45°

    least, V_u = 0.08 * root * w.bw / w.fyw, V_concrete
    tied = (w.stirrups >= least * (1.0 - 1e-12)) & (status == OK)
    if any_(tied):
        start = clip(2.0 * f.ties, V_concrete, V_limit)
        found = _find_resistance(f, start, full(0.0), 0.5 * f.struts, tied, full(1e-12))
        status = require(status, ~tied | (abs(_excess(found, f)[0]) <= 1e-8 * found), NO_EQUILIBRIUM)
        V_u = where(tied, maximum(found, V_u), V_u)
    needed = least
    if any_(V_concrete < w.V):
        needed = maximum(_ties_needed(f, w.V, V_limit) / (z * fywd), least)
    results = web_results(w, z, V_u, V_concrete, maximum(V_limit, V_concrete), needed)
    return (status,) + results + (least, bond_stress(row, w, z))  # noqa: RUF005
