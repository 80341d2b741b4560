"""Redraw the manual's pictures: `python docs/pictures/redraw.py` for all, or with names such as `speed.png` for some.

`signs.png` is a diagram, which is drawn here. Every other picture is the file of that name that the `rcbatch` commands
of its page write, so a reader who follows the page gets the same picture.
"""

import contextlib
import re
import shlex
import shutil
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Arc, Polygon, Rectangle
from PIL import Image

from rcbatch.cli import execute
from rcbatch.figures import COLOURS, figure_file

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
PAGES = [ROOT / "README.md", *sorted(HERE.parent.rglob("*.md"))]
BLUE, RED = COLOURS[:2]
CONCRETE = {"facecolor": "#ececec", "edgecolor": "#444444"}
COMPRESSED = {"facecolor": BLUE, "alpha": 0.25, "linewidth": 0}
Point = tuple[float, float]


def blocks(page: Path) -> list[tuple[str, str]]:
    """The language and the text of each fenced block."""
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(encoding="utf-8"), re.S | re.M)


def commands(block: str) -> Iterator[list[str]]:
    """The arguments of each `rcbatch` command in a shell block."""
    for command in re.findall(r"(?:^|\.venv/bin/)rcbatch (.*)", block.replace("\\\n", " "), re.M):
        yield shlex.split(command, comments=True)


def pictures(page: Path) -> list[str]:
    return re.findall(r"!\[[^]]*\]\([^)]*pictures/([^)]+)\)", page.read_text(encoding="utf-8"))


def _arrow(axes: Axes, tail: Point, head: Point, colour: str = "black", style: str = "-|>", bend: float = 0) -> None:
    props = {"arrowstyle": style, "color": colour, "shrinkA": 0, "shrinkB": 0, "connectionstyle": f"arc3,rad={bend}"}
    axes.annotate("", head, tail, arrowprops=props | {"linewidth": 1.8 if colour == RED else 0.9})


def _words(axes: Axes, at: Point, text: str, colour: str = "black", **style: object) -> None:
    axes.text(*at, text, color=colour, **{"ha": "center", "va": "center", "fontsize": 11} | style)


def _size(axes: Axes, start: Point, end: Point, name: str) -> None:
    """A dimension line, with its name above it or to its left."""
    _arrow(axes, start, end, style="<->")
    x, y = np.mean([start, end], axis=0)
    _words(
        axes, (x, y + 28) if start[1] == end[1] else (x - 10, y), name, ha="center" if start[1] == end[1] else "right"
    )


def _section(axes: Axes) -> None:
    right = [(250, 600), (250, 460), (130, 460), (130, 0)]
    axes.add_patch(Polygon([*right, *((-x, y) for x, y in reversed(right))], **CONCRETE))
    zone = [*right[:3], (130, 370)]
    axes.add_patch(Polygon([*zone, *((-x, y) for x, y in reversed(zone))], **COMPRESSED))
    axes.plot([-290, 190], [370, 370], "-.", color=BLUE, linewidth=1)
    axes.plot([-80, 0, 80, -80, 80], [60, 60, 60, 520, 520], "o", color="black")
    _words(axes, (0, 110), "As")
    _words(axes, (0, 520), "As2")
    _words(axes, (0, 340), "neutral axis", BLUE, fontsize=9)
    _size(axes, (-250, 635), (250, 635), "b")
    _size(axes, (-130, -70), (130, -70), "bw")
    for x, bottom, name in [(-420, 0, "h"), (-355, 60, "d"), (-290, 370, "x"), (325, 520, "d2"), (405, 460, "hf")]:
        _size(axes, (x, 600), (x, bottom), name)
    for start, end, y in [(-430, 415, 600), (-430, -130, 0), (-365, -80, 60), (80, 335, 520), (250, 415, 460)]:
        axes.plot([start, end], [y, y], color="#999999", linewidth=0.5, zorder=1)
    axes.set_title("Depths count down from the top face")


