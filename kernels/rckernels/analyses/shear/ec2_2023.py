"""Shear resistance with and without vertical stirrups by the second generation of Eurocode 2."""

from typing import Any

from rckernels import quantities as q
from rckernels.analyses.shear import codes, shear_span, web
from rckernels.analyses.shear.codes import bond_stress, web_results
from rckernels.analyses.shear.shear_span import SPAN_MISSING, read_web_and_span
from rckernels.declaration import Input, Row, method
from rckernels.mechanics.laws import factored
from rckernels.mechanics.roots import root_finder
from rckernels.simd import (
    Lanes,
    any_,
    cbrt,
    clip,
    full,
    given,
    maximum,
    minimum,
    otherwise,
    rarely,
    row_function,
    sqrt,
    where,
)
from rckernels.status import OK, reason, require

GAMMA_V_MISSING = reason(872, "gamma_c needs gamma_v too; the code's is 1.4")
TOO_FLAT = reason(873, "cot_theta is above the limit for this tension")

_MOST_GAIN = 10.0 ** (1 / 3)
"""From a kvp of 0.1."""


@row_function
def _axial_balance(gain: Lanes, pull: Lanes) -> tuple[Lanes, Lanes]:
    """A force of `gain` times the resistance without N meets (8.27) where gain³ kvp = 1, with kvp = 1 + pull / gain."""
    return gain * gain * (gain + pull) - 1.0, gain * (3.0 * gain + 2.0 * pull)


_find_gain = root_finder(_axial_balance)


@row_function
def _flattest(tension: Lanes, V: Lanes) -> Lanes:
    """cot θmin of 8.2.3 (4) under a shear force V."""
    return where(tension > 0.0, maximum(2.5 - 0.1 * tension / V, 1.0), 2.5)


@method(
    "shear",
    "ec2_2023",
    source="EN 1992-1-1:2023, 8.2.1 to 8.2.3, in the text of its final draft FprEN 1992-1-1:2023",
    inputs=(
        *(q.fy if each.name == "fy" else each for each in shear_span.INPUTS),
        shear_span.a_cs.or_else("M / V; without M, 4 d or more").usually("4 d or more", unless=("M", "e")),
        Input("gamma_v", None, "partial factor for shear without stirrups")
        .or_derived("1; needed with gamma_c")
        .usually(1.0)
        .in_design(1.4),
        web.cot_theta,
    ),
    outputs=codes.OUTPUTS,
    one_of=codes.NEEDS,
)
def ec2_2023(row: Row) -> tuple[Any, ...]:
    """The larger of the concrete's own resistance, from the critical shear crack, and that of a compression field with
    vertical stirrups. A sectional rule: it takes no credit for loads near a support.

    Concrete: 0.66/γV (100 ρ fc ddg/d)^⅓ bw z (8.27), and at least (8.20). Where acs < 4 d, √(acs d/4) stands for d
    (8.29), and N multiplies that by kvp (8.31). Stirrups: the smaller of Asw/s z fywd cot θ (8.42) and
    bw z ν fcd/(cot θ + tan θ) (8.44), with ν = 0.5, fcd = ηcc αcc fc/γc, and cot θ within (8.41).
    """
    status, w, z, span, tension = read_web_and_span(row)
    status = require(status, given(row.gamma_v) | (row.gamma_c == 1.0), GAMMA_V_MISSING)
    status = require(status, given(span) | (tension == 0.0), SPAN_MISSING)
    span = where(given(span), maximum(span, w.d), 4.0 * w.d)  # (8.30)
    roughness = minimum(16.0 + row.aggregate_size * minimum(3600.0 / (w.fc * w.fc), 1.0), 40.0)
    area = w.bw * z / otherwise(row.gamma_v, 1.0)
    V_concrete = 0.66 * cbrt(100.0 * w.rho * w.fc * roughness / minimum(sqrt(0.25 * span * w.d), w.d)) * area
    loaded = (tension != 0.0) & (V_concrete > 0.0) & (status == OK)
    if rarely(loaded):
        pull = tension * w.d / (3.0 * span * V_concrete)
        high = 1.0 - minimum(pull, 0.0)
        gain = _find_gain(pull, high, full(0.0), 2.0 * high, loaded, full(1e-13))
        V_concrete *= where(loaded, minimum(gain, _MOST_GAIN), 1.0)
    V_concrete = maximum(V_concrete, 11.0 * sqrt(w.fc * roughness / (factored(row.fy, row.gamma_s) * w.d)) * area)

    fcd = factored(row.alpha_cc * w.fc, row.gamma_c) * minimum(cbrt(40.0 / w.fc), 1.0)  # (5.3) and (5.4)
    fywd = factored(w.fyw, row.gamma_s)
    struts, ties, V_u = 0.5 * fcd * w.bw * z, w.stirrups * z * fywd, V_concrete
    if any_(w.stirrups > 0.0):
        cot = sqrt(clip(struts / ties - 1.0, 1.0, 6.25))
        if rarely(tension > 0.0):  # the limit under the force ties × cot θ itself
            room = 1.5625 - 0.1 * maximum(tension, 0.0) / ties
            cot = minimum(cot, where(room >= 0.0, 1.25 + sqrt(room), 1.0))
        cot = otherwise(row.cot_theta, cot)
        V_u = where(w.stirrups > 0.0, maximum(cot * minimum(ties, struts / (1.0 + cot * cot)), V_u), V_u)
    V_limit = otherwise(struts * row.cot_theta / (1.0 + row.cot_theta**2), 0.5 * struts)
    status = require(status, ~(row.cot_theta > _flattest(tension, minimum(otherwise(w.V, V_u), V_u))), TOO_FLAT)

    half = 0.5 * struts / w.V  # the flattest strut that carries V has cot θ + tan θ = 2 half
    cot = otherwise(row.cot_theta, minimum(half + sqrt(maximum(half * half - 1.0, 0.0)), _flattest(tension, w.V)))
    results = web_results(w, z, V_u, V_concrete, maximum(V_limit, V_concrete), w.V / (z * fywd * cot))
    return (status,) + results + (0.08 * sqrt(w.fc) * w.bw / w.fyw, bond_stress(row, w, z))  # noqa: RUF005
