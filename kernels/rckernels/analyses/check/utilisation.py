"""The utilisation of a section under N and two moments, with what `design_values` adds to it."""

from collections.abc import Callable
from typing import NamedTuple

from rckernels.analyses.capacity.common import CONCRETE, RUPTURE, STEEL
from rckernels.declaration import Row
from rckernels.mechanics.biaxial.axis import axis_of
from rckernels.mechanics.biaxial.concrete import BLOCK, PARABOLA
from rckernels.mechanics.biaxial.layout import Frame, Layout, extent_of, outer_bars
from rckernels.mechanics.biaxial.search import Found
from rckernels.mechanics.biaxial.surface import NO_DEPTH
from rckernels.mechanics.biaxial.ultimate import Body, State, Ultimate, ultimate
from rckernels.mechanics.least_eccentricity import least_eccentricity
from rckernels.mechanics.strength_reduction import Reduction, axial_cap, phi_at
from rckernels.simd import NAN, Lanes, Mask, any_, choose, full, given, maximum, rarely, row_function, where
from rckernels.status import NO_EQUILIBRIUM, OK, reason

FIRST_FAILURE_UNKNOWN = reason(869, "the first of several failure states was not found")

EC2, ACI = ultimate(PARABOLA), ultimate(BLOCK)

NOTHING = 1e-100
"""A load whose square would be lost."""


class Failing(NamedTuple):
    """The utilisation, which is NaN unless `status` is OK, and the state at the failure load as `check` reports it.

    `eps_t` is `eps_s` also under pure tension.
    """

    utilisation: Lanes
    angle: Lanes
    x: Lanes
    eps_c: Lanes
    eps_s: Lanes
    mode: Lanes
    eps_t: Lanes
    status: Lanes


@row_function
def stretch_of(body: Body, state: State) -> Lanes:
    """The strain of the most stretched bar."""
    return state.plane.kappa * outer_bars(body.layout, state.frame, state.extent)[1] - state.plane.top


def _failing(solver: Ultimate) -> Callable[[Body, Lanes, Lanes, Lanes, Mask], tuple[Failing, Found]]:
    along_ray = solver.along_ray

    @row_function
    def failing(body: Body, N: Lanes, M_lat: Lanes, M: Lanes, active: Mask) -> tuple[Failing, Found]:
        loaded, steel = (abs(M) + abs(M_lat) > NOTHING) | (abs(N) > NOTHING), body.law.steel
        utilisation, state, found = along_ray(body, N, M_lat, M, loaded & active)
        plane, failed, stretch = state.plane, where(given(found.reach), 0.0, NAN), stretch_of(body, state)
        mode = where(state.tears, RUPTURE, where(stretch * steel.Es >= steel.fy, STEEL, CONCRETE))
        strained = where(found.t == NO_DEPTH, NAN, failed)  # pure tension has no strain limit to stop at
        angle, x = axis_of(state.frame, state.extent, plane.top + strained, plane.kappa)
        used = where(loaded, utilisation, 0.0)
        status = where(given(used), OK, where(given(found.t), NO_EQUILIBRIUM, FIRST_FAILURE_UNKNOWN))
        return Failing(used, angle, x, plane.top + strained, stretch + strained, mode + failed, stretch, status), found

    return failing


_ec2_failing, _aci_failing = _failing(EC2), _failing(ACI)


@row_function
def _places_known(row: Row) -> Mask:
    """Whether the inputs say where the bars lie across the width."""
    counted = given(row.side_distance) & given(row.bar_count) & (given(row.bar2_count) | ~(row.As2 > 0.0))
    return counted | given(row.outline_wkt) | (given(row.diameter) & ~(row.As > 0.0))


@row_function
def _free_to_tilt(body: Body, rows: Mask) -> Body:
    s = body.layout
    layout = Layout(s.room, s.corners, s.bars, s.radius, s.inner_radius, s.displace, s.upright & ~rows)
    return Body(layout, body.law, body.concrete, body.steel, body.first, body.tension, body.squash, body.pushed)


@row_function
def ec2_utilisation(
    row: Row, body: Body, r: Reduction, N: Lanes, M_lat: Lanes, M: Lanes, active: Mask
) -> tuple[Failing, Found]:
    """The worst of the load itself and, in each plane in which its eccentricity is below `e_min`, of N alone at that
    distance to either side. What is `Found` belongs to the load itself."""
    zero, one, in_design = full(0.0), full(1.0), active & (row.design_values == 1.0) & (N > 0.0)
    least = least_lat = zero
    if rarely(in_design):
        least = N * least_eccentricity(row, extent_of(body.layout, Frame(zero, one, one, zero)).h)
        least_lat = N * least_eccentricity(row, extent_of(body.layout, Frame(one, zero, zero, -one)).h)
    upright, lateral = in_design & (abs(M) < least), in_design & (abs(M_lat) < least_lat) & _places_known(row)
    worst, own = Failing(zero, zero, zero, zero, zero, zero, zero, zero), Found(zero, zero, zero)
    for k in range(5 if rarely(upright | lateral) else 1):
        rows = active if k == 0 else upright if k < 3 else lateral if k == 3 else lateral & given(row.outline_wkt)
        if k == 0 or any_(rows):
            sign = 1.0 if k % 2 else -1.0
            moments = (M_lat, M) if k == 0 else (zero, sign * least) if k < 3 else (sign * least_lat, zero)
            this, found = _ec2_failing(_free_to_tilt(body, rows & (k >= 3)), N, moments[0], moments[1], rows)
            worse = rows & given(worst.utilisation) & ~(this.utilisation <= worst.utilisation * (1.0 + 1e-9))
            worst, own = (this, found) if k == 0 else (choose(worse, this, worst), own)
    return worst, own


@row_function
def cap_of(row: Row, body: Body) -> Lanes:
    return axial_cap(row, body.law, body.concrete.area, body.steel.area, body.layout.displace)


@row_function
def aci_utilisation(
    row: Row, body: Body, r: Reduction, N: Lanes, M_lat: Lanes, M: Lanes, active: Mask
) -> tuple[Failing, Found]:
    """With `design_values`, on the surface φ (N, M, M_lat) that ends at the cap."""
    f, found = _aci_failing(body, N, M_lat, M, active)
    used, in_design = f.utilisation, row.design_values == 1.0
    if rarely(in_design):
        used = where(in_design & given(used), maximum(N / cap_of(row, body), used / phi_at(r, f.eps_t)), used)
    return Failing(used, f.angle, f.x, f.eps_c, f.eps_s, f.mode, f.eps_t, f.status), found
