"""Where on the path of `mechanics.failure` a rectangle or tee with two layers fails by EC2, under an N or at an e.

The path has a few corners: a layer yields, the parabola enters or leaves a change of width, x reaches h. Between two
corners equilibrium is a polynomial. So the corners are tried first, side by side, and then that polynomial is solved.
Above C50 it is only close, and the solver goes on from its root.
"""

from typing import NamedTuple

from rckernels.analyses.capacity.two_layers import parabola_block, squash_load
from rckernels.mechanics.failure import SQUASH, Failure, crushed_concrete, crushing_plane
from rckernels.mechanics.laws import Law, Shares, parabola_shares, steel_stress
from rckernels.mechanics.resultants import Forces, Plane, plus
from rckernels.mechanics.roots import root_finder
from rckernels.mechanics.shape import Shape
from rckernels.mechanics.tee import Tee
from rckernels.simd import (
    Lanes,
    Mask,
    any_,
    choose,
    clip,
    everywhere,
    full,
    given,
    maximum,
    minimum,
    otherwise,
    rarely,
    row_function,
    sqrt,
    where,
)
from rckernels.simd.polynomials import Polynomial, added, derivative, product, value


class Balance(NamedTuple):
    """The equation Σ force · (`weight` + `lever` · depth) = `load`: the sum of forces, or of moments about a line.

    `any_lever`, like `flanged` below, lets a step skip the terms that are 0 in all its rows.
    """

    weight: Lanes
    lever: Lanes
    load: Lanes
    any_lever: bool


class Parts(NamedTuple):
    """A section in a `Balance`: the weights of its layers at a unit stress, and its widths times fc.

    The steel's stress is E (1 − depth/x) within ±fy. The `overhang` is the further width above the depth `step`.
    """

    d: Lanes
    steel: Lanes
    d2: Lanes
    steel2: Lanes
    E: Lanes
    fy: Lanes
    web: Lanes
    overhang: Lanes
    step: Lanes
    shares: Shares
    balance: Balance


@row_function
def _at(b: Balance, depth: Lanes) -> Lanes:
    return b.weight + b.lever * depth if b.any_lever else b.weight


@row_function
def _block(p: Parts) -> tuple[Lanes, Lanes]:
    """The terms in x and x² of a zone of unit width."""
    force, moment = parabola_block(p.shares)
    return p.balance.weight * force, p.balance.lever * moment


@row_function
def _lacking(p: Parts) -> Lanes:
    """The overhang lacks this times length³/x², if it holds that length of the parabola."""
    return p.overhang * p.shares.short / p.shares.curved**3


@row_function
def _short_of_load(p: Parts, x: Lanes, flanged: bool) -> Mask:
    """Whether the state at x falls short of the load. All is multiplied by x or x², which spares a division."""
    b, limit, (linear, square) = p.balance, p.fy * x, _block(p)
    steel = p.steel * clip(p.E * (x - p.d), -limit, limit) + p.steel2 * clip(p.E * (x - p.d2), -limit, limit)
    excess = steel + x * (x * (p.web * linear + p.web * square * x) - b.load)
    if flanged:
        end = minimum(p.step, x)
        length = maximum(end - (1.0 - p.shares.curved) * x, 0.0)
        lacking = _lacking(p) * length * (length * length) * _at(b, end - p.shares.rise * length)
        excess = x * (excess + x * (p.overhang * end * _at(b, 0.5 * end))) - lacking
    return excess < 0.0


@row_function
def _layer(p: Parts, depth: Lanes, size: Lanes, x: Lanes) -> Polynomial:
    """A layer's part times x, in the state that it has at x."""
    elastic = abs(p.E * (x - depth)) < p.fy * x
    return where(elastic, -size * p.E * depth, 0.0), size * where(elastic, p.E, where(x > depth, p.fy, -p.fy))


