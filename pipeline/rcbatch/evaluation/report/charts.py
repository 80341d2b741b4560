"""The charts. Each has a panel for every method that it has something to show of, all to one scale."""

from collections.abc import Mapping, Sequence
from typing import Literal

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from rcbatch.evaluation.report.sampling import Points
from rcbatch.evaluation.report.scales import Scale
from rcbatch.evaluation.report.sheet import Sheet
from rcbatch.figures import COLOURS

# Each colour has its own shape, for print in grey.
_COLOURS = (*COLOURS[:5], "#333333")
_MARKERS = "o^sDvP"
_UNSAFE, _BARS = "#f9e9e6", "#6aa6cf"
_RATIO = "Measured / predicted"
_TREND_FROM = 40


def _line(style: Literal["-", "--", ":"], label: str) -> Line2D:
    return Line2D([], [], color="k", linestyle=style, label=label)


def _shade() -> Patch:
    return Patch(color=_UNSAFE, label="unsafe side")


def _marks(groups: Sequence[str]) -> list[Artist]:
    return [
        Line2D([], [], linestyle="", marker=marker, color=colour, markersize=4.5, markeredgewidth=0, label=name)
        for name, marker, colour in zip(groups or ["test"], _MARKERS, _COLOURS, strict=False)
    ]


def _dots(axes: Axes, x: np.ndarray, y: np.ndarray, group: np.ndarray) -> None:
    size, alpha = (4.2, 0.8) if len(x) <= 60 else (2.9, 0.6) if len(x) <= 400 else (2.0, 0.5)
    for k in np.unique(group):
        own = group == k
        axes.plot(x[own], y[own], _MARKERS[k], color=_COLOURS[k], markersize=size, markeredgewidth=0, alpha=alpha)


def _ratio_scale(ratios: list[np.ndarray]) -> Scale:
    return Scale.of([(0.9, 1.1), *ratios], log_from=5)._replace(anchor=1.0)


def _unsafe_range(scale: Scale, unsafe: str) -> tuple[float, float]:
    return float(scale.place(1.0)), scale.low if unsafe == "below" else scale.high


def agreement(methods: list[Points], groups: Sequence[str], what: str, unsafe: str) -> Figure:
    """Measured against predicted. `what` they are ends the labels of the axes."""
    key = [*_marks(groups), _line("-", "equality"), _line("--", "median ratio"), _shade()]
    sheet = Sheet([each.label for each in methods], key, 1.0)
    scale = Scale.of((array for each in methods for array in (each.measured, each.predicted)), log_from=15)
    ends = np.array([scale.low, scale.high])
    for axes, each in zip(sheet.panels, methods, strict=True):
        axes.fill_between(ends, ends, scale.low if unsafe == "below" else scale.high, color=_UNSAFE, linewidth=0)
        _dots(axes, scale.place(each.predicted), scale.place(each.measured), each.group)
        median = np.median(each.ratios)
        axes.plot(ends, ends, "k-", ends, ends + np.log10(median) if scale.log else ends * median, "k--")
    return sheet.finish(scale, f"Predicted {what}", scale, f"Measured {what}")


