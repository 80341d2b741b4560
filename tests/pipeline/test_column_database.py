import csv

import numpy as np
import polars as pl
import pytest

import reference

INCH, PSI, KIP = 25.4, 4.4482216152605 / 25.4**2, 4.4482216152605


def read_apart(path):
    """The selected tests, by column position and with the standard library alone."""
    with path.open(encoding="utf-8", errors="replace", newline="") as file:
        lines = list(csv.reader(file))[3:]
    chosen = [line for line in lines if float(line[36]) == 0 and float(line[49]) <= 1]

    def get(k):
        return np.array([float(line[k]) for line in chosen])

    def bar(k):
        return np.pi / 4 * (INCH * get(k)) ** 2

    rows = {"h": INCH * get(6), "b": INCH * get(7), "d": INCH * get(8), "d2": INCH * (get(6) - get(8))}
    rows |= {"As": get(14) * bar(15), "As2": get(16) * bar(17), "As_side": get(18) * get(19) * bar(20)}
    rows |= {"side_layers": get(19), "fy": PSI * get(21), "fc": PSI * get(33), "N": KIP * get(34), "bars_displace": 1}
    return rows, KIP * get(41) * INCH * get(12) / 1000


def test_the_column_database_is_evaluated_from_its_us_units(cli, data, datasets, tmp_path):
    table = datasets / "columns-aci369.csv"
    code, _, _ = cli("study", data / "studies" / "column-database.toml", "--table", table, "-o", "columns")
    assert code == 0
    summary = {row["method"]: row for row in pl.read_csv(tmp_path / "columns" / "summary.csv").to_dicts()}
    assert (summary["aci"]["mean"], summary["aci"]["cov"]) == pytest.approx((1.16, 0.16), abs=0.005)

    rows, measured = read_apart(table)
    page = (data.parent / "docs" / "validation.md").read_text(encoding="utf-8")
    for method, found in summary.items():
        ratios = measured / reference.capacity(rows, method)["M_u"]
        assert (found["n"], found["excluded"]) == (277, 0)
        # Where ACI's block ends at a level of bars that displace it, two failure states are in equilibrium.
        assert found["mean"] == pytest.approx(ratios.mean(), rel=1e-4 if method == "aci" else 1e-7)
        assert f"| `{method}` | 277 | {found['mean']:.3f} | {found['cov']:.3f} | {found['median']:.3f} |" in page
