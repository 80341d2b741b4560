"""Pictures of a study's result: a Pareto front, and a result over one or two parameters."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import polars as pl

from rcbatch.errors import InputError
from rcbatch.figures import COLOURS, Style, figure_file
from rcbatch.messages import count, excerpt, note
from rcbatch.plots.results import ResultFile, worded

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis
    from matplotlib.collections import Collection
    from matplotlib.figure import Figure
    from matplotlib.lines import Line2D

MOST_LINES = 24
MOST_LABELS = 20
_LABELS = 6
_MARKED = 60
_DASHES = ("-", "--", ":")


class Points(NamedTuple):
    """Columns named after their role (x, y, z, by, low, high), and the label of each."""

    frame: pl.DataFrame
    labels: dict[str, str]

    def lines(self) -> list[pl.DataFrame]:
        if "by" not in self.labels:
            return [self.frame]
        if (lines := self.frame["by"].n_unique()) > MOST_LINES:
            raise InputError(f"--by would give {lines:,} lines, and {MOST_LINES} is the most; choose with --where")
        frame = self.frame.sort("by", maintain_order=True) if self.frame["by"].dtype.is_numeric() else self.frame
        return frame.partition_by("by", maintain_order=True)


def draw_pareto(
    source: str,
    output: str,
    x: str,
    y: str,
    z: str | None,
    by: str | None,
    where: Sequence[str],
    title: str | None,
    label: Sequence[str],
    mark: str | None,
) -> None:
    """Two objectives as dots, which are joined if they run one way as a front does; three as coloured dots."""
    with figure_file(output) as figure:
        if mark is not None and not label:
            raise InputError("--mark chooses the designs to label; say with --label which columns to show")
        shown = {f"label {name}": name for name in label}
        points = _read(ResultFile(source, where), {"x": x, "y": y, "z": z, "by": by} | shown, log=False, mark=mark)
        axes, frame = _axes(figure, points, title), points.frame
        if shown:
            _label(axes, points, shown)
        if z is not None:
            size = 28 if frame.height < 500 else 8
            dots = axes.scatter(frame["x"], frame["y"], s=size, c=frame["z"], lw=0, rasterized=frame.height > 5000)
            figure.colorbar(dots, label=points.labels["z"])
            return
        lines, handles = points.lines(), []
        for k, line in enumerate(each.sort("x", "y") for each in lines):
            steps = np.diff(line["y"].to_numpy())
            style: Style = _style(k) | ({} if (steps <= 0).all() or (steps >= 0).all() else {"linestyle": "none"})
            handles += axes.plot(line["x"], line["y"], marker="o", ms=4, lw=1, rasterized=line.height > 5000, **style)
        _legend(figure, points, lines, handles)


def _label(axes: "Axes", points: Points, shown: dict[str, str]) -> None:
    """Ring the marked designs, or else a few along each front, and write their columns beside them."""
    frame = points.frame
    low, high = frame.select("x", "y").min().to_numpy(), frame.select("x", "y").max().to_numpy()

    def places(rows: pl.DataFrame) -> np.ndarray:
        return np.asarray((rows.select("x", "y").to_numpy() - low) / np.where(high > low, high - low, 1))

    if "mark" in frame.columns:
        chosen = frame.filter("mark")
        if not 0 < chosen.height <= MOST_LABELS:
            raise InputError(f"--mark must choose from 1 to {MOST_LABELS} designs, but chooses {chosen.height:,}")
    else:
        lines = [each.sort("x", "y") for each in points.lines()]
        chosen = pl.concat(each[_spaced(places(each), max(_LABELS // len(lines), 2))] for each in lines)
    axes.scatter(chosen["x"], chosen["y"], s=70, facecolors="none", edgecolors="black", linewidths=0.9, zorder=3)
    axes.margins(0.08)
    # Each label goes to the right of its design and, if it would cover the one below, far enough above that.
    rises = frame.height > 1 and frame.select(pl.corr("x", "y")).item() > 0
    chosen, taken = chosen.sort("y", descending=rises), -np.inf
    for row, place in zip(chosen.rows(named=True), places(chosen), strict=True):
        height = 1 - place[1] if rises else place[1]
        taken = max(height + 0.04, taken + 0.05)
        axes.annotate(
            ", ".join(f"{excerpt(name, 20)} = {worded(row[role])}" for role, name in shown.items()),
            (row["x"], row["y"]),
            ((0.08 + place[0]) / 1.16 + 0.04, (0.08 + (1 - taken if rises else taken)) / 1.16),
            textcoords="axes fraction",
            fontsize=8,
            va="center",
            arrowprops={"arrowstyle": "-", "color": "0.5", "linewidth": 0.6, "relpos": (0, 0.5), "shrinkB": 5},
        )


def _spaced(places: np.ndarray, most: int) -> np.ndarray:
    """The rows at both ends of a line, and those nearest to even steps along it."""
    along = np.append(0, np.hypot(*np.diff(places, axis=0).T).cumsum())
    return np.unique(np.abs(along - np.linspace(0, along[-1], most)[:, None]).argmin(axis=1))


def draw_sweep(
    source: str,
    output: str,
    x: str,
    y: str,
    z: str | None,
    by: str | None,
    where: Sequence[str],
    log: bool,
    title: str | None,
) -> None:
    with figure_file(output) as figure:
        points = _read(ResultFile(source, where), {"x": x, "y": y, "z": z, "by": by}, log, gaps=True)
        axes = _axes(figure, points, title)
        parameters = [role for role in ("x", "by" if z is None else "y") if role in points.labels]
        if points.frame.select(parameters).is_duplicated().any():
            same = " and ".join(points.labels[role] for role in parameters)
            advice = "--by or --where" if z is by is None else "--where"
            raise InputError(f"several rows of {source} have the same {same}; tell them apart with {advice}")
        (_lines if z is None else _map)(figure, axes, points, log)


def _lines(figure: "Figure", axes: "Axes", points: Points, log: bool) -> None:
    lines, handles = points.lines(), []
    for k, line in enumerate(each.sort("x") for each in lines):
        style, x = _style(k), line["x"].to_numpy()
        handles += axes.plot(x, line["y"].to_numpy(), marker="o" if line.height <= _MARKED else "", ms=4, **style)
        if "low" in line.columns:
            axes.fill_between(x, line["low"].to_numpy(), line["high"].to_numpy(), color=style["color"], alpha=0.2, lw=0)
    if log:
        axes.set_yscale("log")
        _plain_ticks(axes.yaxis)
    _legend(figure, points, lines, handles)


def _map(figure: "Figure", axes: "Axes", points: Points, log: bool) -> None:
    """A cell for each combination, blank where there is no result; dots if the rows are no grid."""
    x, y, z = (points.frame[role].to_numpy() for role in "xyz")
    (xs, columns), (ys, rows) = np.unique(x, return_inverse=True), np.unique(y, return_inverse=True)
    drawn: Collection
    norm = "log" if log else "linear"
    if min(len(xs), len(ys)) < 2 or len(xs) * len(ys) > 10 * len(z):
        drawn = axes.scatter(x, y, s=12, c=z, norm=norm, lw=0, rasterized=len(z) > 5000)
    else:
        cells = np.full((len(ys), len(xs)), np.nan)
        cells[rows, columns] = z
        axes.grid(False)
        drawn = axes.pcolormesh(xs, ys, cells, norm=norm, shading="nearest", rasterized=True)
        if min(cells.shape) >= 5 and np.nanmin(z) < np.nanmax(z) and not log:
            axes.clabel(axes.contour(xs, ys, cells, colors="white", linewidths=0.7), fontsize=8, fmt="%g")
    bar = figure.colorbar(drawn, label=points.labels["z"])
    if log:
        _plain_ticks(bar.ax.yaxis)


def _plain_ticks(axis: "Axis") -> None:
    """Matplotlib labels a logarithmic axis in mathtext, which is switched off."""
    low, high = axis.get_view_interval()
    named = "123456789" if high < 10 * low else "125" if high < 200 * low else ""
    axis.set_major_formatter(lambda value, _: f"{value:g}")
    axis.set_minor_formatter(lambda value, _: f"{value:g}" if f"{value:e}"[0] in named else "")


def _style(k: int) -> Style:
    return {"color": COLOURS[k % len(COLOURS)], "linestyle": _DASHES[k // len(COLOURS)]}


def _axes(figure: "Figure", points: Points, title: str | None) -> "Axes":
    return figure.add_subplot(xlabel=points.labels["x"], ylabel=points.labels["y"], title=excerpt(title or "", 80))


def _legend(figure: "Figure", points: Points, lines: list[pl.DataFrame], handles: list["Line2D"]) -> None:
    if "by" in points.labels:
        names = [worded(line["by"][0]) for line in lines]
        figure.legend(handles, names, title=points.labels["by"], loc="outside right upper", ncols=1 + len(names) // 17)


def _read(
    file: ResultFile, names: dict[str, str | None], log: bool, gaps: bool = False, mark: str | None = None
) -> Points:
    """The rows to draw. With `gaps`, those without a result stay, so that no line is drawn across them."""
    if names["z"] is not None and names["by"] is not None:
        raise InputError("give either --z or --by")
    headers = {role: file.header(name) for role, name in names.items() if name is not None}
    labels = {role: file.label(header) for role, header in headers.items()}
    numbers = {role: headers.pop(role) for role in "xyz" if role in headers}
    interval = {end: f"{numbers['y']}_{end}" for end in ("low", "high")}
    if all(header in file.table.schema for header in interval.values()):
        numbers |= interval
    return Points(_drawable(file.rows(numbers, headers, mark), labels, log, gaps), labels)


def _drawable(frame: pl.DataFrame, labels: dict[str, str], log: bool, gaps: bool) -> pl.DataFrame:
    numbers = [role for role in "xyz" if role in labels]
    for role in numbers:
        positive = log and role == numbers[-1]
        usable = pl.col(role).is_between(0 if positive else -1e300, 1e300, closed="none")
        frame = frame.with_columns(pl.when(usable).then(pl.col(role)))
        if frame[role].null_count() == frame.height:
            raise InputError(f"{labels[role]} has no {'positive ' * positive}numbers to draw")
    whole = frame.drop_nulls(numbers)
    if not whole.height:
        raise InputError(f"no row has numbers in all of {', '.join(labels[role] for role in numbers)}")
    if whole.height < frame.height:
        note(f"left out {count(frame.height - whole.height)} without a {'positive ' * log}number to draw")
    return frame.drop_nulls(numbers[:-1]) if gaps else whole
