"""Every design passes its own check, with the governing limit just reached."""

import numpy as np
import pytest

import rckernels
from rcbatch.bench.cases_design import CASES

ROWS = 20_000


def draw(seed, rows=ROWS):
    """Rectangles and tees, their allowable stresses, and loads of either sign and any eccentricity."""
    random = np.random.default_rng(seed)

    def between(low, high):
        return random.uniform(low, high, rows)

    bw, h, tee = between(150, 500), between(200, 1200), random.random(rows) < 0.5
    b, hf = np.where(tee, bw * between(1.1, 6), bw), h * between(0.08, 0.4)
    section = {"b": b, "h": h, "bw": np.where(tee, bw, np.nan), "hf": np.where(tee, hf, np.nan)}
    section |= {"d": h * between(0.75, 0.96), "d2": h * between(0.03, 0.2)}
    limits = {"sigma_c_allow": between(3, 20), "sigma_s_allow": between(100, 400), "modular_ratio": between(6, 20)}
    squash, axial = (bw * h + (b - bw) * hf) * limits["sigma_c_allow"], random.random(rows) < 0.8
    share = np.where(axial, random.choice([0, 0.01, 0.2, 1, 1, 1], rows), 1)
    loads = {"N": axial * squash * between(-0.6, 1.8) / 1e3, "M": share * squash * h * between(-0.15, 0.4) / 1e6}
    return section, limits, loads


def without(columns, *names):
    return {name: value for name, value in columns.items() if name not in names}


def solved(r, least, *refusals):
    """The rows that are ok, which must be at least this share. The others must have one of these reasons."""
    assert set(r.text()) <= {"ok", *refusals}
    assert np.mean(r.status == 0) >= least
    return r.status == 0


def assert_just_reached(check, r, rows):
    assert np.all(check.utilisation[rows] <= 1)
    assert np.all(check.utilisation[rows] > 1 - 1e-7)
    np.testing.assert_allclose(r.sigma_c[rows], check.sigma_c[rows], atol=1e-6)


TOO_MUCH, TOO_DEEP = "the required steel exceeds the section", "the compression steel is outside the compression zone"
TOO_CENTRAL = "N is too central for tension steel alone"


@pytest.mark.parametrize(
    ("method", "least", "refusals"),
    [
        ("steel", 0.97, (TOO_MUCH, TOO_DEEP)),
        ("least_steel", 1, ()),
        ("symmetric", 1, ()),
        ("concrete_governed", 0.4, (TOO_MUCH, "one layer of steel is not enough")),
    ],
)
def test_steel_of_a_given_section(method, least, refusals):
    section, limits, loads = draw(1)
    r = rckernels.design(method=method, **section, **limits, **loads)
    ok = solved(r, least, *refusals)
    check = rckernels.stress(As=r.As_req, As2=r.As2_req, **section, **limits, **loads)
    plain = r.As_req + r.As2_req == 0
    assert np.all(np.minimum(r.As_req, r.As2_req)[ok] >= 0)
    assert_just_reached(check, r, ok & ~plain)
    assert plain.sum() > 1000
    assert np.all(check.utilisation[plain] <= 1)
    np.testing.assert_allclose(r.sigma_c[plain], check.sigma_c[plain], rtol=1e-7)
    for name, rows in (("sigma_s", r.As_req > 0), ("sigma_s2", r.As2_req > 0), ("x", abs(r.x) < 1e4)):
        np.testing.assert_allclose(r[name][rows], check[name][rows], rtol=1e-5, atol=1e-4)
    if method == "symmetric":
        assert np.array_equal(r.As_req, r.As2_req)
    if method == "concrete_governed":
        assert np.all((r.As_req * r.As2_req)[ok] == 0)


def test_top_steel_comes_only_when_bottom_steel_alone_overstresses_the_concrete():
    section, limits, loads = draw(2)
    case = section | limits | {"M": abs(loads["M"])}
    r, alone = rckernels.design(**case), rckernels.design(**case | {"sigma_c_allow": 1e6})
    ok = r.status == 0
    assert np.array_equal((r.As2_req > 0)[ok], (alone.sigma_c > limits["sigma_c_allow"])[ok])


@pytest.mark.parametrize(("method", "shares"), [("least_steel", np.linspace(0, 1, 101)), ("symmetric", 0.5)])
def test_no_scan_finds_less_steel(method, shares):
    case = {name: value[:, None, None] for part in draw(3, 1500) for name, value in part.items()}
    r = rckernels.design(method=method, **case)
    total = (r.As_req + r.As2_req) * np.array([0.9999, 0.9, 0.5, 0])[:, None]
    check = rckernels.stress(As=total * shares, As2=total * (1 - shares), **case)
    assert not np.any((check.utilisation <= 1) & (r.As_req + r.As2_req > 0))


