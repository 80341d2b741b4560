"""The study files for real materials read their databases unedited, and the docs report what they give."""

import polars as pl
import pytest


@pytest.fixture
def summary(cli, data, datasets, tmp_path):
    def run(study, table):
        code, _, err = cli("study", data / "studies" / study, "--table", datasets / table, "-o", "out")
        assert code == 0, err
        return {row["method"]: row for row in pl.read_csv(tmp_path / "out" / "summary.csv").to_dicts()}

    return run


@pytest.mark.parametrize(
    ("study", "table", "tests"),
    [
        ("confined-columns.toml", "columns-aci369.csv", 277),
        ("circular-columns.toml", "columns-aci369-circular.csv", 116),
        ("frp-database.toml", "flexure-frp-bmcs.csv", 138),
    ],
)
def test_the_docs_report_each_database(summary, data, study, table, tests):
    page = (data.parent / "docs" / "validation.md").read_text(encoding="utf-8")
    for found in summary(study, table).values():
        assert found["n"] == tests
        assert f" {found['mean']:.3f}, {found['cov']:.3f} |" in page
