"""What tables, files and a fresh process add to the kernels."""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import polars as pl
import pytest

import rcbatch
from rcbatch.bench import file_jobs
from rcbatch.bench.report import figure_of
from rcbatch.bench.workload import Workload, draw
from rcbatch.cli import execute

BYTES_A_ROW = {"CSV": 460, "Parquet": 200}
"""On disk, for the input and the output together."""


@pytest.fixture
def folder():
    """Unlike `tmp_path`, it takes its gigabytes with it."""
    with tempfile.TemporaryDirectory(prefix="rcbatch-bench-") as name:
        yield Path(name)


def command(source, output, analysis="stress"):
    return [sys.executable, "-m", "rcbatch", "run", analysis, str(source), "-o", str(output)]


def finish(arguments, **environment):
    return subprocess.run(arguments, env=os.environ | environment, check=True, capture_output=True, text=True)


def one_row(folder, name):
    pl.DataFrame(draw(name, 1)).write_csv(folder / "row.csv")
    return command(folder / "row.csv", folder / "out.csv", name.partition("-")[0])


def height(path):
    return (pl.scan_csv if path.suffix == ".csv" else pl.scan_parquet)(path).select(pl.len()).collect().item()


@pytest.mark.parametrize("name", ["stress-cracked", "capacity-ec2"])
def test_table(name, scaled, side_by_side, ratios):
    """Both allocate their outputs."""
    load = Workload(name, scaled(1e7))
    table = pl.DataFrame(load.columns)

    def run():
        return rcbatch.run(load.case.analysis, table, method=load.case.method)

    assert (run()["status"] == "ok").mean() == pytest.approx(load.ok)
    seconds, others = side_by_side(run, {"bare kernel": load.solve}, rounds=5)
    detail = f"{figure_of(load.rows / seconds / 1e6)} M rows/s"
    ratios.add(
        f"rcbatch.run / bare kernel, {name}", others["bare kernel"] / seconds, at_least=0.8, unit="%", detail=detail
    )


@pytest.mark.parametrize(
    ("kind", "jobs", "size", "target"),
    [("CSV", file_jobs.csv_to_csv, 5e6, 1.3), ("Parquet", file_jobs.parquet_to_parquet, 1e7, 1.25)],
    ids=["csv", "parquet"],
)
def test_files(kind, jobs, size, target, folder, scaled, side_by_side, ratios):
    """Polars reads the same input and writes as many columns. Start-up is left out."""
    rows = scaled(size)
    job, baseline = jobs(execute, folder, rows)
    seconds, others = side_by_side(job, {"Polars": baseline}, rounds=5)
    assert height(folder / f"out.{kind.lower()}") == height(folder / f"polars.{kind.lower()}") == rows
    detail = f"{figure_of(seconds)} s, Polars {figure_of(others['Polars'])} s"
    ratios.add(f"{kind} to {kind}, time / Polars", seconds / others["Polars"], at_most=target, detail=detail)


def peak_memory(arguments):
    """In MiB: the most that the process held of its own, sampled, and its peak with the pages of mapped files.

    `ru_maxrss` will not do, as a child inherits its parent's.
    """
    peaks = {"RssAnon": 0.0, "VmHWM": 0.0}
    with subprocess.Popen(arguments) as process:
        while process.poll() is None:
            for line in Path(f"/proc/{process.pid}/status").read_text().splitlines():
                name, _, size = line.partition(":")
                if name in peaks:
                    peaks[name] = max(peaks[name], int(size.split()[0]) / 1024)
            time.sleep(0.005)
    assert process.returncode == 0
    return tuple(peaks.values())


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize(
    ("kind", "sink"), [("CSV", pl.LazyFrame.sink_csv), ("Parquet", pl.LazyFrame.sink_parquet)], ids=["csv", "parquet"]
)
def test_memory(kind, sink, folder, scaled, ratios):
    rows, label = scaled(1e7), f"{kind} to {kind}, peak memory"
    source, output = folder / f"in.{kind.lower()}", folder / f"out.{kind.lower()}"
    if shutil.disk_usage(folder).free < (needed := 10 * rows * BYTES_A_ROW[kind]):
        ratios.add(label, None, detail=f"needs {needed / 1e9:.0f} GB in {folder.parent}")
        pytest.skip("the disk is too full")
    finish(one_row(folder, "stress-cracked"))  # the compiler's memory is not the run's
    peaks = []
    for copies in (1, 10):
        sink(pl.concat([file_jobs.sections(rows)] * copies), source)
        peaks.append(peak_memory(command(source, output)))
        assert height(output) == copies * rows
        output.unlink()
    (own, mapped), (own_10, mapped_10) = peaks
    detail = f"{own_10:,.0f} / {own:,.0f} MiB; with mapped files {mapped_10:,.0f} / {mapped:,.0f} MiB"
    ratios.add(f"{label}, {10 * rows:.0e} / {rows:.0e} rows", own_10 / own, at_most=1.25, detail=detail)


def test_start_up(folder, side_by_side, ratios):
    arguments = one_row(folder, "stress-cracked")
    finish(arguments)
    imports = [sys.executable, "-c", "import numba, polars"]
    seconds, others = side_by_side(lambda: finish(arguments), {"imports": lambda: finish(imports)}, rounds=5)
    detail = f"{figure_of(seconds)} s, imports {figure_of(others['imports'])} s"
    ratios.add("one-row file, time / import numba, polars", seconds / others["imports"], at_most=2, detail=detail)


@pytest.mark.parametrize("name", ["stress-cracked", "capacity-ec2"])
def test_first_run(name, folder, side_by_side, ratios):
    arguments = one_row(folder, name)

    def first():
        assert "compiling" in finish(arguments, NUMBA_CACHE_DIR=tempfile.mkdtemp(dir=folder)).stderr

    seconds, _ = side_by_side(first, {}, rounds=1)
    ratios.add(f"first run, empty cache, {name}", seconds, unit="s")
