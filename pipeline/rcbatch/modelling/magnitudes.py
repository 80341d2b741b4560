"""Magnitudes that betray a wrong unit."""

import math
from collections.abc import Iterator, Mapping
from functools import lru_cache

import numpy as np

from rcbatch.modelling.quantity import unit_label
from rckernels.interface import Input

_SIZE = (25.0, 30_000.0)
_CONCRETE = (3.0, 220.0)
_STEEL = (100.0, 2500.0)
USUAL = {
    **dict.fromkeys(("b", "h", "d", "diameter"), _SIZE),
    **dict.fromkeys(("span", "length", "L1", "lx", "ly"), (100.0, 300_000.0)),
    **dict.fromkeys(("fc", "fc_cube", "fc_prism"), _CONCRETE),
    **dict.fromkeys(("fy", "fu", "fyw"), _STEEL),
    **dict.fromkeys(("bw", "hf", "d2"), (2.0, _SIZE[1])),
    **dict.fromkeys(("As", "As2", "As_ring", "As_side", "Asw"), (3.0, 1e7)),
    **dict.fromkeys(("N", "V"), (0.0, 3e5)),
    **dict.fromkeys(("M", "M_lat"), (0.0, 1e6)),
    **dict.fromkeys(("gamma_c", "gamma_s"), (0.95, 5.0)),
    **dict.fromkeys(("alpha_cc", "phi_shear"), (0.4, 1.25)),
    "spacing": (_SIZE[0], 3000.0),
    "Es": (25_000.0, 400_000.0),
    "Ec": (2000.0, 80_000.0),
    "modular_ratio": (1.0, 100.0),
    "sigma_c_allow": (0.5, 30.0),
    "sigma_s_allow": (20.0, 600.0),
}
STEEL_RATIO = (0.00045, 0.25)
"""Areas in cm² or in² that are read as mm² come out below the first, even at 4 % of steel."""
_LONGITUDINAL = ("As", "As2", "As_ring", "As_side")
_SAMPLE = 4096
_ADVICE = "check its unit (give it in the header, or use --units)"


def unusual(inputs: Mapping[str, np.ndarray], declared: Mapping[str, Input]) -> Iterator[tuple[str, str]]:
    """Of the `USUAL` inputs, in standard units: those far from what structures have in a sample, and the warnings."""
    names = tuple(name for name in inputs if not declared[name].unused)
    if not names:
        return
    rows = _sample([inputs[name] for name in names])
    low, high, is_load = _bounds(names)
    size = np.where(is_load, np.abs(rows), rows)  # loads have either sign
    if np.count_nonzero(odd := _outside(size, low, high)):
        for k in np.flatnonzero(odd.any(axis=1)):
            name, unit = names[k], unit_label("si", declared[names[k]].dimension)
            advice = _ADVICE if unit else "it is a plain number, usually from {:g} to {:g}".format(*USUAL[name])
            yield name, f"{name} of {f'{rows[k, odd[k].argmax()]:.6g} {unit}'.strip()} is unusual; {advice}"
    elif steel := [name for name in _LONGITUDINAL if name in names]:
        ratio = _steel_ratio(dict(zip(names, rows, strict=True)), steel)
        if np.count_nonzero(odd := _outside(ratio, *STEEL_RATIO)):
            yield steel[0], f"{steel[0]} gives {100 * ratio[odd.argmax()]:.2g} % of steel, which is unusual; {_ADVICE}"


@lru_cache(maxsize=256)
def _bounds(names: tuple[str, ...]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    low, high = np.array([USUAL[name] for name in names]).T[:, :, None]
    return low, high, low == 0


def _sample(arrays: list[np.ndarray]) -> np.ndarray:
    """A row for each array, with its values in the same few thousand rows of the chunk."""
    shape = np.broadcast_shapes(*{each.shape for each in arrays})
    if math.prod(shape) > _SAMPLE:
        arrays, shape = [each.take(_places(each.shape, shape)) for each in arrays], (_SAMPLE,)
    rows = np.empty((len(arrays), *shape))
    for k, each in enumerate(arrays):
        rows[k] = each
    return rows.reshape(len(arrays), -1)


@lru_cache(maxsize=64)
def _places(own: tuple[int, ...], shape: tuple[int, ...]) -> np.ndarray:
    """Where the sampled rows of a chunk of this `shape` are in an array that broadcasts to it."""
    indices = np.unravel_index(np.random.default_rng(0).integers(0, math.prod(shape), _SAMPLE), shape)
    return np.ravel_multi_index(indices, (1,) * (len(shape) - len(own)) + own, mode="clip")


def _outside(size: np.ndarray, low: np.ndarray | float, high: np.ndarray | float) -> np.ndarray:
    """Where a positive, finite value is outside a range. The kernels refuse the others."""
    odd = (size < low) | (size > high)
    return odd & (size > 0) & (size < np.inf) if np.count_nonzero(odd) else odd


def _steel_ratio(rows: Mapping[str, np.ndarray], steel: list[str]) -> np.ndarray:
    """All longitudinal steel over the area of the web or the circle."""
    b, bw, d, h, diameter = (rows.get(name, math.nan) for name in ("b", "bw", "d", "h", "diameter"))
    with np.errstate(all="ignore"):
        concrete = np.fmin(np.fmin(b, bw) * np.fmin(d, h), math.pi / 4 * diameter * diameter)
        return np.asarray(sum(np.fmax(rows[name], 0.0) for name in steel) / concrete)
