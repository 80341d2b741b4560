"""A picture of how much each random variable matters: the alphas of `[reliability]`, or Sobol indices."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import polars as pl

from rcbatch.errors import InputError
from rcbatch.figures import COLOURS, figure_file
from rcbatch.messages import count, excerpt, listed, note
from rcbatch.modelling.headers import Header
from rcbatch.modelling.recipe import every_method
from rcbatch.plots.results import ResultFile, worded

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes


class Weights(NamedTuple):
    """For each variable, the header of its alpha or its total index, and that of its first-order index."""

    headers: dict[str, str]
    first: dict[str, str]


def draw_weights(
    source: str, output: str, of: str | None, by: Sequence[str], where: Sequence[str], title: str | None
) -> None:
    """A bar for each variable and row, with the variable that matters most at the top."""
    file = ResultFile(source, where)
    of, weights = _chosen(file, of)
    numbers = {f"all {name}": header for name, header in weights.headers.items()}
    numbers |= {f"first {name}": header for name, header in weights.first.items()}
    keys = {f"by {k}": file.header(name) for k, name in enumerate(by)}
    rows = file.rows(numbers, keys, most=len(COLOURS)).with_row_index("row", offset=1)
    if not (frame := rows.drop_nulls(list(numbers))).height:
        raise InputError(f"{source} has no row with weights to draw")
    if frame.height < rows.height:
        note(f"left out {count(rows.height - frame.height)} without weights to draw")
    names = sorted(weights.headers, key=lambda name: -np.abs(frame[f"all {name}"].to_numpy()).max())

    with figure_file(output, height=min(1.6 + len(names) * (0.25 + 0.12 * frame.height), 30)) as figure:
        label = f"share of the variance of {of}: alone (dark) and with others (pale)"
        axes = figure.add_subplot(title=excerpt(title or "", 80))
        axes.set_xlabel(label if weights.first else "α: a variable that adds to the margin is positive")
        bars = [_bars(axes, frame, k, names, bool(weights.first)) for k in range(frame.height)]
        axes.set_yticks(range(len(names)), [excerpt(name, 30) for name in names])
        axes.invert_yaxis()
        axes.grid(False, axis="y")
        axes.axvline(0, color="0.3", linewidth=0.8)
        axes.margins(x=0.1)
        if keys or frame.height > 1:
            entries = [", ".join(map(worded, row)) for row in frame.select(list(keys) or "row").rows()]
            heading = ", ".join(map(file.label, keys.values())) or "row"
            figure.legend(bars, entries, title=heading, loc="outside right upper")


def _bars(axes: "Axes", frame: pl.DataFrame, k: int, names: Sequence[str], has_first: bool) -> "Artist":
    """The bars of one row. One of them is given, for the legend."""
    width = 0.8 / frame.height
    places = np.arange(len(names)) + (k + 0.5) * width - 0.4
    bars = axes.barh(
        places, [frame[f"all {name}"][k] for name in names], width, color=COLOURS[k], alpha=0.35 if has_first else 1
    )
    axes.bar_label(bars, fmt=lambda value: f"{value:z.2f}".replace("-", "−"), padding=3, fontsize=7)
    if has_first:
        return axes.barh(places, [frame[f"first {name}"][k] for name in names], width, color=COLOURS[k])[0]
    return bars[0]


def _chosen(file: ResultFile, of: str | None) -> tuple[str, Weights]:
    found = _offered(file.table.schema.names())
    if not found:
        raise InputError(
            f"{file.source} has neither the alpha_ columns of [reliability] nor the Sobol indices of sensitivity"
        )
    if of is None and len(found) == 1:
        (of,) = found
    if of is None or of not in found:
        raise InputError(f"{file.source} has the weights of {listed(found)}; choose one of these with --of")
    return of, found[of]


def _offered(headers: Sequence[str]) -> dict[str, Weights]:
    """By the result that they explain. Inputs such as alpha_cc are no weights, unless they have a design value."""
    inputs = {it.name for method in every_method() for it in method.inputs}
    names, found = {Header.of(each).name for each in headers}, dict[str, Weights]()
    for header in headers:
        result, _, variable = header.partition("_total_")
        prefix, _, weighed = header.partition("alpha_")
        if variable and (first := f"{result}_first_{variable}") in headers:
            weights = found.setdefault(result, Weights({}, {}))
            weights.headers[variable], weights.first[variable] = header, first
        elif weighed and (
            f"{prefix}design_{weighed}" in names
            or ((not prefix or f"{prefix}beta" in names) and header not in {*inputs, "alpha_e"})
        ):
            found.setdefault(f"{prefix}beta", Weights({}, {})).headers[weighed] = header
    return found
