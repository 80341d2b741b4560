"""`beam` against the stiffness method with every placing enumerated, and what it refuses."""

import numpy as np
import pytest
from pytest import approx

from rckernels import beam
from reference.beams import envelopes
from reference.trains import table

ENDS = ("pinned", "fixed", "free")


def random_beam(random):
    """Loads of either sign on a 250 mm grid, so that they often meet each other, a support or a tip."""
    while True:
        spans = 250.0 * random.integers(2, 32, random.integers(1, 6))
        left, right = random.choice(ENDS, 2)
        if "fixed" in (left, right) or len(spans) + 1 - [left, right].count("free") >= 2:
            break
    places = np.r_[np.arange(0, spans.sum() + 1, 250), [0] * 5, np.repeat(spans.cumsum(), 5)]
    row = {f"L{k}": span for k, span in enumerate(spans, 1)} | {"left_end": left, "right_end": right}
    row |= {"g": random.choice([0, 12, -3]), "q": random.choice([0, 8, 25, -10]), "station": random.choice(places)}
    if random.random() < 0.3:
        row |= {f"{name}{random.integers(1, len(spans) + 1)}": random.uniform(0, 30) for name in "gq"}
    for k in range(1, random.integers(1, 5)):
        row |= {f"P{k}": random.uniform(-40, 90), f"P_at{k}": random.choice(places)}
        row[f"P_kind{k}"] = random.choice(["dead", "live"])
    for k in range(1, random.integers(1, 4)):
        start, stop = np.sort(random.choice(np.unique(places), 2, replace=False))
        row |= {f"w{k}": random.uniform(-30, 40), f"w_from{k}": start, f"w_to{k}": stop}
        row[f"w_kind{k}"] = random.choice(["dead", "live"])
        if random.random() < 0.6:
            row[f"w_end{k}"] = random.uniform(-40, 40)
    return row


@pytest.fixture(scope="module")
def rows():
    random = np.random.default_rng(1926)
    return [random_beam(random) for _ in range(120)]


def test_every_output_equals_the_worst_of_all_placings(rows):
    r = beam(**table(rows))
    assert not r.status.any()
    for k, row in enumerate(rows):
        for name, expected in envelopes(row).items():
            found = np.atleast_1d(r[name][k])
            assert found[: expected.size] == approx(expected, rel=1e-7, abs=1e-5), (name, row)
            assert np.isnan(found[expected.size :]).all()


def test_the_greatest_moment_of_a_span_stands_at_x_span(rows):
    r = beam(**table(rows))
    for span in range(5):
        there = beam(**table(rows) | {"station": r.x_span[:, span]})
        assert there.M_station_max == approx(r.M_span_max[:, span], abs=1e-6, nan_ok=True)


def test_a_row_does_not_depend_on_its_neighbours(rows):
    columns = table(rows)
    together = beam(**columns)
    for k in range(0, len(rows), 3):
        alone = beam(**{name: values[k] for name, values in columns.items()})
        for name, values in alone.arrays.items():
            np.testing.assert_array_equal(values, together[name][k])


def test_fifty_equal_spans_tend_to_the_endless_beam():
    r = beam(**{f"L{k}": 1000 for k in range(1, 51)}, q=1)
    assert r.M_span_max[25] == approx(1 / 12)
    assert r.M_support_min[25] == approx(-(1 + np.sqrt(3)) / 24)


def test_zero_is_exactly_zero():
    lengths = np.linspace(1234.5, 9876.5, 200)
    assert not beam(L1=lengths, g=3.3, q=7.7).M_min.any()
    assert not beam(L1=lengths, g=3.3, q=7.7, left_end="free", right_end="fixed").M_max.any()


def test_rounding_does_not_move_a_load_off_its_support_or_off_the_tip():
    foot = 304.8
    r = beam(L1=11.1 * foot, L2=2.2 * foot, right_end="free", P1=9, P_at1=11.1 * foot + 1e-9, P2=1, P_at2=13.3 * foot)
    assert r.V_max == approx(1)
    assert r.M_min == approx(-2.2 * foot / 1000)
    assert r.R_max[1] == approx(9 + 13.3 / 11.1)


def test_a_load_within_rounding_of_a_tip_leaves_no_unloaded_sliver():
    tips = {"P1": 5, "P_at1": 1e-9, "P2": 7, "P_at2": 6000 + np.array([-1e-9, 0, 1e-9])}
    r = beam(L1=1000, L2=4000, L3=1000, left_end="free", right_end="free", **tips)
    assert r.V_span_max[:, 0] == approx([-5] * 3)
    assert r.V_span_min[:, 2] == approx([7] * 3)


@pytest.mark.parametrize(
    ("inputs", "reason"),
    [
        ({"L1": np.nan}, "L1 is missing"),
        ({"L2": 0}, "L2 is not positive"),
        ({"L3": 4000}, "a span follows an empty one"),
        ({"L2": 1e-4}, "a span is under a millionth of the beam"),
        ({f"L{k}": 1000 for k in range(1, 52)}, "more than 50 spans"),
        ({"left_end": "free"}, "a mechanism: too few supports"),
        ({"left_end": "free", "right_end": "free", "L2": 5000}, "a mechanism: too few supports"),
        ({"left_end": "glued"}, "left_end is not pinned or fixed or free"),
        ({"q": np.nan}, "q is missing"),
        ({"P1": 5}, "a point load needs both P and P_at"),
        ({"P": 5}, "P needs a number, as in P1"),
        ({"w": 5}, "w needs a number, as in w1"),
        ({"P_at1": 5}, "a point load needs both P and P_at"),
        ({"P1": 5, "P_at1": 5001}, "P_at lies beyond the end of the beam"),
        ({"w1": 5, "w_to1": 100}, "a partial load needs w and w_from and w_to"),
        ({"w_end1": 5, "w_from1": 0, "w_to1": 100}, "a partial load needs w and w_from and w_to"),
        ({"w1": 5, "w_from1": 100, "w_to1": 100}, "w_to does not exceed w_from"),
        ({"w1": 5, "w_from1": 0, "w_to1": 5001}, "w_to lies beyond the end of the beam"),
        ({"station": 5001}, "station lies beyond the end of the beam"),
        ({"q": 1e305}, "no finite result"),
        ({"L1": 1e200}, "L1 is outside 1e-9 to 1e9"),
        ({"P1": 1e308, "P_at1": 0}, "no finite result"),
        ({"P1": 1e308, "P_at1": 100, "P_kind1": "live"}, "no finite result"),
    ],
)
def test_refusals(inputs, reason):
    r = beam(**{"L1": 5000, "g": 10} | inputs)
    assert r.text() == reason
    assert all(np.isnan(values).all() for name, values in r.arrays.items() if name != "status")


def test_a_load_of_zero_needs_no_place():
    assert beam(L1=4000, g=10, P1=0, w1=0, P2=0, P_at2=9000).M_max == approx(20)


def test_a_call_without_any_load_is_an_error():
    with pytest.raises(TypeError, match="needs g or q"):
        beam(L1=5000)


def test_empty_columns_beyond_the_fiftieth_span_are_absent_spans():
    r = beam(L1=4000, L53=np.nan, g=10)
    assert (r.M_span_max[0], r.R_max[1]) == approx((20, 20))
    assert np.isnan(r.M_span_max[1:]).all() and np.isnan(r.R_max[2:]).all()
