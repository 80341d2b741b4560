"""The kernels for real materials and a second reinforcement against the slow reference, for tests and for bench/."""

import numpy as np
import pytest

import rckernels
from reference.nonlinear import Specimen
from reference.nonlinear_samples import columns
from reference.second import Designed, utilisation


def run(analysis, method, rows, *without, **more):
    declared = getattr(rckernels, analysis).method(method)
    inputs = {name: value for name, value in columns(rows).items() if declared.input(name) and name not in without}
    return getattr(rckernels, analysis)(method=method, **inputs | more)


def assert_capacities(rows, method):
    r = run("capacity", method, rows)
    for k, row in enumerate(rows):
        s = Designed(row, method)
        if (state := s.failure()) is None:
            assert r.text()[k].startswith("N ")
            continue
        _, M, top, kappa = state
        stretch = kappa * max(s.dp, s.h / 1000) - top
        assert r.M_u[k] == pytest.approx((-M if row["hogging"] else M) / 1e6, rel=1e-7)
        assert r.sigma_p_u[k] == pytest.approx(s.tendon(stretch), rel=1e-6)
        assert (r.text("mode")[k] == "rupture") == (top < s.eps_cu * (1 - 1e-9) and kappa * s.h > top)
    assert set(r.text("mode")) >= {"steel", "concrete", "rupture"}


def assert_first_failures(rows, method):
    r, at_N = run("check", method, rows), run("capacity", method, rows)
    solved = np.flatnonzero(r.status == 0)
    assert len(solved) >= 0.9 * len(rows)
    expected = [utilisation(rows[k], method, rows[k]["N"], rows[k]["M"]) for k in solved]
    np.testing.assert_allclose(r.utilisation[solved], expected, rtol=1e-6)
    with_the_load = np.where(at_N.M_u * columns(rows)["M"] >= 0, at_N.M_u, np.nan)
    np.testing.assert_allclose(r.M_u[solved], with_the_load[solved], rtol=1e-9)


def assert_diagrams(rows, method):
    r = run("interaction", method, rows, points=9)
    assert not r.status.any()
    assert method != "aci" or np.isnan(r.phi).all()
    for k, row in enumerate(rows):
        assert r.utilisation[k] == pytest.approx(utilisation(row, method, row["N"], row["M"]), rel=1e-6)
        for point, sign in ((2, 1), (6, -1)):
            state = Designed(row | {"N": r.N_u[k, point], "hogging": sign < 0}, method).failure()
            assert r.M_u[k, point] == pytest.approx(sign * state[1] / 1e6, rel=1e-6)


def assert_lines_by_ec2(rows):
    r, end = run("curvature", "ec2", rows, fct_fl=0, points=7), run("capacity", "ec2", rows)
    np.testing.assert_allclose(r.M_u, end.M_u, rtol=1e-9)
    for k in np.flatnonzero(r.status == 0):
        s, sign = Designed(rows[k], "ec2"), -1 if rows[k]["hogging"] else 1
        s.eps_su = s.eps_pu = np.inf
        moments = [s.forces(s.top_at(kappa, 0), kappa)[1] / 1e6 for kappa in sign * r.kappa[k, :-1]]
        np.testing.assert_allclose(sign * r.M_kappa[k, :-1], moments, atol=1e-7 * abs(r.M_kappa[k]).max())


def assert_cracked_equilibrium(rows, displace):
    rows = [row | {"bars_displace": displace} for row in rows if "d" in row or row["M"] > 0]
    r = run("stress", "cracked", rows, "hogging")
    assert not r.status.any()
    for k, row in enumerate(rows):
        h, x = row.get("h", row.get("diameter")), r.x[k]
        states = []
        for hogging, sign in enumerate((1, -1)):
            s, depth = Designed(row | {"hogging": hogging}, "cracked"), h - x if hogging else x
            top = r.sigma_c[k] * 15 / 2e5
            if depth > 0:
                N, M = s.forces(top, top / depth)
                states.append((N / 1e3, sign * M / 1e6, s.tendon(top / depth * s.dp - top)))
        assert any(each == pytest.approx((row["N"], row["M"], r.sigma_p[k]), rel=1e-7, abs=1e-5) for each in states)


def assert_follows_the_reference(rows):
    r, peaks = run("curvature", "nonlinear", rows, points=9), run("capacity", "nonlinear", rows)
    np.testing.assert_array_equal(peaks.M_u, r.M_u)
    for k, row in enumerate(rows):
        s, sign = Specimen(row), -1 if row["hogging"] else 1
        assert s.bend() == (r.status[k] == 0), row
        if r.status[k] == 0:
            kappa, M, size = sign * r.kappa[k], sign * r.M_kappa[k], abs(r.M_kappa[k]).max()
            assert kappa[-1] == pytest.approx(s.kappa_u, rel=1e-6), row
            assert sign * r.M_u[k] == pytest.approx(s.peak(), abs=1e-6 * size), row
            # At a fold, the moment goes with the square root of the curvature that is left.
            expected = np.array([[s.moment(each * (1 - by)) for each in kappa] for by in (0, 1e-7)])
            assert (abs(M - expected).min(0) <= 1e-6 * size + abs(np.diff(expected, axis=0))).all(), row
            if np.isfinite(yielding := sign * r.kappa_y[k]) and not s.Ap:
                assert yielding * s.depths.max() - s.top(yielding) == pytest.approx(s.eps_y, rel=1e-6), row
