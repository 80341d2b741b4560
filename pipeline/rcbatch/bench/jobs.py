"""Whole jobs, each timed beside a simpler piece of work.

This package stands beside `studies` and `running`, so whoever calls it hands over the functions that do the jobs.
"""

import math
import os
import subprocess
import sys
import tempfile
import tomllib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from rcbatch.bench import file_jobs
from rcbatch.bench.timing import Work, race
from rcbatch.bench.workload import Workload
from rcbatch.messages import silence
from rckernels.interface import thread_count

Study = Callable[[dict[str, Any]], object]

FOUR_CHECKS, MONTE_CARLO = (Path(__file__).with_name(f"{name}.toml") for name in ("four-checks", "monte-carlo"))
ROUNDS = 3
_KERNEL_BATCH = 10**6


@dataclass(frozen=True)
class JobTiming:
    """The fields are the keys of a job in the JSON."""

    name: str
    rows: int
    seconds: float
    beside: str
    beside_seconds: float


def timed_jobs(study: Study, run: file_jobs.Command, rows: int | None) -> Iterator[JobTiming]:
    """Each job with about so many rows, or at its usual size."""
    grid, sample = _read(FOUR_CHECKS), _read(MONTE_CARLO)
    kernels = ["capacity-ec2", "shear-ec2", "crack-ec2", "deflection-ec2"]
    yield _study("study with four checks", partial(study, grid), _resized(grid, grid["grid"]["b"], rows), kernels)
    size = _resized(sample, sample["sample"], rows)
    yield _study("Monte Carlo study", partial(study, sample), size, ["capacity-ec2-eccentric"])
    yield _files("CSV to CSV", partial(file_jobs.csv_to_csv, run), rows or 10**6)
    yield _files("Parquet to Parquet", partial(file_jobs.parquet_to_parquet, run), rows or 5 * 10**6)
    yield first_run()


def _read(file: Path) -> dict[str, Any]:
    return tomllib.loads(file.read_text(encoding="utf-8"))


def _rows(study: dict[str, Any]) -> int:
    axes = [*study["grid"].values(), study.get("sample", [None])]
    return math.prod(len(each) if isinstance(each, list) else _count(each) for each in axes)


def _count(axis: dict[str, int]) -> int:
    return axis.get("count") or (axis["to"] - axis["from"]) // axis["step"] + 1


def _resized(study: dict[str, Any], axis: dict[str, int], rows: int | None) -> int:
    """Change the `count` of one axis so that the study has about so many rows. Gives how many it has."""
    if rows:
        axis["count"] = max(round(axis["count"] * rows / _rows(study)), 2)
    return _rows(study)


def _best(contenders: dict[str, Work]) -> list[float]:
    """The seconds of each, after a run that may compile."""
    with silence():
        next(iter(contenders.values()))()
        return list(race(contenders, ROUNDS).values())


def _study(name: str, job: Work, rows: int, cases: Sequence[str]) -> JobTiming:
    batch = min(rows, _KERNEL_BATCH)
    ours, *kernels = _best({name: job} | {case: Workload(case, batch).kernel(thread_count()) for case in cases})
    return JobTiming(name, rows, ours, "its kernels on every row", sum(kernels) * rows / batch)


def _files(name: str, prepared: Callable[[Path, int], tuple[Work, Work]], rows: int) -> JobTiming:
    with tempfile.TemporaryDirectory() as folder:
        job, polars = prepared(Path(folder), rows)
        ours, theirs = _best({name: job, "Polars": polars})
    return JobTiming(name, rows, ours, "Polars", theirs)


def first_run() -> JobTiming:
    """The command in a process of its own, with no kernel on disk, and once more."""
    with tempfile.TemporaryDirectory() as cache:
        command, settings = [sys.executable, "-m", "rcbatch", "study", str(FOUR_CHECKS)], {"NUMBA_CACHE_DIR": cache}
        run = partial(subprocess.run, command, env=os.environ | settings, capture_output=True, check=True)
        first, second = race({"first": run, "second": run}, 1).values()
    return JobTiming("first run of the four checks", _rows(_read(FOUR_CHECKS)), first, "the second run", second)
