"""The capacity methods of Friedrich (1936), Moser (1965) and Herzog (1970), in the order of their own equations."""

import numpy as np

from reference.elastic import stress
from reference.section import Section
from reference.tools import bisect, column, factors, modular_ratio, strengths


def _results(M, x, sigma_s, mode):
    return {"M_u": M, "N_u": 0 * M, "x_u": x, "sigma_s_u": sigma_s, "mode": mode}


def _under_unit_moment(rows):
    unit = stress(rows | {"M": 1.0})
    return unit, factors(rows)[1] * column(rows, "fy") / unit["sigma_s"]


def din1932(rows, limit_raise=0.0):
    unit, M_steel = _under_unit_moment(rows)
    M_concrete = factors(rows)[0] * strengths(rows)[1] / unit["sigma_c"]
    yields = M_steel <= (1 + limit_raise) * M_concrete
    M = np.where(yields, M_steel, M_concrete)
    return _results(M, unit["x"], M * unit["sigma_s"], np.where(yields, "steel", "concrete"))


def emperger(rows):
    return din1932(rows, column(rows, "limit_raise", 0.2))


def friedrich(rows):
    """(2) and (3). Top steel belongs to Fw, n-fold, where it lies above the neutral axis."""
    unit, M_steel = _under_unit_moment(rows)
    d, d2, prism = column(rows, "d"), column(rows, "d2", 0), factors(rows)[0] * strengths(rows)[2]
    top_steel = modular_ratio(rows) * column(rows, "As2", 0) * (d2 < unit["x"])
    fibres = list(Section.of(rows).fibres(0, unit["x"]))
    Fw = sum(area.sum(0) for _, area in fibres) + top_steel
    Sw = sum((area * y).sum(0) for y, area in fibres) + top_steel * d2
    M_concrete = prism * (Fw * d - Sw) / 1e6
    yields = M_steel <= M_concrete
    sigma_s = np.where(yields, M_steel * unit["sigma_s"], prism * Fw / column(rows, "As"))
    return _results(np.minimum(M_steel, M_concrete), unit["x"], sigma_s, np.where(yields, "steel", "concrete"))


def _moser_zone(b, b0, d, x, sigma_b, v_b):
    """D and its depth by (3.7) to (3.10), in his symbols: d is the flange depth. With d = x they are (3.4) to (3.6)."""
    share = np.minimum(d / x, 1)
    v_d, dv = v_b * (1 - share), v_b * share
    sigma_d = (1 + v_b) * (1 - share) / (1 + v_d) * sigma_b
    D1 = x * (1 - share) / 6 * b0 * sigma_d * (4 * (1 + v_d) / (2 + v_d) + 1)
    D2 = x * share * b / 6 * (sigma_b - sigma_d) * (4 * (1 + dv) / (2 + dv) + 1)
    D3 = x * share * b * sigma_d
    first = D1 * (share + 2 * (1 + v_d) / (6 + 5 * v_d) * (1 - share))
    first += 2 * D2 * share * (1 + dv) / (6 + 5 * dv) + D3 * share / 2
    return D1 + D2 + D3, x * first / (D1 + D2 + D3)


def moser(rows):
    """Both materials follow one plane of linearised stresses, which grows until either of them fails."""
    b, d, As, Es = column(rows, "b"), column(rows, "d"), column(rows, "As"), column(rows, "Es", 200000)
    fc, _, prism = strengths(rows)
    on_concrete, on_steel = factors(rows)
    n = modular_ratio(rows, Es / (22000 * ((fc + 8) / 10) ** 0.3))
    prism, fy = on_concrete * prism, on_steel * column(rows, "fy")
    fu = on_steel * column(rows, "fu", column(rows, "fy"))
    v_p = column(rows, "v_p", Es / n * column(rows, "eps_cu", 0.0035) / prism - 1)
    v_z = np.where(fu > fy, column(rows, "v_z", (Es * column(rows, "eps_su", 0.05) - fy) / (fu - fy) - 1), 0)
    crushing, tearing = prism * (1 + v_p), fy + (fu - fy) * (1 + v_z)

    def state(x):
        edge = np.minimum(crushing, tearing / n * x / (d - x))
        steel, v_b = n * edge * (d - x) / x, v_p * edge / crushing
        v_e = np.where(fu > fy, v_z * (steel - fy) / (tearing - fy), 0)
        sigma_e = np.where(steel > fy, fy + (steel - fy) / (1 + v_e), steel)
        zone = _moser_zone(b, column(rows, "bw", b), column(rows, "hf", np.inf), x, edge / (1 + v_b), v_b)
        return *zone, sigma_e, edge

    def excess(x):
        D, _, sigma_e, _ = state(x)
        return D - As * sigma_e

    x = bisect(excess, 0 * d, d)
    _, depth, sigma_e, edge = state(x)
    mode = np.select(
        [(edge < crushing) & (fu > fy), (edge < crushing) | (sigma_e >= fy)], ["rupture", "steel"], "concrete"
    )
    limits = {}
    for name, linearised, true in (("rho_rupture", tearing, fu), ("rho_balanced", fy, fy)):
        at = d * n * crushing / (n * crushing + linearised)
        D, _ = _moser_zone(b, column(rows, "bw", b), column(rows, "hf", np.inf), at, prism, v_p)
        limits[name] = D / (true * b * d)
    return _results(As * sigma_e * (d - depth) / 1e6, x, sigma_e, mode) | limits | {"v_p": v_p, "v_z": v_z}


def herzog(rows):
    """(17) to (19); his 50000 is in kp/cm²."""
    b, d, As = column(rows, "b"), column(rows, "d"), column(rows, "As")
    fc, fy = factors(rows)[0] * strengths(rows)[0], factors(rows)[1] * column(rows, "fy")
    mu = As / (b * d)
    sigma = fy * (1.28 - fy / 0.0980665 / 50000 - 0.45 * fy / fc * mu)
    y = d * mu * sigma / fc
    return _results(As * sigma * (d - y / 2) / 1e6, 4 / 3 * y, sigma, np.where(sigma >= fy, "steel", "concrete"))
