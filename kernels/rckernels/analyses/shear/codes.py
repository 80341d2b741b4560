"""Shear resistance with and without stirrups, by EN 1992-1-1:2004, 6.2, and by ACI 318, 22.5."""

from typing import Any, NamedTuple

from rckernels import quantities as q
from rckernels.analyses.shear import web
from rckernels.analyses.shear.web import (
    ARM_EXCEEDS_D,
    inclination,
    inclined_gain,
    over_inclination,
    read_hogging,
    read_stirrups,
    verdict,
)
from rckernels.declaration import Output, Row, Shortcut, method
from rckernels.mechanics.aci import ROOT_PSI, constant
from rckernels.mechanics.laws import factored, parabola_constants
from rckernels.mechanics.loads import read_load
from rckernels.mechanics.materials import STEEL_ONLY, concrete_strengths, require_steel
from rckernels.mechanics.member import MEMBER_TYPE, SLAB, is_2014, is_column
from rckernels.mechanics.tee import BW_EXCEEDS_B, BW_MISSING, D_EXCEEDS_H, H_MISSING, read_flange
from rckernels.mechanics.web_concrete import (
    aci_concrete_stresses,
    aci_is_shallow,
    aci_least_stirrup_stress,
    aci_stirrup_strength,
    aci_stirrups_from,
    ec2_concrete_stress,
    ec2_strut_strength,
)
from rckernels.simd import (
    NAN,
    Lanes,
    Mask,
    any_,
    clip,
    everywhere,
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
from rckernels.status import reason, require

WIDTH_MISSING = reason(470, "b or bw is missing")
FYW_MISSING = reason(471, "fyw is missing or zero")
CRUSHED_BY_N = reason(472, "N crushes the concrete")
TOO_STRONG = reason(473, "fc above 125 MPa is outside this method's scope")
STEEL_MISSING = reason(474, "As is missing for the 2019 edition")

INPUTS = (
    q.b.or_else("bw"),
    q.h,
    q.bw.or_else("b"),
    q.hf,
    q.d,
    q.As,
    q.d2,
    q.As2,
    q.As_side.gained("N"),
    *web.INPUTS,
    web.VERTICAL_STIRRUPS,
    web.bar_perimeter,
    q.N,
    q.e.or_else("M is used").gained("N"),
    *q.STRENGTHS,
    web.fyw,
    q.fy.or_else("needed for stirrups without fyw, and for bars to relieve the struts of N"),
    STEEL_ONLY,
)
_INCLINED = tuple(web.stirrup_angle if each is web.VERTICAL_STIRRUPS else each for each in INPUTS)
REFUSED = tuple(each.out_of_scope() for each in (web.As_bent, q.As_k, q.hf_bottom, q.As_ring))
OUTPUTS = (
    *web.OUTPUTS,
    Output("Asw_s_min", "area_per_length", "the code's least Asw / spacing in a beam", optional=True),
    Output("tau_bond", "stress", "bond stress V / (bar_perimeter z)", optional=True, needs=("bar_perimeter",)),
)
NEEDS = (("b", "bw"), q.ANY_STRENGTH)


class Web(NamedTuple):
    """`rho` is the tension steel over bw d and `stirrups` is Asw / spacing. `axial` is N and `bars` all longitudinal
    steel, both over the gross area. V is in N."""

    bw: Lanes
    d: Lanes
    rho: Lanes
    stirrups: Lanes
    fc: Lanes
    fyw: Lanes
    axial: Lanes
    bars: Lanes
    V: Lanes


@row_function
def read_web(row: Row) -> tuple[Lanes, Web]:
    bw, fyw = otherwise(row.bw, row.b), otherwise(row.fyw, row.fy)
    status = require(row.status, given(bw), WIDTH_MISSING)
    status = require(status, given(row.bw) | ~(row.hf > 0.0), BW_MISSING)
    status = require(status, ~(row.bw > row.b), BW_EXCEEDS_B)
    status = require(status, ~(row.d > row.h), D_EXCEEDS_H)
    status, N, M = read_load(row, require_steel(row, status), False)
    status, hogging = read_hogging(row, status, M)
    status, stirrups = read_stirrups(row, status)
    status = require(status, (stirrups == 0.0) | (fyw > 0.0), FYW_MISSING)
    status, fc, _, _ = concrete_strengths(row, status)
    axial, bars, loaded = full(0.0), full(0.0), N != 0.0
    if any_(loaded):
        flange_status, _, hf = read_flange(row, status)
        status = require(where(loaded, flange_status, status), ~loaded | given(row.h), H_MISSING)
        per_area = where(loaded, 1.0 / (bw * row.h + otherwise(row.b - bw, 0.0) * hf), 0.0)
        axial = N * per_area
        bars = (otherwise(row.As, 0.0) + otherwise(row.As2, 0.0) + otherwise(row.As_side, 0.0)) * per_area
    d = where(hogging, row.h - row.d2, row.d)
    rho = where(hogging, row.As2, row.As) / (bw * d)
    return status, Web(bw, d, rho, stirrups, fc, where(fyw > 0.0, fyw, NAN), axial, bars, q.KN * abs(row.V))


@row_function
def _squash_stress(row: Row, w: Web, fc: Lanes, strain: Lanes | float) -> Lanes:
    """The squash load over the gross area: the concrete at `fc`, and the bars at a uniform strain or at fy."""
    return fc + w.bars * minimum(factored(row.fy, row.gamma_s), 200000.0 * strain)


@row_function
def web_results(w: Web, arm: Lanes, V_u: Lanes, V_concrete: Lanes, V_limit: Lanes, needed: Lanes) -> tuple[Any, ...]:
    """The values of `web.OUTPUTS`. A web that tension leaves without resistance has an infinite utilisation."""
    Asw_s_req, web_steel = verdict(w.V, V_concrete, V_limit, needed)
    forces = V_u * (1 / q.KN), V_concrete * (1 / q.KN), V_limit * (1 / q.KN)
    return (w.V / (w.bw * arm),) + forces + (Asw_s_req, web_steel, where(w.V == 0.0, 0.0, w.V / V_u))  # noqa: RUF005


@row_function
def bond_stress(row: Row, w: Web, z: Lanes) -> Lanes:
    """The change of the bars' force along the beam, over their perimeter. Neither code sets a limit on it."""
    return w.V / (row.bar_perimeter * z) if any_(given(row.bar_perimeter)) else full(NAN)


@method(
    "shear",
    "ec2",
    source="EN 1992-1-1:2004, 6.2.2, 6.2.3 and 9.2.2",
    inputs=(
        *_INCLINED,
        *q.EC2_FACTORS,
        q.design_values,
        web.lever_arm.or_else("0.9 d"),
        web.cot_theta,
        *REFUSED,
    ),
    outputs=OUTPUTS,
    one_of=NEEDS,
    shortcuts=[Shortcut("beam", (q.b, q.h, q.d, q.As, *web.INPUTS, q.fc, q.fy, *q.EC2_FACTORS, q.design_values))],
)
def ec2(row: Row) -> tuple[Any, ...]:
    """The larger of the concrete's own resistance and that of a truss with stirrups, with the recommended
    values. A sectional rule: it takes no credit for loads near a support.

    Concrete: (0.18/γc k (100 ρ fc)^⅓ + 0.15 σcp) bw d (6.2), within (6.3N) and (6.5). Truss: the smaller of
    Asw/s z fywd cot θ (6.8) and αcw bw z ν fcd/(cot θ + tan θ) (6.9). αcw is 1, or (6.11cN) where that is less,
    with the concrete's share of N. Stirrups at the angle α follow (6.13) and (6.14).
    """
    status, w = read_web(row)
    status = require(status, ~(row.lever_arm > w.d), ARM_EXCEEDS_D)
    status = require(status, ~(w.fc > 125.0), TOO_STRONG)  # where ν fc starts to fall
    fcd, fywd, root = factored(row.alpha_cc * w.fc, row.gamma_c), factored(w.fyw, row.gamma_s), sqrt(w.fc)
    strut = ec2_strut_strength(w.fc, fcd)
    V_concrete = ec2_concrete_stress(row, w.d, w.rho, w.fc, fcd, w.axial) * w.bw * w.d
    if any_(w.axial > 0.6 * fcd):
        squash = _squash_stress(row, w, fcd, parabola_constants(w.fc)[0])
        status = require(status, w.axial <= squash, CRUSHED_BY_N)
        strut *= clip(2.5 * (1.0 - w.axial / where(given(row.fy), squash, fcd)), 0.0, 1.0)

    z, (sine, lean) = otherwise(row.lever_arm, 0.9 * w.d), inclination(row)
    struts, ties, V_u = w.bw * z * strut, w.stirrups * sine * z * fywd, V_concrete
    # At the most favourable angle, the struts govern only if it is 45°.
    at_angle = 0.5 * struts
    if any_(given(row.cot_theta)):
        at_angle = otherwise(struts / (1.0 + row.cot_theta**2), at_angle)
    V_limit = at_angle * (otherwise(row.cot_theta, 1.0) + lean)
    if any_(w.stirrups > 0.0):
        cot = otherwise(row.cot_theta, sqrt(clip(struts / ties - 1.0, 1.0, 6.25)))
        V_u = where(w.stirrups > 0.0, maximum((cot + lean) * minimum(ties, at_angle), V_u), V_u)

    half = 0.5 * struts / w.V  # the flattest strut that carries V has 1 + cot² θ = 2 half (cot θ + cot α)
    cot = otherwise(row.cot_theta, minimum(half + sqrt(maximum(half * (half + 2.0 * lean) - 1.0, 0.0)), 2.5))
    results = web_results(w, z, V_u, V_concrete, maximum(V_limit, V_concrete), w.V / (z * fywd * (cot + lean) * sine))
    return (status,) + results + (0.08 * root * w.bw * sine / w.fyw, bond_stress(row, w, z))  # noqa: RUF005


@row_function
def _allowed_without_stirrups(row: Row, w: Web, older: Mask, fc: Lanes, bare: Lanes) -> Lanes:
    """The stress above which a slab (7.6.3.1), a beam (9.6.3.1) or a column (10.6.2.1) needs the least stirrups."""
    exempt = (row.member_type == SLAB) | aci_is_shallow(row, w.bw, where(w.bw < row.b, row.hf, 0.0))
    in_beam = where(exempt, bare, aci_stirrups_from(row, older, fc, bare))
    return where(is_column(row, w.fc, full(1.0), w.axial, everywhere(False)), 0.5 * bare, in_beam)


@method(
    "shear",
    "aci",
    source="ACI 318-19 and 318-14, 22.5 and 9.6.3",
    inputs=(
        *(each.or_derived("not needed by the 2014 edition") if each is q.As else each for each in _INCLINED),
        web.phi_shear.in_design(0.75),
        *q.FACTORS,
        q.design_values.in_design("the least stirrups of 9.6.3.1"),
        MEMBER_TYPE,
        q.lightweight_factor,
        q.aci_edition,
        q.aci_units,
        *REFUSED,
    ),
    outputs=OUTPUTS,
    one_of=(*NEEDS, ("As", "aci_edition")),
)
def aci(row: Row) -> tuple[Any, ...]:
    """The sum of the concrete's share and that of stirrups. A sectional rule: the code does not allow it for
    deep beams.

    2019 (table 22.5.5.1): vc = 0.66 λs ρ^⅓ √fc + N/(6 Ag); with the least stirrups, λs = 1 and 0.17 √fc may stand for
    the first term. 2014: vc = 0.17 √fc (1 + N/(14 Ag)), with 3.5 for 14 in tension. Without the least stirrups √fc
    is at most 8.3 MPa. Stirrups add Asw fyw (sin α + cos α) d/s, with fyw at most 420 MPa, up to 0.66 √fc bw d.
    These are the SI constants; `aci_units` selects the inch-pound ones. `lightweight_factor` multiplies √fc in vc.
    With `design_values`, a web without the least stirrups carries only the force from which the code asks for them.
    """
    status, w = read_web(row)
    status, older = is_2014(row, status)
    status = require(status, older | given(w.rho), STEEL_MISSING)
    fc = factored(row.alpha_cc * w.fc, row.gamma_c)
    fyw = factored(aci_stirrup_strength(row, w.fyw), row.gamma_s)
    if any_(w.axial > fc):
        status = require(status, w.axial <= _squash_stress(row, w, fc, 0.003), CRUSHED_BY_N)
    area, most = row.phi_shear * w.bw * w.d, constant(row, 0.66, 8 * ROOT_PSI) * sqrt(fc)
    bare, tied = aci_concrete_stresses(row, older, w.d, w.rho, fc, w.axial)
    least, steel = aci_least_stirrup_stress(row, fc), where(w.stirrups > 0.0, w.stirrups * fyw / w.bw, 0.0)
    gain = inclined_gain(row)
    by_stirrups = minimum(gain * steel, most)
    scanty = bare + by_stirrups  # with less than the least stirrups
    if rarely(row.design_values == 1.0):
        allowed = where(row.design_values == 1.0, _allowed_without_stirrups(row, w, older, fc, bare), NAN)
        bare, scanty = minimum(allowed, bare), minimum(allowed, scanty)

    per_stress = w.bw / fyw  # Asw / spacing for each MPa of shear stress
    v_u = where(steel >= least * (1.0 - 1e-12), tied + by_stirrups, scanty)
    needed = maximum(over_inclination(row, w.V / area - tied, gain), least) * per_stress
    results = web_results(w, w.d, v_u * area, bare * area, (tied + most) * area, needed)
    return (status,) + results + (least * per_stress, bond_stress(row, w, 0.9 * w.d))  # noqa: RUF005
