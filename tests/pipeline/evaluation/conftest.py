import numpy as np
import polars as pl
import pytest


@pytest.fixture
def beams():
    """Six like beams whose measured moments are given multiples of the ACI strength, found here by hand."""
    strength = 1000 * 500 * (450 - 0.5 * 1000 * 500 / (0.85 * 25 * 300)) / 1e6
    factors = [0.8, 0.9, 1.1, 1.2, 1.5, 2.0]
    table = pl.DataFrame({"specimen": list("ABCDEF"), "series": list("xxxyyy"), "factor": factors})
    return table.with_columns(b=300, h=500, d=450, As=1000, fc=25, fy=500, M_test=pl.col("factor") * strength)


@pytest.fixture
def command(cli):
    """Runs `rcbatch evaluate capacity` on a table in an empty folder; gives the exit code, output and messages."""

    def run(table, *arguments):
        table.write_csv("tests.csv")
        return cli("evaluate", "capacity", "tests.csv", *arguments)

    return run


@pytest.fixture
def no_figures(monkeypatch):
    """The figures have tests of their own, and drawing them is slow."""
    monkeypatch.setattr("rcbatch.evaluation.report.write_figures", lambda *_: [])


@pytest.fixture(scope="session")
def synthetic():
    """Makes shear tests of 0.3 fc^0.45 b d with a lognormal error, of which `between` is shared within a series."""

    def make(seed=0, rows=60, within=0.1, between=0.0, series=12):
        random = np.random.default_rng(seed)
        own = np.arange(rows) % series
        b, d = random.uniform(150, 400, rows), random.uniform(200, 800, rows)
        fc = random.uniform(20, 70, series)[own] * random.uniform(0.9, 1.1, rows)
        error = np.exp(within * random.standard_normal(rows) + between * random.standard_normal(series)[own])
        columns = {"b": b, "d": d, "fc": fc, "As": 0.015 * b * d, "V_test": 0.3e-3 * fc**0.45 * b * d * error}
        return pl.DataFrame({"lab": [f"S{each + 1}" for each in own], **columns})

    return make
