"""Bars that carry the loads where they really lie.

The depth of the steel depends on the bars, and the area on the depth. So no area is worked out. For each diameter,
layouts are placed row by row and solved as by `capacity`. One that is too weak gets more tension bars, and one whose
compression zone is too deep more compression bars.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from rckernels import quantities as q
from rckernels.analyses.design import codes
from rckernels.analyses.design.bars import (
    ARRANGEMENT,
    GAP,
    NUMBERS,
    Bars,
    Rules,
    bar_gap,
    inset,
    lightest,
    no_bars,
    of_size,
    outputs_of,
    pitch_of,
    read_rules,
    row_length,
)
from rckernels.analyses.design.codes import BY_ACI, BY_EC2, Code, Strength
from rckernels.analyses.design.member import ANY_MOMENT, BUT_DISPLACING, LOADS, outline, read_loads
from rckernels.analyses.design.stock import BAR_SET_BY_UNITS, SIZES, size_of, us_number
from rckernels.declaration import NOT_NEGATIVE, Input, Output, Row, method
from rckernels.mechanics.failure import ACI, EC2
from rckernels.mechanics.member import MEMBER_TYPE, SLAB, is_column
from rckernels.mechanics.section import BAR_ROOM, Section, place_level
from rckernels.mechanics.shape import Shape, gross, turned
from rckernels.mechanics.tee import read_flange
from rckernels.quantities import INCH
from rckernels.simd import (
    NAN,
    Lanes,
    Mask,
    any_,
    choose,
    clip,
    everywhere,
    full,
    maximum,
    minimum,
    otherwise,
    row_function,
    scratch,
    where,
)
from rckernels.status import OK, reason, require

NO_LAYOUT = reason(784, "no bars that fit carry the loads within the limits")
IS_COLUMN = reason(785, "a column (or N from 0.1 fc Ac on) needs the method ec2_column or aci_column")
IS_TIE = reason(786, "a tension that acts within the section is outside this method's scope")

_MOST_TRIALS = 400
_MORE = 1.0 + 1e-6
"""The factor on an area that asks for the next layout."""

INPUTS = (
    q.b,
    q.h.needed(),
    q.bw,
    q.hf,
    *LOADS,
    Input("cover", "length", "from the top and bottom faces to the nearest bar", NOT_NEGATIVE).or_else("side_cover"),
    *ARRANGEMENT,
    BAR_SET_BY_UNITS,
    replace(MEMBER_TYPE, only_with=(), by_code=None, fallback="beam, or slab by spacing"),
    *BUT_DISPLACING,
)
OUTPUTS = (
    Output("M_placed", "moment", "moment at failure with the bars as placed", resistance=True),
    *outputs_of("", "bottom"),
    *outputs_of("2", "top"),
    *NUMBERS,
    Output("d_placed", "length", "depth of the centroid of the bottom bars"),
    Output("d2_placed", "length", "depth of the centroid of the top bars"),
)


class Beam(NamedTuple):
    """A beam with its tension face at the bottom, and its loads in N and mm."""

    shape: Shape
    centroid: Lanes
    cover: Lanes
    N: Lanes
    M: Lanes


@row_function
def _from_face(beam: Beam, rules: Rules, bars: Bars) -> Lanes:
    """The distance of the bars' centroid from their face."""
    return beam.cover + 0.5 * bars.diameter + inset(rules, bars)


@row_function
def _taken(beam: Beam, rules: Rules, bars: Bars) -> Lanes:
    """The depth that a face's cover and bars take up, with half a gap beyond them."""
    pitch = pitch_of(rules, bars.diameter)
    return beam.cover + otherwise(0.5 * bars.diameter + (bars.rows - 0.5) * pitch, 0.0)


@row_function
def _place(room: int, level: int, beam: Beam, rules: Rules, bars: Bars, bottom: bool, active: Mask) -> int:
    """Keep each row of the bars as a level of a `Section`. Returns the next level."""
    length, k = row_length(rules, bars.diameter), 0
    while any_(active & (bars.rows > k)):
        distance = beam.cover + 0.5 * bars.diameter + k * pitch_of(rules, bars.diameter)
        area = bars.area * clip(bars.number - k * length, 0.0, length) / bars.number
        level = place_level(
            room, level, active & (bars.rows > k), beam.shape.h - distance if bottom else distance, area
        )
        k += 1
    return level


