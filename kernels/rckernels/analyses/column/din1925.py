"""Centrally loaded columns after Riepert VIII and § 14, 18 and 19 of the 1925 rules."""

import math
from dataclasses import replace
from typing import Any

from rckernels import quantities as q
from rckernels.analyses.column.common import (
    ALLOWABLE,
    LOAD,
    OUTLINE,
    OUTLINE_NEEDS,
    allowable_stress,
    buckling_width,
    read_outline,
)
from rckernels.declaration import NOT_NEGATIVE, Input, Output, Row, method
from rckernels.mechanics.bar_layers import bar_diameter
from rckernels.mechanics.materials import modular_ratio
from rckernels.mechanics.rules1925 import TOO_SLENDER, tied_buckling_factor
from rckernels.simd import (
    NAN,
    Lanes,
    Mask,
    any_,
    clip,
    full,
    given,
    item,
    maximum,
    minimum,
    otherwise,
    row_function,
    where,
)
from rckernels.status import reason, require

SPIRAL_INCOMPLETE = reason(403, "a spiral needs core_diameter, spiral_area and spiral_pitch")
CORE_OUTSIDE = reason(404, "core_diameter exceeds the section")
TOO_MUCH_STEEL = reason(405, "As above 3 % of the concrete")
TOO_LITTLE_STEEL = reason(406, "As below the minimum of the 1925 rules")
NEEDS_TOO_MUCH_STEEL = reason(407, "N needs a larger section")
NOTHING_TO_FIND = reason(408, "As is missing")

MOST_STEEL, LEAST_STEEL = 0.03, 0.008
ROUNDING = 1.0 + 1e-12
"""Lets a column that was designed to a limit pass it."""

_ALLOWABLE = ("sigma_c_allow", "column_preset")


def _spiral(name: str, dimension: str, meaning: str) -> Input:
    return Input(name, dimension, meaning, NOT_NEGATIVE).or_else("a tied column")


@row_function
def _longitudinal_steel(row: Row) -> Lanes:
    """The area of all bars, wherever they lie; NaN without `As` or `As_ring`."""
    total = otherwise(row.As, 0.0) + otherwise(row.As2, 0.0) + otherwise(row.As_side, 0.0) + otherwise(row.As_ring, 0.0)
    for k in range(row.As_k.size):
        total += otherwise(item(row.As_k, k), 0.0)
    return where(given(row.As) | given(row.As_ring), total, NAN)


@row_function
def _read_spiral(row: Row, status: Lanes, area: Lanes, width: Lanes) -> tuple[Lanes, Mask, Lanes, Lanes]:
    """The status, the rows whose spiral is close enough to count (§ 14, 11), the core Fk and the spiral as a bar Fs."""
    wound, D = row.spiral_area > 0.0, row.core_diameter
    core, Fs = 0.25 * math.pi * D * D, full(NAN)
    if any_(wound | (row.spiral_pitch > 0.0)):
        complete = given(row.spiral_area) & (D > 0.0) & (row.spiral_pitch > 0.0)
        untouched = (row.spiral_area == 0.0) | ~(wound | (row.spiral_pitch > 0.0))
        status = require(status, complete | untouched, SPIRAL_INCOMPLETE)
        status = require(status, ~wound | ~((core > area) | (width < D)), CORE_OUTSIDE)
        Fs = math.pi * D * row.spiral_area / row.spiral_pitch
    return status, wound & (row.spiral_pitch <= 80.0) & (5.0 * row.spiral_pitch < D), core, Fs


@row_function
def least_steel_ratio(slenderness: Lanes) -> Lanes:
    """§ 14, 11: 0.5 % up to a slenderness of 5, and 0.8 % from 10 on or where it is not known."""
    return otherwise(clip(0.002 + 0.0006 * slenderness, 0.005, LEAST_STEEL), LEAST_STEEL)


@row_function
def _spiral_buckling_factor(slenderness: Lanes) -> Lanes:
    """ω of table III for a spiral column: 1 up to 13, 1.7 at 20, 2.7 at 25."""
    return 1.0 + 0.1 * maximum(slenderness - 13.0, 0.0) + 0.1 * maximum(slenderness - 20.0, 0.0)


