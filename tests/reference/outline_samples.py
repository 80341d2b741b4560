"""Seeded random rows for two moments: the sections of `samples` with their bars spread, and drawn outlines."""

import numpy as np
import shapely

from reference import samples
from reference.tools import column
from reference.two_axes import loads_of

KINDS = ("column", *samples.KINDS, "outline")


def _polygon(rng, wild):
    """A star, perhaps with a hole, or an L, a channel or a box; stretched, turned and moved, and either way round."""
    if rng.random() < 0.5:
        corners = rng.integers(3, 10)
        places = rng.uniform(0.4, 1, corners) * np.exp(
            2j * np.pi * (np.arange(corners) + rng.random(corners) / 3) / corners
        )
        polygon = shapely.Polygon(np.column_stack([places.real, places.imag]))
        hole = shapely.Point(rng.uniform(-0.1, 0.1, 2)).buffer(rng.uniform(0.05, 0.3), quad_segs=1)
        polygon = polygon - hole if polygon.contains(hole) and rng.random() < 0.5 else polygon
    else:
        low, high = rng.uniform(-0.9, -0.2, 2), np.where(rng.random(2) < 0.5, rng.uniform(0.2, 0.9, 2), 2)
        polygon = shapely.box(-1, -1, 1, 1) - shapely.box(*low, *high)
    stretch = np.exp(rng.uniform(*np.log((20, 5000) if wild else (150, 1000)), 2))
    turn = rng.uniform(0, 2 * np.pi) * (rng.random() < 0.5)
    matrix = stretch[:, None] * [[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]]
    shift = rng.uniform(-1e4, 1e4, 2)
    polygon = shapely.transform(polygon, lambda points: points @ matrix + shift)
    return polygon.reverse() if rng.random() < 0.5 else polygon


def _outlines(draw):
    rng, outlines, bars = draw.rng, [], []
    for ratio in draw.spread((2e-3, 0.04), (1e-5, 0.15)):
        polygon = _polygon(rng, draw.wild)
        points = rng.uniform(*np.reshape(polygon.bounds, (2, 2)), (3000 if draw.wild else 300, 2))
        points = points[shapely.contains_xy(polygon, *points.T)][: rng.integers(1 if draw.wild else 3, 13)]
        areas = rng.uniform(0.5, 1.5, len(points)) * ratio * polygon.area / max(len(points), 1)
        listed = ", ".join(f"({x!r} {y!r} {area!r})" for x, y, area in np.column_stack([points, areas]).tolist())
        outlines.append(polygon.wkt)
        bars.append(f"MULTIPOINT M ({listed})" if listed else "MULTIPOINT EMPTY")
    return {"outline_wkt": np.array(outlines, object), "bars_wkt": np.array(bars, object)}


def _columns(draw):
    """Rectangles with the same bars in opposite faces."""
    rows = sections(draw, "rectangle")
    edge, bars, levels = rows["h"] * draw.spread((0.04, 0.25), (1e-3, 0.45)), draw.whole(2, 5), draw.whole(0, 3)
    rows |= {"d": rows["h"] - edge, "d2": edge, "As2": rows["As"], "bar_count": bars, "bar2_count": bars}
    return rows | {"As_side": 2 * levels * rows["As"] / bars, "side_layers": levels}


def sections(draw, kind):
    if kind == "column":
        return _columns(draw)
    if kind == "outline":
        return _outlines(draw)
    rows = samples.sections(draw, kind)
    width = 0.4 * rows["diameter"] if kind == "circle" else column(rows, "bw", rows["b"])
    rows |= {"bar_count": draw.whole(1, 5), "bar2_count": draw.whole(1, 5)}
    rows["side_distance"] = width * draw.spread((0.05, 0.3), (1e-3, 0.5))
    if kind == "circle":
        hole = rows["ring_diameter"] * draw.between(0.1, 0.97)
        sound = np.isnan(rows["As"]) & (rows["As_ring"] < 0.5 * (rows["diameter"] ** 2 - hole**2))
        rows["inner_diameter"] = np.where(sound, draw.sometimes(0.5, hole), np.nan)
    return rows


def with_loads(rows, load):
    return rows | dict(zip(("N", "M", "M_lat"), load, strict=True))


def any_loads(draw, surface):
    """Loads in all directions, some without one or two of their parts. N lies mostly between its limits."""
    tension, squash = surface.tension[0], surface.squash[0]
    N = draw.sometimes(0.25, tension, squash) * draw.between(0, 1.05)
    moment, angle = squash * surface.size * draw.spread((2e-3, 0.3), (1e-7, 10)), draw.between(0, 2 * np.pi)
    M, M_lat = (draw.sometimes(0.85, moment * part, 0.0) for part in (np.cos(angle), np.sin(angle)))
    return loads_of({"N": draw.sometimes(0.9, N, 0.0), "M": np.where(M_lat == 0, moment, M), "M_lat": M_lat})


def failure_loads(draw, surface):
    """The forces of random failure planes. Many are all but uniform, or all but parallel to a face."""
    angle = draw.sometimes(0.8, draw.between(0, 4), draw.whole(0, 3) + samples.nudges(draw)) * np.pi / 2
    first, near = surface.first, draw.spread((1e-6, 0.3))
    t = np.choose(draw.whole(0, 5).clip(0, 2).astype(int), [first + near, 1 - near, draw.between(first, 1)])
    return surface.at(angle, t, surface.all)


def step_loads(draw, surface, level=False):
    """The forces of failure planes whose ACI block ends beside a bar. Unless all are `level`, half are nearly so."""
    angle = 0.0 if level else draw.sometimes(0.5, draw.between(-0.1, 0.1), draw.between(0, 2 * np.pi))
    x, y, area = surface.outline.bars
    k = np.argmax((area > 0) * draw.rng.random(area.shape), axis=0), surface.all
    high, low, _ = surface.outline.heights(angle)
    edge = (high - x[k] * np.sin(angle) - y[k] * np.cos(angle)) / (high - low) + draw.between(-0.025, 0.025)
    depth = np.abs(edge) / (1 - surface.law.kinks[-1] / surface.law.eps_cu)
    return surface.at(angle, depth / (1 + depth), surface.all) * [[1], [1], [not level]]
