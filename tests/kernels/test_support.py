"""`support` against equilibrium, a frame solved by the stiffness method, and the figures of the 1925 rules."""

import numpy as np
import pytest
from pytest import approx

from rckernels import support
from reference.beams import stiffness
from reference.members import KG_CM2

BALCONY = {"M": -6, "V": 5, "b": 1000, "wall_thickness": 510, "embedment": 380}
FRAME = {"method": "edge_column", "span": 6000, "g": 20, "q": 10, "I_beam": 4e9, "I_lower": 1e9, "length_lower": 4000}
BLOCK = {"method": "bearing", "block_length": 800, "block_width": 400, "plate_length": 200, "plate_width": 200}


def test_the_counterweight_holds_twice_the_moment_about_the_wall_face():
    r = support(**BALCONY, counterweight=[60, 40, 0])
    assert r.counterweight_req * 0.255 == approx([12] * 3)
    assert r.utilisation == approx([12 / 0.255 / 60, 12 / 0.255 / 40, np.inf])


def test_the_edge_pressure_is_that_of_a_linear_distribution_in_equilibrium():
    x = (np.arange(4000) + 0.5) / 4000 * 380 - 190
    mean, slope = np.linalg.solve([[380, 0], [0, (x * x).mean() * 380]], [5e3 / 1000, 6e6 / 1000])
    r = support(**BALCONY, counterweight=500, wall_load=510, sigma_wall_allow=0.7)
    assert r.sigma_edge == approx(1 + mean + 190 * slope, rel=1e-6)
    assert r.utilisation == approx(r.sigma_edge / 0.7)
    assert support(**BALCONY).sigma_edge == approx(12 / 0.255 / 510 + mean + 190 * slope, rel=1e-6)


@pytest.mark.parametrize("upper", [0, 6e8])
def test_edge_columns_share_the_moment_as_in_a_frame_with_fixed_far_ends(upper):
    beam, below, above = (J * stiffness(length)[1, 1] for J, length in ((4e9, 6), (1e9, 4), (upper, 3)))
    turn = 30 * 6**2 / 12 / (beam + below + above)
    r = support(**FRAME, I_upper=upper, length_upper=3000)
    assert (r.M_lower, r.M_upper, r.M_relief) == approx((-below * turn, above * turn, (below + above) * turn / 2))
    inner = support(**FRAME, I_upper=upper, length_upper=3000, inner_column=True)
    assert inner.M_lower == approx(r.M_lower / 3) and np.isnan(inner.M_relief)


def test_an_eighth_of_the_face_bears_twice_the_stress_if_the_block_is_high_enough():
    r = support(**BLOCK, block_height=[800, 799], column_preset="ordinary", N=200)
    assert r.sigma_bearing_allow == approx([70 * KG_CM2, 35 * KG_CM2])
    assert r.N_allow == approx(40 * r.sigma_bearing_allow)
    assert r.utilisation == approx(5 / r.sigma_bearing_allow)


def test_temperature_and_shrinkage():
    cases = {"least_thickness": [699, 700, 300, 300], "sheltered": [0, 1, 1, 0], "temperature_swing": [20, 20, 15, 15]}
    r = support(method="temperature", length=30000, **cases)
    assert r.temperature_change == approx([20, 15, 10, 15])
    assert r.lengthening == approx([6, 4.5, 3, 4.5])
    assert r.shortening == approx([10.5, 9, 7.5, 9])
    assert (r.strain_warm[0], r.strain_cold[0], r.sigma_restrained[0]) == approx((2e-4, -3.5e-4, 73.5 * KG_CM2))


@pytest.mark.parametrize(
    ("inputs", "reason"),
    [
        (BALCONY | {"embedment": 520}, "embedment exceeds wall_thickness"),
        (BALCONY | {"wall_load": 50}, "wall_load needs counterweight, its permanent part"),
        (BALCONY | {"wall_load": 50, "counterweight": 60}, "wall_load is less than counterweight"),
        (FRAME | {"I_upper": 1e9}, "an upper column needs I_upper and length_upper"),
        (FRAME | {"length_upper": 3000}, "an upper column needs I_upper and length_upper"),
        (BLOCK | {"block_height": 800, "plate_width": 401, "sigma_c_allow": 4}, "the plate is larger than the block"),
        (BLOCK | {"block_height": 800, "sigma_c_allow": np.nan}, "sigma_c_allow is missing"),
        (BLOCK | {"block_height": 800, "sigma_c_allow": 4, "e": 50}, "e is outside this method's scope"),
    ],
)
def test_refusals(inputs, reason):
    assert support(**inputs).text() == reason
