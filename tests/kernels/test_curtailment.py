"""Bar curtailment against a moment line that `beam` samples and the bends that `shear` by `din1925` gives."""

import numpy as np
import pytest
from pytest import approx

from rckernels import beam, shear
from reference.members import KG_CM2

RIB = {
    "b": 1600,
    "hf": 100,
    "bw": 250,
    "h": 420,
    "d": 370,
    "As": 3164,
    "V": 64.7,
    "span": 6250,
    "Asw": 77,
    "spacing": 150,
}
SIGMA_S = 1200 * KG_CM2


def curtailed(**changes):
    return shear(method="curtailment", **RIB | {"bar_count": 7, "bends": 3} | changes)


def moments(x, V=64.7, a=None, uniform_load=0):
    g = uniform_load if a else V / 3.125
    P = V - 3.125 * g
    return beam(L1=6250, g=g, P1=P, P_at1=a or 0, P2=P, P_at2=6250 - (a or 0), station=x).M_station_max


@pytest.mark.parametrize(
    "load", [{}, {"a": 1500}, {"a": 900, "uniform_load": 12}, {"V": 90, "a": 1300, "uniform_load": 3}]
)
def test_against_a_sampled_moment_line(load):
    """Seven bars, bent up in three places, as in Riepert's figure 139."""
    x = np.linspace(0, 3125, 12501)
    r, web = curtailed(**load), shear(**RIB | {"bends": 3} | {k: v for k, v in load.items() if k != "uniform_load"})
    required, M_bar = moments(x, **load), SIGMA_S * 452 * web.z_shear / 1e6
    assert (r.M_required, r.M_provided) == approx((required.max(), 7 * M_bar))
    for k in range(1, 8):
        assert r[f"x_spare{k}"] == approx(x[required <= (7 - k) * M_bar + 1e-9].max(), abs=0.25)
    assert np.isnan(r.x_spare8) and np.isnan(r.x_rise4)

    feet = np.array([web.x_bend1, web.x_bend2, web.x_bend3]) + 160
    per_bend = np.ceil(web.As_bent_req / 3 / 452)
    provided = M_bar * (7 - per_bend * (x[:, None] <= feet).sum(1))
    assert (r.x_rise1, r.x_rise2, r.x_rise3, r.bars_bent) == approx((*feet, 3 * per_bend))
    assert r.bending_utilisation == approx((required / provided).max(), rel=1e-3)
    assert r.bend_gap_ratio == approx(np.diff(feet).max() / 640)
    for station in (x, 6250 - x):
        along = curtailed(**load, station=station)
        np.testing.assert_allclose(along.M_station, required, atol=1e-9)
        np.testing.assert_allclose(along.M_station_provided, provided)


def test_the_bar_next_to_a_point_load_cannot_be_bent_up():
    r = curtailed(a=1800)
    assert r.M_required < r.M_provided and r.x_rise3 > r.x_spare1
    assert r.utilisation == r.bending_utilisation > 1


def test_too_few_bent_bars_fail_in_shear_and_too_many_in_bending():
    few = curtailed(As_bent=100)
    assert few.utilisation == approx(shear(**RIB, As_bent=100).shear_utilisation) and few.utilisation > 1
    assert curtailed(bends=0).shear_utilisation == approx(shear(**RIB).shear_utilisation)
    assert curtailed(As_bent=3164).utilisation == curtailed(bar_count=2).utilisation == np.inf
    assert shear(**RIB).V_limit < 130 and curtailed(V=130).shear_utilisation > 1


def test_the_shear_between_the_point_loads_has_no_bent_bars():
    r = curtailed(a=300, uniform_load=20)
    assert r.shear_utilisation == approx(20 * 2.825 / shear(**RIB).V_u)


def test_nothing_is_bent_where_the_concrete_takes_the_shear():
    r = curtailed(V=20)
    assert r.bars_bent == 0 and np.isnan(r.x_rise1)
    assert r.bending_utilisation == approx(r.M_required / r.M_provided)


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"bar_count": 6.5}, "bar_count is not a whole number"),
        ({"uniform_load": 3}, "uniform_load needs a"),
        ({"uniform_load": 21, "a": 900}, "uniform_load needs a"),
        ({"M": 101}, "ok"),
        ({"M": 120}, "M differs by more than 1 %"),
        ({"As_bent": 900, "V": 20}, "As_bent needs bends"),
        ({"As_bent": 900, "bends": np.nan}, "As_bent needs bends"),
        ({"As_bent": 4000}, "As_bent exceeds As"),
        ({"station": 6251}, "station exceeds span"),
        ({"hogging": True}, "hogging is outside"),
    ],
)
def test_refusals(changes, reason):
    assert curtailed(**changes).text().item().startswith(reason)
