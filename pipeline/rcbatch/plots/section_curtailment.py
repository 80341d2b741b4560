"""The moment that a simple beam's bars provide as they are bent up, over the moment that its load requires."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from rcbatch.plots.section_marks import ALARM, emphasis, shared_legend
from rcbatch.plots.section_scale import Scale
from rcbatch.plots.section_survey import Specimen
from rcbatch.plots.section_words import description

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_STATIONS = 2001


def curtailment(figure: "Figure", specimens: Sequence[Specimen], scale: Scale) -> None:
    """A chart for each beam, from a support to mid-span."""
    across = min(len(specimens), 2)
    down = math.ceil(len(specimens) / across)
    figure.set_size_inches(max(5.2 * across, 6.5) + 2.2, max(3.5 * down, 4.2) + 0.5)
    figure.suptitle("Required and provided moment, at the allowable steel stress")
    for k, specimen in enumerate(specimens):
        _chart(figure.add_subplot(down, across, k + 1), specimen, scale)
    shared_legend(figure, fontsize="small")


def _chart(axes: "Axes", specimen: Specimen, scale: Scale) -> None:
    job = specimen.jobs[0]
    beam, half = job.run(), job.get("span") / 2
    feet = [float(at) for name, at in beam.arrays.items() if name.startswith("x_rise") and np.isfinite(at)]
    stations = np.unique(np.minimum([*np.linspace(0, half, _STATIONS), *feet, *np.nextafter(feet, np.inf)], half))
    r, x = job.run(station=stations), scale.of(stations, "length")
    required, provided = scale.of(r.M_station, "moment"), scale.of(r.M_station_provided, "moment")
    per_bar = float(scale.of(beam.M_provided, "moment")) / job.get("bar_count")

    axes.fill_between(x, 0, required, color="C0", alpha=0.12, linewidth=0)
    axes.plot(x, required, color="C0", label="required")
    axes.plot(x, per_bar * np.ceil(required / per_bar), "--", color="0.45", linewidth=0.9, label="fewest whole bars")
    axes.plot(x, provided, color="C2", linewidth=2, label="provided")
    if (short := required > provided).any():
        axes.fill_between(x, provided, required, where=short, color=ALARM, zorder=3, label="too few bars")
        worst = (required / np.maximum(provided, 1e-6 * per_bar)).argmax()
        axes.plot(x[worst], required[worst], "o", color=ALARM, markersize=14, markerfacecolor="none", clip_on=False)
    if feet:
        at = np.searchsorted(stations, feet)
        axes.plot(x[at], provided[at], "^", color="C2", zorder=4, clip_on=False, label="bars leave the bottom")

    facts = f"bending {beam.bending_utilisation:.2f}, shear {beam.shear_utilisation:.2f}".replace("inf", "∞")
    bars = f"{beam.bars_bent:.3g} of {job.get('bar_count'):g} bars bent up"
    axes.set_title(f"{description(specimen, scale)}\n{facts}; {bars}", fontsize="small", **emphasis(specimen))
    axes.set(xlabel=scale.title("Distance from the support", "length"), ylabel=scale.title("M", "moment"))
    axes.set(xlim=(0, x[-1]), ylim=(0, None))
