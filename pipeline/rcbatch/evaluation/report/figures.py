"""The figures: each as a vector file for a paper, and as an image with a caption for the report."""

import base64
import io
import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
import polars as pl
from matplotlib.figure import Figure

from rcbatch.evaluation.comparison import Comparison
from rcbatch.evaluation.folder import mark
from rcbatch.evaluation.parameters import in_words
from rcbatch.evaluation.report import charts, sampling
from rcbatch.evaluation.report.sheet import PAGE, styled
from rcbatch.evaluation.report.tables import group_name
from rcbatch.figures import UNDATED
from rcbatch.modelling.headers import plainly
from rcbatch.modelling.quantity import with_unit

_LARGEST_EMBEDDED = 800_000
"""Bytes of SVG. A figure with more dots goes into the report as pixels."""


class Picture(NamedTuple):
    """`name` is that of its file, `address` holds the image, and `width` is its share of the page's."""

    name: str
    caption: str
    address: str
    width: float


def _file_name(label: str, taken: list[str]) -> str:
    letters = unicodedata.normalize("NFKD", plainly(label.partition("[")[0])).encode("ascii", "ignore").decode()
    name = "-".join(["trend", *re.findall(r"[a-z0-9]+", letters.lower())])[:48].rstrip("-")
    return f"{name}-{len(taken) + 1}" if name in taken or name == "trend" else name


def _fractiles(comparison: Comparison, key: pl.DataFrame) -> dict[str, np.ndarray]:
    assert comparison.group_figures is not None
    return {
        str(label): key.join(lines, on=key.columns, how="left", nulls_equal=True, maintain_order="left")[
            "p05", "median", "p95"
        ]
        .to_numpy()
        .clip(*sampling.DRAWABLE)
        for (label,), lines in comparison.group_figures.filter(pl.col("n") > 0).group_by("method", maintain_order=True)
    }


def _drawn(comparison: Comparison) -> Iterator[tuple[str, str, Figure]]:
    """Each figure with its name and caption."""
    key, first = sampling.group_key(comparison), comparison.first
    names = [] if key is None else [group_name(each, comparison.by) for each in key.rows()]
    coloured = len(names) <= sampling.MOST_COLOURS
    size = sampling.sample_size(comparison.figures.filter(pl.col("n") > 0).height)
    methods = [
        sampling.points(outcome, parameters, key if coloured else None, size)
        for outcome, parameters in zip(comparison.everyone, comparison.parameters, strict=True)
        if outcome.rows["ratio"].count()
    ]
    groups, dots = names * coloured, ""
    if any(len(each.ratios) > len(each.ratio) for each in methods):
        dots = (
            f" The dots are a random sample of at most {size:,} tests a method, among them the "
            f"{sampling.EXTREMES} lowest and highest ratios."
        )
    magnitudes = ", as magnitudes" * any((each.rows["measured"] < 0).any() for each in comparison.outcomes)
    what = with_unit((first.compared.dimension or "value").replace("_", " "), first.unit)
    caption = f"Measured against predicted{magnitudes}.{dots}"
    yield "agreement", caption, charts.agreement(methods, groups, what, first.unsafe)
    yield "distribution", "Distribution of the ratio.", charts.distribution(methods, first.unsafe)
    if key is not None:
        caption = f"The ratio by {', '.join(comparison.by)}."
        yield "groups", caption, charts.by_group(_fractiles(comparison, key), names, first.unsafe)
    taken: list[str] = []
    for label in sampling.shown_parameters(comparison):
        if having := [each for each in methods if label in each.parameters]:
            taken.append(_file_name(label, taken))
            figure = charts.trend(having, groups, label, first.unsafe, in_words(label, comparison.trials))
            yield taken[-1], f"The ratio against {label}.{dots}", figure


def _saved(figure: Figure, name: str) -> bytes:
    """The content of a file of this name, the same on every day."""
    kind, buffer = name.rpartition(".")[2], io.BytesIO()
    figure.savefig(buffer, format=kind, dpi=200, metadata={"Creator": mark(name), **UNDATED[kind]})
    return buffer.getvalue()


def write_figures(comparison: Comparison, folder: Path) -> list[Picture]:
    if not comparison.summary["n"].sum():
        return []
    folder.mkdir()
    pictures, formats = [], comparison.request.formats
    with styled(), np.errstate(all="ignore"):
        for name, caption, figure in _drawn(comparison):
            contents = {kind: _saved(figure, f"{name}.{kind}") for kind in {"svg", *formats}}
            for kind in formats:
                (folder / f"{name}.{kind}").write_bytes(contents[kind])
            small = len(contents["svg"]) <= _LARGEST_EMBEDDED
            kind, content = ("svg+xml", contents["svg"]) if small else ("png", _saved(figure, f"{name}.png"))
            address = f"data:image/{kind};base64,{base64.b64encode(content).decode()}"
            pictures.append(Picture(f"{name}.{formats[0]}", caption, address, figure.get_figwidth() / PAGE))
    return pictures
