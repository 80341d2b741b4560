"""The lean kernels for plain calls, which any further column would bypass."""

import numpy as np
import pytest
from test_capacity_codes import compare, loaded
from test_first_failure import there_and_back
from test_stress import is_determinate

import rckernels
import reference
from rcbatch.bench.catalogue import cases
from rckernels import registry
from rckernels.call import Call
from reference import Section, samples
from reference.checks import assert_close, assert_ok, assert_same_axis, capacity_misfit, stress_misfit
from reference.samples import Draw

SEED, ROWS = 11, 10_000
each_shortcut = pytest.mark.parametrize("kind", ["rectangle", "tee"])
wild_too = pytest.mark.parametrize("wild", [False, True])


def shortcut_for(method, rows):
    method, _ = method.serving(rows)
    return next((each.name for each in method.shortcuts if each.takes(map(method.input, rows))), None)


@each_shortcut
@wild_too
def test_stresses_agree_with_the_reference(kind, wild):
    draw = Draw(SEED, ROWS, wild)
    rows = samples.elastic_loads(draw, samples.sections(draw, kind))
    rows = reference.take(rows, is_determinate(rows))
    assert shortcut_for(rckernels.stress.method(), rows) == kind
    r, expected = rckernels.stress(**rows), reference.stress(rows, "cracked")
    assert_ok(r)
    size = np.maximum(np.abs(expected["top"]), np.abs(expected["bottom"]))
    for name, scale in {"sigma_c": size, "sigma_s": size, "sigma_s2": size, "z": 0, "I_cr": 0}.items():
        assert_close(r[name], expected[name], 1e-8, scale)
    assert_same_axis(r.x, expected["x"], rows["h"], 1e-8)
    np.testing.assert_array_equal(r.text("regime"), expected["regime"])


@each_shortcut
@wild_too
def test_stresses_on_regime_boundaries_are_in_equilibrium(kind, wild):
    draw = Draw(SEED, 2 * ROWS, wild)
    rows = samples.boundary_loads(draw, samples.sections(draw, kind))
    assert shortcut_for(rckernels.stress.method(), rows) == kind
    r = rckernels.stress(**rows)
    assert_ok(r)
    assert stress_misfit(rows, r).max() < 1e-8


@each_shortcut
@wild_too
@pytest.mark.parametrize("high_strength", [False, True])
@pytest.mark.parametrize("method", ["ec2", "aci"])
def test_capacities_agree_with_the_reference(method, high_strength, kind, wild):
    draw = Draw(SEED, ROWS // 10, wild)
    materials = samples.materials(draw, high_strength=high_strength)
    rows = samples.sections(draw, kind) | {name: materials[name] for name in ("fc", "fy")}
    rows["N"] = samples.axial_forces(draw, rows, method)["N"]
    assert shortcut_for(rckernels.capacity.method(method), rows) == kind
    assert capacity_misfit(rows, method, compare(rows, method)).max() < 1e-8


@each_shortcut
@wild_too
@pytest.mark.parametrize("high_strength", [False, True])
@pytest.mark.parametrize("load", ["N", "e"])
def test_ec2_on_either_face_agrees_with_the_reference(load, high_strength, kind, wild):
    draw = Draw(SEED, ROWS // 20, wild)
    rows = samples.sections(draw, kind) | samples.materials(draw, high_strength=high_strength)
    rows = loaded(draw, rows, "ec2", load)
    assert shortcut_for(rckernels.capacity.method("ec2"), rows) == "two_layers"
    assert capacity_misfit(rows, "ec2", compare(rows, "ec2")).max() < 1e-8


@each_shortcut
@wild_too
def test_ec2_on_the_corners_of_the_path_is_in_equilibrium(kind, wild):
    draw = Draw(SEED, ROWS, wild)
    rows = samples.boundary_forces(draw, samples.sections(draw, kind) | samples.materials(draw), "ec2")
    r = rckernels.capacity(**rows)
    assert_ok(r)
    assert capacity_misfit(rows, "ec2", r).max() < 1e-8


@each_shortcut
def test_a_load_at_e_keeps_its_first_failure(kind):
    """With many strong bars near the middle, some rays close to the squash load meet several failure states."""
    draw = Draw(SEED, 10 * ROWS, wild=True)
    rows = samples.sections(draw, kind) | {"fc": draw.spread((12, 90)), "fy": draw.between(500, 700)}
    rows |= {"As": 2.5 * rows["As"], "d": np.maximum(rows["h"] * draw.between(0.6, 0.95), rows["d2"])}
    rows |= {"N": samples.limits(rows, "ec2")[1] * (1 - draw.spread((1e-3, 0.7))), "hogging": draw.whole(0, 1)}
    by_e, r = there_and_back(rows, "ec2")
    assert shortcut_for(rckernels.capacity.method("ec2"), by_e)
    assert (r.N_u / rows["N"]).max() < 1 + 1e-7
    assert np.count_nonzero(r.N_u < rows["N"] * (1 - 1e-7)) > 20


def test_a_symmetric_section_under_a_central_load_has_no_neutral_axis():
    draw = Draw(SEED, ROWS)
    h, As, cover = draw.whole(200, 1500), draw.between(300, 5000), draw.whole(25, 70)
    rows = {"b": 400.0, "h": h, "d": h - cover, "As": As, "d2": cover, "As2": As, "M": 0.0, "N": 900 * draw.sign()}
    r = rckernels.stress(**rows)
    area = np.where(rows["N"] > 0, Section.of(rows).area, 0) + 30 * As
    np.testing.assert_allclose(r.sigma_s2, 15e3 * rows["N"] / area, rtol=1e-12)
    assert np.isnan(r.x).all()


def method_and_rows(case):
    return registry.analysis(case.analysis).method(case.method), case.rows(np.random.default_rng(SEED), 500)


@pytest.mark.parametrize("name", [name for name, case in cases().items() if shortcut_for(*method_and_rows(case))])
def test_a_shortcut_gives_what_the_full_kernel_gives(name):
    method, rows = method_and_rows(cases()[name])
    lean, full = Call(method, rows), Call(method, rows)
    full._shortcut = None
    expected = full(rows)
    for output, values in lean(rows).arrays.items():
        np.testing.assert_allclose(values, expected[output], rtol=1e-9, atol=1e-9, err_msg=output)
