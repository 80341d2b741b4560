"""A billion combinations with two constraints and an objective: memory, rate beside the bare kernel, and linear time.

RCBATCH_BENCH_SCALE (1 by default) scales the sizes down.
"""

import json
import os
import subprocess
import sys
import time

import numpy as np
import polars as pl
import pytest

import rcbatch
import rckernels
from release import ROOT, against_release, case

SCALE = float(os.environ.get("RCBATCH_BENCH_SCALE", "1"))
INNER = {"h": np.linspace(300, 900, 250), "As": np.linspace(400, 4000, 1000), "fc": np.array([25.0, 30, 35, 40])}
INNER_ROWS = 1_000_000

# Every parameter is an input of the kernel, so no row can share a result with another. The count proves it.
CHILD = """
import json, resource, sys, time
import rcbatch
from rckernels.call import Call

solved, solve = [], Call.__call__
def counted(*arguments, **options):
    result = solve(*arguments, **options)
    solved.append(result.status.size)
    return result
Call.__call__ = counted

warm, study = json.load(sys.stdin)
rcbatch.study(warm)
solved.clear()
started = time.perf_counter()
best = rcbatch.study(study)
seconds = time.perf_counter() - started
try:  # ru_maxrss would include the parent's memory on Linux
    peak = next(int(line.split()[1]) * 1024 for line in open("/proc/self/status") if line.startswith("VmHWM"))
except OSError:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
json.dump({"seconds": seconds, "peak": peak, "solved": sum(solved) - best.height, "kept": best.height}, sys.stdout)
"""


def widths(rows):
    return max(round(rows * SCALE / INNER_ROWS), 2)


def beams(count, **result):
    return {
        "grid": {"b": {"from": 200, "to": 600, "count": count}} | {name: each.tolist() for name, each in INNER.items()},
        "set": {"fy": 500, "d": "h - 50", "cost": "(95 + 1.2 * fc) * b * h * 1e-6 + As * 9.4e-3"},
        "analysis": [{"name": "capacity", "method": "ec2"}],
        "result": {"where": ["M_u >= 250", "x_u <= 0.45 * d"]} | (result or {"minimize": ["cost"], "keep": 10}),
    }


def in_a_fresh_process(count):
    studies = json.dumps([beams(2), beams(count)])
    done = subprocess.run([sys.executable, "-c", CHILD], input=studies, stdout=subprocess.PIPE, text=True, check=True)
    measured = json.loads(done.stdout)
    assert (measured["solved"], measured["kept"]) == (count * INNER_ROWS, 10)
    return measured | {"rate": measured["solved"] / measured["seconds"]}


def bare_rate():
    """The kernel on rows of the same grid: all threads, columns made beforehand, outputs reused.

    A study's rate is an average over many seconds, so this one is the average of 30 calls and not their best.
    """
    axes = np.meshgrid(np.linspace(200, 600, widths(1e7)), *INNER.values(), indexing="ij")
    inputs = {name: each.ravel() for name, each in zip(("b", *INNER), axes, strict=True)}
    inputs |= {"d": inputs["h"] - 50, "fy": 500.0}
    out, seconds = rckernels.capacity(method="ec2", **inputs), []
    for _ in range(30):
        started = time.perf_counter()
        rckernels.capacity(method="ec2", out=out, **inputs)
        seconds.append(time.perf_counter() - started)
    return out.status.size / np.mean(seconds)


def test_a_billion_combinations(benchmark, ratios):
    benchmark.group = "study, a billion combinations (with start-up)"
    bare, tenth = bare_rate(), in_a_fresh_process(widths(1e8))
    whole = benchmark.pedantic(in_a_fresh_process, (widths(1e9),), rounds=1)
    bare = (bare + bare_rate()) / 2
    benchmark.extra_info.update(whole, bare_rate=bare)
    rates = f"{whole['rate'] / 1e6:.0f} and {bare / 1e6:.0f} million rows/s; {whole['seconds']:.1f} s"
    ratios.add("study / bare kernel", whole["rate"] / bare, at_least=0.5, unit="%", detail=rates)
    ratios.add("study, time a row / that at a tenth of the rows", tenth["rate"] / whole["rate"], at_most=1.25)
    ratios.add("study, peak memory", whole["peak"] / 1e6, at_most=1000, unit="MB")


RESULTS = {
    "best rows": {},
    "best rows for each strength": {"minimize": "cost", "keep": 10, "per": "fc"},
    "Pareto front": {"minimize": "cost", "maximize": "M_u"},
    "statistics": {"statistics": "M_u", "share": {"strong": "M_u > 500"}},
}


@pytest.mark.parametrize("kind", RESULTS)
def test_kinds_of_result(benchmark, kind):
    benchmark.group = f"study, {widths(1e8) * INNER_ROWS:,} combinations"
    rcbatch.study(beams(2, **RESULTS[kind]))
    assert benchmark.pedantic(rcbatch.study, (beams(widths(1e8), **RESULTS[kind]),), rounds=2).height


def test_the_best_design_for_each_of_many_load_cases(benchmark):
    cases = max(round(10_000 * SCALE), 2)
    benchmark.group = f"study, {cases:,} load cases × 10,000 designs"
    random = np.random.default_rng(0)
    table = pl.DataFrame(
        {"case": range(cases), "M": random.uniform(50, 600, cases), "N": random.uniform(0, 300, cases)}
    )
    study = beams(10, where=["M_u >= M", "x_u <= 0.45 * d"], minimize="cost", per="case")
    study["grid"] |= {"h": INNER["h"][::10], "As": INNER["As"][::25], "fc": 30}
    assert benchmark.pedantic(rcbatch.study, (study,), {"table": table}, rounds=2, warmup_rounds=1).height == cases


@pytest.mark.parametrize("name", ["four-checks.toml", "column-reliability.toml"])
def test_whole_studies_against_the_release(ratios, name):
    """A seed's draws are the same in both."""
    file = case(name) if name == "four-checks.toml" else ROOT / "data" / "studies" / name
    ours, theirs = against_release(f"import rcbatch; job = lambda: rcbatch.study({str(file)!r})", rounds=15)
    ratios.add(f"{name} / release", theirs / ours, at_least=3, detail=f"{ours:.3f} and {theirs:.3f} s")


def test_a_first_run_against_the_release(ratios):
    program = f"""
import os, subprocess, sys, tempfile
def job():
    with tempfile.TemporaryDirectory() as cache:
        command = [sys.executable, "-m", "rcbatch", "study", {str(case("four-checks.toml"))!r}]
        subprocess.run(command, env=os.environ | {{"NUMBA_CACHE_DIR": cache}}, capture_output=True, check=True)
"""
    ours, theirs = against_release(program, rounds=3)
    detail = f"{ours:.1f} and {theirs:.1f} s"
    ratios.add("first run of four-checks.toml, time / release", ours / theirs, at_most=0.5, detail=detail)
