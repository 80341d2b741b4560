"""`crack`, `slender` and `detailing`, one row at a time in plain Python, as the clauses read. SI constants.

A row is a dict without its absent values. Stresses and strains come from the reference's own bisections.
"""

import math

import numpy as np

from reference import members
from reference.elastic import stress
from reference.section import Section
from reference.tools import column
from reference.ultimate import capacity


def each_row(rows):
    return ({name: value for name, value in row.items() if value == value} for row in members.each_row(rows))


def gathered(results):
    results = list(results)
    return {name: np.array([each[name] for each in results]) for name in results[0]}


def fctm(fc):
    return 0.3 * fc ** (2 / 3) if fc <= 50 else 2.12 * math.log(1 + (fc + 8) / 10)


def concrete_between(r, top, bottom):
    flange = max(min(r.get("hf", 0), bottom) - top, 0)
    return r["b"] * flange + r.get("bw", r["b"]) * (bottom - top - flange)


def _faces(r, top, bottom, n):
    """For each face in tension: whether it is the top, its steel and inset, and the stress in that steel."""
    for is_top, at_face in ((False, bottom), (True, top)):
        As, depth = (r.get("As2", 0), r.get("d2")) if is_top else (r["As"], r["d"])
        if at_face < 0 and As > 0:
            sigma = max(-n * (top + (bottom - top) * depth / r["h"]), 0)
            yield is_top, As, depth if is_top else r["h"] - depth, sigma


def crack_ec2(rows):
    alpha = 200000 / (22000 * ((column(rows, "fc") + 8) / 10) ** 0.3)
    n = alpha * (1 + column(rows, "creep", 0) * column(rows, "sustained", 1))
    whole, cracked = stress(rows | {"modular_ratio": alpha}, "uncracked"), stress(rows | {"modular_ratio": n})

    def width(k, r):
        top, bottom, h, phi, fct = cracked["top"][k], cracked["bottom"][k], r["h"], r["bar_diameter"], fctm(r["fc"])
        found = [(0.0, math.nan)]
        if r.get("precracked") or -min(whole["top"][k], whole["bottom"][k]) > fct:
            low, high = sorted((top, bottom))
            x = h * high / (high - low) if high > 0 else 0
            for is_top, As, inset, sigma in _faces(r, top, bottom, n[k]):
                depth = min(2.5 * inset, h / 2, (h - x) / 3 if x else h)
                rho = As / (concrete_between(r, 0, depth) if is_top else concrete_between(r, h - depth, h))
                k2, cover = 0.5 if x else (low + high) / (2 * low), r.get("cover", inset - phi / 2)
                close = r["bar_spacing"] <= 5 * (cover + phi / 2)
                spacing = 3.4 * cover + 0.8 * k2 * 0.425 * phi / rho if close else 1.3 * (h - x)
                strain = max(sigma - r["kt"] * fct / rho * (1 + alpha[k] * rho), 0.6 * sigma) / 200000
                found.append((spacing * strain, spacing))
        w_k, sr_max = max(found[1:] or found)
        return {"w_k": w_k, "sr_max": sr_max}

    return gathered(width(k, r) for k, r in enumerate(each_row(rows)))


def crack_aci(rows):
    n = 200000 / (4700 * np.sqrt(column(rows, "fc")))
    state = stress(rows | {"modular_ratio": n})

    def largest(k, r):
        limits = [math.inf]
        for _, _, inset, fs in _faces(r, state["top"][k], state["bottom"][k], n[k]):
            cover = r.get("cover", inset - r["bar_diameter"] / 2)
            limits += [max(380 * 280 / fs - 2.5 * cover, 0), 300 * 280 / fs] if fs else []
        return {"bar_spacing_max": min(limits)}

    return gathered(largest(k, r) for k, r in enumerate(each_row(rows)))


