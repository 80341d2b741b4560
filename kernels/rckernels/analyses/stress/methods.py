"""The three ways to find elastic stresses. They differ in which concrete is at work."""

from typing import Any

from rckernels import quantities as q
from rckernels.analyses.stress.report import OUTPUTS, Depths, depths_of, larger, report
from rckernels.analyses.stress.two_layers import two_layers
from rckernels.declaration import Output, Row, Shortcut, method
from rckernels.mechanics import elastic, rules1925
from rckernels.mechanics.elastic import Elastic
from rckernels.mechanics.loads import HOGGING, check_hogging, read_load
from rckernels.mechanics.materials import modular_ratio
from rckernels.mechanics.section import BAR_ROOM, Section, bar, read_section
from rckernels.mechanics.shape import Shape
from rckernels.mechanics.tee import H_MISSING, outlined, read_beam
from rckernels.simd import (
    NAN,
    Lanes,
    Mask,
    choose,
    everywhere,
    full,
    given,
    maximum,
    minimum,
    otherwise,
    row_function,
    scratch,
    where,
)
from rckernels.status import LEFT_OVER, OK, reason, require

NO_STEEL_FOR_WEDGE = reason(100, "no steel on the tension side")
BUCKLING_SHAPE = reason(101, "length needs a rectangle or circle")

INPUTS = (
    *q.SECTION,
    q.M.or_else("N e"),
    q.N,
    q.e.or_else("M is used"),
    HOGGING,
    *q.MODULI,
    *rules1925.ALLOWABLE,
)
NEEDS = (*q.SECTION_NEEDS, ("M", "e"))


@row_function
def read_state(row: Row, status: Lanes) -> tuple[Lanes, Lanes, Lanes, Lanes, tuple[Lanes, Lanes]]:
    """The status, modular ratio, N, M and allowable stresses."""
    status, sigma_c_allow, sigma_s_allow = rules1925.allowable_stresses(row, status)
    status, N, M = read_load(row, status, True)
    return check_hogging(row, status, M), modular_ratio(row), N, M, (sigma_c_allow, sigma_s_allow)


@row_function
def _loads(centroid: Lanes, N: Lanes, M: Lanes) -> tuple[Lanes, Mask]:
    """The moment about the top face, and the rows without load. These get a unit moment, for their z and inertia."""
    unloaded = (M == 0.0) & (N == 0.0)
    return where(unloaded, 1.0, M - N * centroid), unloaded


@row_function
def _cracked(row: Row, status: Lanes, s: Section, n: Lanes, N: Lanes, M: Lanes) -> tuple[Lanes, Elastic, Mask]:
    status = require(status, given(row.h) | s.shape.circle | ((N == 0.0) & (M >= 0.0)), H_MISSING)
    M_top, unloaded = _loads(s.centroid, N, M)
    return status, elastic.cracked(s, n, N, M_top, status == OK), unloaded


@row_function
def _uncracked(s: Section, n: Lanes, N: Lanes, M: Lanes) -> tuple[Elastic, Lanes, Mask]:
    M_top, unloaded = _loads(s.centroid, N, M)
    state = elastic.linear(elastic.whole_part(s, elastic.steel_part(s, n), n), N, M_top)
    z, wedge = elastic.uncracked_arm(s, n, state)
    return Elastic(state.top, state.slope, state.inertia, z), wedge, unloaded


@row_function
def _quickly(row: Row) -> tuple[Any, ...]:
    status, tee = read_beam(row)
    status, n, N, M, limits = read_state(row, status)
    tee, centroid = outlined(tee)
    M_top, unloaded = _loads(centroid, N, M)
    sound = (status == OK) & given(row.d) & (given(row.h) | ((N == 0.0) & (M >= 0.0)))
    solved, state = two_layers(tee, n, N, M_top, sound)
    d2 = where(tee.As2 > 0.0, tee.d2, NAN)
    depths = Depths(tee.h, tee.d, d2, otherwise(d2, tee.d), tee.d)
    return report(require(row.status, solved, LEFT_OVER), depths, n, state, everywhere(False), unloaded, limits)


SHORTCUTS = (
    Shortcut("rectangle", (*q.RECTANGLE, q.M, q.N, q.modular_ratio), _quickly),
    Shortcut("tee", (*q.TEE, q.M, q.N, q.e, q.hogging, *q.MODULI, *rules1925.ALLOWABLE), _quickly),
)


