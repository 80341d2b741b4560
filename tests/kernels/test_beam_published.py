"""`beam` against Riepert's chapter III and table VII, and against PyCBA."""

import csv
import itertools
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from rckernels import beam

PUBLISHED = Path(__file__).parents[2] / "data" / "published"

# The beams are linear, so Riepert's kg stand in for kN.
EXAMPLES = {
    "figure 46": {"L1": 8000, "g": 2000},
    "figure 47": {"L1": 6000, "w1": 1200, "w_from1": 1000, "w_to1": 4000},
    "figure 49": {"L1": 12000, "w1": 0, "w_end1": 12000, "w_from1": 3000, "w_to1": 6000},
    "figure 51": {"L1": 7000, "P1": 14000, "P_at1": 3000},
    "figure 52": {"L1": 10000, "P1": 10000, "P_at1": 2000, "P2": 15000, "P_at2": 6000},
}


def published(name):
    with (PUBLISHED / name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("example", EXAMPLES)
def test_every_ordinate_of_the_worked_examples(example):
    rows = [row for row in published("beam-riepert.csv") if row["example"] == example]
    assert len(rows) >= 9
    for row in rows:
        r = beam(**EXAMPLES[example], station=1000 * float(row["at [m]"]))
        reaction = r.R_max[int(row["at [m]"] != "0")]
        found = {"R": reaction, "V": r.V_station_max, "M": r.M_station_max}[row["quantity"]]
        assert found == approx(float(row["corrected"] or row["printed"])), row


def test_the_lever_of_figure_31_balances_3_m_from_the_greater_load():
    r = beam(L1=3000, L2=6000, left_end="free", P1=20, P_at1=0, P2=10, P_at2=9000)
    assert r.R_max == approx([0, 30, 0], abs=1e-12)


def test_a_triangular_load_peaks_where_riepert_says():
    r = beam(L1=1000, w1=0, w_end1=2, w_from1=0, w_to1=1000, station=2000 / 3)
    assert (r.M_max, r.x_span[0] / 1000) == approx((0.128, 0.5774), abs=4e-4)
    assert r.M_station_max == approx(10 / 81)


def test_fixed_beams():
    fixed = {"L1": 1000, "left_end": "fixed", "right_end": "fixed"}
    point, uniform = beam(**fixed, P1=1, P_at1=500), beam(**fixed, g=1, station=[205, 215, 785, 795])
    assert (point.M_max, point.M_min) == approx((1 / 8, -1 / 8))
    assert (uniform.M_max[0], uniform.M_min[0]) == approx((1 / 24, -1 / 12))
    assert np.sign(uniform.M_station_max).tolist() == [-1, 1, 1, -1]  # zero at 0.21 l and 0.79 l


@pytest.mark.parametrize(
    ("load", "A", "M_A"),
    [
        ({"P1": 5, "P_at1": 2000}, 5, 10),
        ({"P1": 5, "P_at1": 1200}, 5, 6),
        ({"g": 3}, 6, 6),
        ({"w1": 4, "w_from1": 1000, "w_to1": 1500}, 2, 2.5),
    ],
)
def test_cantilevers(load, A, M_A):
    r = beam(L1=2000, left_end="fixed", right_end="free", **load)
    assert (r.R_max[0], r.V_max, r.M_min) == approx((A, A, -M_A))
    assert r.M_max == 0


def line(start, stop, first, last, number=1):
    return {f"w{number}": first, f"w_end{number}": last, f"w_from{number}": start, f"w_to{number}": stop}


@pytest.mark.parametrize(
    ("load", "K_A", "K_B"),
    [
        ({"P1": 1, "P_at1": 500}, 3 / 8, 3 / 8),
        ({"g": 1}, 1 / 4, 1 / 4),
        (line(500, 1000, 1, 1), 9 / 64, 7 / 64),
        (line(0, 1000, 0, 1), 2 / 15, 7 / 60),
        (line(0, 500, 0, 1), 17 / 240, 41 / 480),
        (line(0, 500, 0, 1) | line(500, 1000, 1, 0, 2), 5 / 32, 5 / 32),
        (line(500, 1000, 0, 1), 53 / 960, 37 / 960),
        (line(0, 500, 1, 0) | line(500, 1000, 0, 1, 2), 3 / 32, 3 / 32),
    ],
)
def test_the_table_of_load_terms(load, K_A, K_B):
    """A span that is fixed at one end has the moment -K / 2 there; K_A belongs to the right end."""
    r = beam(L1=1000, left_end=["pinned", "fixed"], right_end=["fixed", "pinned"], **load)
    assert r.M_min == approx([-K_A / 2, -K_B / 2])


def coefficient(row):
    spans, name = int(row["spans"]), row["quantity"]
    live = row["placing"] == "worst"
    given = {f"L{k + 1}": 1000 for k in range(spans)}
    if row["term"] == "P":
        shares = [1 / 2] if row["load"] == "middle" else [1 / 3, 2 / 3]
        for k, (span, share) in enumerate(itertools.product(range(spans), shares), 1):
            given |= {f"P{k}": 1, f"P_at{k}": 1000 * (span + share), f"P_kind{k}": "live" if live else "dead"}
    else:
        given["q" if live else "g"] = 1
    r = beam(**given)
    if name.startswith("max"):
        return r.M_span_max[int(name[-1]) - 1]
    if name.startswith("min"):
        return beam(**given, station=r.x_span[int(name[-1]) - 1]).M_station_min
    if name.startswith("M_"):
        return r.M_support_min["ABCDE".index(name[-1])]
    support = "ABCDE".index(name[0])
    if len(name) == 1:
        return r.R_max[support]
    return r.V_span_min[support - 1] if name.endswith("l") else r.V_span_max[support]


def test_table_vii():
    rows = published("table-vii.csv")
    assert len(rows) == 158
    for row in rows:
        found = coefficient(row)
        assert found == approx(float(row["recomputed"]), abs=6e-6), row
        tolerance = 2.6e-3 if row["note"].startswith("fits") else 9e-4
        assert found == approx(float(row["corrected"] or row["printed"]), abs=tolerance), row


@pytest.mark.parametrize(
    ("left", "right"), [("pinned", "pinned"), ("fixed", "free"), ("free", "fixed"), ("free", "free")]
)
def test_pycba_over_all_placings(left, right):
    pycba = pytest.importorskip("pycba")
    spans, held = [2.0, 6.5, 4.0, 3.0], {"pinned": [-1, 0], "fixed": [-1, -1], "free": [0, 0]}
    dead = [[k, 1, 12.0] for k in (1, 2, 3, 4)] + [[2, 2, 40.0, 2.6], [3, 3, 9.0, 1.0, 2.0]]
    live = [[k, 1, 15.0] for k in (1, 2, 3, 4)] + [[3, 2, 30.0, 1.0], [2, 3, 20.0, 0.65, 3.25]]
    M, V, R = [], [], []
    for on in itertools.product((False, True), repeat=4):
        loads = dead + [load for load in live if on[load[0] - 1]]
        peer = pycba.BeamAnalysis(spans, 1.0, held[left] + [-1, 0] * 3 + held[right], loads)
        peer.analyze(npts=1000)
        M.append([member.M[1:-1] for member in peer.beam_results.vRes])
        V.append([member.V[1:-1] for member in peer.beam_results.vRes])
        first = -sum(held[left])
        R.append(peer.beam_results.R[first : first + 3])
    r = beam(
        **{f"L{k}": 1000 * span for k, span in enumerate(spans, 1)},
        **{"left_end": left, "right_end": right, "g": 12, "q": 15},
        **{"P1": 40, "P_at1": 4600, "P2": 30, "P_at2": 9500, "P_kind2": "live"},
        **line(9500, 11500, 9, 9),
        **line(2650, 5900, 20, 20, 2),
        w_kind2="live",
    )
    assert r.M_span_max == approx(np.max(M, axis=(0, 2)), abs=1e-3)
    assert r.M_span_min == approx(np.min(M, axis=(0, 2)), abs=1e-3)
    assert r.V_span_max == approx(np.max(V, axis=(0, 2)), abs=1e-6)
    assert r.V_span_min == approx(np.min(V, axis=(0, 2)), abs=1e-6)
    assert r.R_max[1:4] == approx(np.max(R, axis=0))
    assert r.R_min[1:4] == approx(np.min(R, axis=0))
