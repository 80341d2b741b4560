"""The concrete outline: a web between two flanges, or a circle."""

import math
from typing import NamedTuple

from rckernels.simd import NAN, Lanes, Mask, any_, atan2, full, maximum, row_function, sqrt, where


class Shape(NamedTuple):
    """Widths `b`, `bw`, `bb` from the top down; the flanges are `hf` and `hb` deep. A circle has the diameter `h`."""

    h: Lanes
    b: Lanes
    hf: Lanes
    bw: Lanes
    bb: Lanes
    hb: Lanes
    flanged: Mask
    circle: Mask


class Zone(NamedTuple):
    """The part of a section above a depth x: its width at x, its area, and its first and second moments about x."""

    width: Lanes
    area: Lanes
    first: Lanes
    second: Lanes


@row_function
def turned(s: Shape, flip: Mask) -> Shape:
    """The shape upside down in the rows of `flip`."""
    return Shape(
        s.h,
        where(flip, s.bb, s.b),
        where(flip, s.hb, s.hf),
        s.bw,
        where(flip, s.b, s.bb),
        where(flip, s.hf, s.hb),
        s.flanged,
        s.circle,
    )


@row_function
def half_angle(h: Lanes, x: Lanes) -> Lanes:
    """Half the angle that the chord at depth x subtends in a circle of diameter h."""
    return atan2(sqrt(x * (h - x)), 0.5 * h - x)


@row_function
def _segment(h: Lanes, x: Lanes) -> Zone:
    radius, half_chord = 0.5 * h, sqrt(x * (h - x))
    rise = radius - x
    area = radius**2 * half_angle(h, x) - half_chord * rise
    first = half_chord**3 * (2 / 3) - area * rise
    second = area * (0.25 * radius**2 + rise**2) - half_chord**3 * rise * (5 / 6)
    # Those differences cancel in a shallow segment. There the width 2 √(h y) √(1 − y/h) is integrated as a series.
    term, series_area = 2.0 * x * sqrt(h * x), full(0.0)
    series_first = series_second = series_area
    for k in range(8):
        series_area += term * (1 / (k + 1.5))
        series_first += term * (1 / ((k + 1.5) * (k + 2.5)))
        series_second += term * (2 / ((k + 1.5) * (k + 2.5) * (k + 3.5)))
        term *= x / h * ((k - 0.5) / (k + 1))
    shallow = x < 0.03 * h
    return Zone(
        2.0 * half_chord,
        where(shallow, series_area, area),
        where(shallow, series_first * x, first),
        where(shallow, series_second * x * x, second),
    )


@row_function
def zone(s: Shape, x: Lanes) -> Zone:
    """The concrete above the depth x, for 0 ≤ x ≤ h."""
    width, area = s.b, s.b * x
    first, second = area * x, area * x * x
    if any_(s.flanged):
        for change, depth in ((s.bw - s.b, s.hf), (s.bb - s.bw, s.h - s.hb)):
            below = maximum(x - depth, 0.0)
            width += where(x > depth, change, 0.0)
            area += change * below
            first += change * below * below
            second += change * below * below * below
    first, second = 0.5 * first, second * (1 / 3)
    if any_(s.circle):
        segment = _segment(s.h, x)
        width, area = where(s.circle, segment.width, width), where(s.circle, segment.area, area)
        first, second = where(s.circle, segment.first, first), where(s.circle, segment.second, second)
    return Zone(width, area, first, second)


@row_function
def gross(s: Shape) -> tuple[Lanes, Lanes, Lanes]:
    """The area of the concrete, the depth of its centroid, and its inertia about that."""
    area, centroid = s.bw * s.h, 0.5 * s.h
    inertia = area * s.h * s.h * (1 / 12)
    if any_(s.flanged):
        top, bottom = (s.b - s.bw) * s.hf, (s.bb - s.bw) * s.hb
        top_arm, bottom_arm = 0.5 * (s.h - s.hf), 0.5 * (s.h - s.hb)
        area += top + bottom
        shift = (bottom * bottom_arm - top * top_arm) / area
        inertia += top * (s.hf**2 * (1 / 12) + top_arm**2) + bottom * (s.hb**2 * (1 / 12) + bottom_arm**2)
        inertia -= area * shift**2
        centroid += shift
    if any_(s.circle):
        area = where(s.circle, math.pi / 4 * s.h**2, area)
        centroid = where(s.circle, 0.5 * s.h, centroid)
        inertia = where(s.circle, math.pi / 64 * s.h**4, inertia)
    return area, centroid, inertia


@row_function
def axis_depth(top: Lanes, kappa: Lanes, h: Lanes) -> Lanes:
    """The depth of the zero-strain line; NaN under uniform strain."""
    return where(abs(kappa) * h > 1e-13 * abs(top), top / kappa, NAN)
