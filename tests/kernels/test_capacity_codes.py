"""`capacity` by `ec2` and `aci` against the slow reference and closed forms."""

import numpy as np
import pytest

import rckernels
import reference
from reference import Section, samples
from reference.checks import assert_close, assert_ok, assert_same_axis, capacity_misfit
from reference.samples import KINDS, Draw

BEAM = {"b": 300.0, "h": 500.0, "d": 450.0, "As": 1500.0, "fc": 30.0, "fy": 500.0}
both_codes = pytest.mark.parametrize("method", ["ec2", "aci"])
every_kind = pytest.mark.parametrize("kind", KINDS)


def compare(rows, method):
    r, expected, h = rckernels.capacity(method=method, **rows), reference.capacity(rows, method), Section.of(rows).h
    assert_ok(r)
    assert_close(r.M_u, expected["M_u"], 1e-8, 1e-6 * np.abs(expected["N_u"]) * h)
    assert_close(r.N_u, rows.get("N", expected["N_u"]), 1e-8)
    assert_close(r.sigma_s_u, expected["sigma_s_u"], 1e-8, rows["fy"])
    assert_same_axis(r.x_u, expected["x_u"], h, 1e-8)
    np.testing.assert_array_equal(r.text("mode"), expected["mode"])
    return r


def loaded(draw, rows, method, load):
    return samples.axial_forces(draw, rows, method) if load == "N" else samples.eccentricities(draw, rows)


@both_codes
@every_kind
@pytest.mark.parametrize("load", ["N", "e"])
@pytest.mark.parametrize("wild", [False, True])
def test_random_sections_agree_with_the_reference(method, kind, load, wild):
    draw = Draw(1, 2500 if kind in ("rectangle", "tee") else 600, wild)
    r = compare(loaded(draw, samples.sections(draw, kind) | samples.materials(draw), method, load), method)
    assert set(r.text("mode")) == {"steel", "concrete"}


@both_codes
@every_kind
@pytest.mark.parametrize("load", ["N", "e"])
@pytest.mark.parametrize("high_strength", [False, True])
def test_strain_limits_hardening_and_high_strengths_agree_with_the_reference(method, kind, load, high_strength):
    draw = Draw(2, 300 if high_strength else 600)
    rows = samples.sections(draw, kind) | samples.materials(draw, high_strength=high_strength, options=True)
    rows["bars_displace"] = draw.sometimes(0.4, float(method == "ec2"), 0.0)
    assert set(compare(loaded(draw, rows, method, load), method).text("mode")) == {"steel", "concrete", "rupture"}


@every_kind
@pytest.mark.parametrize("load", ["N", "e"])
def test_bars_that_displace_the_aci_block(kind, load):
    """As the block's edge passes a bar its force drops, so a narrow band of loads has two solutions."""
    draw = Draw(3, 1000)
    rows = samples.sections(draw, kind) | samples.materials(draw, options=True) | {"bars_displace": 1.0}
    rows = loaded(draw, rows, "aci", load)
    r, expected = rckernels.capacity(method="aci", **rows), reference.capacity(rows, "aci")
    assert_ok(r)
    assert capacity_misfit(rows, "aci", r).max() < 1e-10
    assert np.isclose(r.M_u, expected["M_u"], rtol=1e-8, atol=0).mean() > 0.97


@both_codes
@every_kind
@pytest.mark.parametrize("wild", [False, True])
def test_forces_on_the_limits_and_on_regime_boundaries_are_solved_in_equilibrium(method, kind, wild):
    draw = Draw(4, 8000, wild)
    rows = samples.without_steel(samples.sections(draw, kind), draw.chance(0.1))
    rows |= samples.materials(draw, options=True) | {"bars_displace": draw.sometimes(0.3, 1.0, 0.0)}
    rows["eps_su"] = draw.sometimes(0.5, rows["eps_su"])
    rows = samples.boundary_forces(draw, rows, method)
    r = rckernels.capacity(method=method, **rows)
    assert_ok(r)
    assert capacity_misfit(rows, method, r).max() < 1e-8


@both_codes
@every_kind
def test_results_are_continuous_across_regime_changes(method, kind):
    draw = Draw(5, 4000)
    rows = samples.boundary_forces(draw, samples.sections(draw, kind) | samples.materials(draw, options=True), method)
    tension, squash = samples.limits(rows, method)
    step = 1e-10 * (squash - tension)
    ends = (np.clip(rows["N"] + sign * step, tension, squash - step) for sign in (-1, 1))
    below, above = (rckernels.capacity(method=method, **rows | {"N": N}) for N in ends)
    assert np.count_nonzero(below.mode != above.mode) > 100
    assert_close(below.M_u, above.M_u, 1e-7, squash * Section.of(rows).h / 1e3)


