"""Cases that can be worked by hand, refusals, and the choice of bars."""

import math

import numpy as np
import pytest

import rckernels

SECTION = {"b": 300, "h": 500, "d": 450, "d2": 50}
LIMITS = {"sigma_c_allow": 8, "sigma_s_allow": 200}
GIVEN = SECTION | LIMITS


@pytest.mark.parametrize(
    ("M", "N", "As", "As2"),
    [
        (0, 0, 0, 0),
        (20, -400, 1250, 750),  # the lever rule
        (-20, -400, 750, 1250),
        (5, 600, 0, 0),  # plain concrete
        (0, 1680, 2000, 2000),  # (1680 − 1200) kN at 15 · 8 MPa
        (24, 1680, 1500, 2500),
    ],
)
@pytest.mark.parametrize("method", ["steel", "least_steel"])
def test_small_eccentricities(method, M, N, As, As2):
    r = rckernels.design(method=method, M=M, N=N, **GIVEN)
    assert (r.As_req, r.As2_req) == pytest.approx((As, As2), rel=1e-9)


@pytest.mark.parametrize("method", ["steel", "least_steel", "symmetric", "concrete_governed"])
def test_no_load_needs_no_steel_and_hogging_mirrors_sagging(method):
    r = rckernels.design(method=method, M=[0, 90, -90], **GIVEN)
    assert (r.As_req[0], r.As2_req[0], r.sigma_c[0]) == (0, 0, 0)
    assert (r.As_req[1], r.As2_req[1], r.x[1]) == pytest.approx((r.As2_req[2], r.As_req[2], 500 - r.x[2]))


@pytest.mark.parametrize("inputs", [LIMITS, {"method": "ec2", "fc": 20, "fy": 200}])
def test_a_tension_on_the_line_of_the_bottom_steel_needs_no_other(inputs):
    N, d = np.linspace(-700, -1, 300), np.linspace(260, 470, 300)
    r = rckernels.design(b=300, h=500, d=d, N=N, e=250 - d, **inputs)
    np.testing.assert_allclose((r.As_req, r.As2_req), (-5 * N, 0 * N), rtol=1e-7)


def test_ec2_at_the_ends_of_the_diagram():
    r = rckernels.design(method="ec2", M=0, N=[0, -500, 2000, 3800], fc=20, fy=500, **SECTION)
    np.testing.assert_allclose((r.As_req, r.As2_req), [[0, 500, 0, 1000]] * 2, rtol=1e-9)  # 400 MPa at εc2


def test_other_ways_to_give_loads_and_limits():
    by_name = rckernels.design(N=200, e=500, preset="ordinary_b", **SECTION)
    by_value = rckernels.design(N=200, M=100, sigma_c_allow=3.92266, sigma_s_allow=117.6798, **SECTION)
    np.testing.assert_allclose((by_name.As_req, by_name.As2_req), (by_value.As_req, by_value.As2_req))


def test_least_steel_without_d2_is_the_least_bottom_steel():
    case = GIVEN | {"d2": None, "M": 100}
    least, governed = (rckernels.design(method=each, **case) for each in ("least_steel", "concrete_governed"))
    assert (least.As_req, least.As2_req) == (governed.As_req, 0)


@pytest.mark.parametrize(
    ("placing", "below"),
    [({"axis_distance": 70, "h": 500, "d": 450}, 70), ({"h": 500, "d": 440}, 60), ({"d2": 40}, 40)],
)
def test_what_places_the_bottom_face(placing, below):
    r = rckernels.design(method="depth", b=300, M=100, N=100, **LIMITS, **placing)
    assert r.h_req - r.d_req == pytest.approx(below)


FREE, MOSER = {"b": 300, "M": 100} | LIMITS, {"b": 300, "M": 100, "fc": 30, "fy": 400}


