"""Exact sums, so that statistics come out the same to the last bit however the rows were divided.

A number is cut into digits of 32 bits at fixed powers of two. The digits of one place are whole numbers, and
adding those loses nothing.
"""

import math
from collections.abc import Callable, Iterable, Mapping

import numpy as np
import polars as pl

BITS = 32
"""Leaves room in a float for the sum of 2**20 digits."""

_LOWEST_BIT = -30 * BITS
LARGEST = 1e140
"""The square of a larger number is left out."""


def digits(parts: Iterable[np.ndarray], total: Callable[[np.ndarray], np.ndarray]) -> dict[int, np.ndarray]:
    """For each place k, the `total` of the digits that count 2**(32 k) each, over all parts. The numbers are finite.

    The numbers are cut from their leading bit down, which takes the fewest cuts. Only the totals are moved to places.
    """
    found: dict[int, np.ndarray] = {}
    for rest in map(np.asarray, parts):
        piece, room = np.empty(rest.shape), np.empty(rest.shape)
        for bit in _cuts(max(rest.max(), -rest.min())):
            np.trunc(np.multiply(rest, 2.0**-bit, out=piece), out=piece)
            place, shift = divmod(bit, BITS)
            high, low = np.divmod(total(piece).astype(np.int64), 1 << BITS - shift)
            found[place + 1], found[place] = found.get(place + 1, 0) + high, found.get(place, 0) + (low << shift)
            if (np.multiply(piece, 2.0**bit, out=piece) == rest).all():
                break
            rest = np.subtract(rest, piece, out=room)
    return found


def _cuts(largest: float) -> list[int]:
    return [*range(math.frexp(largest)[1] - BITS, _LOWEST_BIT, -BITS), _LOWEST_BIT]


def carried(totals: pl.DataFrame, kinds: tuple[str, ...]) -> pl.DataFrame:
    """The totals with room to add a thousand for each group in 64 bits. Digits are the columns whose names
    start with one of the `kinds`, and end in their place."""
    waiting = [name for name in totals.columns if name.startswith(kinds)]
    while waiting:
        cells, base = totals[waiting.pop()], pl.Series([1 << BITS])
        if any(isinstance(end, int) and abs(end) >= 1 << 53 for end in (cells.min(), cells.max())):
            cells = cells.fill_null(0)
            start, _, place = cells.name.rpartition(" ")
            waiting.append(above := f"{start} {int(place) + 1}")
            carry = cells // base + totals[above].fill_null(0) if above in totals.columns else cells // base
            totals = totals.with_columns(cells % base, carry.alias(above))
    wide = [name for name, dtype in totals.schema.items() if name.startswith(kinds) and dtype != pl.Int64]
    return totals.cast(dict.fromkeys(wide, pl.Int64)) if wide else totals


def square_parts(numbers: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Two arrays that add up to the squares, to about 24 figures: a small variance survives beside a large mean."""
    numbers = np.clip(numbers, -LARGEST, LARGEST)
    head = (numbers.view(np.int64) & -(1 << 27)).view(np.float64)
    return head * head, (numbers - head) * (numbers + head)


def whole(cells: pl.Series) -> np.ndarray:
    """As Python's whole numbers, which do not overflow."""
    return np.array(cells.to_list(), dtype=object)


def places(totals: pl.DataFrame, name: str) -> dict[int, np.ndarray]:
    """The digits of one sum, by their place."""
    return {int(each.rpartition(" ")[2]): whole(totals[each]) for each in totals.columns if each.startswith(f"{name} ")}


def mean_and_deviation(
    count: np.ndarray, sums: Mapping[int, np.ndarray], squares: Mapping[int, np.ndarray]
) -> tuple[np.ndarray, np.ndarray]:
    """The mean and the sample standard deviation, from arrays of Python's whole numbers by place."""
    lowest = min([0, *sums, *(place // 2 for place in squares)])
    first = sum((total << BITS * (place - lowest) for place, total in sums.items()), 0 * count)
    second = sum((total << BITS * (place - 2 * lowest) for place, total in squares.items()), 0 * count)
    unit = 1 << -BITS * lowest
    mean = (first / (np.maximum(count, 1) * unit)).astype(np.float64)
    spread = np.maximum(count * second - first * first, 0)
    deviation = np.sqrt((spread / (np.maximum(count * (count - 1), 1) * unit * unit)).astype(np.float64))
    return np.where(count > 0, mean, np.nan), np.where(count > 1, deviation, np.nan)
