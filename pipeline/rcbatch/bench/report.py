"""Measurements as text, as JSON and as a chart."""

import json
import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING

from rcbatch.bench import machine
from rcbatch.bench.jobs import JobTiming
from rcbatch.bench.measuring import Measurement
from rcbatch.bench.peers import PEERS
from rcbatch.figures import COLOURS

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure, SubFigure

FORMAT = 1


def figure_of(value: float) -> str:
    """Three significant digits, without an exponent."""
    value = float(f"{value:.3g}")
    return f"{value:,.0f}" if value >= 100 else f"{value:g}"


def title(m: Measurement) -> str:
    return m.name + (f", {m.points} points a row" if m.points > 1 else "")


def lines(m: Measurement) -> Iterator[str]:
    """One case's table, in rows a second."""
    with_numpy = any(t.numpy for t in m.timings)
    ok = min(t.share_ok for t in m.timings)
    yield title(m) + (f" ({math.floor(1000 * ok) / 10} % of rows ok)" if ok < 1 else "")
    heading = f"{'batch rows':>13}{'threads':>9}{'rows/s':>15}{'streaming limit':>17}{'share':>7}"
    yield heading + f"{'NumPy, 1 thread':>17}" * with_numpy
    for t in m.timings:
        line = f"{t.rows:>13,}{t.threads:>9}{figure_of(t.kernel):>15}{figure_of(t.streaming_limit):>17}"
        yield f"{line}{100 * t.kernel / t.streaming_limit:>5.0f} %" + (f"{figure_of(t.numpy):>17}" if t.numpy else "")
    ours = m.timings[-1].kernel
    for peer in m.peers:
        if peer.rate is None:
            yield f"  {peer.name:<20}not timed: {peer.note}"
        else:
            times = f"last line is {figure_of(ours / peer.rate)} times that"
            yield f"  {peer.name:<20}{figure_of(peer.rate):>15}  {times} ({peer.note}; within {peer.difference:.2%})"


JOB_HEADING = f"{'whole job':<30}{'rows':>12}{'seconds':>9}{'rows/s':>14}   beside"


def job_line(job: JobTiming) -> str:
    line = f"{job.name:<30}{job.rows:>12,}{figure_of(job.seconds):>9}{figure_of(job.rows / job.seconds):>14}"
    return f"{line}   {job.seconds / job.beside_seconds:.2f} times as long as {job.beside}"


def as_json(measurements: Sequence[Measurement], jobs: Sequence[JobTiming]) -> str:
    cases = [asdict(each) for each in measurements]
    whole = {"format": FORMAT, "hardware": machine.hardware(), "versions": machine.versions(), "cases": cases}
    return json.dumps(whole | ({"jobs": list(map(asdict, jobs))} if jobs else {}), indent=2) + "\n"


def _panel(axes: "Axes", m: Measurement) -> None:
    for k, threads in enumerate(sorted({t.threads for t in m.timings})):
        timings = [t for t in m.timings if t.threads == threads]
        rows, words = [t.rows for t in timings], f"{threads} thread{'s' * (threads > 1)}"
        colour = COLOURS[k % 6]
        axes.plot(rows, [t.kernel for t in timings], "o-", color=colour, markersize=4, label=f"rcbatch, {words}")
        limits = [t.streaming_limit for t in timings]
        axes.plot(rows, limits, "_--", color=colour, linewidth=1, label=f"streaming limit, {words}")
    if numpy := {t.rows: t.numpy for t in m.timings if t.numpy}:
        axes.plot(list(numpy), list(numpy.values()), "s-", color="black", markersize=3, linewidth=1, label="NumPy")
    for peer in m.peers:
        if peer.rate:
            dashes = (":", "-.", (0, (6, 2)), (0, (3, 1, 1, 1, 1, 1)))[list(PEERS).index(peer.name)]
            axes.axhline(peer.rate, color="#666666", linestyle=dashes, linewidth=1.2, label=peer.name)
    axes.set(xscale="log", yscale="log", xlabel="rows in a batch")
    axes.set_title(title(m), fontsize=10, loc="left")
    axes.minorticks_off()


def _short(value: float, _: object) -> str:
    unit, suffix = next(each for each in ((1e9, " G"), (1e6, " M"), (1e3, " k"), (0, "")) if value >= each[0])
    return f"{value / (unit or 1):g}{suffix}"


def _grid(panels: int) -> tuple[int, int]:
    columns = min(panels, 3 if panels <= 12 else 5)
    return math.ceil(panels / max(columns, 1)), columns


def chart_size(panels: int, with_jobs: bool) -> tuple[float, float]:
    rows, columns = _grid(panels)
    return max(3.5 * columns, 9.5), 3.2 * (rows + with_jobs) + 1.2


def draw(figure: "Figure", measurements: Sequence[Measurement], jobs: Sequence[JobTiming]) -> None:
    if measurements and jobs:
        parts = figure.add_gridspec(2, height_ratios=[_grid(len(measurements))[0] + 0.3, 1])
        _kernels(figure.add_subfigure(parts[0]), measurements)
        _jobs(figure.add_subfigure(parts[1]).subplots(), jobs)
    elif jobs:
        _jobs(figure.subplots(), jobs)
    else:
        _kernels(figure, measurements)
    figure.suptitle("\n".join(machine.in_words()), fontsize=7, color="#555555")


def _jobs(axes: "Axes", jobs: Sequence[JobTiming]) -> None:
    """Two bars for each job. They start at zero, so the scale is each job's own."""
    for k, job in enumerate(jobs):
        longest = max(job.seconds, job.beside_seconds)
        bars = axes.barh(
            [k - 0.19, k + 0.19],
            [job.seconds / longest, job.beside_seconds / longest],
            0.36,
            color=[COLOURS[0], "#bbbbbb"],
        )
        words = [f"{figure_of(job.seconds)} s", f"{figure_of(job.beside_seconds)} s, {job.beside}"]
        axes.bar_label(bars, words, padding=3, fontsize=9)
    axes.set_yticks(range(len(jobs)), [f"{job.name}\n{job.rows:,} rows" for job in jobs], fontsize=9)
    axes.set(xlim=(0, 1.3), xticks=[], ylim=(len(jobs) - 0.5, -0.5))
    axes.set_title("Whole jobs, each on a scale of its own", fontsize=10, loc="left")
    axes.grid(False)
    axes.spines["bottom"].set_visible(False)


def _kernels(figure: "Figure | SubFigure", measurements: Sequence[Measurement]) -> None:
    """A panel for each case, all on one scale of rows a second."""
    grid = figure.subplots(*_grid(len(measurements)), sharey=True, squeeze=False)
    legend: dict[str, Artist] = {}
    for axes, m in zip(grid.flat, measurements, strict=False):
        _panel(axes, m)
        handles, labels = axes.get_legend_handles_labels()
        legend |= dict(zip(labels, handles, strict=True))
    for axes in grid.flat[len(measurements) :]:
        axes.remove()
    for axes in grid.flat[: len(measurements)]:
        axes.xaxis.set_major_formatter(_short)
        axes.yaxis.set_major_formatter(_short)
    for axes in grid[:, 0]:
        axes.set_ylabel("rows per second")
    figure.legend(handles=list(legend.values()), loc="outside lower center", ncols=4, fontsize=9, handlelength=3)