@pytest.mark.parametrize(
    ("method", "inputs", "reason"),
    [
        ("steel", GIVEN | {"M": 200, "d2": None}, "top steel is needed but d2 is missing"),
        ("steel", GIVEN | {"M": -20, "d2": None}, "top steel is needed but d2 is missing"),
        ("steel", GIVEN | {"M": 0, "N": -20, "d2": 0}, "top steel is needed but d2 is missing"),
        ("steel", GIVEN | {"M": 200, "d2": 200}, "the compression steel is outside the compression zone"),
        ("steel", GIVEN | {"M": 2e4}, "the required steel exceeds the section"),
        ("steel", GIVEN | {"M": 20, "N": 20, "h": None}, "h is missing"),
        ("steel", GIVEN | {"M": 20, "d": 600}, "d exceeds h"),
        ("steel", GIVEN | {"M": 20, "d2": 450}, "d2 is not above d"),
        ("steel", GIVEN | {"M": math.nan}, "M is missing"),
        ("steel", GIVEN | {"M": 20, "N": 20, "e": 10}, "M and N e differ by more than 1 %"),
        ("steel", GIVEN | {"M": 20, "sigma_c_allow": math.nan}, "sigma_c_allow is missing"),
        ("steel", GIVEN | {"M": 20, "As3": 100}, "As3 is outside this method's scope"),
        (
            "steel",
            GIVEN | {"M": 20, "N": 5, "bw": 200, "hf": 80, "ignore_web": 1},
            "ignore_web needs sagging without N",
        ),
        ("concrete_governed", GIVEN | {"M": 170}, "one layer of steel is not enough"),
        ("symmetric", GIVEN | {"M": 20, "b": None, "bw": 200, "hf": 80}, "b is missing"),
        ("symmetric", GIVEN | {"M": 20, "N": 900, "b": None}, "no width brings both stresses to their limits"),
        ("depth", FREE | {"M": -5}, "M is not positive"),
        ("depth", FREE | {"N": 50}, "N needs axis_distance, h or d2"),
        ("depth", FREE | {"h": 300}, "d_req exceeds h"),
        ("depth", FREE | {"N": 5000, "d2": 50}, "N is too central for tension steel alone"),
        ("width", LIMITS | {"h": 500, "d": 450, "M": 5, "N": -500}, "N is too central for tension steel alone"),
        ("depth_for_steel", FREE | {"As": 500, "N": -200, "d2": 50}, "As cannot carry the tension N"),
        ("depth_for_steel", FREE | {"As": 0}, "As is zero"),
        ("ec2", SECTION | {"M": 900, "fc": 20, "fy": 435, "d2": None}, "top steel is needed but d2 is missing"),
        ("moser", MOSER | {"N": 5}, "N is outside this method's scope"),
        ("moser", MOSER | {"sigma_c_allow": 29}, "sigma_c_allow exceeds the prism strength"),
        ("moser", MOSER | {"sigma_s_allow": 401}, "sigma_s_allow exceeds fu"),
        ("bars", {"b": 200, "As_req": 3000}, "no bars for As_req fit the width"),
        ("bars", {"b": 200, "As_req": 300, "As2_req": 3000}, "no bars for As2_req fit the width"),
        ("bars", {"b": 200, "As_req": 300, "bar_size_min": 40}, "no bar size from bar_size_min to bar_size_max"),
    ],
)
def test_refusals(method, inputs, reason):
    assert rckernels.design(method=method, **inputs).text() == reason


def lightest(required, options):
    return min((each for each in options if each[0] >= required), default=None, key=lambda o: (round(o[0], 6), o[1]))


def in_a_beam(required, width, rows):
    """Area, count and diameter, by trying them all."""
    return lightest(
        required,
        (
            (count * math.pi * size**2 / 4, count, size)
            for size in (12, 14, 16, 20, 25, 28, 32)
            for count in range(2, 50)
            if (row := max(math.ceil(count / rows), 2)) * size + (row - 1) * max(size, 20) <= width - 70
        ),
    )


@pytest.mark.parametrize("rows", [1, 2])
def test_bars_of_a_beam_are_the_lightest_that_fit(rows):
    random = np.random.default_rng(1)
    required, bw = random.uniform(50, 5000, 200), random.integers(12, 60, 200) * 10
    r = rckernels.design(method="bars", As_req=required, As2_req=required, b=900, bw=bw, bar_rows_max=rows)
    for k in range(200):
        expected = in_a_beam(required[k], bw[k], rows) or (math.nan,) * 3
        assert (r.As_prov[k], r.bar_count[k], r.bar_diameter[k]) == pytest.approx(expected, nan_ok=True)
    np.testing.assert_array_equal(r.As2_prov, r.As_prov)
    assert not np.any(r.bar_spacing - r.bar_diameter < np.maximum(r.bar_diameter, 20) - 1e-9)


def test_bars_of_a_slab_are_the_lightest_at_a_round_spacing():
    required = np.random.default_rng(2).uniform(50, 5000, 100)
    r = rckernels.design(method="bars", As_req=required, b=1000, by_spacing=1)
    options = [
        (math.pi * size**2 / 4 * 1000 / spacing, 1000 / spacing, size, spacing)
        for size in (8, 10, 12, 14, 16, 20, 25, 28, 32)
        for spacing in range(5, 255, 5)
        if spacing >= size + max(size, 20)
    ]
    found = np.column_stack([r.As_prov, r.bar_count, r.bar_diameter, r.bar_spacing])
    np.testing.assert_allclose(found, [lightest(each, options) for each in required])


def test_bars_for_no_area_and_within_a_greatest_spacing():
    r = rckernels.design(method="bars", As_req=[0, 100], b=600, bar_spacing_max=150)
    np.testing.assert_array_equal((r.bar_count, r.bar_diameter, r.bar_spacing), [[0, 5], [np.nan, 12], [np.nan, 129.5]])
