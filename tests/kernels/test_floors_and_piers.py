"""Point loads on slabs, ribbed and brick floors and plain piers, against the figures of the 1925 rules."""

import numpy as np
import pytest
from pytest import approx

from rckernels import column, shear, slab, stress
from reference.members import KG_CM2

RIBS = {"method": "ribbed", "lx": 5400, "rib_spacing": 500, "bw": 100, "hf": 50, "d": 200}
BRICKS = {"method": "brick", "lx": 3000, "g_area": 3, "q_area": 2, "h": 150, "d": 125, "brick_strength": 14}
PIER = {"method": "plain", "b": 600, "h": 900, "length": 3000, "sigma_c_allow": 4}


def test_the_strip_under_a_point_load():
    r = slab(method="point_load", lx=3000, load_at=[0, 750, 1500, 2250, 3000], P=30)
    assert r.b_eff == approx([1000, 1500, 2000, 1500, 1000])
    assert r.P_strip == approx([30, 20, 15, 20, 30])
    wheel = {"load_length": 100, "load_width": 1000, "fill_depth": 200}
    r = slab(method="point_load", lx=3000, load_at=[0, 750, 1500, 1500], ly=[9e3, 9e3, 9e3, 1200], **wheel)
    assert r.b_eff == approx([1400, 1700, 2000, 1200])
    assert r.spread_length == approx([500] * 4)


def test_the_flange_for_stiffness():
    assert slab(method="flange_width", bw=250, hf=100, span=6250, haunch_width=75, for_stiffness=True).b_eff == 1000


def test_ribbed_floors():
    r = slab(**RIBS | {"lx": [3999, 4000, 6000, 6001], "rib_spacing": [500, 501, 800, 300]})
    assert r.hf_min == approx([50, 50, 70, 50])
    assert r.cross_ribs.tolist() == [0, 1, 1, 2]
    assert r.text("rib_stirrups").tolist() == ["no", "yes", "yes", "no"]
    assert r.size_ratio == approx([1, 1, 1.4, 6001 / 5400])
    assert r.As_cross_min == approx([0.11545] * 4, rel=1e-4)
    r = slab(**RIBS | {"rib_spacing": 700}, strong_filler=True, span_count=3)
    assert (r.cross_ribs, r.text("rib_stirrups"), r.d_slender) == (0, "no", approx(160))


def test_the_moments_of_brick_floors():
    r = slab(**BRICKS, span_count=[1, 1, 2, 4, 4], restrained=[0, 1, 1, 0, 0], haunched=[0, 0, 0, 0, 1])
    assert 45 / r.Mx_end == approx([8, 10, 11, 11, 12])
    assert 45 / r.Mx_inner[3:] == approx([15, 18])
    assert 45 / r.Mx_first_support[2:] == approx([-8, -9, -9])
    assert 45 / r.Mx_inner_support[3:] == approx([-10, -10])
    assert r.solid_length == approx([np.nan, np.nan, 500, 500, 500], nan_ok=True)


@pytest.mark.parametrize(
    ("name", "divisor", "cap", "steel"), [("a", 7, 36, 1200), ("b", 8, 30, 1000), ("c", 9, 27, 900)]
)
def test_the_allowable_stresses_of_brick_floors_and_their_presets(name, divisor, cap, steel):
    strengths, allowed = KG_CM2 * np.array([175, 400, 175]), KG_CM2 * np.array([175 / divisor, cap, cap])
    r = slab(**BRICKS | {"brick_strength": strengths}, topping=[29, 0, 30], floor_class=name)
    assert r.sigma_brick_allow == approx(allowed)
    assert r.sigma_bar_allow == approx([steel * KG_CM2] * 3)
    presets = [f"brick_{name}", f"brick_{name}", f"brick_{name}_topped"]
    heavy, light = (stress(b=1000, d=125, As=As, M=5, preset=presets, fc_cube=strengths) for As in (3000, 100))
    assert heavy.sigma_c / heavy.utilisation == approx(allowed)
    assert light.sigma_s / light.utilisation == approx(r.sigma_bar_allow)


def test_shear_and_bond_in_a_brick_floor():
    r = shear(b=400, d=125, lever_arm=100, V=5, bar_perimeter=50, preset="brick_a")
    assert r.V_concrete == approx(2.5 * KG_CM2 * 40)
    assert r.shear_utilisation == approx(1 / (4.5 * KG_CM2))


