"""The crack width by EN 1992-1-1:2004, 7.3.4, with the recommended values."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from rckernels import quantities as q
from rckernels.analyses.crack import service
from rckernels.analyses.crack.service import Face, any_state, bending_state, check_face, face, quick_state, top_is_worse
from rckernels.declaration import NOT_NEGATIVE, Input, Output, Row, Shortcut, between, flag, method
from rckernels.mechanics import lasting_load
from rckernels.mechanics.bar_layers import bar_diameter, bar_spacing
from rckernels.mechanics.biaxial.loads import read_loads
from rckernels.mechanics.elastic import Elastic
from rckernels.mechanics.materials import FC_MISSING, concrete_strengths, estimated_modulus, mean_tensile_strength
from rckernels.mechanics.section import BAR_ROOM
from rckernels.mechanics.tee import Tee, outlined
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
    rarely,
    row_function,
    scratch,
    where,
)
from rckernels.status import require

_OWN = (
    Input("fct_eff", "stress", "tensile strength when the first crack forms", NOT_NEGATIVE).or_else("fctm"),
    Input("kt", None, "0.4 for a lasting load, 0.6 for a short one", between(0, 1), default=0.4),
    Input("crack_limit", "length", "largest crack width allowed", default=0.3),
    flag("precracked", "whether a greater load or a restraint has cracked the section before"),
    lasting_load.creep.or_else("0").usually(0.0),
    lasting_load.sustained,
)
_K1_K4, _K3 = 0.8 * 0.425, 3.4
"""For ribbed bars."""


class Concrete(NamedTuple):
    """`alpha_e` is Es / Ecm. The ratio `n` gives the stresses, and includes creep."""

    fct: Lanes
    alpha_e: Lanes
    n: Lanes


@row_function
def _read(row: Row) -> tuple[Lanes, Concrete, Lanes, Lanes]:
    """The status, concrete, N and M."""
    _, fc, _, _ = concrete_strengths(row, row.status)
    Ec = otherwise(row.Ec, estimated_modulus(fc)) if any_(~given(row.Ec)) else row.Ec
    alpha_e = otherwise(row.Es / Ec, row.modular_ratio)
    n = otherwise(row.modular_ratio, alpha_e * (1.0 + row.sustained * otherwise(row.creep, 0.0)))
    fct = otherwise(row.fct_eff, mean_tensile_strength(fc, ~given(row.fct_eff)))
    status, N, _, M = read_loads(row, require(row.status, given(fct + alpha_e), FC_MISSING))
    return status, Concrete(fct, alpha_e, n), N, M


@row_function
def _cracks(s: Tee, c: Concrete, N: Lanes, M: Lanes) -> Mask:
    """Whether the tension in the uncracked section exceeds fct (7.1 (2))."""
    web, overhang, bottom, top = s.bw * s.h, (s.b - s.bw) * s.hf, c.alpha_e * s.As, c.alpha_e * s.As2
    area = web + overhang + bottom + top
    first = 0.5 * (web * s.h + overhang * s.hf) + bottom * s.d + top * s.d2
    second = (web * s.h**2 + overhang * s.hf**2) * (1 / 3) + bottom * s.d**2 + top * s.d2**2
    M_top = M - N * outlined(s)[1]
    push, slope = M_top * first + N * second, M_top * area + N * first  # both times the determinant
    return maximum(slope * s.h, 0.0) - push > c.fct * (area * second - first * first)


@row_function
def _spread_spacing(f: Face, width: Lanes) -> Lanes:
    """The widest spacing that As can have: in a slab, or in a beam with the same cover at its sides."""
    count = f.As / (0.25 * math.pi * f.diameter**2)
    return maximum((width - 2.0 * f.inset) / maximum(count - 1.0, 1.0), width / count)


@row_function
def _width(row: Row, s: Tee, c: Concrete, f: Face, top: Mask) -> tuple[Lanes, Lanes]:
    """w_k and sr_max at one face."""
    pulled = f.far >= 0.0
    stretched = where(pulled, s.h, s.h * f.near / (f.near - f.far))  # h − x
    depth, k2 = minimum(2.5 * f.inset, stretched * (1 / 3)), full(0.5)
    if rarely(pulled):
        lone = (s.As == 0.0) | (s.As2 == 0.0)  # a single layer serves both faces
        depth = where(pulled, minimum(2.5 * f.inset, 0.5 * s.h) * where(lone, 2.0, 1.0), depth)
        k2 = where(pulled, 0.5 + 0.5 * minimum(f.far, f.near) / maximum(f.far, f.near), k2)
    in_flange = where(top, minimum(depth, s.hf), clip(depth + s.hf - s.h, 0.0, s.hf))
    per_rho = (s.bw * depth + (s.b - s.bw) * in_flange) / f.As

    close, wide = _K3 * f.cover + _K1_K4 * k2 * f.diameter * per_rho, 1.3 * stretched
    reach = 5.0 * (f.cover + 0.5 * f.diameter)
    sr_max = where(f.spacing > reach, wide, close)
    if rarely(~given(f.spacing)):
        doubtful = ~given(f.spacing) & (_spread_spacing(f, where(top, s.b, s.bw)) > reach)
        sr_max = where(doubtful, maximum(close, wide), sr_max)
    stress = maximum(f.sigma_s - row.kt * c.fct * (per_rho + c.alpha_e), 0.6 * f.sigma_s)
    return sr_max * stress * (1.0 / row.Es), sr_max


@row_function
def _report(row: Row, status: Lanes, s: Tee, c: Concrete, state: Elastic, N: Lanes, M: Lanes) -> tuple[Any, ...]:
    top = top_is_worse(s, state)
    f = face(row, s, c.n, state, top)
    cracked = (f.near > 0.0) & ((row.precracked == 1.0) | _cracks(s, c, N, M))
    status = check_face(row, status, f, cracked)
    w_k, sr_max = _width(row, s, c, f, top)
    sigma_s = f.sigma_s
    if rarely(f.far > 0.0):
        other = face(row, s, c.n, state, ~top)
        opens = cracked & (f.far > 0.0) & (other.As > 0.0)
        status = check_face(row, status, other, opens)
        w_other, sr_other = _width(row, s, c, other, ~top)
        wider = opens & (w_other > w_k)
        w_k, sr_max = where(wider, w_other, w_k), where(wider, sr_other, sr_max)
        sigma_s = where(wider, other.sigma_s, sigma_s)
    w_k = where(cracked, w_k, 0.0)
    return status, w_k, where(cracked, sr_max, NAN), where(cracked, sigma_s, 0.0), w_k / row.crack_limit


def _shortcut(name: str, inputs: tuple[Input, ...], state_of: Callable[..., Any]) -> Shortcut:
    @row_function
    def solve(row: Row) -> tuple[Any, ...]:
        status, c, N, M = _read(row)
        status, s, state = state_of(row, status, c.n, N, M)
        return _report(row, status, s, c, state, N, M)

    return Shortcut(name, (*inputs, *_OWN), solve, sure=True)


@method(
    "crack",
    "ec2",
    source="EN 1992-1-1:2004, 7.1, 7.3.2 (3) and 7.3.4",
    inputs=(
        *(each.needed() if each.key in ("b", "h", "d", "As") else each for each in service.SECTION),
        *service.LOADS,
        bar_diameter,
        bar_spacing.or_else("the widest that As and bar_diameter allow"),
        *service.BARS[1:],
        *_OWN,
        *q.STRENGTHS,
        q.Ec.or_else("from fc"),
        q.modular_ratio.or_else("Es / Ec, with creep"),
        q.Es,
        q.fy.or_else("yield is not checked"),
        q.NORMAL_WEIGHT,
        *service.REFUSED,
    ),
    outputs=(
        Output("w_k", "length", "characteristic crack width; 0 if the section does not crack"),
        Output("sr_max", "length", "largest crack spacing; null if the section does not crack", optional=True),
        service.STEEL_STRESS,
        Output("crack_utilisation", "ratio", "w_k / crack_limit"),
    ),
    one_of=(("M", "e", "N"), (*q.ANY_STRENGTH, "fct_eff"), (*q.ANY_STRENGTH, "Ec", "modular_ratio")),
    shortcuts=(_shortcut("bending", service.PLAIN, bending_state), _shortcut("tee", service.FLANGED, quick_state)),
)
def ec2(row: Row) -> tuple[Any, ...]:
    """The largest crack spacing times the mean strain of the steel beyond that of the concrete. Rectangles and tees
    with ribbed bars, under any service M and N.

    w_k = sr_max max(σs − kt fct (1/ρ + αe), 0.6 σs) / Es (7.8, 7.9), with ρ over the effective area of figure 7.1.
    sr_max = 3.4 c + 0.34 k2 φ/ρ (7.11), or 1.3 (h − x) for bars more than 5 (c + φ/2) apart (7.14).
    A section that is wholly in tension has the wider crack of its two faces.
    """
    status, c, N, M = _read(row)
    status, s, state = any_state(row, status, scratch(BAR_ROOM), c.n, N, M)
    return _report(row, status, s, c, state, N, M)
