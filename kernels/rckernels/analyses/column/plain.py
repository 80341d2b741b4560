"""Piers without steel, by § 4 of the 1925 rules for plain concrete."""

from typing import Any

from rckernels import quantities as q
from rckernels.analyses.column.common import LOAD, OUTLINE, OUTLINE_NEEDS, buckling_width, column_preset, read_outline
from rckernels.declaration import Input, Output, Row, method
from rckernels.mechanics.loads import read_load
from rckernels.mechanics.materials import concrete_strengths
from rckernels.simd import Lanes, clip, given, maximum, minimum, otherwise, row_function, where
from rckernels.status import NO_EQUILIBRIUM, reason, require

TOO_SLENDER = reason(910, "slenderness above 10")
NO_STRENGTH = reason(911, "sigma_c_allow or fc_cube is missing")
ONLY_RECTANGLES = reason(912, "an eccentric pier needs b and h, without Ac")
MOMENT_NEEDS_N = reason(913, "M needs N")

CAP = 50 * q.KG_CM2
TENSION_SHARE = 1 / 20


@row_function
def _reduction(slenderness: Lanes) -> Lanes:
    """1 up to a slenderness of 1, ½ at 5 and ¼ at 10."""
    return 1.0 - 0.125 * clip(slenderness - 1.0, 0.0, 4.0) - 0.05 * maximum(slenderness - 5.0, 0.0)


@method(
    "column",
    "plain",
    source="German rules of 1925 for plain concrete, § 4; Riepert 1926, VIII",
    inputs=(
        *OUTLINE,
        q.length.needed(),
        buckling_width,
        LOAD,
        q.M.or_else("e, or a central load"),
        q.e.or_else("M, or a central load"),
        q.sigma_c_allow.or_else("fc_cube / 5, at most 50 kg/cm²"),
        *(each.or_else("without sigma_c_allow, one of the three strengths is needed") for each in q.STRENGTHS),
        Input("fc_cube_placed", "stress", "cube strength of soft or poured concrete as it is placed").or_else(
            "earth-moist concrete"
        ),
        q.bw,
        column_preset.out_of_scope(None),
        *(each.out_of_scope() for each in (q.As, q.As2, q.As_k, q.As_side, q.As_ring, q.hf_bottom)),
    ),
    outputs=(
        Output("slenderness", None, "length / buckling_width"),
        Output("sigma_c_reduced", "stress", "allowable compression at this slenderness", resistance=True),
        Output("sigma_c", "stress", "greatest compression, with no tension in the concrete", optional=True),
        Output("sigma_t", "stress", "greatest tension of the uncracked section", optional=True),
        Output("N_allow", "force", "allowable load at the same eccentricity", resistance=True),
        Output("utilisation", "ratio", "N / N_allow", optional=True),
    ),
    one_of=(*OUTLINE_NEEDS, ("sigma_c_allow", *q.ANY_STRENGTH)),
)
def plain(row: Row) -> tuple[Any, ...]:
    """A pier without steel. Its allowable stress falls with slenderness: in full up to 1, to a half at 5 and a quarter
    at 10. A rectangle may be loaded eccentrically along h, with a tension of up to a twentieth of that stress."""
    status, area, _, slenderness = read_outline(row, row.status)
    status = require(status, slenderness <= 10.0 + 1e-9, TOO_SLENDER)
    _, _, cube, _ = concrete_strengths(row, status)
    allowed = otherwise(row.sigma_c_allow, minimum(row.fc_cube_placed * (1 / 3), minimum(CAP, 0.2 * cube)))
    status = require(status, given(allowed), NO_STRENGTH)
    allowed *= _reduction(slenderness)

    status, N, M = read_load(row, status, False)
    status = require(status, given(row.N) | ~(abs(row.M) > 0.0), MOMENT_NEEDS_N)
    e = abs(otherwise(row.e, otherwise(M / N, 0.0)))
    status = require(status, (e == 0.0) | (given(row.b * row.h) & ~given(row.Ac)), ONLY_RECTANGLES)
    share = where(e == 0.0, 0.0, e / row.h)
    status = require(status, share < 0.5, NO_EQUILIBRIUM)
    # The edge stresses over N / area. Beyond the kern, a triangle three times as long as N is from the edge carries it.
    compression = where(share > 1 / 6, 2.0 / (1.5 - 3.0 * share), 1.0 + 6.0 * share)
    tension = maximum(6.0 * share - 1.0, 0.0)
    N_allow = allowed * area / maximum(compression, tension * (1 / TENSION_SHARE)) * (1 / q.KN)
    mean = q.KN * row.N / area
    return status, slenderness, allowed, mean * compression, mean * tension, N_allow, row.N / N_allow
