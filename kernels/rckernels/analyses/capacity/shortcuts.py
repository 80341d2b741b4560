"""The lean kernels of `ec2` and `aci`: a rectangle or tee with two layers.

Whatever they cannot settle is left to the full kernel, and so is every refusal but that of a brittle beam.
"""

from collections.abc import Callable
from typing import Any

from rckernels import quantities as q
from rckernels.analyses.capacity.common import CONCRETE, STEEL, read_loads
from rckernels.analyses.capacity.corners import ec2_by_corners
from rckernels.analyses.capacity.two_layers import aci_two_layers, displaced, ec2_rectangle, squash_load, squash_moment
from rckernels.declaration import Row, Shortcut
from rckernels.mechanics.first_failure import doubts
from rckernels.mechanics.laws import Law, aci_law, ec2_law, steel_stress
from rckernels.mechanics.least_eccentricity import least_eccentricity
from rckernels.mechanics.materials import concrete_strengths
from rckernels.mechanics.member import is_column
from rckernels.mechanics.section import section_of
from rckernels.mechanics.strength_reduction import axial_cap, phi_at, read_reduction, require_ductile
from rckernels.mechanics.tee import Tee, outlined, read_beam, turned_over
from rckernels.simd import NAN, Lanes, any_, choose, everywhere, full, given, maximum, row_function, scratch, where
from rckernels.status import LEFT_OVER, OK, require


@row_function
def _read(row: Row) -> tuple[Lanes, Tee, Lanes, Lanes]:
    """The status, the section, its centroid, and N in kN."""
    status, tee = read_beam(row)
    status, N, _ = read_loads(row, status)
    status = require(status, given(row.d) & (given(row.h) | (N == 0.0)) & (row.hogging == 0.0), LEFT_OVER)
    tee, centroid = outlined(tee)
    return status, tee, centroid, N


@row_function
def _report(status: Lanes, law: Law, N: Lanes, x: Lanes, M: Lanes, sigma_s: Lanes) -> tuple[Any, ...]:
    return status, M * (1 / q.KNM), N, x, sigma_s, where(sigma_s >= law.steel.fy, STEEL, CONCRETE)


@row_function
def _ec2_rectangle(row: Row) -> tuple[Any, ...]:
    status, tee, _, N = _read(row)
    status, law = ec2_law(row, status)
    solved, x, M, sigma_s = ec2_rectangle(tee, law, q.KN * N, status == OK)
    solved &= (row.design_values == 0.0) | (q.KN * N * least_eccentricity(row, tee.h) <= M)
    return _report(require(status, solved, LEFT_OVER), law, N, x, M, sigma_s)


@row_function
def _ec2_two_layers(row: Row) -> tuple[Any, ...]:
    """Also in hogging, or under a load at e whose ray can meet no other failure state."""
    status, s = read_beam(row)
    status, N, e = read_loads(row, status)
    status, law = ec2_law(row, status)
    by_e, hogging = given(e), row.hogging == 1.0
    bending = (N == 0.0) & ~hogging
    sound = (status == OK) & given(s.d) & (given(s.h) | (bending & ~by_e)) & (bending | ~by_e)
    s, centroid = outlined(s)
    hogging |= e * squash_load(s, law) < squash_moment(s, centroid, law)
    if any_(hogging):
        s, centroid, e = turned_over(s, hogging), where(hogging, s.h - centroid, centroid), where(hogging, -e, e)
    solved, state = ec2_by_corners(s, centroid, law, q.KN * N, e, sound)
    if any_(by_e):
        folds, beyond = doubts(section_of(s, centroid, scratch(4)), law, centroid - e, False)
        solved &= ~(by_e & (folds | beyond))
    solved &= (row.design_values == 0.0) | (state.N * least_eccentricity(row, s.h) <= state.M)

    x, deepest = state.top / state.kappa, maximum(where(s.As2 > 0.0, s.d2, 0.0), s.d)
    return (
        require(row.status, solved, LEFT_OVER),
        where(hogging, -state.M, state.M) * (1 / q.KNM),
        where(by_e, state.N * (1 / q.KN), N),
        where(hogging, s.h - x, x),
        steel_stress(law.steel, state.kappa * s.d - state.top)[0],
        where((state.kappa * deepest - state.top) * law.steel.Es >= law.steel.fy, STEEL, CONCRETE),
    )


