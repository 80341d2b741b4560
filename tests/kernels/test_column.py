import numpy as np
import pytest

import rckernels
from reference import members
from reference.members import KG_CM2, UNITS, each_row, published

KG = 9.80665e-3
OCTAGON = {"Ac": 132544, "As": 1231, "sigma_c_allow": 30 * KG_CM2}
SPIRAL = OCTAGON | {"core_diameter": 360, "spiral_area": 79, "spiral_pitch": 60}
EXAMPLES = {
    "1": {"b": 450, "h": 300, "As": 1884, "N": 40000 * KG},
    "2": {"b": 250, "h": 250, "As": 1256, "N": 25000 * KG, "length": 4300},
    "3": {"b": 240, "h": 240, "N": 21400 * KG, "length": 5000, "column_preset": "ordinary", "bar_diameter": 23},
    "4": SPIRAL,
    "4 with ties": OCTAGON,
    "4 with a wide pitch": SPIRAL | {"spiral_pitch": 81},
}
SQUARE = {"b": 300, "h": 300, "As": 1200, "N": 300, "sigma_c_allow": 3.5}


def round_columns(seed, rows=300):
    random = np.random.default_rng(seed)
    diameter = random.uniform(250, 700, rows)
    return random, {
        "diameter": diameter,
        "length": diameter * random.uniform(2, 25, rows),
        "core_diameter": diameter * random.uniform(0.8, 0.92, rows),
        "spiral_area": random.choice([0, 50, 79, 154, 254], rows),
        "spiral_pitch": random.uniform(30, 95, rows),
        "sigma_c_allow": random.uniform(3, 6, rows),
    }


def test_rieperts_examples(data):
    for line in published(data / "published" / "column-riepert.csv"):
        value = rckernels.column(**EXAMPLES[line["example"]])[line["quantity"]] / UNITS[line["unit"]]
        assert value == pytest.approx(float(line["recomputed"]), rel=3e-4), line
        assert (value == pytest.approx(float(line["printed"]), rel=0.01)) == (not line["note"]), line


def test_the_octagon_starts_to_buckle_where_riepert_says():
    for column, free in ((SPIRAL, 5200), (OCTAGON, 6000)):
        omega = rckernels.column(**column, diameter=400, length=[free, free + 1]).omega
        assert omega[0] == 1 < omega[1]


def test_allowable_load_against_the_reference():
    random, rows = round_columns(1)
    rows["As"] = np.pi / 4 * rows["diameter"] ** 2 * random.uniform(0.008, 0.03, 300)
    r = rckernels.column(**rows, N=500)
    expected = np.array([members.column_load(row) for row in each_row(rows)]) / 1e3
    np.testing.assert_allclose(r.N_allow, expected, rtol=1e-12)
    np.testing.assert_allclose([r.utilisation, r.sigma_c / rows["sigma_c_allow"]], [500 / expected] * 2, rtol=1e-12)
    assert set(r.text("binding")) == {"tied", "spiral"}


def test_the_required_steel_passes_and_less_does_not():
    random, rows = round_columns(2)
    rows["N"] = np.pi / 4e3 * rows["diameter"] ** 2 * rows["sigma_c_allow"] * random.uniform(0.1, 2, 300)
    design = rckernels.column(**rows)
    assert set(design.text()) == {"ok", "N needs a larger section"}
    found = design.status == 0
    check = rckernels.column(**rows, As=design.As_req)
    assert (check.utilisation[found] <= 1 + 1e-9).all()
    np.testing.assert_array_equal(check.binding[found], design.binding[found])
    less = rckernels.column(**rows, As=0.999 * design.As_req)
    assert not ((less.utilisation <= 1) & (less.binding == design.binding))[found].any()
    most = rckernels.column(**rows, As=0.03 * np.pi / 4 * rows["diameter"] ** 2)
    assert (most.utilisation[~found & (most.text("binding") == "spiral")] > 1).all()


@pytest.mark.parametrize(
    ("slenderness", "least"), [(3, 0.005), (5, 0.005), (7.5, 0.0065), (10, 0.008), (14, 0.008), (np.nan, 0.008)]
)
def test_the_least_steel_grows_with_slenderness(slenderness, least):
    r = rckernels.column(b=300, h=300, length=300 * slenderness, As=least * 9e4 * np.array([0.999, 1]))
    assert list(r.text()) == ["As below the minimum of the 1925 rules", "ok"]


