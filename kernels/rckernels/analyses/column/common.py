"""The outline of a column, and the allowable stress under central load of § 19, table II."""

import math
from dataclasses import replace

import numpy as np

from rckernels import quantities as q
from rckernels.declaration import NOT_NEGATIVE, Input, Row
from rckernels.mechanics.materials import concrete_strengths
from rckernels.mechanics.rules1925 import PRESET_NEEDS_CUBE
from rckernels.simd import NAN, Lanes, any_, given, minimum, otherwise, row_function, where
from rckernels.status import reason, require

AREA_MISSING = reason(400, "b and h, diameter or Ac is missing")
TWO_SHAPES = reason(401, "b and diameter are both given")
WIDTH_MISSING = reason(402, "length needs b and h, diameter or buckling_width")
ONLY_SOLID = reason(409, "a tee (bw) is outside the scope of a column")

# Table II: the cap in kg/cm², and for tested concrete the divisor of its cube strength.
PRESETS = {
    "ordinary": (35, math.nan),
    "high": (45, math.nan),
    "tested": (60, 3),
    "ordinary_bridge": (30, math.nan),
    "high_bridge": (40, math.nan),
    "tested_bridge": (50, 4),
}
_TABLE = np.array([(cap * q.KG_CM2, divisor) for cap, divisor in PRESETS.values()])

OUTLINE = (
    q.b.or_else("diameter or Ac"),
    q.h.or_else("diameter or Ac"),
    q.diameter,
    Input("Ac", "area", "area of the concrete").or_else("from b and h, or diameter"),
)
OUTLINE_NEEDS = (("b", "diameter", "Ac"), ("h", "diameter", "Ac"))
LOAD = replace(q.N, range=NOT_NEGATIVE).or_derived("only N_allow is found")
buckling_width = Input("buckling_width", "length", "width in the direction of buckling").or_else(
    "the least side, or diameter"
)
column_preset = Input("column_preset", None, "allowable stress of § 19, table II", choices=tuple(PRESETS)).or_else(
    "none"
)
ALLOWABLE = (
    q.sigma_c_allow.or_else("from column_preset"),
    column_preset,
    *(each.or_else("a tested preset needs one of the three strengths") for each in q.STRENGTHS),
)
"""As `allowable_stress` takes them."""


@row_function
def allowable_stress(row: Row, status: Lanes) -> tuple[Lanes, Lanes]:
    """The status and the allowable stress: as given, else from table II, else NaN."""
    sigma = row.sigma_c_allow
    if any_(given(row.column_preset)):
        _, _, cube, _ = concrete_strengths(row, status)
        for k in range(len(_TABLE)):
            chosen = row.column_preset == k
            if any_(chosen):
                cap = _TABLE[k, 0] if math.isnan(_TABLE[k, 1]) else minimum(_TABLE[k, 0], cube / _TABLE[k, 1])
                sigma = otherwise(sigma, where(chosen, cap, NAN))
        status = require(status, given(sigma) | ~given(row.column_preset), PRESET_NEEDS_CUBE)
    return status, sigma


@row_function
def read_outline(row: Row, status: Lanes) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """The status, the concrete area, its least width (or NaN) and the slenderness (NaN without `length`)."""
    status = require(status, ~(given(row.b) & given(row.diameter)), TWO_SHAPES)
    status = require(status, ~given(row.bw) | (row.bw == row.b), ONLY_SOLID)
    area = otherwise(row.Ac, otherwise(row.b * row.h, 0.25 * math.pi * row.diameter**2))
    status = require(status, given(area), AREA_MISSING)
    width = where(given(row.b * row.h), minimum(row.b, row.h), row.diameter)
    slenderness = row.length / otherwise(row.buckling_width, width)
    status = require(status, given(slenderness) | ~given(row.length), WIDTH_MISSING)
    return status, area, width, slenderness