@method(
    "column",
    "din1925",
    source="Riepert 1926, VIII (28) to (33), and § 14, 18 and 19 of the 1925 rules",
    inputs=(
        *OUTLINE,
        q.length,
        buckling_width,
        replace(q.As, meaning="area of the longitudinal steel, to which any other layers are added").or_else(
            "only As_req is found"
        ),
        q.As2,
        q.As_k,
        q.As_side,
        q.As_ring,
        _spiral("core_diameter", "length", "diameter of the spiral, through the middle of its wire"),
        _spiral("spiral_area", "area", "area of the spiral's wire"),
        _spiral("spiral_pitch", "length", "pitch of the spiral"),
        bar_diameter.or_else("no tie spacing"),
        LOAD,
        *ALLOWABLE,
        *q.MODULI,
        q.M.out_of_scope(),
        q.e.out_of_scope(),
        q.bw,
        q.hf_bottom.out_of_scope(),
        q.bars_displace.out_of_scope(),
    ),
    outputs=(
        Output("omega", None, "buckling factor on N"),
        Output("sigma_c", "stress", "concrete compression under ω N", optional=True),
        Output("sigma_s", "stress", "steel stress under ω N, negative as it is compression", optional=True),
        Output("N_allow", "force", "allowable load", optional=True, resistance=True),
        Output("As_req", "area", "least longitudinal steel for N; null if the section is too small", optional=True),
        Output("utilisation", "ratio", "N / N_allow", optional=True, needs=_ALLOWABLE),
        Output("slenderness", None, "length / buckling_width", optional=True, needs=("length",)),
        Output("binding", None, "whether the spiral counts", labels=("tied", "spiral"), needs=("spiral_area",)),
        Output(
            "exceptional",
            None,
            "whether it is thinner than 250 mm or more slender than 20, which § 14 allows only as an exception",
            optional=True,
            labels=("no", "yes"),
        ),
        Output("tie_spacing_max", "length", "largest spacing of the ties", optional=True, needs=("bar_diameter",)),
    ),
    one_of=(*OUTLINE_NEEDS, ("As", "As_ring", *_ALLOWABLE), ("As", "As_ring", "N")),
)
def din1925(row: Row) -> tuple[Any, ...]:
    """ω N = σc Fi under central load, with Fi = Ac + n As for a tied column and core + n As + 45 Fs, at most 2 Ac, for
    a spiral one. Valid up to a slenderness of 25 and for 0.8 to 3 % of steel.

    A tied column's least steel falls to 0.5 % at a slenderness of 5, and refers only to the concrete that N needs.
    A spiral that misses a condition of § 14, 11 counts as ties.
    """
    status, area, width, slenderness = read_outline(row, row.status)
    status = require(status, ~(slenderness > 25.0), TOO_SLENDER)
    status, sigma = allowable_stress(row, status)
    status, close, core, Fs = _read_spiral(row, status, area, width)
    steel, n, N = _longitudinal_steel(row), modular_ratio(row), q.KN * row.N
    needed = N / sigma  # the ideal area that N needs before buckling
    status = require(status, given(steel) | given(needed), NOTHING_TO_FIND)
    most = MOST_STEEL * ROUNDING * area
    status = require(status, ~(steel > most), TOO_MUCH_STEEL)

    omega = tied_buckling_factor(slenderness)
    least = least_steel_ratio(slenderness)
    ideal, lean = area + n * steel, steel * ROUNDING < least * area
    As_req = maximum(least * minimum(omega * needed / (1.0 + n * least), area), (omega * needed - area) / n)
    counted = ideal
    if any_(lean):  # only as much concrete counts as has its least steel
        counted = where(lean, steel / least + n * steel, ideal)
        status = require(status, ~lean | (omega * needed <= ROUNDING * counted), TOO_LITTLE_STEEL)

    spiral = close
    if any_(close):
        spiral_omega, confined, spiral_least = (
            _spiral_buckling_factor(slenderness),
            core + 45.0 * Fs,
            LEAST_STEEL * area,
        )
        spiral_least = maximum(Fs * (1 / 3), spiral_least)
        spiral_req = maximum(spiral_least, (spiral_omega * needed - confined) / n)
        As_req = where(close, where(spiral_omega * needed > 2.0 * area, NAN, spiral_req), As_req)
        spiral = close & ~(steel * ROUNDING < spiral_least)
        omega = where(spiral, spiral_omega, omega)
        ideal = where(spiral, minimum(2.0 * area, confined + n * steel), ideal)
        counted = where(spiral, ideal, counted)
    As_req = where(As_req <= most, As_req, NAN)
    status = require(status, given(steel) | given(As_req), NEEDS_TOO_MUCH_STEEL)

    sigma_c, N_allow = omega * N / ideal, sigma * counted / omega
    utilisation = where(N == 0.0, 0.0 * N_allow, N / N_allow)
    exceptional = where((slenderness > 20.0) | (width < 250.0), 1.0, where(given(width), 0.0, NAN))
    ties = where(spiral | ~given(width), NAN, minimum(width, 12.0 * row.bar_diameter))
    binding = where(spiral, 1.0, 0.0)
    N_allow *= 1 / q.KN
    return status, omega, sigma_c, -n * sigma_c, N_allow, As_req, utilisation, slenderness, binding, exceptional, ties