def _loads(axes: Axes) -> None:
    axes.add_patch(Rectangle((-420, 0), 380, 600, **CONCRETE))
    axes.add_patch(Rectangle((-420, 370), 380, 230, **COMPRESSED))
    for y in (60, 520):
        axes.plot([-420, -40], [y, y], color="black", linewidth=2.5)
    axes.plot([-440, 420], [300, 300], ":", color="#444444", linewidth=1)
    _words(axes, (-230, 270), "centroid of the concrete", fontsize=9)
    _words(axes, (-230, 445), "compressed", BLUE, fontsize=9)
    _arrow(axes, (40, 150), (40, 450), RED, bend=0.5)
    _words(axes, (90, 110), "M > 0", RED)
    _arrow(axes, (420, 490), (-35, 490), RED)
    _words(axes, (200, 530), "N > 0", RED)
    _size(axes, (380, 300), (380, 490), "e > 0")
    axes.set_title("From the side: N > 0 is compression")


def _two_moments(axes: Axes) -> None:
    axes.add_patch(Rectangle((-250, 0), 500, 600, **CONCRETE))
    axes.add_patch(Polygon([(-250, 600), (250, 600), (250, 30), (-250, 530)], **COMPRESSED))
    axes.plot([-310, 310], [590, -30], "-.", color=BLUE, linewidth=1)
    axes.plot([-190, -190, 190, 190], [60, 540, 60, 540], "o", color="black")
    _words(axes, (-95, 325), "neutral axis", BLUE, fontsize=9, rotation=-45)
    axes.plot([0, 0], [280, 500], ":", color="#444444", linewidth=1)
    _arrow(axes, (0, 280), (170, 450))
    axes.add_patch(Arc((0, 280), 300, 300, theta1=45, theta2=90))
    _words(axes, (105, 475), "axis_angle")
    _words(axes, (0, 640), "M > 0 compresses the top", RED)
    _words(axes, (295, 320), "M_lat > 0 compresses the right", RED, rotation=-90)
    for head, name, at in [((-270, -70), "x", (-245, -70)), ((-390, 50), "y", (-390, 80))]:
        _arrow(axes, (-390, -70), head)
        _words(axes, at, name)
    axes.set_title("Two moments tilt the neutral axis")


def signs(path: Path) -> None:
    with figure_file(path, 12, 4) as figure:
        for axes, draw in zip(figure.subplots(1, 3), (_section, _loads, _two_moments), strict=True):
            draw(axes)
            axes.set(xlim=(-470, 440), ylim=(-100, 700), aspect="equal")
            axes.set_axis_off()


def _follow_page(name: str, folder: Path) -> Path:
    """Run the commands of the page that shows this picture, until one of them has written it."""
    page = next(page for page in PAGES if name in pictures(page))
    shutil.copytree(ROOT / "data", folder / "data")
    for command in (each for language, block in blocks(page) if language == "sh" for each in commands(block)):
        with contextlib.chdir(folder):
            if execute(command):
                sys.exit(f"rcbatch {shlex.join(command)} failed")
        if written := next(folder.rglob(name), None):
            return written
    sys.exit(f"no command of {page.name} writes {name}")


def redraw(name: str, into: Path = HERE) -> None:
    with tempfile.TemporaryDirectory() as folder:
        if name == "signs.png":
            signs(drawn := Path(folder, name))
        else:
            drawn = _follow_page(name, Path(folder))
        if drawn.suffix == ".png":  # a palette makes the file a third of the size
            with Image.open(drawn) as image:
                image.convert("RGB").quantize(128, Image.Quantize.MAXCOVERAGE).save(into / name, optimize=True)
        else:
            shutil.copyfile(drawn, into / name)


if __name__ == "__main__":
    shown = sorted({name for page in PAGES for name in pictures(page)})
    if unknown := set(sys.argv[1:]) - set(shown):
        sys.exit(f"no page shows {', '.join(unknown)}; the pictures are {', '.join(shown)}")
    for name in sys.argv[1:] or shown:
        redraw(name)