@row_function
def _aci(row: Row) -> tuple[Any, ...]:
    status, tee, centroid, N = _read(row)
    status, law = aci_law(row, status)
    solved, x, M, sigma_s = aci_two_layers(tee, centroid, law, q.KN * N, status == OK)
    return _report(require(status, solved, LEFT_OVER), law, N, x, M, sigma_s) + (full(1.0), full(NAN))  # noqa: RUF005


@row_function
def _aci_in_design(row: Row) -> tuple[Any, ...]:
    """Under an N, φ must be one of its two ends. They are tried in the order of `phi_finder`."""
    status, s, centroid, N = _read(row)
    status, law = aci_law(row, status)
    in_design, displace, load = row.design_values == 1.0, row.bars_displace == 1.0, q.KN * N
    status, r = read_reduction(row, status, law, in_design)
    area = s.bw * s.h + (s.b - s.bw) * s.hf
    column = is_column(row, concrete_strengths(row, status)[1], area, load, everywhere(False))
    status = require(status, ~in_design | (load <= axial_cap(row, law, area, s.As + s.As2, displace)), LEFT_OVER)

    tried, waiting = where(column & (N > 0.0), r.least, r.most), status == OK
    x = M = sigma_s = phi = eps_t = full(NAN)
    for _ in range(2):
        nominal = load / tried
        lost, lost_moment, certain = displaced(s, centroid, law, nominal)
        solved, depth, moment, stress = aci_two_layers(s, centroid, law, nominal + where(displace, lost, 0.0), waiting)
        strain = law.eps_cu * (s.d / depth - 1.0)
        found = phi_at(r, strain)
        solved &= ~displace | (certain & (law.form * depth < s.d))
        settled, moment = (
            solved & ((N == 0.0) | (abs(found - tried) < 1e-14)),
            moment - where(displace, lost_moment, 0.0),
        )
        state = depth, found * moment, stress, found, strain
        x, M, sigma_s, phi, eps_t = choose(settled, state, (x, M, sigma_s, phi, eps_t))
        tried, waiting = found, solved & ~settled & (found == r.most)
        if not any_(waiting):
            break
    status = require_ductile(require(row.status, given(x), LEFT_OVER), r, eps_t, column)
    return _report(status, law, N, x, M, sigma_s) + (phi, where(in_design, eps_t, NAN))  # noqa: RUF005


_PLAIN, _ANY = (q.fc, q.fy), (*q.STRENGTHS, q.fy, q.fu, q.Es, *q.FACTORS)
EC2_SHORTCUTS = q.also_in_design(
    (
        Shortcut("rectangle", (*q.RECTANGLE, *_PLAIN, q.N), _ec2_rectangle),
        Shortcut("rectangle_of_any_materials", (*q.RECTANGLE, *_ANY, q.N), _ec2_rectangle),
        Shortcut("eccentric_rectangle", (*q.RECTANGLE, *_PLAIN, q.e), _ec2_two_layers),
        Shortcut("tee", (*q.TEE, *_PLAIN, q.N), _ec2_two_layers),
        Shortcut("two_layers", (*q.TEE, *_ANY, q.N, q.e, q.hogging), _ec2_two_layers),
        Shortcut("circle", (q.diameter, q.As_ring, q.ring_diameter, q.ring_bars, *_ANY, q.N, q.e)),
    )
)


def _aci_shortcuts(solve: Callable[[Row], tuple[Any, ...]], sure: bool = False) -> tuple[Shortcut, ...]:
    return (
        Shortcut("rectangle", (*q.RECTANGLE, *_PLAIN, q.N), solve, sure),
        Shortcut("rectangle_in_any_units", (*q.RECTANGLE, *_PLAIN, q.N, q.aci_units), solve, sure),
        Shortcut("tee", (*q.TEE, *_ANY, q.N, q.hogging, q.aci_units), solve, sure),
    )


_ACI_OPTIONS = (q.bars_displace, q.member_type, q.spiral, q.aci_edition)
ACI_SHORTCUTS = (*_aci_shortcuts(_aci), *q.in_design(_aci_shortcuts(_aci_in_design, sure=True), *_ACI_OPTIONS))
