"""Inputs that broadcast give the results of the same inputs written out in full."""

import numpy as np
import pytest

import rckernels
from rckernels import broadcasting, threads
from rckernels.simd import LANES

RANGES = {
    "b": (-20, 400),
    "h": (450, 700),
    "d": (300, 470),
    "As": (300, 6000),
    "fc": (20, 60),
    "fy": (400, 500),
    "N": (-300, 3000),
}
CALLS = {
    "rows that a shortcut leaves": (rckernels.capacity, {"method": "ec2"}, RANGES),
    "numbered inputs": (rckernels.capacity, {"method": "ec2"}, RANGES | {"As3": (-50, 500), "d3": (100, 200)}),
    "a refused input": (
        rckernels.capacity,
        {"method": "herzog", "b": 300, "d": 400, "As": 900},
        {"fc": (20, 60), "fy": (400, 500), "M_lat": (0, 0)},
    ),
    "a curve": (rckernels.interaction, {"points": 5}, {name: RANGES[name] for name in RANGES if name != "N"}),
}


@pytest.mark.parametrize("call", CALLS)
@pytest.mark.parametrize("seed", range(12))
def test_any_shapes_give_the_results_of_full_arrays(monkeypatch, call, seed):
    monkeypatch.setattr(broadcasting, "SHORTEST_RUN", (LANES, 30, 1024)[seed % 3])
    monkeypatch.setattr(threads, "SMALLEST_SHARE", 16)
    analysis, fixed, ranges = CALLS[call]
    random = np.random.default_rng(seed)
    shape = random.integers(1, 14, random.integers(1, 5))
    inputs = {
        name: random.uniform(*ends, np.where(random.random(len(shape)) < 0.5, shape, 1)[random.integers(2) :])
        for name, ends in ranges.items()
    }
    written_out = dict(zip(inputs, map(np.array, np.broadcast_arrays(*inputs.values())), strict=True))
    found, expected = analysis(**fixed, **inputs, threads=2), analysis(**fixed, **written_out, threads=1)
    for name, array in expected.arrays.items():
        np.testing.assert_array_equal(found[name], array, err_msg=name, strict=True)
