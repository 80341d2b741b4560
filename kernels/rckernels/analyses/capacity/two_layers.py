"""The closed form: two layers, crushing at the top face under a given N, and a concrete force that is linear in x.

Equilibrium is then a quadratic in x once it is known which layers yield. That holds for EC2's rectangle. ACI's block
in a tee is linear piece by piece and concave, so the pieces are tried from the top down.
"""

from typing import NamedTuple

from rckernels.mechanics.laws import Law, Shares, parabola_shares, to_the_form
from rckernels.mechanics.tee import Tee
from rckernels.simd import Lanes, Mask, any_, choose, clip, full, maximum, minimum, rarely, row_function, sqrt, where


class Line(NamedTuple):
    """The concrete force beyond N, as `excess` + `rate` · x."""

    excess: Lanes
    rate: Lanes


@row_function
def _terms(law: Law, concrete: Line, depth: Lanes, area: Lanes, other: Lanes, other_area: Lanes) -> tuple[Lanes, Lanes]:
    """A layer's force as `constant − lever / x`, in the state that it has where all forces balance.

    Its stress is E (1 − depth/x), with E = Es εcu, held between ±fy. The forces at the x where it yields in tension,
    and in compression, show on which side of those they balance.
    """
    E, fy = law.steel.Es * law.eps_cu, law.steel.fy
    more, less, ratio = E + fy, maximum(E - fy, 1e-9), other / maximum(depth, 1e-100)
    force = concrete.rate * depth * (E / (more * less))
    pulled = force * less + (other_area * clip(E - more * ratio, -fy, fy) + concrete.excess) >= area * fy
    pushed = (force * more + (other_area * clip(E - less * ratio, -fy, fy) + concrete.excess) <= -area * fy) & (fy < E)
    return area * where(pulled, -fy, where(pushed, fy, E)), where(pulled | pushed, 0.0, area * E * depth)


@row_function
def _axis(s: Tee, law: Law, concrete: Line) -> tuple[Lanes, Lanes]:
    """x and 1/x at which the steel balances the concrete."""
    B, C = _terms(law, concrete, s.d, s.As, s.d2, s.As2)
    B += concrete.excess
    if any_(s.As2 > 0.0):
        constant, lever = _terms(law, concrete, s.d2, s.As2, s.d, s.As)
        B, C = B + constant, C + lever
    root = sqrt(B * B + 4.0 * concrete.rate * C)
    above, below = where(B > 0.0, 2.0 * C, root - B), where(B > 0.0, root + B, 2.0 * concrete.rate)
    return above / below, below / above


@row_function
def squash_load(s: Tee, law: Law) -> Lanes:
    steel = (s.As + s.As2) * minimum(law.steel.fy, law.steel.Es * law.eps_c2)
    return law.fc * (s.bw * s.h + (s.b - s.bw) * s.hf) + steel


@row_function
def squash_moment(s: Tee, centroid: Lanes, law: Law) -> Lanes:
    stress = minimum(law.steel.fy, law.steel.Es * law.eps_c2)
    return stress * (s.As * (centroid - s.d) + s.As2 * (centroid - s.d2))


@row_function
def _state(s: Tee, law: Law, N: Lanes, x: Lanes, per_x: Lanes, concrete: Lanes) -> tuple[Mask, Lanes, Lanes]:
    """The rows in equilibrium with this concrete force, the steel's moment about the top face, and the tension at d."""
    E, fy = law.steel.Es * law.eps_cu, law.steel.fy
    stress = clip(E - E * s.d * per_x, -fy, fy)
    force, force2 = s.As * stress, s.As2 * clip(E - E * s.d2 * per_x, -fy, fy)
    balanced = abs(concrete + force + force2 - N) <= 1e-11 * (concrete + (s.As + s.As2) * fy)
    return balanced & (x > 1e-9 * s.h) & (squash_load(s, law) > N), force * s.d + force2 * s.d2, -stress


@row_function
def parabola_block(shares: Shares) -> tuple[Lanes, Lanes]:
    """The force of a rectangle's compression zone over fc b x, and its moment about the top face over fc b x²."""
    return 1.0 - shares.short, 0.5 - shares.short * (1.0 - shares.rise * shares.curved)


@row_function
def ec2_rectangle(s: Tee, law: Law, N: Lanes, active: Mask) -> tuple[Mask, Lanes, Lanes, Lanes]:
    """The `active` rows that were solved, with equilibrium checked, then x, the moment and the tension at d."""
    curved, short, rise = shares = parabola_shares(law)
    force, moment = parabola_block(shares)
    if rarely(curved > 1.0):  # at C90, table 3.1's formulas start the parabola just above the top face
        u = maximum(1.0 - 1.0 / curved, 0.0)
        beyond = short * u * to_the_form(u, law.form)
        force, moment = force + beyond, moment - beyond * rise * curved * u
    width = law.fc * s.b
    x, per_x = _axis(s, law, Line(-N, width * force))
    balanced, steel, sigma_s = _state(s, law, N, x, per_x, width * force * x)
    return active & balanced & (x <= s.h), x, 0.5 * N * s.h - width * moment * x * x - steel, sigma_s


@row_function
def aci_two_layers(s: Tee, centroid: Lanes, law: Law, N: Lanes, active: Mask) -> tuple[Mask, Lanes, Lanes, Lanes]:
    """As `ec2_rectangle`, for a rectangle or tee."""
    web, overhang = law.fc * s.bw, law.fc * (s.b - s.bw)
    x, per_x = _axis(s, law, Line(-N, law.fc * s.b * law.form))
    if any_(s.hf > 0.0):
        in_web = (s.hf > 0.0) & (law.form * x > s.hf)
        x, per_x = choose(in_web, _axis(s, law, Line(overhang * s.hf - N, web * law.form)), (x, per_x))
    filled = law.form * x > s.h
    if any_(active & filled):
        x, per_x = choose(filled, _axis(s, law, Line(overhang * s.hf + web * s.h - N, full(0.0))), (x, per_x))
    a = minimum(law.form * x, s.h)
    flange = minimum(a, s.hf)
    balanced, steel, sigma_s = _state(s, law, N, x, per_x, web * a + overhang * flange)
    M = N * centroid - 0.5 * (web * a * a + overhang * flange * flange) - steel
    return active & balanced & (x < 1e3 * s.h) & (~filled | (abs(sigma_s) < law.steel.fy)), x, M, sigma_s


@row_function
def displaced(s: Tee, centroid: Lanes, law: Law, N: Lanes) -> tuple[Lanes, Lanes, Mask]:
    """The force that ACI's block loses to the top steel under N, its moment, and the rows in which that is certain.

    The block holds that layer if N exceeds the force with the block's edge at d2. Just below that force, a state with
    the layer and one without it both balance. The caller makes sure that the block ends above d.
    """
    if not any_(s.As2 > 0.0):
        return full(0.0), full(0.0), s.As2 == 0.0
    E, fy, loss = law.steel.Es * law.eps_cu, law.steel.fy, law.fc * s.As2
    steel = s.As * clip(E - E * law.form * s.d / s.d2, -fy, fy) + s.As2 * minimum(E - E * law.form, fy)
    at_edge = law.fc * (s.bw * s.d2 + (s.b - s.bw) * minimum(s.d2, s.hf)) + steel
    lost = where(at_edge < N, loss, 0.0)
    return lost, lost * (centroid - s.d2), (at_edge < N) | (at_edge - loss > N) | (loss == 0.0)
