"""Figures. They are made without pyplot, so nothing is left behind in a user's own Matplotlib session."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rcbatch.errors import InputError
from rcbatch.files import atomic_path

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Style = dict[str, Any]
"""Keywords for Matplotlib."""

# Okabe and Ito's palette, which readers with a colour-vision deficiency can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#999999")
UNDATED: dict[str, dict[str, None]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}
"""For each format, the metadata that make a file the same on every day."""


@contextmanager
def figure_file(path: str | os.PathLike[str], width: float = 7.0, height: float = 4.5) -> Iterator["Figure"]:
    """A figure of this size in inches, which is saved as png, svg or pdf when the block ends, whole or not at all.

    Inside the block, a $ in a text is only a $.
    """
    import matplotlib
    from matplotlib.figure import Figure
    from matplotlib.rcsetup import cycler

    style = {
        "text.parse_math": False,
        "text.usetex": False,
        "axes.formatter.use_mathtext": False,
        "axes.formatter.useoffset": False,
        "axes.prop_cycle": cycler(color=COLOURS),
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.grid": True,
        "axes.axisbelow": True,
        "grid.color": "#e4e4e4",
        "legend.frameon": False,
        "svg.hashsalt": "rcbatch",
    }
    kind = Path(path).suffix.lower().lstrip(".")
    if kind not in UNDATED:
        raise InputError(f"cannot tell which format to give {os.fspath(path)}; end it in .png, .svg or .pdf")
    with atomic_path(path) as temporary, matplotlib.rc_context(style):  # type: ignore[arg-type]
        figure = Figure(figsize=(width, height), dpi=150, layout="constrained")
        yield figure
        figure.savefig(temporary, format=kind, metadata=UNDATED[kind])
