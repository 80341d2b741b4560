"""Benchmark cases for `stress` and `capacity`. A case with no suffix is a rectangle."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

from rcbatch.bench.case import Case, Columns

Arrays = dict[str, np.ndarray]
Maker = Callable[[Generator, int], Arrays]


def _rectangles(random: Generator, rows: int) -> Arrays:
    b, h = random.uniform(250, 600, rows), random.uniform(300, 900, rows)
    return {
        "b": b,
        "h": h,
        "d": h - random.uniform(35, 65, rows),
        "As": b * h * random.uniform(0.004, 0.02, rows),
        "d2": random.uniform(35, 65, rows),
        "As2": b * h * random.uniform(0.002, 0.01, rows),
    }


def _tees(random: Generator, rows: int) -> Arrays:
    """The flanges are thin enough for the neutral axis to lie now in the flange, now in the web."""
    s = _rectangles(random, rows)
    return s | {"b": s["b"] * random.uniform(1.5, 4, rows), "bw": s["b"], "hf": s["h"] * random.uniform(0.1, 0.3, rows)}


def _either(random: Generator, rows: int) -> Arrays:
    """Rectangles and tees in random order, a quarter of them without top steel."""
    s, tee = _tees(random, rows), random.random(rows) < 0.5
    flange = {name: np.where(tee, s[name], np.nan) for name in ("bw", "hf")}
    return s | flange | {"b": np.where(tee, s["b"], s["bw"]), "As2": s["As2"] * (random.random(rows) < 0.75)}


def _layered(random: Generator, rows: int) -> Arrays:
    s = _rectangles(random, rows)
    return s | {"d3": s["h"] / 3, "As3": 0.5 * s["As2"], "d4": s["h"] / 1.5, "As4": 0.5 * s["As2"]}


def _circles(random: Generator, rows: int) -> Arrays:
    diameter = random.uniform(350, 1000, rows)
    return {
        "diameter": diameter,
        "ring_diameter": diameter - random.uniform(80, 130, rows),
        "As_ring": diameter**2 * random.uniform(0.008, 0.025, rows),
        "ring_bars": random.integers(6, 13, rows).astype(float),
    }


def _size(s: Arrays) -> tuple[np.ndarray, np.ndarray]:
    """The depth, and the area of the web or circle, to which the loads are scaled."""
    if "diameter" in s:
        return s["diameter"], np.pi / 4 * s["diameter"] ** 2
    return s["h"], np.fmin(s["b"], s.get("bw", np.nan)) * s["h"]


def _eccentric(random: Generator, s: Arrays) -> Arrays:
    """Compression well outside the kern: every row is cracked, and a rectangle's neutral axis solves a cubic."""
    h, area = _size(s)
    M, e = 1e-6 * area * h * random.uniform(0.5, 2.5, h.size), h * random.uniform(0.35, 2, h.size)
    return {"modular_ratio": random.uniform(6, 15, h.size), "M": M, "N": 1e3 * M / e}


def _bending(random: Generator, s: Arrays) -> Arrays:
    return {name: values for name, values in _eccentric(random, s).items() if name != "N"}


def _any_load(random: Generator, s: Arrays) -> Arrays:
    """Bending, eccentric and nearly central compression, eccentric and nearly central tension, hogging, no load."""
    loads = _eccentric(random, s)
    factors = np.array([(1, 0), (1, 1), (0.05, 3), (1, -0.3), (0.01, -1), (-0.5, 0.5), (0, 0)])
    on_M, on_N = random.choice(factors, loads["M"].size, p=[0.2, 0.2, 0.15, 0.15, 0.1, 0.15, 0.05]).T
    return loads | {"M": on_M * loads["M"], "N": on_N * loads["N"]}


def _allowed(random: Generator, s: Arrays) -> Arrays:
    return _eccentric(random, s) | {"sigma_c_allow": random.uniform(4, 12, s["h"].size)}


def _strengths(random: Generator, s: Arrays) -> Arrays:
    rows = _size(s)[0].size
    return {"fc": random.uniform(20, 50, rows), "fy": random.uniform(400, 550, rows)}


