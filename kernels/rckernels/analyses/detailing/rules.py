"""Each code states the limits of a `Member`. `report` gives them, and judges the steel of the row against them."""

import math
from typing import Any, NamedTuple

from rckernels import quantities as q
from rckernels.analyses.shear.web import SPACING_MISSING, Asw, fyw, spacing
from rckernels.declaration import Input, Output, Row
from rckernels.mechanics.bar_layers import TOP_BARS, bar_diameter, bar_spacing, bars_of
from rckernels.mechanics.loads import read_load
from rckernels.mechanics.member import COLUMN, SLAB
from rckernels.mechanics.reinforcement import read_open_section, section_without
from rckernels.mechanics.section import D_MISSING, Section, steel_area
from rckernels.mechanics.shape import gross
from rckernels.mechanics.tee import H_MISSING
from rckernels.simd import NAN, Lanes, Mask, any_, full, given, maximum, minimum, otherwise, row_function, where
from rckernels.status import reason, require

ROUND_BEAM = reason(750, "a circle needs member_type column")
FLANGED_COLUMN = reason(751, "a tee (bw) is outside the scope of a column's rules")
HOGGING_NEEDS_DEPTH = reason(752, "hogging needs h and d2")

RULES = (
    "least steel",
    "greatest steel",
    "stirrups missing",
    "least stirrups",
    "stirrup spacing",
    "stirrup diameter",
    "bar spacing",
    "bar gap",
    "depth",
)

_COMMON = (
    q.N,
    q.M.or_else("sagging"),
    Asw,
    spacing,
    q.member_type,
    bar_diameter.or_else("a column's ties are not judged"),
)
INPUTS = (
    *section_without(q.hf_bottom),
    *_COMMON,
    q.e.or_else("M is used"),
    q.hogging,
    bar_spacing.or_else("from bar_count and side_distance, or not judged"),
    *TOP_BARS,
    *(each.or_else("not used") for each in q.SPREAD),
    q.spiral.out_of_scope(),
    Input("spiral_area", "area", "area of the spiral's wire").or_else("").out_of_scope(),
)
V = q.V.or_derived("the need for stirrups is not judged where it depends on V")
BY_CODES = (
    V,
    *q.STRENGTHS,
    q.fy,
    fyw,
    Input("stirrup_diameter", "length", "diameter of a column's ties").or_else("the least allowed"),
)
"""What `ec2` and `aci` take beyond `INPUTS`."""
PLAIN = (*q.RECTANGLE, *_COMMON, bar_spacing, V, q.fc, q.fy)
"""The inputs of the leanest kernel."""
NEEDS = (("b", "diameter"),)
_STEEL = ("As", "As_ring")
OUTPUTS = (
    Output("As_min", "area", "least tension steel; in a column, of all bars"),
    Output("As_max", "area", "greatest tension steel; in a column, of all bars", True, unbounded=True),
    Output("V_stirrups", "force", "shear force above which stirrups are needed; 0 if they always are", optional=True),
    Output("stirrups_needed", None, "whether the member needs stirrups or ties", True, labels=("no", "yes")),
    Output("Asw_s_least", "area_per_length", "least Asw / spacing; 0 where none is asked for", optional=True),
    Output("spacing_max", "length", "largest spacing of the stirrups or ties", optional=True, unbounded=True),
    Output("slab_bar_spacing_max", "length", "largest spacing of a slab's main bars", True, needs=("member_type",)),
    Output(
        "detailing_utilisation",
        "ratio",
        "the worst ratio of the given steel to a limit; at most 1 if all are met",
        optional=True,
        needs=_STEEL,
        unbounded=True,
    ),
    Output("detailing_rule", None, "the rule with that ratio", optional=True, labels=RULES, needs=_STEEL),
)


class Member(NamedTuple):
    """`d` and `As` are those of the tension steel, and `steel` is all bars. `area` is NaN without an `h`. `thinnest`
    is a column's least side. N is in newtons."""

    section: Section
    slab: Mask
    column: Mask
    hogging: Mask
    bw: Lanes
    d: Lanes
    As: Lanes
    steel: Lanes
    area: Lanes
    thinnest: Lanes
    N: Lanes


class Longitudinal(NamedTuple):
    """The limits of the bars. `counted` is the steel that `most` is set against, `gap` the least clear distance, and
    `shallowness` the least depth over the member's."""

    least: Lanes
    most: Lanes
    counted: Lanes
    slab_spacing: Lanes
    gap: Lanes
    gap_diameters: Lanes
    shallowness: Lanes


class Transverse(NamedTuple):
    """The limits of the stirrups, which are needed above the shear force `threshold` (in N), and always if that is 0.
    `least` is the Asw / spacing that they must then have."""

    threshold: Lanes
    least: Lanes
    spacing: Lanes
    thinness: Lanes


