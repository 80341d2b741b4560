"""A small study, and its rows by brute force: written out one by one and put through `rcbatch.run`."""

import itertools
import json

import polars as pl

import rcbatch

# N = 2500 is above the squash load of the small sections, and the coarse prices give many ties.
GRID = {
    "b": [300.0, 200.0, 250.0],
    "h": [300.0 + 50 * k for k in range(7)],
    "N": [0.0, 2500.0],
    "As": [400.0 + 200 * k for k in range(11)],
    "fc": [30.0, 25.0, 40.0],
}
SET = {
    "fy": 500,
    "d": "h - 50",
    "cost": "ceil(b * h / 2e4) + ceil(As / 500)",
    "carbon": "round(b * h * fc / 1e5)",
    "size": "'deep' if h > 450 else 'shallow'",
}


def beam(**result):
    return {"grid": dict(GRID), "set": dict(SET), "analysis": [{"name": "capacity"}], "result": result}


def brute_force(grid=GRID, formulas=SET):
    rows = pl.DataFrame(list(itertools.product(*grid.values())), schema=list(grid), orient="row")
    return rcbatch.run("capacity", rows, **formulas)


def long_beam(count, **result):
    """A study of 10,000 × `count` rows."""
    grid = {
        "b": {"from": 200, "to": 600, "count": count},
        "h": {"from": 300, "to": 900, "count": 100},
        "As": {"from": 400, "to": 4000, "count": 100},
    }
    return beam(**result) | {"grid": grid, "set": SET | {"fc": 30}}


def write_toml(study, path):
    def spelled(value):
        if isinstance(value, dict):
            return "{" + ", ".join(f"{json.dumps(key)} = {spelled(each)}" for key, each in value.items()) + "}"
        return "[" + ", ".join(map(spelled, value)) + "]" if isinstance(value, list) else json.dumps(value)

    path.write_text("".join(f"{key} = {spelled(value)}\n" for key, value in study.items()))
    return str(path)
