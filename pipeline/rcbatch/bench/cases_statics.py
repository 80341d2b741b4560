"""Benchmark cases for `beam` and `slab`."""

import numpy as np

from rcbatch.bench.case import Case, Columns


def _three_spans(random: np.random.Generator, rows: int) -> Columns:
    spans: Columns = {f"L{k}": random.uniform(3000, 8000, rows) for k in (1, 2, 3)}
    return spans | {"g": random.uniform(5, 30, rows), "q": random.uniform(2, 25, rows)}


def _loaded_span(random: np.random.Generator, rows: int) -> Columns:
    return {
        "lx": random.uniform(4000, 7000, rows),
        "g_area": random.uniform(3, 8, rows),
        "q_area": random.uniform(1, 10, rows),
    }


def _panels(random: np.random.Generator, rows: int) -> Columns:
    return _loaded_span(random, rows) | {"ly": random.uniform(4000, 7000, rows)}


def _restrained_panels(random: np.random.Generator, rows: int) -> Columns:
    return _panels(random, rows) | {name: random.integers(0, 3, rows).astype(float) for name in ("fixed_x", "fixed_y")}


def _one_way_slabs(random: np.random.Generator, rows: int) -> Columns:
    return _loaded_span(random, rows) | {"span_count": random.integers(1, 7, rows).astype(float)}


def _ribs(random: np.random.Generator, rows: int) -> Columns:
    return {
        "bw": random.uniform(200, 400, rows),
        "hf": random.uniform(80, 200, rows),
        "span": random.uniform(3000, 9000, rows),
        "rib_spacing": random.uniform(1000, 4000, rows),
    }


CASES: dict[str, Case] = {
    "beam three_moment": Case("beam", "three_moment", _three_spans),
    "slab marcus": Case("slab", "marcus", _restrained_panels),
    "slab one_way": Case("slab", "one_way", _one_way_slabs),
    "slab flat": Case("slab", "flat", _panels),
    "slab flange_width": Case("slab", "flange_width", _ribs),
}
