"""The moments M and M_lat that a section carries at one N, with the loads that have just that N.

The contour is the line on which `check` gives a utilisation of 1, so a load lies outside it exactly if it fails. It is
traced from the least utilised point, since near its axial limits an unsymmetric section fails without any moment.
"""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from rcbatch.figures import Style
from rcbatch.plots.section_marks import ALARM, emphasis, mark_loads
from rcbatch.plots.section_rows import Job
from rcbatch.plots.section_scale import Scale
from rcbatch.plots.section_survey import Specimen
from rcbatch.plots.section_words import description
from rckernels.interface import section_shape

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_DIRECTIONS = 360
_MOMENTS = (1e-9, 1e9)
"""In kNm. Any contour lies between these."""


class Contour(NamedTuple):
    """Points are complex numbers, M_lat + i M."""

    line: np.ndarray
    """Empty if N is too large with any moments."""
    least: float
    """The least utilisation at this N."""


def _utilisation(job: Job, points: np.ndarray) -> np.ndarray:
    return np.nan_to_num(job.run(M_lat=points.real, M=points.imag).utilisation, nan=np.inf, posinf=np.inf)


def _least_utilised(job: Job) -> tuple[complex, float]:
    """By ever finer grids. At that point N acts within the section."""
    steps = np.linspace(-1, 1, 15)
    grid, centre = (steps + 1j * steps[:, None]).ravel(), 0j
    reach = abs(job.get("N", 0.0)) * np.abs(section_shape(job.inputs).rings[0]).max() / 1e3
    for k in range(24):
        points = centre + reach * 0.5**k * grid
        used = _utilisation(job, points)
        centre = points[used.argmin()]
    return centre, float(used.min())


def _edge(job: Job, centre: complex, directions: np.ndarray) -> np.ndarray:
    """Where each ray from the centre leaves the contour, by bisection."""
    inside, outside = (np.full(directions.shape, each) for each in _MOMENTS)
    for _ in range(32):
        middle = np.sqrt(inside * outside)
        carried = _utilisation(job, centre + middle * directions) <= 1
        inside, outside = np.where(carried, middle, inside), np.where(carried, outside, middle)
    return np.asarray(centre + inside * directions)


def contour_of(job: Job) -> Contour:
    """For a job of `check` that has no moments."""
    centre, least = _least_utilised(job)
    if least > 1:
        return Contour(np.empty(0, complex), least)
    circle = np.exp(2j * np.pi * (np.arange(_DIRECTIONS + 1) % _DIRECTIONS) / _DIRECTIONS)
    rough = _edge(job, centre, circle[:: _DIRECTIONS // 8])
    ellipse = circle.real * np.ptp(rough.real) + 1j * circle.imag * np.ptp(rough.imag)  # a wall's contour is slender
    return Contour(_edge(job, centre, ellipse / np.abs(ellipse)), least)


def contour(figure: "Figure", specimens: Sequence[Specimen], scale: Scale) -> None:
    """A chart for each section and N, the worst first."""
    across = len(specimens) if len(specimens) < 4 else math.ceil(len(specimens) / 2)
    down = math.ceil(len(specimens) / across)
    figure.set_size_inches(max(4.7 * across, 6) + 1.6, max(4.7 * down, 5.4) + 0.8)
    method, nominal = specimens[0].jobs[0].method.name, all(each.jobs[0].nominal for each in specimens)
    figure.suptitle(f"Moments at failure by {method}" + ": nominal, without φ and the cap on N" * nominal)
    keys: dict[str, Style] = {}
    for k, specimen in enumerate(specimens):
        axes = figure.add_subplot(down, across, k + 1)
        keys |= _chart(axes, specimen, scale)
    handles = [axes.plot([], [], **Style(color="C0") | style)[0] for style in keys.values()]
    figure.legend(handles, keys, loc="outside right center", fontsize="small")


def _chart(axes: "Axes", specimen: Specimen, scale: Scale) -> dict[str, Style]:
    job, keys = specimen.jobs[0], dict[str, Style]()
    N, (line, least) = job.get("N", 0.0), contour_of(job)
    title = f"N = {scale.text(N, 'force')}{' (tension)' * (N < 0)}\n{description(specimen, scale)}"
    axes.set_title(title, fontsize="small", **emphasis(specimen))
    axes.set_xlabel(scale.title("M_lat", "moment") + "\n+ compresses the right face, − the left")
    axes.set_ylabel(scale.title("M", "moment") + "\n+ compresses the top face, − the bottom")
    axes.axhline(0, color="0.3", linewidth=0.8)
    axes.axvline(0, color="0.3", linewidth=0.8)
    if line.size:
        x, y = scale.of(line.real, "moment"), scale.of(line.imag, "moment")
        axes.fill(x, y, color="C0", alpha=0.1, linewidth=0)
        axes.plot(x, y, color="C0", label="contour")
        keys["failure at this N"] = {}
    else:
        limit = f"{'squash load' if N > 0 else 'tensile strength'}, {scale.text(N / least, 'force')}"
        words = f"No contour: N is beyond the\n{limit}"
        box = {"facecolor": "white", "edgecolor": ALARM}
        axes.text(0.5, 0.3, words, transform=axes.transAxes, ha="center", va="center", color=ALARM, bbox=box)
    x, y = (scale.of(specimen.loads[name], "moment") for name in ("M_lat", "M"))
    keys |= mark_loads(axes, x, y, specimen.loads["fails"].to_numpy(), "C0")
    if specimen.worst and specimen.loads.height > 1:
        _, M, M_lat = specimen.worst.jobs[0].load
        x, y = scale.of([[0, M_lat], [0, M]], "moment")
        keys["to the worst load"] = {"linestyle": ":", "linewidth": 1}
        axes.plot(x, y, color="C0", **keys["to the worst load"])
    wide, high = (1.12 * np.abs(each).max() for each in (axes.dataLim.intervalx, axes.dataLim.intervaly))
    if not line.size or max(wide, high) < 4 * min(wide, high):  # one scale, unless the contour would be a sliver
        wide = high = max(wide, high) or 1.0
    axes.set(xlim=(-wide, wide), ylim=(-high, high))
    axes.set_box_aspect(1)
    return keys
