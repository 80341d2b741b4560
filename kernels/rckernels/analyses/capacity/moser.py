"""Capacity after Moser, in all his failure ranges."""

from typing import Any

from rckernels import quantities as q
from rckernels.analyses.capacity.common import CONCRETE, OUTPUTS, PURE_BENDING, RUPTURE, STEEL
from rckernels.declaration import Output, Row, method
from rckernels.mechanics.moser import MOSER_MATERIALS, Moser, compression, read_moser, true_steel_stress, wedge
from rckernels.mechanics.roots import root_finder
from rckernels.mechanics.tee import NO_TOP_STEEL, Tee, read_beam
from rckernels.simd import Lanes, Mask, any_, full, minimum, row_function, sqrt, where
from rckernels.status import NO_EQUILIBRIUM, OK, require


@row_function
def _failure_at(x: Lanes, s: Tee, m: Moser) -> tuple[Lanes, Lanes, Lanes]:
    """The concrete force, its moment about the top, and the steel stress when the weaker material fails at this x."""
    crushing = m.n * (1.0 + m.v_p) * m.prism
    slope = minimum(crushing * (s.d - x), m.tearing * x) / (x * (s.d - x))
    used = slope * x / crushing
    v = m.v_p * used
    force, moment = compression(s, x, m.prism * (1.0 + m.v_p) * used / (1.0 + v), v)
    return force, moment, true_steel_stress(m, slope * (s.d - x))


@row_function
def _residual(x: Lanes, problem: tuple[Tee, Moser]) -> tuple[Lanes, Lanes]:
    s, m = problem
    force, _, sigma_s = _failure_at(x, s, m)
    return force - s.As * sigma_s, 1.7 * force / x


_find_axis = root_finder(_residual, secant=True)


@row_function
def _crushing_rectangle(s: Tee, m: Moser, yields: Mask) -> Lanes:
    """x from (4.11) to (4.13), which give a quadratic in σe − fy; (4.18) is its case without softening."""
    crushing, g = m.n * (1.0 + m.v_p) * m.prism, where(yields, m.softening, 0.0)
    depth_per_stress = s.As / (s.b * m.prism * wedge(m.v_p)[0])
    total, balance = m.fy + crushing, crushing * s.d / depth_per_stress
    a, c = 1.0 - g * total, total * m.fy - balance
    b = total + a * m.fy + g * balance
    return depth_per_stress * (m.fy - 2.0 * c / (b + sqrt(b * b - 4.0 * a * c)))


@row_function
def _cubic(r: Lanes, c: tuple[Lanes, Lanes, Lanes, Lanes]) -> tuple[Lanes, Lanes]:
    return ((c[3] * r + c[2]) * r + c[1]) * r + c[0], (3.0 * c[3] * r + 2.0 * c[2]) * r + c[1]


_find_share = root_finder(_cubic)


@row_function
def _tearing_rectangle(s: Tee, m: Moser, guess: Lanes, active: Mask) -> Lanes:
    """x from the cubic (4.22), written for the share r of its failure strain that the concrete has reached:

    b d σp (1 + vp) P r² (6 + 5 vp r) = 6 As σz (P r + Z)(1 + vp r)(2 + vp r), with P and Z the linearised strengths.
    """
    v, P, Z = m.v_p, m.n * (1.0 + m.v_p) * m.prism, m.tearing
    concrete, steel = s.b * s.d * m.prism * (1.0 + v) * P, 6.0 * s.As * m.fu
    c0, c1 = -2.0 * steel * Z, -steel * (2.0 * P + 3.0 * v * Z)
    c2, c3 = 6.0 * concrete - steel * v * (3.0 * P + v * Z), v * (5.0 * concrete - steel * P * v)
    start = minimum(guess * Z / (P * (s.d - guess)), 1.0)
    r = _find_share((c0, c1, c2, c3), start, full(0.0), full(1.0), active, full(1e-7))
    return s.d * P * r / (P * r + Z)


@method(
    "capacity",
    "moser",
    source="Moser 1965, (3.4) to (4.23)",
    inputs=(*q.TEE, *MOSER_MATERIALS, *PURE_BENDING),
    outputs=(
        *OUTPUTS,
        Output("rho_rupture", "ratio", "As/(b d) below which the steel fails first, μgr (4.4)"),
        Output("rho_balanced", "ratio", "As/(b d) above which the steel stays elastic, μ′gr (4.9)"),
    ),
    one_of=(q.ANY_STRENGTH,),
)
def moser(row: Row) -> tuple[Any, ...]:
    """Curved concrete and hardening steel: the section fails when the concrete reaches its prism strength or the
    steel fu. Rectangles and tees in sagging, without top steel or N.

    Without fu the steel fails as it reaches fy. The printed cubic (4.14) is wrong; (4.11) to (4.13) are solved.
    """
    status, s = read_beam(row)
    status = require(status, s.As2 == 0.0, NO_TOP_STEEL)
    status, m = read_moser(row, status)

    crushing = m.n * (1.0 + m.v_p) * m.prism
    x_rupture, x_balanced = s.d * crushing / (m.tearing + crushing), s.d * crushing / (m.fy + crushing)
    force_rupture, force_balanced = (
        compression(s, x_rupture, m.prism, m.v_p)[0],
        compression(s, x_balanced, m.prism, m.v_p)[0],
    )
    tears, yields = s.As * m.fu < force_rupture, s.As * m.fy <= force_balanced

    x = _crushing_rectangle(s, m, yields)
    if any_(tears):
        guess = x_rupture * sqrt(s.As * m.fu / force_rupture)
        x = where(tears, _tearing_rectangle(s, m, guess, tears & (status == OK)), x)
    searching = (status == OK) & (s.hf > 0.0) & (x > s.hf)
    if any_(searching):
        low = where(tears, 0.0, where(yields, x_rupture, x_balanced))
        high = where(tears, x_rupture, where(yields, x_balanced, s.d))
        start = where((x > low) & (x < high), x, 0.5 * (low + high))
        x = _find_axis((s, m), where(searching, start, x), low, high, searching, full(1e-10))

    force, moment, sigma_s = _failure_at(x, s, m)
    status = require(status, abs(force - s.As * sigma_s) <= 1e-9 * force, NO_EQUILIBRIUM)
    mode = where(tears & (m.fu > m.fy), RUPTURE, where(yields, STEEL, CONCRETE))
    per_area = 1.0 / (s.b * s.d * m.fu * m.fy)
    M = (force * s.d - moment) * (1 / q.KNM)
    return status, M, 0.0, x, sigma_s, mode, force_rupture * m.fy * per_area, force_balanced * m.fu * per_area
