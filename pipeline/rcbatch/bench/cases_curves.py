"""Benchmark cases for `interaction` and `curvature`: two-layer rectangles, `POINTS` points a row."""

import numpy as np

from rcbatch.bench.case import Case, Columns

POINTS = 51


def _sections(rng: np.random.Generator, rows: int) -> Columns:
    b, h = rng.uniform(250, 600, rows), rng.uniform(300, 900, rows)
    As, As2 = b * h * rng.uniform(0.004, 0.02, rows), b * h * rng.uniform(0.002, 0.01, rows)
    return {"b": b, "h": h, "d": h - 50, "As": As, "d2": 50.0, "As2": As2, "points": POINTS}


def _with_strengths(rng: np.random.Generator, rows: int) -> Columns:
    return _sections(rng, rows) | {"fc": rng.uniform(20, 50, rows), "fy": rng.uniform(400, 550, rows)}


def _under_force(rng: np.random.Generator, rows: int) -> Columns:
    return _with_strengths(rng, rows) | {"N": rng.uniform(0, 800, rows)}


def _under_service_load(rng: np.random.Generator, rows: int) -> Columns:
    return _sections(rng, rows) | {"N": rng.uniform(0, 500, rows), "M": rng.uniform(20, 200, rows)}


CASES: dict[str, Case] = {
    f"{analysis} {method}": Case(analysis, method, rows, closed_form=False)
    for analysis, method, rows in (
        ("interaction", "ec2", _with_strengths),
        ("interaction", "aci", _with_strengths),
        ("curvature", "ec2", _under_force),
        ("curvature", "cracked", _under_service_load),
        ("curvature", "uncracked", _under_service_load),
    )
}
