"""Any section: its outline and a list of bar levels, read and checked from the inputs `quantities.SECTION`."""

import math
from typing import NamedTuple

from rckernels.declaration import Row
from rckernels.mechanics.shape import Shape, gross, turned
from rckernels.mechanics.tee import H_MISSING, STEEL_EXCEEDS_CONCRETE, Tee, read_tee
from rckernels.simd import (
    NAN,
    Lanes,
    Mask,
    any_,
    cos,
    everywhere,
    floor,
    full,
    given,
    item,
    maximum,
    minimum,
    otherwise,
    recall,
    remember,
    row_function,
    sin,
    where,
)
from rckernels.status import OK, reason, require

B_MISSING = reason(30, "b is missing")
D_MISSING = reason(31, "d is missing")
AS_MISSING = reason(32, "As is missing")
LAYER_OUTSIDE = reason(33, "a further layer (d3, ...) has no depth inside the section")
TOO_MANY_LAYERS = reason(34, "more than 100 further layers")
SIDE_LAYERS = reason(35, "side_layers is not a whole number from 1")
SIDE_BARS_WITHOUT_TOP = reason(36, "As_side needs a d2 above d")
BOTTOM_FLANGE_INCOMPLETE = reason(37, "b_bottom and hf_bottom go together")
BOTTOM_FLANGE_NARROW = reason(38, "b_bottom is narrower than the web")
FLANGES_OVERLAP = reason(39, "hf and hf_bottom exceed h")
CIRCLE_WITH_WIDTH = reason(40, "diameter conflicts with b, h or a flange")
RING_WITHOUT_CIRCLE = reason(41, "As_ring needs diameter")
RING_MISSING = reason(42, "As_ring is missing")
RING_OUTSIDE = reason(43, "ring_diameter is not between 0 and diameter")
RING_BARS = reason(44, "ring_bars is not a whole number from 2")
D_EXCEEDS_DIAMETER = reason(46, "d exceeds diameter")

_MOST_LAYERS = 100
BAR_ROOM = 2 * (2 + _MOST_LAYERS + 50 + 51)
"""The size of the `scratch` that `read_section` needs: a depth and an area for each level of bars."""


class Section(NamedTuple):
    """Read its bars with `bar(section, k)` for k in `range(section.levels)`. Levels 0 and 1 are `As` and `As2`.

    `d` and `d2` are the depths at which steel stresses are reported: the two main layers, or a ring's outer bars.
    `two_layers` marks the rows with no other bars. In the rows of `flipped` all depths count from the bottom face.
    Without an `h`, the outline ends at the deepest bar.
    """

    shape: Shape
    centroid: Lanes
    d: Lanes
    d2: Lanes
    levels: int
    room: int
    two_layers: Mask
    displace: Mask
    flipped: Mask


@row_function
def bar(s: Section, k: int) -> tuple[Lanes, Lanes]:
    """The depth and area of the k-th level of bars. A level that a row lacks has no area."""
    depth = recall(s.room, 2 * k)
    return where(s.flipped, s.shape.h - depth, depth), recall(s.room, 2 * k + 1)


@row_function
def steel_area(s: Section) -> Lanes:
    total = full(0.0)
    for k in range(s.levels):
        total += bar(s, k)[1]
    return total


@row_function
def upside_down(s: Section, flip: Mask) -> Section:
    """The section turned over in the rows of `flip`, so that hogging can be solved as sagging."""
    h = s.shape.h
    return Section(
        turned(s.shape, flip),
        where(flip, h - s.centroid, s.centroid),
        where(flip, h - s.d, s.d),
        where(flip, h - s.d2, s.d2),
        s.levels,
        s.room,
        s.two_layers,
        s.displace,
        s.flipped ^ flip,
    )


@row_function
def place_level(room: int, level: int, present: Mask, depth: Lanes, area: Lanes) -> int:
    """Keep a level of bars for `bar`. Returns the number of the next."""
    remember(room, 2 * level, where(present, depth, 0.0))
    remember(room, 2 * level + 1, where(present, area, 0.0))
    return level + 1


@row_function
def section_of(s: Tee, centroid: Lanes, room: int) -> Section:
    """A tee, which may be `turned_over`. `room` is a `scratch(4)`."""
    no = everywhere(False)
    levels = place_level(room, place_level(room, 0, ~no, s.d, s.As), ~no, s.d2, s.As2)
    shape = Shape(s.h, s.b, s.hf, minimum(s.b, s.bw), s.bw, s.h - s.hf, s.hf > 0.0, no)
    return Section(shape, centroid, s.d, s.d2, levels, room, ~no, no, no)