def distribution(methods: list[Points], unsafe: str) -> Figure:
    """Histograms of all the ratios, with the median and the 5 % and 95 % fractiles."""
    key = [_line("-", "ratio of 1"), _line("--", "median"), _line(":", "5 % and 95 %"), _shade()]
    sheet = Sheet([each.label for each in methods], key, 0.7)
    scale = _ratio_scale([each.ratio for each in methods])
    bins = int(np.clip(2.5 * np.sqrt(max(len(each.ratios) for each in methods)), 10, 60))
    step, one = (scale.high - scale.low) / bins, scale.place(1.0)
    # A ratio of 1 is an edge, so that no bar is both safe and unsafe.
    edges = one + step * np.arange(np.floor((scale.low - one) / step), np.ceil((scale.high - one) / step) + 1)
    scale = scale._replace(low=edges[0], high=edges[-1])
    counts = [np.histogram(scale.place(each.ratios), len(edges) - 1, (scale.low, scale.high))[0] for each in methods]
    shares = [100 * each / each.sum() for each in counts]
    heights = Scale(0.0, 1.08 * max(each.max() for each in shares), False)
    for axes, each, share in zip(sheet.panels, methods, shares, strict=True):
        axes.axvspan(*_unsafe_range(scale, unsafe), color=_UNSAFE, linewidth=0)
        axes.stairs(share, edges, fill=True, color=_BARS)
        marks = scale.place(np.array([1.0, *np.quantile(each.ratios, (0.5, 0.05, 0.95))]))
        axes.vlines(marks, 0, heights.high, colors="k", linestyles=["-", "--", ":", ":"])  # type: ignore[arg-type]
    return sheet.finish(scale, _RATIO, heights, "Share of tests [%]")


def by_group(methods: Mapping[str, np.ndarray], groups: Sequence[str], unsafe: str) -> Figure:
    """Each method's array has a row for each group: its 5 % fractile, median and 95 % fractile."""
    median = Line2D([], [], linestyle="", marker="o", color=_COLOURS[0], markersize=3.5, label="median")
    spread = Line2D([], [], color=_BARS, linewidth=2, label="5 % to 95 %")
    sheet = Sheet(list(methods), [median, spread, _line("-", "ratio of 1"), _shade()], 0.0, groups)
    scale, lines = _ratio_scale(list(methods.values())), np.arange(len(groups))
    for axes, fractiles in zip(sheet.panels, methods.values(), strict=True):
        low, middle, high = scale.place(fractiles).T
        axes.axvspan(*_unsafe_range(scale, unsafe), color=_UNSAFE, linewidth=0)
        axes.axvline(float(scale.place(1.0)), color="k")
        axes.hlines(lines, low, high, color=_BARS, linewidth=2)
        axes.plot(middle, lines, "o", color=_COLOURS[0], markersize=3.5)
    return sheet.finish(scale, _RATIO)


def _medians(x: np.ndarray, y: np.ndarray) -> tuple[list[float], list[float]]:
    """Of x and y in up to six classes of x with about equal counts. Equal values of x share a class."""
    known = np.isfinite(x)
    x, y = x[known], y[known]
    if len(x) < _TREND_FROM:
        return [], []
    classes = np.searchsorted(np.quantile(x, np.linspace(0, 1, min(len(x) // 20, 6) + 1)[1:-1]), x)
    members = [own for k in np.unique(classes) if (own := classes == k).sum() >= 5]
    return [np.median(x[own]) for own in members], [np.median(y[own]) for own in members]


def trend(methods: list[Points], groups: Sequence[str], label: str, unsafe: str, axis: str) -> Figure:
    """The ratio against a parameter that all the methods have. `axis` is its label in words."""
    ratios = _ratio_scale([each.ratio for each in methods])
    scale = Scale.of((each.parameters[label] for each in methods), log_from=10)
    places = [(scale.place(each.parameters[label]), ratios.place(each.ratio)) for each in methods]
    medians = [_medians(x, y) for x, y in places]
    classes = [_line("--", "median of classes")] * any(len(x) > 1 for x, _ in medians)
    key = [*_marks(groups), _line("-", "ratio of 1"), *classes, _shade()]
    sheet = Sheet([each.label for each in methods], key, 0.8)
    for axes, each, (x, y), line in zip(sheet.panels, methods, places, medians, strict=True):
        axes.axhspan(*_unsafe_range(ratios, unsafe), color=_UNSAFE, linewidth=0)
        axes.axhline(float(ratios.place(1.0)), color="k")
        _dots(axes, x, y, each.group)
        axes.plot(*line, "k--", linewidth=1.0)
    return sheet.finish(scale, axis, ratios, _RATIO)
