"""Moser's free design: the depth and steel at which two chosen edge stresses are reached."""

from typing import Any

from rckernels import quantities as q
from rckernels.analyses.design.dimensions import FAR, FREE_DEPTH, check_depth, read_growing
from rckernels.analyses.design.member import OUT_OF_SCOPE, As_req, d_req, h_req
from rckernels.declaration import Output, Row, method
from rckernels.mechanics.moser import MOSER_MATERIALS, compression, read_moser, wedge
from rckernels.mechanics.roots import root_finder
from rckernels.mechanics.rules1925 import preset
from rckernels.mechanics.tee import Tee
from rckernels.simd import Lanes, full, maximum, minimum, otherwise, rarely, row_function, sqrt, where
from rckernels.status import NO_EQUILIBRIUM, OK, reason, require

ABOVE_PRISM = reason(360, "sigma_c_allow exceeds the prism strength")
ABOVE_FU = reason(361, "sigma_s_allow exceeds fu")


@row_function
def _reserve(d: Lanes, problem: tuple[Tee, Lanes, Lanes, Lanes, Lanes]) -> tuple[Lanes, Lanes]:
    s, xi, sigma_b, v, M = problem
    force, about_top = compression(s, xi * d, sigma_b, v)
    moment = force * d - about_top
    return moment - M, 1.5 * moment / d


_find_depth = root_finder(_reserve, secant=True)


@method(
    "design",
    "moser",
    source="Moser 1965, (5.1) to (5.4)",
    inputs=(
        *FREE_DEPTH,
        q.M,
        *MOSER_MATERIALS,
        q.sigma_c_allow.or_else("the prism strength"),
        q.sigma_s_allow.or_else("fu"),
        q.N.out_of_scope(),
        q.e.out_of_scope(None),
        preset.out_of_scope(None),
        *OUT_OF_SCOPE,
    ),
    outputs=(
        d_req,
        h_req,
        As_req,
        Output("x", "length", "depth of the zero-strain line"),
        Output("depth_factor", None, "γ in d = γ √(M / (b σc)), (5.2)"),
    ),
    one_of=(q.ANY_STRENGTH,),
    shortcuts=q.FOR_RECTANGLES,
)
def moser(row: Row) -> tuple[Any, ...]:
    """The depth and bottom steel at which Moser's curved laws reach the edge stresses `sigma_c_allow` and
    `sigma_s_allow` under M. Rectangles and tees in sagging, without N.

    Without these two stresses the concrete and the steel fail together, which is his limit case 4.1.
    """
    status, g = read_growing(row, row.status)
    status, m = read_moser(row, status)
    sigma_b, sigma_e = otherwise(row.sigma_c_allow, m.prism), otherwise(row.sigma_s_allow, m.fu)
    status = require(status, sigma_b <= m.prism * (1.0 + 1e-12), ABOVE_PRISM)
    status = require(status, sigma_e <= m.fu * (1.0 + 1e-12), ABOVE_FU)

    v, stretch, hardening = m.v_p, minimum(sigma_e, m.fy), maximum(sigma_e - m.fy, 0.0)
    if rarely(sigma_b < m.prism):  # (4.21)
        v = where(sigma_b < m.prism, sigma_b * v / ((1.0 + v) * m.prism - sigma_b * v), v)
    if rarely(hardening > 0.0):  # (2.7), inverted
        stretch += hardening / (1.0 - m.softening * hardening)
    squeeze = m.n * sigma_b * (1.0 + v)
    xi = squeeze / (squeeze + stretch)  # (4.12)

    fullness, arm = wedge(v)
    d = sqrt(g.M / (row.b * sigma_b * xi * (fullness - arm * xi)))
    s = Tee(row.b, row.h, g.shape.bw, g.shape.hf, d, full(0.0), full(0.0), full(0.0))
    in_web = (status == OK) & g.shape.flanged & (xi * d > s.hf)
    if rarely(in_web):
        d = _find_depth((s, xi, sigma_b, v, g.M), d, full(0.0), FAR * d, in_web, full(1e-11))
    force, about_top = compression(s, xi * d, sigma_b, v)
    status = require(status, abs(force * d - about_top - g.M) <= 1e-10 * g.M, NO_EQUILIBRIUM)
    status, h = check_depth(status, g, d, force / sigma_e)
    return status, d, h, force / sigma_e, xi * d, d * sqrt(row.b * sigma_b / g.M)
