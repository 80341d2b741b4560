"""The rectangle or tee with two layers of steel: its checks, and its elastic state in pure bending."""

from typing import NamedTuple

from rckernels.declaration import Row
from rckernels.simd import Lanes, Mask, any_, given, maximum, otherwise, rarely, row_function, sqrt, where
from rckernels.status import reason, require

D_EXCEEDS_H = reason(20, "d exceeds h")
D2_EXCEEDS_D = reason(21, "d2 exceeds d")
D2_MISSING = reason(22, "d2 is missing or zero")
BW_EXCEEDS_B = reason(23, "bw exceeds b")
HF_EXCEEDS_H = reason(24, "hf exceeds h")
HF_MISSING = reason(25, "hf is missing or zero")
BW_MISSING = reason(26, "bw is missing beside hf")
H_MISSING = reason(27, "h is missing")
NO_TENSION_STEEL = reason(28, "As is zero")
NO_TOP_STEEL = reason(29, "As2 is outside this method's scope")
STEEL_EXCEEDS_CONCRETE = reason(45, "steel area exceeds the section")
ONLY_RECTANGLES = reason(19, "a tee (bw) is outside this method's scope")


class Tee(NamedTuple):
    """A rectangle has `bw` = `b` and `hf` = 0. Without top steel `d2` and `As2` are 0. `h` may be NaN."""

    b: Lanes
    h: Lanes
    bw: Lanes
    hf: Lanes
    d: Lanes
    As: Lanes
    d2: Lanes
    As2: Lanes


@row_function
def read_flange(row: Row, status: Lanes) -> tuple[Lanes, Lanes, Lanes]:
    """The status, web width and flange depth of a row with `b`, `h`, `bw` and `hf`."""
    flanged: Mask = row.bw < row.b
    if any_(given(row.bw) | given(row.hf)):
        status = require(status, ~(row.bw > row.b), BW_EXCEEDS_B)
        status = require(status, ~flanged | (row.hf > 0.0), HF_MISSING)
        status = require(status, given(row.bw) | ~(row.hf > 0.0), BW_MISSING)
        status = require(status, ~(row.hf > row.h), HF_EXCEEDS_H)
    return status, where(flanged, row.bw, row.b), where(flanged, row.hf, 0.0)


@row_function
def read_tee(row: Row, status: Lanes) -> tuple[Lanes, Tee]:
    """The status and section of a row with the inputs `quantities.TEE`."""
    status, bw, hf = read_flange(row, status)
    top_steel = row.As2 > 0.0
    faulty = (row.d > row.h) | (top_steel & ~((row.d2 > 0.0) & (row.d2 <= row.d)))
    if rarely(faulty):
        status = require(status, ~(row.d > row.h), D_EXCEEDS_H)
        status = require(status, ~top_steel | (row.d2 > 0.0), D2_MISSING)
        status = require(status, ~top_steel | ~(row.d2 > row.d), D2_EXCEEDS_D)
    return status, Tee(row.b, row.h, bw, hf, row.d, row.As, where(top_steel, row.d2, 0.0), otherwise(row.As2, 0.0))


@row_function
def read_beam(row: Row) -> tuple[Lanes, Tee]:
    """As `read_tee`, for a method that needs tension steel. Without an `h`, the outline ends at the steel."""
    status, s = read_tee(row, row.status)
    status = require(status, s.As > 0.0, NO_TENSION_STEEL)
    area = s.bw * otherwise(s.h, s.d) + (s.b - s.bw) * s.hf
    return require(status, s.As + s.As2 < area, STEEL_EXCEEDS_CONCRETE), s


@row_function
def outlined(s: Tee) -> tuple[Tee, Lanes]:
    """The tee with an `h` (without one, it ends at the steel), and the depth of its concrete's centroid."""
    h = otherwise(s.h, maximum(s.d, s.hf))
    centroid = 0.5 * h
    if any_(s.hf > 0.0):
        overhang = (s.b - s.bw) * s.hf
        centroid -= 0.5 * overhang * (h - s.hf) / (overhang + s.bw * h)
    return Tee(s.b, h, s.bw, s.hf, s.d, s.As, s.d2, s.As2), centroid


@row_function
def turned_over(s: Tee, flip: Mask) -> Tee:
    """Upside down in the rows of `flip`. A tee's `b` is then its web, down to `hf`, and `bw` its flange."""
    b, bw, hf = where(flip, s.bw, s.b), where(flip, s.b, s.bw), where(flip & (s.hf > 0.0), s.h - s.hf, s.hf)
    return Tee(b, s.h, bw, hf, where(flip, s.h - s.d, s.d), s.As, where(flip, s.h - s.d2, s.d2), s.As2)


@row_function
def cracked_bending(s: Tee, n: Lanes) -> tuple[Lanes, Lanes]:
    """The neutral axis x and the inertia of the cracked transformed section in pure sagging bending.

    x balances the first moments: b x²/2 − (b − bw)(x − hf)²/2 = n As (d − x) + n As2 (d2 − x). Riepert (1) and (15);
    with `bw` = 0, his (9) and (20).
    """
    area = n * (s.As + s.As2)
    moment = n * (s.As * s.d + s.As2 * s.d2)
    in_web = s.hf * (0.5 * s.b * s.hf + area) < moment
    overhang = where(in_web, (s.b - s.bw) * s.hf, 0.0)
    area += overhang
    moment += 0.5 * overhang * s.hf
    x = 2.0 * moment / (area + sqrt(area**2 + 2.0 * where(in_web, s.bw, s.b) * moment))
    concrete = (s.b * x**3 - (s.b - s.bw) * maximum(x - s.hf, 0.0) ** 3) * (1 / 3)
    return x, concrete + n * (s.As * (s.d - x) ** 2 + s.As2 * (x - s.d2) ** 2)
