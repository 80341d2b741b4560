"""The detailing rules of ACI 318-19 and 318-14 for beams, one-way slabs and tied columns without prestress."""

from dataclasses import replace
from typing import Any

from rckernels import quantities as q
from rckernels.analyses.detailing import rules
from rckernels.analyses.detailing.rules import (
    Longitudinal,
    Member,
    Transverse,
    read_member,
    report,
    stirrup_strength,
    thinnest_bar,
)
from rckernels.analyses.shear.web import phi_shear
from rckernels.declaration import Row, Shortcut, method
from rckernels.mechanics import aci as constants
from rckernels.mechanics.aci import ROOT_PSI, block_depth_factor, constant, steel_modulus
from rckernels.mechanics.materials import concrete_strengths, require_steel
from rckernels.mechanics.member import is_2014, is_column
from rckernels.mechanics.section import BAR_ROOM, bar, upside_down
from rckernels.mechanics.shape import turned, zone
from rckernels.mechanics.steel_limits import aci_beam_limits, aci_column_limits
from rckernels.mechanics.web_concrete import (
    aci_concrete_stresses,
    aci_is_shallow,
    aci_least_stirrup_stress,
    aci_stirrup_strength,
    aci_stirrups_from,
)
from rckernels.quantities import INCH
from rckernels.simd import (
    NAN,
    Lanes,
    Mask,
    any_,
    clip,
    full,
    given,
    maximum,
    minimum,
    otherwise,
    row_function,
    scratch,
    sqrt,
    where,
)
from rckernels.status import reason, require

BEAM_IS_COLUMN = reason(755, "N reaches 0.1 fc Ag, which needs member_type column")

_CRUSHING = 0.003


@row_function
def _ductile_steel(row: Row, m: Member, fc: Lanes, older: Mask) -> Lanes:
    """The tension steel that just reaches the strain of 7.3.3.1 and 9.3.3.1 at d: εty + 0.003, or in 2014 0.004."""
    s, Es = upside_down(m.section, m.hogging), steel_modulus(row)
    strain = where(older, 0.004, row.fy / Es + 0.003)
    curvature = (_CRUSHING + strain) / m.d
    block = block_depth_factor(row, fc) * _CRUSHING / curvature
    tension = minimum(Es * strain, row.fy)
    force = 0.85 * fc * zone(s.shape, block).area - m.N + m.As * tension  # the loop takes As out again
    for k in range(s.levels):
        depth, area = bar(s, k)
        stress = clip(Es * (_CRUSHING - curvature * depth), -row.fy, row.fy)
        force += area * (stress - where(depth < block, 0.85 * fc, 0.0))
    return maximum(force / tension, 0.0)


@row_function
def _longitudinal(row: Row, m: Member, fc: Lanes, older: Mask) -> Longitudinal:
    """9.6.1.2, 7.6.1.1, 10.6.1.1, 7.7.2.3 and 25.2."""
    least = aci_beam_limits(row, turned(m.section.shape, m.hogging), m.d, fc, m.slab).least
    in_column = aci_column_limits(row, m.area, m.N)
    return Longitudinal(
        where(m.column, in_column[0], least),
        where(m.column, in_column[1], _ductile_steel(row, m, fc, older)),
        where(m.column, m.steel, m.As),
        minimum(3.0 * row.h, constant(row, 450.0, 18 * INCH)),
        where(m.column, constant(row, 40.0, 1.5 * INCH), constant(row, 25.0, INCH)),
        where(m.column, 1.5, 1.0),
        full(0.0),
    )


@row_function
def _ties(row: Row, m: Member) -> tuple[Lanes, Lanes]:
    """The largest spacing of a column's ties (25.7.2.1), and their least diameter (25.7.2.2) over the given one."""
    least = where(maximum(row.bar2_diameter, row.bar_diameter) > 32.3, 0.5 * INCH, constant(row, 9.5, 0.375 * INCH))
    by_ties = minimum(m.thinnest, 48.0 * otherwise(row.stirrup_diameter, least))
    return minimum(by_ties, 16.0 * thinnest_bar(row)), least / row.stirrup_diameter


