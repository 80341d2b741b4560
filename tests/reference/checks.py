"""Comparing results, and how far one is from equilibrium: from its outputs alone, as a share of the forces at work."""

import numpy as np

from reference.laws import elastic_law
from reference.section import Section, fibre_forces
from reference.tools import column, modular_ratio
from reference.ultimate import LAWS, failure_plane


def assert_ok(r):
    assert set(r.text()[r.status != 0]) == set()


def assert_close(actual, expected, tolerance, scale=0.0):
    """Within a share of the expected value plus a scale, with nulls in the same rows."""
    np.testing.assert_array_equal(np.isnan(actual), np.isnan(expected))
    error = np.abs(actual - expected) / np.maximum(np.abs(expected) + scale, 1e-300)
    assert np.nanmax(error, initial=0) <= tolerance, f"row {np.nanargmax(error)} is off by {np.nanmax(error):.1e}"


def assert_same_axis(actual, expected, h, tolerance):
    """As angles, so that a zero-strain line far above the section, far below it or absent are all alike."""
    difference = np.arctan(np.nan_to_num(actual / h, nan=np.inf)) - np.arctan(np.nan_to_num(expected / h, nan=np.inf))
    assert np.abs(np.sin(difference)).max() <= tolerance


def _misfit(section, law, top, kappa, N, M, floor=0.0):
    force, moment, size = -1e3 * N, -1e6 * M, floor
    for y, each in fibre_forces(section, law, top, kappa):
        force, moment = force + each.sum(0), moment + (each * (section.centroid - y)).sum(0)
        size = size + np.abs(each).sum(0)
    return np.hypot(force, moment / section.h) / np.maximum(size, 1e-300)


@np.errstate(all="ignore")
def stress_misfit(rows, r):
    """The plane is rebuilt from `x` and the stress farthest from it, and must give the other stresses and the loads."""
    section, n, whole = Section.of(rows), modular_ratio(rows), r.text("regime") == "uncracked"
    Ec_tension, uniform = np.where(whole, 1.0, 0.0), np.isnan(r.x)
    law = elastic_law(1.0, n, tension=True)
    law.concrete = lambda strain: np.where(strain > 0, strain, Ec_tension * strain)
    misfits = []
    for sign, face in ((1, 0), (-1, section.h)):
        arms = np.abs(r.x - np.array([face + 0 * r.x, section.d, section.d2]))
        known = np.abs([np.where(r.sigma_c > 0, r.sigma_c, np.nan), r.sigma_s / n, r.sigma_s2 / n])
        slope = sign * np.choose(np.argmax(np.nan_to_num(arms + 0 * known, nan=-1), axis=0), known / arms)
        top = np.where(uniform, np.where(r.sigma_c > 0, r.sigma_c, -r.sigma_s / n), slope * r.x)
        top, slope = np.where(r.text("regime") == "unloaded", 0, top), np.where(uniform, 0, slope)
        faces = np.array([top, top - slope * section.h])
        stresses = np.fmax(
            np.abs(np.maximum(faces.max(0), 0) - r.sigma_c), np.abs(slope * section.d - top - r.sigma_s / n)
        )
        loads = _misfit(section, law, top, slope, column(rows, "N", 0), column(rows, "M"))
        misfits.append(np.maximum(loads, stresses / np.maximum(np.abs(faces).max(0), 1e-300)))
    return np.fmin(*misfits)


@np.errstate(all="ignore")
def capacity_misfit(rows, method, r):
    """The failure plane through `x_u` must give `N_u` and `M_u`. With `e`, either face may be the compressed one."""
    upright, law, by_e = Section.of(rows), LAWS[method](rows), ~np.isnan(column(rows, "e"))
    floor = upright.areas.sum(0) * column(rows, "fy") + 1e-4 * law.concrete(law.eps_cu) * upright.area
    misfits = []
    for turned in (False, True):
        section, x = upright.flipped(turned), upright.h - r.x_u if turned else r.x_u
        t = np.where(np.isnan(x), np.sign(r.N_u), x / (section.h + np.abs(x)))
        plane = failure_plane(section, law, np.where(t == 0, 1e-17, t))
        misfit = _misfit(section, law, *plane, r.N_u, -r.M_u if turned else r.M_u, floor)
        misfits.append(np.where(by_e | (turned == (column(rows, "hogging", 0) != 0)), misfit, np.nan))
    return np.fmin(*misfits)
