"""Where a growing load meets several failure states, `check` gives the first."""

import numpy as np
import pytest

import rckernels
from reference import outline_samples, samples, two_axes
from reference.samples import Draw
from reference.two_axes_checks import TOLERANCE
from reference.ultimate import LAWS

BEAM = {"b": 11, "h": 18.9, "d": 15.8, "As": 6.83, "bar_count": 1, "side_distance": 0.147, "fc": 11.4, "fy": 225}
FOLDS = {
    "hardening bars, in another direction": (
        BEAM
        | {"d2": 0.499, "As_side": 19.5, "side_layers": 2, "d4": 4.27, "As4": 13.6, "eps_su": 0.0616, "fu": 260}
        | {"gamma_c": 1.5, "gamma_s": 1.15, "alpha_cc": 0.85, "As2": 0.00112, "bar2_count": 5},
        19,
        0.123,
    ),
    "hardening bars, under one moment": (
        {"diameter": 1570, "As_ring": 56200, "ring_diameter": 569, "ring_bars": 11, "fc": 2.47, "fy": 639}
        | {"Es": 56500, "gamma_s": 1.15, "eps_su": 0.0788, "fu": 686},
        0,
        0.046,
    ),
    "bars that tear before the concrete is reached": (
        {"b": 710, "h": 9890, "d": 9040, "d2": 1630, "As": 121, "As2": 1180, "bar_count": 4, "bar2_count": 3}
        | {"side_distance": 135, "fc": 4.27, "fy": 59.2, "Es": 53500, "gamma_c": 1.5, "gamma_s": 1.15}
        | {"eps_su": 0.00475},
        350,
        -0.018,
    ),
}
"""Sections, and the angle and place of a plane in the reference that is the first of several on its ray."""


def _utilisation(method, rows, loads):
    return rckernels.check(method=method, **outline_samples.with_loads(rows, loads)).utilisation


@pytest.mark.parametrize("fold", FOLDS)
def test_a_fold_is_found(fold):
    rows, angle, t = FOLDS[fold]
    surface = two_axes.Surface(rows, LAWS["ec2"])
    loads = surface.at(np.radians(angle), t, surface.all).round(9)
    assert _utilisation("ec2", rows, loads) == pytest.approx([1], rel=TOLERANCE)


def test_no_plane_comes_before_the_reported_one_with_two_bars():
    draw = Draw(6, 500)
    rows = {"diameter": 400, "ring_diameter": 300, "ring_bars": 2, "As_ring": draw.between(200, 2500)}
    rows |= samples.materials(draw)
    surface = two_axes.Surface(rows, LAWS["aci"])
    loads = surface.at(draw.between(0, 2 * np.pi), draw.between(0.5, 1), surface.all)
    loads[2] += 1e-30  # a load without M_lat keeps the axis level
    assert _utilisation("aci", rows, loads).min() > 1 - 1e-5


def test_a_wall_with_one_curtain_tilts_only_under_a_lateral_moment():
    """The least such moment needs the block to leave a face. The bars then have the strain εcu (1 − β1/2)."""
    wall = {"b": 200, "h": 1000, "d": 900, "d2": 100, "As": 1000, "As2": 1000, "fc": 25, "fy": 420, "Es": 200000}
    r = rckernels.check(method="aci", **wall, bar_count=1, bar2_count=1, side_distance=100, N=1000, M_lat=[0, 1e-7])
    concrete = 0.85 * 25 * 200
    assert 1000 / r.utilisation == pytest.approx([concrete + 2 * 420, concrete + 2 * 600 * (1 - 0.85 / 2)])
    assert 1000 / r.utilisation[0] == pytest.approx(rckernels.capacity(method="aci", **wall, e=0).N_u)


def test_the_first_side_of_a_step_is_found_under_one_moment():
    draw = Draw(7, 400)
    rows = outline_samples.sections(draw, "column") | samples.materials(draw) | {"bars_displace": 1}
    surface = two_axes.Surface(rows, LAWS["aci"])
    loads = np.stack([outline_samples.step_loads(draw, surface, level=True) for _ in range(20)], axis=1)
    assert _utilisation("aci", rows, loads).min() > 1 - TOLERANCE
