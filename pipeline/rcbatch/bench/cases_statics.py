"""Benchmark cases for `beam`, `slab` and `support`."""

from collections.abc import Callable

import numpy as np

from rcbatch.bench.case import Case, Columns


def _uniform(**ranges: tuple[float, float]) -> Callable[[np.random.Generator, int], Columns]:
    """For a method whose inputs need not suit each other."""
    return lambda random, rows: {name: random.uniform(*limits, rows) for name, limits in ranges.items()}


_THREE_SPANS = _uniform(L1=(3000, 8000), L2=(3000, 8000), L3=(3000, 8000), g=(5, 30), q=(2, 25))
_LOADED_SPAN = _uniform(lx=(4000, 7000), g_area=(3, 8), q_area=(1, 10))


def _panels(random: np.random.Generator, rows: int) -> Columns:
    return _LOADED_SPAN(random, rows) | {"ly": random.uniform(4000, 7000, rows)}


def _restrained_panels(random: np.random.Generator, rows: int) -> Columns:
    return _panels(random, rows) | {name: random.integers(0, 3, rows).astype(float) for name in ("fixed_x", "fixed_y")}


def _one_way_slabs(random: np.random.Generator, rows: int) -> Columns:
    return _LOADED_SPAN(random, rows) | {"span_count": random.integers(1, 7, rows).astype(float)}


def _lorries(random: np.random.Generator, rows: int) -> Columns:
    axles: Columns = {f"P{k}": random.uniform(40, 120, rows) for k in (1, 2)}
    places: Columns = {"P_at1": 0.0, "P_at2": random.uniform(1200, 4000, rows)}
    return _THREE_SPANS(random, rows) | axles | places | {"P_kind1": "moving", "P_kind2": "moving"}


def _plain_bricks(random: np.random.Generator, rows: int) -> Columns:
    return _uniform(lx=(800, 1500), h=(100, 130))(random, rows) | {"building": "dwelling"}


_RIBS = _uniform(bw=(200, 400), hf=(80, 200), span=(3000, 9000), rib_spacing=(1000, 4000))
_WHEELS = _uniform(lx=(2000, 5000), load_at=(0, 2000), load_width=(100, 600), P=(10, 60))
_RIBBED = _uniform(lx=(3000, 8000), rib_spacing=(300, 750), bw=(60, 120), hf=(50, 80), d=(150, 300))
_BRICKS = _uniform(lx=(2000, 5000), g_area=(2, 5), h=(150, 200), d=(110, 140), brick_strength=(10, 30))
_BALCONIES = _uniform(M=(2, 20), V=(3, 20), b=(250, 1000), wall_thickness=(380, 770), counterweight=(30, 200))
_FRAMES = _uniform(span=(4000, 8000), g=(5, 40), I_beam=(1e9, 9e9), I_lower=(3e8, 3e9), length_lower=(3000, 5000))
_BLOCKS = _uniform(
    block_length=(500, 900),
    block_width=(500, 900),
    block_height=(600, 1200),
    plate_length=(150, 450),
    plate_width=(150, 450),
    sigma_c_allow=(3, 6),
)

CASES: dict[str, Case] = {
    "beam three_moment": Case("beam", "three_moment", _THREE_SPANS),
    "beam three_moment moving": Case("beam", "three_moment", _lorries, closed_form=False, most_rows=10_000),
    "slab marcus": Case("slab", "marcus", _restrained_panels),
    "slab one_way": Case("slab", "one_way", _one_way_slabs),
    "slab flat": Case("slab", "flat", _panels),
    "slab flange_width": Case("slab", "flange_width", _RIBS),
    "slab point_load": Case("slab", "point_load", _WHEELS),
    "slab ribbed": Case("slab", "ribbed", _RIBBED),
    "slab brick": Case("slab", "brick", _BRICKS),
    "slab plain_brick": Case("slab", "plain_brick", _plain_bricks),
    "support masonry": Case("support", "masonry", _BALCONIES),
    "support edge_column": Case("support", "edge_column", _FRAMES),
    "support bearing": Case("support", "bearing", _BLOCKS),
    "support temperature": Case("support", "temperature", _uniform(length=(1e4, 6e4), least_thickness=(200, 1000))),
}
