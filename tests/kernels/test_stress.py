"""`stress` against the slow reference and closed forms."""

import numpy as np
import pytest

import rckernels
import reference
from reference import Section, samples
from reference.checks import assert_close, assert_ok, assert_same_axis, stress_misfit
from reference.samples import KINDS, Draw

BEAM = {"b": 300.0, "h": 500.0, "d": 450.0, "As": 1500.0}
COLUMN = BEAM | {"d2": 50.0, "As2": 1500.0}
PLAIN = BEAM | {"As": 0.0}


def drawn(draw, kind):
    return samples.sections(draw, kind) | {"bars_displace": draw.sometimes(0.3, 1.0, 0.0)}


def is_determinate(rows):
    """A single layer pulled along its own line leaves the slope of the strain plane open."""
    s = Section.of(rows)
    one_layer = np.all((s.areas == 0) | (s.depths == s.deepest), axis=0)
    on_the_bar = np.abs(1e3 * rows["M"] + rows["N"] * (s.deepest - s.centroid)) <= 1e-6 * np.abs(rows["N"]) * s.h
    return ~(one_layer & on_the_bar & (rows["N"] < 0))


@pytest.mark.parametrize("wild", [False, True])
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("method", ["cracked", "uncracked", "din1925"])
def test_random_sections_agree_with_the_reference(method, kind, wild):
    draw = Draw(1, 4000 if kind in ("rectangle", "tee") else 1500, wild)
    rows = samples.elastic_loads(draw, drawn(draw, kind)) | {"sigma_c_allow": draw.spread((1, 30))}
    rows = reference.take(rows, is_determinate(rows))
    expected, s = reference.stress(rows, method), Section.of(rows)
    r = rckernels.stress(method=method, **rows)

    tension_side = (s.depths - s.centroid) * (expected["top"] - expected["bottom"]) > 0
    bare = (method == "din1925") & (expected["regime"] == "uncracked") & ((s.areas * tension_side).sum(0) == 0)
    np.testing.assert_array_equal(r.text(), np.where(bare, "no steel on the tension side", "ok"))
    size = np.maximum(np.abs(expected["top"]), np.abs(expected["bottom"]))[~bare]
    for name, scale in {"sigma_c": size, "sigma_s": size, "sigma_s2": size, "z": 0, "I_cr": 0}.items():
        assert_close(r[name][~bare], expected[name][~bare], 1e-8, scale)
    assert_same_axis(r.x[~bare], expected["x"][~bare], s.h[~bare], 1e-8)
    np.testing.assert_array_equal(r.text("regime")[~bare], expected["regime"][~bare])
    assert len(set(expected["regime"])) >= {"cracked": 3, "uncracked": 2, "din1925": 4}[method]


@pytest.mark.parametrize("wild", [False, True])
@pytest.mark.parametrize("kind", KINDS)
def test_loads_on_regime_boundaries_are_solved_in_equilibrium(kind, wild):
    draw = Draw(2, 20000, wild)
    rows = samples.boundary_loads(draw, drawn(draw, kind))
    r = rckernels.stress(**rows)
    assert_ok(r)
    assert stress_misfit(rows, r).max() < 1e-8


@pytest.mark.parametrize("kind", KINDS)
def test_any_load_is_carried_with_steel_and_only_a_thrust_inside_the_section_without(kind):
    draw = Draw(3, 20000, wild=True)
    plain = draw.chance(0.3)
    rows = samples.without_steel(drawn(draw, kind), plain)
    s, N = Section.of(rows), draw.sign() * draw.spread((1e-6, 1e6))
    e = draw.sign() * s.h * draw.sometimes(0.5, draw.spread((0.01, 10)), draw.spread((1e-15, 1e15)))
    rows |= {"N": N, "M": N * e / 1e3}
    r = rckernels.stress(**rows)
    carried = ~plain | ((N > 0) & (e < s.centroid) & (e > s.centroid - s.h))
    np.testing.assert_array_equal(r.text(), np.where(carried, "ok", "no equilibrium"))
    assert stress_misfit(rows, r)[carried].max() < 1e-8


@pytest.mark.parametrize("kind", KINDS)
def test_results_are_continuous_across_regime_changes(kind):
    draw = Draw(4, 5000)
    rows = samples.boundary_loads(draw, samples.sections(draw, kind))
    rows = reference.take(rows, is_determinate(rows))
    step = 1e-11 * (np.abs(rows["M"]) + np.abs(rows["N"]) * Section.of(rows).h / 1e3)
    below, above = (rckernels.stress(**rows | {"M": rows["M"] + sign * step}) for sign in (-1, 1))
    assert np.count_nonzero(below.regime != above.regime) > 100
    for name in ("sigma_c", "sigma_s", "sigma_s2"):
        assert_close(below[name], above[name], 1e-6, 10 * rows["modular_ratio"])


def test_pure_bending_is_the_limit_of_a_vanishing_axial_force():
    r = rckernels.stress(**COLUMN, M=100.0, N=np.array([0, 1e-9, -1e-9, 1e-200, -1e-200]))
    for name in ("x", "sigma_c", "sigma_s", "z", "I_cr"):
        assert r[name] == pytest.approx(r[name][0], rel=1e-10)


def test_the_axis_just_inside_a_wide_flange_is_found():
    """There the residual has a kink, and a step that looks like the last one is not."""
    draw = Draw(5, 50000)
    rows = BEAM | {"b_bottom": 30000.0, "hf_bottom": draw.spread((1, 20)), "modular_ratio": 15.0}
    x = (500 - rows["hf_bottom"]) * (1 + draw.sign() * draw.spread((1e-7, 1e-4)))
    N, M = reference.forces(Section.of(rows), reference.elastic_law(1.0, 15.0), x, np.ones(draw.size))
    r = rckernels.stress(**rows, N=N, M=M)
    assert_ok(r)
    assert_close(r.x, x, 1e-11)