def test_a_railway_bridge_under_all_loads_may_be_stressed_30_per_cent_more():
    rows = {"b": 1000, "d": 500, "M": 150, "As": [[1000], [20000]], "fc_cube": [15, 40]}
    for name in ("tested_d", "tested_d_st48"):
        assert stress(**rows, preset=name).utilisation == approx(
            1.3 * stress(**rows, preset=f"{name}_all_loads").utilisation
        )


def test_the_spans_of_brick_floors():
    r = slab(
        **BRICKS | {"h": [150, 150, 245, 80, 80], "d": [125, 125, 244, 70, 70], "lx": 1000},
        topping=[0, 20, 45, 0, 0],
        roof=[0, 0, 0, 0, 1],
    )
    assert r.lx_max == approx([3375, 2835, 6500, 1890, 1890])
    assert r.size_ratio[3:] == approx([1.25, 0.75])
    r = slab(method="plain_brick", lx=1300, h=[[100], [120]], building=["dwelling", "factory"])
    assert r.lx_max.tolist() == [[1300, 1000], [1400, 1100]]
    assert r.size_ratio[0] == approx([1, 1.3])


def test_a_plain_pier_loses_strength_with_slenderness():
    slenderness = np.array([0.5, 1, 3, 5, 7.5, 10])
    r = column(**PIER | {"length": 600 * slenderness}, N=540)
    assert r.sigma_c_reduced == approx(4 * np.interp(slenderness, [1, 5, 10], [1, 1 / 2, 1 / 4]))
    assert r.N_allow == approx(540 * r.sigma_c_reduced)
    assert r.utilisation == approx(1 / r.sigma_c_reduced)


def test_the_allowable_stress_of_plain_concrete():
    cubes = {"fc_cube": KG_CM2 * np.array([200, 300, 200]), "fc_cube_placed": [np.nan, np.nan, 90 * KG_CM2]}
    assert column(method="plain", diameter=500, length=500, **cubes).sigma_c_reduced / KG_CM2 == approx([40, 50, 30])


@pytest.mark.parametrize("e", [0, 100, -155, 170, 400])
def test_an_eccentric_pier_has_the_stresses_of_a_section_without_steel(e):
    r = column(**PIER, N=500, M=0.5 * e)
    section = {"b": 600, "h": 900, "d": 850, "As": 0, "N": 500, "e": e}
    assert r.sigma_c == approx(stress(**section).sigma_c)
    assert r.sigma_t == approx(max(500e3 * abs(e) / (600 * 900**2 / 6) - 500e3 / 540000, 0))
    assert r.utilisation == approx(max(r.sigma_c / 2, r.sigma_t / 0.1))
    assert column(**PIER, e=e).N_allow == approx(r.N_allow)


@pytest.mark.parametrize(
    ("analysis", "inputs", "reason"),
    [
        (slab, {"method": "point_load", "lx": 3000, "load_at": 3001}, "load_at exceeds lx"),
        (slab, RIBS | {"rib_spacing": 801}, "ribs more than 700 mm clear apart are tee beams"),
        (slab, RIBS | {"rib_spacing": 99}, "bw exceeds rib_spacing"),
        (slab, BRICKS | {"topping": 50}, "a topping of 50 mm or more makes a ribbed floor"),
        (slab, BRICKS | {"h": 201}, "bricks higher than 200 mm"),
        (slab, BRICKS | {"brick_strength": np.nan}, "brick_strength is missing, and there is no topping of 30 mm"),
        (slab, BRICKS | {"span_count": 3, "lx_min": 2000}, "the shortest span is under 0.8 of the longest"),
        (slab, {"method": "plain_brick", "lx": 900, "h": 99, "building": "factory"}, "bricks lower than 100 mm"),
        (column, PIER | {"length": 6001}, "slenderness above 10"),
        (column, PIER | {"As": 100}, "As is outside this method's scope"),
        (column, PIER | {"M": 10}, "M needs N"),
        (column, PIER | {"N": 100, "e": 450}, "no equilibrium"),
        (column, PIER | {"N": 0, "M": 1}, "no equilibrium"),
        (column, PIER | {"e": 10, "Ac": 5e5}, "an eccentric pier needs b and h, without Ac"),
        (column, PIER | {"sigma_c_allow": np.nan}, "sigma_c_allow or fc_cube is missing"),
    ],
)
def test_refusals(analysis, inputs, reason):
    assert analysis(**inputs).text() == reason
