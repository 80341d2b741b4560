"""`slab` against the printed rules of 1925, beam strips and plate theory."""

import csv
import itertools

import numpy as np
import pytest
from pytest import approx

from rckernels import beam, slab

LX, LY = 4.0, np.array([2.0, 3.1, 4.0, 5.5, 8.0])
PANEL = {"lx": 1000 * LX, "ly": 1000 * LY, "g_area": 6.0, "q_area": 4.0}
EDGES = list(itertools.product(range(3), repeat=2))


@pytest.mark.parametrize(("fixed", "span", "relief", "support"), [(0, 8, 5 / 6, 0), (2, 24, 5 / 18, -1 / 12)])
@pytest.mark.parametrize("twisting", [True, False])
def test_marcus_equations_7_to_11(fixed, span, relief, support, twisting):
    r = slab(**PANEL, fixed_x=fixed, fixed_y=fixed, twisting=twisting)
    qx, qy = 10 * LY**4 / (LX**4 + LY**4), 10 * LX**4 / (LX**4 + LY**4)
    nu = 1 - twisting * relief * LX**2 * LY**2 / (LX**4 + LY**4)
    assert r.share_x == approx(qx / 10)
    assert r.nu_x == approx(nu) and r.nu_y == approx(nu)
    assert r.Mx_span == approx(qx * LX**2 / span * nu)
    assert r.My_span == approx(qy * LY**2 / span * nu)
    assert r.Mx_support == approx(support * qx * LX**2)
    assert r.My_support == approx(support * qy * LY**2)


@pytest.mark.parametrize(("fixed_x", "fixed_y"), EDGES)
def test_without_twisting_the_strips_are_beams_that_sag_equally(fixed_x, fixed_y):
    r = slab(**PANEL, fixed_x=fixed_x, fixed_y=fixed_y, twisting=False)
    sags = []
    for axis, length, share, fixed in (("x", LX, r.share_x, fixed_x), ("y", LY, 1 - r.share_x, fixed_y)):
        strip = beam(L1=1000 * length, g=10 * share, left_end=int(fixed > 0), right_end=int(fixed > 1))
        assert r[f"M{axis}_span"] == approx(strip.M_max)
        assert r[f"M{axis}_support"] == approx(strip.M_min)
        sags.append(5 / 384 * 10 * share * length**4 + strip.M_support_min.sum(axis=1) * length**2 / 16)
    assert sags[0] == approx(sags[1])


def plate(lx, ly, fixed_x, fixed_y, n=24):
    """A Kirchhoff plate with Poisson's ratio 0 under unit load, by finite differences: the greatest Mx and My, and the
    least My on the first edge, if that is fixed."""

    def differences(length, fixed):
        second = (np.eye(n - 1, k=1) - 2 * np.eye(n - 1) + np.eye(n - 1, k=-1)) * (n / length) ** 2
        fourth = second @ second
        for end in (0, -1)[:fixed]:
            fourth[end, end] += 2 * (n / length) ** 4
        return second, fourth

    (xx, xxxx), (yy, yyyy), one = differences(lx, fixed_x), differences(ly, fixed_y), np.eye(n - 1)
    operator = np.kron(xxxx, one) + 2 * np.kron(xx, yy) + np.kron(one, yyyy)
    w = np.linalg.solve(operator, np.ones(len(operator))).reshape(n - 1, n - 1)
    return (-xx @ w).max(), (-w @ yy).max(), (-2 * w[:, 0] * (n / ly) ** 2).min()


@pytest.mark.parametrize(("fixed_x", "fixed_y"), EDGES)
@pytest.mark.parametrize("ly", [1.0, 1.3])
def test_marcus_span_moments_are_near_plate_theory(fixed_x, fixed_y, ly):
    r = slab(lx=1000, ly=1000 * ly, g_area=1, q_area=0, fixed_x=fixed_x, fixed_y=fixed_y)
    ratios = np.array([r.Mx_span, r.My_span]) / plate(1.0, ly, fixed_x, fixed_y)[:2]
    assert ratios.min() > 0.9 and ratios.max() < 1.2


def test_marcus_falls_short_of_plate_theory_as_the_manual_warns():
    r = slab(lx=1000, ly=[2000, 1000, 2000], g_area=1, q_area=0, fixed_x=2, fixed_y=[0, 2, 2])
    assert 0.4 < r.My_span[0] / plate(1, 2, 2, 0)[1] < 0.5
    assert r.My_support[1:] / [plate(1, 1, 2, 2)[2], plate(1, 2, 2, 2)[2]] == approx([4 / 5, 1 / 3], abs=0.03)


def test_a_checkerboard_is_half_the_live_load_on_a_pinned_panel():
    edges = {"fixed_x": 2, "fixed_y": 1}
    r, full = slab(**PANEL, **edges, checkerboard=True), slab(**PANEL, **edges)
    even, odd = slab(**PANEL | {"q_area": 2}, **edges), slab(**PANEL | {"g_area": 0, "q_area": 2})
    for name in ("Mx_span", "My_span"):
        assert r[name] == approx(np.maximum(even[name] + odd[name], full[name]))
    assert r.Mx_support == approx(full.Mx_support)


def test_least_depths():
    r = slab(lx=[3000, 3000, 4500], ly=[4000, 4000, 3000], fixed_x=[0, 1, 2], g_area=5, q_area=0)
    assert r.d_slender == approx([100, 80, 100])
    assert slab(method="one_way", lx=2700, g_area=5, q_area=0, span_count=[1, 2]).d_slender == approx([100, 80])
    assert slab(method="flat", lx=4000, ly=[4000, 6400], g_area=5, q_area=0).h_slender == approx([150, 200])


