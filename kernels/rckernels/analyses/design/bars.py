"""Choosing bars that provide a required area and fit the width."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

from rckernels import quantities as q
from rckernels.analyses.design.stock import (
    RANGE,
    SIZES,
    Stock,
    bar_set,
    number_output,
    read_stock,
    size_of,
    us_number,
)
from rckernels.declaration import ANY, NOT_NEGATIVE, Input, Output, Row, Shortcut, between, flag, method
from rckernels.mechanics.tee import BW_EXCEEDS_B
from rckernels.quantities import INCH
from rckernels.simd import (
    NAN,
    Lanes,
    Mask,
    any_,
    ceil,
    choose,
    floor,
    full,
    given,
    maximum,
    minimum,
    otherwise,
    row_function,
    where,
)
from rckernels.status import reason, require

BOTTOM_DOES_NOT_FIT = reason(370, "no bars for As_req fit the width")
TOP_DOES_NOT_FIT = reason(371, "no bars for As2_req fit the width")
ROWS_NOT_WHOLE = reason(373, "bar_rows_max is not a whole number")

_SLACK = 1e-9
"""Keeps a count or a fit that is exact but for rounding."""
_TOLERANCE = 0.5
"""By how many mm bars may miss their depth without a warning."""

bar_gap = Input("bar_gap", "length", "least clear gap between bars, if more than their diameter", NOT_NEGATIVE)
ARRANGEMENT = (
    Input("side_cover", "length", "from a side face to the nearest bar, stirrup included", NOT_NEGATIVE, default=35.0),
    *RANGE,
    Input("bar_rows_max", None, "most rows of bars at one face of a beam", between(1, 10), default=1.0),
    flag("by_spacing", "whether b is a strip of slab, which gets a spacing rather than a whole count"),
    Input("bar_spacing_max", "length", "greatest distance between centres").or_else("none, or 250 mm by spacing"),
    Input("bar_spacing_step", "length", "a slab's spacing is a multiple of this")
    .or_derived("5 mm, or 0.5 in for US bars")
    .usually(5.0, ("bar_set",)),
)
"""With `b`, `bw`, a `bar_set` and a `bar_gap`, the inputs of `read_rules`."""
GAP = bar_gap.or_derived("20 mm, or 1 in for US bars").usually(20.0, ("bar_set",))


def outputs_of(mark: str, face: str, needs: tuple[str, ...] = ()) -> tuple[Output, ...]:
    """The values of one face's `Bars`."""
    return (
        Output(f"As{mark}_prov", "area", f"area of the {face} bars", needs=needs),
        Output(f"bar{mark}_count", None, f"number of {face} bars; by spacing, b over the spacing", needs=needs),
        Output(f"bar{mark}_diameter", "length", f"diameter of the {face} bars", optional=True, needs=needs),
        Output(f"bar{mark}_spacing", "length", "distance between centres in the fullest row", True, needs=needs),
        Output(f"bar{mark}_rows", None, f"rows of {face} bars", needs=needs),
    )


NUMBERS = (number_output("", "bottom bars"), number_output("2", "top bars"))


class Bars(NamedTuple):
    """`area` is infinite if they do not fit."""

    area: Lanes
    number: Lanes
    diameter: Lanes
    spacing: Lanes
    rows: Lanes


class Rules(NamedTuple):
    """How bars may lie. A beam's keep within the width `inside`. A slab's spacing is at most `widest`."""

    stock: Stock
    slab: Mask
    inside: Lanes
    gap: Lanes
    widest: Lanes


@row_function
def read_rules(row: Row, status: Lanes, widest: Lanes) -> tuple[Lanes, Rules]:
    """`widest` stands in for a slab's `bar_spacing_max`."""
    slab = row.by_spacing == 1.0
    status, stock = read_stock(row, status, slab)
    status = require(status, ~(row.bw > row.b), BW_EXCEEDS_B)
    status = require(status, row.bar_rows_max == floor(row.bar_rows_max), ROWS_NOT_WHOLE)
    inside, gap = otherwise(row.bw, row.b) - 2.0 * row.side_cover, otherwise(row.bar_gap, where(stock.us, INCH, 20.0))
    return status, Rules(stock, slab, inside, gap, otherwise(row.bar_spacing_max, widest))


@row_function
def no_bars() -> Bars:
    return Bars(full(0.0), full(0.0), full(NAN), full(NAN), full(0.0))


@row_function
def pitch_of(rules: Rules, size: Lanes) -> Lanes:
    """The least distance between the centres of two bars, side by side or one above the other."""
    return size + maximum(size, rules.gap)


@row_function
def row_length(rules: Rules, size: Lanes) -> Lanes:
    """How many bars a row holds."""
    return where(rules.slab, 1e9, floor((rules.inside - size) / pitch_of(rules, size) + _SLACK) + 1.0)


@row_function
def inset(rules: Rules, bars: Bars) -> Lanes:
    """How far the centroid of the bars lies within their outer row. Each row is filled before the next."""
    if not any_(bars.rows > 1.0):
        return full(0.0)
    inner = bars.rows - 1.0
    steps = inner * (bars.number - 0.5 * bars.rows * row_length(rules, bars.diameter))
    return where(inner > 0.0, pitch_of(rules, bars.diameter) * steps / bars.number, 0.0)


