"""What all shear methods read and give: the stirrups, the side that is in tension, and the verdict."""

import math

from rckernels import quantities as q
from rckernels.declaration import NOT_NEGATIVE, Input, Output, Range, Row, between
from rckernels.simd import NAN, Lanes, Mask, any_, cos, full, given, rarely, row_function, sin, where
from rckernels.status import reason, require

SPACING_MISSING = reason(450, "spacing is missing or zero")
HOGGING_NEEDS_TOP_STEEL = reason(451, "hogging needs h, d2 and As2")
ARM_EXCEEDS_D = reason(452, "lever_arm exceeds d")

VERDICTS = ("none", "required", "section too small")
NONE, REQUIRED, TOO_SMALL = range(len(VERDICTS))

Asw = Input("Asw", "area", "area of one stirrup, all legs together", NOT_NEGATIVE, aliases=("Av",)).or_else("none")
spacing = Input("spacing", "length", "spacing of the stirrups", NOT_NEGATIVE).or_else("no stirrups")
INPUTS = (q.V.or_derived("only the resistance"), Asw, spacing, q.M.or_else("sagging"), q.hogging)
fyw = Input("fyw", "stress", "yield strength of the stirrups", NOT_NEGATIVE, aliases=("fywk", "fyt")).or_else("fy")
cot_theta = Input("cot_theta", None, "cotangent of the strut angle", between(1, 2.5)).or_else("the most favourable")
phi_shear = Input("phi_shear", None, "strength reduction factor; the code's is 0.75", between(0.1, 1), default=1.0)
stirrup_angle = (
    Input(
        "stirrup_angle",
        "angle",
        "degrees between the stirrups and the beam's axis",
        Range(45, 90, "is outside 45 to 90 degrees"),
    )
    .or_else("90")
    .gained()
)
VERTICAL_STIRRUPS = stirrup_angle.out_of_scope(90.0)
"""For a method that cannot read `stirrup_angle`."""
lever_arm = Input("lever_arm", "length", "lever arm z for shear")
bar_perimeter = Input("bar_perimeter", "length", "perimeter of all straight tension bars").or_else("no bond stress")
As_bent = Input("As_bent", "area", "area of all bars bent up at 45° near one support", NOT_NEGATIVE).or_else("none")

OUTPUTS = (
    Output("tau", "stress", "shear stress V / (bw z); by aci V / (bw d)", optional=True),
    Output(
        "V_u", "force", "shear resistance with the given web steel; by din1925 the allowable force", resistance=True
    ),
    Output("V_concrete", "force", "the same without web steel", resistance=True),
    Output("V_limit", "force", "the most that any web steel can give", resistance=True),
    Output("Asw_s_req", "area_per_length", "Asw / spacing that V needs; null above V_limit", optional=True),
    Output("web_steel", None, "whether V needs web steel", optional=True, labels=VERDICTS, needs=("V",)),
    Output(
        "shear_utilisation", "ratio", "V / V_u; by din1925 also of the bond stress", True, needs=("V",), unbounded=True
    ),
)


@row_function
def read_stirrups(row: Row, status: Lanes) -> tuple[Lanes, Lanes]:
    """The status and Asw / spacing, which is 0 without stirrups."""
    present = row.Asw > 0.0
    if not any_(present):
        return status, full(0.0)
    status = require(status, ~present | (row.spacing > 0.0), SPACING_MISSING)
    return status, where(present, row.Asw / row.spacing, 0.0)


@row_function
def inclination(row: Row) -> tuple[Lanes, Lanes]:
    """sin α and cot α of the stirrups."""
    inclined = row.stirrup_angle < 90.0
    if not rarely(inclined):
        return full(1.0), full(0.0)
    angle = row.stirrup_angle * (math.pi / 180.0)
    return where(inclined, sin(angle), 1.0), where(inclined, cos(angle) / sin(angle), 0.0)


@row_function
def inclined_gain(row: Row) -> Lanes:
    """sin α + cos α: what the stirrups carry across a crack at 45°, over what vertical ones would."""
    sine, cot = inclination(row)
    return sine * (1.0 + cot)


@row_function
def over_inclination(row: Row, needed: Lanes, gain: Lanes) -> Lanes:
    """needed / gain, without the cost of a division for vertical stirrups, whose gain is 1."""
    return needed / gain if rarely(row.stirrup_angle < 90.0) else needed


@row_function
def read_hogging(row: Row, status: Lanes, M: Lanes) -> tuple[Lanes, Mask]:
    """The status, and the rows whose top steel is the tension steel."""
    hogging = (row.hogging == 1.0) | (M < 0.0)
    return require(
        status, ~hogging | ((row.As2 > 0.0) & (row.d2 > 0.0) & (row.d2 < row.h)), HOGGING_NEEDS_TOP_STEEL
    ), hogging


@row_function
def verdict(V: Lanes, V_concrete: Lanes, V_limit: Lanes, needed: Lanes) -> tuple[Lanes, Lanes]:
    """`Asw_s_req` and `web_steel`, from the stirrups that are `needed` between the two limits."""
    return (
        where(V_concrete >= V, 0.0, where(V_limit >= V, needed, NAN)),
        where(V_concrete >= V, NONE, where(V_limit >= V, REQUIRED, where(given(V), TOO_SMALL, NAN))),
    )