@method(
    "stress",
    "cracked",
    source="Riepert 1926, IV to VI and IX",
    inputs=INPUTS,
    outputs=OUTPUTS,
    one_of=NEEDS,
    shortcuts=SHORTCUTS,
)
def cracked(row: Row) -> tuple[Any, ...]:
    """Plane sections, linear materials and no concrete in tension, solved exactly for any M and N.

    Valid while the stresses are in the linear range, which is for the user to judge: no strength enters.
    """
    status, s = read_section(row, scratch(BAR_ROOM))
    status, n, N, M, limits = read_state(row, status)
    status, state, unloaded = _cracked(row, status, s, n, N, M)
    return report(status, depths_of(s), n, state, everywhere(False), unloaded, limits)


@method(
    "stress",
    "uncracked",
    source="Riepert 1926, IX (34) to (37)",
    inputs=INPUTS,
    outputs=OUTPUTS,
    one_of=(*NEEDS, ("h", "diameter")),
)
def uncracked(row: Row) -> tuple[Any, ...]:
    """The whole transformed section, with concrete in tension: σ = N/A ± M/W.

    Valid until the concrete cracks, which is not checked.
    """
    status, s = read_section(row, scratch(BAR_ROOM))
    status, n, N, M, limits = read_state(row, status)
    status = require(status, given(row.h) | s.shape.circle, H_MISSING)
    state, _, unloaded = _uncracked(s, n, N, M)
    return report(status, depths_of(s), n, state, everywhere(True), unloaded, limits)


@row_function
def _without_web(s: Section, rows: Mask) -> Section:
    o = s.shape
    shape = Shape(o.h, o.b, o.hf, where(rows, 0.0, o.bw), where(rows, 0.0, o.bb), o.hb, o.flanged, o.circle)
    return Section(shape, s.centroid, s.d, s.d2, s.levels, s.room, s.two_layers, s.displace, s.flipped)


@row_function
def _steel_on_tension_side(s: Section, state: Elastic) -> Lanes:
    total = full(0.0)
    for k in range(s.levels):
        depth, area = bar(s, k)
        total += where((depth - s.centroid) * state.slope > 0.0, area, 0.0)
    return total


@method(
    "stress",
    "din1925",
    source="Riepert 1926, V, VI, IX and § 18 of the 1925 rules",
    inputs=(*INPUTS, q.length),
    outputs=(
        *OUTPUTS,
        Output(
            "sigma_s_wedge",
            "stress",
            "steel stress if it alone takes an uncracked column's tension (38)",
            optional=True,
        ),
        Output("omega", None, "buckling factor on N", needs=("length",)),
    ),
    one_of=NEEDS,
)
def din1925(row: Row) -> tuple[Any, ...]:
    """As `cracked`, but a tee in pure bending has no compression in its web, and a column counts as uncracked while
    its tension stays within a fifth of `sigma_c_allow`.

    With `length`, a compressive N is raised by the buckling factor ω (§ 18, 10) and M stays as it is.
    """
    status, s = read_section(row, scratch(BAR_ROOM))
    status, n, _, M, limits = read_state(row, status)
    (sigma_c_allow, sigma_s_allow), outline, column = limits, s.shape, row.N > 0.0
    status = require(status, given(row.h) | outline.circle | ~column, H_MISSING)

    slender = column & given(row.length)
    slenderness = where(slender, row.length / where(outline.circle, outline.h, minimum(outline.b, outline.h)), 0.0)
    status = require(status, ~(slender & outline.flanged), BUCKLING_SHAPE)
    status = require(status, slenderness <= 25.0, rules1925.TOO_SLENDER)
    omega = rules1925.tied_buckling_factor(slenderness)
    N = q.KN * omega * row.N

    beam = (row.N == 0.0) & (M >= 0.0) & (outline.hf > 0.0)
    status, state, unloaded = _cracked(row, status, _without_web(s, beam), n, N, M)

    whole, wedge, _ = _uncracked(s, n, N, M)
    tension = maximum(-whole.top, whole.slope * outline.h - whole.top)
    status = require(status, given(sigma_c_allow) | ~column | (tension <= 0.0), rules1925.SIGMA_C_ALLOW_MISSING)
    counts_whole = column & (tension > 0.0) & (tension <= 0.2 * sigma_c_allow)
    steel = _steel_on_tension_side(s, whole)
    status = require(status, ~counts_whole | (steel > 0.0), NO_STEEL_FOR_WEDGE)
    sigma_s_wedge = where(counts_whole, wedge / steel, NAN)

    state = choose(counts_whole, whole, state)
    results = report(status, depths_of(s), n, state, counts_whole, unloaded, limits)
    return results[:-1] + (larger(results[-1], sigma_s_wedge / sigma_s_allow), sigma_s_wedge, omega)  # noqa: RUF005