def _choosing(code: Code, solve: Callable[..., Any]) -> Callable[[Row, int], tuple[Any, ...]]:
    read, deepest_axis, least_eccentricity, _, limits_of, _ = code

    @row_function
    def strength_of(
        beam: Beam, rules: Rules, strength: Strength, bars: Bars, top: Bars, room: int, active: Mask
    ) -> tuple[Lanes, Lanes, Lanes]:
        """The moment as placed, which is NaN if N alone is too much. Then the lesser moment and the deeper x of that
        and of each face's bars at their centroid, which is how a later check will have them."""
        phi, no, d = strength.reduction.most, everywhere(False), beam.shape.h - _from_face(beam, rules, bars)
        placed = weakest = deepest = full(NAN)
        for k in range(2 if any_(active & (maximum(bars.rows, top.rows) > 1.0)) else 1):
            if k == 0:
                levels = _place(room, _place(room, 0, beam, rules, bars, True, active), beam, rules, top, False, active)
            else:
                place_level(room, 0, active, d, bars.area)
                levels = place_level(room, 1, active & (top.area > 0.0), _from_face(beam, rules, top), top.area)
            s = Section(beam.shape, beam.centroid, d, d, levels, room, no, strength.displace, no)
            status, state = solve(full(OK), s, strength.law, beam.N / phi, full(NAN), active)
            moment, x = where(status == OK, phi * state.M, NAN), where(status == OK, state.top / state.kappa, 0.0)
            placed, weakest, deepest = moment if k == 0 else placed, minimum(weakest, moment), maximum(deepest, x)
        return placed, weakest, deepest

    @row_function
    def search(
        row: Row, beam: Beam, rules: Rules, strength: Strength, room: int, wanted: Mask
    ) -> tuple[Bars, Bars, Lanes]:
        """The tension and compression bars of least area among those tried, and their moment."""
        law, h, no = strength.law, beam.shape.h, everywhere(False)
        in_design, slab, xi = (
            row.design_values == 1.0,
            rules.slab | (row.member_type == SLAB),
            deepest_axis(row, strength, no),
        )
        best, best2, best_moment, lightest_area = no_bars(), no_bars(), full(NAN), full(math.inf)
        for k in range(SIZES):
            size, one, active = size_of(rules.stock, k)
            active &= wanted
            required, top = full(1e-9), no_bars()
            for _ in range(_MOST_TRIALS):
                bars = of_size(row, rules, required, size, one)
                d, total = h - _from_face(beam, rules, bars), bars.area + top.area
                limits = limits_of(row, beam.shape, d, strength.fc, slab)
                active &= (total < math.inf) & (total <= lightest_area * (1.0 + 1e-9))
                active &= _taken(beam, rules, bars) + _taken(beam, rules, top) <= h
                active &= ~in_design | ((maximum(bars.area, top.area) <= limits.most_at_face) & (total <= limits.most))
                if not any_(active):
                    break
                moment, weakest, x = strength_of(beam, rules, strength, bars, top, room, active)
                least, too_deep = where(in_design, limits.least, 0.0), x - xi * d
                weak = ~(weakest >= beam.M) | (bars.area < least)
                done, brittle = active & ~weak & (too_deep <= 0.0), active & (too_deep > 0.0)
                best, best2 = choose(done, bars, best), choose(done, top, best2)
                best_moment, lightest_area = where(done, moment, best_moment), where(done, total, lightest_area)
                active &= ~done
                # Both leaps fall short: the moment grows more slowly than the steel, and a web has more than fc / 2.
                leap = where((beam.N >= 0.0) & (weakest > 0.0), maximum(beam.M / weakest, _MORE), _MORE)
                required = where(active & ~brittle, maximum(least, leap * bars.area), required)
                if any_(brittle):
                    more = _MORE * top.area + 0.5 * law.fc * beam.shape.bw * too_deep / law.steel.fy
                    top = choose(brittle, lightest(row, rules, more), top)
        return best, best2, best_moment

    @row_function
    def choose_bars(row: Row, room: int) -> tuple[Any, ...]:
        status, bw, hf = read_flange(row, row.status)
        status, N, M = read_loads(row, status)
        status, strength = read(row, status)
        status, rules = read_rules(row, status, minimum(2.0 * row.h, 250.0))
        hogging = M < 0.0
        shape = turned(outline(row.h, row.b, hf, bw), hogging)
        area, centroid, _ = gross(shape)
        status = require(status, ~is_column(row, strength.fc, area, N, everywhere(False)), IS_COLUMN)
        status = require(status, abs(M) >= -N * (row.h - centroid), IS_TIE)
        M = maximum(N * least_eccentricity(row, row.h), abs(M))
        beam = Beam(shape, centroid, otherwise(row.cover, row.side_cover), N, M)

        pulled, pushed, moment = search(row, beam, rules, strength, room, status == OK)
        status = require(status, pulled.area > 0.0, NO_LAYOUT)
        bottom, top = choose(hogging, pushed, pulled), choose(hogging, pulled, pushed)
        empty = beam.cover + 0.5 * pulled.diameter  # for a face without bars
        depths = (
            row.h - otherwise(_from_face(beam, rules, bottom), empty),
            otherwise(_from_face(beam, rules, top), empty),
        )
        numbers = us_number(rules.stock, bottom.diameter), us_number(rules.stock, top.diameter)
        return (status, where(hogging, -moment, moment) * (1 / q.KNM), *bottom[:], *top[:], *numbers, *depths)

    return choose_bars


_ec2, _aci = _choosing(BY_EC2, EC2.solve), _choosing(BY_ACI, ACI.solve)


@method(
    "design",
    "ec2_bars",
    source="as design by ec2, and EN 1992-1-1:2004, 8.2",
    inputs=(*INPUTS, GAP, *codes.EC2_INPUTS, codes.EC2_XI_MAX, q.bars_displace.out_of_scope()),
    outputs=OUTPUTS,
    one_of=(ANY_MOMENT, q.ANY_STRENGTH),
)
def ec2_bars(row: Row) -> tuple[Any, ...]:
    """Light bars for a beam or slab that carry M under N by `ec2`, with each row of bars at its own depth.

    The depths follow from the cover and the bars, so `d` and `d2` are not read.
    """
    return _ec2(row, scratch(BAR_ROOM))


@method(
    "design",
    "aci_bars",
    source="as design by aci, and ACI 318-19, 25.2",
    inputs=(*INPUTS, replace(bar_gap, default=INCH), *codes.ACI_INPUTS, *codes.ACI_FOR_BEAMS),
    outputs=OUTPUTS,
    one_of=(ANY_MOMENT, q.ANY_STRENGTH),
)
def aci_bars(row: Row) -> tuple[Any, ...]:
    """Light bars for a beam or slab that carry M under N by `aci`, with each row of bars at its own depth.

    The depths follow from the cover and the bars, so `d` and `d2` are not read.
    """
    return _aci(row, scratch(BAR_ROOM))