@row_function
def _counted(row: Row, rules: Rules, required: Lanes, size: Lanes, one: Lanes) -> Bars:
    """At least two bars in the web, in as few rows as hold them."""
    between_corners, room, fewest = rules.inside - size, row_length(rules, size), full(2.0)
    if any_(given(row.bar_spacing_max)):
        fewest = maximum(ceil(between_corners / row.bar_spacing_max - _SLACK) + 1.0, 2.0)
    count = maximum(ceil(required / one - _SLACK), fewest)
    fits = (room >= fewest) & (count <= room * row.bar_rows_max)
    spacing = between_corners / (minimum(count, room) - 1.0)
    return Bars(where(fits, count * one, math.inf), count, size, spacing, ceil(count / room))


@row_function
def _spaced(row: Row, rules: Rules, required: Lanes, size: Lanes, one: Lanes) -> Bars:
    """The widest spacing in whole steps that is no more than Riepert's (8), fe b / Fe."""
    step = otherwise(row.bar_spacing_step, where(rules.stock.us, 0.5 * INCH, 5.0))
    spacing = step * floor(minimum(one * row.b / required, rules.widest) / step + _SLACK)
    count = row.b / spacing
    return Bars(
        where(spacing >= pitch_of(rules, size) - _SLACK, count * one, math.inf), count, size, spacing, full(1.0)
    )


@row_function
def of_size(row: Row, rules: Rules, required: Lanes, size: Lanes, one: Lanes) -> Bars:
    """The fewest bars of this diameter, each of the area `one`, that provide an area."""
    bars = _counted(row, rules, required, size, one)
    return choose(rules.slab, _spaced(row, rules, required, size, one), bars) if any_(rules.slab) else bars


@row_function
def lightest(row: Row, rules: Rules, required: Lanes) -> Bars:
    """The bars of least area that fit; of two equal areas, the fewer bars. No bars for no area."""
    best = Bars(where(required > 0.0, math.inf, 0.0), full(0.0), full(NAN), full(NAN), full(0.0))
    for k in range(SIZES):
        size, one, allowed = size_of(rules.stock, k)
        allowed &= required > 0.0
        if any_(allowed):
            bars = of_size(row, rules, required, size, one)
            best = choose(allowed & (bars.area <= best.area * (1.0 + _SLACK)), bars, best)
    return best


@row_function
def _too_far_in(row: Row, rules: Rules, bars: Bars, assumed: Lanes) -> Mask:
    """Whether a beam's bars lie further from their face than the design has `assumed`, with `side_cover` all round.

    Where that distance is not known, it is taken as that of the outer row.
    """
    beyond = otherwise(row.side_cover + 0.5 * bars.diameter - assumed, 0.0) + inset(rules, bars)
    return ~rules.slab & (beyond > _TOLERANCE)


_DEPTHS = tuple(replace(each, range=ANY).or_else("not used").gained() for each in (q.h, q.d, q.d2))
_AREAS = (
    Input("As_req", "area", "required area of the bottom steel", NOT_NEGATIVE),
    Input("As2_req", "area", "required area of the top steel", NOT_NEGATIVE).or_else("none"),
)
_ASTRAY = Output(
    "bars_astray",
    None,
    "some bars, as placed, lie above d or below d2, so they may not carry the moment; "
    "the methods ec2_bars and aci_bars choose bars that do",
    needs=("d", "bar_rows_max"),
    caution=True,
)


@method(
    "design",
    "bars",
    source="Riepert 1926, (8); EN 1992-1-1:2004, 8.2",
    inputs=(*_AREAS, q.b, q.bw, *_DEPTHS, *ARRANGEMENT, GAP, bar_set, q.design_values),
    outputs=(*outputs_of("", "bottom"), *outputs_of("2", "top", ("As2_req",)), *NUMBERS, _ASTRAY),
    shortcuts=(
        Shortcut("plain", (*_AREAS, q.b, *_DEPTHS, q.design_values)),
        Shortcut("metric", (*_AREAS, q.b, q.bw, *_DEPTHS, *ARRANGEMENT, GAP, q.design_values)),
    ),
)
def bars(row: Row) -> tuple[Any, ...]:
    """The lightest bars of one diameter that provide `As_req` and fit the width, and the same for `As2_req`.

    A beam gets a count of bars in its web, a slab (`by_spacing`) a spacing. The depth of the steel is not revised,
    and `design_values` changes nothing.
    """
    status, rules = read_rules(row, row.status, full(250.0))
    bottom, top = lightest(row, rules, row.As_req), lightest(row, rules, row.As2_req)
    status = require(status, bottom.area < math.inf, BOTTOM_DOES_NOT_FIT)
    status = require(status, top.area < math.inf, TOP_DOES_NOT_FIT)
    astray = _too_far_in(row, rules, bottom, row.h - row.d) | _too_far_in(row, rules, top, row.d2)
    numbers = us_number(rules.stock, bottom.diameter), us_number(rules.stock, top.diameter)
    return (status, *bottom[:], *top[:], *numbers, where(astray, 1.0, 0.0))
