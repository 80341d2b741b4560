"""The detailing rules of EN 1992-1-1:2004, sections 8 and 9, with the recommended values."""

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
from rckernels.declaration import Row, Shortcut, method
from rckernels.mechanics.laws import factored
from rckernels.mechanics.materials import STEEL_ONLY, concrete_strengths, require_steel
from rckernels.mechanics.section import BAR_ROOM
from rckernels.mechanics.shape import turned
from rckernels.mechanics.steel_limits import ec2_beam_limits, ec2_column_limits
from rckernels.mechanics.web_concrete import ec2_concrete_stress
from rckernels.simd import NAN, Lanes, any_, full, maximum, minimum, otherwise, row_function, scratch, sqrt, where


@row_function
def _longitudinal(row: Row, m: Member, fc: Lanes) -> Longitudinal:
    """9.2.1.1, 9.3.1.1, 9.5.2 and 8.2. A beam's limit is for each face; bars between the two count for both."""
    least = ec2_beam_limits(row, turned(m.section.shape, m.hogging), m.d, fc, m.slab).least
    in_column, most = ec2_column_limits(row, m.area, m.N)  # one face of a beam may have as much as a column
    least = where(m.column, in_column, least)
    counted = where(m.column, m.steel, m.steel - minimum(row.As, otherwise(row.As2, 0.0)))
    return Longitudinal(least, most, counted, minimum(2.0 * row.h, 250.0), full(20.0), full(1.0), full(0.0))


@row_function
def _transverse(row: Row, m: Member, fc: Lanes) -> Transverse:
    """6.2.1 (4), 9.2.2, 9.3.2 and 9.5.3. Only a slab may do without stirrups."""
    threshold = full(0.0)
    if any_(m.slab):
        web, fcd = m.bw * m.d, factored(row.alpha_cc * fc, row.gamma_c)
        threshold = where(m.slab, ec2_concrete_stress(row, m.d, m.As / web, fc, fcd, m.N / m.area) * web, 0.0)
    least = where(m.column, 0.0, 0.08 * sqrt(fc) * m.bw / stirrup_strength(row))
    spacing, thinness = 0.75 * m.d, full(NAN)
    if any_(m.column):
        spacing = where(m.column, minimum(minimum(m.thinnest, 400.0), 20.0 * thinnest_bar(row)), spacing)
        least_tie = maximum(0.25 * maximum(row.bar2_diameter, row.bar_diameter), 6.0)
        thinness = where(m.column, least_tie / row.stirrup_diameter, NAN)
    return Transverse(threshold, least, spacing, thinness)


_FACTORS = (*q.EC2_FACTORS, q.design_values)


@method(
    "detailing",
    "ec2",
    source="EN 1992-1-1:2004, 6.2.1, 8.2, 9.2.1.1, 9.2.2, 9.3 and 9.5",
    inputs=(*rules.INPUTS, *rules.BY_CODES, STEEL_ONLY, *_FACTORS, q.NORMAL_WEIGHT),
    outputs=rules.OUTPUTS,
    one_of=(*rules.NEEDS, q.ANY_STRENGTH),
    shortcuts=(Shortcut("rectangle", (*rules.PLAIN, *_FACTORS)),),
)
def ec2(row: Row) -> tuple[Any, ...]:
    """The limits of sections 8 and 9 at a section of greatest moment, outside laps, with vertical stirrups.

    Beams and slabs: max(0.26 fctm/fy, 0.0013) bt d (9.1N) to 0.04 Ac; stirrups of 0.08 √fc/fyw (9.5N) at most 0.75 d
    apart (9.6N), in a slab only above VRd,c. Columns: max(0.1 N/fyd, 0.002 Ac) (9.12N) to 0.04 Ac; ties at most 20 bar
    diameters, the least side and 400 mm apart.
    """
    status, m = read_member(row, scratch(BAR_ROOM))
    status, fc, _, _ = concrete_strengths(row, require_steel(row, status))
    return report(row, status, m, _longitudinal(row, m, fc), _transverse(row, m, fc), q.KN * abs(row.V))
