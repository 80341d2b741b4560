"""The vector vocabulary and the compiled loop, through a method that exists only here."""

import numpy as np
import pytest

from rckernels.call import Call
from rckernels.declaration import ANY, Input, Output, method
from rckernels.simd import LANES, atan2, cbrt, cos, exp, full, item, log, power, put, sin, where
from rckernels.status import NO_EQUILIBRIUM, require

FUNCTIONS = {
    "exp": lambda x, y: np.exp(x),
    "log": lambda x, y: np.log(np.abs(y)),
    "power": lambda x, y: np.abs(y) ** (x / 50),
    "cbrt": lambda x, y: np.cbrt(y),
    "atan2": lambda x, y: np.arctan2(y, x),
    "sin": lambda x, y: np.sin(x / 10),
    "cos": lambda x, y: np.cos(x / 10),
}


@method(
    "test",
    "probe",
    source="",
    inputs=(
        Input("x", None, "", ANY),
        Input("y", None, "", ANY, default=1.0),
        Input("side", None, "", default=0, choices=("left", "right")),
        Input("L", None, "", group="parts"),
    ),
    outputs=(
        *(Output(name, None, "") for name in FUNCTIONS),
        Output("hand", None, "", labels=("left", "right")),
        Output("sums", None, "", per="parts"),
    ),
)
def probe(row):
    x, y, total = row.x, row.y, full(0.0)
    for k in range(row.L_k.size):
        total += item(row.L_k, k)
        put(row.sums, k, total)
    status = require(row.status, x != 42.0, NO_EQUILIBRIUM)
    hand = where(row.side == 1.0, 1, 0)
    return status, exp(x), log(abs(y)), power(abs(y), x / 50), cbrt(y), atan2(y, x), sin(x / 10), cos(x / 10), hand


def call(threads=None, **inputs):
    return Call(probe, inputs)(inputs, threads=threads)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_elementary_functions_agree_with_numpy_over_wide_ranges(name):
    rng = np.random.default_rng(1)
    x, y = rng.uniform(-100, 100, 50_000), rng.choice([-1, 1], 50_000) * 10 ** rng.uniform(-12, 12, 50_000)
    absolute = 4e-15 if name in ("sin", "cos") else 0
    np.testing.assert_allclose(call(x=x, y=y)[name], FUNCTIONS[name](x, y), rtol=3e-14, atol=absolute)


@pytest.mark.parametrize("rows", [0, 1, LANES - 1, LANES, LANES + 1, 5 * LANES + 3, 70_001])
def test_every_row_is_computed_whatever_their_number(rows):
    x = np.linspace(-3, 3, rows)
    result = call(x=x, L1=x + 4, L2=2.0, threads=3)
    np.testing.assert_allclose(result.exp, np.exp(x), rtol=1e-14)
    np.testing.assert_allclose(result.sums, np.column_stack([x + 4, x + 6]), rtol=1e-15)


def test_a_faulty_row_has_its_first_reason_and_no_results():
    result = call(
        x=[1, np.nan, -np.inf, 1, 42, 800, 1],
        L1=[1, -1, 1, 0, 1, 1, 1],
        side=["Right", "left", "left", "left", "left", "left", "up"],
    )
    assert result.text().tolist() == [
        "ok",
        "x is missing",
        "x is not finite",
        "L1 is not positive",
        "no equilibrium",
        "no finite result",
        "side is not left or right",
    ]
    assert result.text("hand").tolist() == ["right"] + [""] * 6
    assert np.isnan(result.exp[1:]).all()
    assert np.isnan(result.sums[1:]).all()


def test_a_faulty_constant_spoils_every_row():
    assert set(call(x=np.ones(40), L1=-1.0).text()) == {"L1 is not positive"}


def test_a_gap_in_required_numbered_inputs_is_named():
    with pytest.raises(TypeError, match="needs L2"):
        call(x=1.0, L1=1.0, L3=1.0)
