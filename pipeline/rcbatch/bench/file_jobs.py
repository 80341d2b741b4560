"""Whole jobs from file to file, each beside Polars reading the same input and writing as many columns.

`run` is `rcbatch.cli.execute`, which takes the words of a command and returns its exit code. Both sides run in this
process, so neither pays for starting Python.
"""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import IO

import polars as pl

from rcbatch.bench.timing import Work
from rcbatch.bench.workload import draw

Command = Callable[[Sequence[str]], int]

_RESULTS = ("x", "sigma_c", "sigma_s", "sigma_s2", "z", "I_cr")
_REGIMES = pl.Enum(["cracked", "compression"])


def sections(rows: int) -> pl.LazyFrame:
    """Eccentrically loaded rectangles: nine columns of floats, with all their digits."""
    return pl.DataFrame(draw("stress-cracked", rows)).lazy()


def csv_to_csv(run: Command, folder: Path, rows: int) -> tuple[Work, Work]:
    """Write `in.csv` into the folder. Give the job, which writes `out.csv`, and Polars', which writes `polars.csv`."""
    return _jobs(run, folder / "in.csv", rows, pl.scan_csv, pl.LazyFrame.sink_csv)


def parquet_to_parquet(run: Command, folder: Path, rows: int) -> tuple[Work, Work]:
    """The same with Parquet files, all compressed by LZ4."""
    sink = partial(pl.LazyFrame.sink_parquet, compression="lz4")
    return _jobs(run, folder / "in.parquet", rows, pl.scan_parquet, sink)


def _jobs(
    run: Command,
    source: Path,
    rows: int,
    scan: Callable[[Path], pl.LazyFrame],
    sink: Callable[[pl.LazyFrame, IO[bytes]], object],
) -> tuple[Work, Work]:
    def vacant(stem: str) -> Path:
        """Some file systems write a file through to the disk when it replaces another."""
        (path := source.with_stem(stem)).unlink(missing_ok=True)
        return path

    def write(table: pl.LazyFrame, stem: str) -> None:
        """Given a path, Polars would truncate the new file, which ext4 then takes longer to close."""
        with vacant(stem).open("xb") as file:
            sink(table, file)

    def job() -> None:
        if code := run(["run", "stress", str(source), "-o", str(vacant("out")), "--strict", "--quiet"]):
            raise RuntimeError(f"the run on {source} ended with the exit code {code}")

    write(sections(rows), "in")
    return job, lambda: write(_with_as_many_columns(scan(source)), "polars")


def _with_as_many_columns(table: pl.LazyFrame) -> pl.LazyFrame:
    """One division for each number that `stress` gives, and its two columns of text."""
    numbers = {name: pl.nth(index) / pl.col("modular_ratio") for index, name in enumerate(_RESULTS)}
    cracked, compressed = (pl.lit(each, _REGIMES) for each in _REGIMES.categories)
    regime = pl.when(pl.col("M") > 0).then(cracked).otherwise(compressed)
    return table.with_columns(**numbers, regime=regime, status=pl.lit("ok"))
