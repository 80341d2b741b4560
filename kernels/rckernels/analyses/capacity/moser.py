"""Capacity after Moser, in all his failure ranges."""

from typing import Any

from rckernels import quantities as q
from rckernels.analyses.capacity.common import CONCRETE, OUTPUTS, PURE_BENDING, RUPTURE, STEEL
from rckernels.declaration import Output, Row, method
from rckernels.mechanics.moser import MOSER_MATERIALS, Moser, compression, read_moser, true_steel_stress, wedge
from rckernels.mechanics.roots import root_finder
from rckernels.mechanics.tee import NO_TOP_STEEL, Tee, read_beam
from rckernels.simd import Lanes, any_, full, minimum, row_function, sqrt, where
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
def _crushing_rectangle(s: Tee, m: Moser, yields: Any) -> Lanes:
    """x from (4.11) to (4.13), which give a quadratic in σe − fy; (4.18) is its case without softening."""
    crushing, g = m.n * (1.0 + m.v_p) * m.prism, where(yields, m.softening, 0.0)
    depth_per_stress = s.As / (s.b * m.prism * wedge(m.v_p)[0])
    total, balance = m.fy + crushing, crushing * s.d / depth_per_stress
    a, c = 1.0 - g * total, total * m.fy - balance
    b = total + a * m.fy + g * balance
    return depth_per_stress * (m.fy - 2.0 * c / (b + sqrt(b * b - 4.0 * a * c)))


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
    searching = (status == OK) & (tears | ((s.hf > 0.0) & (x > s.hf)))
    if any_(searching):  # for a rectangle that tears, this is the root of the cubic (4.22)
        low = where(tears, 0.0, where(yields, x_rupture, x_balanced))
        high = where(tears, x_rupture, where(yields, x_balanced, s.d))
        start = where(tears, x_rupture * sqrt(s.As * m.fu / force_rupture), 0.5 * (low + high))
        x = _find_axis((s, m), where(searching, start, x), low, high, searching, full(1e-10))

    force, moment, sigma_s = _failure_at(x, s, m)
    status = require(status, abs(force - s.As * sigma_s) <= 1e-9 * force, NO_EQUILIBRIUM)
    mode = where(tears & (m.fu > m.fy), RUPTURE, where(yields, STEEL, CONCRETE))
    per_area = 1.0 / (s.b * s.d * m.fu * m.fy)
    M = (force * s.d - moment) * (1 / q.KNM)
    return status, M, 0.0, x, sigma_s, mode, force_rupture * m.fy * per_area, force_balanced * m.fu * per_area