def _column(r):
    """The area, and for each plane its depth, radius of gyration, bars as (offset, area), length and end moments."""
    if "diameter" in r:
        D, number = r["diameter"], int(r["ring_bars"])
        angles = [2 * math.pi * k / number for k in range(number)]
        bars = [(r["ring_diameter"] / 2 * math.sin(a), r["ring_diameter"] / 2 * math.cos(a)) for a in angles]
        bars, b, h, area = [(*each, r["As_ring"] / number) for each in bars], D, D, math.pi * D**2 / 4
        radii = [math.sqrt(math.pi * D**4 / 64 / area)] * 2
    else:
        b, h = r["b"], r["h"]
        area, reach, bars = b * h, b / 2 - r["side_distance"], []
        for As, depth, number in ((r["As"], r["d"], r["bar_count"]), (r["As2"], r["d2"], r["bar2_count"])):
            bars += [(x, depth - h / 2, As / number) for x in np.linspace(-reach, reach, int(number))]
        levels = int(r.get("side_layers", 0))
        for depth in np.linspace(r["d2"], r["d"], levels + 2)[1:-1]:
            bars += [(x, depth - h / 2, r["As_side"] / levels / 2) for x in (-reach, reach)]
        radii = [math.sqrt(b * h**3 / 12 / area), math.sqrt(h * b**3 / 12 / area)]
    planes = {}
    for mark, depth, radius, axis in (("", h, radii[0], 1), ("_lat", b, radii[1], 0)):
        M = r[f"M{mark}"]
        small, large = sorted((r.get(f"M{mark}_other_end", M), M), key=abs)
        offsets = [(each[axis], each[2]) for each in bars]
        planes[mark] = depth, radius, offsets, r[f"buckling_length{mark}"], 1e6 * small, 1e6 * large
    return area, planes


def _nominal_curvature(r, area, h, radius, bars, l0, M1, M2):
    N, fcd, fyd = max(1e3 * r["N"], 0), r["fc"] / r["gamma_c"], r["fy"] / r["gamma_s"]
    As, creep = sum(each for _, each in bars), r["creep"] * r["sustained"]
    n, omega, slenderness, e_i = N / (area * fcd), As * fyd / (area * fcd), l0 / radius, l0 / 400
    rm = M1 / M2 if abs(M2) > N * e_i else 1
    limit = 20 / (1 + 0.2 * creep) * math.sqrt(1 + 2 * omega) * (1.7 - rm) / math.sqrt(n) if n else math.inf
    moments = [abs(M2) + N * e_i, N * max(h / 30, 20)]
    if slenderness > limit:
        d = h / 2 + math.sqrt(sum(each * y**2 for y, each in bars) / As)
        Kr = min((1 + omega - n) / (1 + omega - 0.4), 1)
        K_phi = max(1 + (0.35 + r["fc"] / 200 - slenderness / 150) * creep, 1)
        e2 = Kr * K_phi * fyd / 200000 / (0.45 * d) * l0**2 / 10
        moments.append(max(0.6 * abs(M2) + 0.4 * rm * abs(M2), 0.4 * abs(M2)) + N * (e_i + e2))
    return max(moments) if n <= 1 + omega else math.nan, limit


def _magnified(r, area, h, radius, bars, klu, M1, M2):
    P, ratio = 1e3 * r["N"], -M1 / M2 if M2 else -1
    Pc = math.pi**2 * 0.4 * 4700 * math.sqrt(r["fc"]) * area * radius**2 / (1 + r["sustained"]) / klu**2
    limit = min(34 + 12 * ratio, 40)
    if klu / radius <= limit:
        return abs(M2) if Pc > P else math.nan, limit
    least = P * (15 + 0.03 * h)
    Cm = 0.6 - 0.4 * ratio if abs(M2) >= least else 1
    return max(Cm / (1 - P / (0.75 * Pc)), 1) * max(abs(M2), least) if 0.75 * Pc > P else math.nan, limit


def slender(rows, method):
    """All results are NaN in a row that buckles or is crushed."""

    def solve(r):
        (area, planes), found = _column(r), {}
        for mark, plane in planes.items():
            moment, limit = {"ec2": _nominal_curvature, "aci": _magnified}[method](r, area, *plane)
            found[f"M{mark}_total"] = moment * (-1e-6 if plane[-1] < 0 else 1e-6)
            found |= {f"slenderness{mark}": plane[3] / plane[1], f"slenderness{mark}_limit": limit}
        return dict.fromkeys(found, math.nan) if math.isnan(found["M_total"] + found["M_lat_total"]) else found

    return gathered(map(solve, each_row(rows)))


