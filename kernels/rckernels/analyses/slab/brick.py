"""Flat floors of bricks, with and without bars in their joints, by part B of the 1925 rules."""

from dataclasses import replace
from typing import Any

import numpy as np

from rckernels import quantities as q
from rckernels.analyses.slab.coefficients import CONTINUITY, ONE_WAY, one_way_moments
from rckernels.analyses.slab.common import LOADS, lx, span_count
from rckernels.analyses.slab.point_load import P
from rckernels.declaration import NOT_NEGATIVE, Input, Output, Row, flag, method
from rckernels.mechanics.rules1925 import BRICK
from rckernels.mechanics.tee import D_EXCEEDS_H
from rckernels.simd import NAN, full, given, maximum, minimum, where
from rckernels.status import reason, require

A_RIBBED_FLOOR = reason(903, "a topping of 50 mm or more makes a ribbed floor")
BRICKS_TOO_HIGH = reason(904, "bricks higher than 200 mm")
BRICK_STRENGTH_MISSING = reason(905, "brick_strength is missing, and there is no topping of 30 mm")
BRICKS_TOO_LOW = reason(906, "bricks lower than 100 mm")
BARS_IN_TOPPING = reason(907, "d does not exceed topping")

_LIMITS = np.array(BRICK)
_LX_MAX = Output("lx_max", "length", "longest span that the rules allow", resistance=True)


@method(
    "slab",
    "brick",
    source="German rules of 1925 for brick floors, § 3, 6, 7, 10 to 13 and 16",
    inputs=(
        lx,
        *LOADS,
        replace(span_count, default=1.0),
        *CONTINUITY,
        flag("restrained", "whether a single span is partly fixed, in masonry or between steel beams"),
        q.h.needed(),
        q.d,
        Input("topping", "length", "thickness of the concrete on the bricks, within h", NOT_NEGATIVE, default=0.0),
        Input("brick_strength", "stress", "strength of the bricks' net section").or_else("needed without a topping"),
        Input(
            "floor_class",
            None,
            "a for loads at rest, b for factories and stairs, c for driveways and heavy machines",
            default=0,
            choices=("a", "b", "c"),
        ),
        flag("roof", "whether it is a roof, which may be 60 mm thick"),
        P.out_of_scope(),
    ),
    outputs=(
        *ONE_WAY[:4],
        Output("sigma_brick_allow", "stress", "allowable compression in bending", resistance=True),
        Output("sigma_bar_allow", "stress", "allowable tension in the bars", resistance=True),
        _LX_MAX,
        Output("size_ratio", "ratio", "the greater of lx / lx_max and the least thickness / h"),
        Output("solid_length", "length", "length of solid concrete on each side of an inner support", optional=True),
    ),
)
def brick(row: Row) -> tuple[Any, ...]:
    """A reinforced brick floor: its moments, allowable stresses and limits of size. One span has p l² / 8, or p l² / 10
    if it is restrained; several have the moments of one_way. It spans at most 27 d and 6.5 m, and is 100 mm thick."""
    status, (end, inner, first_support, inner_support, _) = one_way_moments(row, row.status)
    status = require(status, row.d <= row.h, D_EXCEEDS_H)
    status = require(status, row.topping < 50.0, A_RIBBED_FLOOR)
    status = require(status, row.h - row.topping <= 200.0 + 1e-6, BRICKS_TOO_HIGH)
    single, topped = row.span_count == 1.0, row.topping >= 30.0
    status = require(status, topped | given(row.brick_strength), BRICK_STRENGTH_MISSING)
    end *= where(single & (row.restrained == 1.0), 0.8, 1.0)

    compression, tension = full(NAN), full(NAN)
    for k in range(len(_LIMITS)):
        allowed = where(topped, _LIMITS[k, 0], minimum(_LIMITS[k, 0], row.brick_strength / _LIMITS[k, 1]))
        compression = where(row.floor_class == k, allowed, compression)
        tension = where(row.floor_class == k, _LIMITS[k, 2], tension)

    idle = where(topped, 0.0, row.topping)  # a thinner topping carries nothing
    lx_max = minimum(27.0 * (row.d - idle), 6500.0)
    status = require(status, row.d > row.topping, BARS_IN_TOPPING)
    size = maximum(row.lx / lx_max, where(row.roof == 1.0, 60.0, 100.0) / (row.h - idle))
    solid = where(single, NAN, row.lx * (1 / 6))
    return status, end, inner, first_support, inner_support, compression, tension, lx_max, size, solid


@method(
    "slab",
    "plain_brick",
    source="German rules of 1925 for brick floors, § 19",
    inputs=(
        lx,
        replace(q.h.needed(), meaning="height of the bricks"),
        Input("building", None, "use of the building", choices=("dwelling", "factory")),
    ),
    outputs=(
        _LX_MAX,
        Output("size_ratio", "ratio", "lx / lx_max"),
    ),
)
def plain_brick(row: Row) -> tuple[Any, ...]:
    """A brick floor without bars, whose thrust is taken up. With bricks 100 mm high it spans 1.3 m in a dwelling and
    1 m in a factory, and with bricks of 120 mm, 0.1 m more."""
    lx_max = where(row.building == 0.0, 1300.0, 1000.0) + where(row.h >= 120.0, 100.0, 0.0)
    return require(row.status, row.h >= 100.0, BRICKS_TOO_LOW), lx_max, row.lx / lx_max
