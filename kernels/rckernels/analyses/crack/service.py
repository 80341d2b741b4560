"""What both codes start from: the cracked section under the service load, seen from a face that is in tension.

There are three ways to its stresses, each for a kernel of its own. The two quick ones leave the rows that they cannot
solve to `any_state`.
"""

from typing import NamedTuple

from rckernels import quantities as q
from rckernels.analyses.stress.two_layers import two_layers
from rckernels.declaration import NOT_NEGATIVE, Input, Output, Row
from rckernels.mechanics import elastic
from rckernels.mechanics.bar_layers import TOP_BARS, bar_diameter, bar_spacing, bars_of
from rckernels.mechanics.biaxial import loads
from rckernels.mechanics.elastic import Elastic
from rckernels.mechanics.loads import HOGGING
from rckernels.mechanics.section import read_section
from rckernels.mechanics.tee import H_MISSING, Tee, cracked_bending, outlined, read_beam, read_tee
from rckernels.simd import NAN, Lanes, Mask, choose, full, given, maximum, otherwise, rarely, row_function, where
from rckernels.status import LEFT_OVER, NO_EQUILIBRIUM, OK, reason, require

NO_BARS_AT_FACE = reason(730, "the cracked face has no steel")
STEEL_YIELDS = reason(731, "the steel yields under this load, which should be a service load")
BAR_OUTSIDE = reason(732, "bar_diameter does not fit between the steel and the face")

_BEYOND = (q.As_k, q.hf_bottom, q.As_ring, q.M_lat)
REFUSED = (*(each.out_of_scope() for each in _BEYOND), q.diameter.out_of_scope(None))
SECTION = tuple(each for each in q.SECTION if each.key not in {refused.key for refused in REFUSED})
LOADS = (loads.M, q.N, loads.e, HOGGING, q.design_values)
"""No factor enters in service, so `design_values` changes nothing."""
cover = Input("cover", "length", "clear cover to the longitudinal bars, not to the stirrups", NOT_NEGATIVE).or_else(
    "what the depth of the steel leaves"
)
BARS = (bar_spacing.or_else("not judged"), *TOP_BARS, cover)
STEEL_STRESS = Output("sigma_s_crack", "stress", "steel stress in the crack; 0 if there is no tension")
PLAIN = (*q.RECTANGLE, q.M, bar_diameter, bar_spacing, cover, q.fc, q.fy, q.Ec, q.modular_ratio, q.design_values)
"""The inputs of the leanest kernel."""
FLANGED = (*PLAIN, *q.TEE, *LOADS, *BARS, *q.STRENGTHS, q.Es)


class Face(NamedTuple):
    """A face with its layer of steel, whose centroid is `inset` from it. Stresses are positive in tension: `sigma_s`
    in the steel, and `near` and `far` at this face and the other, in concrete that would not crack."""

    As: Lanes
    inset: Lanes
    diameter: Lanes
    spacing: Lanes
    cover: Lanes
    sigma_s: Lanes
    near: Lanes
    far: Lanes


@row_function
def bending_state(row: Row, status: Lanes, n: Lanes, N: Lanes, M: Lanes) -> tuple[Lanes, Tee, Elastic]:
    """The status, section and stress plane of a rectangle with two layers in pure bending."""
    section_status, s = read_beam(row)
    hogging, upright = M < 0.0, s
    if rarely(hogging):
        upright = choose(hogging, Tee(s.b, s.h, s.bw, s.hf, s.h - s.d2, s.As2, s.h - s.d, s.As), s)
    x, inertia = cracked_bending(upright, n)
    slope = M / inertia
    state = Elastic(slope * where(hogging, s.h - x, x), slope, inertia, full(NAN))
    return require(status, (section_status == OK) & given(s.h * slope), LEFT_OVER), s, state


@row_function
def quick_state(row: Row, status: Lanes, n: Lanes, N: Lanes, M: Lanes) -> tuple[Lanes, Tee, Elastic]:
    """The same for a rectangle or tee with two layers under any load."""
    section_status, s = read_beam(row)
    status = require(status, section_status == OK, LEFT_OVER)
    s, centroid = outlined(s)
    status = require(status, given(row.d) & (given(row.h) | ((N == 0.0) & (M >= 0.0))), LEFT_OVER)
    solved, state = two_layers(s, n, N, M - N * centroid, status == OK)
    return require(status, solved, LEFT_OVER), s, state


@row_function
def any_state(row: Row, status: Lanes, room: int, n: Lanes, N: Lanes, M: Lanes) -> tuple[Lanes, Tee, Elastic]:
    """The same for any row. Side bars take their share of the load, but are not part of the `Tee`."""
    section_status, section = read_section(row, room)
    status = where(status == OK, section_status, status)
    status = require(status, given(row.h) | ((N == 0.0) & (M >= 0.0)), H_MISSING)
    loaded = (N != 0.0) | (M != 0.0)
    state = elastic.cracked(section, n, N, M - N * section.centroid, loaded & (status == OK))
    state = Elastic(where(loaded, state.top, 0.0), where(loaded, state.slope, 0.0), state.inertia, state.z)
    return require(status, given(state.top), NO_EQUILIBRIUM), outlined(read_tee(row, status)[1])[0], state


@row_function
def top_is_worse(s: Tee, state: Elastic) -> Mask:
    """The rows with more tension at the top face. Under uniform tension, rounding must not choose that one."""
    return state.slope * s.h < -1e-9 * abs(state.top)


@row_function
def face(row: Row, s: Tee, n: Lanes, state: Elastic, top: Mask) -> Face:
    """The bottom face, or the `top` one."""
    at_top, at_bottom = -state.top, state.slope * s.h - state.top
    inset = where(top, s.d2, row.h - s.d)
    diameter, spacing = bars_of(row, top)
    return Face(
        where(top, s.As2, s.As),
        inset,
        diameter,
        spacing,
        otherwise(row.cover, inset - 0.5 * diameter),
        maximum(n * (state.slope * where(top, s.d2, s.d) - state.top), 0.0),
        where(top, at_top, at_bottom),
        where(top, at_bottom, at_top),
    )


@row_function
def check_face(row: Row, status: Lanes, f: Face, cracked: Mask) -> Lanes:
    """The rules hold for elastic bars next to the face that is `cracked`."""
    status = require(status, ~cracked | (f.As > 0.0), NO_BARS_AT_FACE)
    status = require(status, ~(cracked & (f.cover < 0.0)), BAR_OUTSIDE)
    return require(status, ~(cracked & (f.sigma_s > row.fy)), STEEL_YIELDS)