def test_a_tee_without_its_web_passes_din1925():
    section, limits, loads = draw(4)
    case = section | limits | {"M": abs(loads["M"]) + 1}
    for method in ("steel", "least_steel", "symmetric"):
        r = rckernels.design(method=method, ignore_web=1, **case)
        check = rckernels.stress(method="din1925", As=r.As_req, As2=r.As2_req, **case)
        assert_just_reached(check, r, solved(r, 0.9, TOO_MUCH, TOO_DEEP))


def beams(seed):
    section, limits, loads = draw(seed)
    return without(section, "d2"), limits | {"M": abs(loads["M"]) + 1, "N": 0.1 * loads["N"]}


def assert_both_reached(check, case, rows):
    np.testing.assert_allclose(check.sigma_c[rows], case["sigma_c_allow"][rows], rtol=1e-8)
    np.testing.assert_allclose(check.sigma_s[rows], case["sigma_s_allow"][rows], rtol=1e-8)


DEPTH_REFUSALS = (TOO_CENTRAL, TOO_MUCH, "hf exceeds h_req", "d_req exceeds h")


@pytest.mark.parametrize("keep_h", [False, True])
def test_depth(keep_h):
    section, case = beams(5)
    r = rckernels.design(method="depth", **without(section, "d" * keep_h), **case)
    ok = solved(r, 0.2 if keep_h else 0.5, *DEPTH_REFUSALS)
    check = rckernels.stress(**section | {"d": r.d_req, "h": r.h_req}, As=r.As_req, **case)
    assert_just_reached(check, r, ok)
    assert_both_reached(check, case, ok)
    np.testing.assert_allclose(r.h_req[ok], (section["h"] + (0 if keep_h else r.d_req - section["d"]))[ok])


def test_width():
    section, case = beams(6)
    r = rckernels.design(method="width", **without(section, "b"), **case)
    ok = solved(r, 0.5, TOO_CENTRAL, TOO_MUCH)
    check = rckernels.stress(**section | {"b": r.b_req}, As=r.As_req, **case)
    assert_just_reached(check, r, ok)
    assert_both_reached(check, case, ok & (r.b_req != section["bw"]))
    assert np.any(r.b_req == section["bw"]) and not np.any(r.b_req < section["bw"])


def test_symmetric_steel_with_a_free_width():
    section, limits, loads = draw(7)
    case = without(section, "b", "bw", "hf") | limits | loads | {"N": 0.2 * loads["N"]}
    r = rckernels.design(method="symmetric", **case)
    ok = solved(r, 0.25, "no width brings both stresses to their limits", TOO_MUCH)
    assert_just_reached(rckernels.stress(b=r.b_req, As=r.As_req, As2=r.As2_req, **case), r, ok)


@pytest.mark.parametrize("drop", [(), ("sigma_c_allow",)])
def test_depth_for_steel(drop):
    section, case = beams(8)
    case = without(case, *drop) | {"As": section["b"] * section["d"] * np.geomspace(0.002, 0.02, ROWS)}
    r = rckernels.design(method="depth_for_steel", **section, **case)
    ok = solved(r, 0.5, *DEPTH_REFUSALS, "As cannot carry the tension N")
    assert_just_reached(rckernels.stress(**section | {"d": r.d_req, "h": r.h_req}, **case), r, ok)
    assert TOO_CENTRAL not in r.text()[case["N"] == 0]


