"""One section with its strains and stresses, in service and at failure."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from rcbatch.errors import InputError
from rcbatch.messages import note
from rcbatch.modelling import find_method
from rcbatch.plots.section_inclined import inclined_states
from rcbatch.plots.section_marks import COMPRESSION, STEEL, TENSION, emphasis
from rcbatch.plots.section_rows import Job
from rcbatch.plots.section_scale import Scale, figures
from rcbatch.plots.section_survey import Specimen
from rcbatch.plots.section_words import verdict
from rckernels.interface import Drawings, Result, profile_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

TWO_AXES = ("M_lat", "outline_wkt", "bars_wkt", "inner_diameter")
"""The inputs that `capacity` cannot take."""

_MOST_LABELS = 9


def _state_of(job: Job) -> tuple[Result, Result]:
    """The results of a job of `stress` or `capacity`, and its profile over the depth."""
    r, method = job.run(), profile_of(job.method)
    return r, job.run(method, **{name: r[name] for name in ("x_u", "N_u") if name in r.arrays})


def section(figure: "Figure", specimens: Sequence[Specimen], scale: Scale) -> None:
    """One row, in the states that it has: over the depth if it is plain, else in plan with its inclined axis."""
    (specimen,) = specimens
    row = specimen.leader
    if any(job.get("Ap", 0.0) > 0 for job in row.jobs):
        raise InputError(f"'{row.label}' has Ap, and a section with a second reinforcement cannot be drawn")
    figure.suptitle(f"{row.label}\n{verdict(row, scale)}".strip(), **emphasis(specimen))
    if any(map(_needs_two_axes, row.jobs)):
        inclined_states(figure, [job for job in row.jobs if job.status == "ok"], scale)
    else:
        _upright_states(figure, _upright_jobs(row.jobs), scale)


def _needs_two_axes(job: Job) -> bool:
    drawn = job.inputs.get("outline_wkt")
    outlined = isinstance(drawn, Drawings) and any(drawn.texts)
    return outlined or job.get("M_lat", 0.0) != 0 or job.get("inner_diameter", 0.0) > 0


def _upright_jobs(jobs: Sequence[Job]) -> list[Job]:
    """The jobs of `stress` and `capacity` that are ok. Among rows with two axes, the second is made from `check`'s."""
    found = {job.method.analysis: job.without(TWO_AXES) for job in jobs}
    if (check := found.pop("check", None)) and check.status == "ok" and "capacity" not in found:
        inputs = check.without(["e"]).inputs | ({"hogging": 1.0} if check.moment < 0 else {})
        job = Job(find_method("capacity", check.method.name), inputs, "ok")
        found["capacity"] = replace(job, status=str(job.run().text().item()))
        if found["capacity"].status != "ok":
            note(f"the section is not drawn at failure: {found['capacity'].status}")
    return [job for job in found.values() if job.status == "ok"]


def _upright_states(figure: "Figure", jobs: Sequence[Job], scale: Scale) -> None:
    """A strip for each state: the section with its compressed zone, the strain, and the two materials' stresses."""
    figure.set_size_inches(11, 3.7 * len(jobs) + 0.8)
    for strip, job in zip(figure.subfigures(len(jobs), squeeze=False).flat if jobs else (), jobs, strict=True):
        r, profile = _state_of(job)
        x = np.nan if profile.strain[0] == profile.strain[-1] else float(r["x" if "x" in r.arrays else "x_u"])
        strip.suptitle(_caption(job, r, x, scale), fontsize="medium")
        panels = strip.subplots(1, 4, sharey=True, width_ratios=(1.6, 1, 1, 1))
        depth = scale.of(profile.depth, "length")
        _outline(panels[0], job, profile, scale)
        _diagram(panels[1], depth, 1e3 * profile.strain, "Strain [‰]")
        _diagram(panels[2], depth, scale.of(profile.stress, "stress"), scale.title("Concrete stress", "stress"))
        _bar_stresses(panels[3], profile, scale)
        for axes in panels:
            if 0 < x < profile.depth[-1]:
                axes.axhline(float(scale.of(x, "length")), color="0.4", linestyle="-.", linewidth=0.8)
            axes.grid(False)
        panels[0].set_ylim(1.12 * depth[-1], -0.12 * depth[-1])


