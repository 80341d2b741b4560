"""Capacity by today's codes: any section, under any axial force or eccentricity."""

import math
from collections.abc import Callable
from typing import Any

from rckernels import quantities as q
from rckernels.analyses.capacity import common
from rckernels.analyses.capacity.common import CONCRETE, RUPTURE, STEEL
from rckernels.analyses.capacity.two_layers import aci_two_layers, ec2_two_layers
from rckernels.declaration import Row, method
from rckernels.mechanics.failure import ACI, EC2, Failure, axial_limits, axis_depth, deepest_bar, failure_path
from rckernels.mechanics.laws import MATERIALS, aci_law, ec2_law, steel_stress
from rckernels.mechanics.section import BAR_ROOM, read_section, upside_down
from rckernels.mechanics.shape import gross
from rckernels.mechanics.tee import H_MISSING
from rckernels.simd import NAN, any_, given, maximum, row_function, scratch, where
from rckernels.status import OK, reason, require

LOAD_MISSING = reason(200, "N or e is missing")
BOTH_LOADS = reason(201, "N and e are both given")
HOGGING_WITH_E = reason(202, "hogging is set with e, whose sign decides")

INPUTS = (*q.SECTION, *MATERIALS, common.N, common.e, q.hogging)
NEEDS = (*q.SECTION_NEEDS, q.ANY_STRENGTH)


def _capacity(
    read_law: Callable[..., Any], fast: Callable[..., Any], general: Callable[..., Any]
) -> Callable[..., Any]:
    @row_function
    def capacity(row: Row, room: int) -> tuple[Any, ...]:
        status, s = read_section(row, room)
        status, law = read_law(row, status)
        has_N, has_e, hogging = abs(row.N) < math.inf, abs(row.e) < math.inf, row.hogging == 1.0
        N, e = where(has_N, q.KN * row.N, 0.0), where(has_e, row.e, NAN)
        status = require(status, has_N | has_e | (given(row.N) & given(row.e)), LOAD_MISSING)
        status = require(status, given(row.h) | s.shape.circle | ((N == 0.0) & ~has_e & ~hogging), H_MISSING)
        if any_(has_e):
            status = require(status, ~has_e | (N == 0.0), BOTH_LOADS)
            status = require(status, ~(has_e & hogging), HOGGING_WITH_E)
            _, squash, squash_moment = axial_limits(s, law, failure_path(s, law), gross(s.shape)[0])
            hogging |= e * squash < squash_moment
        if any_(hogging):
            s, e = upside_down(s, hogging), where(hogging, -e, e)

        plain = (
            s.two_layers & (s.shape.hb == 0.0) & (law.steel.eps_su == math.inf) & ~(s.shape.circle | s.displace | has_e)
        )
        solved, state = fast(s, law, N, plain & (status == OK))
        rest = ~solved & (status == OK)
        if any_(rest):
            x = state.top / (state.kappa * s.shape.h)
            status, other, _ = general(status, s, law, N, e, where(plain & (x > 1.0), 2.0 - 1.0 / x, NAN), rest)
            top, kappa = where(rest, other.top, state.top), where(rest, other.kappa, state.kappa)
            state = Failure(where(rest, other.N, state.N), where(rest, other.M, state.M), top, kappa)

        x, stretch = axis_depth(state.top, state.kappa, s.shape.h), state.kappa * deepest_bar(s) - state.top
        mode = where(stretch * law.steel.Es >= law.steel.fy, STEEL, CONCRETE)
        strain = maximum(state.top - state.kappa * s.d, -law.steel.eps_su)  # d may lie below the last bar
        return (
            status,
            where(hogging, -state.M, state.M) * (1 / q.KNM),
            where(has_e, state.N * (1 / q.KN), where(has_N, row.N, 0.0)),
            where(hogging, s.shape.h - x, x),
            where(given(s.d), -steel_stress(law.steel, strain)[0], NAN),
            where(stretch >= law.steel.eps_su * (1.0 - 1e-12), RUPTURE, mode),
        )

    return capacity


_ec2 = _capacity(ec2_law, ec2_two_layers, EC2.solve)
_aci = _capacity(aci_law, aci_two_layers, ACI.solve)


@method(
    "capacity", "ec2", source="EN 1992-1-1:2004, 3.1.7 and 6.1", inputs=INPUTS, outputs=common.OUTPUTS, one_of=NEEDS
)
def ec2(row: Row) -> tuple[Any, ...]:
    """Parabola-rectangle concrete and elastic-plastic steel, for any N from pure tension to the squash load, or an
    eccentricity e.

    Once the whole section is compressed the strain plane turns about (1 − εc2/εcu2) h. The strains and the exponent
    follow table 3.1, held at their C90 values above that. No minimum eccentricity and no slenderness are applied.
    """
    return _ec2(row, scratch(BAR_ROOM))


@method("capacity", "aci", source="ACI 318-19, 22.2", inputs=INPUTS, outputs=common.OUTPUTS, one_of=NEEDS)
def aci(row: Row) -> tuple[Any, ...]:
    """Nominal strength with the block 0.85 fc over β1 x and εcu = 0.003, for any N from pure tension to the squash
    load, or an eccentricity e.

    Neither φ nor the cap of 22.4.2 on the axial load is applied.
    """
    return _aci(row, scratch(BAR_ROOM))