@pytest.mark.parametrize(("steel", "xi_max"), [({}, None), ({}, 0.35), ({"eps_su": 0.01, "fu": 650}, None)])
def test_ec2(steel, xi_max):
    section, limits, loads = draw(9)
    fc, fy, M = 4 * limits["sigma_c_allow"], 1.5 * limits["sigma_s_allow"], 3 * loads["M"]
    case = section | steel | {"fc": fc, "fy": fy, "gamma_c": 1.5, "gamma_s": 1.15, "N": 3 * loads["N"]}
    r = rckernels.design(method="ec2", M=M, xi_max=xi_max, **case)
    ok = solved(r, 0.99, TOO_MUCH)
    case |= {"As": r.As_req, "As2": r.As2_req}
    sagging, hogging = rckernels.capacity(**case), rckernels.capacity(hogging=1, **case)
    scale = section["b"] * section["h"] ** 2 * fc / 1e6
    reserve = np.minimum(sagging.M_u - M, M - hogging.M_u) / scale
    assert np.all(reserve[ok] >= -1e-11)
    beyond = rckernels.capacity(hogging=[[0], [1]], **case | {"N": case["N"] * (1 + 1e-8)})
    squashed = np.any(beyond.text() == "N above squash load", axis=0)
    assert np.all((reserve < 1e-7)[(r.As_req + r.As2_req > 0) & ~squashed])
    beam = (case["N"] == 0) & (M > 0) & ok
    np.testing.assert_allclose(r.x_u[beam], sagging.x_u[beam], rtol=1e-6)
    assert np.all(sagging.M_u[beam] >= M[beam])
    if xi_max:
        ratio, doubly = (r.x_u / section["d"])[beam], r.As2_req[beam] > 0
        assert np.all(ratio[~doubly] <= xi_max)
        np.testing.assert_allclose(ratio[doubly], xi_max)
    else:
        assert np.all(r.sigma_s_u[beam] >= fy[beam] / 1.15 * (1 - 1e-12))


def test_ec2_by_hand():
    """A rectangle of normal strength has the force 17/21 fc b x at the depth 99/238 x."""
    x = 150
    force = 17 / 21 * 20 * 300 * x
    r = rckernels.design(method="ec2", b=300, d=450, fc=20, fy=435, M=force * (450 - 99 / 238 * x) / 1e6)
    assert (r.As_req, r.As2_req, r.x_u) == pytest.approx((force / 435, 0, x), rel=1e-9)


@pytest.mark.parametrize("chosen", [{}, {"sigma_s_allow": 300}, {"sigma_s_allow": 480}, {"sigma_c_allow": 9}])
def test_moser(chosen):
    section, case = beams(10)
    shape = without(section, "h", "d") | {"fc": 20 + case["sigma_c_allow"], "fy": 400, "fu": 550}
    r = rckernels.design(method="moser", M=case["M"], **shape, **chosen)
    check = rckernels.capacity(method="moser", d=r.d_req, As=r.As_req, **shape)
    ok = solved(r, 1)
    np.testing.assert_allclose(check.M_u[ok], case["M"][ok], rtol=1e-8)
    np.testing.assert_allclose(check.sigma_s_u[ok], chosen.get("sigma_s_allow", 550), rtol=1e-7)


@pytest.mark.parametrize("name", CASES)
def test_benchmark_rows_are_ok_and_do_not_depend_on_their_neighbours(name):
    case = CASES[name]
    rows = case.rows(np.random.default_rng(11), 500)
    r = rckernels.design(method=case.method, **rows)
    assert np.mean(r.status == 0) > 0.95
    backwards = rckernels.design(method=case.method, **{k: v[::-1] if np.ndim(v) else v for k, v in rows.items()})
    for output, values in r.arrays.items():
        np.testing.assert_array_equal(backwards[output][::-1], values)


@pytest.mark.parametrize("method", ["steel", "least_steel", "symmetric"])
@pytest.mark.parametrize("layer", ["d", "d2"])
def test_a_tension_almost_on_one_layer_passes_its_check(method, layer):
    section, limits, _ = draw(12, 4000)
    section, random = without(section, "bw", "hf"), np.random.default_rng(12)
    offset = random.choice([-1, 1], 4000) * 10 ** random.uniform(-17, -3, 4000) * section["h"]
    N = -section["b"] * section["h"] * limits["sigma_c_allow"] * random.uniform(0.01, 0.5, 4000) / 1e3
    case = section | limits | {"N": N, "M": -N * (section[layer] + offset - section["h"] / 2) / 1e3}
    r = rckernels.design(method=method, **case)
    solved(r, 1)
    utilisation = rckernels.stress(As=r.As_req, As2=r.As2_req, **case).utilisation
    assert np.all((utilisation <= 1) & (utilisation > 1 - 1e-7))


@pytest.mark.parametrize("method", ["depth", "width"])
def test_a_free_dimension_needs_no_top_steel(method):
    size = {"b": 300} if method == "depth" else {"d": 450}
    assert rckernels.design(method=method, M=70, sigma_c_allow=8, sigma_s_allow=200, **size).As2_req == 0


@pytest.mark.parametrize("method", ["symmetric", "width"])
def test_a_circle_is_not_taken_for_a_rectangle_of_free_width(method):
    top = {"d2": 50} if method == "symmetric" else {}
    r = rckernels.design(method=method, diameter=500, h=500, d=450, M=70, sigma_c_allow=8, sigma_s_allow=200, **top)
    assert r.text() == "diameter is outside this method's scope"
