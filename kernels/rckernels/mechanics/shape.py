"""The concrete outline: a web between two flanges, or a circle."""

import math
from typing import NamedTuple

import numpy as np

from rckernels.simd import NAN, Lanes, Mask, any_, atan2, choose, maximum, row_function, series, sqrt, where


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


def gauss_legendre(count: int) -> tuple[np.ndarray, np.ndarray]:
    """Places and weights on 0 to 1."""
    beside = np.arange(1, count) / np.sqrt(4.0 * np.arange(1, count) ** 2 - 1)
    nodes, vectors = np.linalg.eigh(np.diag(beside, -1))
    return 0.5 * (nodes + 1), vectors[0] ** 2


def _third_moment_series(terms: int) -> tuple[float, ...]:
    """w μ3 of `segment_moments` in powers of w − ¾, where w = 1 / (1 + cos(θ/2)) runs from ½ to 1 as the circle fills.

    It is interpolated at Chebyshev's places. With y = h sin²(φ/2), a segment's dA is 2 y (h − y) dφ up to θ.
    """
    w, (places, weights) = 0.75 + 0.25 * np.cos(np.pi * (np.arange(terms) + 0.5) / terms), gauss_legendre(24)
    half = np.arccos(1.0 / w - 1.0)
    y = np.sin(np.outer(half, places)) ** 2
    moments = 4.0 * half * ((y**4 * (1.0 - y)) @ weights) / np.sin(half) ** 9
    return tuple(np.linalg.solve(np.vander(w - 0.75, increasing=True), w * moments).tolist())


_THIRD_MOMENT = _third_moment_series(13)
"""With 13 terms it is exact to rounding."""


@row_function
def segment_moments(h: Lanes, x: Lanes) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """The integrals of 1, y, y² and y³ over a circle of diameter h, from its top down to the depth x.

    That of yᵏ is √(h x) xᵏ⁺¹ μk, and by parts (k + ½) μk−1 = (k + 2) μk x/h + 2 cos³(θ/2). Going down from μ3 adds only
    positive terms, so a shallow segment keeps its digits.
    """
    per_h = 1.0 / h
    share, rest = x * per_h, (h - x) * per_h
    cosine = sqrt(rest)
    edge, third = 2.0 * rest * cosine, (1.0 + cosine) * series(1.0 / (1.0 + cosine) - 0.75, _THIRD_MOMENT)
    second = share * (5 / 3.5) * third + edge * (1 / 3.5)
    first = share * (4 / 2.5) * second + edge * (1 / 2.5)
    area = share * (3 / 1.5) * first + edge * (1 / 1.5)
    size = x * sqrt(h * x)
    return size * area, size * x * first, size * (x * x) * second, size * x * (x * x) * third


@row_function
def flat_zone(s: Shape, x: Lanes) -> Zone:
    """`zone` for the rows that are no circles."""
    width, area = s.b, s.b * x
    first, second = area * x, area * x * x
    if any_(s.flanged):
        for change, depth in ((s.bw - s.b, s.hf), (s.bb - s.bw, s.h - s.hb)):
            below = maximum(x - depth, 0.0)
            width += where(x > depth, change, 0.0)
            area += change * below
            first += change * below * below
            second += change * below * below * below
    return Zone(width, area, 0.5 * first, second * (1 / 3))


@row_function
def zone(s: Shape, x: Lanes) -> Zone:
    """The concrete above the depth x, for 0 ≤ x ≤ h."""
    part = flat_zone(s, x)
    if any_(s.circle):
        area, first, second, _ = segment_moments(s.h, x)
        segment = Zone(2.0 * sqrt(x * (s.h - x)), area, area * x - first, (area * x - 2.0 * first) * x + second)
        part = choose(s.circle, segment, part)
    return part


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
