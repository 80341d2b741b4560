"""A section of any shape in plan, with its inclined axis and the stress in each bar. Compression is positive."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from rcbatch.figures import COLOURS, Style
from rcbatch.plots.section_marks import COMPRESSION, STEEL
from rcbatch.plots.section_rows import Job
from rcbatch.plots.section_scale import Scale, figures
from rckernels.interface import section_shape, section_state

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_INCHES = 4.4
"""About the length of a panel's longer side."""
_CROWD, _APART = 40, 0.5
"""With more bars than this, those that get a number are so many inches apart."""
_SIDES = np.array([(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (1, -1), (-1, 1), (-1, -1)])
_BACKING = {"facecolor": "white", "alpha": 0.8, "linewidth": 0, "pad": 0.6}


def inclined_states(figure: "Figure", jobs: Sequence[Job], scale: Scale) -> None:
    """A panel for each job of `stress` or `check`, side by side unless the section is wide."""
    shape = section_shape(jobs[0].inputs)
    rings, bars = [scale.of(ring, "length") for ring in shape.rings], scale.of(shape.bars[:, :2], "length")
    radii = scale.of(np.sqrt(shape.bars[:, 2] / np.pi), "length")
    size = np.ptp(rings[0], axis=0)
    margin = 0.14 * size.max()
    low, high = rings[0].min(axis=0) - margin, rings[0].max(axis=0) + margin
    wide = size[0] > 1.8 * size[1]
    inch = (high - low).max() / (_INCHES * (1.9 if wide else 1.5 if size[1] > 1.8 * size[0] else 1))
    across, down = (1, len(jobs)) if wide else (len(jobs), 1)
    width, height = (high - low) / inch
    figure.set_size_inches(max(across * (max(width, _INCHES) + 1.9), 7.5), down * (height + 1.6) + 1.0)
    for axes, job in zip(figure.subplots(down, across, squeeze=False).flat, jobs, strict=True):
        state = section_state(job.method, job.inputs)
        axes.set_title(_caption(job, scale), fontsize="medium")
        axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
        axes.set(xlabel=scale.title("x from the centroid", "length"), ylabel=scale.title("y", "length"))
        axes.grid(False)
        slope = np.array([state.per_x, state.per_y]) / scale.of(1.0, "length")
        _concrete(axes, rings, state.centre, slope)
        stresses = scale.of(-state.bar_stresses, "stress")
        if len(bars):
            _bars(axes, bars, np.maximum(radii, 0.04 * inch), stresses, scale)
            _write_stresses(axes, bars / inch, radii / inch, stresses, inch)
        _load_arrow(axes, job, 0.2 * size.max())
        if axes.get_legend_handles_labels()[0]:
            below = (0.5, -0.5 / height)
            axes.legend(loc="upper center", bbox_to_anchor=below, ncols=3, fontsize="small", columnspacing=1)


def _caption(job: Job, scale: Scale) -> str:
    r, load = job.run(), job.load
    if job.method.analysis == "stress":
        state, fact = f"In service, {r.text('regime')}", f"concrete up to {scale.text(r.sigma_c, 'stress')}"
    elif 0 < r.utilisation < np.inf:
        state, load = f"At failure by {job.method.name}, mode {r.text('mode')}", load / r.utilisation
        fact = f"the load times {figures(1 / float(r.utilisation))}"
    else:
        state, fact = f"No failure state by {job.method.name}", "nothing resists the load" if load.any() else "no load"
    N, M, M_lat = (scale.text(*each) for each in zip(load, ("force", "moment", "moment"), strict=True))
    return f"{state}: {fact}\nN = {N}, M = {M}, M_lat = {M_lat}"


def _concrete(axes: "Axes", rings: Sequence[np.ndarray], centre: float, slope: np.ndarray) -> None:
    """The outline, and the part of it where the plane `centre` + `slope` · (x, y) is positive."""
    from matplotlib.patches import PathPatch, Polygon
    from matplotlib.path import Path

    outline = Path.make_compound_path(*(Path(ring, closed=True) for ring in rings))
    concrete = axes.add_patch(PathPatch(outline, facecolor="0.92", edgecolor="0.3"))
    corners = centre + rings[0] @ slope
    if not corners.max() > 0:
        return
    tint: Style = {"facecolor": COMPRESSION, "alpha": 0.3, "linewidth": 0, "label": "compressed"}
    if corners.min() >= 0:
        axes.add_patch(PathPatch(outline, **tint))
        return
    steepness, far = np.hypot(*slope), 4 * np.abs(rings[0]).max()
    up = slope / steepness
    foot, along = -centre / steepness * up, far * np.array([-up[1], up[0]])
    ends = np.array([foot - along, foot + along])
    axes.add_patch(Polygon([*ends, *(ends[::-1] + far * up)], **tint)).set_clip_path(concrete)
    axes.plot(*ends.T, color="0.25", linestyle="-.", linewidth=1, label="neutral axis")


def _bars(axes: "Axes", places: np.ndarray, radii: np.ndarray, stresses: np.ndarray, scale: Scale) -> None:
    from matplotlib.collections import PatchCollection
    from matplotlib.colors import LinearSegmentedColormap, Normalize
    from matplotlib.patches import Circle

    largest = np.abs(stresses).max() or 1.0
    colours = LinearSegmentedColormap.from_list("stress", [COLOURS[1], "white", COLOURS[0]])
    circles = [Circle(place, radius) for place, radius in zip(places, radii, strict=True)]
    bars = PatchCollection(circles, cmap=colours, norm=Normalize(-largest, largest), zorder=3)
    bars.set(array=stresses, edgecolor=STEEL, linewidth=0.6)
    axes.add_collection(bars)
    title = scale.title("Steel stress", "stress") + ", compression +"
    axes.figure.colorbar(bars, ax=axes, label=title, shrink=0.8, aspect=30)


def _write_stresses(axes: "Axes", places: np.ndarray, radii: np.ndarray, stresses: np.ndarray, inch: float) -> None:
    """A number beside each bar where there is room, the extremes first. Places and radii are in inches of paper."""
    radii = np.maximum(radii, 0.04)
    centres, halves = places, np.column_stack([radii, radii])  # the boxes that are taken
    written: list[int] = []
    extremes = [int(stresses.argmin()), int(stresses.argmax())]
    for k in dict.fromkeys([*extremes, *np.argsort(-np.abs(stresses), kind="stable")]):
        if len(places) > _CROWD and k not in extremes and np.hypot(*(places[written] - places[k]).T).min() < _APART:
            continue
        text = figures(stresses[k])
        half = np.array([0.036 * len(text) + 0.015, 0.065])
        outwards = _SIDES @ (places[k] / np.abs(places).max(axis=0).clip(1e-9)) / np.abs(_SIDES).sum(axis=1)
        spots = places[k] + _SIDES[np.argsort(-outwards, kind="stable")] * (radii[k] + half + 0.015)
        free = [spot for spot in spots if not (np.abs(centres - spot) < halves + half).all(axis=1).any()]
        if free or k in extremes:
            spot = free[0] if free else spots[0]
            written.append(k)
            centres, halves = np.vstack([centres, spot]), np.vstack([halves, half])
            axes.annotate(text, places[k] * inch, spot * inch, ha="center", va="center", fontsize=8, bbox=_BACKING)


def _load_arrow(axes: "Axes", job: Job, length: float) -> None:
    """From the centroid towards the side that the moments compress."""
    _, M, M_lat = job.load
    moments = np.array([M_lat, M])
    axes.plot(0, 0, "+", color="black")
    if moments.any():
        tip = length * moments / np.hypot(*moments)
        axes.annotate("", tip, (0, 0), arrowprops={"arrowstyle": "-|>", "color": "black", "shrinkA": 0, "shrinkB": 0})
        axes.plot([], [], color="black", marker=">", linewidth=1, label="side that the moments compress")
