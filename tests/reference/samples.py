"""Seeded random rows. `wild` ones have proportions, steel ratios and strengths far outside practice."""

import numpy as np

from reference.laws import elastic_law
from reference.section import Section, forces
from reference.tools import modular_ratio
from reference.ultimate import LAWS, axial_limits

KINDS = ("rectangle", "tee", "general", "circle")


class Draw:
    """Random columns of one length."""

    def __init__(self, seed, size, wild=False):
        self.rng, self.size, self.wild = np.random.default_rng(seed), size, wild

    def between(self, low, high):
        return self.rng.uniform(low, high, self.size)

    def spread(self, usual, wild=None):
        """Evenly in the logarithm."""
        return np.exp(self.between(*np.log(wild if self.wild and wild else usual)))

    def chance(self, share):
        return self.between(0, 1) < share

    def sometimes(self, share, values, otherwise=np.nan):
        return np.where(self.chance(share), values, otherwise)

    def sign(self):
        return self.sometimes(0.5, 1.0, -1.0)

    def whole(self, low, high):
        return np.floor(self.between(low, high + 1))


def sections(draw, kind):
    """Sections with at least one bar. A `general` one may have two flanges, four layers and side bars."""
    h = draw.spread((150, 1500), (10, 2e4))

    def steel(area):
        return area * draw.spread((1e-3, 0.02), (1e-6, 0.15))

    if kind == "circle":
        area, layer = np.pi / 4 * h**2, draw.chance(0.2)
        return {
            "diameter": h,
            "As_ring": steel(area),
            "ring_diameter": h * draw.spread((0.6, 0.92), (0.05, 0.999)),
            "ring_bars": draw.whole(2, 13),
            "d": np.where(layer, h * draw.between(0.5, 0.95), np.nan),
            "As": np.where(layer, steel(area), np.nan),
        }
    b = h * draw.spread((0.25, 4), (0.01, 100))
    d = h * (1 - draw.spread((0.04, 0.25), (1e-3, 0.9)))
    rows, bw = {"b": b, "h": h, "d": d, "d2": d * draw.spread((0.04, 0.3), (1e-3, 1))}, b
    if kind != "rectangle":
        flanged = draw.chance(0.9 if kind == "tee" else 0.6)
        bw = np.where(flanged, b * draw.spread((0.1, 0.9), (0.005, 1)), b)
        hf = h * draw.spread((0.08, 0.4), (0.005, 0.99))
        rows |= {"bw": np.where(flanged, bw, np.nan), "hf": np.where(flanged, hf, np.nan)}
    rows |= {"As": steel(bw * h), "As2": draw.sometimes(0.7, steel(bw * h), draw.sometimes(0.5, 0.0))}
    if kind == "general":
        bottom, side = draw.chance(0.5), draw.chance(0.5)
        rows |= {
            "b_bottom": np.where(bottom, bw * draw.spread((1, 6), (1, 200)), np.nan),
            "hf_bottom": np.where(bottom, (h - hf) * draw.spread((0.1, 0.5), (0.005, 0.999)), np.nan),
            "As_side": np.where(side, steel(bw * h), np.nan),
            "side_layers": np.where(side, draw.whole(1, 4), np.nan),
            "d2": np.where((rows["As2"] > 0) | (d < 0.55 * h) | draw.chance(0.5), rows["d2"], np.nan),
        }
        for k in (3, 4):
            rows |= {f"d{k}": h * draw.between(0.02, 0.98), f"As{k}": draw.sometimes(0.6, steel(bw * h))}
    return rows


def elastic_loads(draw, rows):
    """Loads from random stress planes, so that each has a solution and every regime is met, and pure bending."""
    rows = rows | {"modular_ratio": draw.spread((5, 20), (1.2, 200))}
    section, angle = Section.of(rows), draw.between(0, 2 * np.pi)
    size = draw.spread((1, 20), (1e-6, 1e4))
    top, bottom = size * np.cos(angle), size * np.sin(angle)
    top, bottom = np.where(top < 0, 4 * top, top), np.where(bottom < 0, 4 * bottom, bottom)
    N, M = forces(section, elastic_law(1.0, modular_ratio(rows)), top, (top - bottom) / section.h)
    return rows | {"N": draw.sometimes(0.8, N, 0.0), "M": M}


def materials(draw, *, high_strength=False, options=False):
    """Strengths and factors; with `options`, a strain limit and hardening in most rows."""
    fy = draw.spread((220, 650), (50, 1800))
    rows = {
        "fc": draw.between(45, 110) if high_strength else draw.spread((12, 50), (1, 50)),
        "fy": fy,
        "Es": draw.sometimes(0.5, 200000.0, draw.spread((19e4, 21e4), (4e4, 3e5))),
        "gamma_c": draw.sometimes(0.5, 1.5, 1.0),
        "gamma_s": draw.sometimes(0.5, 1.15, 1.0),
        "alpha_cc": draw.sometimes(0.5, 0.85, 1.0),
    }
    if options:
        least = np.maximum(fy / rows["Es"], 0.0035)
        rows["eps_su"] = draw.sometimes(0.8, least * draw.spread((2, 20), (1.01, 20)))
        rows["fu"] = draw.sometimes(0.7, fy * draw.between(1, 1.35))
        rows["fu"] = np.minimum(rows["fu"], 0.5 * (fy + rows["Es"] * np.nan_to_num(rows["eps_su"], nan=1)))
    return rows


def limits(rows, method):
    return axial_limits(Section.of(rows), LAWS[method](rows))


def axial_forces(draw, rows, method):
    """Any N between the limits, in sagging and hogging."""
    tension, squash = limits(rows, method)
    N = draw.sometimes(0.25, tension, squash) * draw.between(0, 1)
    return rows | {"N": draw.sometimes(0.85, N, 0.0), "hogging": draw.sometimes(0.3, 1.0, 0.0)}


def eccentricities(draw, rows):
    return rows | {"e": draw.sign() * Section.of(rows).h * draw.spread((0.01, 10), (1e-9, 1e5))}
