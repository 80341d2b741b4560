"""The axial force and moment that a strain plane causes in any section, and how fast they change as it moves."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from rckernels.mechanics.laws import Law, steel_stress, to_the_form
from rckernels.mechanics.section import Section, bar
from rckernels.mechanics.shape import Shape, flat_zone, gauss_legendre, half_angle, segment_moments, zone
from rckernels.simd import Lanes, all_, any_, choose, clip, full, maximum, rarely, row_function, sin, where
from rckernels.simd.variants import varying


class Plane(NamedTuple):
    """The strain `top − kappa · y` (compression positive, kappa ≥ 0), and the rates at which the two are changing."""

    top: Lanes
    kappa: Lanes
    top_rate: Lanes
    kappa_rate: Lanes


class Forces(NamedTuple):
    """The compression N, its first moment Q about the top face, and their rates. The sagging moment is N yc − Q."""

    N: Lanes
    Q: Lanes
    N_rate: Lanes
    Q_rate: Lanes


@row_function
def plus(a: Forces, factor: Lanes, b: Forces) -> Forces:
    """a + factor · b"""
    return Forces(a.N + factor * b.N, a.Q + factor * b.Q, a.N_rate + factor * b.N_rate, a.Q_rate + factor * b.Q_rate)


@row_function
def times(factor: Lanes, a: Forces) -> Forces:
    return Forces(factor * a.N, factor * a.Q, factor * a.N_rate, factor * a.Q_rate)


@row_function
def no_forces() -> Forces:
    zero = full(0.0)
    return Forces(zero, zero, zero, zero)


@row_function
def _means(u: Lanes, du: Lanes, n: Lanes) -> tuple[Lanes, Lanes, Lanes, Lanes, Lanes]:
    """With p = (u + du ξ)ⁿ, the means over −1 ≤ ξ ≤ 1 of p and p ξ, then of p′, p′ ξ and p′ ξ² (p′ = dp/du)."""
    p0, p1, t0, t1, t2 = u * u + du * du * (1 / 3), u * du * (2 / 3), 2.0 * u, du * (2 / 3), u * (2 / 3)
    if not any_(n != 2.0):
        return p0, p1, t0, t1, t2
    near, far, per_du = maximum(u - du, 0.0), u + du, 1.0 / du
    p_near, p_far = to_the_form(near, n), to_the_form(far, n)
    q0 = 0.5 * per_du * (p_far * far - p_near * near) / (n + 1.0)
    q1 = per_du * (0.5 * per_du * (p_far * far * far - p_near * near * near) / (n + 2.0) - u * q0)
    s0 = 0.5 * per_du * (p_far - p_near)
    s1, s2 = per_du * (0.5 * (p_far + p_near) - q0), s0 - 2.0 * per_du * q1
    flat = du <= 0.01 * u  # there those differences cancel, and a series takes over
    if any_(flat):
        per_u = 1.0 / maximum(u, 1e-300)
        p, r = to_the_form(u, n), du * per_u
        q0 = where(flat, p * (1.0 + n * (n - 1.0) * r * r * (1 / 6) * (1.0 + (n - 2.0) * (n - 3.0) * r * r * 0.05)), q0)
        q1 = where(flat, p * n * r * (1 / 3) * (1.0 + (n - 1.0) * (n - 2.0) * r * r * 0.1), q1)
        s0 = where(flat, n * p * per_u, s0)
        s1, s2 = where(flat, s0 * (n - 1.0) * r * (1 / 3), s1), where(flat, s0 * (1 / 3), s2)
    square = n == 2.0
    return (
        where(square, p0, q0),
        where(square, p1, q1),
        where(square, t0, s0),
        where(square, t1, s1),
        where(square, t2, s2),
    )


@row_function
def _shortfall(start: Lanes, end: Lanes, u: Plane, n: Lanes) -> Forces:
    """The integrals of uⁿ over a strip of unit width, where u = `top` + `kappa` · y lies between 0 and 1."""
    half, middle = 0.5 * (end - start), 0.5 * (end + start)
    p0, p1, t0, t1, t2 = _means(clip(u.top + u.kappa * middle, 0.0, 1.0), u.kappa * half, n)
    rate, spread, depth = u.top_rate + u.kappa_rate * middle, u.kappa_rate * half, end - start
    force_rate = rate * t0 + spread * t1
    moment_rate = middle * force_rate + half * (rate * t1 + spread * t2)
    return Forces(depth * p0, depth * (middle * p0 + half * p1), depth * force_rate, depth * moment_rate)


def _gauss_points(count: int) -> np.ndarray:
    """Gauss-Legendre places and weights on 0 to 1, crowded towards 0, where uⁿ is not smooth."""
    t, weights = gauss_legendre(count)
    return np.column_stack([t * t, 2 * t * weights])


GAUSS = _gauss_points(18)


@row_function
def _circle_shortfall(h: Lanes, start: Lanes, end: Lanes, u: Plane, n: Lanes) -> Forces:
    """The same over a slice of a circle, where y = h sin²(θ/2) and dA = 2 y (h − y) dθ."""
    first = half_angle(h, start)
    sweep, total = half_angle(h, end) - first, no_forces()
    for k in range(len(GAUSS)):
        y = h * sin(0.5 * (first + sweep * GAUSS[k, 0])) ** 2
        here = clip(u.top + u.kappa * y, 1e-100, 1.0)
        p = to_the_form(here, n)
        rate = n * p / here * (u.top_rate + u.kappa_rate * y)
        total = plus(total, 2.0 * GAUSS[k, 1] * sweep * y * (h - y), Forces(p, p * y, rate, rate * y))
    return total


@row_function
def _flat_parabola(s: Shape, start: Lanes, x: Lanes, u: Plane, n: Lanes) -> Forces:
    short = times(s.bw, _shortfall(start, x, u, n))
    if any_(s.flanged):
        for k in range(2):
            upper = start if k == 0 else clip(s.h - s.hb, start, x)
            lower = clip(s.hf, start, x) if k == 0 else x
            overhang = (s.b if k == 0 else s.bb) - s.bw
            if any_(overhang * (lower - upper) > 0.0):
                short = plus(short, overhang, _shortfall(upper, lower, u, n))
    part = flat_zone(s, x)
    return Forces(part.area - short.N, part.area * x - part.first - short.Q, -short.N_rate, -short.Q_rate)


@row_function
def _round_parabola(s: Shape, start: Lanes, x: Lanes, u: Plane, n: Lanes) -> Forces:
    """For n = 2, the integrals of u, u y and u y² follow from the moments of the slice, and all else from them."""
    lower, upper = segment_moments(s.h, x), segment_moments(s.h, start)
    m0, m1, m2, m3 = lower[0] - upper[0], lower[1] - upper[1], lower[2] - upper[2], lower[3] - upper[3]
    u0, u1, u2 = u.top * m0 + u.kappa * m1, u.top * m1 + u.kappa * m2, u.top * m2 + u.kappa * m3
    rate, spread = 2.0 * u.top_rate, 2.0 * u.kappa_rate
    N, Q = u.top * u0 + u.kappa * u1, u.top * u1 + u.kappa * u2
    short = Forces(N, Q, rate * u0 + spread * u1, rate * u1 + spread * u2)
    if rarely(s.circle & (n != 2.0)):
        short = choose(n != 2.0, _circle_shortfall(s.h, start, x, u, n), short)
    return Forces(lower[0] - short.N, lower[1] - short.Q, -short.N_rate, -short.Q_rate)


@row_function
def parabola_forces(s: Shape, law: Law, plane: Plane) -> Forces:
    """EC2 concrete: fc over the whole compressed zone, less fc uⁿ where the strain is short of εc2 by u εc2."""
    per_kappa, per_c2 = 1.0 / maximum(plane.kappa, 1e-100), 1.0 / law.eps_c2
    x, start = clip(plane.top * per_kappa, 0.0, s.h), clip((plane.top - law.eps_c2) * per_kappa, 0.0, s.h)
    u = Plane(1.0 - plane.top * per_c2, plane.kappa * per_c2, -plane.top_rate * per_c2, plane.kappa_rate * per_c2)
    total = no_forces() if all_(s.circle) else _flat_parabola(s, start, x, u, law.form)
    if any_(s.circle):
        total = choose(s.circle, _round_parabola(s, start, x, u, law.form), total)
    return times(law.fc, total)


@row_function
def parabola_stress(law: Law, plane: Plane, strain: Lanes) -> tuple[Lanes, Lanes]:
    """The EC2 concrete stress and tangent modulus at a strain."""
    u = clip(1.0 - strain / law.eps_c2, 1e-100, 1.0)
    p = to_the_form(u, law.form)
    return law.fc * (1.0 - p), where(strain > 0.0, law.fc * law.form * p / (u * law.eps_c2), 0.0)


@row_function
def block_forces(s: Shape, law: Law, plane: Plane) -> Forces:
    """ACI concrete: a uniform stress down to β1 x."""
    per_kappa = 1.0 / maximum(plane.kappa, 1e-100)
    x = plane.top * per_kappa
    a = clip(law.form * x, 0.0, s.h)
    part = zone(s, a)
    growth = where((a > 0.0) & (a < s.h), law.form * (plane.top_rate - x * plane.kappa_rate) * per_kappa, 0.0)
    rate = law.fc * part.width * growth
    return Forces(law.fc * part.area, law.fc * (part.area * a - part.first), rate, rate * a)


@row_function
def block_stress(law: Law, plane: Plane, strain: Lanes) -> tuple[Lanes, Lanes]:
    """The ACI concrete stress at a strain of the plane, and its tangent modulus."""
    return where((plane.top > 0.0) & (strain > (1.0 - law.form) * plane.top), law.fc, 0.0), full(0.0)


def _adding_bars(stress_at: Callable[..., tuple[Lanes, Lanes]]) -> Callable[..., Forces]:
    @row_function
    def with_bars(total: Forces, s: Section, law: Law, plane: Plane) -> Forces:
        for k in range(s.levels):
            depth, area = bar(s, k)
            strain = plane.top - plane.kappa * depth
            stress, modulus = steel_stress(law.steel, strain)
            if any_(s.displace):
                lost, softer = stress_at(law, plane, strain)
                stress, modulus = stress - where(s.displace, lost, 0.0), modulus - where(s.displace, softer, 0.0)
            rate = modulus * (plane.top_rate - plane.kappa_rate * depth)
            total = plus(total, area, Forces(stress, stress * depth, rate, rate * depth))
        return total

    return with_bars


with_ec2_bars = _adding_bars(parabola_stress)
"""`with_ec2_bars(concrete, section, law, plane)`: the concrete's forces and those of the bars together."""
with_aci_bars = _adding_bars(block_stress)


@varying
def ec2_forces(s: Section, law: Law, plane: Plane) -> Forces:
    return with_ec2_bars(parabola_forces(s.shape, law, plane), s, law, plane)