@row_function
def _further_bars(row: Row, status: Lanes, h: Lanes, room: int) -> tuple[Lanes, int]:
    """Place the numbered layers, the side bars and the ring. Returns the status and the number of levels."""
    levels = 2
    for k in range(row.As_k.size):
        depth, area = item(row.d_k, k), item(row.As_k, k)
        status = require(status, ~(area > 0.0) | ((depth > 0.0) & ~(depth > h)), LAYER_OUTSIDE)
        if k < _MOST_LAYERS:
            levels = place_level(room, levels, area > 0.0, depth, area)
        else:
            status = require(status, ~(area > 0.0), TOO_MANY_LAYERS)

    side, count = row.As_side > 0.0, row.side_layers
    top = where(row.d2 > 0.0, row.d2, h - row.d)
    status = require(status, ~side | ((count >= 1.0) & (count == floor(count))), SIDE_LAYERS)
    status = require(status, ~side | (top < row.d), SIDE_BARS_WITHOUT_TOP)
    for k in range(1, 51):
        present = side & (status == OK) & (k <= count)
        if not any_(present):
            break
        levels = place_level(room, levels, present, top + (row.d - top) * k / (count + 1.0), row.As_side / count)

    ring, count = row.As_ring > 0.0, row.ring_bars
    status = require(status, ~ring | given(row.diameter), RING_WITHOUT_CIRCLE)
    status = require(status, ~ring | ((row.ring_diameter > 0.0) & (row.ring_diameter < h)), RING_OUTSIDE)
    status = require(status, ~ring | ((count >= 2.0) & (count == floor(count))), RING_BARS)
    if any_(ring):
        turn, one = 2 * math.pi / count, row.As_ring / count
        along, across, down, out = cos(turn), sin(turn), row.ring_diameter, full(0.0)
        for k in range(51):  # bars come in mirrored pairs, except on the vertical axis
            present = ring & (status == OK) & (2 * k <= count)
            if not any_(present):
                break
            area = where((count == 2 * k) | (k == 0), one, 2.0 * one)
            levels = place_level(room, levels, present, 0.5 * (h + down), area)
            down, out = along * down - across * out, across * down + along * out
    return status, levels


@row_function
def _check_outline(row: Row, status: Lanes, bw: Lanes, hf: Lanes) -> Lanes:
    circle, bottom = given(row.diameter), row.hf_bottom > 0.0
    widths = given(row.b) | given(row.bw) | (row.hf > 0.0) | bottom | (given(row.h) & (row.h != row.diameter))
    status = require(status, ~(circle & widths), CIRCLE_WITH_WIDTH)
    status = require(status, ~circle | given(row.As_ring) | given(row.As), RING_MISSING)
    status = require(status, ~(row.d > row.diameter), D_EXCEEDS_DIAMETER)
    lone_width = (row.b_bottom > bw) | ((row.b_bottom > 0.0) & (row.b_bottom < bw) & ~given(row.hf_bottom))
    status = require(status, (bottom & (row.b_bottom > 0.0)) | (~bottom & ~lone_width), BOTTOM_FLANGE_INCOMPLETE)
    status = require(status, ~bottom | (row.b_bottom >= bw), BOTTOM_FLANGE_NARROW)
    status = require(status, ~bottom | given(row.h), H_MISSING)
    return require(status, ~(hf + row.hf_bottom > row.h), FLANGES_OVERLAP)


@row_function
def read_section(row: Row, room: int) -> tuple[Lanes, Section]:
    """The status and section of a row. `room` is a `scratch(BAR_ROOM)` of the method's own row function."""
    circle = given(row.diameter)
    status = row.status
    if any_(~(given(row.b) & given(row.d) & given(row.As))):
        status = require(status, circle | given(row.b), B_MISSING)
        status = require(status, given(row.d) | (circle & ~(row.As > 0.0) & ~(row.As2 > 0.0)), D_MISSING)
        status = require(status, circle | given(row.As), AS_MISSING)
    status, tee = read_tee(row, status)
    h, d, d2 = otherwise(row.diameter, row.h), row.d, where(tee.As2 > 0.0, tee.d2, NAN)
    place_level(room, 0, row.As > 0.0, row.d, row.As)
    levels = place_level(room, 1, tee.As2 > 0.0, tee.d2, tee.As2)
    steel, deepest = otherwise(row.As, 0.0) + tee.As2, maximum(row.d, tee.hf)
    two_layers = everywhere(True)
    if row.As_k.size > 0 or any_(
        circle | (row.As_side > 0.0) | (row.As_ring > 0.0) | (row.hf_bottom > 0.0) | (row.b_bottom > 0.0)
    ):
        status = _check_outline(row, status, tee.bw, tee.hf)
        status, levels = _further_bars(row, status, h, room)
        for k in range(2, levels):
            area = recall(room, 2 * k + 1)
            steel += area
            deepest = maximum(recall(room, 2 * k), deepest)
            two_layers &= area == 0.0
        reach = where(row.As_ring > 0.0, 0.5 * row.ring_diameter, NAN)
        highest = cos(2 * math.pi * floor(0.5 * row.ring_bars) / maximum(row.ring_bars, 1.0))
        d, d2 = otherwise(d, 0.5 * h + reach), otherwise(d2, 0.5 * h + reach * highest)

    bottom = row.hf_bottom > 0.0
    b, bw = otherwise(tee.b, 0.0), otherwise(tee.bw, 0.0)
    hb = where(bottom, row.hf_bottom, 0.0)
    shape = Shape(otherwise(h, deepest), b, tee.hf, bw, where(bottom, row.b_bottom, bw), hb, bottom | (bw < b), circle)
    area, centroid, _ = gross(shape)
    status = require(status, steel < area, STEEL_EXCEEDS_CONCRETE)
    upright = everywhere(False)
    return status, Section(shape, centroid, d, d2, levels, room, two_layers, row.bars_displace == 1.0, upright)