def _compressed(random: Generator, s: Arrays) -> Arrays:
    """From pure bending to beyond the balanced point, with the neutral axis inside the section."""
    strengths, (h, area) = _strengths(random, s), _size(s)
    return strengths | {"N": 1e-3 * area * strengths["fc"] * random.uniform(0, 0.5, h.size)}


def _by_eccentricity(random: Generator, s: Arrays) -> Arrays:
    """From a nearly central load, which compresses the whole section, to one well outside it."""
    h, _ = _size(s)
    return _strengths(random, s) | {"e": h * np.exp(random.uniform(np.log(0.05), np.log(2), h.size))}


def _any_force(random: Generator, s: Arrays) -> Arrays:
    """From nearly pure tension to nearly the squash load."""
    strengths, (h, web) = _strengths(random, s), _size(s)
    area, steel = web + np.nan_to_num((s["b"] - s["bw"]) * s["hf"]), s["As"] + s["As2"]
    return strengths | {
        "N": 0.95e-3 * random.uniform(-steel * strengths["fy"], 0.85 * area * strengths["fc"] + 400 * steel, h.size)
    }


def _hardening(random: Generator, s: Arrays) -> Arrays:
    """From so little steel that it tears to so much that it stays elastic."""
    strengths, rows = _strengths(random, s), s["h"].size
    return strengths | {
        "As": _size(s)[1] * np.exp(random.uniform(np.log(0.001), np.log(0.05), rows)),
        "fu": strengths["fy"] * random.uniform(1.1, 1.4, rows),
        "modular_ratio": random.uniform(6, 9, rows),
        "v_p": random.uniform(1, 2, rows),
        "v_z": random.uniform(20, 50, rows),
    }


def _case(name: str, shape: Maker, loads: Callable[[Generator, Arrays], Arrays], top_steel: bool) -> Case:
    analysis, method, *_ = name.split()

    def rows(random: Generator, count: int) -> Columns:
        section = {key: each for key, each in shape(random, count).items() if top_steel or key not in ("d2", "As2")}
        return {**section, **loads(random, section)}

    return Case(
        analysis, method, rows, closed_form=method in ("uncracked", "din1932", "emperger", "friedrich", "herzog")
    )


CASES = {
    name: _case(name, shape, loads, top_steel)
    for name, shape, loads, top_steel in (
        ("stress cracked", _rectangles, _eccentric, True),
        ("stress cracked bending", _rectangles, _bending, True),
        ("stress cracked tees", _tees, _eccentric, True),
        ("stress cracked mixed", _either, _any_load, True),
        ("stress cracked layers", _layered, _eccentric, True),
        ("stress cracked circles", _circles, _eccentric, True),
        ("stress uncracked", _rectangles, _eccentric, True),
        ("stress din1925", _rectangles, _allowed, True),
        ("capacity ec2", _rectangles, _compressed, True),
        ("capacity ec2 eccentric", _rectangles, _by_eccentricity, True),
        ("capacity ec2 tees", _tees, _compressed, True),
        ("capacity ec2 mixed", _either, _any_force, True),
        ("capacity ec2 layers", _layered, _compressed, True),
        ("capacity ec2 circles", _circles, _compressed, True),
        ("capacity aci", _rectangles, _compressed, True),
        ("capacity aci tees", _tees, _compressed, True),
        ("capacity aci mixed", _either, _any_force, True),
        ("capacity din1932", _rectangles, _strengths, True),
        ("capacity emperger", _rectangles, _strengths, True),
        ("capacity friedrich", _rectangles, _strengths, True),
        ("capacity moser", _rectangles, _hardening, False),
        ("capacity herzog", _rectangles, _strengths, False),
    )
}
CASES |= {
    "capacity ec2 in design": _case("capacity ec2", _rectangles, _compressed, True).in_design(),
    "capacity aci in design": _case("capacity aci", _rectangles, _strengths, True).in_design(),
    "capacity aci columns in design": _case("capacity aci", _rectangles, _compressed, True).in_design(member_type=2.0),
}
