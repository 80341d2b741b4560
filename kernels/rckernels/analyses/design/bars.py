"""Choosing bars that provide a required area and fit the width."""

import math
from typing import Any, NamedTuple

import numpy as np

from rckernels import quantities as q
from rckernels.declaration import NOT_NEGATIVE, Input, Output, Row, between, flag, method
from rckernels.mechanics.tee import BW_EXCEEDS_B
from rckernels.simd import (
    NAN,
    Lanes,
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
NO_SIZE = reason(372, "no bar size from bar_size_min to bar_size_max")
ROWS_NOT_WHOLE = reason(373, "bar_rows_max is not a whole number")

SIZES = np.array([6.0, 8.0, 10.0, 12.0, 14.0, 16.0, 20.0, 25.0, 28.0, 32.0, 40.0])
_SLACK = 1e-9
"""Keeps a count or a fit that is exact but for rounding."""

INPUTS = (
    Input("As_req", "area", "required area of the bottom steel", NOT_NEGATIVE),
    Input("As2_req", "area", "required area of the top steel", NOT_NEGATIVE).or_else("none"),
    q.b,
    q.bw,
    Input("side_cover", "length", "from a side face to the nearest bar, stirrup included", NOT_NEGATIVE, default=35.0),
    Input("bar_gap", "length", "least clear gap between bars, if more than their diameter", NOT_NEGATIVE, default=20.0),
    Input("bar_size", "length", "the one diameter to use").or_else("6, 8, 10, 12, 14, 16, 20, 25, 28, 32 or 40 mm"),
    Input("bar_size_min", "length", "least diameter").or_else("12 mm, or 8 mm by spacing"),
    Input("bar_size_max", "length", "greatest diameter", default=32.0),
    Input("bar_rows_max", None, "most rows of bars at one face of a beam", between(1, 10), default=1.0),
    flag("by_spacing", "whether b is a strip of slab, which gets a spacing rather than a whole count"),
    Input("bar_spacing_max", "length", "greatest distance between centres").or_else("none, or 250 mm by spacing"),
    Input("bar_spacing_step", "length", "a slab's spacing is a multiple of this", default=5.0),
)


def _outputs(mark: str, face: str, needs: tuple[str, ...]) -> tuple[Output, ...]:
    return (
        Output(f"As{mark}_prov", "area", f"area of the {face} bars", needs=needs),
        Output(f"bar{mark}_count", None, f"number of {face} bars; by spacing, b over the spacing", needs=needs),
        Output(f"bar{mark}_diameter", "length", f"diameter of the {face} bars", optional=True, needs=needs),
        Output(f"bar{mark}_spacing", "length", "distance between centres in the fullest row", True, needs=needs),
        Output(f"bar{mark}_rows", None, f"rows of {face} bars", needs=needs),
    )


class Bars(NamedTuple):
    """`area` is infinite if they do not fit."""

    area: Lanes
    number: Lanes
    diameter: Lanes
    spacing: Lanes
    rows: Lanes


@row_function
def _counted(row: Row, required: Lanes, size: Lanes, one: Lanes, pitch: Lanes) -> Bars:
    """At least two bars in the web, in as few rows as hold them. The outer row is filled first."""
    between_corners = otherwise(row.bw, row.b) - 2.0 * row.side_cover - size
    room = floor(between_corners / pitch + _SLACK) + 1.0
    fewest = full(2.0)
    if any_(given(row.bar_spacing_max)):
        fewest = maximum(ceil(between_corners / row.bar_spacing_max - _SLACK) + 1.0, 2.0)
    count = maximum(ceil(required / one - _SLACK), fewest)
    fits = (room >= fewest) & (count <= room * row.bar_rows_max)
    spacing = between_corners / (minimum(count, room) - 1.0)
    return Bars(where(fits, count * one, math.inf), count, size, spacing, ceil(count / room))


@row_function
def _spaced(row: Row, required: Lanes, size: Lanes, one: Lanes, pitch: Lanes) -> Bars:
    """The widest spacing in whole steps that is no more than Riepert's (8), fe b / Fe."""
    widest = minimum(one * row.b / required, otherwise(row.bar_spacing_max, 250.0))
    spacing = row.bar_spacing_step * floor(widest / row.bar_spacing_step + _SLACK)
    count = row.b / spacing
    return Bars(where(spacing >= pitch - _SLACK, count * one, math.inf), count, size, spacing, full(1.0))


@row_function
def _lightest(row: Row, required: Lanes, least: Lanes) -> Bars:
    """The bars of least area that fit; of two equal areas, the fewer bars. No bars for no area."""
    zero, slab, fixed = full(0.0), row.by_spacing == 1.0, given(row.bar_size)
    best = Bars(where(required > 0.0, math.inf, 0.0), zero, full(NAN), full(NAN), zero)
    for k in range(len(SIZES)):
        stocked = (least <= SIZES[k]) & (row.bar_size_max >= SIZES[k])
        allowed = (required > 0.0) & ((fixed & (k == 0)) | (~fixed & stocked))
        if any_(allowed):
            size = otherwise(row.bar_size, SIZES[k])
            one, pitch = (math.pi / 4) * size * size, size + maximum(size, row.bar_gap)
            bars = _counted(row, required, size, one, pitch)
            if any_(slab):
                bars = choose(slab, _spaced(row, required, size, one, pitch), bars)
            best = choose(allowed & (bars.area <= best.area * (1.0 + _SLACK)), bars, best)
    return best


@method(
    "design",
    "bars",
    source="Riepert 1926, (8); EN 1992-1-1:2004, 8.2",
    inputs=INPUTS,
    outputs=(*_outputs("", "bottom", ()), *_outputs("2", "top", ("As2_req",))),
)
def bars(row: Row) -> tuple[Any, ...]:
    """The lightest bars of one diameter that provide `As_req` and fit the width, and the same for `As2_req`.

    A beam gets a count of bars in its web, a slab (`by_spacing`) a spacing. The depth of the steel is not revised.
    """
    least = otherwise(row.bar_size_min, minimum(where(row.by_spacing == 1.0, 8.0, 12.0), row.bar_size_max))
    stocked = given(row.bar_size)
    for k in range(len(SIZES)):
        stocked |= (least <= SIZES[k]) & (row.bar_size_max >= SIZES[k])
    status = require(row.status, stocked, NO_SIZE)
    status = require(status, ~(row.bw > row.b), BW_EXCEEDS_B)
    status = require(status, row.bar_rows_max == floor(row.bar_rows_max), ROWS_NOT_WHOLE)
    bottom, top = _lightest(row, row.As_req, least), _lightest(row, row.As2_req, least)
    status = require(status, bottom.area < math.inf, BOTTOM_DOES_NOT_FIT)
    status = require(status, top.area < math.inf, TOP_DOES_NOT_FIT)
    return (status, *bottom[:], *top[:])
