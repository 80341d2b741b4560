"""A block of concrete that is loaded on the middle part of its face."""

from typing import Any

from rckernels import quantities as q
from rckernels.analyses.column.common import ALLOWABLE, LOAD, allowable_stress
from rckernels.declaration import Input, Output, Row, method
from rckernels.mechanics.rules1925 import SIGMA_C_ALLOW_MISSING
from rckernels.simd import cbrt, given, maximum, where
from rckernels.status import reason, require

PLATE_OVERHANGS = reason(894, "the plate is larger than the block")


@method(
    "support",
    "bearing",
    source="German rules of 1925, § 19.2 (26), read as a cube root",
    inputs=(
        Input("block_length", "length", "one side of the block's face"),
        Input("block_width", "length", "its other side"),
        Input("block_height", "length", "height of the block"),
        Input("plate_length", "length", "side of the loaded area along block_length"),
        Input("plate_width", "length", "side of the loaded area along block_width"),
        LOAD,
        *ALLOWABLE,
        *(each.out_of_scope() for each in (q.M, q.M_lat, q.e, q.V)),
    ),
    outputs=(
        Output("N_allow", "force", "allowable load", resistance=True),
        Output("bearing_factor", None, "factor on the allowable stress; 1 for a block that is lower than it is long"),
        Output("sigma_bearing_allow", "stress", "allowable stress under the plate", resistance=True),
        Output("sigma_bearing", "stress", "stress under the plate", optional=True),
        Output("utilisation", "ratio", "N / N_allow", optional=True),
    ),
    one_of=(("sigma_c_allow", "column_preset"),),
)
def bearing(row: Row) -> tuple[Any, ...]:
    """Under a central plate, the allowable stress rises by the cube root of the block's face over the plate's, if the
    block is at least as high as its longer side."""
    fits = (row.plate_length <= row.block_length) & (row.plate_width <= row.block_width)
    status, sigma = allowable_stress(row, require(row.status, fits, PLATE_OVERHANGS))
    status = require(status, given(sigma), SIGMA_C_ALLOW_MISSING)
    plate, high = row.plate_length * row.plate_width, row.block_height >= maximum(row.block_length, row.block_width)
    factor = where(high, cbrt(row.block_length * row.block_width / plate), 1.0)
    N_allow = factor * sigma * plate * (1 / q.KN)
    return status, N_allow, factor, factor * sigma, q.KN * row.N / plate, row.N / N_allow
