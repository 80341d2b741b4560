"""Curves of the chosen sections: interaction, moment-curvature, Herzog's deflection and Friedrich's capacity."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from rcbatch.errors import InputError
from rcbatch.figures import Style
from rcbatch.messages import note
from rcbatch.plots.section_marks import ALARM, emphasis, mark_loads, shared_legend
from rcbatch.plots.section_rows import Job
from rcbatch.plots.section_scale import Scale
from rcbatch.plots.section_survey import Specimen
from rcbatch.plots.section_words import description
from rckernels import interface as kernels
from rckernels.interface import ANY_STRENGTH, Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

SMOOTH = 401
"""The points on a curve, unless the user sets `points`."""

_MARKS: dict[str, Style] = {
    "balanced point": {"marker": "o", "markerfacecolor": "white"},
    "cracking": {"marker": "o", "markerfacecolor": "white"},
    "first yield": {"marker": "s", "markerfacecolor": "white"},
    "peak": {"marker": "^", "markerfacecolor": "white"},
    "failure": {"marker": "X", "markersize": 8},
}


class _Chart:
    """One line a section, in its own colour, with marks that the legend explains once."""

    def __init__(self, figure: "Figure", scale: Scale, title: str, x: tuple[str, str], y: tuple[str, str]) -> None:
        self.figure, self.axes, self.scale, self.dimensions = figure, figure.add_subplot(), scale, (x[1], y[1])
        self.axes.set(title=title, xlabel=scale.title(*x), ylabel=scale.title(*y))
        self.axes.axhline(0, color="0.3", linewidth=0.8)
        self.axes.axvline(0, color="0.3", linewidth=0.8)
        self.keys: dict[str, Style] = {}
        self.entries: dict[str, Style] = {}

    def line(self, k: int, x: ArrayLike, y: ArrayLike, style: Style) -> None:
        across, up = self.dimensions
        self.axes.plot(self.scale.of(x, across), self.scale.of(y, up), color=f"C{k}", **style)

    def curve(self, k: int, x: ArrayLike, y: ArrayLike, specimen: Specimen, *facts: str) -> None:
        """A section's own line, with its entry in the legend."""
        label = "\n".join([description(specimen, self.scale), *facts])
        self.entries[label] = emphasis(specimen)
        self.line(k, x, y, {"label": label})

    def mark(self, k: int, name: str, x: ArrayLike, y: ArrayLike) -> None:
        if np.isfinite(x) and np.isfinite(y):
            self.keys[name] = _MARKS[name] | {"linestyle": "", "zorder": 3}
            self.line(k, x, y, self.keys[name])

    def loads(self, k: int, specimen: Specimen, x: str, y: str) -> None:
        across, up = self.dimensions
        places = self.scale.of(specimen.loads[x], across), self.scale.of(specimen.loads[y], up)
        self.keys |= mark_loads(self.axes, *places, specimen.loads["fails"].to_numpy(), f"C{k}")

    def finish(self) -> None:
        for name, style in self.keys.items():
            self.axes.plot([], [], label=name, **Style(color="0.3") | style)
        legend = self.axes.legend(loc="upper left", bbox_to_anchor=(1.02, 1), borderaxespad=0, fontsize="small")
        for text in legend.get_texts():
            text.set(**self.entries.get(text.get_text(), {}))
        entries = [text.get_text().splitlines() for text in legend.get_texts()]
        width = 6.3 + 0.068 * max(len(line) for entry in entries for line in entry)
        self.figure.set_size_inches(max(8.5, width), max(5.2, 1.5 + sum(0.15 * len(each) + 0.06 for each in entries)))


def _smooth(job: Job) -> Result:
    return job.run(points=job.get("points", SMOOTH))


def interaction(figure: "Figure", specimens: Sequence[Specimen], scale: Scale) -> None:
    """N over M, with each section's loads and the ray of the worst. By `aci`, a dashed line is the diagram times φ."""
    title = f"Interaction diagram by {specimens[0].jobs[0].method.name}"
    chart = _Chart(figure, scale, title, ("Moment M", "moment"), ("Axial force N, compression positive", "force"))
    for k, specimen in enumerate(specimens):
        job = specimen.jobs[0]
        r = _smooth(job)
        chart.loads(k, specimen, "M", "N")
        if specimen.worst and (used := float(specimen.worst.jobs[0].run().arrays.get("utilisation", 0))) > 0:
            load, reach = specimen.worst.jobs[0], np.array([0, max(1, 1 / used)])
            chart.line(k, reach * load.moment, reach * load.get("N", 0.0), {"linestyle": ":", "linewidth": 1})
        chart.curve(k, r.M_u, r.N_u, specimen)
        chart.mark(k, "balanced point", r.M_balanced, r.N_balanced)
        if job.nominal and np.isfinite(r.phi).all():
            dashed: Style = {"linestyle": "--", "linewidth": 1}
            chart.keys["with φ and the cap on N"] = dashed
            chart.line(k, *_design_diagram(job, r), dashed)
    chart.finish()


def _design_diagram(job: Job, r: Result) -> tuple[np.ndarray, np.ndarray]:
    """Each nominal point, drawn in along its ray until it is used in full."""
    used = job.run(N=r.N_u, M=r.M_u, points=5).utilisation_phi
    return r.M_u / np.where(used > 0, used, 1), r.N_u / np.where(used > 0, used, 1)