def _ec2_limits(r, kind, bw, d, As, area, centroid):
    fc, fy, h, N = r["fc"], r["fy"], r["h"], 1e3 * r["N"]
    if kind == "column":
        return max(0.1 * N / (fy / 1.15), 0.002 * area), 0.04 * area, 0, min(20 * r["bar_diameter"], bw, h, 400), 0
    bt = concrete_between(r, 0, centroid) / centroid if r["M"] < 0 else bw
    k, rho = min(1 + math.sqrt(200 / d), 2), min(As / (bw * d), 0.02)
    v = max(0.12 * k * (100 * rho * fc) ** (1 / 3), 0.035 * k**1.5 * fc**0.5) + 0.15 * min(N / area, 0.2 * fc / 1.5)
    threshold = max(v, 0) * bw * d if kind == "slab" else 0
    return max(0.26 * fctm(fc) / fy, 0.0013) * bt * d, 0.04 * area, threshold, 0.75 * d, 0.08 * fc**0.5 / fy * bw


def _aci_limits(r, kind, bw, d, As, area, centroid):
    fc, fy, h, V, root = r["fc"], r["fy"], r["h"], 1e3 * r["V"], r["fc"] ** 0.5
    axial, by_steel = min(1e3 * r["N"] / (6 * area), 0.05 * fc), 0.66 * (As / (bw * d)) ** (1 / 3)
    size = min(math.sqrt(2 / (1 + 0.004 * d)), 1)
    Vc = min(max(size * by_steel * min(root, 8.3) + axial, 0), 0.42 * min(root, 8.3)) * bw * d
    Vs = V / 0.75 - min(max(0.17 * root + axial, 0), 0.42 * root) * bw * d
    spacing = min(d / 2, 600) if Vs <= 0.33 * root * bw * d else min(d / 4, 300)
    stirrups = max(0.062 * root, 0.35) * bw / min(fy, 420)
    if kind == "column":
        ties = min(16 * r["bar_diameter"], 48 * 9.5, bw, h)
        return 0.01 * area, 0.08 * area, 0, *((min(ties, spacing), stirrups) if 0.5 * 0.75 * Vc < V else (ties, 0))
    if kind == "slab":
        return 0.0018 * area, math.nan, 0.75 * Vc, spacing, stirrups
    exempt = h <= 250 or ("hf" in r and h <= min(max(2.5 * r["hf"], 0.5 * bw), 600))
    least = max(0.25 * root, 1.4) * (min(r["b"], 2 * bw) if r["M"] < 0 else bw) * d / min(fy, 550)
    return least, math.nan, 0.75 * (Vc if exempt else min(0.083 * root * bw * d, Vc)), spacing, stirrups


def _din1925_limits(r, kind, bw, d, As, area, centroid):
    if kind != "column":
        return 0, math.inf, 0 if kind == "beam" else math.nan, math.inf, 0
    side = min(bw, r["h"])
    least = np.interp(r["length"] / side, [5, 10], [0.005, 0.008])
    return least * area, 0.03 * area, 0, min(side, 12 * r["bar_diameter"]), 0


def detailing(rows, method):
    """With design values. ACI's greatest steel in bending is NaN: `tension_strain` checks it."""
    limits = {"ec2": _ec2_limits, "aci": _aci_limits, "din1925": _din1925_limits}[method]

    def solve(r, centroid):
        kind, V = r["member_type"], 1e3 * r.get("V", math.nan)
        d, As = (r["h"] - r["d2"], r["As2"]) if r["M"] < 0 and kind != "column" else (r["d"], r["As"])
        least, most, threshold, spacing, stirrups = limits(
            r, kind, r.get("bw", r["b"]), d, As, concrete_between(r, 0, r["h"]), centroid
        )
        return {
            "As_min": least,
            "As_max": most,
            "V_stirrups": threshold / 1e3,
            "spacing_max": spacing,
            "Asw_s_least": 0 if 0 < threshold >= V else stirrups,
        }

    return gathered(map(solve, each_row(rows), Section.of(rows).centroid))


def tension_strain(rows):
    """The strain of the bottom steel when the section fails in sagging by ACI 318."""
    state = capacity(rows | {"bars_displace": 1.0}, "aci")
    return state["kappa"] * rows["d"] - state["top"]