@row_function
def _transverse(row: Row, m: Member, fc: Lanes, older: Mask, V: Lanes) -> Transverse:
    """7.6.3.1, 9.6.3, 10.6.2, tables 9.7.6.2.2 and 10.7.6.5.2."""
    d = otherwise(m.d, 0.8 * row.h)
    web, root = row.phi_shear * m.bw * d, sqrt(fc)
    fyw = aci_stirrup_strength(row, stirrup_strength(row))
    axial, exempt = otherwise(m.N / m.area, 0.0), m.slab | aci_is_shallow(row, m.bw, m.section.shape.hf)
    bare, _ = aci_concrete_stresses(row, older, d, m.As / (m.bw * d), fc, axial)
    _, tied = aci_concrete_stresses(row, older, d, full(0.0), fc, axial)  # by (a) of table 22.5.5.1, without ρ
    usual = aci_stirrups_from(row, older, fc, bare)
    by_strength = where(older | (m.As > 0.0), bare, where(m.slab, NAN, usual))
    threshold = web * where(exempt, by_strength, minimum(by_strength, usual))

    much = constant(row, 0.33, 4 * ROOT_PSI) * root
    heavy = (web * (tied + much) < V) | (~given(V) & (row.Asw * fyw > much * m.bw * row.spacing))
    spacing = minimum(0.5 * d, constant(row, 600.0, 24 * INCH)) * where(heavy, 0.5, 1.0)
    least, thinness = aci_least_stirrup_stress(row, fc) * m.bw / fyw, full(NAN)
    if any_(m.column):
        ties, thin = _ties(row, m)
        unsheared = m.column & ~(0.5 * web * bare < V)
        spacing = where(unsheared, ties, where(m.column, minimum(spacing, ties), spacing))
        least, threshold = where(unsheared, 0.0, least), where(m.column, 0.0, threshold)
        thinness = where(m.column, thin, NAN)
    return Transverse(threshold, least, spacing, thinness)


_CHOICES = (replace(phi_shear, default=0.75), q.design_values, q.aci_units)


@method(
    "detailing",
    "aci",
    source="ACI 318-19 and 318-14, chapters 7, 9 and 10, 25.2 and 25.7.2",
    inputs=(
        *rules.INPUTS,
        *rules.BY_CODES,
        constants.Es,
        q.determinate,
        *_CHOICES,
        q.aci_edition,
        q.lightweight_factor,
    ),
    outputs=rules.OUTPUTS,
    one_of=(*rules.NEEDS, q.ANY_STRENGTH),
    shortcuts=(Shortcut("rectangle", (*rules.PLAIN, *_CHOICES)),),
)
def aci(row: Row) -> tuple[Any, ...]:
    """The limits for beams, one-way slabs and tied columns outside seismic frames, with vertical stirrups.

    Beams: max(0.25 √fc, 1.4) bw d/fy, up to the steel that leaves the section tension-controlled; the least stirrups
    above φ 0.083 λ √fc bw d or the φVc of As, if that is less (2014: φVc/2), at most d/2 and 600 mm apart, and half
    that where Vs > 0.33 √fc bw d. Slabs: 0.0018 Ag, and stirrups above φVc. Columns: 1 to 8 %; ties at most 16 bar
    diameters, 48 tie diameters and the least side apart.
    """
    status, m = read_member(row, scratch(BAR_ROOM))
    status, fc, _, _ = concrete_strengths(row, require_steel(row, status))
    status, older = is_2014(row, status)
    status = require(status, m.column | ~is_column(row, fc, m.area, m.N, m.section.shape.circle), BEAM_IS_COLUMN)
    V = q.KN * abs(row.V)
    return report(row, status, m, _longitudinal(row, m, fc, older), _transverse(row, m, fc, older, V), V)
