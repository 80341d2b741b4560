"""data/studies/spans-to-beam.toml against a search of its whole grid with textbook formulas, in N and mm."""

import itertools
import math

import numpy as np
from pytest import approx

import rcbatch

L1, L2, FYD = 7200, 5400, 500 / 1.15
STIRRUP = 2 * math.pi * 8**2 / 4


def two_spans(w1, w2):
    """The support moment, the greater span moment and the greater shear."""
    M = -(w1 * L1**3 + w2 * L2**3) / (8 * (L1 + L2))
    sagging = max((w * L / 2 + M / L) ** 2 / (2 * w) for w, L in ((w1, L1), (w2, L2)))
    return M, sagging, max(w1 * L1 / 2 - M / L1, w2 * L2 / 2 - M / L2)


def bars(M, b, d, fc):
    """Area, count and diameter of the lightest row of bars; None if x/d exceeds 0.45 or none fits."""
    block = 17 / 21 * fc / 1.5 * b
    if block * 0.45 * d * (d - 99 / 238 * 0.45 * d) < M:
        return None
    x = min(np.roots([99 / 238, -d, M / block]))
    needed = max(block * x / FYD, 0.078 * fc ** (2 / 3) / 500 * b * d, 0.0013 * b * d)
    rows = []
    for size in (12, 14, 16, 20, 25, 28, 32):
        count = max(2, math.ceil(needed / (math.pi * size**2 / 4)))
        if 70 + count * size + (count - 1) * max(size, 20) <= b:
            rows.append((count * size**2 * (math.pi / 4), count, size))
    return min(rows, default=None)


def shear_resistance(b, d, fc, spacing):
    cot = np.linspace(1, 2.5, 1501)
    ties, struts = STIRRUP / spacing * FYD * cot, b * 0.6 * (1 - fc / 250) * fc / 1.5 / (cot + 1 / cot)
    return 0.9 * d * np.minimum(ties, struts).max()


def long_term_sag(b, h, d, fc, As, g):
    w, Ecm = g + 0.3 * 15, 22000 * ((fc + 8) / 10) ** 0.3
    support = two_spans(w, g)[0]

    def uncracked(n):
        y = (b * h * h / 2 + n * As * d) / (b * h + n * As)
        return y, b * h**3 / 12 + b * h * (y - h / 2) ** 2 + n * As * (d - y) ** 2

    y, inertia = uncracked(2e5 / Ecm)
    zeta = 1 - 0.5 * (0.3 * fc ** (2 / 3) * inertia / (h - y) / (w * L1**2 / 8 + support / 2)) ** 2
    E, n = Ecm / 3.5, 3.5 * 2e5 / Ecm
    x = max(np.roots([b / 2, n * As, -n * As * d]))
    sags = [
        (5 * w * L1**4 / 384 + support * L1**2 / 16) / (E * inertia) + 4e-4 * n * As * (d - y) / inertia * L1**2 / 8
        for y, inertia in (uncracked(n), (x, b * x**3 / 3 + n * As * (d - x) ** 2))
    ]
    return (1 - zeta) * sags[0] + zeta * sags[1]


def beams_that_are_strong_enough():
    for b, h, fc in itertools.product(range(200, 451, 25), range(350, 801, 25), (25, 30, 35, 40)):
        d, g = h - 50, 22 + 25e-6 * b * h
        placings = [two_spans(1.35 * g + q1, 1.35 * g + q2) for q1, q2 in itertools.product((0, 22.5), repeat=2)]
        hogging, sagging, V = np.abs(placings).max(axis=0)
        bottom, top = bars(sagging, b, d, fc), bars(hogging, b, d, fc)
        if not (bottom and top):
            continue
        sag = long_term_sag(b, h, d, fc, bottom[0], g)
        for spacing in range(100, 301, 25):
            detailed = spacing <= 0.75 * d and STIRRUP / spacing >= 0.08 * fc**0.5 / 500 * b
            if detailed and (V_u := shear_resistance(b, d, fc, spacing)) >= V:
                steel = 7.85e-3 * (bottom[0] + top[0] / 2 + STIRRUP * (b + h - 100) / spacing)
                cost = 12.6 * ((95 + 1.2 * fc) * b * h / 1e6 + 1.4 * steel + 0.045 * (b + 2 * h))
                forces = sagging / 1e6, -hogging / 1e6, V / 1e3, V_u / 1e3
                yield (b, h, fc, *bottom[1:], *top[1:], spacing, *forces, sag, cost)


def test_the_study_finds_the_cheapest_beams(data):
    strong = sorted(beams_that_are_strong_enough(), key=lambda beam: beam[-1])
    stiff = [beam for beam in strong if beam[-2] <= L1 / 250]
    assert strong[0] != stiff[0]  # deflection governs
    found = rcbatch.study(data / "studies" / "spans-to-beam.toml")
    assert found.to_numpy() == approx(np.array(stiff[:5]), rel=1e-6)
