"""The check by today's codes, with the materials and strain limits of `capacity`."""

from typing import Any

from rckernels import quantities as q
from rckernels.analyses.capacity.common import MODES
from rckernels.analyses.check.utilisation import (
    ACI,
    EC2,
    NOTHING,
    Failing,
    aci_utilisation,
    cap_of,
    ec2_utilisation,
    stretch_of,
)
from rckernels.declaration import Output, Row, method
from rckernels.mechanics import least_eccentricity as eccentricity
from rckernels.mechanics import strength_reduction as reduction
from rckernels.mechanics.biaxial import loads
from rckernels.mechanics.biaxial.axis import AXIS_ANGLE
from rckernels.mechanics.biaxial.loads import read_loads
from rckernels.mechanics.biaxial.reading import ROOM, read_layout
from rckernels.mechanics.biaxial.search import Found
from rckernels.mechanics.biaxial.ultimate import Body, body_of, state_at
from rckernels.mechanics.laws import ACI_MATERIALS, MATERIALS, aci_law, ec2_law
from rckernels.mechanics.loads import HOGGING
from rckernels.mechanics.materials import concrete_strengths
from rckernels.mechanics.member import MEMBER_TYPE, is_column
from rckernels.mechanics.strength_reduction import (
    no_reduction,
    phi_at,
    phi_finder,
    read_reduction,
    reported_strain,
    require_ductile,
)
from rckernels.simd import NAN, Lanes, Mask, full, given, rarely, row_function, scratch, where
from rckernels.status import OK

INPUTS = (*q.SECTION, *q.SPREAD, *q.SHAPES, q.N, loads.M, loads.e, q.M_lat, HOGGING)
NEEDS = (*q.LAYOUT_NEEDS, q.ANY_STRENGTH, ("N", "M", "M_lat"))
OUTPUTS = (
    Output("utilisation", "ratio", "load over the failure load, when N, M and M_lat grow together", unbounded=True),
    Output(
        "M_u",
        "moment",
        "failure moment at the given N, in the load's direction; null if there is none",
        optional=True,
        resistance=True,
    ),
    Output("M_lat_u", "moment", "the lateral moment that goes with M_u", optional=True, resistance=True),
    AXIS_ANGLE,
    Output(
        "x_u", "length", "depth of the zero-strain line at the failure load; null under uniform strain", optional=True
    ),
    Output("eps_c_u", "ratio", "strain of the most compressed fibre at the failure load", optional=True),
    Output(
        "eps_s_u", "ratio", "strain of the most stretched bar at the failure load, positive in tension", optional=True
    ),
    Output(
        "mode", None, "the tension steel yields, the concrete crushes before that, or the steel tears", labels=MODES
    ),
)

_ec2_at_force, _aci_at_force = EC2.at_force, ACI.at_force


@row_function
def _direction(M_lat: Lanes, M: Lanes) -> Lanes:
    """M, or for a load without any moment a sagging one."""
    return where(abs(M) + abs(M_lat) > NOTHING, M, 1.0)


@row_function
def _report(status: Lanes, f: Failing, factor: Lanes, M_lat: Lanes, M: Lanes) -> tuple[Any, ...]:
    """The status and the values of `OUTPUTS`. The moments fail at `factor` times their size."""
    status, factor = where(status == OK, f.status, status), factor * (1 / q.KNM)
    return status, f.utilisation, factor * M, factor * M_lat, f.angle, f.x, f.eps_c, f.eps_s, f.mode


@method(
    "check",
    "ec2",
    source="EN 1992-1-1:2004, 3.1.7 and 6.1",
    inputs=(*INPUTS, *MATERIALS, *eccentricity.INPUTS),
    outputs=OUTPUTS,
    one_of=NEEDS,
)
def ec2(row: Row) -> tuple[Any, ...]:
    """Parabola-rectangle concrete and elastic-plastic steel, as in `capacity`, with the axis free to tilt.

    With `design_values`, the utilisation also covers N at the least eccentricity. No slenderness is applied.
    """
    status, s, concrete, steel, _ = read_layout(row, scratch(ROOM))
    status, law = ec2_law(row, status)
    status, N, M_lat, M = read_loads(row, status)
    body = body_of(s, law, concrete, steel)
    failing, found = ec2_utilisation(row, body, no_reduction(), N, M_lat, M, status == OK)
    M = _direction(M_lat, M)
    return _report(status, failing, _ec2_at_force(body, N, M_lat, M, found, status == OK)[0], M_lat, M)


@row_function
def _eps_t_at(problem: tuple[Body, Lanes, Lanes, Found], N: Lanes, active: Mask) -> Lanes:
    """Where the section has no moment at N, it is that of the nearer pole."""
    body, M_lat, M, near = problem
    factor, aim, found = _aci_at_force(body, N, M_lat, M, near, active)
    return where(given(factor), stretch_of(body, state_at(body, aim, found)), where(N < 0.0, 1.0, 0.0))


_find_phi = phi_finder(_eps_t_at)


@method(
    "check",
    "aci",
    source="ACI 318-19, 22.2; with design_values 9.3.3.1, 21.2.2 and 22.4.2, also of ACI 318-14",
    inputs=(*reduction.displacing(INPUTS), *ACI_MATERIALS, *reduction.INPUTS, MEMBER_TYPE),
    outputs=(*OUTPUTS, *reduction.OUTPUTS),
    one_of=NEEDS,
)
def aci(row: Row) -> tuple[Any, ...]:
    """The block 0.85 fc over β1 x, as in `capacity`, with the axis free to tilt. The strength is nominal; with
    `design_values`, the loads are factored ones and `M_u` is φMn.

    `phi` and `eps_t` are then those of `M_u`, or without it those at the failure load.
    """
    status, s, concrete, steel, _ = read_layout(row, scratch(ROOM))
    status, law = aci_law(row, status)
    status, N, M_lat, M = read_loads(row, status)
    body, in_design = body_of(s, law, concrete, steel), row.design_values == 1.0
    status, r = read_reduction(row, status, law, in_design)
    failing, found = aci_utilisation(row, body, r, N, M_lat, M, status == OK)

    M, nominal, active, column = _direction(M_lat, M), N, status == OK, ~in_design
    if rarely(in_design):
        column = is_column(row, concrete_strengths(row, status)[1], concrete.area, N, s.radius > 0.0)
        active &= ~in_design | (cap_of(row, body) * (1.0 + 1e-12) >= N)
        nominal = N / _find_phi((body, M_lat, M, found), r, N, column, active)
    factor, aim, found = _aci_at_force(body, nominal, M_lat, M, found, active)

    phi, eps_t = full(1.0), full(NAN)
    if rarely(in_design):
        eps_t = where(in_design, where(given(factor), stretch_of(body, state_at(body, aim, found)), failing.eps_t), NAN)
        phi = phi_at(r, eps_t)
        status = require_ductile(status, r, eps_t, column)
    return _report(status, failing, phi * factor, M_lat, M) + (phi, reported_strain(eps_t))  # noqa: RUF005
