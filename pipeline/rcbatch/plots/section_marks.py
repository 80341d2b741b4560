"""The colours and marks that the pictures of sections share."""

from typing import TYPE_CHECKING

import numpy as np

from rcbatch.figures import Style
from rcbatch.plots.section_survey import Tally

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

COMPRESSION, TENSION, STEEL, ALARM = "C0", "C1", "0.15", "#C00000"

_CROWD = 60
_RASTER_FROM = 5000


def emphasis(*tallies: Tally) -> Style:
    """For a text about these rows: it stands out if one fails or was refused."""
    return {"color": ALARM, "fontweight": "bold"} if any(each.failing or each.refusals for each in tallies) else {}


def shared_legend(figure: "Figure", **style: str) -> None:
    """One legend beside all the charts, with each of their labels once."""
    keys = {label: mark for axes in figure.axes for mark, label in zip(*axes.get_legend_handles_labels(), strict=True)}
    figure.legend(keys.values(), keys, loc="outside right center", **style)


def mark_loads(axes: "Axes", x: np.ndarray, y: np.ndarray, fails: np.ndarray, colour: str) -> dict[str, Style]:
    """Draw loads in their section's colour, the failing ones on top in a red ring. Returns the legend's keys."""
    placed = np.isfinite(x) & np.isfinite(y)
    safe, failing, keys = placed & ~fails, placed & fails, dict[str, Style]()
    load: Style = {"marker": "D", "linestyle": ""}
    ring: Style = {"marker": "o", "linestyle": "", "color": ALARM, "markerfacecolor": "none", "markeredgewidth": 1.6}
    for rows, layer in ((safe, 3), (failing, 5)):
        if number := np.count_nonzero(rows):
            size = 5.5 if number < _CROWD else 2
            common: Style = {"zorder": layer, "rasterized": number > _RASTER_FROM}
            keys["load"] = load
            axes.plot(x[rows], y[rows], color=colour, markersize=size, **load | common)
            if rows is failing:
                keys["load that fails"] = ring | {"markersize": 12}
                axes.plot(x[rows], y[rows], markersize=2.4 * size, **ring | common)
    return keys
