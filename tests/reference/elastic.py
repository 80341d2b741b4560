"""Elastic stresses, by bisection on the direction of the stress plane.

The forces are the gradient of a convex energy, so they turn steadily as the plane turns, and never by more than a
right angle from it. The plane for a load is therefore within a right angle of the load's own direction.
"""

from dataclasses import replace

import numpy as np

from reference.laws import elastic_law
from reference.section import Section, concrete_fibres, fibre_forces, forces
from reference.tools import bisect, column, modular_ratio


def _plane(section, law, N, M):
    """The concrete stress at the top and its fall with depth; NaN where nothing is in equilibrium with the load."""
    arm = section.h / 1e3
    size = np.hypot(N, M / arm)
    n, m = N / size, M / arm / size

    def plane(angle):
        mean, tilt = n * np.cos(angle) - m * np.sin(angle), m * np.cos(angle) + n * np.sin(angle)
        return mean + tilt * section.centroid / section.h, tilt / section.h

    def across(angle):
        force, moment = forces(section, law, *plane(angle))
        return n * moment / arm - m * force

    top, slope = plane(bisect(across, np.full(n.shape, -np.pi / 2), np.pi / 2))
    force, moment = forces(section, law, top, slope)
    along = n * force + m * moment / arm
    solved = (np.abs(n * moment / arm - m * force) < 1e-6 * along) & (along > 1e-18 * section.h**2)
    scale = np.where(solved, size / along, np.nan)
    return top * scale, slope * scale


def _results(section, n, N, M, tension):
    law = elastic_law(1.0, n, tension)
    loaded = (N != 0) | (M != 0)
    top, slope = _plane(section, law, N, np.where(loaded, M, 1.0))
    bottom = top - slope * section.h
    y, force = (np.concatenate(each) for each in zip(*fibre_forces(section, law, top, slope), strict=True))
    push, pull = np.maximum(force, 0), np.minimum(force, 0)
    at_work = tension | (top - slope * section.depths > 0)
    bars = (section.depths, section.areas * (n - section.displace * at_work))
    area = np.concatenate([each for _, each in (*concrete_fibres(section, law, top, slope), bars)])
    centre = (area * y).sum(0) / area.sum(0)
    regime = np.select(
        [~loaded, np.minimum(top, bottom) >= 0, np.full(n.shape, tension), np.maximum(top, bottom) <= 0],
        ["unloaded", "compression", "uncracked", "tension"],
        "cracked",
    )
    return {
        "x": top / slope,
        "sigma_c": loaded * np.maximum(np.maximum(top, bottom), 0),
        "sigma_s": loaded * n * (slope * section.d - top),
        "sigma_s2": loaded * n * (top - slope * section.d2),
        "z": np.abs((pull * y).sum(0) / pull.sum(0) - (push * y).sum(0) / push.sum(0)),
        "I_cr": (area * (y - centre) ** 2).sum(0),
        "regime": regime,
        "top": loaded * top,
        "bottom": loaded * bottom,
    }


def _din1925(rows, section, n, N, M):
    """Riepert V (9) to (12): in bending a tee's web carries no compression. IX: case a) holds up to a fifth."""
    hf, flange = column(rows, "hf", 0), column(rows, "bw") < column(rows, "b")
    no_web = flange & (N == 0) & (M >= 0)
    strips = [(top, bottom, np.where(no_web & (top >= hf), 0, width)) for top, bottom, width in section.strips]
    cracked = _results(replace(section, strips=strips), n, N, M, False)
    whole = _results(section, n, N, M, True)
    holds = (N > 0) & (-np.minimum(whole["top"], whole["bottom"]) <= column(rows, "sigma_c_allow", 0) / 5)
    return {name: np.where(holds, whole[name], cracked[name]) for name in cracked}


def stress(rows, method="cracked"):
    """The kernel's outputs, and the linear stress plane as its values at the faces, `top` and `bottom`."""
    section, n, N = Section.of(rows), modular_ratio(rows), column(rows, "N", 0)
    M = column(rows, "M", N * column(rows, "e") / 1e3)
    with np.errstate(divide="ignore", invalid="ignore"):
        if method != "din1925":
            return _results(section, n, N, M, {"cracked": False, "uncracked": True}[method])
        least_side = column(rows, "diameter", np.minimum(column(rows, "b"), section.h))
        omega = np.interp(np.nan_to_num(column(rows, "length") / least_side), [15, 20, 25], [1, 1.25, 1.75])
        return _din1925(rows, section, n, np.where(N > 0, omega * N, N), M)