@pytest.mark.parametrize(("method", "concrete", "steel"), [("ec2", 30, 400), ("aci", 25.5, 500)])
def test_the_tensile_capacity_and_the_squash_load_are_reached_but_not_passed(method, concrete, steel):
    limits = np.array([-1500 * 500, 150000 * concrete + 1500 * steel]) / 1e3
    r = rckernels.capacity(method=method, **BEAM, N=limits)
    assert r.M_u == pytest.approx([150, -1500 * steel * 200 / 1e6])
    assert r.sigma_s_u == pytest.approx([500, -steel])
    assert np.isnan(r.x_u[1])
    beyond = rckernels.capacity(method=method, **BEAM, N=limits * (1 + 1e-10))
    assert list(beyond.text()) == ["N below tensile capacity", "N above squash load"]


@both_codes
@every_kind
def test_a_huge_eccentricity_gives_the_capacity_in_pure_bending(method, kind):
    draw = Draw(6, 1000, wild=True)
    rows = samples.sections(draw, kind) | samples.materials(draw)
    e = draw.sign() * draw.spread((1e18, 1e30))
    r, bending = rckernels.capacity(method=method, **rows, e=e), reference.capacity(rows | {"hogging": e < 0}, method)
    assert_ok(r)
    assert_close(r.M_u, bending["M_u"], 1e-8)
    assert_close(r.N_u, 1e3 * bending["M_u"] / e, 1e-8)


@both_codes
def test_a_vanishing_eccentricity_gives_the_squash_load_of_a_symmetric_section(method):
    rows = BEAM | {"d2": 50.0, "As2": 1500.0}
    r = rckernels.capacity(method=method, **rows, e=np.array([0, 1e-300, -1e-300, 1e-12, -1e-12, 1e-7, -1e-7]))
    assert r.N_u == pytest.approx(samples.limits(rows, method)[1][0], rel=1e-8)


def test_plain_concrete_carries_a_block_twice_the_edge_distance_deep():
    e = np.array([-249.0, -100.0, 0.0, 100.0, 249.0, 250.0, -250.0, 251.0, 1e9])
    r = rckernels.capacity(method="aci", **BEAM | {"As": 0.0}, e=e)
    assert r.N_u[:5] == pytest.approx(25.5 * 300 * 2 * (250 - np.abs(e[:5])) / 1e3)
    assert set(r.text()[5:]) == {"no equilibrium"}


@both_codes
@every_kind
def test_plain_concrete_agrees_with_the_reference(method, kind):
    draw = Draw(7, 300)
    rows = samples.without_steel(samples.sections(draw, kind)) | samples.materials(draw, options=True)
    compare(rows | {"N": samples.limits(rows, method)[1] * draw.between(0.001, 0.999)}, method)


def test_no_steel_stress_is_reported_above_the_tensile_strength():
    r = rckernels.capacity(**BEAM | {"As": 0.0}, d2=50.0, As2=np.array([0.0, 100.0]), fu=550.0, eps_su=0.02)
    assert r.sigma_s_u == pytest.approx(550)


def test_c90_is_exact_although_its_parabola_ends_short_of_the_peak():
    rows = BEAM | {"b": 3000.0, "bw": 30.0, "hf": 10.0, "fc": 90.0, "N": np.linspace(-500, 3000, 50)}
    assert_close(rckernels.capacity(**rows).x_u, reference.capacity(rows)["x_u"], 1e-11)


def test_heavy_top_steel_carries_more_than_the_squash_load_at_a_small_eccentricity():
    """Under the uniform 2 ‰ this steel is at 400 MPa; it gains more from a tilt than the concrete loses."""
    rows = BEAM | {"As": 300.0, "d2": 50.0, "As2": 4000.0, "e": 60.0}
    assert compare(rows, "ec2").N_u > samples.limits(rows, "ec2")[1]


@both_codes
def test_hogging_is_sagging_of_the_section_upside_down(method):
    tee = BEAM | {"b": 900.0, "bw": 300.0, "hf": 100.0, "d2": 40.0, "As2": 2500.0, "N": 400.0}
    inverted = BEAM | {"b_bottom": 900.0, "hf_bottom": 100.0, "d": 460.0, "As": 2500.0, "d2": 50.0, "As2": 1500.0}
    r = rckernels.capacity(method=method, **tee, hogging=True)
    mirror = rckernels.capacity(method=method, **inverted, N=400.0)
    assert (r.M_u, r.x_u) == (pytest.approx(-mirror.M_u), pytest.approx(500 - mirror.x_u))
    assert r.M_u < 0


@both_codes
def test_sagging_needs_no_total_depth(method):
    rows = {name: value for name, value in BEAM.items() if name != "h"} | {"As": np.array([500.0, 9000.0])}
    assert_close(
        rckernels.capacity(method=method, **rows).M_u, reference.capacity(rows | {"h": 900}, method)["M_u"], 1e-10
    )
