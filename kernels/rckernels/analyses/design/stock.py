"""The bars that can be had, in metric or US sizes."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rckernels.declaration import Input, Output, Row
from rckernels.quantities import INCH
from rckernels.simd import NAN, Lanes, Mask, any_, floor, full, given, minimum, otherwise, row_function, where
from rckernels.status import reason, require

NO_SIZE = reason(372, "no bar size from bar_size_min to bar_size_max")

_METRIC = np.array([6.0, 8.0, 10.0, 12.0, 14.0, 16.0, 20.0, 25.0, 28.0, 32.0, 40.0])
_US = INCH * np.array([0.375, 0.5, 0.625, 0.75, 0.875, 1.0, 1.128, 1.27, 1.41, 1.693, 2.257])
_US_AREAS = INCH**2 * np.array([0.11, 0.20, 0.31, 0.44, 0.60, 0.79, 1.00, 1.27, 1.56, 2.25, 4.00])
"""The nominal diameters and areas of No. 3 to 11, 14 and 18."""
SIZES = len(_METRIC)

bar_set = Input("bar_set", None, "the sizes to choose from", default=0, choices=("metric", "us")).gained()
BAR_SET_BY_UNITS = replace(bar_set, follows_units=True)
RANGE = (
    Input("bar_size", "length", "the one diameter to use").or_else(
        "6, 8, 10, 12, 14, 16, 20, 25, 28, 32 or 40 mm; or No. 3 to 11, 14 or 18"
    ),
    Input("bar_size_min", "length", "least diameter").or_else("12 mm, or 8 mm by spacing"),
    Input("bar_size_max", "length", "greatest diameter").or_derived("32 mm, or No. 11").usually(32.0, ("bar_set",)),
)
"""With a `bar_set`, the inputs of `read_stock`."""


def number_output(mark: str, bars: str) -> Output:
    return Output(f"bar{mark}_number", None, f"US size of the {bars}, such as 8 for No. 8", True, needs=("bar_set",))


class Stock(NamedTuple):
    """The diameters from `least` to `most`, or the one that is `fixed`."""

    us: Mask
    least: Lanes
    most: Lanes
    fixed: Lanes


@row_function
def size_of(stock: Stock, k: int) -> tuple[Lanes, Lanes, Mask]:
    """The k-th diameter of `SIZES`, the area of one such bar, and the rows that may use it."""
    size = where(stock.us, _US[k], _METRIC[k])
    slack = where(stock.us, 0.1, 0.0)  # for a US size that is given in rounded millimetres
    stocked, fixed = (stock.least <= size + slack) & (stock.most >= size - slack), given(stock.fixed)
    size = otherwise(stock.fixed, size)
    area = where(stock.us & ~fixed, _US_AREAS[k], (math.pi / 4) * size * size)
    if any_(stock.us & fixed):
        for j in range(SIZES):
            area = where(stock.us & (abs(size - _US[j]) <= slack), _US_AREAS[j], area)
    return size, area, (fixed & (k == 0)) | (~fixed & stocked)


@row_function
def read_stock(row: Row, status: Lanes, slab: Mask) -> tuple[Lanes, Stock]:
    us = row.bar_set == 1.0
    most = otherwise(row.bar_size_max, where(us, 1.41 * INCH, 32.0))
    least = otherwise(row.bar_size_min, minimum(where(slab, 8.0, 12.0), most))
    stock, stocked = Stock(us, least, most, row.bar_size), given(row.bar_size)
    for k in range(SIZES):
        stocked |= size_of(stock, k)[2]
    return require(status, stocked, NO_SIZE), stock


@row_function
def us_number(stock: Stock, diameter: Lanes) -> Lanes:
    """The number of a US bar is its diameter in eighths of an inch, rounded."""
    return where(stock.us, floor(diameter * (8 / INCH) + 0.5), NAN) if any_(stock.us) else full(NAN)