@row_function
def _polynomial(p: Parts, x: Lanes, flanged: bool) -> Polynomial:
    """The excess over the load between the corners on either side of x, times x or x²."""
    b, (curved, _, rise) = p.balance, p.shares
    steel = added(_layer(p, p.d, p.steel, x), _layer(p, p.d2, p.steel2, x))
    (linear, square), width, fixed = _block(p), p.web, -b.load
    if flanged:
        width += where(x < p.step, p.overhang, 0.0)
        fixed += where(x < p.step, 0.0, p.overhang * p.step * _at(b, 0.5 * p.step))
    terms = steel[0], steel[1] + fixed, width * linear, width * square, full(0.0)
    if flanged:
        length, size = (p.step, curved - 1.0), -_lacking(p)
        arm = size * _at(b, p.step * (1.0 - rise)), size * b.lever * rise * (1.0 - curved)
        lacking = product(product(length, length), product(length, arm))
        in_parabola = (x > p.step) & ((1.0 - curved) * x < p.step)
        terms = choose(in_parabola, added((0.0,) + terms[:4], lacking), terms)  # noqa: RUF005
    return terms


@row_function
def _rising_root(terms: Polynomial, x: Lanes) -> Lanes:
    """The root of the parabola that fits at x, and then Halley's steps, each of which triples the digits."""
    first = derivative(terms)
    second = derivative(first)
    f, slope, bend = value(terms, x), value(first, x), value(second, x)
    x -= 2.0 * f / (slope + sqrt(maximum(slope * slope - 2.0 * f * bend, 0.0)))
    f, slope, bend = value(terms, x), value(first, x), value(second, x)
    x -= f * slope / (slope * slope - 0.5 * f * bend)
    active = everywhere(True)
    for _ in range(4):
        f, slope, bend = value(terms, x), value(first, x), value(second, x)
        step = f * slope / (slope * slope - 0.5 * f * bend)
        x = where(active, x - step, x)
        active &= abs(step) > 1e-5 * x
        if not rarely(active):
            break
    return x


@row_function
def _if_short(p: Parts, corner: Lanes, flanged: bool) -> Lanes:
    """The corner if it falls short of the load, else 0."""
    return where(_short_of_load(p, corner, flanged), corner, 0.0)


@row_function
def _next(low: Lanes, corner: Lanes, other: Lanes, h: Lanes) -> Lanes:
    """The first of two corners and h that lies beyond `low`."""
    return minimum(where(corner > low, corner, h), where(other > low, other, h))


@row_function
def _axis(p: Parts, h: Lanes, flanged: bool) -> Lanes:
    """x, if it lies inside the section. It follows the last corner that falls short of the load.

    An earlier one may seem to pass a load at e, with a tension on the other side of it.
    """
    less = maximum(p.E - p.fy, 1e-9)
    reach = p.E / ((p.E + p.fy) * less)
    pulled, pulled2 = reach * (less * p.d), reach * (less * p.d2)
    pushed, pushed2 = minimum(reach * ((p.E + p.fy) * p.d), h), minimum(reach * ((p.E + p.fy) * p.d2), h)
    low = maximum(_if_short(p, pulled, flanged), _if_short(p, pulled2, flanged))
    low = maximum(_if_short(p, pushed2, flanged), low)
    if any_(pushed < h):
        low = maximum(_if_short(p, pushed, flanged), low)
    high = h
    if flanged:
        leaves = minimum(p.step / abs(1.0 - p.shares.curved), h)
        low = maximum(maximum(_if_short(p, p.step, True), _if_short(p, leaves, True)), low)
        high = _next(low, p.step, leaves, h)
    high = minimum(minimum(_next(low, pulled, pushed, h), _next(low, pulled2, pushed2, h)), high)
    middle = 0.5 * (low + high)
    return _rising_root(_polynomial(p, middle, flanged), middle)


@row_function
def _tilt(p: Parts, h: Lanes) -> Lanes:
    """u = 2 − t, if the whole section is compressed. The concrete lacks a multiple of u²; strains are linear in u."""
    b, (curved, short, rise) = p.balance, p.shares
    pivot, per_h, uniform = (1.0 - curved) * h, 1.0 / h, p.E * curved
    length = maximum(p.step - pivot, 0.0)
    full_load = p.web * h * _at(b, 0.5 * h) + p.overhang * p.step * _at(b, 0.5 * p.step) - b.load
    lacking = p.web * short * h * _at(b, h - rise * curved * h)
    lacking += _lacking(p) * length * (length * per_h) ** 2 * _at(b, p.step - rise * length)
    gain, gain2 = p.E * (pivot - p.d) * per_h, p.E * (pivot - p.d2) * per_h
    low, high = full(0.0), full(1.0)
    for each in (gain, gain2):
        u = clip((p.fy - uniform) / each, 0.0, 1.0)
        steel = p.steel * minimum(uniform + gain * u, p.fy) + p.steel2 * minimum(uniform + gain2 * u, p.fy)
        passed = full_load + steel < lacking * u * u
        low, high = where(passed, low, maximum(u, low)), where(passed, minimum(u, high), high)
    u = 0.5 * (low + high)
    elastic, elastic2 = uniform + gain * u < p.fy, uniform + gain2 * u < p.fy
    constant = full_load + p.steel * where(elastic, uniform, p.fy) + p.steel2 * where(elastic2, uniform, p.fy)
    loss = -where(elastic, p.steel * gain, 0.0) - where(elastic2, p.steel2 * gain2, 0.0)
    return 2.0 * constant / (loss + sqrt(loss * loss + 4.0 * lacking * constant))