def test_the_least_steel_refers_to_the_concrete_that_is_needed():
    """A 250 mm square with 0.8 % carries 245 kN at 3.5 MPa, and does so inside a larger column too."""
    r = rckernels.column(b=500, h=500, As=500, sigma_c_allow=3.5, N=[245, 246])
    assert (r.N_allow[0], r.As_req[0], r.sigma_c[0]) == pytest.approx((245, 500, 245e3 / 257500))
    assert list(r.text()) == ["ok", "As below the minimum of the 1925 rules"]


def test_table_ii():
    names = ["ordinary", "high", "tested", "tested", "ordinary_bridge", "high_bridge", "tested_bridge", "tested_bridge"]
    cubes = np.array([np.nan, np.nan, 150, 300] * 2) * KG_CM2
    r = rckernels.column(b=300, h=300, As=1000, N=300, column_preset=names, fc_cube=cubes)
    np.testing.assert_allclose(r.sigma_c / r.utilisation / KG_CM2, [35, 45, 50, 60, 30, 40, 37.5, 50])
    assert rckernels.column(**SQUARE, column_preset="high").N_allow == pytest.approx(3.5 * 108)


def test_all_layers_count_and_stress_agrees():
    section = {"b": 300, "h": 400, "As": 600, "As2": 600, "As3": 400, "N": 400, "length": 5500}
    stress = rckernels.stress(method="din1925", **section, d=350, d2=50, d3=200, M=0)
    r = rckernels.column(**section)
    np.testing.assert_allclose((r.omega, r.sigma_c, r.sigma_s), (stress.omega, stress.sigma_c, stress.sigma_s))


def test_a_braced_column_buckles_about_its_other_side():
    r = rckernels.column(b=250, h=400, As=1000, length=5000, buckling_width=[np.nan, 400])
    np.testing.assert_allclose([r.slenderness, r.omega], [[20, 12.5], [1.25, 1]])


def test_thin_and_slender_columns_are_marked():
    r = rckernels.column(b=[250, 240, 250], h=300, As=1000, length=[5000, 3000, 5100], bar_diameter=[25, 14, 20])
    assert list(r.text("exceptional")) == ["no", "yes", "yes"] and list(r.tie_spacing_max) == [250, 168, 240]


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"length": 7600}, "slenderness above 25"),
        ({"As": 2701}, "As above 3 % of the concrete"),
        ({"As": None, "N": 460}, "N needs a larger section"),
        ({"As": np.nan, "sigma_c_allow": None}, "As is missing"),
        ({"N": -1}, "N is negative"),
        ({"M": 10}, "M is outside this method's scope"),
        ({"bw": 200}, "a tee (bw) is outside the scope of a column"),
        ({"diameter": 300}, "b and diameter are both given"),
        ({"h": np.nan}, "b and h, diameter or Ac is missing"),
        ({"b": None, "h": None, "Ac": 9e4, "length": 3000}, "length needs b and h, diameter or buckling_width"),
        ({"spiral_area": 79, "spiral_pitch": 50}, "a spiral needs core_diameter, spiral_area and spiral_pitch"),
        ({"spiral_pitch": 50, "core_diameter": 260}, "a spiral needs core_diameter, spiral_area and spiral_pitch"),
        ({"spiral_area": 79, "spiral_pitch": 50, "core_diameter": 310}, "core_diameter exceeds the section"),
        ({"column_preset": "tested", "sigma_c_allow": None}, "fc_cube is missing for a tested preset"),
    ],
)
def test_refusals(change, reason):
    r = rckernels.column(**SQUARE | change)
    assert r.text() == reason and np.isnan(r.omega)


@pytest.mark.parametrize("strength", [{"fc_cube": 15}, {"fc": 12}, {"fc_prism": 11.25}])
def test_a_tested_preset_takes_any_strength(strength):
    r = rckernels.column(b=300, h=300, As=1200, column_preset="tested", **strength)
    assert r.N_allow == pytest.approx(15 / 3 * (300 * 300 + 15 * 1200) / 1e3)
