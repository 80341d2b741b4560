"""The moment magnifier of ACI 318-19, 6.6.4, for braced columns. The edition of 2014 has the same rules."""

import math
from typing import Any

from rckernels import quantities as q
from rckernels.analyses.slender import column
from rckernels.analyses.slender.column import Column, Plane, read_column, require_one_face
from rckernels.declaration import Output, Row, Shortcut, method
from rckernels.mechanics.aci import concrete_modulus, constant
from rckernels.mechanics.section import BAR_ROOM
from rckernels.quantities import INCH
from rckernels.simd import Lanes, any_, full, maximum, minimum, row_function, scratch, where
from rckernels.status import reason, require

BUCKLES = reason(745, "the column buckles: N reaches 0.75 of the critical load")
MAGNIFIED_TOO_MUCH = reason(747, "second-order effects raise the moment by more than the 40 % that the code allows")
SWAYS = reason(746, "a column that sways (buckling_length above length) is outside this method's scope")


@row_function
def _in_plane(row: Row, status: Lanes, c: Column, p: Plane, E: Lanes) -> tuple[Lanes, Lanes, Lanes, Lanes, Lanes]:
    """The status, the least moment, the design moment, the limit of the slenderness, and δ. `E` is (EI)eff / Ig."""
    ratio = where(p.M > 0.0, p.other / p.M, 1.0)  # the code's −M1/M2
    limit = minimum(34.0 - 12.0 * ratio, 40.0)
    slender = (p.slenderness > limit) & (c.N > 0.0)
    critical, load = math.pi**2 * E * c.area, c.N * p.slenderness**2  # Pc and N, both times λ²
    status = require(status, ~p.sways, SWAYS)
    status = require(status, load < where(slender, 0.75, 1.0) * critical, BUCKLES)
    least = where(slender, c.N * (constant(row, 15.0, 0.6 * INCH) + 0.03 * p.depth), 0.0)
    C_m = where(least > p.M, 1.0, 0.6 + 0.4 * ratio)
    delta = where(slender, maximum(C_m * critical / (critical - load * (4 / 3)), 1.0), 1.0)
    return status, least, p.sign * delta * maximum(least, p.M), limit, delta


_MATERIALS = (
    q.Ec.or_else("from fc"),
    q.lightweight_factor,
    q.aci_units,
    q.design_values.in_design("a magnifier of at most 1.4"),
)


@method(
    "slender",
    "aci",
    source="ACI 318-19 and 318-14, 6.2.5, 6.6.4.4 and 6.6.4.5",
    inputs=(*column.INPUTS, *_MATERIALS),
    outputs=(*column.OUTPUTS, Output("magnifier", None, "δ, the larger of the planes that give a moment")),
    one_of=column.NEEDS,
    shortcuts=(Shortcut("rectangle", (*column.PLAIN, *_MATERIALS)),),
)
def aci(row: Row) -> tuple[Any, ...]:
    """The larger end moment of a braced rectangular or circular column, magnified if the column is slender. A row that
    buckles is refused.

    It is slender above 34 + 12 M1/M2 or 40 (6.2.5.1). Then δ = Cm / (1 − N / 0.75 Pc) ≥ 1, with Cm = 0.6 − 0.4 M1/M2
    and EI = 0.4 Ec Ig / (1 + sustained). M2 is at least N (15 mm + 0.03 h), and where that governs, Cm = 1.
    """
    status, c = read_column(row, scratch(BAR_ROOM))
    status, Ec = concrete_modulus(row, status, c.fc)
    E = 0.4 * Ec / (1.0 + row.sustained)
    status, least, M, limit, delta = _in_plane(row, status, c, c.upright, E)
    status = require_one_face(status, c, least)

    M_lat, limit_lat = full(0.0), full(math.inf)
    if any_(c.lateral):
        status, _, M_lat, limit_lat, delta_lat = _in_plane(row, status, c, c.sideways, E)
        delta = maximum(delta_lat, delta)
    status = require(status, (row.design_values == 0.0) | (delta <= 1.4), MAGNIFIED_TOO_MUCH)
    slenderness, slenderness_lat = c.upright.slenderness, c.sideways.slenderness
    return status, M * (1 / q.KNM), slenderness, limit, slenderness_lat, M_lat * (1 / q.KNM), limit_lat, delta
