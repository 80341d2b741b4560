import numpy as np
import pytest

import rckernels
import reference
from reference import curves, samples

BEAM = {"b": 300, "h": 500, "d": 450, "As": 300 * np.pi, "d2": 50, "As2": 128 * np.pi}
MATERIALS = {"fc": 20, "fy": 435}
KINDS = pytest.mark.parametrize("kind", samples.KINDS)


def loaded(kind, size, wild=False):
    draw = samples.Draw(12, size, wild)
    rows = samples.sections(draw, kind) | samples.materials(draw, options=True)
    rows["fc"] = draw.sometimes(0.25, draw.between(50, 100), rows["fc"])
    rows["eps_su"] = draw.sometimes(0.4, rows["eps_su"])
    rows["bars_displace"] = draw.sometimes(0.25, 1.0, 0.0)
    return samples.axial_forces(draw, rows, "ec2"), draw.sometimes(0.4, draw.sometimes(0.7, 2.0, 0.0))


def assert_close(actual, expected, scale):
    np.testing.assert_allclose(actual / scale, expected / scale, rtol=1e-7, atol=1e-9)


@KINDS
def test_every_point_is_in_equilibrium(kind):
    rows, fct = loaded(kind, 40)
    r = rckernels.curvature(points=9, fct_fl=fct, **rows)
    assert not r.status.any()
    each = curves.Bending(reference.take(rows | {"fct_fl": fct}, np.repeat(np.arange(40), 8)))
    kappa = r.kappa[:, :-1].ravel()
    whole = np.abs(kappa) <= np.abs(np.repeat(r.kappa_cr, 8))
    expected = each.at(kappa, whole)[2].reshape(40, 8)
    assert_close(r.M_kappa[:, :-1], expected, np.abs(r.M_kappa).max(1, keepdims=True))


@KINDS
def test_cracking_yield_and_failure_match_the_reference(kind):
    rows, fct = loaded(kind, 160)
    r, bending = rckernels.curvature(points=5, fct_fl=fct, **rows), curves.Bending(rows | {"fct_fl": fct})
    failure, scale = reference.capacity(rows, "ec2"), np.abs(r.M_kappa).max(1)
    np.testing.assert_allclose(r.kappa_u, failure["kappa"], rtol=1e-7)
    assert_close(r.M_u, failure["M_u"], scale)

    top, kappa, M = bending.cracking()
    cracks = bending.whole_at_first() & (kappa / r.kappa_u < 1) & (top <= bending.law.eps_cu)
    np.testing.assert_allclose(r.kappa_cr, np.where(cracks, kappa, np.nan), rtol=1e-7)
    assert_close(r.M_cr, np.where(cracks, M, np.nan), scale)

    _, kappa, M = bending.first_yield()
    yields = (kappa / r.kappa_u < 1) & ~(kappa / r.kappa_cr < 1)
    np.testing.assert_allclose(r.ductility, np.where(yields, failure["kappa"] / kappa, np.nan), rtol=1e-7)
    assert_close(r.M_y, np.where(yields, M, np.nan), scale)
    assert 30 < cracks.sum() < 150
    assert 30 < yields.sum() < 150


@KINDS
@pytest.mark.parametrize("wild", [False, True])
@pytest.mark.parametrize("points", [5, 30])
def test_the_line_passes_through_its_states_and_ends_in_capacity(kind, wild, points):
    rows, fct = loaded(kind, 600, wild)
    r, capacity = rckernels.curvature(points=points, fct_fl=fct, **rows), rckernels.capacity(**rows)
    np.testing.assert_array_equal(r.text(), capacity.text())
    ok = r.status == 0
    np.testing.assert_array_equal([r.M_kappa[:, -1], r.kappa[:, -1]], [r.M_u, r.kappa_u])
    np.testing.assert_allclose(r.M_u, capacity.M_u, rtol=1e-12)
    assert (r.kappa[ok, 0] == 0).all()
    assert (np.diff(r.kappa * np.where(rows["hogging"], -1, 1)[:, None])[ok] > 0).all()
    for kappa, M in ((r.kappa_cr, r.M_cr), (r.kappa_y, r.M_y)):
        among = ((r.kappa == kappa[:, None]) & (r.M_kappa == M[:, None])).any(1)
        np.testing.assert_array_equal(among, ~np.isnan(M))


def test_a_row_does_not_depend_on_its_neighbours():
    rows, _ = loaded("general", 48)
    together = rckernels.curvature(points=12, **rows)
    for k in range(0, 48, 5):
        np.testing.assert_array_equal(
            rckernels.curvature(points=12, **reference.take(rows, k)).M_kappa, together.M_kappa[k]
        )


def test_the_cracking_moment_is_near_that_of_the_transformed_section():
    r = rckernels.curvature(fct_fl=2.5, **BEAM, **MATERIALS)
    unit = reference.stress(BEAM | {"M": 1.0, "modular_ratio": 10}, "uncracked")
    assert r.M_cr == pytest.approx(-2.5 / unit["bottom"][0], rel=0.015)


def test_the_ends_of_the_axial_range():
    tension, squash = (each[0] for each in samples.limits(BEAM | MATERIALS, "ec2"))
    N = [squash + 1, tension - 1, tension, squash, 0.9999 * squash, 0.9999 * tension]
    r = rckernels.curvature(N=N, **BEAM, **MATERIALS)
    refused = [
        "N above squash load",
        "N below tensile capacity",
        "N at the tensile capacity leaves no failure curvature",
    ]
    assert list(r.text()) == [*refused, "ok", "ok", "ok"]
    assert (r.kappa[3] == 0).all()
    np.testing.assert_allclose(r.M_kappa[3], 400 * (128 - 300) * np.pi * 200 / 1e6)
    assert np.isnan(r.M_cr[3:]).all()


def test_an_eccentricity_is_refused_not_ignored():
    assert rckernels.curvature(e=100, **BEAM, **MATERIALS).text() == "e is outside this method's scope"


@KINDS
@pytest.mark.parametrize("method", ["cracked", "uncracked"])
def test_the_elastic_lines_are_states_of_the_reference(kind, method):
    draw = samples.Draw(3, 32)
    rows = samples.elastic_loads(draw, samples.sections(draw, kind))
    rows["M"] = 0.99 * rows["M"]  # a tension exactly through a single layer leaves the curvature open
    r = rckernels.curvature(method=method, points=5, **rows)
    assert not r.status.any()
    np.testing.assert_allclose(r.M_kappa, np.outer(rows["M"], np.linspace(0, 1, 5)), rtol=1e-14)
    each = reference.take(rows, np.repeat(np.arange(32), 5)) | {"M": r.M_kappa.ravel()}
    state = reference.stress(each, method)
    expected = (state["top"] - state["bottom"]) / reference.Section.of(each).h * each["modular_ratio"] / 200000
    assert_close(r.kappa, expected.reshape(32, 5), np.abs(r.kappa).max(1, keepdims=True))


def test_the_cracked_line_of_the_worked_beam():
    r = rckernels.curvature(method="cracked", M=100, Ec=30000, points=5, **BEAM)
    np.testing.assert_allclose(r.kappa, np.linspace(0, 13.10017 / 30000 / 113.77226, 5), rtol=1e-6)