@row_function
def read_member(row: Row, room: int) -> tuple[Lanes, Member]:
    status, s = read_open_section(row, room)
    status, N, M = read_load(row, status, False)
    slab, column, circle = row.member_type == SLAB, row.member_type == COLUMN, s.shape.circle
    hogging = ((row.hogging == 1.0) | (M < 0.0)) & ~column
    h = otherwise(row.diameter, row.h)
    status = require(status, column | ~circle, ROUND_BEAM)
    status = require(status, ~(column & s.shape.flanged), FLANGED_COLUMN)
    status = require(status, given(h) | ~(slab | column | (N != 0.0)), H_MISSING)
    status = require(status, column | hogging | given(row.d), D_MISSING)
    status = require(status, ~hogging | ((row.d2 > 0.0) & (row.d2 < h)), HOGGING_NEEDS_DEPTH)
    status = require(status, ~(row.Asw > 0.0) | (row.spacing > 0.0), SPACING_MISSING)
    bw = where(circle, h, s.shape.bw)
    d = where(hogging, h - row.d2, where(circle, 0.8 * h, row.d))
    As = otherwise(where(hogging, row.As2, row.As), 0.0)
    area = where(given(h), gross(s.shape)[0], NAN)
    return status, Member(s, slab, column, hogging, bw, d, As, steel_area(s), area, minimum(bw, h), N)


@row_function
def stirrup_strength(row: Row) -> Lanes:
    return where(row.fyw > 0.0, row.fyw, row.fy)


@row_function
def thinnest_bar(row: Row) -> Lanes:
    """The smaller of the two layers' diameters; NaN without `bar_diameter`."""
    return minimum(row.bar2_diameter, row.bar_diameter)


@row_function
def _layer(row: Row, m: Member, top: Mask) -> tuple[Lanes, Lanes]:
    """The diameter and spacing of a layer's bars, as far as they are known."""
    diameter, pitch = bars_of(row, top)
    if any_(given(row.side_distance)):
        count, width = where(top, row.bar2_count, row.bar_count), where(top, row.b, m.bw)
        spread = where(count > 1.0, (width - 2.0 * row.side_distance) / (count - 1.0), NAN)
        pitch = otherwise(where(top, row.bar2_spacing, row.bar_spacing), otherwise(spread, pitch))
    return diameter, pitch


@row_function
def _crowding(bars: Longitudinal, diameter: Lanes, pitch: Lanes) -> Lanes:
    """The least distance between centres over the given one."""
    return (diameter + maximum(bars.gap_diameters * diameter, bars.gap)) / maximum(0.0, pitch)


@row_function
def report(row: Row, status: Lanes, m: Member, bars: Longitudinal, web: Transverse, V: Lanes) -> tuple[Any, ...]:
    """The values of `OUTPUTS`. A ratio that is NaN belongs to a rule that the row has no input for."""
    needed = (web.threshold == 0.0) | (web.threshold < V)
    decided = needed | (web.threshold >= V)
    tied = (row.spacing > 0.0) & ~(row.Asw == 0.0)
    diameter, pitch = _layer(row, m, m.hogging)
    crowding = _crowding(bars, diameter, pitch)
    if any_(m.steel > m.As):
        other_diameter, other_pitch = _layer(row, m, ~m.hogging)
        crowding = where(
            m.steel > m.As, maximum(_crowding(bars, other_diameter, other_pitch), otherwise(crowding, 0.0)), crowding
        )
    ratios = (
        bars.least / where(m.column, m.steel, m.As),
        bars.counted / bars.most,
        where(needed & ~tied, math.inf, 0.0),
        where(tied & (needed | ~decided), web.least * row.spacing / otherwise(row.Asw, 0.0), 0.0),
        where(tied, row.spacing / web.spacing, 0.0),
        web.thinness,
        where(m.slab, pitch / bars.slab_spacing, 0.0) if any_(m.slab) else full(0.0),
        crowding,
        bars.shallowness,
    )
    worst = rule = full(0.0)
    for k in range(len(RULES)):
        rule, worst = where(ratios[k] > worst, k, rule), maximum(ratios[k], worst)
    web_judged = (tied & given(web.spacing)) | (~tied & (decided | m.slab))  # a slab's shear is left to `shear`
    judged = (given(bars.most) & web_judged) | (worst > 1.0)
    return (
        status,
        bars.least,
        bars.most,
        web.threshold * (1 / q.KN),
        where(decided, where(needed, 1.0, 0.0), NAN),
        where(decided & ~needed, 0.0, web.least),
        web.spacing,
        where(m.slab, bars.slab_spacing, NAN),
        where(judged, worst, NAN),
        where(judged, rule, NAN),
    )