@row_function
def _place(s: Tee, law: Law, b: Balance) -> Lanes:
    """The place t of failure."""
    steel = s.d, s.As * _at(b, s.d), s.d2, s.As2 * _at(b, s.d2), law.steel.Es * law.eps_cu, law.steel.fy
    p, flanged = Parts(*steel, law.fc * s.bw, law.fc * (s.b - s.bw), s.hf, parabola_shares(law), b), any_(s.hf > 0.0)
    whole = _short_of_load(p, s.h, flanged)
    t = _axis(p, s.h, flanged) * (1.0 / s.h)
    return where(whole, SQUASH - _tilt(p, s.h), t) if any_(whole) else t


@row_function
def _with_layer(total: Forces, law: Law, plane: Plane, depth: Lanes, area: Lanes) -> Forces:
    stress, modulus = steel_stress(law.steel, plane.top - plane.kappa * depth)
    rate = modulus * (plane.top_rate - plane.kappa_rate * depth)
    return plus(total, area, Forces(stress, stress * depth, rate, rate * depth))


@row_function
def _state(t: Lanes, s: Tee, law: Law) -> tuple[Plane, Forces]:
    plane = crushing_plane(t, s.h, law)
    concrete = crushed_concrete(Shape(s.h, s.b, s.hf, s.bw, s.bw, full(0.0), s.hf > 0.0, everywhere(False)), law, t)
    return plane, _with_layer(_with_layer(concrete, law, plane, s.d, s.As), law, plane, s.d2, s.As2)


@row_function
def _miss(b: Balance, N: Lanes, Q: Lanes) -> Lanes:
    return b.weight * N + b.lever * Q if b.any_lever else N


@row_function
def _residual(t: Lanes, problem: tuple[Tee, Law, Balance]) -> tuple[Lanes, Lanes]:
    s, law, b = problem
    _, f = _state(t, s, law)
    return _miss(b, f.N, f.Q) - b.load, _miss(b, f.N_rate, f.Q_rate)


_find = root_finder(_residual)


@row_function
def ec2_by_corners(s: Tee, centroid: Lanes, law: Law, N: Lanes, e: Lanes, active: Mask) -> tuple[Mask, Failure]:
    """The `active` rows that were solved, with equilibrium checked, and their failure. Loads are as for `EC2.solve`."""
    by_e, pull = given(e), (s.As + s.As2) * law.steel.fy
    b = Balance(where(by_e, e - centroid, 1.0), where(by_e, 1.0, 0.0), where(by_e, 0.0, N), any_(by_e))
    t, slack = _place(s, law, b), 1e-13 * where(by_e, s.h + abs(e), 1.0)
    active &= by_e | ((-pull < N) & (squash_load(s, law) > N))
    plane, f = _state(t, s, law)
    off = active & ~(abs(_miss(b, f.N, f.Q) - b.load) <= slack * (abs(f.N) + pull))
    if rarely(off):  # mostly above C50
        start = where(off, clip(otherwise(t, 1.0), 1e-9, 1.999), t)
        t = _find((s, law, b), start, full(0.0), full(SQUASH), off, full(1e-11))
        plane, f = _state(t, s, law)
        active &= abs(_miss(b, f.N, f.Q) - b.load) <= 1e2 * slack * (abs(f.N) + pull)
    M = f.N * centroid - f.Q
    N = where(by_e, where(abs(e) > s.h, M / e, f.N), N)
    return active & (t > 1e-9) & (t < SQUASH - 1e-6) & (~by_e | (N > 0.0)), Failure(N, M, plane.top, plane.kappa)
