"""The fast path of `cracked`: a rectangle or tee with two layers, under any load.

All moments are about the compressed face. That loses digits in extreme sections, so each row is checked, and those
that fail are left to `mechanics.elastic`.
"""

from typing import NamedTuple

from rckernels.mechanics.elastic import Elastic
from rckernels.mechanics.tee import Tee
from rckernels.simd import NAN, Lanes, Mask, any_, maximum, minimum, rarely, row_function, sqrt, where


class Moments(NamedTuple):
    """An area, with its first and second moments about the compressed face."""

    A: Lanes
    S: Lanes
    I: Lanes  # noqa: E741


@row_function
def _layers(As: Lanes, d: Lanes, As2: Lanes, d2: Lanes) -> Moments:
    return Moments(As + As2, As * d + As2 * d2, As * d * d + As2 * d2 * d2)


@row_function
def _with_strip(part: Moments, width: Lanes, depth: Lanes) -> Moments:
    area = width * depth
    return Moments(part.A + area, part.S + area * (0.5 * depth), part.I + area * (depth * depth * (1 / 3)))


@row_function
def _plane(part: Moments, N: Lanes, M: Lanes) -> tuple[Lanes, Lanes]:
    """The stress at the face and its slope, both times A I − S², if `part` is what is at work."""
    return M * part.S + N * part.I, M * part.A + N * part.S


@row_function
def _halley_step(c3: Lanes, c2: Lanes, c1: Lanes, c0: Lanes, x: Lanes) -> Lanes:
    """Towards a root of c3 x³ + c2 x² + c1 x − c0."""
    upper = c3 * x + c2
    middle, bend = upper * x + c1, c3 * x + upper
    value, slope = middle * x - c0, bend * x + middle
    return value * slope / (slope * slope - value * (c3 * x + bend))


@row_function
def _cubic_root(c3: Lanes, c2: Lanes, c1: Lanes, c0: Lanes, x: Lanes, active: Mask) -> Lanes:
    """Each step triples the digits, so two are enough for nearly every row."""
    moving = c3 != 0.0
    x = where(moving, x - _halley_step(c3, c2, c1, c0, x), x)
    for _ in range(12):
        step = _halley_step(c3, c2, c1, c0, x)
        x = where(moving, x - step, x)
        moving &= abs(step) > 2e-4 * x
        if not rarely(moving & active):
            break
    return x


@row_function
def two_layers(s: Tee, n: Lanes, N: Lanes, M: Lanes, active: Mask) -> tuple[Mask, Elastic]:
    """The `active` rows that were solved, and their state. M is about the top face."""
    h, As, As2, d, d2 = s.h, n * s.As, n * s.As2, s.d, s.d2
    flanged, pushed = any_(s.hf > 0.0), N > 0.0
    steel = _layers(As, d, As2, d2)
    trial = _with_strip(steel, where(pushed, s.bw, 0.0), h)
    if flanged:
        trial = _with_strip(trial, where(pushed, s.b - s.bw, 0.0), s.hf)

    # A push is tried on the whole section and a pull on the steel alone. The face that this gets wrong shows the case.
    top, slope = _plane(trial, N, M)
    bottom = top - slope * h
    sagging, hogging = where(pushed, -bottom, top) > 0.0, where(pushed, -top, bottom) > 0.0
    cracked, width, far_width, step = sagging ^ hogging, s.b, s.bw, s.hf
    if rarely(hogging):
        d, d2, M = where(hogging, h - d, d), where(hogging, h - d2, d2), where(hogging, -M - N * h, M)
        width, far_width, step = where(hogging, s.bw, s.b), where(hogging, s.b, s.bw), where(hogging, h - step, step)
        steel = _layers(As, d, As2, d2)

    # Once the axis is past the step in width, the difference above the step is at work in full, like a bar.
    fixed, low, high = steel, 1e-3 * h, h
    if flanged:
        top, slope = _plane(_with_strip(steel, width, step), N, M)
        short, bends = slope * step < top, M + N * step > 0.0
        past = (cracked & ((short & bends) | (pushed & ~bends))) | (pushed & ~cracked) | (s.hf == 0.0)
        fixed = _with_strip(steel, where(past, width - far_width, 0.0), step)
        width = where(past, far_width, width)
        low, high = where(past & (s.hf > 0.0), maximum(step, low), low), where(past, h, step)

    c0, c1 = _plane(fixed, N, M)
    start = where(N < 0.0, minimum(-M / N, high), high) if rarely(N < 0.0) else high
    c3, c2 = N * width * (1 / 6), 0.5 * M * width
    linear = c1 - 0.22 * h * h * c3  # the guess takes x² as h x − 0.22 h² in the cubic term, which pure bending lacks
    guess = 2.0 * c0 / (linear + sqrt(linear * linear + 4.0 * (c2 + h * c3) * c0))
    x = where((guess > low) & (guess < start), guess, start)
    if any_(N != 0.0):
        x = _cubic_root(c3, c2, c1, c0, x, active & cracked)  # Riepert IX
    x = where(cracked, x, where(pushed, h, 0.0))

    part = _with_strip(fixed, width, x)
    determinant = part.A * part.I - part.S * part.S
    top, slope = _plane(part, N, M)
    on_axis = (abs(slope * x - top) < 1e-11 * top) & (x >= low) & (x <= high)
    solved = active & (determinant > 1e-3 * part.A * part.I) & (on_axis | ~(sagging | hogging))

    arm, arm2 = maximum(d - x, 0.0), maximum(d2 - x, 0.0)
    below, below2 = As * arm + As2 * arm2, As * arm * arm + As2 * arm2 * arm2
    first = part.A * x - part.S
    above, above2 = first + below, (first - part.S) * x + part.I - below2
    z = where(cracked & (below > 0.0), (above2 * below + below2 * above) / (above * below), NAN)

    per = 1.0 / (determinant * part.A)
    top, slope = top * (part.A * per), slope * (part.A * per)
    if rarely(hogging):
        top, slope = where(hogging, top - slope * h, top), where(hogging, -slope, slope)
    return solved, Elastic(top, slope, determinant * determinant * per, z)
