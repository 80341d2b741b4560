"""The benchmark's jobs from file to file, and that Polars has as much to write."""

import polars as pl
import pytest

from rcbatch.bench import file_jobs
from rcbatch.cli import execute


@pytest.mark.parametrize(
    ("jobs", "suffix", "read"),
    [(file_jobs.csv_to_csv, "csv", pl.read_csv), (file_jobs.parquet_to_parquet, "parquet", pl.read_parquet)],
)
def test_the_baseline_writes_as_much(jobs, suffix, read, tmp_path):
    for work in jobs(execute, tmp_path, 2000) * 2:
        work()
    source, ours, theirs = (tmp_path / f"{stem}.{suffix}" for stem in ("in", "out", "polars"))
    assert read(ours).columns == read(theirs).columns
    assert read(ours)[:, :9].equals(read(source))
    assert read(ours)["regime", "status"].rows() == read(theirs)["regime", "status"].rows()
    assert ours.stat().st_size == pytest.approx(theirs.stat().st_size, rel=0.02)