def curvature(figure: "Figure", specimens: Sequence[Specimen], scale: Scale) -> None:
    """The moment over the curvature, with cracking, first yield, the peak and failure."""
    title = f"Moment-curvature line by {specimens[0].jobs[0].method.name}"
    chart = _Chart(figure, scale, title, ("Curvature κ", "curvature"), ("Moment M", "moment"))
    for k, specimen in enumerate(specimens):
        job = specimen.jobs[0]
        r = _smooth(job)
        facts = [f"N = {scale.text(job.get('N'), 'force')}"] if job.get("N", 0.0) else []
        if "ductility" in r.arrays:
            for name, state, M in (("cracking", "cr", "M_cr"), ("first yield", "y", "M_y"), ("peak", "peak", "M_u")):
                if f"kappa_{state}" in r.arrays:
                    chart.mark(k, name, r[f"kappa_{state}"], r[M])
            chart.mark(k, "failure", r.kappa_u, r.M_kappa[-1])
        chart.curve(k, r.kappa, r.M_kappa, specimen, *facts)
    chart.finish()


def _has_strength(job: Job) -> bool:
    return not job.inputs.keys().isdisjoint(ANY_STRENGTH)


def deflection(figure: "Figure", specimens: Sequence[Specimen], scale: Scale) -> None:
    """Herzog's three straight lines, with the load measured by its moment at midspan."""
    axes = ("Short-term deflection w", "length"), ("Load, as the moment M at midspan", "moment")
    chart = _Chart(figure, scale, "Load-deflection line after Herzog", *axes)
    for k, specimen in enumerate(specimens):
        job = specimen.jobs[0]
        if "fy" not in job.inputs:
            raise InputError("Herzog's line needs a column fy; give it with --set fy=...")
        r = job.run()
        corners = {"cracking": (r.w_cr, r.M_cr)}
        if r.M_y > r.M_cr:
            corners["first yield"] = (r.w_y, r.M_y)
        failure = job.run(kernels.analysis("capacity").method("herzog")) if _has_strength(job) else None
        never_yields = kernels.herzog_over_reinforced()
        if failure and (failure.status == never_yields or (not failure.M_u >= r.M_y and failure.status == 0)):
            note(f"the concrete of '{specimen.leader.label}' may crush before the line reaches first yield")
        elif failure and r.M_y > r.M_cr and np.isfinite(r.w_u):
            corners["failure"] = (r.w_u, failure.M_u)
        else:
            why = "needs a, fy, fc and no top steel" if r.M_y > r.M_cr else "needs M_y above M_cr"
            note(f"the line of '{specimen.leader.label}' ends at {[*corners][-1]}; the rest {why}")
        w, M = np.array([(0, 0), *corners.values()]).T
        chart.curve(k, w, M, specimen)
        for name, point in corners.items():
            chart.mark(k, name, *point)
        chart.loads(k, specimen, "w_short", "M")
        for row in specimen.refused:
            if np.isfinite(moment := row.jobs[0].get("M")):
                chart.keys["refused load"] = {"color": ALARM, "linestyle": "--", "linewidth": 1}
                chart.axes.axhline(float(scale.of(moment, "moment")), **chart.keys["refused load"])
    chart.finish()


def friedrich(figure: "Figure", specimens: Sequence[Specimen], scale: Scale) -> None:
    """One chart a section: the three capacities that Friedrich compares, as more steel lowers the neutral axis."""
    across = math.ceil(math.sqrt(len(specimens)))
    down = math.ceil(len(specimens) / across)
    if across > 1:
        figure.set_size_inches(4.4 * across + 1.8, 3.3 * down + 0.8)
    for k, specimen in enumerate(specimens):
        _capacity_lines(figure.add_subplot(down, across, k + 1), specimen, scale)
    figure.suptitle("Capacity over the depth of the neutral axis, as As grows")
    shared_legend(figure)


def _capacity_lines(axes: "Axes", specimen: Specimen, scale: Scale) -> None:
    first = specimen.jobs[0]
    d = first.get("d")
    deepest = max(0.8, 1.02 * first.run().x_u / d)
    areas = first.get("b") * d * np.geomspace(1e-6, 10, 6000)
    for k, (job, dashes) in enumerate(zip(specimen.jobs, ("-", "--", ":"), strict=True)):
        if job.status != "ok":
            note(f"'{specimen.leader.label}' has no line by {job.method.name}: {job.status}")
            continue
        r, own = job.run(As=areas), job.run()
        shown = r.x_u / d <= deepest
        moments = scale.of(r.M_u[shown], "moment")
        axes.plot(r.x_u[shown] / d, moments, dashes, color=f"C{k}", linewidth=1.8, label=job.method.name)
        axes.plot(own.x_u / d, scale.of(own.M_u, "moment"), "o", color=f"C{k}", zorder=3)
    axes.axvline(first.run().x_u / d, color="0.4", linewidth=0.8, label="the row's own As")
    axes.set_title(specimen.leader.label, fontsize="medium")
    axes.set(xlabel="Elastic neutral axis x / d", ylabel=scale.title("M_u", "moment"))
    axes.set(xlim=(0, deepest), ylim=(0, None))