def test_plain_concrete_has_a_triangle_of_stress_three_times_the_edge_distance_deep():
    e = np.array([100.0, 200.0, 249.99])
    r = rckernels.stress(**PLAIN, N=100.0, e=e)
    assert r.x == pytest.approx(3 * (250 - e), rel=1e-10)
    assert r.sigma_c == pytest.approx(2 * 100e3 / (300 * 3 * (250 - e)), rel=1e-10)


@pytest.mark.parametrize("side", [1, -1])
def test_plain_concrete_carries_no_load_on_its_very_edge(side):
    draw = Draw(6, 2000)
    h = draw.between(460, 900)
    r = rckernels.stress(**PLAIN | {"h": h}, N=draw.spread((1, 1000)), e=side * h / 2)
    assert set(r.text()) == {"no equilibrium"}


def test_a_tie_through_a_single_layer_has_uniform_strain():
    r = rckernels.stress(**BEAM, N=-150.0, e=-200.0)
    assert (r.text("regime"), r.sigma_c, r.sigma_s) == ("tension", 0, pytest.approx(100))
    assert np.isnan(r.x)


def test_a_single_layer_on_the_bottom_face_carries_no_hogging_about_itself():
    r = rckernels.stress(**BEAM | {"d": 500.0}, N=np.array([0, -100, -100, -100.0]), M=np.array([-10, 24, 25, 26.0]))
    assert list(r.text()) == ["no equilibrium", "no equilibrium", "ok", "ok"]
    assert r.sigma_s[2] == pytest.approx(100e3 / 1500)


@pytest.mark.parametrize("kind", ["rectangle", "tee", "general"])
def test_coinciding_dimensions_give_equilibrium_or_have_none(kind):
    draw = Draw(7, 10000)
    rows = samples.coinciding(draw, drawn(draw, kind))
    rows = samples.elastic_loads(draw, rows | {"As": np.where(draw.chance(0.3) & (rows["As2"] > 0), 0, rows["As"])})
    rows["M"] *= draw.sometimes(0.5, 1.0, draw.between(-2, 2))
    r = rckernels.stress(**rows)
    assert stress_misfit(rows, r)[r.status == 0].max() < 1e-8
    assert np.isnan(reference.stress(reference.take(rows, r.status != 0))["sigma_c"]).all()


def test_central_compression_has_no_axis_and_no_lever_arm():
    r = rckernels.stress(**COLUMN, N=975.0, M=0.0)
    assert (r.text("regime"), r.sigma_c, r.sigma_s2) == ("compression", pytest.approx(5), pytest.approx(75))
    assert np.isnan(r.x) and np.isnan(r.z)


@pytest.mark.parametrize("method", ["cracked", "uncracked", "din1925"])
def test_no_load_gives_no_stress_and_the_inertia_in_sagging(method):
    r, bent = rckernels.stress(method=method, **BEAM, M=0.0), reference.stress(BEAM | {"M": 1.0}, method)
    assert (r.text("regime"), r.sigma_c, r.sigma_s) == ("unloaded", 0, 0)
    assert (r.I_cr, r.z) == (pytest.approx(bent["I_cr"][0]), pytest.approx(bent["z"][0]))


def test_sagging_needs_no_total_depth():
    rows = {"b": 1000.0, "bw": 200.0, "hf": 80.0, "d": 450.0, "As": 3000.0, "M": 200.0}
    assert rckernels.stress(**rows).sigma_c == pytest.approx(reference.stress(rows | {"h": 900.0})["sigma_c"][0])


def test_the_modular_ratio_is_as_given_then_from_the_moduli_then_15():
    for given, n in (({"modular_ratio": 7.0, "Ec": 20000.0}, 7), ({"Ec": 20000.0}, 10), ({}, 15)):
        k = n * 1500 / 300
        assert rckernels.stress(**BEAM, M=1.0, **given).x == pytest.approx(np.sqrt(k * k + 2 * k * 450) - k)


def test_din1925_keeps_a_column_uncracked_up_to_a_fifth_of_the_allowable_stress():
    area, modulus = 300 * 500 + 15 * 3000, (300 * 500**3 / 12 + 15 * 3000 * 200**2) / 250
    M = (5 + np.array([0.999, 1.001])) * modulus / 1e6
    r = rckernels.stress(method="din1925", **COLUMN, N=5 * area / 1e3, M=M, sigma_c_allow=5.0, sigma_s_allow=1.0)
    assert list(r.text("regime")) == ["uncracked", "cracked"]
    wedge = 0.5 * 0.999 * 300 * 500 * 0.999 / (10.999 + 0.999)
    assert (r.sigma_c[0], r.sigma_s_wedge[0]) == (pytest.approx(10.999), pytest.approx(wedge / 1500))
    assert np.isnan(r.sigma_s_wedge[1])
    assert r.utilisation == pytest.approx(r.sigma_s2)


def test_din1925_raises_the_force_of_a_slender_column():
    rows = COLUMN | {"N": 900.0, "M": 120.0, "sigma_c_allow": 4.0, "length": 300 * np.array([10, 15, 17, 20, 24, 25])}
    r = rckernels.stress(method="din1925", **rows)
    assert r.omega == pytest.approx([1, 1, 1.1, 1.25, 1.65, 1.75])
    assert_close(r.sigma_c, reference.stress(rows, "din1925")["sigma_c"], 1e-10)