def test_one_way_equations_1_to_6():
    r = slab(method="one_way", lx=3000, g_area=4, q_area=12, span_count=[1, 2, 3, 4, 4], haunched=[1, 0, 0, 0, 1])
    none = np.nan
    for name, divisors in {
        "Mx_end": [8, 11, 11, 11, 12],
        "Mx_inner": [none, none, 15, 15, 18],
        "Mx_first_support": [none, -8, -9, -9, -9],
        "Mx_inner_support": [none, none, none, -10, -10],
    }.items():
        assert r[name] == approx(16 * 9 / np.array(divisors), nan_ok=True)
    assert r.Mx_unloaded == approx([none] + [9 / 24 * (4 - 12 / 2)] * 4, nan_ok=True)


def test_one_way_coefficients_are_near_the_elastic_envelope():
    r = slab(method="one_way", lx=4000, g_area=5, q_area=5, span_count=5)
    exact = beam(**{f"L{k}": 4000 for k in range(1, 6)}, g=5, q=5)
    assert (r.Mx_end, r.Mx_inner) == approx(exact.M_span_max[[0, 2]], rel=0.04)
    assert (r.Mx_first_support, r.Mx_inner_support) == approx(exact.M_support_min[[1, 2]], rel=0.06)


@pytest.mark.parametrize(
    ("drop_panels", "edge_beams", "end", "inner"), [(1, 0, 1, 1), (0, 0, 1.25, 1.25), (1, 1, 0.8, 1), (0, 1, 1, 1.25)]
)
def test_flat_equations_12_to_15(drop_panels, edge_beams, end, inner):
    g, p = 6.0, 4.0
    r = slab(method="flat", **PANEL, drop_panels=drop_panels, edge_beams=edge_beams)
    for place, (middle, column) in {
        "end": (end * (g / 16 + p / 13), end * (g / 13 + p / 11)),
        "inner": (inner * (g / 32 + p / 16), inner * (g / 26 + p / 13)),
        "first_support": (-(g + p) / 24, -(g + p) / 8),
        "inner_support": (-(g + p) / 30, -(g + p) / 10),
    }.items():
        for axis, length in (("x", LX), ("y", LY)):
            assert r[f"M{axis}_{place}_middle"] == approx(middle * length**2)
            assert r[f"M{axis}_{place}_column"] == approx(column * length**2)


def test_rieperts_flange_widths(data):
    with (data / "published" / "slab-flange-width.csv").open(encoding="utf-8") as file:
        rows = [{k.split()[0]: 10 * float(v) for k, v in row.items() if "[" in k} for row in csv.DictReader(file)]
    assert len(rows) == 2
    for row in rows:
        printed = row.pop("printed")
        assert slab(method="flange_width", **row).b_eff == approx(printed)


@pytest.mark.parametrize(
    ("inputs", "width"),
    [
        ({}, 1500),
        ({"rib_spacing": 1200}, 1200),
        ({"span": 2000}, 1000),
        ({"span": 400}, 300),
        ({"haunch_width": 500}, 2100),
        ({"haunch_width": 250, "haunch_depth": 50}, 1800),
        ({"one_sided": True, "haunch_width": 100, "ledge": 70}, 920),
        ({"one_sided": True, "rib_spacing": 1200}, 600),
        ({"one_sided": True, "span": 2000}, 500),
    ],
)
def test_each_limit_of_the_flange_width(inputs, width):
    assert slab(method="flange_width", **{"bw": 300, "hf": 100, "span": 8000} | inputs).b_eff == approx(width)


LOADED = {"lx": 4000, "g_area": 5, "q_area": 2}
RIB = {"bw": 300, "hf": 100, "span": 8000}


@pytest.mark.parametrize(
    ("method", "inputs", "reason"),
    [
        ("marcus", LOADED | {"ly": 8001}, "one span exceeds twice the other: set twisting to false"),
        ("marcus", LOADED | {"ly": 8001, "twisting": "false"}, "ok"),
        ("marcus", LOADED | {"ly": 4000, "fixed_x": 0.5}, "fixed_x or fixed_y is not a whole number"),
        ("marcus", LOADED | {"ly": 4000, "fixed_y": 3}, "fixed_y is outside 0 to 2"),
        ("one_way", LOADED | {"span_count": 2.5}, "span_count is not a whole number"),
        ("one_way", LOADED | {"span_count": 3, "lx_min": 3200}, "ok"),
        ("one_way", LOADED | {"span_count": 3, "lx_min": 3199}, "the shortest span is under 0.8 of the longest"),
        ("flat", LOADED | {"ly": 5000, "ly_min": 3999}, "the shortest span is under 0.8 of the longest"),
        ("flat", LOADED | {"ly": 5000, "lx_min": 4001}, "lx_min or ly_min exceeds its span"),
        ("flange_width", RIB | {"rib_spacing": 299}, "bw exceeds rib_spacing"),
        ("flange_width", RIB | {"ledge": 100}, "ledge needs one_sided"),
    ],
)
def test_refusals(method, inputs, reason):
    assert slab(method=method, **inputs).text() == reason


def test_a_slab_needs_no_live_load():
    assert slab(method="one_way", lx=4000, span_count=1, g_area=5).Mx_end == approx(5 * 4**2 / 8)