def _caption(job: Job, r: Result, x: float, scale: Scale) -> str:
    if job.method.analysis == "stress":
        state, N, M = f"In service, {r.text('regime')}", job.get("N", 0.0), job.moment
    else:
        state, N, M = f"At failure by {job.method.name}, mode {r.text('mode')}", float(r.N_u), float(r.M_u)
    axis = f", x = {scale.text(x, 'length')}" if np.isfinite(x) else ""
    loads = f"N = {scale.text(N, 'force')}, M = {scale.text(M, 'moment')}"
    return f"{state}: {loads}{axis} (compression positive)"


def _outline(axes: "Axes", job: Job, profile: Result, scale: Scale) -> None:
    """A level of bars is a line, because the table does not say how many it has. A ring's bars are dots."""
    depth, half = scale.of(profile.depth, "length"), scale.of(profile.width / 2, "length")
    axes.fill_betweenx(depth, -half, half, facecolor="0.92", edgecolor="0.3")
    axes.fill_betweenx(depth, -half, half, where=profile.strain > 0, color=COMPRESSION, alpha=0.3, linewidth=0)
    present = profile.bar_area > 0
    levels, areas = scale.of(profile.bar_depth[present], "length"), profile.bar_area[present]
    if job.get("As_ring") > 0:
        bars, radius = int(job.get("ring_bars")), scale.of(job.get("ring_diameter") / 2, "length")
        angles = 2 * np.pi * np.arange(bars) / bars
        dots = radius * np.sin(angles), depth[-1] / 2 + radius * np.cos(angles)
        axes.plot(*dots, "o", color=STEEL, markersize=min(6, 150 / bars))
        levels, areas = levels[: -(bars // 2 + 1)], areas[: -(bars // 2 + 1)]
    for level, area in zip(levels, areas, strict=True):
        reach = 0.8 * np.interp(level, depth, half)
        axes.plot([-reach, reach], [level, level], color=STEEL, linewidth=1 + 2.5 * area / areas.max())
        if len(levels) <= _MOST_LABELS:
            _write(axes, scale.text(area, "area"), (0, level), 0, 4)
    axes.set(xlabel=scale.title("Width", "length"), ylabel=scale.title("Depth", "length"))
    axes.set_xlim(-1.1 * half.max(), 1.1 * half.max())
    if 0.2 < 2 * half.max() / depth[-1] < 1.25:  # wider or narrower ones would shrink the panel to a sliver
        axes.set_xlim(-0.7 * depth[-1], 0.7 * depth[-1])
        axes.set_box_aspect(1.24 / 1.4)


def _diagram(axes: "Axes", depth: np.ndarray, values: np.ndarray, title: str) -> None:
    for colour, part in ((COMPRESSION, np.maximum(values, 0)), (TENSION, np.minimum(values, 0))):
        axes.fill_betweenx(depth, 0, part, color=colour, alpha=0.3, linewidth=0)
    axes.plot([0, *values, 0, 0], [0, *depth, depth[-1], 0], color="0.2", linewidth=1)
    for k, lift in ((0, 4), (-1, -11)):
        if values[k]:
            _write(axes, figures(values[k]), (values[k], depth[k]), 0, lift)
    axes.set_xlabel(title)
    _widen(axes, values, 0.2)


def _bar_stresses(axes: "Axes", profile: Result, scale: Scale) -> None:
    present = profile.bar_area > 0
    levels, stresses = scale.of(profile.bar_depth[present], "length"), scale.of(profile.bar_stress[present], "stress")
    axes.plot([0, 0], scale.of(profile.depth[[0, -1]], "length"), color="0.2", linewidth=1)
    for level, stress in zip(levels, stresses, strict=True):
        axes.plot([0, stress], [level, level], color=COMPRESSION if stress > 0 else TENSION, linewidth=2.5)
        if len(levels) <= _MOST_LABELS or level in (levels.min(), levels.max()):
            _write(axes, figures(stress), (stress, level), 4 if stress > 0 else -4, -3)
    axes.set_xlabel(scale.title("Steel stress", "stress"))
    _widen(axes, stresses, 0.45)


def _widen(axes: "Axes", values: np.ndarray, share: float) -> None:
    """Leave room for the numbers at both ends."""
    low, high = values.min(initial=0), values.max(initial=0)
    room = share * (high - low) or 1.0
    axes.set_xlim(low - room * (1 if low else 0.3), high + room * (1 if high else 0.3))
    axes.locator_params(axis="x", nbins=4)


def _write(axes: "Axes", text: str, place: tuple[float, float], right: float, up: float) -> None:
    side = "center" if right == 0 else "left" if right > 0 else "right"
    axes.annotate(text, place, (right, up), textcoords="offset points", ha=side, fontsize="small")
