"""`capacity` after Friedrich, Moser and Herzog against the slow reference and the papers' own equations."""

import numpy as np
import pytest

import rckernels
import reference
from reference import samples
from reference.checks import assert_close, assert_ok
from reference.samples import Draw

MOSER = {
    "b": 300.0,
    "d": 500.0,
    "modular_ratio": 7.0,
    "fc_prism": 25.0,
    "fy": 400.0,
    "fu": 550.0,
    "v_p": 1.5,
    "v_z": 40,
}
FRIEDRICH = {"b": 200.0, "d": 300.0, "fy": 280.0, "fc_cube": 11.0}


def compare(r, expected, rows=slice(None)):
    for name in set(expected) & set(r.arrays) - {"mode"}:
        assert_close(r[name][rows], expected[name][rows], 1e-8)
    np.testing.assert_array_equal(r.text("mode")[rows], expected["mode"][rows])


@pytest.mark.parametrize("wild", [False, True])
@pytest.mark.parametrize("method", ["din1932", "emperger", "friedrich", "moser"])
def test_random_beams_agree_with_the_reference(method, wild):
    rows = samples.beams(Draw(1, 8000, wild), method)
    r = rckernels.capacity(method=method, **rows)
    assert_ok(r)
    compare(r, reference.capacity(rows, method))
    assert len(set(r.text("mode"))) == (3 if method == "moser" else 2)


@pytest.mark.parametrize("wild", [False, True])
def test_herzog_agrees_with_the_reference_while_more_steel_gives_more_force(wild):
    rows = samples.beams(Draw(2, 10000, wild), "herzog")
    r, expected = rckernels.capacity(method="herzog", **rows), reference.capacity(rows, "herzog")
    more = reference.capacity(rows | {"As": rows["As"] * (1 + 1e-7)}, "herzog")
    valid = (more["x_u"] > expected["x_u"]) & (expected["x_u"] < rows["d"])
    np.testing.assert_array_equal(r.text(), np.where(valid, "ok", "As is beyond the range of Herzog's (17)"))
    compare(r, expected, valid)


def test_herzog_takes_a_tee_whose_axis_lies_in_the_flange():
    rows = {"b": 1000.0, "d": 400.0, "As": 1500.0, "fc": 25.0, "fy": 450.0}
    assert_close(
        rckernels.capacity(method="herzog", **rows, bw=200.0, hf=100.0).M_u,
        reference.capacity(rows, "herzog")["M_u"][0],
        1e-12,
    )


def test_moser_is_continuous_at_both_limit_ratios_and_meets_his_limit_stresses():
    limits = rckernels.capacity(method="moser", **MOSER, As=1000.0)
    xi, phi = 7 * 25 * 2.5 / np.array([550 + 437.5 + 150 * 40, 400 + 437.5]), 4 * 2.5 / 3.5 + 1  # (4.1), (4.8), (3.5)
    rho = xi * phi * 25 / 6 / np.array([550, 400])  # (4.4), (4.9)
    assert [limits.rho_rupture, limits.rho_balanced] == pytest.approx(rho)
    r = rckernels.capacity(method="moser", **MOSER, As=np.outer(rho * 150000, [1 - 1e-12, 1, 1 + 1e-12]))
    assert r.sigma_s_u == pytest.approx(np.outer([550, 400], np.ones(3)), rel=1e-9)
    assert r.x_u == pytest.approx(np.outer(500 * xi, np.ones(3)), rel=1e-9)
    assert r.text("mode")[:, ::2].tolist() == [["rupture", "steel"], ["steel", "concrete"]]


def test_moser_is_continuous_as_the_axis_leaves_the_flange():
    rows = MOSER | {"As": np.array([150.0, 1500.0, 6000.0])}
    rectangle = reference.capacity(rows, "moser")
    for side in (1 - 1e-10, 1 + 1e-10):
        r = rckernels.capacity(method="moser", **rows, bw=50.0, hf=side * rectangle["x_u"])
        assert_close(r.M_u, rectangle["M_u"], 1e-9)


def test_friedrichs_balanced_limit_is_where_his_two_ranges_meet():
    limit = rckernels.capacity(method="friedrich", **FRIEDRICH, As=500.0)
    rows = FRIEDRICH | {"As": limit.rho_balanced * 60000 * np.array([1 - 1e-10, 1 + 1e-10])}
    expected = reference.capacity(rows, "friedrich")
    assert list(expected["mode"]) == ["steel", "concrete"]
    assert expected["x_u"] == pytest.approx(300 * limit.xi_balanced)
    assert rckernels.capacity(method="friedrich", **rows).M_u == pytest.approx(expected["M_u"][0], rel=1e-9)


@pytest.mark.parametrize(("method", "rise"), [("din1932", 0.0), ("emperger", 0.2)])
def test_only_the_austrian_rule_drops_at_the_limit(method, rise):
    concrete = 11 * (1 + rise)
    As = 0.5 * 200 * 300 * 15 * concrete / (15 * concrete + 280) * concrete / 280
    r = rckernels.capacity(method=method, **FRIEDRICH, As=As * np.array([1 - 1e-10, 1 + 1e-10]))
    assert list(r.text("mode")) == ["steel", "concrete"]
    assert r.M_u[0] / r.M_u[1] == pytest.approx(1 + rise, rel=1e-9)
