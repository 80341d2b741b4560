import polars as pl
import pytest

from rcbatch.cli import execute


@pytest.fixture
def beams():
    """Six like beams whose measured moments are given multiples of the ACI strength, found here by hand."""
    strength = 1000 * 500 * (450 - 0.5 * 1000 * 500 / (0.85 * 25 * 300)) / 1e6
    factors = [0.8, 0.9, 1.1, 1.2, 1.5, 2.0]
    table = pl.DataFrame({"specimen": list("ABCDEF"), "series": list("xxxyyy"), "factor": factors})
    return table.with_columns(b=300, h=500, d=450, As=1000, fc=25, fy=500, M_test=pl.col("factor") * strength)


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Runs `rcbatch evaluate capacity` on a table in an empty folder; gives the exit code, output and messages."""
    monkeypatch.chdir(tmp_path)

    def run(table, *arguments):
        table.write_csv("tests.csv")
        code = execute(["evaluate", "capacity", "tests.csv", *arguments])
        return code, *capsys.readouterr()

    return run
