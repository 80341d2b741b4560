"""`rcbatch bench`"""

import os
from contextlib import ExitStack
from typing import TYPE_CHECKING, Annotated

import typer

from rcbatch.errors import InputError
from rcbatch.messages import note

if TYPE_CHECKING:
    from rcbatch.bench.jobs import JobTiming

_LARGEST_BATCH = 10**12


def _items(values: list[str]) -> list[str]:
    return [item.strip() for value in values for item in value.split(",")]


def _counts(option: str, values: list[str], most: int) -> list[int]:
    counts = set()
    for item in _items(values):
        try:
            number = float(item)
        except ValueError:
            number = 0.0
        if not 1 <= number <= most or number % 1:
            raise InputError(f"{option} takes whole numbers from 1 to {most:,} with commas between, not '{item}'")
        counts.add(int(number))
    return sorted(counts)


def bench(
    cases: Annotated[
        list[str] | None,
        typer.Option("--case", metavar="NAME,...", help="Cases, whole analyses, or all; by default the main kernels."),
    ] = None,
    rows: Annotated[
        list[str] | None,
        typer.Option("--rows", metavar="N,...", help="Batch sizes, for curves in points; by default 100,1e4,1e6."),
    ] = None,
    threads: Annotated[
        list[str] | None, typer.Option("--threads", metavar="N,...", help="Thread counts; by default one and all.")
    ] = None,
    jobs: Annotated[
        bool,
        typer.Option(
            "--jobs", help="Time whole jobs: two studies, two files and a first run. Kernels then need --case."
        ),
    ] = False,
    no_peers: Annotated[bool, typer.Option("--no-peers", help="Leave out the other section programs.")] = False,
    output: Annotated[
        str | None, typer.Option("--output", "-o", metavar="FILE", help="A json file; else tables are printed.")
    ] = None,
    chart: Annotated[str | None, typer.Option("--chart", metavar="FILE", help="A png, svg or pdf file.")] = None,
    listing: Annotated[bool, typer.Option("--list", help="Name the cases and stop.")] = False,
) -> None:
    """Time the kernels beside the streaming limit, NumPy and peers; or time whole jobs."""
    from rcbatch.bench import catalogue, machine, measuring, peers, report
    from rcbatch.figures import figure_file
    from rcbatch.files import atomic_path
    from rckernels.interface import thread_count

    names = catalogue.select(_items(cases or (["all"] if listing else [] if jobs else list(catalogue.MAIN))))
    sizes = _counts("--rows", rows or ["100,1e4,1e6"], _LARGEST_BATCH)
    counts = _counts("--threads", threads or [f"1,{thread_count()}"], max(thread_count(), os.cpu_count() or 1))
    if listing:
        print("\n".join(names))
        return
    if threads and not names:
        raise InputError(
            "--threads is for kernels; whole jobs use all cores, or NUMBA_NUM_THREADS and POLARS_MAX_THREADS"
        )
    if output is not None and not output.lower().endswith(".json"):
        raise InputError(f"the results are written as JSON, so end {output} in .json")

    with ExitStack() as stack:  # the files are opened first, so that a bad path does not waste a run
        temporary = None if output is None else stack.enter_context(atomic_path(output))
        figure = (
            None if chart is None else stack.enter_context(figure_file(chart, *report.chart_size(len(names), jobs)))
        )
        for name in [*names, *["stress-cracked"] * jobs]:  # which has the rows of the jobs' files
            measuring.check_room(name, sizes[-1])
        if temporary is None:
            print("\n".join(machine.in_words()), flush=True)
        measurements = []
        for name in names:
            if temporary is not None:
                note(f"timing {name}")
            measurements.append(measuring.measure(name, sizes, counts, not no_peers))
            if temporary is None:
                print("", *report.lines(measurements[-1]), sep="\n", flush=True)
        if not no_peers and not set(names) <= set(peers.PEER_CASES):
            note(f"the peers have models of these cases only: {', '.join(peers.PEER_CASES)}")
        timings = _whole_jobs(sizes[-1] if rows else None, shown=temporary is None) if jobs else []
        if temporary is not None:
            temporary.write_text(report.as_json(measurements, timings), encoding="utf-8")
        if figure is not None:
            report.draw(figure, measurements, timings)


def _whole_jobs(rows: int | None, shown: bool) -> list["JobTiming"]:
    from rcbatch.bench import report
    from rcbatch.bench.jobs import timed_jobs
    from rcbatch.cli import execute
    from rcbatch.studyfile import study

    note("timing whole jobs, which takes about half a minute")
    if shown:
        print("", report.JOB_HEADING, sep="\n", flush=True)
    timings = []
    for each in timed_jobs(study, execute, rows):
        timings.append(each)
        if shown:
            print(report.job_line(each), flush=True)
    return timings
